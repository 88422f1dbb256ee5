//! Lists the pairs of leaves that a `hub` row subtracts.
//!
//! Two vertices *may meet* if they are adjacent or have two common neighbours. Testing each pair by
//! itself reads a vertex's neighbours once for each other leaf. Here they are read once for each
//! group of 64 leaves, and each vertex has a mask with a bit for each of its neighbours among the
//! group's leaves that have been read. When the leaf v is read, the bit of an earlier leaf u is
//!
//! - in v's own mask if and only if u and v are adjacent;
//! - in the masks of two of v's neighbours if and only if u and v have two common neighbours.
//!
//! A leaf with very many neighbours is not read, and all its pairs are listed. That is sound: a row
//! that subtracts more pairs than the checker's is weaker, so our bound is at most the checker's.

use std::cell::Cell;

use clustercert_checker::{Graph, Vertex};

use super::tuning::MOST_READ_NEIGHBOURS_PER_LEAF;

/// A set of leaves of one group, with a bit for each.
type LeafMask = u64;

const GROUP_SIZE: usize = LeafMask::BITS as usize;

thread_local! {
    /// Each vertex's mask. All are 0 between calls, so that a call takes no time for the vertices
    /// that are not next to a leaf.
    static MASKS: Cell<Vec<LeafMask>> = const { Cell::new(Vec::new()) };
}

/// Visits once each pair of leaves that may meet, or in which one has too many neighbours to read.
/// The earlier leaf comes first.
pub fn visit_pairs_that_may_meet(graph: &Graph, leaves: &[Vertex], mut visit: impl FnMut(Vertex, Vertex)) {
    let is_read = |v: Vertex| graph.degree(v) <= MOST_READ_NEIGHBOURS_PER_LEAF * leaves.len();
    let mut masks = MASKS.take();
    if masks.len() < graph.vertex_count() {
        masks.resize(graph.vertex_count(), 0);
    }
    for (number, group) in leaves.chunks(GROUP_SIZE).enumerate() {
        // The group's leaves that come before v, and those of them that were not read.
        let mut earlier: LeafMask = 0;
        let mut unread: LeafMask = 0;
        for (place, &v) in leaves[number * GROUP_SIZE..].iter().enumerate() {
            // A leaf of a later group finds its partners in this one, but leaves no bit.
            let own_bit = if place < GROUP_SIZE { 1 << place } else { 0 };
            let mut partners = if is_read(v) {
                unread | read_leaf(graph, v, own_bit, &mut masks)
            } else {
                unread |= own_bit;
                earlier
            };
            earlier |= own_bit;
            while partners != 0 {
                visit(group[partners.trailing_zeros() as usize], v);
                // Clears the lowest bit.
                partners &= partners - 1;
            }
        }
        for &u in group.iter().filter(|&&u| is_read(u)) {
            for &w in graph.neighbours(u) {
                masks[w as usize] = 0;
            }
        }
    }
    MASKS.set(masks);
}

/// Returns the leaves in the masks that may meet v, and adds v's bit to the masks of its neighbours.
#[inline]
fn read_leaf(graph: &Graph, v: Vertex, own_bit: LeafMask, masks: &mut [LeafMask]) -> LeafMask {
    let adjacent = masks[v as usize];
    let mut seen_once = 0;
    let mut seen_twice = 0;
    for &w in graph.neighbours(v) {
        let next_to_w = masks[w as usize];
        seen_twice |= seen_once & next_to_w;
        seen_once |= next_to_w;
        masks[w as usize] = next_to_w | own_bit;
    }
    adjacent | seen_twice
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use rand::Rng;
    use rand::seq::SliceRandom;

    use super::*;
    use crate::random::{Random, seeded};

    /// A sparse graph, in which the first `hubs` vertices are next to nearly all others.
    fn random_graph(n: Vertex, hubs: Vertex, random: &mut Random) -> Graph {
        let mut edges = Vec::new();
        for u in 0..n {
            if u < hubs {
                for v in u + 1..n {
                    if random.random_ratio(19, 20) {
                        edges.push((u, v));
                    }
                }
            }
            for _ in 0..8 {
                let v = random.random_range(0..n);
                if u < v {
                    edges.push((u, v));
                }
            }
        }
        edges.sort_unstable();
        edges.dedup();
        Graph::unweighted(n as usize, edges).unwrap()
    }

    fn assert_agrees_with_the_definition(graph: &Graph, leaves: &[Vertex]) {
        let is_unread = |v| graph.degree(v) > MOST_READ_NEIGHBOURS_PER_LEAF * leaves.len();
        let may_meet = |u, v| graph.adjacent(u, v) || graph.common_neighbours(u, v).count() >= 2;
        let pairs = leaves.iter().copied().tuple_combinations::<(_, _)>();
        let mut wanted: Vec<_> =
            pairs.filter(|&(u, v)| may_meet(u, v) || is_unread(u) || is_unread(v)).collect();
        wanted.sort_unstable();

        let mut visited = Vec::new();
        visit_pairs_that_may_meet(graph, leaves, |u, v| visited.push((u, v)));
        visited.sort_unstable();
        assert_eq!(visited, wanted, "among the leaves {leaves:?}");
    }

    /// The sets span up to three groups, and in the largest graph the hubs are never read. All calls
    /// share one thread's masks, so each also tests that the last one cleared them.
    #[test]
    fn the_visited_pairs_are_those_of_the_definition() {
        let mut random = seeded(1);
        for n in [150, 6000, 400] {
            for hubs in 0..3 {
                let graph = random_graph(n, hubs, &mut random);
                for count in [0, 1, 2, 5, 63, 64, 65, 128, 150] {
                    let mut leaves: Vec<Vertex> = (0..count).collect();
                    leaves.shuffle(&mut random);
                    assert_agrees_with_the_definition(&graph, &leaves);
                }
            }
        }
    }
}
