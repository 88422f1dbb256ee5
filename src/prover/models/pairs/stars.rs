//! Grows violated rows `x(S:T) - x(S) - x(T) ≤ |S|` greedily, with one or two centres S and leaves T.
//!
//! Each vertex u outside the star has the *gain* `x(u:S) - x(u:T)`. As a new leaf it adds that to the
//! violation, and as a new centre `-gain - 1`. A star takes leaves while one adds enough, then a second
//! centre if that adds anything, and then more leaves.
//!
//! The leaves of the first centre are chosen by a noisy gain that shuns those of earlier tries, so that
//! tries differ. This is a heuristic: any two disjoint sets give a valid row.

use clustercert_checker::Vertex;
use rand::{Rng, RngCore};

use super::lanes::{Block, LANES, LaneKernel, Lanes, dispatch};
use super::support::{Support, TouchedPositions, lane_of, position_of, vertex_at};
use super::tuning::{
    BINARY_SEARCH_RATIO, LEAF_GAIN_FACTOR, LEAST_NOVELTY, LEAST_VIOLATION, MOST_CANDIDATE_BLOCKS,
    MOST_LEAVES, NOISE_LENGTH, NOVELTY_DIVISOR, ONE,
};
use crate::random::Random;

const ALL_BITS: i16 = -1;
const FULL_NOVELTY: i16 = i16::MAX;
/// A larger sum is cut down to this, so that violations fit in 32 bits. The row is violated either way.
const MOST_TRIANGLE_FREE_SUM: f32 = 1e4;

/// The block that starts at `LANES - k` has all bits set, except in lane k.
const ALL_BUT_ONE_LANE: [i16; 2 * LANES] = {
    let mut lanes = [ALL_BITS; 2 * LANES];
    lanes[LANES] = 0;
    lanes
};

/// Both sets are in increasing order.
pub struct ViolatedStar<'a> {
    pub centres: &'a [Vertex],
    pub leaves: &'a [Vertex],
}

pub struct StarFinder<'a> {
    support: &'a Support,
    /// Without second centres, gains need to be right only at the candidate positions.
    second_centres: bool,
    /// Random factors between 1/4 and 1/2, as fractions of 2^16. With the spare block at its end, a
    /// block can be loaded from any offset.
    noise: Box<[i16; NOISE_LENGTH + LANES]>,
    /// By position.
    gain_blocks: Vec<GainBlock>,
    /// The positions whose gains may not be 0.
    touched: TouchedPositions,
    /// The positions where leaves are sought. A leaf can gain only where a centre has a block.
    candidates: Vec<u32>,
    centres: Vec<Vertex>,
    leaves: Vec<Vertex>,
    /// The first centre of the last try, and the leaves of all tries around it.
    last_centre: Option<Vertex>,
    past_leaves: Vec<Vertex>,
}

/// What is known about the 16 vertices at one position.
#[derive(Clone)]
struct GainBlock {
    gains: Block,
    /// All bits set for each vertex outside the star, and none for one in it.
    outside: Block,
    /// A fraction of 2^15, which falls each time that the vertex is a leaf of this centre.
    novelty: Block,
}

#[derive(Clone, Copy)]
enum StarRole {
    Centre,
    Leaf,
}

/// By what the next vertex is chosen.
#[derive(Clone, Copy)]
enum StarScore {
    /// What it adds as a centre.
    Centre,
    /// What it adds as a leaf.
    Leaf,
    /// That, times its novelty and a random factor. The factors are read from this offset on.
    NoisyLeaf { noise_start: usize },
}

impl<'a> StarFinder<'a> {
    pub fn new(support: &'a Support, second_centres: bool, random: &mut Random) -> Self {
        let mut noise = Box::new([0; NOISE_LENGTH + LANES]);
        for factor in noise.iter_mut() {
            let below_a_quarter = (random.next_u32() >> 18) as i16;
            *factor = (1 << 14) + below_a_quarter;
        }
        let untouched = GainBlock {
            gains: Block::default(),
            outside: Block::splat(ALL_BITS),
            novelty: Block::splat(FULL_NOVELTY),
        };
        Self {
            support,
            second_centres,
            noise,
            gain_blocks: vec![untouched; support.width()],
            touched: TouchedPositions::new(support),
            candidates: Vec::new(),
            centres: Vec::new(),
            leaves: Vec::new(),
            last_centre: None,
            past_leaves: Vec::new(),
        }
    }

