//! The positive pair values as a block-sparse matrix of 16-bit numbers.
//!
//! A block holds a vertex's values towards 16 consecutive vertices, and is one vector register.
//! Dense parts get vector speed from this, and sparse ones still cost only their support.

use clustercert_checker::Vertex;

use super::lanes::{Block, LANES};

/// The value 1. Sums between -8 and 8 fit.
pub const ONE: i16 = 1 << 12;

pub struct Support {
    starts: Vec<usize>,
    positions: Vec<u32>,
    blocks: Vec<Block>,
    degrees: Vec<u32>,
}

impl Support {
    pub fn new(n: usize, values: impl Iterator<Item = (Vertex, Vertex, f32)>) -> Self {
        let scaled = values.map(|(u, v, x)| (u, v, (x * f32::from(ONE) + 0.5) as i16));
        let entries: Vec<_> = scaled.filter(|entry| entry.2 > 0).collect();
        let mut degrees = vec![0u32; n];
        for &(u, v, _) in &entries {
            degrees[u as usize] += 1;
            degrees[v as usize] += 1;
        }
        let mut ends: Vec<usize> = degrees
            .iter()
            .scan(0, |sum, &degree| Some(std::mem::replace(sum, *sum + degree as usize)))
            .collect();
        let mut lists = vec![(0, 0); 2 * entries.len()];
        for (u, v, x) in entries {
            for (from, to) in [(u as usize, v), (v as usize, u)] {
                lists[ends[from]] = (to, x);
                ends[from] += 1;
            }
        }
        // By symmetry, going through the lists in order meets each row's entries in order.
        let list = |v: usize| &lists[ends[v] - degrees[v] as usize..ends[v]];
        let (mut starts, mut last) = (vec![0; n + 2], vec![u32::MAX; n]);
        for v in 0..n {
            for &(u, _) in list(v) {
                let position = (v / LANES) as u32;
                starts[u as usize + 2] +=
                    usize::from(std::mem::replace(&mut last[u as usize], position) != position);
            }
        }
        (0..n).for_each(|v| starts[v + 2] += starts[v + 1]);
        let (mut positions, mut blocks) = (vec![0; starts[n + 1]], vec![Block::default(); starts[n + 1]]);
        last.fill(u32::MAX);
        for v in 0..n {
            for &(u, x) in list(v) {
                let (position, end) = ((v / LANES) as u32, &mut starts[u as usize + 1]);
                *end += usize::from(std::mem::replace(&mut last[u as usize], position) != position);
                (positions[*end - 1], blocks[*end - 1].0[v % LANES]) = (position, x);
            }
        }
        Self { starts, positions, blocks, degrees }
    }

    /// The number of blocks in a full row.
    pub fn width(&self) -> usize {
        self.degrees.len().div_ceil(LANES)
    }

    pub fn degree(&self, v: Vertex) -> usize {
        self.degrees[v as usize] as usize
    }

    /// The positions of a vertex's blocks, in increasing order, and the blocks.
    #[inline(always)]
    pub fn row(&self, v: Vertex) -> (&[u32], &[Block]) {
        let range = self.starts[v as usize]..self.starts[v as usize + 1];
        (&self.positions[range.clone()], &self.blocks[range])
    }
}

#[inline(always)]
pub fn vertex(position: u32, lane: usize) -> Vertex {
    position * LANES as u32 + lane as u32
}

/// The blocks of a full row that may have been written to.
pub struct Touched {
    positions: Vec<u32>,
    is_listed: Vec<bool>,
    /// A short row is quicker to scan whole than to keep track of.
    all: bool,
}

impl Touched {
    pub fn new(support: &Support) -> Self {
        let all = support.width() * support.degrees.len() <= 4 * support.blocks.len();
        let positions = if all { (0..support.width() as u32).collect() } else { Vec::new() };
        Self { positions, is_listed: vec![all; support.width()], all }
    }

    #[inline(always)]
    pub fn extend(&mut self, positions: &[u32]) {
        if !self.all {
            for &position in positions {
                if !std::mem::replace(&mut self.is_listed[position as usize], true) {
                    self.positions.push(position);
                }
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
        if !self.all {
            self.positions.drain(..).for_each(|position| self.is_listed[position as usize] = false);
        }
    }
}
