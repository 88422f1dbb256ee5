//! Section 2.1: feasibility when the boundary is any symmetric submodular function.
//!
//! The paper finds each lightest cluster by symmetric submodular minimisation, but that cannot keep
//! given elements apart. We use general minimisation, by the minimum-norm point. Floating point only
//! guides it: every bound is confirmed in integers, and where rounding leaves a gap we branch.

use clustercert_checker::{Graph, Vertex, Weight};

use super::feasibility::{BudgetBounds, LightestSetQuery, LoadedSet, cover_by_lightest_sets};
use super::minimum_norm::{Corral, DENOMINATOR};
use crate::graphs::uncross_by;
use crate::stop::{Stop, Stopped};

/// Keeps rounding from making a coordinate that equals the slack look decided, which would end
/// Wolfe's algorithm before the test in integers agrees. Only the speed depends on it.
const DECISION_MARGIN: f64 = 1e-6;

/// A function, with a current set that is empty at first. Its values lie in 0..=2^60.
pub trait SetFunction {
    /// Adds `element` to the current set, or removes it.
    fn flip(&mut self, element: Vertex);
    fn value(&mut self) -> Weight;
}

/// The weight of the edges that leave a set.
pub struct GraphCut<'a> {
    graph: &'a Graph,
    inside: Vec<bool>,
    boundary: Weight,
}

impl<'a> GraphCut<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, inside: vec![false; graph.vertex_count()], boundary: 0 }
    }
}

impl SetFunction for GraphCut<'_> {
    fn flip(&mut self, v: Vertex) {
        let was_inside = self.inside[v as usize];
        self.inside[v as usize] = !was_inside;
        for (u, weight) in self.graph.incident(v) {
            let is_now_cut = self.inside[u as usize] == was_inside;
            self.boundary += if is_now_cut { weight } else { -weight };
        }
    }

    fn value(&mut self) -> Weight {
        self.boundary
    }
}

/// The least feasible budget, where the load of a set is its `weights` plus its `boundary`.
pub fn least_budget_by_minimisation(
    boundary: impl SetFunction,
    weights: &[Weight],
    terminals: &[Vertex],
    stop: &Stop,
) -> BudgetBounds {
    let n = weights.len();
    let mut minimiser = LoadMinimiser { boundary, weights, current_weight: 0, stop };
    let mut single_loads = Vec::with_capacity(n);
    for v in 0..n as Vertex {
        minimiser.insert(v);
        single_loads.push(minimiser.current_load());
        minimiser.remove(v);
    }
    let bounds = cover_by_lightest_sets(&single_loads, terminals, |query| minimiser.lightest(query));
    let clusters = uncross_by(n, bounds.clusters, |set| minimiser.boundary_of(set));
    BudgetBounds { clusters, ..bounds }
}

/// The sets that have all of `inside` and any of `free`.
#[derive(Clone)]
struct SetInterval {
    inside: Vec<Vertex>,
    free: Vec<Vertex>,
}

/// Only a set of load under `below` is of interest. Once there is a `set`, that is its load.
struct LightestSoFar {
    below: Weight,
    set: Option<Vec<Vertex>>,
}

/// Its current set is empty between calls, unless a method says otherwise.
struct LoadMinimiser<'a, F> {
    boundary: F,
    weights: &'a [Weight],
    current_weight: Weight,
    stop: &'a Stop,
}

