//! Grows violated rows `x(S:T) - x(S) - x(T) ≤ |S|` greedily, with one or two centres S.
//!
//! With `d_u = x(u:S) - x(u:T)`, a new leaf u gains `d_u` and a new centre `-d_u - 1`. Leaves are
//! first chosen by a noisy gain, so that repeated tries differ, and then by the true one.

use clustercert_checker::Vertex;
use rand::{Rng, RngCore};

use super::lanes::{Block, Kernel, LANES, Lanes, dispatch};
use super::support::{ONE, Support, Touched, vertex};
use super::triangles::LEAST_VIOLATION;
use crate::random::Random;

const NOISE_LENGTH: usize = 1 << 10;

pub struct StarFinder<'a> {
    support: &'a Support,
    most_leaves: usize,
    /// Factors between 1/4 and 1/2, as fractions of 2^16.
    noise: Box<[i16; NOISE_LENGTH + LANES]>,
    /// The gains d, and all bits set for each vertex outside the star.
    cells: Vec<(Block, Block)>,
    touched: Touched,
    /// The blocks where a leaf may still gain.
    promising: Vec<u32>,
    centres: Vec<Vertex>,
    leaves: Vec<Vertex>,
    two: bool,
}

impl<'a> StarFinder<'a> {
    pub fn new(support: &'a Support, random: &mut Random, most_leaves: usize) -> Self {
        let low = (32767.0 / super::knob("NOISE", 2.0)) as i16;
        Self {
            support,
            most_leaves,
            noise: Box::new(std::array::from_fn(|_| {
                low + ((random.next_u32() >> 16) * (32767 - low as u32) >> 16) as i16
            })),
            cells: vec![(Block::default(), Block::splat(-1)); support.width()],
            touched: Touched::new(support),
            promising: Vec::new(),
            centres: Vec::new(),
            leaves: Vec::new(),
            two: super::knob("TWO", 1.0) > 0.0,
        }
    }

    /// The centres and leaves of a violated star around v, each in increasing order. With one
    /// centre, the row's left side is taken to be `bonus` larger.
    pub fn around(&mut self, v: Vertex, bonus: f32, random: &mut Random) -> Option<(&[Vertex], &[Vertex])> {
        let bonus = (bonus.min(1e4) * f32::from(ONE)) as i32;
        let violation =
            dispatch(Grow { star: self, v, bonus, noise_start: usize::from(random.random::<u16>()) });
        (violation > i32::from(LEAST_VIOLATION)).then(|| {
            self.centres.sort_unstable();
            self.leaves.sort_unstable();
            (&self.centres[..], &self.leaves[..])
        })
    }

    /// Adds a vertex to the star, and returns what that gains.
    #[inline(always)]
    fn take<L: Lanes>(&mut self, u: Vertex, as_centre: bool) -> i32 {
        let (gains, free) = &mut self.cells[u as usize / LANES];
        let gain = i32::from(gains.0[u as usize % LANES]);
        // A store to one lane would stall the next load of the whole block.
        let others =
            ALL_BUT_ONE[LANES - u as usize % LANES..].first_chunk().expect("the table is long enough");
        *free = L::load(free).and(L::load_unaligned(others)).block();
        let (positions, blocks) = self.support.row(u);
        self.touched.extend(positions);
        for (&position, block) in positions.iter().zip(blocks) {
            let gains = &mut self.cells[position as usize].0;
            *gains = if as_centre {
                L::load(gains).add(L::load(block))
            } else {
                L::load(gains).sub(L::load(block))
            }
            .block();
        }
        if as_centre { &mut self.centres } else { &mut self.leaves }.push(u);
        if as_centre { -gain - i32::from(ONE) } else { gain }
    }

    /// The free vertex in these blocks with the largest score, if that is above `floor`.
    #[inline(always)]
    fn best<L: Lanes>(&self, positions: &[u32], floor: i16, score: Score) -> Option<Vertex> {
        let (mut tops, mut places) = (L::splat(floor), L::splat(0));
        for (index, &position) in positions.iter().take(i16::MAX as usize).enumerate() {
            let (gains, free) = &self.cells[position as usize];
            let gains = L::load(gains).and(L::load(free));
            let scores = match score {
                Score::Leaf => gains,
                Score::Centre => L::splat(0).sub(gains),
                Score::NoisyLeaf(start) => {
                    let noise = &self.noise[(start + position as usize * (LANES + 1)) % NOISE_LENGTH..];
                    gains.scale(L::load_unaligned(noise.first_chunk().expect("the noise has a spare block")))
                }
            };
            places = scores.above(tops).and(L::splat(index as i16)).max(places);
            tops = tops.max(scores);
        }
        let top = tops.largest();
        let lane = tops.lanes_above(L::splat(Ord::max(top - 1, floor))).next()?;
        Some(vertex(positions[places.block().0[lane] as usize], lane))
    }

    #[inline(always)]
    fn take_leaves<L: Lanes>(&mut self, floor: i16, score: Score) -> i32 {
        let mut gain = 0;
        while self.leaves.len() < self.most_leaves {
            let Some(u) = self.best::<L>(&self.promising, floor, score) else { break };
            gain += self.take::<L>(u, false);
        }
        gain
    }
}

const ALL_BUT_ONE: [i16; 2 * LANES] = {
    let mut lanes = [-1; 2 * LANES];
    lanes[LANES] = 0;
    lanes
};

#[derive(Clone, Copy)]
enum Score {
    Leaf,
    /// With the noise from this offset on.
    NoisyLeaf(usize),
    Centre,
}

/// Builds a star, and returns its violation.
struct Grow<'a, 'b> {
    star: &'a mut StarFinder<'b>,
    v: Vertex,
    bonus: i32,
    noise_start: usize,
}

impl Kernel for Grow<'_, '_> {
    type Output = i32;

    #[inline(always)]
    fn run<L: Lanes>(self) -> i32 {
        let Self { star, v, bonus, noise_start } = self;
        star.centres.clear();
        star.leaves.clear();
        star.promising.clear();
        star.promising.extend_from_slice(star.support.row(v).0);
        let mut violation = star.take::<L>(v, true) + star.take_leaves::<L>(0, Score::NoisyLeaf(noise_start));
        // A second centre forfeits the bonus.
        let least_pull = (i32::from(ONE + LEAST_VIOLATION) + bonus).min(i16::MAX.into()) as i16;
        match star
            .best::<L>(star.touched.positions(), least_pull, Score::Centre)
            .filter(|_| star.two && star.leaves.len() < star.most_leaves)
        {
            Some(u) => {
                star.promising.extend_from_slice(star.support.row(u).0);
                violation += star.take::<L>(u, true) + star.take_leaves::<L>(LEAST_VIOLATION, Score::Leaf);
            }
            None => violation += bonus,
        }
        star.touched
            .positions()
            .iter()
            .for_each(|&position| star.cells[position as usize].0 = Block::default());
        star.touched.clear();
        star.centres
            .iter()
            .chain(&star.leaves)
            .for_each(|&u| star.cells[u as usize / LANES].1 = Block::splat(-1));
        violation
    }
}