    /// Makes one try at a violated star with this centre. If it stays the only centre, the caller will
    /// add triangle-free leaves, whose values have the given sum.
    pub fn around(
        &mut self,
        centre: Vertex,
        triangle_free_sum: f32,
        random: &mut Random,
    ) -> Option<ViolatedStar<'_>> {
        if self.last_centre != Some(centre) {
            self.last_centre = Some(centre);
            self.restore_novelty();
        }
        self.choose_candidates(centre, random);
        let triangle_free_gain = (triangle_free_sum.min(MOST_TRIANGLE_FREE_SUM) * f32::from(ONE)) as i32;
        let noise_start = usize::from(random.random::<u16>());
        let violation = dispatch(StarKernel { finder: self, centre, triangle_free_gain, noise_start });
        self.lower_novelty_of_leaves();
        if violation <= i32::from(LEAST_VIOLATION) {
            return None;
        }
        self.centres.sort_unstable();
        self.leaves.sort_unstable();
        Some(ViolatedStar { centres: &self.centres, leaves: &self.leaves })
    }

    fn restore_novelty(&mut self) {
        for &u in &self.past_leaves {
            self.gain_blocks[position_of(u)].novelty = Block::splat(FULL_NOVELTY);
        }
        self.past_leaves.clear();
    }

    fn lower_novelty_of_leaves(&mut self) {
        for &u in &self.leaves {
            let novelty = &mut self.gain_blocks[position_of(u)].novelty.lanes[lane_of(u)];
            *novelty = (*novelty / NOVELTY_DIVISOR).max(LEAST_NOVELTY);
        }
        self.past_leaves.extend_from_slice(&self.leaves);
    }

    fn choose_candidates(&mut self, centre: Vertex, random: &mut Random) {
        let positions = self.support.blocks_of(centre).positions;
        self.candidates.clear();
        if self.second_centres || positions.len() <= MOST_CANDIDATE_BLOCKS {
            self.candidates.extend_from_slice(positions);
        } else {
            let start = random.random_range(0..positions.len());
            let wrapped_around = positions[start..].iter().chain(positions);
            self.candidates.extend(wrapped_around.take(MOST_CANDIDATE_BLOCKS));
        }
    }

    /// Builds a star in `centres` and `leaves`, and returns its violation.
    #[inline(always)]
    fn grow<L: Lanes>(&mut self, centre: Vertex, triangle_free_gain: i32, noise_start: usize) -> i32 {
        self.centres.clear();
        self.leaves.clear();
        self.touched.extend(&self.candidates);
        let mut violation = triangle_free_gain;
        violation += self.add_vertex::<L>(centre, StarRole::Centre);
        self.add_leaves::<L>(&mut violation, StarScore::NoisyLeaf { noise_start });
        if let Some(second) = self.second_centre::<L>(triangle_free_gain) {
            self.candidates.extend_from_slice(self.support.blocks_of(second).positions);
            violation -= triangle_free_gain;
            violation += self.add_vertex::<L>(second, StarRole::Centre);
            self.add_leaves::<L>(&mut violation, StarScore::Leaf);
        }
        self.reset_gains();
        violation
    }

    /// A star with two centres is no `hub` row, so the second must make up for the triangle-free leaves.
    #[inline(always)]
    fn second_centre<L: Lanes>(&self, triangle_free_gain: i32) -> Option<Vertex> {
        if !self.second_centres || self.leaves.len() >= MOST_LEAVES || triangle_free_gain >= i32::from(ONE) {
            return None;
        }
        let threshold = triangle_free_gain as i16 + LEAST_VIOLATION;
        self.best_vertex::<L>(self.touched.positions(), threshold, StarScore::Centre)
    }

    /// A leaf that adds little is left out: it lengthens the row, and so shortens its steps.
    #[inline(always)]
    fn add_leaves<L: Lanes>(&mut self, violation: &mut i32, score: StarScore) {
        while self.leaves.len() < MOST_LEAVES {
            let leaf_count = self.leaves.len().max(1) as i32;
            let worthwhile = LEAF_GAIN_FACTOR * *violation / leaf_count;
            let threshold = worthwhile.clamp(LEAST_VIOLATION.into(), ONE.into()) as i16;
            let Some(leaf) = self.best_vertex::<L>(&self.candidates, threshold, score) else { break };
            *violation += self.add_vertex::<L>(leaf, StarRole::Leaf);
        }
    }

    /// Returns what that adds to the violation.
    #[inline(always)]
    fn add_vertex<L: Lanes>(&mut self, u: Vertex, role: StarRole) -> i32 {
        let own = &mut self.gain_blocks[position_of(u)];
        let gain = i32::from(own.gains.lanes[lane_of(u)]);
        // A store to one lane would stall the next load of the whole block.
        let others = ALL_BUT_ONE_LANE[LANES - lane_of(u)..].first_chunk().expect("the table is long enough");
        own.outside = L::load(&own.outside).and(L::load_unaligned(others)).block();
        self.update_gains::<L>(u, role);
        match role {
            StarRole::Centre => {
                self.centres.push(u);
                -gain - i32::from(ONE)
            }
            StarRole::Leaf => {
                self.leaves.push(u);
                gain
            }
        }
    }

    /// Counts the values of u, which has just joined the star, in the other vertices' gains.
    #[inline(always)]
    fn update_gains<L: Lanes>(&mut self, u: Vertex, role: StarRole) {
        let values = self.support.blocks_of(u);
        let gain_blocks = self.gain_blocks.as_mut_slice();
        if self.second_centres {
            self.touched.extend(values.positions);
            for (&position, block) in values.iter() {
                gain_blocks[position as usize].count::<L>(block, role);
            }
        } else if values.positions.len() > BINARY_SEARCH_RATIO * self.candidates.len() {
            for &position in &self.candidates {
                if let Ok(index) = values.positions.binary_search(&position) {
                    gain_blocks[position as usize].count::<L>(&values.blocks[index], role);
                }
            }
        } else {
            for (&position, block) in values.iter() {
                if self.touched.contains(position) {
                    gain_blocks[position as usize].count::<L>(block, role);
                }
            }
        }
    }

    /// Of the vertices at these positions that would add more than `threshold`, that of the best score.
    #[inline(always)]
    fn best_vertex<L: Lanes>(&self, positions: &[u32], threshold: i16, score: StarScore) -> Option<Vertex> {
        // Each lane keeps its own best score, and the index of that position. An index must fit a lane.
        let mut best_scores = L::splat(0);
        let mut best_indices = L::splat(0);
        for (index, &position) in positions.iter().take(i16::MAX as usize).enumerate() {
            let scores = self.scores::<L>(position, threshold, score);
            // The indices rise, so a maximum takes the new one where the score is better.
            let index_where_better = scores.above(best_scores).and(L::splat(index as i16));
            best_indices = index_where_better.max(best_indices);
            best_scores = best_scores.max(scores);
        }
        let best_score = best_scores.largest();
        if best_score == 0 {
            return None;
        }
        let lane = best_scores.lanes_above(L::splat(best_score - 1)).next()?;
        let index = best_indices.block().lanes[lane] as usize;
        Some(vertex_at(positions[index], lane))
    }

    /// A score is positive only for a vertex outside the star that would add more than `threshold`.
    #[inline(always)]
    fn scores<L: Lanes>(&self, position: u32, threshold: i16, score: StarScore) -> L {
        let block = &self.gain_blocks[position as usize];
        let gains = L::load(&block.gains).and(L::load(&block.outside));
        match score {
            StarScore::Centre => L::splat(-ONE - threshold).sub(gains),
            StarScore::Leaf => gains.sub(L::splat(threshold)),
            StarScore::NoisyLeaf { noise_start } => {
                // An odd stride passes through all offsets before it repeats.
                let offset = (noise_start + position as usize * (LANES + 1)) % NOISE_LENGTH;
                let noise = self.noise[offset..].first_chunk().expect("the noise has a spare block");
                let is_enough = gains.above(L::splat(threshold));
                // Each of the two factors is at most 1/2, so the gains are first multiplied by 4.
                let doubled = gains.add(gains).and(is_enough);
                let quadrupled = doubled.add(doubled);
                quadrupled.scale(L::load_unaligned(noise)).scale(L::load(&block.novelty))
            }
        }
    }

    /// Leaves `gain_blocks` as they are for an empty star.
    #[inline(always)]
    fn reset_gains(&mut self) {
        let gain_blocks = self.gain_blocks.as_mut_slice();
        for &position in self.touched.positions() {
            gain_blocks[position as usize].gains = Block::default();
        }
        self.touched.clear();
        for members in [&self.centres, &self.leaves] {
            for &u in members {
                gain_blocks[position_of(u)].outside = Block::splat(ALL_BITS);
            }
        }
    }
}

impl GainBlock {
    /// Counts the values towards a new member of the star.
    #[inline(always)]
    fn count<L: Lanes>(&mut self, values: &Block, role: StarRole) {
        let gains = L::load(&self.gains);
        let values = L::load(values);
        self.gains = match role {
            StarRole::Centre => gains.add(values).block(),
            StarRole::Leaf => gains.sub(values).block(),
        };
    }
}

/// A call of `StarFinder::grow`, for `dispatch`.
struct StarKernel<'a, 'b> {
    finder: &'a mut StarFinder<'b>,
    centre: Vertex,
    triangle_free_gain: i32,
    noise_start: usize,
}

impl LaneKernel for StarKernel<'_, '_> {
    type Output = i32;

    #[inline(always)]
    fn run<L: Lanes>(self) -> i32 {
        self.finder.grow::<L>(self.centre, self.triangle_free_gain, self.noise_start)
    }
}
