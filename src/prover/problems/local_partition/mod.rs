//! `local-partition`. A cover by clusters uncrosses into a partition, so the optimum is that of the
//! vertex whose best cluster is worst, and the proof need only be about that vertex.

use std::collections::BinaryHeap;

use clustercert_checker::{Cost, Graph, INFEASIBLE, Limit, Measure, Solution, Vertex, Weight};

use crate::certificate::Text;
use crate::graphs::{components, uncross};
use crate::method::{Outcome, Task};
use crate::prover::models::one_cluster::{Grower, Limits, Seeker, Verdict, refutation};

const FIRST_EFFORT: u64 = 1 << 20;
/// No set has a larger measure.
const MOST_MEASURE: Cost = 1 << 56;

/// The best cluster so far around each vertex.
struct Cover {
    measure: Measure,
    limit: Limit,
    clusters: Vec<Vec<Vertex>>,
    /// A cost, and the number of a cluster.
    best: Vec<(Cost, usize)>,
}

impl Cover {
    /// The cost of a cluster, if it is within the limit.
    fn cost(&self, cluster: &Grower) -> Option<Cost> {
        match self.limit {
            Limit::Measure(p) => (cluster.measure(self.measure) <= p as Cost).then_some(cluster.load.into()),
            Limit::Boundary(q) => (cluster.load <= q).then_some(cluster.measure(self.measure)),
        }
    }

    fn offer(&mut self, cluster: &Grower) {
        let Some(cost) = self.cost(cluster) else { return };
        let (entry, mut used) = ((cost, self.clusters.len()), false);
        for &v in &cluster.members {
            used |= entry < self.best[v as usize];
            self.best[v as usize] = entry.min(self.best[v as usize]);
        }
        self.clusters.extend(used.then(|| cluster.members.clone()));
    }

    /// The limits of a cluster that costs less than `bound`.
    fn below(&self, bound: Cost) -> (Weight, (Measure, Cost)) {
        match self.limit {
            Limit::Measure(p) => ((bound - 1) as Weight, (self.measure, MOST_MEASURE.min(p as Cost))),
            Limit::Boundary(q) => (q, (self.measure, bound - 1)),
        }
    }

    fn solution(mut self, graph: &Graph, vertex: Option<Vertex>) -> Solution {
        if let Some(v) = vertex {
            let mut cluster = self.clusters.swap_remove(self.best[v as usize].1);
            cluster.sort_unstable();
            return vec![cluster].into();
        }
        let used = self.best.iter().map(|&(_, number)| std::mem::take(&mut self.clusters[number]));
        uncross(graph, used.filter(|cluster| !cluster.is_empty()).collect()).into()
    }
}

/// The lemmas that the row `line` alone leaves no cluster for v.
fn by_one_row(v: Vertex, line: &str) -> Text {
    refutation(v, format!("add 1 {line}\nleaf\n").as_bytes())
}

/// The bound that is worth proving beside a cluster of this cost.
fn aim(task: &Task, cost: Cost) -> Cost {
    if task.at_most.is_some() { cost } else { cost - task.gap.slack(cost) }
}

struct Prover<'a> {
    task: &'a Task<'a>,
    cover: Cover,
    seeker: Seeker<'a>,
    least: Cost,
    proof: Text,
}

