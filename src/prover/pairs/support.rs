//! The positive pair values as a block-sparse matrix of 16-bit numbers.
//!
//! A block holds a vertex's values towards 16 consecutive vertices, and is one vector register.
//! Dense parts get vector speed from this, and sparse ones still cost only their support.

use clustercert_checker::Vertex;

pub const LANES: usize = 16;
pub type Block = [i16; LANES];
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
        let mut support = Self { starts: vec![0], positions: Vec::new(), blocks: Vec::new(), degrees };
        let mut place = vec![usize::MAX; n.div_ceil(LANES)];
        for (v, &end) in ends.iter().enumerate() {
            for &(u, x) in &lists[end - support.degrees[v] as usize..end] {
                let place = &mut place[u as usize / LANES];
                if !(support.starts[v]..support.blocks.len()).contains(place) {
                    *place = support.blocks.len();
                    support.positions.push(u / LANES as u32);
                    support.blocks.push([0; LANES]);
                }
                support.blocks[*place][u as usize % LANES] = x;
            }
            support.starts.push(support.blocks.len());
        }
        support
    }

    /// The number of blocks in a full row.
    pub fn width(&self) -> usize {
        self.degrees.len().div_ceil(LANES)
    }

    pub fn degree(&self, v: Vertex) -> usize {
        self.degrees[v as usize] as usize
    }

    /// The positions of a vertex's blocks, and the blocks.
    #[inline(always)]
    pub fn row(&self, v: Vertex) -> (&[u32], &[Block]) {
        let range = self.starts[v as usize]..self.starts[v as usize + 1];
        (&self.positions[range.clone()], &self.blocks[range])
    }

    /// The vertices with a positive value towards v.
    #[inline(always)]
    pub fn entries(&self, v: Vertex) -> impl Iterator<Item = (Vertex, i16)> + '_ {
        let (positions, blocks) = self.row(v);
        positions.iter().zip(blocks).flat_map(|(&position, block)| {
            lanes_where(block, |x| x > 0).map(move |lane| (vertex(position, lane), block[lane]))
        })
    }
}

#[inline(always)]
pub fn vertex(position: u32, lane: usize) -> Vertex {
    position * LANES as u32 + lane as u32
}

#[inline(always)]
pub fn zip(a: &Block, b: &Block, join: impl Fn(i16, i16) -> i16) -> Block {
    std::array::from_fn(|lane| join(a[lane], b[lane]))
}

#[inline(always)]
pub fn lanes_where(block: &Block, holds: impl Fn(i16) -> bool) -> impl Iterator<Item = usize> {
    let mut mask = (0..LANES).fold(0u32, |mask, lane| mask | u32::from(holds(block[lane])) << lane);
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}
