//! Finds, for each pair uv, a w that violates `x_uw + x_wv - x_uv ≤ 1` nearly the most.

use clustercert_checker::Vertex;
use rand::Rng;
use rand::seq::SliceRandom;

use super::lanes::{Block, Kernel, Lanes, dispatch};
use super::support::{ONE, Support, Touched, vertex};
use crate::random::Random;

/// About 0.001.
pub const LEAST_VIOLATION: i16 = 4;
/// Noise of up to 0.02 spreads the rows over many middle vertices.
const NOISE: i16 = ONE / 50;
/// A middle vertex with more blocks than this is left to the stars.
const MOST_MIDDLE_BLOCKS: usize = 256;

pub struct TriangleFinder<'a> {
    support: &'a Support,
    most_middles: usize,
    /// Neighbours of u in the support, each with its value and its noise.
    middles: Vec<(Vertex, i16, i16)>,
    /// For each v, the best noisy `x_uw + x_wv`, and the index of that w in `middles`.
    best: Vec<(Block, Block)>,
    touched: Touched,
    own: Vec<Block>,
    found: Vec<(Vertex, Vertex)>,
}

impl<'a> TriangleFinder<'a> {
    pub fn new(support: &'a Support, most_middles: usize) -> Self {
        let width = support.width();
        Self {
            support,

            most_middles,
            middles: Vec::new(),
            best: vec![Default::default(); width],
            touched: Touched::new(support),
            own: vec![Block::default(); width],
            found: Vec::new(),
        }
    }

    /// The middle and the far end of the triangles whose first end is u.
    pub fn around(&mut self, u: Vertex, random: &mut Random) -> &[(Vertex, Vertex)] {
        self.found.clear();
        dispatch(Search { finder: self, u, random });
        &self.found
    }
}

fn sample<T>(items: &mut Vec<T>, most: usize, random: &mut Random) {
    if let Some(surplus @ 1..) = items.len().checked_sub(most) {
        items.partial_shuffle(random, most);
        items.drain(..surplus);
    }
}

struct Search<'a, 'b> {
    finder: &'a mut TriangleFinder<'b>,
    u: Vertex,
    random: &'a mut Random,
}

impl Kernel for Search<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let TriangleFinder { support, most_middles, middles, best, touched, own, found } = self.finder;
        let (own_positions, own_blocks) = support.row(self.u);
        middles.clear();
        for (&position, block) in own_positions.iter().zip(own_blocks) {
            own[position as usize] = *block;
            for lane in L::load(block).lanes_above(L::splat(LEAST_VIOLATION)) {
                middles.push((vertex(position, lane), block.0[lane], 0));
            }
        }
        middles.retain(|middle| support.row(middle.0).0.len() <= MOST_MIDDLE_BLOCKS);
        sample(middles, *most_middles, self.random);
        for (index, (w, x, noise)) in middles.iter_mut().enumerate() {
            *noise = ((i32::from(self.random.random::<u8>()) * i32::from(NOISE)) >> 8) as i16;
            let (near, index) = (L::splat(*x + *noise), L::splat(index as i16));
            let (positions, blocks) = support.row(*w);
            touched.extend(positions);
            for (&position, block) in positions.iter().zip(blocks) {
                let (sums, middle) = &mut best[position as usize];
                let (sum, old) = (L::load(block).add(near), L::load(sums));
                // The indices rise, so a maximum takes the new one where the sum is better.
                *middle = sum.above(old).and(index).max(L::load(middle)).block();
                *sums = sum.max(old).block();
            }
        }
        for &position in touched.positions() {
            let (sums, middle) = std::mem::take(&mut best[position as usize]);
            if vertex(position + 1, 0) > self.u {
                let noisy = L::load(&sums).sub(L::load(&own[position as usize])).sub(L::splat(ONE));
                let violations = noisy.block();
                for lane in noisy.lanes_above(L::splat(LEAST_VIOLATION)) {
                    let ((w, _, noise), v) = (middles[middle.0[lane] as usize], vertex(position, lane));
                    if v > self.u && violations.0[lane] - noise > LEAST_VIOLATION {
                        found.push((w, v));
                    }
                }
            }
        }
        touched.clear();
        own_positions.iter().for_each(|&position| own[position as usize] = Block::default());
    }
}
