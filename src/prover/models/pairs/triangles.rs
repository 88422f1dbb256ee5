//! Finds, for each pair uv, a middle vertex w that violates `x_uw + x_wv - x_uv ≤ 1` nearly the most.
//!
//! For one end u, each middle w adds `x_uw` to all its own values, and each v keeps the largest such
//! sum: a product of matrices in which maximum and sum take the place of sum and product. The middles
//! are sampled, and their sums carry noise, so this is a heuristic. Any triangle is a valid row.

use clustercert_checker::Vertex;
use rand::Rng;
use rand::seq::SliceRandom;

use super::lanes::{Block, LaneKernel, Lanes, dispatch};
use super::support::{Support, TouchedPositions, vertex_at};
use super::tuning::{LEAST_VIOLATION, MOST_MIDDLE_BLOCKS, MOST_MIDDLE_NOISE, ONE};
use crate::random::Random;

/// A violated triangle, whose first end u is known.
pub struct ViolatedTriangle {
    pub middle: Vertex,
    pub far_end: Vertex,
}

pub struct TriangleFinder<'a> {
    support: &'a Support,
    most_middles: usize,
    middles: Vec<MiddleVertex>,
    /// By position, `x_uv` for each v. All 0 between searches.
    bases: Vec<Block>,
    /// By position. All 0 between searches.
    best_legs: Vec<BestLegs>,
    /// Of `best_legs`.
    touched: TouchedPositions,
    found: Vec<ViolatedTriangle>,
}

/// A partner w of u in the support.
#[derive(Clone, Copy)]
struct MiddleVertex {
    vertex: Vertex,
    /// `x_uw`
    first_leg: i16,
    noise: i16,
}

/// The best middle so far for each far end v in a block.
#[derive(Clone, Copy, Default)]
struct BestLegs {
    /// `x_uw + x_wv`, plus the noise of w.
    sums: Block,
    /// The index of w in `middles`.
    middles: Block,
}

impl<'a> TriangleFinder<'a> {
    pub fn new(support: &'a Support, most_middles: usize) -> Self {
        Self {
            support,
            most_middles,
            middles: Vec::new(),
            bases: vec![Block::default(); support.width()],
            best_legs: vec![BestLegs::default(); support.width()],
            touched: TouchedPositions::new(support),
            found: Vec::new(),
        }
    }

    /// Violated triangles whose smaller end is u: at most one for each far end.
    pub fn with_end(&mut self, u: Vertex, random: &mut Random) -> &[ViolatedTriangle] {
        dispatch(TriangleKernel { finder: self, u, random });
        &self.found
    }

    #[inline(always)]
    fn search<L: Lanes>(&mut self, u: Vertex, random: &mut Random) {
        let own = self.support.blocks_of(u);
        for (&position, block) in own.iter() {
            self.bases[position as usize] = *block;
        }
        self.choose_middles::<L>(u, random);
        self.find_best_legs::<L>();
        self.collect_violated::<L>(u);
        for &position in own.positions {
            self.bases[position as usize] = Block::default();
        }
    }

    #[inline(always)]
    fn choose_middles<L: Lanes>(&mut self, u: Vertex, random: &mut Random) {
        let support = self.support;
        self.middles.clear();
        for (&position, block) in support.blocks_of(u).iter() {
            // No triangle is violated by more than one of its legs.
            for lane in L::load(block).lanes_above(L::splat(LEAST_VIOLATION)) {
                let vertex = vertex_at(position, lane);
                self.middles.push(MiddleVertex { vertex, first_leg: block.lanes[lane], noise: 0 });
            }
        }
        self.middles.retain(|middle| support.blocks_of(middle.vertex).positions.len() <= MOST_MIDDLE_BLOCKS);
        keep_sample(&mut self.middles, self.most_middles, random);
        for middle in &mut self.middles {
            let share_of_256 = i32::from(random.random::<u8>());
            middle.noise = (share_of_256 * i32::from(MOST_MIDDLE_NOISE) / 256) as i16;
        }
    }

    #[inline(always)]
    fn find_best_legs<L: Lanes>(&mut self) {
        let best_legs = self.best_legs.as_mut_slice();
        for (index, middle) in self.middles.iter().enumerate() {
            let index = L::splat(index as i16);
            let noisy_first_leg = L::splat(middle.first_leg + middle.noise);
            let second_legs = self.support.blocks_of(middle.vertex);
            self.touched.extend(second_legs.positions);
            for (&position, block) in second_legs.iter() {
                let best = &mut best_legs[position as usize];
                let sums = L::load(block).add(noisy_first_leg);
                let old_sums = L::load(&best.sums);
                // The indices rise, so a maximum takes the new one where the sum is better.
                let index_where_better = sums.above(old_sums).and(index);
                best.middles = index_where_better.max(L::load(&best.middles)).block();
                best.sums = sums.max(old_sums).block();
            }
        }
    }

    /// Fills `found`, and resets `best_legs`.
    #[inline(always)]
    fn collect_violated<L: Lanes>(&mut self, u: Vertex) {
        self.found.clear();
        for &position in self.touched.positions() {
            let best = std::mem::take(&mut self.best_legs[position as usize]);
            let block_end = vertex_at(position + 1, 0);
            if block_end <= u {
                continue;
            }
            let bases = L::load(&self.bases[position as usize]);
            let noisy_violations = L::load(&best.sums).sub(bases).sub(L::splat(ONE));
            let by_lane = noisy_violations.block().lanes;
            for lane in noisy_violations.lanes_above(L::splat(LEAST_VIOLATION)) {
                let far_end = vertex_at(position, lane);
                let middle = self.middles[best.middles.lanes[lane] as usize];
                let violation = by_lane[lane] - middle.noise;
                if far_end > u && violation > LEAST_VIOLATION {
                    self.found.push(ViolatedTriangle { middle: middle.vertex, far_end });
                }
            }
        }
        self.touched.clear();
    }
}

/// Keeps a random choice of `most` items, if there are more.
fn keep_sample<T>(items: &mut Vec<T>, most: usize, random: &mut Random) {
    if items.len() > most {
        // This moves its choice to the end.
        items.partial_shuffle(random, most);
        items.drain(..items.len() - most);
    }
}

/// A call of `TriangleFinder::search`, for `dispatch`.
struct TriangleKernel<'a, 'b> {
    finder: &'a mut TriangleFinder<'b>,
    u: Vertex,
    random: &'a mut Random,
}

impl LaneKernel for TriangleKernel<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        self.finder.search::<L>(self.u, self.random);
    }
}
