//! The positive pair values as a symmetric, block-sparse matrix of 16-bit numbers.
//!
//! A block holds a vertex's values towards 16 consecutive vertices, and is one vector register. Its
//! *position* says which those are: position p covers the vertices from 16p on. Dense parts get vector
//! speed from this, and sparse ones still cost only their support.
//!
//! The values are rounded, which affects only the choice of rows.

use clustercert_checker::Vertex;

use super::lanes::{Block, LANES};
use super::tuning::{DENSE_ONE_IN, ONE};

#[inline(always)]
pub fn vertex_at(position: u32, lane: usize) -> Vertex {
    position * LANES as u32 + lane as u32
}

#[inline(always)]
pub fn position_of(v: Vertex) -> usize {
    v as usize / LANES
}

#[inline(always)]
pub fn lane_of(v: Vertex) -> usize {
    v as usize % LANES
}

pub struct Support {
    /// Where each vertex's blocks start, and then their number.
    starts: Vec<usize>,
    /// Beside `blocks`.
    positions: Vec<u32>,
    blocks: Vec<Block>,
    degrees: Vec<u32>,
}

/// The blocks in which one vertex has a positive value.
#[derive(Clone, Copy)]
pub struct VertexBlocks<'a> {
    /// In increasing order.
    pub positions: &'a [u32],
    pub blocks: &'a [Block],
}

impl<'a> VertexBlocks<'a> {
    /// Each position with its block.
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = (&'a u32, &'a Block)> {
        self.positions.iter().zip(self.blocks)
    }
}

impl Support {
    /// `values` lists each pair at most once.
    pub fn new(n: usize, values: impl Iterator<Item = (Vertex, Vertex, f32)>) -> Self {
        let lists = PartnerLists::new(n, values);
        // Both passes go through the vertices v in order, and give v to each of its partners u. So u
        // gets its partners in increasing order, without a sort.
        let mut block_counts = vec![0; n];
        let mut opener = BlockOpener::new(n);
        for v in 0..n as Vertex {
            for &PartnerValue { partner: u, .. } in lists.of(v) {
                let is_new_block = opener.advance(u, v);
                block_counts[u as usize] += u32::from(is_new_block);
            }
        }

        let starts = prefix_sums(&block_counts);
        let mut positions = vec![0; starts[n]];
        let mut blocks = vec![Block::default(); starts[n]];
        let mut ends = starts.clone();
        let mut opener = BlockOpener::new(n);
        for v in 0..n as Vertex {
            for &PartnerValue { partner: u, value } in lists.of(v) {
                let is_new_block = opener.advance(u, v);
                ends[u as usize] += usize::from(is_new_block);
                let last = ends[u as usize] - 1;
                positions[last] = position_of(v) as u32;
                blocks[last].lanes[lane_of(v)] = value;
            }
        }
        Self { starts, positions, blocks, degrees: lists.degrees }
    }

    /// The number of positions that cover all vertices.
    pub fn width(&self) -> usize {
        self.degrees.len().div_ceil(LANES)
    }

    /// The number of vertices towards which v has a positive value.
    pub fn degree(&self, v: Vertex) -> usize {
        self.degrees[v as usize] as usize
    }

    #[inline(always)]
    pub fn blocks_of(&self, v: Vertex) -> VertexBlocks<'_> {
        let start = self.starts[v as usize];
        let end = self.starts[v as usize + 1];
        VertexBlocks { positions: &self.positions[start..end], blocks: &self.blocks[start..end] }
    }

    fn is_dense(&self) -> bool {
        self.width() * self.degrees.len() <= DENSE_ONE_IN * self.blocks.len()
    }
}

/// Each vertex's positive values, in no order.
struct PartnerLists {
    degrees: Vec<u32>,
    /// Where each vertex's list ends in `entries`.
    ends: Vec<usize>,
    entries: Vec<PartnerValue>,
}

#[derive(Clone, Copy, Default)]
struct PartnerValue {
    partner: Vertex,
    value: i16,
}

impl PartnerLists {
    fn new(n: usize, values: impl Iterator<Item = (Vertex, Vertex, f32)>) -> Self {
        let rounded = values.map(|(u, v, value)| (u, v, (value * f32::from(ONE) + 0.5) as i16));
        let pairs: Vec<_> = rounded.filter(|&(_, _, value)| value > 0).collect();
        let mut degrees = vec![0; n];
        for &(u, v, _) in &pairs {
            degrees[u as usize] += 1;
            degrees[v as usize] += 1;
        }
        // Each list is empty at first, and so ends where it starts.
        let mut ends = prefix_sums(&degrees);
        let mut entries = vec![PartnerValue::default(); 2 * pairs.len()];
        for (u, v, value) in pairs {
            for (owner, partner) in [(u, v), (v, u)] {
                let end = &mut ends[owner as usize];
                entries[*end] = PartnerValue { partner, value };
                *end += 1;
            }
        }
        Self { degrees, ends, entries }
    }

    #[inline]
    fn of(&self, v: Vertex) -> &[PartnerValue] {
        let end = self.ends[v as usize];
        let start = end - self.degrees[v as usize] as usize;
        &self.entries[start..end]
    }
}

/// Tells where a vertex's partners, which must come in increasing order, pass into a new block.
struct BlockOpener {
    /// For each vertex, the first position beyond its blocks so far.
    next_positions: Vec<u32>,
}

impl BlockOpener {
    fn new(n: usize) -> Self {
        Self { next_positions: vec![0; n] }
    }

    /// Moves on to the owner's next partner, and returns whether that needs a new block.
    #[inline]
    fn advance(&mut self, owner: Vertex, partner: Vertex) -> bool {
        let position = position_of(partner) as u32;
        let is_new = position >= self.next_positions[owner as usize];
        self.next_positions[owner as usize] = position + 1;
        is_new
    }
}

/// The sum of the counts before each one, and then the sum of all.
fn prefix_sums(counts: &[u32]) -> Vec<usize> {
    let mut sums = Vec::with_capacity(counts.len() + 1);
    let mut sum = 0;
    for &count in counts {
        sums.push(sum);
        sum += count as usize;
    }
    sums.push(sum);
    sums
}

/// The positions that a search may have written to, so that it need read and reset only those.
pub struct TouchedPositions {
    positions: Vec<u32>,
    is_listed: Vec<bool>,
    /// In a dense support, all positions are listed for good.
    lists_all: bool,
}

impl TouchedPositions {
    pub fn new(support: &Support) -> Self {
        let lists_all = support.is_dense();
        let positions = if lists_all { (0..support.width() as u32).collect() } else { Vec::new() };
        Self { positions, is_listed: vec![lists_all; support.width()], lists_all }
    }

    #[inline(always)]
    pub fn extend(&mut self, positions: &[u32]) {
        if self.lists_all {
            return;
        }
        for &position in positions {
            if !self.is_listed[position as usize] {
                self.is_listed[position as usize] = true;
                self.positions.push(position);
            }
        }
    }

    #[inline(always)]
    pub fn contains(&self, position: u32) -> bool {
        self.is_listed[position as usize]
    }

    #[inline(always)]
    pub fn positions(&self) -> &[u32] {
        &self.positions
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        if self.lists_all {
            return;
        }
        for &position in &self.positions {
            self.is_listed[position as usize] = false;
        }
        self.positions.clear();
    }
}
