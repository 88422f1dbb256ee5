//! Grows violated rows `x(S:T) - x(S) - x(T) ≤ |S|` greedily, with one or two centres S.
//!
//! With `d_u = x(u:S) - x(u:T)`, a new leaf u gains `d_u` and a new centre `-d_u - 1`. The leaves of
//! the first centre are chosen by a noisy gain that shuns those of earlier tries, so that tries
//! differ. A leaf that gains little is left out: it lengthens the row, and so shortens its steps.

use clustercert_checker::Vertex;
use rand::{Rng, RngCore};

use super::lanes::{Block, Kernel, LANES, Lanes, dispatch};
use super::support::{ONE, Support, Touched, vertex};
use super::triangles::LEAST_VIOLATION;
use crate::random::Random;

/// The checker's allowance of work for each byte covers stars of this size.
pub const MOST_LEAVES: usize = 120;
const NOISE_LENGTH: usize = 1 << 10;
/// A narrow star takes its leaves from this many consecutive blocks of its centre.
const MOST_NARROW_BLOCKS: usize = 192;

#[derive(Clone)]
struct Cell {
    gains: Block,
    /// All bits set for each vertex outside the star.
    free: Block,
    /// A fraction of 2^15, which falls each time that the vertex is a leaf of this centre.
    novelty: Block,
}

pub struct StarFinder<'a> {
    support: &'a Support,
    /// Whether to keep gains only where the centre has support, which rules out a second centre.
    narrow: bool,
    /// Factors between 1/4 and 1/2, as fractions of 2^16.
    noise: Box<[i16; NOISE_LENGTH + LANES]>,
    cells: Vec<Cell>,
    touched: Touched,
    /// The blocks where a leaf may gain.
    promising: Vec<u32>,
    centres: Vec<Vertex>,
    leaves: Vec<Vertex>,
    /// The last centre, and the leaves that it has had.
    history: (Vertex, Vec<Vertex>),
}

impl<'a> StarFinder<'a> {
    pub fn new(support: &'a Support, narrow: bool, random: &mut Random) -> Self {
        let cell = Cell { gains: Block::default(), free: Block::splat(-1), novelty: Block::splat(i16::MAX) };
        Self {
            support,
            narrow,
            noise: Box::new(std::array::from_fn(|_| (random.next_u32() >> 18 | 1 << 14) as i16)),
            cells: vec![cell; support.width()],
            touched: Touched::new(support),
            promising: Vec::new(),
            centres: Vec::new(),
            leaves: Vec::new(),
            history: (0, Vec::new()),
        }
    }

    /// The centres and leaves of a violated star around v, each in increasing order. With one
    /// centre, the row's left side is taken to be `bonus` larger.
    pub fn around(&mut self, v: Vertex, bonus: f32, random: &mut Random) -> Option<(&[Vertex], &[Vertex])> {
        if std::mem::replace(&mut self.history.0, v) != v {
            self.history
                .1
                .drain(..)
                .for_each(|u| self.cells[u as usize / LANES].novelty = Block::splat(i16::MAX));
        }
        let (positions, _) = self.support.row(v);
        self.promising.clear();
        if self.narrow && positions.len() > MOST_NARROW_BLOCKS {
            let start = random.random_range(0..positions.len());
            self.promising.extend(positions[start..].iter().chain(positions).take(MOST_NARROW_BLOCKS));
        } else {
            self.promising.extend_from_slice(positions);
        }
        let bonus = (bonus.min(1e4) * f32::from(ONE)) as i32;
        let violation =
            dispatch(Grow { star: self, v, bonus, noise_start: usize::from(random.random::<u16>()) });
        for &u in &self.leaves {
            let novelty = &mut self.cells[u as usize / LANES].novelty.0[u as usize % LANES];
            *novelty = Ord::max(*novelty / 3, 1 << 11);
        }
        self.history.1.extend_from_slice(&self.leaves);
        (violation > i32::from(LEAST_VIOLATION)).then(|| {
            self.centres.sort_unstable();
            self.leaves.sort_unstable();
            (&self.centres[..], &self.leaves[..])
        })
    }

