//! Makes a method of an algorithm that looks for one cluster.
//!
//! The measures are monotone, so there is a partition as soon as every vertex is in some cluster
//! (Lemma 1). The optimum is therefore the largest, over the vertices, of the cost of the cheapest
//! cluster around that vertex. We keep one level, which no solution is below, and raise it only at
//! a vertex that has no cluster within it.

use std::cmp::Reverse;

use clustercert_checker::{Cost, Graph, Limit, Measure, Problem, Solution, Vertex, Weight};

use super::search::{Chance, Found, Gauge, Query, Search};
use crate::graphs::{Boundary, components, uncross};
use crate::method::{Outcome, Refusal, Task};
use crate::stop::Stopped;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    Measure,
    Boundary,
}

pub struct Algorithm {
    pub find: fn(&Query, &mut Search) -> Found,
    pub exponential_in: Parameter,
}

pub fn exactly(task: &Task, algorithm: &Algorithm) -> Result<Outcome, Refusal> {
    solve(task, algorithm, None)
}

pub fn by_chance(task: &Task, algorithm: &Algorithm) -> Result<Outcome, Refusal> {
    if !(task.failure_probability > 0.0 && task.failure_probability < 1.0) {
        return Err(Refusal("the failure probability must be above 0 and below 1".into()));
    }
    solve(task, algorithm, Some(Chance::new(task.seed, task.failure_probability)))
}

fn solve(task: &Task, algorithm: &Algorithm, chance: Option<Chance>) -> Result<Outcome, Refusal> {
    let Problem::LocalPartition { measure, limit, vertex } = task.instance.problem else {
        return Err(Refusal("this method is for local-partition".into()));
    };
    let (graph, unit) = multiplicities(&task.instance.graph);
    let impossible = match limit {
        Limit::Measure(p) => p == 0 && measure == Measure::Size,
        Limit::Boundary(q) => q < 0,
    };
    if graph.vertex_count() == 0 {
        return Ok(Outcome {
            solution: Some(Solution::default()),
            lower_bound: Some(0),
            ..Outcome::default()
        });
    } else if impossible {
        return Ok(Outcome::infeasible());
    }
    let (limit, cost_unit) = match limit {
        Limit::Measure(_) => (limit, Cost::from(unit)),
        Limit::Boundary(q) => (Limit::Boundary(q / unit), 1),
    };
    let least = Weight::from(measure == Measure::Size && matches!(limit, Limit::Boundary(_)));
    let at_most = task.at_most.map(|most| most.div_euclid(cost_unit).clamp(-1, Weight::MAX.into()) as Weight);
    let randomized = chance.is_some();
    let mut covering = Covering {
        graph: &graph,
        measure,
        limit,
        algorithm,
        search: Search::new(&task.stop, chance),
        gauge: Gauge::new(&graph),
        boundary: Boundary::new(&graph),
        level: least,
        at_most,
    };
    let proved = |level: Weight| Cost::from(if randomized { least } else { level }) * cost_unit;
    let cover = covering.cover(vertex, |level| (task.progress)(None, Some(proved(level))));
    let clusters = cover.map(|cover| if vertex.is_some() { cover } else { uncross(&graph, cover) });
    let mut facts = Vec::new();
    if covering.search.trials > 0 {
        facts.push(("trials", covering.search.trials.into()));
    }
    facts.push(covering.search.steps.fact());
    Ok(Outcome {
        solution: clusters.map(Solution::from),
        lower_bound: Some(proved(covering.level)),
        failure_probability: randomized.then_some(task.failure_probability),
        gave_up: covering.search.gave_up,
        facts,
        proof: None,
    })
}

/// The graph with its weights divided by their greatest common divisor, and that divisor.
fn multiplicities(graph: &Graph) -> (Graph, Weight) {
    let gcd = |mut a: Weight, mut b: Weight| {
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    let unit = graph.edges().map(|edge| edge.2).fold(0, gcd).max(1);
    let edges = graph.edges().map(|(u, v, weight)| (u, v, weight / unit)).collect();
    (Graph::new(vec![0; graph.vertex_count()], edges).expect("no weight has grown"), unit)
}

/// A vertex, with the cheaper of the two clusters that need no search.
struct Start<'a> {
    v: Vertex,
    component: &'a [Vertex],
    /// Whether that is the vertex alone, rather than its component.
    alone: bool,
    cost: Weight,
}

