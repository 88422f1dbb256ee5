//! The vertices that a lemma is about, which clusters of them are permitted, and what one gains.
//!
//! A cluster's *gain* is the weight of its edges, less the cost of the edges that it must insert. A
//! cluster is *permitted* if it is connected, and each member has at least [`Region::least_degree`] neighbours in it.
//!
//! The region's excess is at least the weight of the edges that a cluster can hold, less the most that a
//! partition of it into permitted clusters gains:
//!
//! - **Highly connected deletion.** No edge that a cluster can hold leaves the region. So the solution's
//!   clusters partition it, and each is permitted by definition.
//! - **s-plex editing.** What an s-plex has inside the region is an s-plex, so the excess is at least the
//!   optimum of the region on its own. An optimal solution of that, with the most clusters, has only
//!   permitted ones: it could otherwise split a cluster at no cost.

use super::left_out::{NonEdge, most_saving};
use super::work::Work;
use crate::{Cost, Graph, Instance, Objective, Problem, Variable, Vertex};

/// What a problem asks of a cluster.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ClusterKind {
    HighlyConnected,
    /// After the insertions, each member may miss s - 1 others.
    Plex {
        most_missed: usize,
    },
}

/// Its own graphs, and every method, number the vertices by their position in `vertices`.
pub struct Region {
    pub vertices: Vec<Vertex>,
    /// The edges that a cluster can hold.
    pub graph: Graph,
    kind: ClusterKind,
    pub(super) priced_non_edges: Graph,
    /// What inserting any other non-edge costs: 0 unless the problem is editing.
    pub(super) missing_cost: Cost,
    pub(super) cheapest_insertion: Cost,
    pub(super) dearest_insertion_at: Vec<Cost>,
    pub(super) heaviest_edge: Cost,
}

impl Region {
    /// `vertices` are in increasing order.
    pub fn new(instance: &Instance, objective: &Objective, vertices: &[Vertex]) -> Result<Self, String> {
        let kind = match instance.problem {
            Problem::SplexEditing { s } => ClusterKind::Plex { most_missed: s - 1 },
            Problem::HighlyConnectedDeletion { .. }
            | Problem::IsolatedSubgraph { .. }
            | Problem::SeededSubgraph { .. } => ClusterKind::HighlyConnected,
            _ => return Err(format!("the clusters of {} cannot be enumerated", instance.problem.name())),
        };
        let graph = usable_edges(instance, objective, vertices, kind)?;
        let priced_non_edges = priced_non_edges_within(instance, vertices)?;
        let missing_cost = if kind == ClusterKind::HighlyConnected { 0 } else { instance.missing_cost.into() };

        let insertion_costs_at = |v| {
            let own_costs = priced_non_edges.incident(v).map(|(_, cost)| Cost::from(cost));
            let has_unpriced_non_edge = graph.degree(v) + priced_non_edges.degree(v) + 1 < vertices.len();
            own_costs.chain(has_unpriced_non_edge.then_some(missing_cost))
        };
        Ok(Self {
            vertices: vertices.to_vec(),
            cheapest_insertion: graph.vertices().flat_map(insertion_costs_at).min().unwrap_or(0),
            dearest_insertion_at: graph.vertices().map(|v| insertion_costs_at(v).max().unwrap_or(0)).collect(),
            heaviest_edge: graph.edges().map(|(_, _, weight)| weight).max().unwrap_or(0).into(),
            graph,
            kind,
            priced_non_edges,
            missing_cost,
        })
    }

    /// Of a vertex of the instance.
    pub(super) fn position(&self, v: Vertex) -> Option<Vertex> {
        position_in(&self.vertices, v)
    }

    /// The instance's numbers for these vertices.
    pub(super) fn in_instance(&self, members: &[Vertex]) -> Vec<Vertex> {
        members.iter().map(|&v| self.vertices[v as usize]).collect()
    }