pub fn prove(task: &Task, measure: Measure, limit: Limit, vertex: Option<Vertex>) -> Outcome {
    let graph = &task.instance.graph;
    let cover =
        Cover { measure, limit, clusters: Vec::new(), best: vec![(INFEASIBLE, 0); graph.vertex_count()] };
    let mut prover =
        Prover { task, cover, seeker: Seeker::new(task.instance), least: 0, proof: Text::default() };
    let wanted: Vec<Vertex> = vertex.map_or_else(|| graph.vertices().collect(), |v| vec![v]);
    if let Some(&v) = wanted.first() {
        let too_large = || by_one_row(v, &format!("measure : {v}"));
        (prover.least, prover.proof) = match (measure, limit) {
            (_, Limit::Boundary(..0)) => (INFEASIBLE, by_one_row(v, "load")),
            (Measure::Size, Limit::Measure(0)) => (INFEASIBLE, too_large()),
            (Measure::Size, Limit::Boundary(_)) => (1, too_large()),
            _ => (0, Text::default()),
        };
    }
    let is_feasible = prover.least != INFEASIBLE;
    if is_feasible {
        let known = task.known.map_or(Vec::new(), |known| known.clusters.clone());
        for members in graph.vertices().map(|v| vec![v]).chain(components(graph)).chain(known) {
            prover.offer(members);
        }
        prover.narrow(wanted);
    }
    Outcome {
        solution: is_feasible.then(|| prover.cover.solution(graph, vertex)),
        lower_bound: Some(prover.least),
        proof: Some(prover.proof.0),
        facts: vec![("search_nodes", prover.seeker.nodes.into())],
        ..Outcome::default()
    }
}

impl Prover<'_> {
    fn offer(&mut self, members: Vec<Vertex>) {
        self.seeker.grower.set(&self.task.instance.graph, members);
        self.cover.offer(&self.seeker.grower);
    }

    /// A cluster of this cost needs no improvement.
    fn enough(&self) -> Cost {
        self.task.at_most.map_or(self.least, |most| most.max(self.least))
    }

    /// Works on the vertex whose cluster is worst: greedily at first, and then exactly.
    fn narrow(&mut self, wanted: Vec<Vertex>) {
        let (task, graph) = (self.task, &self.task.instance.graph);
        let entry = |v: Vertex| (self.cover.best[v as usize].0, graph.weighted_degree(v), v, 0);
        let mut worst: BinaryHeap<_> = wanted.into_iter().map(entry).collect();
        while let Some((cost, degree, v, mut effort)) = worst.pop() {
            if cost == self.cover.best[v as usize].0 {
                (task.progress)(Some(cost), Some(self.least));
                if aim(task, cost) <= self.enough()
                    || task.at_most.is_some_and(|most| self.least > most)
                    || task.stop.reached()
                {
                    return;
                } else if effort == 0 {
                    let (load, measure) = self.cover.below(cost);
                    let enough =
                        if let Limit::Measure(_) = self.cover.limit { self.enough() } else { load.into() };
                    let members = self.seeker.grower.grow(graph, v, measure, enough);
                    self.offer(members);
                } else if !self.search(v, effort) {
                    return;
                }
                effort = FIRST_EFFORT.max(effort.saturating_mul(4));
            }
            worst.push((self.cover.best[v as usize].0, degree, v, effort));
        }
    }

    /// Aims at v's optimum and, if that takes too long, bisects for the best bound that does not.
    /// Returns whether more effort could help.
    fn search(&mut self, v: Vertex, effort: u64) -> bool {
        let task = self.task;
        let goal = task.at_most.map_or(INFEASIBLE, |most| most.saturating_add(1));
        let (mut too_hard, mut bound, mut has_room) = (INFEASIBLE, goal, true);
        // Weights can make a full bisection long.
        for _ in 0..8 {
            let enough = self.enough();
            let cover = &mut self.cover;
            let limits = |cover: &Cover, bound| {
                let (load, measure) = cover.below(bound);
                Limits { load, measure: Some(measure) }
            };
            bound = bound.min(aim(task, cover.best[v as usize].0));
            if bound <= self.least {
                break;
            }
            let share = if too_hard == INFEASIBLE { effort } else { effort / 4 };
            let verdict = self.seeker.seek(v, limits(cover, bound), share, &self.task.stop, |cluster| {
                cover.offer(cluster);
                bound = aim(task, cover.best[v as usize].0);
                (bound > enough).then(|| limits(cover, bound))
            });
            match verdict {
                Verdict::Satisfied => return true,
                Verdict::Refuted(proof) => (self.least, self.proof) = (bound, proof),
                Verdict::Undecided => too_hard = bound,
                Verdict::TooLong => (too_hard, has_room) = (bound, false),
            }
            if too_hard == INFEASIBLE || self.task.stop.reached() {
                break;
            }
            bound = self.least + (too_hard - self.least) / 2;
        }
        has_room
    }
}