    /// Adds a vertex to the star, and returns what that gains.
    #[inline(always)]
    fn take<L: Lanes>(&mut self, u: Vertex, as_centre: bool) -> i32 {
        let cell = &mut self.cells[u as usize / LANES];
        let gain = i32::from(cell.gains.0[u as usize % LANES]);
        // A store to one lane would stall the next load of the whole block.
        let others =
            ALL_BUT_ONE[LANES - u as usize % LANES..].first_chunk().expect("the table is long enough");
        cell.free = L::load(&cell.free).and(L::load_unaligned(others)).block();
        let (positions, blocks) = self.support.row(u);
        let sign = if as_centre { 1 } else { -1 };
        if !self.narrow {
            self.touched.extend(positions);
            for (&position, block) in positions.iter().zip(blocks) {
                self.cells[position as usize].add::<L>(sign, block);
            }
        } else if positions.len() > 16 * self.promising.len() {
            for position in &self.promising {
                if let Ok(index) = positions.binary_search(position) {
                    self.cells[*position as usize].add::<L>(sign, &blocks[index]);
                }
            }
        } else {
            for (&position, block) in positions.iter().zip(blocks) {
                if self.touched.contains(position) {
                    self.cells[position as usize].add::<L>(sign, block);
                }
            }
        }
        if as_centre { &mut self.centres } else { &mut self.leaves }.push(u);
        if as_centre { -gain - i32::from(ONE) } else { gain }
    }

    /// Of the free vertices in these blocks that gain more than `floor`, the one with the best score.
    #[inline(always)]
    fn best<L: Lanes>(&self, positions: &[u32], floor: i16, score: Score) -> Option<Vertex> {
        let (mut tops, mut places) = (L::splat(0), L::splat(0));
        for (index, &position) in positions.iter().take(i16::MAX as usize).enumerate() {
            let cell = &self.cells[position as usize];
            let gains = L::load(&cell.gains).and(L::load(&cell.free));
            let scores = match score {
                Score::Leaf => gains.sub(L::splat(floor)),
                Score::Centre => L::splat(-ONE - floor).sub(gains),
                Score::NoisyLeaf(start) => {
                    let noise = &self.noise[(start + position as usize * (LANES + 1)) % NOISE_LENGTH..];
                    let noise = L::load_unaligned(noise.first_chunk().expect("the noise has a spare block"));
                    let twice = gains.add(gains).and(gains.above(L::splat(floor)));
                    twice.add(twice).scale(noise).scale(L::load(&cell.novelty))
                }
            };
            places = scores.above(tops).and(L::splat(index as i16)).max(places);
            tops = tops.max(scores);
        }
        let lane = tops.lanes_above(L::splat(Ord::max(tops.largest() - 1, 0))).next()?;
        Some(vertex(positions[places.block().0[lane] as usize], lane))
    }

    #[inline(always)]
    fn take_leaves<L: Lanes>(&mut self, violation: &mut i32, score: Score) {
        while self.leaves.len() < MOST_LEAVES {
            let worth = (2 * *violation / self.leaves.len().max(1) as i32).clamp(0, ONE.into()) as i16;
            let Some(u) = self.best::<L>(&self.promising, worth.max(LEAST_VIOLATION), score) else { break };
            *violation += self.take::<L>(u, false);
        }
    }
}

impl Cell {
    #[inline(always)]
    fn add<L: Lanes>(&mut self, sign: i8, block: &Block) {
        let (gains, values) = (L::load(&self.gains), L::load(block));
        self.gains = if sign > 0 { gains.add(values) } else { gains.sub(values) }.block();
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
        star.touched.extend(&star.promising);
        let mut violation = star.take::<L>(v, true) + bonus;
        star.take_leaves::<L>(&mut violation, Score::NoisyLeaf(noise_start));
        // A second centre forfeits the bonus.
        let may_have_second = !star.narrow && star.leaves.len() < MOST_LEAVES && bonus < i32::from(ONE);
        let candidates = if may_have_second { star.touched.positions() } else { &[] };
        if let Some(u) =
            star.best::<L>(candidates, bonus.min(ONE.into()) as i16 + LEAST_VIOLATION, Score::Centre)
        {
            star.promising.extend_from_slice(star.support.row(u).0);
            violation += star.take::<L>(u, true) - bonus;
            star.take_leaves::<L>(&mut violation, Score::Leaf);
        }
        star.touched
            .positions()
            .iter()
            .for_each(|&position| star.cells[position as usize].gains = Block::default());
        star.touched.clear();
        star.centres
            .iter()
            .chain(&star.leaves)
            .for_each(|&u| star.cells[u as usize / LANES].free = Block::splat(-1));
        violation
    }
}