struct Covering<'a> {
    graph: &'a Graph,
    measure: Measure,
    limit: Limit,
    algorithm: &'a Algorithm,
    search: Search<'a>,
    gauge: Gauge<'a>,
    boundary: Boundary<'a>,
    /// No solution costs less, unless a random search has missed one.
    level: Weight,
    at_most: Option<Weight>,
}

impl Covering<'_> {
    /// Clusters that hold `vertex`, or all vertices, if any are known within `at_most`.
    fn cover(&mut self, vertex: Option<Vertex>, raised: impl Fn(Weight)) -> Option<Vec<Vec<Vertex>>> {
        if self.at_most.is_some_and(|most| most < self.level) {
            return None;
        }
        let components = components(self.graph);
        let mut starts: Vec<_> = components.iter().flat_map(|component| self.starts(component)).collect();
        starts.retain(|start| vertex.is_none_or(|v| v == start.v));
        // The costliest first: once they have raised the level, most others need no search.
        starts.sort_by_key(|start| Reverse((start.cost, self.graph.weighted_degree(start.v))));
        let mut covered = vec![false; self.graph.vertex_count()];
        let (mut cover, mut finished) = (Vec::new(), true);
        for start in starts {
            if covered[start.v as usize] {
                continue;
            }
            let (mut found, mut cost, before) = (None, start.cost, self.level);
            finished = finished && self.improve(&start, &mut found, &mut cost).is_ok();
            if self.level > before {
                raised(self.level);
            }
            if self.at_most.is_some_and(|most| cost > most) {
                return None;
            }
            let plain = || if start.alone { vec![start.v] } else { start.component.to_vec() };
            let mut cluster = found.unwrap_or_else(plain);
            cluster.sort_unstable();
            cluster.iter().for_each(|&u| covered[u as usize] = true);
            cover.push(cluster);
        }
        Some(cover)
    }

    fn starts<'a>(&mut self, component: &'a [Vertex]) -> Vec<Start<'a>> {
        let whole = self.gauge.measure(self.measure, component);
        let start = |&v: &Vertex| {
            let degree = self.graph.weighted_degree(v);
            let (alone, cost) = match self.limit {
                Limit::Measure(p) if whole <= p => (false, 0),
                Limit::Measure(_) => (true, degree),
                Limit::Boundary(q) if degree <= q => (true, Weight::from(self.measure == Measure::Size)),
                Limit::Boundary(_) => (false, whole as Weight),
            };
            Start { v, component, alone, cost }
        };
        component.iter().map(start).collect()
    }

    /// Lowers `cost` and raises the level until they meet, or until `at_most` is decided.
    fn improve(
        &mut self,
        start: &Start,
        best: &mut Option<Vec<Vertex>>,
        cost: &mut Weight,
    ) -> Result<(), Stopped> {
        let mut probe = self.at_most.unwrap_or(self.level);
        while *cost > probe {
            self.search.stop.check()?;
            let (p, q) = match self.limit {
                Limit::Measure(p) => (p, probe),
                Limit::Boundary(q) => (probe as usize, q),
            };
            let (graph, measure) = (self.graph, self.measure);
            let query = Query { graph, component: start.component, v: start.v, measure, p, q };
            let found = (self.algorithm.find)(&query, &mut self.search)?;
            self.search.steps.count(if found.is_some() { "cluster_found" } else { "no_cluster" });
            match found {
                Some(cluster) => *cost = self.cost(best.insert(cluster)),
                None => self.level = probe + 1,
            }
            if self.at_most.is_some() {
                break;
            }
            // Asking far above the answer is dear where the time is exponential in what we ask.
            let half = (*cost - self.level).max(0) / 2;
            let steep = self.algorithm.exponential_in == self.free_parameter();
            probe = self.level + if steep { half.min(self.level / 8) } else { half };
        }
        Ok(())
    }

    fn free_parameter(&self) -> Parameter {
        match self.limit {
            Limit::Measure(_) => Parameter::Boundary,
            Limit::Boundary(_) => Parameter::Measure,
        }
    }

    fn cost(&mut self, cluster: &[Vertex]) -> Weight {
        match self.free_parameter() {
            Parameter::Boundary => self.boundary.of(cluster),
            Parameter::Measure => self.gauge.measure(self.measure, cluster) as Weight,
        }
    }
}
