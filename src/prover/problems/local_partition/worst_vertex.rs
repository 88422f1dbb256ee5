//! Always works on the vertex whose best cluster is worst: greedily at first, and then exactly.
//!
//! A better cluster lowers the upper bound. A proof that one vertex has no cluster below some cost is a
//! lower bound, since every solution puts that vertex in a cluster.

use std::collections::BinaryHeap;

use clustercert_checker::{Cost, INFEASIBLE, Vertex, Weight};

use super::best_clusters::BestClusters;
use crate::certificate::Text;
use crate::method::Task;
use crate::prover::models::one_cluster::{BallOutcome, BallSearch, ClusterLimits};

/// The effort of a vertex's first exact search. It is small, so that weaker bounds are tried early.
const FIRST_EFFORT: u64 = 1 << 20;
/// Each attempt at a vertex starts afresh, with this many times the effort. The last then dominates.
const EFFORT_GROWTH: u64 = 4;
/// A search for a weaker bound gets the effort divided by this, since several may follow.
const BISECTION_EFFORT_DIVISOR: u64 = 4;
/// The searches of one attempt. With large weights, a full bisection would be long.
const MOST_SEARCHES_PER_ATTEMPT: usize = 8;

/// Some vertex has no cluster that costs less than `least`.
#[derive(Default)]
pub struct VertexBound {
    pub least: Cost,
    pub lemmas: Text,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum NextAttempt {
    Greedy,
    Exact { effort: u64 },
}

impl NextAttempt {
    fn harder(self) -> Self {
        match self {
            Self::Greedy => Self::Exact { effort: FIRST_EFFORT },
            Self::Exact { effort } => Self::Exact { effort: effort.saturating_mul(EFFORT_GROWTH) },
        }
    }
}

/// The greatest is taken first, and the fields are compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct QueuedVertex {
    /// That of its best cluster when it was queued.
    cost: Cost,
    weighted_degree: Weight,
    vertex: Vertex,
    attempt: NextAttempt,
}

pub struct WorstVertexSearch<'a> {
    task: &'a Task<'a>,
    balls: BallSearch<'a>,
    pub clusters: BestClusters,
    pub bound: VertexBound,
}

impl<'a> WorstVertexSearch<'a> {
    pub fn new(task: &'a Task<'a>, clusters: BestClusters, bound: VertexBound) -> Self {
        Self { task, balls: BallSearch::new(task.instance), clusters, bound }
    }

    pub fn nodes(&self) -> u64 {
        self.balls.nodes
    }

    pub fn offer(&mut self, members: Vec<Vertex>) {
        self.balls.cluster.set_members(&self.task.instance.graph, members);
        self.clusters.offer(&self.balls.cluster);
    }

    /// Narrows the range of the worst of the `wanted` vertices, until the task is done or can get no further.
    pub fn run(&mut self, wanted: &[Vertex]) {
        let queued = |&vertex: &Vertex| QueuedVertex {
            cost: self.clusters.cost_at(vertex),
            weighted_degree: self.task.instance.graph.weighted_degree(vertex),
            vertex,
            attempt: NextAttempt::Greedy,
        };
        let mut queue: BinaryHeap<_> = wanted.iter().map(queued).collect();
        while let Some(mut worst) = queue.pop() {
            // Otherwise it has since got a cluster that was found for another vertex.
            let is_current = worst.cost == self.clusters.cost_at(worst.vertex);
            if is_current {
                (self.task.progress)(Some(worst.cost), Some(self.bound.least));
                if self.is_done(worst.cost) {
                    return;
                }
                match worst.attempt {
                    NextAttempt::Greedy => self.grow_greedily(worst.vertex),
                    NextAttempt::Exact { effort } => {
                        let could_do_better = self.search_exactly(worst.vertex, effort);
                        if !could_do_better {
                            return;
                        }
                    }
                }
                worst.attempt = worst.attempt.harder();
            }
            worst.cost = self.clusters.cost_at(worst.vertex);
            queue.push(worst);
        }
    }

    /// A cluster of this cost needs no improvement.
    fn good_enough(&self) -> Cost {
        self.task.at_most.map_or(self.bound.least, |most| most.max(self.bound.least))
    }

    fn is_done(&self, worst_cost: Cost) -> bool {
        let is_good_enough = bound_worth_proving(self.task, worst_cost) <= self.good_enough();
        let is_refuted = self.task.at_most.is_some_and(|most| self.bound.least > most);
        is_good_enough || is_refuted || self.task.stop.reached()
    }

    fn grow_greedily(&mut self, v: Vertex) {
        let cost = self.clusters.cost_at(v);
        let enough_load = if self.clusters.is_boundary_the_cost() {
            self.good_enough()
        } else {
            self.clusters.load_below(cost).into()
        };
        let limit = self.clusters.measure_below(cost);
        let members = self.balls.cluster.grow_greedily(&self.task.instance.graph, v, limit, enough_load);
        self.offer(members);
    }

    /// Aims at v's optimum and, if that takes too long, bisects for the best bound that does not.
    /// Returns whether more effort could help.
    fn search_exactly(&mut self, v: Vertex, effort: u64) -> bool {
        let task = self.task;
        let mut aim = task.at_most.map_or(INFEASIBLE, |most| most.saturating_add(1));
        // The least aim that was given up.
        let mut too_hard: Option<Cost> = None;
        let mut proofs_fit = true;
        for _ in 0..MOST_SEARCHES_PER_ATTEMPT {
            aim = aim.min(bound_worth_proving(task, self.clusters.cost_at(v)));
            if aim <= self.bound.least {
                break;
            }
            let good_enough = self.good_enough();
            let effort = if too_hard.is_none() { effort } else { effort / BISECTION_EFFORT_DIVISOR };
            let clusters = &mut self.clusters;
            // Each cluster that is found lowers the aim of the search that found it.
            let outcome = self.balls.run(v, limits_below(clusters, aim), effort, &task.stop, |cluster| {
                clusters.offer(cluster);
                aim = bound_worth_proving(task, clusters.cost_at(v));
                (aim > good_enough).then(|| limits_below(clusters, aim))
            });
            match outcome {
                BallOutcome::Satisfied => return true,
                BallOutcome::Refuted(lemmas) => self.bound = VertexBound { least: aim, lemmas },
                BallOutcome::Undecided => too_hard = Some(aim),
                BallOutcome::ProofTooLong => {
                    too_hard = Some(aim);
                    proofs_fit = false;
                }
            }
            match too_hard {
                Some(too_hard) if !task.stop.reached() => {
                    aim = self.bound.least + (too_hard - self.bound.least) / 2
                }
                _ => break,
            }
        }
        proofs_fit
    }
}

/// The bound that the task needs beside a cluster of this cost.
fn bound_worth_proving(task: &Task, cost: Cost) -> Cost {
    if task.at_most.is_some() { cost } else { cost - task.gap.slack(cost) }
}

/// The limits of a cluster that costs less than `bound`.
fn limits_below(clusters: &BestClusters, bound: Cost) -> ClusterLimits {
    ClusterLimits { load: clusters.load_below(bound), measure: Some(clusters.measure_below(bound)) }
}