impl<F: SetFunction> LoadMinimiser<'_, F> {
    /// `v` must not be in the current set.
    fn insert(&mut self, v: Vertex) {
        self.boundary.flip(v);
        self.current_weight += self.weights[v as usize];
    }

    /// `v` must be in the current set.
    fn remove(&mut self, v: Vertex) {
        self.boundary.flip(v);
        self.current_weight -= self.weights[v as usize];
    }

    fn insert_all(&mut self, set: &[Vertex]) {
        for &v in set {
            self.insert(v);
        }
    }

    fn remove_all(&mut self, set: &[Vertex]) {
        for &v in set {
            self.remove(v);
        }
    }

    fn current_load(&mut self) -> Weight {
        self.current_weight + self.boundary.value()
    }

    fn boundary_of(&mut self, set: &[Vertex]) -> Weight {
        self.insert_all(set);
        let boundary = self.boundary.value();
        self.remove_all(set);
        boundary
    }

    /// Branch and bound over intervals of sets.
    fn lightest(&mut self, query: &LightestSetQuery) -> Result<Option<LoadedSet>, Stopped> {
        let mut is_free = vec![true; self.weights.len()];
        for &v in query.inside.iter().chain(query.outside) {
            is_free[v as usize] = false;
        }
        let free = (0..is_free.len() as Vertex).filter(|&v| is_free[v as usize]).collect();
        let mut pending = vec![SetInterval { inside: query.inside.to_vec(), free }];
        let mut best = LightestSoFar { below: query.below, set: None };
        while best.below > query.enough
            && let Some(mut interval) = pending.pop()
        {
            self.reduce(&mut interval)?;
            self.insert_all(&interval.inside);
            let narrower = self.narrow(&interval, &mut best, query.enough);
            // Even after a stop, since uncrossing still evaluates sets.
            self.remove_all(&interval.inside);
            pending.extend(narrower?);
        }
        Ok(best.set.map(|members| LoadedSet { load: best.below, members }))
    }

    /// Decides the elements that need no search. An element's marginal load only falls as the set
    /// grows, so the interval keeps one of its lightest sets.
    fn reduce(&mut self, interval: &mut SetInterval) -> Result<(), Stopped> {
        loop {
            let free_before = interval.free.len();
            self.stop.check()?;
            self.drop_those_that_save_nothing(interval);
            self.stop.check()?;
            self.take_those_that_cost_nothing(interval);
            // The next pass runs the other way, so that a chain is decided in either direction.
            interval.free.reverse();
            if interval.free.len() == free_before {
                return Ok(());
            }
        }
    }

    /// An element that saves nothing in the interval's largest set saves nothing in any.
    fn drop_those_that_save_nothing(&mut self, interval: &mut SetInterval) {
        self.insert_all(&interval.inside);
        self.insert_all(&interval.free);
        let mut load = self.current_load();
        for v in std::mem::take(&mut interval.free) {
            self.remove(v);
            let without = self.current_load();
            if without <= load {
                load = without;
            } else {
                self.insert(v);
                interval.free.push(v);
            }
        }
        self.remove_all(&interval.inside);
        self.remove_all(&interval.free);
    }

    /// An element that costs nothing in the interval's smallest set costs nothing in any.
    fn take_those_that_cost_nothing(&mut self, interval: &mut SetInterval) {
        self.insert_all(&interval.inside);
        let mut load = self.current_load();
        for v in std::mem::take(&mut interval.free) {
            self.insert(v);
            let with = self.current_load();
            if with <= load {
                load = with;
                interval.inside.push(v);
            } else {
                self.remove(v);
                interval.free.push(v);
            }
        }
        self.remove_all(&interval.inside);
    }

    /// Edmonds's greedy vertex of the base polytope: the marginal loads, in the order of `point`.
    /// Each prefix of that order is a candidate for `best`. The current set is the interval's smallest.
    fn greedy_vertex(
        &mut self,
        interval: &SetInterval,
        point: &[f64],
        best: &mut LightestSoFar,
    ) -> Vec<Weight> {
        let free = &interval.free;
        let mut order: Vec<_> = (0..free.len()).collect();
        order.sort_by(|&a, &b| point[a].total_cmp(&point[b]));
        let mut marginals = vec![0; free.len()];
        let mut load = self.current_load();
        let mut least_load = load;
        let mut lightest_length = 0;
        for (position, &i) in order.iter().enumerate() {
            self.insert(free[i]);
            let grown = self.current_load();
            marginals[i] = grown - load;
            load = grown;
            if load < least_load {
                least_load = load;
                lightest_length = position + 1;
            }
        }
        self.remove_all(free);
        if least_load < best.below {
            let mut set = interval.inside.clone();
            set.extend(order[..lightest_length].iter().map(|&i| free[i]));
            *best = LightestSoFar { below: least_load, set: Some(set) };
        }
        marginals
    }

    /// Smaller intervals that hold every set of this one that could beat `best`. The current set is
    /// the interval's smallest.
    ///
    /// For a mean x of greedy vertices, adding a set adds at least its sum of x to the load. The
    /// least such sum is that of the negative coordinates, and the *slack* is how much more a better
    /// set could add. An element whose coordinate is larger than that in size is decided by its sign.
    fn narrow(
        &mut self,
        interval: &SetInterval,
        best: &mut LightestSoFar,
        enough: Weight,
    ) -> Result<Vec<SetInterval>, Stopped> {
        let base_load = self.current_load();
        let free_count = interval.free.len();
        let mut corral = Corral::new(self.greedy_vertex(interval, &vec![0.0; free_count], best));
        while best.below > enough {
            self.stop.check()?;
            let point = corral.point();
            let least_sum: f64 = point.iter().map(|x| x.min(0.0)).sum();
            let slack = (best.below - 1 - base_load) as f64 - least_sum;
            let decided = point.iter().filter(|x| x.abs() > slack + DECISION_MARGIN).count();
            // With most elements decided, it is cheaper to start again on the others.
            if 2 * decided > free_count {
                break;
            }
            let vertex = self.greedy_vertex(interval, &point, best);
            let came_nearer = corral.admit(vertex);
            if !came_nearer {
                break;
            }
        }
        Ok(narrow_exactly(interval, &corral.exact_point(), best.below - 1 - base_load))
    }
}

/// Intervals that hold each set of this one which adds at most `allowed` to the load of its smallest.
/// `point` is `DENOMINATOR` times a mean of greedy vertices.
fn narrow_exactly(interval: &SetInterval, point: &[i128], allowed: Weight) -> Vec<SetInterval> {
    let mut slack = i128::from(allowed) * DENOMINATOR;
    for &x in point {
        slack = slack.saturating_sub(x.min(0));
    }
    if slack < 0 || interval.free.is_empty() {
        return Vec::new();
    }
    let mut narrower = SetInterval { inside: interval.inside.clone(), free: Vec::new() };
    for (&v, &x) in interval.free.iter().zip(point) {
        if x < -slack {
            narrower.inside.push(v);
        } else if x <= slack {
            narrower.free.push(v);
        }
    }
    if narrower.free.len() < interval.free.len() {
        return vec![narrower];
    }
    // Nothing was decided, so branch.
    let branching_element = narrower.free.pop().expect("some element is free");
    let mut with_it = narrower.clone();
    with_it.inside.push(branching_element);
    vec![with_it, narrower]
}
