//! The `without` lemma: bounds the edges of a few hubs by counting, and the rest as an instance of its own.
//!
//! Here a *hub* is a vertex next to most others. It is a common neighbour of nearly every pair, so rows of
//! the axiom `hub` can leave few pairs out. This lemma splits a part's excess in two, which are about different pairs and so add.
//!
//! - **At the hubs.** No vertex shares its cluster with more than [`most_companions`] others. All
//!   further edges of a hub are deleted.
//! - **The rest** has only the part's edges that touch no hub. Cut the solution's clusters down to the
//!   part less its hubs, and leave every other vertex alone. That solves the rest, at a cost that is
//!   the excess of the part less its hubs. So that excess is at least the optimum of the rest.

use crate::allowance::{Allowance, STEPS_PER_BUILT_TERM};
use crate::{Cost, Graph, Instance, Problem, Vertex};

pub struct WithoutHubs {
    /// On all vertices, so that they keep their numbers.
    pub rest: Instance,
    pub least_cost_at_hubs: Cost,
}

/// `part` and `hubs` are in increasing order.
pub fn set_hubs_aside(
    instance: &Instance,
    part: &[Vertex],
    hubs: &[Vertex],
    allowance: &Allowance,
) -> Result<WithoutHubs, String> {
    let graph = &instance.graph;
    allowance.spend(STEPS_PER_BUILT_TERM * (graph.vertex_count() + 2 * graph.edge_count()))?;
    if !instance.is_plain_cluster_editing() {
        return Err("this lemma is about cluster editing without weights".into());
    }

    let is_in_part = |v| part.binary_search(&v).is_ok();
    let is_hub = |v| hubs.binary_search(&v).is_ok();
    let mut edges_at_hubs: Cost = 0;
    let mut other_edges = Vec::new();
    for (u, v, weight) in graph.edges().filter(|&(u, v, _)| is_in_part(u) && is_in_part(v)) {
        if is_hub(u) || is_hub(v) {
            edges_at_hubs += 1;
        } else {
            other_edges.push((u, v, weight));
        }
    }
    let most_kept = hubs.len() as Cost * most_companions(graph) as Cost;
    let least_deleted = (edges_at_hubs - most_kept).max(0);

    let other_edges = Graph::new(vec![0; graph.vertex_count()], other_edges)?;
    // A tree never asks for a name.
    let mut rest = Instance::named(Problem::ClusterEditing, other_edges, Vec::new());
    rest.decimals = instance.decimals;
    rest.missing_cost = instance.unit();
    Ok(WithoutHubs { rest, least_cost_at_hubs: least_deleted * Cost::from(instance.unit()) })
}

/// In unweighted editing, no vertex shares the solution's cluster with more others than this.
///
/// Each member of a cluster of k ≥ 2 has at least k/2 neighbours in it (see `axioms::hub`), so k is
/// at most twice the degeneracy.
///
/// A certificate does not state this number, so the prover asks here what its tree has left to prove.
pub fn most_companions(graph: &Graph) -> usize {
    (2 * degeneracy(graph)).saturating_sub(1)
}

/// The least d for which every subgraph has a vertex with at most d neighbours.
///
/// Tries d = 0, 1, ... and removes such vertices while there are any. That empties the graph just if
/// d is large enough.
fn degeneracy(graph: &Graph) -> usize {
    // Each vertex's number of neighbours that have not been removed.
    let mut degrees: Vec<usize> = graph.vertices().map(|v| graph.degree(v)).collect();
    let mut remaining: Vec<Vertex> = graph.vertices().collect();
    let mut d = 0;
    loop {
        let mut to_remove: Vec<Vertex> = remaining.iter().copied().filter(|&v| degrees[v as usize] <= d).collect();
        while let Some(v) = to_remove.pop() {
            for &u in graph.neighbours(v) {
                degrees[u as usize] -= 1;
                // A vertex that is lower than this has been listed already.
                if degrees[u as usize] == d {
                    to_remove.push(u);
                }
            }
        }
        remaining.retain(|&v| degrees[v as usize] > d);
        if remaining.is_empty() {
            return d;
        }
        d += 1;
    }
}
