//! Finds the pairs of leaves that may meet, 64 pairs at a time.
//!
//! Testing each pair on its own reads a leaf's neighbours once for every other leaf. On a large social
//! network, checking then takes over a quarter of the solving time. Here they are read once for every
//! *block* of 64 leaves, whose subsets are the bits of a word.
//!
//! Each vertex notes which members of the block it is adjacent to. For a leaf v, a member that is noted at
//! two of v's neighbours has two neighbours in common with it, and one that is noted at v is adjacent. Each
//! pair is tested once: on its own if either leaf has too many neighbours, and else in the earlier one's block.
//!
//! The test `a_hub_has_exactly_the_pairs_that_may_meet` compares the two ways.

use std::sync::{Mutex, PoisonError};

use crate::axioms::bits::{bits, only};
use crate::{Graph, Vertex};

/// Bit i stands for the block's member number i.
type BlockSubset = u64;
const BLOCK_SIZE: usize = BlockSubset::BITS as usize;

/// A leaf's neighbours are only read if there are at most this many for each leaf of the row, and
/// `MOST_READ_NEIGHBOURS` in all. That keeps the reading within a fixed multiple of the number of pairs,
/// which is what the allowance is charged for.
const MOST_READ_NEIGHBOURS_PER_LEAF: usize = 32;
const MOST_READ_NEIGHBOURS: usize = 4096;

/// The pairs of `leaves`, which are in increasing order, that are adjacent or have two common neighbours.
/// Each has its smaller vertex first.
///
/// `may_meet` is that test for one pair. It is used for leaves that have too many neighbours to read.
pub fn pairs_that_may_meet(
    graph: &Graph,
    leaves: &[Vertex],
    spare_blocks: &SpareBlocks,
    mut may_meet: impl FnMut(Vertex, Vertex) -> bool,
) -> Vec<(Vertex, Vertex)> {
    let most_neighbours = (MOST_READ_NEIGHBOURS_PER_LEAF * leaves.len()).min(MOST_READ_NEIGHBOURS);
    let (of_low_degree, of_high_degree): (Vec<Vertex>, Vec<Vertex>) =
        leaves.iter().partition(|&&leaf| graph.degree(leaf) <= most_neighbours);

    let mut pairs = Vec::new();
    for (i, &u) in of_high_degree.iter().enumerate() {
        for &v in of_high_degree[..i].iter().chain(&of_low_degree) {
            if may_meet(u.min(v), u.max(v)) {
                pairs.push((u.min(v), u.max(v)));
            }
        }
    }

    let mut block = spare_blocks.take(graph);
    for start in (0..of_low_degree.len()).step_by(BLOCK_SIZE) {
        // The first 64 of these join the block, each after its own test. So a leaf meets only earlier ones.
        for &v in &of_low_degree[start..] {
            for member in bits(block.members_that_may_meet(graph, v)) {
                pairs.push((block.members[member], v));
            }
            if block.members.len() < BLOCK_SIZE {
                block.add(graph, v);
            }
        }
        block.clear(graph);
    }
    spare_blocks.give_back(block);
    pairs
}

struct LeafBlock {
    members: Vec<Vertex>,
    /// For each vertex of the graph, the members that it is adjacent to.
    adjacent_members: Vec<BlockSubset>,
}

impl LeafBlock {
    fn new(graph: &Graph) -> Self {
        Self { members: Vec::new(), adjacent_members: vec![0; graph.vertex_count()] }
    }

    fn add(&mut self, graph: &Graph, v: Vertex) {
        let new_member = only(self.members.len());
        self.members.push(v);
        for &w in graph.neighbours(v) {
            self.adjacent_members[w as usize] |= new_member;
        }
    }

    fn clear(&mut self, graph: &Graph) {
        for member in self.members.drain(..) {
            for &w in graph.neighbours(member) {
                self.adjacent_members[w as usize] = 0;
            }
        }
    }

    fn members_that_may_meet(&self, graph: &Graph, v: Vertex) -> BlockSubset {
        // The members that are adjacent to at least one, and to at least two, of v's neighbours so far.
        let mut one_in_common = 0;
        let mut two_in_common = 0;
        for &w in graph.neighbours(v) {
            let adjacent_to_w = self.adjacent_members[w as usize];
            two_in_common |= one_in_common & adjacent_to_w;
            one_in_common |= adjacent_to_w;
        }
        self.adjacent_members[v as usize] | two_in_common
    }
}

/// Empty blocks for one graph. A block has a word for every vertex, which is too much to set up for each row.
#[derive(Default)]
pub struct SpareBlocks(Mutex<Vec<LeafBlock>>);

impl SpareBlocks {
    fn take(&self, graph: &Graph) -> LeafBlock {
        let spare = self.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        spare.unwrap_or_else(|| LeafBlock::new(graph))
    }

    fn give_back(&self, empty_block: LeafBlock) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(empty_block);
    }
}
