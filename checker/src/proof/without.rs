//! The `without` lemma: bounds the edges of a few hubs by counting, and the rest as an instance of its own.
//!
//! A vertex next to most others is a common neighbour of nearly every pair, which blunts `hub` rows.

use super::Context;
use crate::allowance::BUILT;
use crate::{Cost, Graph, Instance, Problem, Vertex};

/// The instance with only the edges of `part` that touch no hub, and the least excess of the other edges of `part`.
pub fn rest(context: &Context, part: &[Vertex], hubs: &[Vertex]) -> Result<(Instance, Cost), String> {
    let instance = context.axioms.instance;
    let (graph, unit) = (&instance.graph, instance.unit());
    context.allowance.spend(BUILT * (graph.vertex_count() + 2 * graph.edge_count()))?;
    if !instance.is_plain_cluster_editing() {
        return Err("this lemma is about cluster editing without weights".into());
    }
    let holds = |set: &[Vertex], v| set.binary_search(&v).is_ok();
    let inside = graph.edges().filter(|&(u, v, _)| holds(part, u) && holds(part, v));
    let (at_hubs, others): (Vec<_>, Vec<_>) = inside.partition(|&(u, v, _)| holds(hubs, u) || holds(hubs, v));
    let deleted = (at_hubs.len() as Cost - hubs.len() as Cost * most_companions(graph) as Cost).max(0);
    let graph = Graph::new(vec![0; graph.vertex_count()], others)?;
    let nameless = Instance::named(Problem::ClusterEditing, graph, Vec::new());
    let rest = Instance { decimals: instance.decimals, missing_cost: unit, ..nameless };
    Ok((rest, deleted * Cost::from(unit)))
}

/// In unweighted editing, no vertex shares the solution's cluster with more others than this.
///
/// Each member of a cluster of k ≥ 2 has k/2 neighbours in it, so k is at most twice the degeneracy.
pub fn most_companions(graph: &Graph) -> usize {
    let mut degrees: Vec<_> = graph.vertices().map(|v| graph.degree(v)).collect();
    let (mut left, mut degeneracy): (Vec<_>, usize) = (graph.vertices().collect(), 0);
    loop {
        // Peels off every vertex that is in no subgraph with all degrees above `degeneracy`.
        let mut peeled: Vec<_> = left.iter().copied().filter(|&v| degrees[v as usize] <= degeneracy).collect();
        while let Some(v) = peeled.pop() {
            for &u in graph.neighbours(v) {
                degrees[u as usize] -= 1;
                peeled.extend((degrees[u as usize] == degeneracy).then_some(u));
            }
        }
        left.retain(|&v| degrees[v as usize] > degeneracy);
        if left.is_empty() {
            return (2 * degeneracy).saturating_sub(1);
        }
        degeneracy += 1;
    }
}
