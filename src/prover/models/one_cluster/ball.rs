//! Looks for a cluster around one vertex, the *centre*, in a ball that grows only if it must.
//!
//! The part of a cluster that lies in the ball has no greater measure, and no greater load once the
//! edges that leave the ball are forgotten. So a ball without a cluster proves that the graph has
//! none. A set that is light only because of those edges shows where the ball must grow.

use std::sync::Arc;

use clustercert_checker::{Cost, Graph, Instance, Variable, Vertex, Weight};
use rustc_hash::FxHashSet;

use super::growing::GrowingCluster;
use super::query::{ClusterQuery, MeasureLimit, SideConstraint};
use super::search::{LagrangianSearch, NodeOutcome};
use super::subgraph::{NumberedSubgraph, terminal_flags};
use super::tuning;
use crate::certificate::Text;
use crate::stop::Stop;

#[derive(Clone, Copy)]
pub struct ClusterLimits {
    pub load: Weight,
    pub measure: Option<MeasureLimit>,
}

pub enum BallOutcome {
    /// The lemmas that no cluster is within the last limits.
    Refuted(Text),
    /// The caller wants no further cluster.
    Satisfied,
    /// The effort or the time ran out.
    Undecided,
    ProofTooLong,
}

pub struct BallSearch<'a> {
    graph: &'a Graph,
    is_terminal: Vec<bool>,
    /// Measures sets in the whole graph. A caller may use it between searches.
    pub cluster: GrowingCluster,
    /// The nodes of all searches so far.
    pub nodes: u64,
}

/// The lemmas that no cluster holds v, given the tree of that, and that this is absurd.
pub fn no_cluster_lemmas(v: Vertex, tree: &[u8]) -> Text {
    let mut text = Text::default();
    text.word("each 1 0 -1").display(Variable::Kept(v)).end_line();
    text.append(tree);
    text.word("end").end_line();
    // Some cluster holds v, so the sum over the clusters is -1 ≥ 0.
    text.append(b"lemma 1 1\nadd 1 sum 0\nleaf\nend\n");
    text
}

impl<'a> BallSearch<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let graph = &instance.graph;
        Self { graph, is_terminal: terminal_flags(instance), cluster: GrowingCluster::new(graph), nodes: 0 }
    }

    /// `on_cluster` hears of each cluster around `centre` within the limits, and gives tighter ones to go
    /// on with. Each node uses up as much `effort` as its ball has vertices and edges.
    pub fn run(
        &mut self,
        centre: Vertex,
        mut limits: ClusterLimits,
        mut effort: u64,
        stop: &Stop,
        mut on_cluster: impl FnMut(&GrowingCluster) -> Option<ClusterLimits>,
    ) -> BallOutcome {
        let mut ball = self.widened(&[centre], &[centre], tuning::FIRST_BALL_SIZE);
        loop {
            let subgraph = Arc::new(NumberedSubgraph::new(self.graph, ball, &self.is_terminal));
            let local_centre = subgraph.originals.partition_point(|&v| v < centre) as Vertex;
            let effort_per_node = (subgraph.vertex_count() + subgraph.edges.len()) as u64;
            let mut search =
                LagrangianSearch::new(query(&subgraph, local_centre, limits), Some(local_centre));
            let too_heavy = loop {
                effort = effort.saturating_sub(effort_per_node);
                if effort == 0 || stop.reached() {
                    return BallOutcome::Undecided;
                }
                if search.proof_bytes() > tuning::MOST_PROOF_BYTES {
                    return BallOutcome::ProofTooLong;
                }
                self.nodes += 1;
                let members = match search.step(stop) {
                    NodeOutcome::Searching => continue,
                    NodeOutcome::Finished => {
                        return BallOutcome::Refuted(no_cluster_lemmas(centre, &search.into_tree().0));
                    }
                    NodeOutcome::Found(members) => subgraph.originals_of(&members),
                };
                self.cluster.set_members(self.graph, members.iter().copied());
                if self.cluster.load() > limits.load {
                    break members;
                }
                let Some(tighter) = on_cluster(&self.cluster) else { return BallOutcome::Satisfied };
                limits = tighter;
                search.tighten(query(&subgraph, local_centre, limits));
            };
            ball =
                self.widened(&subgraph.originals, &too_heavy, tuning::BALL_GROWTH * subgraph.vertex_count());
        }
    }

    /// The `old` ball with all neighbours of `set`, and with more up to `size` vertices, in increasing order.
    fn widened(&self, old: &[Vertex], set: &[Vertex], size: usize) -> Vec<Vertex> {
        let mut seen: FxHashSet<Vertex> = old.iter().copied().collect();
        let mut ball = Vec::new();
        for &u in set.iter().flat_map(|&v| self.graph.neighbours(v)) {
            if seen.insert(u) {
                ball.push(u);
            }
        }
        // The ball is also a breadth-first queue, in which the new vertices come first.
        ball.extend_from_slice(old);
        let mut next = 0;
        while next < ball.len() && ball.len() < size {
            for &u in self.graph.neighbours(ball[next]) {
                if ball.len() == size {
                    break;
                }
                if seen.insert(u) {
                    ball.push(u);
                }
            }
            next += 1;
        }
        ball.sort_unstable();
        ball
    }
}

/// The query whose permitted sets of negative value hold `centre` and are within the limits.
///
/// The lemma's sum is -1 for a set that holds the centre. A query has only one side constraint, so
/// with a measure the value also has `scale · (boundary - limits.load)`. It is then negative just if the
/// boundary is within its limit. The boundary is the whole load here, as vertices weigh nothing in a
/// problem with a measure.
fn query(subgraph: &Arc<NumberedSubgraph>, centre: Vertex, limits: ClusterLimits) -> ClusterQuery {
    let constraint = limits.measure.map_or(SideConstraint::Load(limits.load), SideConstraint::Measure);
    let load_multiplier = if limits.measure.is_some() { subgraph.scale() } else { 0 };
    let constant = -Cost::from(load_multiplier) * Cost::from(limits.load);
    let mut vertex_costs = vec![0; subgraph.vertex_count()];
    vertex_costs[centre as usize] = -1;
    ClusterQuery {
        subgraph: subgraph.clone(),
        constant,
        vertex_costs,
        edge_costs: subgraph.edges.iter().map(|edge| load_multiplier * edge.weight).collect(),
        constraint,
        apart: Vec::new(),
        penalty: 1 - constant.min(0),
        load_multiplier: load_multiplier.into(),
    }
}
