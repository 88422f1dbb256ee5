//! Makes a method of an algorithm that looks for one cluster.
//!
//! The measures are monotone, so there is a partition as soon as every vertex is in some cluster
//! (Lemma 1). The optimum is therefore the largest, over the vertices, of the cost of the cheapest
//! cluster around that vertex. We keep one lower bound, and raise it only at a vertex that has no
//! cluster within it.
//!
//! The task limits one of the measure and the boundary, and the other is the cost.

use std::cmp::Reverse;

use clustercert_checker::{Cost, Graph, Limit, Measure, Problem, Solution, Vertex, Weight};

use super::context::{Randomization, RunContext};
use super::measurer::SetMeasurer;
use super::query::{ClusterAnswer, RestrictedQuery};
use super::tuning::CAUTIOUS_PROBE_DIVISOR;
use crate::graphs::{Boundary, components, uncross};
use crate::method::{Outcome, Refusal, Task};
use crate::stop::Stopped;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClusterParameter {
    Measure,
    Boundary,
}

pub struct ClusterAlgorithm {
    pub find: fn(&RestrictedQuery, &mut RunContext) -> ClusterAnswer,
    pub exponential_in: ClusterParameter,
}

pub fn exact(task: &Task, algorithm: &ClusterAlgorithm) -> Result<Outcome, Refusal> {
    solve(task, algorithm, None)
}

pub fn randomized(task: &Task, algorithm: &ClusterAlgorithm) -> Result<Outcome, Refusal> {
    if !(task.failure_probability > 0.0 && task.failure_probability < 1.0) {
        return Err(Refusal("the failure probability must be above 0 and below 1".into()));
    }
    solve(task, algorithm, Some(Randomization::new(task.seed, task.failure_probability)))
}

fn solve(
    task: &Task,
    algorithm: &ClusterAlgorithm,
    randomization: Option<Randomization>,
) -> Result<Outcome, Refusal> {
    let Problem::LocalPartition { measure, limit, vertex } = task.instance.problem else {
        return Err(Refusal("this method is for local-partition".into()));
    };
    if task.instance.graph.vertex_count() == 0 {
        return Ok(Outcome {
            solution: Some(Solution::default()),
            lower_bound: Some(0),
            ..Outcome::default()
        });
    }
    let allows_no_cluster = match limit {
        Limit::Measure(p) => p == 0 && measure == Measure::Size,
        Limit::Boundary(q) => q < 0,
    };
    if allows_no_cluster {
        return Ok(Outcome::infeasible());
    }

    // The time is exponential in q, so boundaries are counted in the largest unit that serves.
    let unit = common_unit(&task.instance.graph);
    let graph = in_units(&task.instance.graph, unit);
    let limit = match limit {
        Limit::Measure(p) => Limit::Measure(p),
        Limit::Boundary(q) => Limit::Boundary(q / unit),
    };
    let cost_unit = match cost_parameter(limit) {
        ClusterParameter::Boundary => Cost::from(unit),
        ClusterParameter::Measure => 1,
    };
    // Every negative limit is as good as -1.
    let in_cost_units = |most: Cost| most.div_euclid(cost_unit).clamp(-1, Weight::MAX.into()) as Weight;
    let trivial_bound = match cost_parameter(limit) {
        ClusterParameter::Boundary => 0,
        ClusterParameter::Measure => measure_of_one_vertex(measure),
    };
    let is_randomized = randomization.is_some();
    // A random search that finds nothing proves nothing.
    let proved = |bound: Weight| Cost::from(if is_randomized { trivial_bound } else { bound }) * cost_unit;

    let mut search = CoverSearch {
        graph: &graph,
        measure,
        limit,
        algorithm,
        context: RunContext::new(&task.stop, randomization),
        measurer: SetMeasurer::new(&graph),
        boundary: Boundary::new(&graph),
        lower_bound: trivial_bound,
        at_most: task.at_most.map(in_cost_units),
    };
    let cover = search.cover(vertex, |bound| (task.progress)(None, Some(proved(bound))));
    let clusters = cover.map(|cover| if vertex.is_some() { cover } else { uncross(&graph, cover) });
    let mut facts = Vec::new();
    if search.context.trials > 0 {
        facts.push(("trials", search.context.trials.into()));
    }
    facts.push(search.context.steps.fact());
    Ok(Outcome {
        solution: clusters.map(Solution::from),
        lower_bound: Some(proved(search.lower_bound)),
        failure_probability: is_randomized.then_some(task.failure_probability),
        gave_up: search.context.gave_up,
        facts,
        proof: None,
    })
}

/// The one that is not limited.
fn cost_parameter(limit: Limit) -> ClusterParameter {
    match limit {
        Limit::Measure(_) => ClusterParameter::Boundary,
        Limit::Boundary(_) => ClusterParameter::Measure,
    }
}

fn measure_of_one_vertex(measure: Measure) -> Weight {
    match measure {
        Measure::Size => 1,
        Measure::Nonedge | Measure::Nondeg => 0,
    }
}

/// The greatest common divisor of the edge weights, or 1 if none is positive.
fn common_unit(graph: &Graph) -> Weight {
    graph.edges().map(|(_, _, weight)| weight).fold(0, gcd).max(1)
}

fn gcd(a: Weight, b: Weight) -> Weight {
    if b == 0 { a } else { gcd(b, a % b) }
}

fn in_units(graph: &Graph, unit: Weight) -> Graph {
    let edges = graph.edges().map(|(u, v, weight)| (u, v, weight / unit)).collect();
    Graph::new(vec![0; graph.vertex_count()], edges).expect("no weight has grown")
}

