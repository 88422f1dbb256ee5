//! Grows violated rows `x(S:T) - x(S) - x(T) ≤ |S|` greedily, with one or two centres S.
//!
//! With `d_u = x(u:S) - x(u:T)`, a new leaf u gains `d_u` and a new centre `-d_u - 1`. Leaves are
//! first chosen by a noisy gain, so that repeated tries differ, and then by the true one.

use clustercert_checker::Vertex;
use multiversion::multiversion;
use rand::{Rng, RngCore};

use super::support::{Block, LANES, ONE, Support, vertex, zip};
use super::triangles::LEAST_VIOLATION;
use crate::random::Random;

const NOISE_BLOCKS: usize = 256;

pub struct StarFinder<'a> {
    support: &'a Support,
    most_leaves: usize,
    /// Factors between 1/4 and 1/2, as fractions of 2^16.
    noise: Vec<i16>,
    gains: Vec<Block>,
    /// All bits set for a vertex outside the star.
    free: Vec<Block>,
    touched: Vec<u32>,
    is_touched: Vec<bool>,
    /// The blocks where a leaf may still gain.
    promising: Vec<u32>,
    centres: Vec<Vertex>,
    leaves: Vec<Vertex>,
    two: bool,
}

impl<'a> StarFinder<'a> {
    pub fn new(support: &'a Support, random: &mut Random, most_leaves: usize) -> Self {
        let width = support.width();
        let low = (32767.0 / super::knob("NOISE", 2.0)) as i16;
        Self {
            support,
            most_leaves,
            noise: (0..(NOISE_BLOCKS + 1) * LANES)
                .map(|_| low + ((random.next_u32() >> 16) * (32767 - low as u32) >> 16) as i16)
                .collect(),
            gains: vec![[0; LANES]; width],
            free: vec![[-1; LANES]; width],
            touched: Vec::new(),
            is_touched: vec![false; width],
            promising: Vec::new(),
            centres: Vec::new(),
            leaves: Vec::new(),
            two: super::knob("TWO", 1.0) > 0.0,
        }
    }

    /// The centres and leaves of a violated star around v, each in increasing order. With one
    /// centre, the row's left side is taken to be `bonus` larger.
    pub fn around(&mut self, v: Vertex, bonus: f32, random: &mut Random) -> Option<(&[Vertex], &[Vertex])> {
        let violation = grow(
            self,
            v,
            (bonus.min(1e4) * f32::from(ONE)) as i32,
            random.random_range(0..NOISE_BLOCKS * LANES),
        );
        (violation > i32::from(LEAST_VIOLATION)).then(|| {
            self.centres.sort_unstable();
            self.leaves.sort_unstable();
            (&self.centres[..], &self.leaves[..])
        })
    }

    #[inline(always)]
    fn take(&mut self, u: Vertex, join: impl Fn(i16, i16) -> i16) -> i32 {
        let (position, lane) = (u as usize / LANES, u as usize % LANES);
        let gain = self.gains[position][lane];
        self.free[position][lane] = 0;
        let (positions, blocks) = self.support.row(u);
        for (&position, block) in positions.iter().zip(blocks) {
            if !self.is_touched[position as usize] {
                self.is_touched[position as usize] = true;
                self.touched.push(position);
            }
            let gains = &mut self.gains[position as usize];
            *gains = zip(gains, block, &join);
        }
        gain.into()
    }

    #[inline(always)]
    fn take_leaf(&mut self, u: Vertex) -> i32 {
        self.leaves.push(u);
        self.take(u, i16::saturating_sub)
    }

    #[inline(always)]
    fn take_centre(&mut self, u: Vertex) -> i32 {
        self.centres.push(u);
        -self.take(u, i16::saturating_add) - i32::from(ONE)
    }

    /// The free vertex in these blocks with the largest score, if that is above `floor`.
    #[inline(always)]
    fn best(
        &self,
        positions: &[u32],
        floor: i16,
        score: impl Fn(u32, Block) -> Block,
    ) -> Option<(Vertex, i16)> {
        let scores = |position: u32| {
            score(
                position,
                zip(&self.gains[position as usize], &self.free[position as usize], |gain, free| gain & free),
            )
        };
        let (mut tops, mut places) = ([floor; LANES], [0u16; LANES]);
        for (index, &position) in positions.iter().enumerate().take(usize::from(u16::MAX)) {
            let scores = scores(position);
            places = std::array::from_fn(
                |lane| if scores[lane] > tops[lane] { index as u16 } else { places[lane] },
            );
            tops = zip(&tops, &scores, i16::max);
        }
        let top = tops.into_iter().fold(floor, i16::max);
        let lane = super::support::lanes_where(&tops, |score| score == top).next().filter(|_| top > floor)?;
        Some((vertex(positions[usize::from(places[lane])], lane), top))
    }
}

/// Builds a star, and returns its violation.
#[multiversion(targets("x86_64+avx2"))]
fn grow(star: &mut StarFinder<'_>, v: Vertex, bonus: i32, noise_start: usize) -> i32 {
    star.centres.clear();
    star.leaves.clear();
    let mut violation = star.take_centre(v);
    star.promising.clone_from(&star.touched);
    while star.leaves.len() < star.most_leaves {
        let noisy = |position: u32, gains: Block| {
            let start = (noise_start + position as usize * LANES) % (NOISE_BLOCKS * LANES);
            let noise: &Block = star.noise[start..].first_chunk().expect("the noise has a spare block");
            zip(&gains, noise, |gain, factor| ((i32::from(gain) * i32::from(factor)) >> 16) as i16)
        };
        let Some((u, _)) = star.best(&star.promising, 0, noisy) else { break };
        violation += star.take_leaf(u);
    }
    // A second centre forfeits the bonus.
    let least_pull = (i32::from(ONE + LEAST_VIOLATION) + bonus).min(i16::MAX.into()) as i16;
    let second = (star.two && star.leaves.len() < star.most_leaves)
        .then(|| star.best(&star.touched, least_pull, |_, gains| gains.map(i16::saturating_neg)));
    if let Some((u, _)) = second.flatten() {
        violation += star.take_centre(u);
        star.promising.extend_from_slice(star.support.row(u).0);
        while star.leaves.len() < star.most_leaves {
            let Some((u, _)) = star.best(&star.promising, LEAST_VIOLATION, |_, gains| gains) else { break };
            violation += star.take_leaf(u);
        }
    } else {
        violation += bonus;
    }
    for position in star.touched.drain(..) {
        (star.gains[position as usize], star.is_touched[position as usize]) = ([0; LANES], false);
    }
    star.centres
        .iter()
        .chain(&star.leaves)
        .for_each(|&u| star.free[u as usize / LANES][u as usize % LANES] = -1);
    violation
}
