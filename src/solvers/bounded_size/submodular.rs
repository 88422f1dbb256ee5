//! Section 2.1: feasibility when the boundary is any symmetric submodular function.
//!
//! The paper finds each lightest cluster by symmetric submodular minimisation, but that cannot keep
//! given elements apart. We use general minimisation, by the minimum-norm point. Floating point only
//! guides it: every bound is confirmed in integers, and where rounding leaves a gap we branch.

use clustercert_checker::{Graph, Vertex, Weight};

use super::feasibility::{Loaded, Request, Survey, cover};
use super::minimum_norm::{Corral, DENOMINATOR};
use crate::graphs::uncross_by;
use crate::stop::{Stop, Stopped};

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
        let was = self.inside[v as usize];
        self.inside[v as usize] = !was;
        for (u, weight) in self.graph.incident(v) {
            self.boundary += if self.inside[u as usize] == was { weight } else { -weight };
        }
    }

    fn value(&mut self) -> Weight {
        self.boundary
    }
}

/// The load of a set is its `weights` plus its `function`.
pub fn survey(function: impl SetFunction, weights: &[Weight], terminals: &[Vertex], stop: &Stop) -> Survey {
    let n = weights.len();
    let mut load = Load { function, weights, weight: 0, stop };
    let alone: Vec<_> = (0..n as Vertex).map(|v| load.with(&[v], Load::value)).collect();
    let survey = cover(&alone, terminals, |request| load.lightest(request));
    let clusters = uncross_by(n, survey.clusters, |set| load.with(set, |load| load.function.value()));
    Survey { clusters, ..survey }
}

struct Load<'a, F> {
    function: F,
    weights: &'a [Weight],
    /// Of the current set.
    weight: Weight,
    stop: &'a Stop,
}

/// The sets that have `inside` and any of `free`.
#[derive(Clone)]
struct Interval {
    inside: Vec<Vertex>,
    free: Vec<Vertex>,
}

/// Only a set of load under `below` is of interest, and `set` is the lightest so far.
struct Best {
    below: Weight,
    set: Option<Vec<Vertex>>,
}

impl<F: SetFunction> Load<'_, F> {
    /// Adds an element that is not in the current set, or removes one that is.
    fn put(&mut self, v: Vertex, inside: bool) {
        self.function.flip(v);
        self.weight += if inside { self.weights[v as usize] } else { -self.weights[v as usize] };
    }

    fn value(&mut self) -> Weight {
        self.weight + self.function.value()
    }

    fn with<T>(&mut self, added: &[Vertex], read: impl FnOnce(&mut Self) -> T) -> T {
        added.iter().for_each(|&v| self.put(v, true));
        let result = read(self);
        added.iter().for_each(|&v| self.put(v, false));
        result
    }

    fn lightest(&mut self, request: &Request) -> Result<Option<Loaded>, Stopped> {
        let mut is_free = vec![true; self.weights.len()];
        request.inside.iter().chain(request.outside).for_each(|&v| is_free[v as usize] = false);
        let free = (0..is_free.len() as Vertex).filter(|&v| is_free[v as usize]).collect();
        let mut pending = vec![Interval { inside: request.inside.to_vec(), free }];
        let mut best = Best { below: request.below, set: None };
        while let Some(mut interval) = pending.pop().filter(|_| best.below > request.enough) {
            while self.settle(&mut interval, false)? | self.settle(&mut interval, true)? {}
            let inside = interval.inside.clone();
            pending.extend(self.with(&inside, |load| load.narrow(interval, &mut best, request.enough))?);
        }
        Ok(best.set.map(|set| (best.below, set)))
    }

    /// An element's marginal load only falls as the set grows. So one that costs nothing in the
    /// smallest set can be taken (`taking`), and one that saves nothing in the largest can be dropped.
    /// Says whether there was any.
    fn settle(&mut self, interval: &mut Interval, taking: bool) -> Result<bool, Stopped> {
        self.stop.check()?;
        let Interval { inside, free } = interval;
        let current = |inside: &[Vertex], free: &[Vertex]| [inside, if taking { &[] } else { free }].concat();
        current(inside, free).into_iter().for_each(|v| self.put(v, true));
        let (mut load, before) = (self.value(), free.len());
        free.retain(|&v| {
            self.put(v, taking);
            let changed = self.value();
            if changed > load {
                self.put(v, !taking);
                return true;
            }
            load = changed;
            inside.extend(taking.then_some(v));
            false
        });
        current(inside, free).into_iter().for_each(|v| self.put(v, false));
        // The next pass runs the other way, so that a chain settles in either direction.
        if taking {
            free.reverse();
        }
        Ok(free.len() < before)
    }

    /// Edmonds's greedy vertex of the base polytope: the marginal loads, in the order of `point`.
    /// Each prefix of that order is a candidate.
    fn vertex(&mut self, interval: &Interval, point: &[f64], best: &mut Best) -> Vec<Weight> {
        let free = &interval.free;
        let mut order: Vec<_> = (0..free.len()).collect();
        order.sort_by(|&a, &b| point[a].total_cmp(&point[b]));
        let (mut marginals, mut load) = (vec![0; free.len()], self.value());
        let mut lightest = (load, 0);
        for (taken, &i) in order.iter().enumerate() {
            self.put(free[i], true);
            let next = self.value();
            (marginals[i], load) = (next - load, next);
            lightest = lightest.min((load, taken + 1));
        }
        free.iter().for_each(|&v| self.put(v, false));
        if lightest.0 < best.below {
            let prefix = order[..lightest.1].iter().map(|&i| free[i]);
            *best = Best {
                below: lightest.0,
                set: Some(interval.inside.iter().copied().chain(prefix).collect()),
            };
        }
        marginals
    }

    /// Smaller intervals that hold every set of this one that could beat `best`. The current set is
    /// the interval's smallest.
    ///
    /// For a mean x of greedy vertices, adding a set adds at least its sum of x to the load.
    fn narrow(
        &mut self,
        interval: Interval,
        best: &mut Best,
        enough: Weight,
    ) -> Result<Vec<Interval>, Stopped> {
        let (base, count) = (self.value(), interval.free.len());
        let mut corral = Corral::new(self.vertex(&interval, &vec![0.0; count], best));
        while best.below > enough {
            self.stop.check()?;
            let point = corral.point();
            let slack = (best.below - 1 - base) as f64 - point.iter().map(|x| x.min(0.0)).sum::<f64>();
            let decided = point.iter().filter(|x| x.abs() > slack + 1e-6).count();
            if 2 * decided > count || !corral.admit(self.vertex(&interval, &point, best)) {
                break;
            }
        }
        let point = corral.exact_point();
        let allowed = i128::from(best.below - 1 - base) * DENOMINATOR;
        let slack = point.iter().fold(allowed, |slack, &x| slack.saturating_sub(x.min(0)));
        if slack < 0 || count == 0 {
            return Ok(Vec::new());
        }
        let mut rest = Interval { inside: interval.inside, free: Vec::new() };
        for (v, x) in interval.free.into_iter().zip(point) {
            if x < -slack {
                rest.inside.push(v);
            } else if x <= slack {
                rest.free.push(v);
            }
        }
        if rest.free.len() < count {
            return Ok(vec![rest]);
        }
        let split = rest.free.pop();
        let mut with = rest.clone();
        with.inside.extend(split);
        Ok(vec![with, rest])
    }
}