    /// The number of non-edges that each member can be spared from inserting.
    #[inline]
    pub(super) fn most_left_out(&self) -> usize {
        match self.kind {
            ClusterKind::HighlyConnected => 0,
            ClusterKind::Plex { most_missed } => most_missed,
        }
    }

    /// Each member of a permitted cluster of this size has at least this many neighbours in it.
    pub fn least_degree(&self, size: usize) -> usize {
        if size <= 1 {
            return 0;
        }
        match self.kind {
            ClusterKind::HighlyConnected => size / 2 + 1,
            ClusterKind::Plex { most_missed } => {
                // A member with d neighbours has at least `needed - d` insertions. It would be no worse
                // off alone unless its edges outweigh those: d·heaviest > cheapest·(needed - d).
                let needed = (size - 1).saturating_sub(most_missed) as Cost;
                let divisor = (self.cheapest_insertion + self.heaviest_edge).max(1);
                (self.cheapest_insertion * needed / divisor) as usize + 1
            }
        }
    }

    /// The gain of a cluster with the best choice of pairs to leave out, or `least` if that is more.
    ///
    /// A high `least` shortens the search for that choice.
    pub fn gain(&self, members: &[Vertex], least: Cost, work: &mut Work) -> Result<Cost, &'static str> {
        work.spend(members.len() * members.len());
        work.check()?;
        // With every non-edge of an s-plex inserted.
        let mut plain_gain = 0;
        let mut non_edges = Vec::new();
        for (i, &u) in members.iter().enumerate() {
            for (j, &v) in members[..i].iter().enumerate() {
                if let Some(weight) = self.graph.weight(u, v) {
                    plain_gain += Cost::from(weight);
                } else if self.kind != ClusterKind::HighlyConnected {
                    let cost = self.priced_non_edges.weight(u, v).map_or(self.missing_cost, Cost::from);
                    plain_gain -= cost;
                    non_edges.push(NonEdge { ends: [i, j], cost });
                }
            }
        }
        let room = vec![self.most_left_out(); members.len()];
        let least_saving = least.max(plain_gain) - plain_gain;
        Ok(plain_gain + most_saving(non_edges, room, least_saving, work)?)
    }
}

fn position_in(vertices: &[Vertex], v: Vertex) -> Option<Vertex> {
    vertices.binary_search(&v).ok().map(|position| position as Vertex)
}

/// The edges among `vertices` that a cluster can hold.
fn usable_edges(
    instance: &Instance,
    objective: &Objective,
    vertices: &[Vertex],
    kind: ClusterKind,
) -> Result<Graph, String> {
    let is_highly_connected = kind == ClusterKind::HighlyConnected;
    let mut edges = Vec::new();
    for (i, &v) in (0..).zip(vertices) {
        for (u, weight) in instance.graph.incident(v) {
            // The objective has no reward for an edge that no highly connected set can hold.
            if is_highly_connected && objective.coefficient(Variable::together(u, v)) >= 0 {
                continue;
            }
            match position_in(vertices, u) {
                Some(j) if v < u => edges.push((i, j, weight)),
                // Unlike a part of an s-plex, a part of a highly connected set need not be one itself.
                None if is_highly_connected => return Err(format!("a cluster could leave by {v} {u}")),
                _ => {}
            }
        }
    }
    Graph::new(vec![0; vertices.len()], edges)
}

fn priced_non_edges_within(instance: &Instance, vertices: &[Vertex]) -> Result<Graph, String> {
    let mut non_edges = Vec::new();
    if let Some(priced) = &instance.priced_non_edges {
        for (i, &v) in (0..).zip(vertices) {
            for (u, cost) in priced.incident(v).filter(|&(u, _)| v < u) {
                if let Some(j) = position_in(vertices, u) {
                    non_edges.push((i, j, cost));
                }
            }
        }
    }
    Graph::new(vec![0; vertices.len()], non_edges)
}
