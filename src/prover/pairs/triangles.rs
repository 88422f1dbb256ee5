//! Finds, for each pair uv, a w that violates `x_uw + x_wv - x_uv ≤ 1` nearly the most.

use clustercert_checker::Vertex;
use multiversion::multiversion;
use rand::Rng;

use super::support::{Block, LANES, ONE, Support, lanes_where, vertex, zip};
use crate::random::Random;

/// About 0.001.
pub const LEAST_VIOLATION: i16 = 4;
/// Noise of up to 0.02 spreads the rows over many middle vertices.
const NOISE: i16 = ONE / 50;
/// A middle vertex with more blocks than this is left to the stars.
const MOST_MIDDLE_BLOCKS: usize = 256;

pub struct TriangleFinder<'a> {
    support: &'a Support,
    /// The neighbours of u in the support, each with its value and its noise.
    middles: Vec<(Vertex, i16, i16)>,
    /// For each v, the best noisy `x_uw + x_wv`, and the index of that w in `middles`.
    best: Vec<(Block, Block)>,
    touched: Vec<u32>,
    is_touched: Vec<bool>,
    own: Vec<Block>,
    found: Vec<(Vertex, Vertex)>,
}

impl<'a> TriangleFinder<'a> {
    pub fn new(support: &'a Support, _random: &mut Random) -> Self {
        let width = support.width();
        Self {
            support,
            middles: Vec::new(),
            best: vec![Default::default(); width],
            touched: Vec::new(),
            is_touched: vec![false; width],
            own: vec![[0; LANES]; width],
            found: Vec::new(),
        }
    }

    /// Reports the middle and the two ends of at most `most` triangles whose first end is u.
    pub fn around(
        &mut self,
        u: Vertex,
        most: usize,
        random: &mut Random,
        mut report: impl FnMut(Vertex, [Vertex; 2]),
    ) {
        self.middles.clear();
        let usable =
            self.support.entries(u).filter(|&(w, _)| self.support.row(w).0.len() <= MOST_MIDDLE_BLOCKS);
        self.middles
            .extend(usable.take(i16::MAX as usize).map(|(w, x)| (w, x, random.random_range(0..NOISE))));
        self.found.clear();
        search(self, u);
        for _ in 0..self.found.len().min(most) {
            let index = if self.found.len() > most {
                random.random_range(0..self.found.len())
            } else {
                self.found.len() - 1
            };
            let (w, v) = self.found.swap_remove(index);
            report(w, [u, v]);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn search(finder: &mut TriangleFinder<'_>, u: Vertex) {
    let TriangleFinder { support, middles, best, touched, is_touched, own, found } = finder;
    let first = u / LANES as u32;
    for (index, &(w, x, noise)) in middles.iter().enumerate() {
        let (positions, blocks) = support.row(w);
        for (&position, block) in positions.iter().zip(blocks).filter(|&(&position, _)| position >= first) {
            if !std::mem::replace(&mut is_touched[position as usize], true) {
                touched.push(position);
            }
            let (sums, middle) = &mut best[position as usize];
            let sum = block.map(|far| far + x + noise);
            *middle =
                std::array::from_fn(|lane| if sum[lane] > sums[lane] { index as i16 } else { middle[lane] });
            *sums = zip(sums, &sum, i16::max);
        }
    }
    let (positions, blocks) = support.row(u);
    positions.iter().zip(blocks).for_each(|(&position, block)| own[position as usize] = *block);
    for position in touched.drain(..) {
        is_touched[position as usize] = false;
        let (sums, middle) = std::mem::take(&mut best[position as usize]);
        let noisy = zip(&sums, &own[position as usize], |sum, direct| sum - direct - ONE);
        for lane in lanes_where(&noisy, |violation| violation > LEAST_VIOLATION) {
            let ((w, _, noise), v) = (middles[middle[lane] as usize], vertex(position, lane));
            if v > u && noisy[lane] - noise > LEAST_VIOLATION {
                found.push((w, v));
            }
        }
    }
    positions.iter().for_each(|&position| own[position as usize] = [0; LANES]);
}
