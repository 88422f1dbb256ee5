//! Lemma 12: solves a part of diameter 2 in which some vertex is unaffected, that is, loses no edge.
//!
//! The cluster of such a vertex u is its closed neighbourhood, and at most k vertices that share three
//! neighbours with u. Every vertex outside it pays for its edges to u's neighbours. We try each u and
//! each choice of those vertices that the budget allows, and leave the rest to the base cases.

use clustercert_checker::{Cost, Graph, Vertex};
use rustc_hash::FxHashSet;

use super::base_case::BaseCases;
use super::part::GraphPart;
use super::partitions::{PartitionAllowance, PartitionFront};
use super::rules::ReducedParts;
use super::work::{EarlyEnd, SearchWork};
use crate::stop::Stopped;

/// Two members of a cluster that are not adjacent have at least this many common neighbours in it.
const LEAST_SHARED_NEIGHBOURS: Cost = 3;

/// The best partitions within the allowance, of those that leave a vertex unaffected.
pub fn around_unaffected_vertex(
    part: &GraphPart,
    allowance: PartitionAllowance,
    base_cases: &mut BaseCases,
    work: &mut SearchWork,
) -> Result<PartitionFront, EarlyEnd> {
    let mut best = PartitionFront::default();
    let mut tried = FxHashSet::default();
    for u in part.graph.vertices() {
        let mut guesses = ClusterGuesses::new(&part.graph, u, allowance.cost);
        while let Some(cluster) = guesses.next_cluster(work)? {
            if !part.induced(&cluster).is_highly_connected() || tried.contains(&cluster) {
                continue;
            }
            tried.insert(cluster.clone());
            let (taken, rest) = part.cut_off(&[cluster]);
            let mut reduced = ReducedParts::new(&rest, work);
            reduced.settled.absorb(&taken);
            let found = reduced.solve_parts(allowance, |part, left| base_cases.solve(part, left, work))?;
            best.offer_all(found, allowance);
        }
    }
    Ok(best)
}

/// Lists, depth first, the sets that the lemma allows as the cluster of one unaffected vertex u.
struct ClusterGuesses {
    degree_of_u: usize,
    budget: Cost,
    optional: Vec<OptionalMember>,
    pending: Vec<PartialGuess>,
}

/// A vertex that is not adjacent to u, but may be in its cluster.
struct OptionalMember {
    vertex: Vertex,
    /// Its edges to u's neighbours, which go if it stays outside.
    shared_neighbours: Cost,
}

struct PartialGuess {
    /// How many of the optional members are decided.
    decided: usize,
    cluster: Vec<Vertex>,
    /// The edges between u's neighbours and the vertices that are left outside.
    paid: Cost,
}

impl ClusterGuesses {
    fn new(graph: &Graph, u: Vertex, budget: Cost) -> Self {
        let mut optional = Vec::new();
        let mut paid = 0;
        for vertex in graph.vertices().filter(|&v| v != u && !graph.adjacent(u, v)) {
            let shared_neighbours = graph.common_neighbours(u, vertex).count() as Cost;
            if shared_neighbours >= LEAST_SHARED_NEIGHBOURS {
                optional.push(OptionalMember { vertex, shared_neighbours });
            } else {
                paid += shared_neighbours;
            }
        }
        let cluster = [graph.neighbours(u), &[u]].concat();
        let pending = vec![PartialGuess { decided: 0, cluster, paid }];
        Self { degree_of_u: graph.degree(u), budget, optional, pending }
    }

    /// In increasing order. It need not be highly connected.
    fn next_cluster(&mut self, work: &mut SearchWork) -> Result<Option<Vec<Vertex>>, Stopped> {
        while let Some(PartialGuess { decided, mut cluster, paid }) = self.pending.pop() {
            work.visit_node()?;
            let added = (cluster.len() - self.degree_of_u - 1) as Cost;
            let is_too_large_for_u = cluster.len() >= 2 * self.degree_of_u;
            if paid > self.budget || added > self.budget || is_too_large_for_u {
                continue;
            }
            let Some(next) = self.optional.get(decided) else {
                cluster.sort_unstable();
                return Ok(Some(cluster));
            };
            let decided = decided + 1;
            let without_next =
                PartialGuess { decided, cluster: cluster.clone(), paid: paid + next.shared_neighbours };
            cluster.push(next.vertex);
            let with_next = PartialGuess { decided, cluster, paid };
            self.pending.extend([without_next, with_next]);
        }
        Ok(None)
    }
}
