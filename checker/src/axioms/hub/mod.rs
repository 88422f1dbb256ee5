//! The axiom `hub V : T`, for cluster editing in which every edit costs 1.
//!
//! It is the `star` with the centre V and the leaves T, less the pairs of leaves that cannot both be in
//! V's cluster. In a sparse graph that is most of them.
//!
//! `x(V:T) - Σ x_tu ≤ 1`, summed over the pairs of leaves t and u for which
//!
//! 1. t and u each have a common neighbour with V, and
//! 2. t and u *may meet*: they are adjacent, or have two common neighbours.
//!
//! # Why it holds
//!
//! However a cluster of the solution is split in two, more than half of the pairs across are edges.
//! Otherwise the split would cost no more and give more clusters. Take a cluster of k ≥ 3.
//!
//! - Split off one member: it has at least k/2 neighbours in the cluster. So two members that are not
//!   adjacent have k edges to the other k - 2, and therefore two common neighbours.
//! - Split off two members: more than half of their 2(k - 2) pairs with the others are edges, so they
//!   have a common neighbour.
//!
//! Now let V's cluster hold m leaves. If m ≤ 1, the left side is at most 1. Otherwise the cluster has
//! three members or more, so every pair of those m leaves meets both conditions and is in the sum. The
//! left side is then at most `m - m(m-1)/2 ≤ 1`.

mod blocks;

use super::Axioms;
use super::row::{Row, require_disjoint, require_few_pairs};
use crate::text::Words;
use crate::{Graph, Variable, Vertex};
pub use blocks::SpareBlocks;
use blocks::pairs_that_may_meet;

/// What the allowance is charged for each ordered pair of leaves, and for each search in a list of neighbours.
const STEPS_PER_TEST: usize = 4;

impl Axioms<'_> {
    pub(super) fn hub(&self, words: &mut Words) -> Result<Row, String> {
        let centres = self.read_set(words)?;
        let leaves = self.read_set(words)?;
        let &[centre] = centres.as_slice() else { return Err("a hub has one centre".into()) };
        require_disjoint(&centres, &leaves)?;

        let mut row = Row::at_most(1);
        for &leaf in &leaves {
            row.add(1, Variable::together(centre, leaf));
        }

        let graph = &self.instance.graph;
        let mut tests = NeighbourTests { graph, searches: 0 };
        // Condition 1.
        let mut near_leaves = Vec::new();
        for &leaf in &leaves {
            if tests.have_common_neighbours(centre, leaf, 1) {
                near_leaves.push(leaf);
            }
        }
        require_few_pairs(near_leaves.len())?;
        // Condition 2.
        for (t, u) in pairs_that_may_meet(graph, &near_leaves, &self.spare_blocks, |t, u| tests.may_meet(t, u)) {
            row.add(-1, Variable::Together(t, u));
        }
        row.search_steps = STEPS_PER_TEST * (near_leaves.len().pow(2) + tests.searches);
        Ok(row)
    }
}

/// The two conditions as they are defined, with a count of the work.
struct NeighbourTests<'a> {
    graph: &'a Graph,
    searches: usize,
}

impl NeighbourTests<'_> {
    fn may_meet(&mut self, u: Vertex, v: Vertex) -> bool {
        self.graph.adjacent(u, v) || self.have_common_neighbours(u, v, 2)
    }

    fn have_common_neighbours(&mut self, u: Vertex, v: Vertex, wanted: usize) -> bool {
        let (low, high) = self.graph.by_degree(u, v);
        let mut found = 0;
        for &w in self.graph.neighbours(low) {
            self.searches += 1;
            if self.graph.adjacent(high, w) {
                found += 1;
                if found == wanted {
                    return true;
                }
            }
        }
        false
    }
}