/// The first two need no search, and one of them is always within the limit.
enum KnownCluster {
    VertexAlone,
    WholeComponent,
    Found(Vec<Vertex>),
}

/// The cheapest cluster that is known around a vertex.
struct ClusterAround<'a> {
    v: Vertex,
    component: &'a [Vertex],
    cluster: KnownCluster,
    cost: Weight,
}

impl ClusterAround<'_> {
    fn into_members(self) -> Vec<Vertex> {
        match self.cluster {
            KnownCluster::VertexAlone => vec![self.v],
            KnownCluster::WholeComponent => self.component.to_vec(),
            KnownCluster::Found(members) => members,
        }
    }
}

struct CoverSearch<'a> {
    graph: &'a Graph,
    measure: Measure,
    limit: Limit,
    algorithm: &'a ClusterAlgorithm,
    context: RunContext<'a>,
    measurer: SetMeasurer<'a>,
    boundary: Boundary<'a>,
    /// No solution costs less, unless a random search has missed one.
    lower_bound: Weight,
    at_most: Option<Weight>,
}

impl CoverSearch<'_> {
    /// Clusters that hold `vertex`, or all vertices, if any are known within `at_most`.
    ///
    /// After a stop, the remaining vertices get the clusters that need no search.
    fn cover(&mut self, vertex: Option<Vertex>, report_bound: impl Fn(Weight)) -> Option<Vec<Vec<Vertex>>> {
        if self.at_most.is_some_and(|most| most < self.lower_bound) {
            return None;
        }
        let components = components(self.graph);
        let mut to_cover = Vec::new();
        for component in &components {
            to_cover.extend(self.trivial_clusters(component));
        }
        to_cover.retain(|around| vertex.is_none_or(|v| v == around.v));
        // The costliest first: once they have raised the bound, most others need no search.
        to_cover.sort_by_key(|around| Reverse((around.cost, self.graph.weighted_degree(around.v))));

        let mut cover = Vec::new();
        let mut covered = vec![false; self.graph.vertex_count()];
        let mut is_stopped = false;
        for mut around in to_cover {
            if covered[around.v as usize] {
                continue;
            }
            let bound_before = self.lower_bound;
            if !is_stopped {
                is_stopped = self.improve(&mut around).is_err();
            }
            if self.lower_bound > bound_before {
                report_bound(self.lower_bound);
            }
            if self.at_most.is_some_and(|most| around.cost > most) {
                return None;
            }
            let mut cluster = around.into_members();
            cluster.sort_unstable();
            for &u in &cluster {
                covered[u as usize] = true;
            }
            cover.push(cluster);
        }
        Some(cover)
    }

    /// For each vertex of a component, the cheaper of the two clusters that need no search.
    fn trivial_clusters<'c>(&mut self, component: &'c [Vertex]) -> Vec<ClusterAround<'c>> {
        let whole_measure = self.measurer.measure(self.measure, component);
        let mut clusters = Vec::new();
        for &v in component {
            let degree = self.graph.weighted_degree(v);
            let alone = |cost| ClusterAround { v, component, cluster: KnownCluster::VertexAlone, cost };
            let whole = |cost| ClusterAround { v, component, cluster: KnownCluster::WholeComponent, cost };
            clusters.push(match self.limit {
                Limit::Measure(p) if whole_measure <= p => whole(0),
                Limit::Measure(_) => alone(degree),
                Limit::Boundary(q) if degree <= q => alone(measure_of_one_vertex(self.measure)),
                Limit::Boundary(_) => whole(whole_measure as Weight),
            });
        }
        clusters
    }

    /// Lowers the cluster's cost and raises the bound until they meet, or until `at_most` is decided.
    fn improve(&mut self, around: &mut ClusterAround) -> Result<(), Stopped> {
        let mut probe = self.at_most.unwrap_or(self.lower_bound);
        while around.cost > probe {
            self.context.stop.check()?;
            match self.find_within(around, probe)? {
                Some(cluster) => {
                    self.context.steps.count("cluster_found");
                    around.cost = self.cost(&cluster);
                    around.cluster = KnownCluster::Found(cluster);
                }
                None => {
                    self.context.steps.count("no_cluster");
                    self.lower_bound = probe + 1;
                }
            }
            if self.at_most.is_some() {
                break;
            }
            probe = self.next_probe(around.cost);
        }
        Ok(())
    }

    /// Asks the algorithm for a cluster around the same vertex that costs at most `cost`.
    fn find_within(&mut self, around: &ClusterAround, cost: Weight) -> ClusterAnswer {
        let (p, q) = match self.limit {
            Limit::Measure(p) => (p, cost),
            Limit::Boundary(q) => (cost as usize, q),
        };
        let &ClusterAround { v, component, .. } = around;
        let query = RestrictedQuery { graph: self.graph, component, v, measure: self.measure, p, q };
        (self.algorithm.find)(&query, &mut self.context)
    }

    /// Halves the range, but stays near the lower bound where the time is exponential in what we ask.
    fn next_probe(&self, known_cost: Weight) -> Weight {
        let mut stride = (known_cost - self.lower_bound).max(0) / 2;
        if self.algorithm.exponential_in == cost_parameter(self.limit) {
            stride = stride.min(self.lower_bound / CAUTIOUS_PROBE_DIVISOR);
        }
        self.lower_bound + stride
    }

    fn cost(&mut self, cluster: &[Vertex]) -> Weight {
        match cost_parameter(self.limit) {
            ClusterParameter::Boundary => self.boundary.of(cluster),
            ClusterParameter::Measure => self.measurer.measure(self.measure, cluster) as Weight,
        }
    }
}
