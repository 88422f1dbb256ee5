//! A round's sweeps on two threads, each with half of the rows and its own copy of the point.
//!
//! Two cores that write to one small array spend their time passing its cache lines back and forth,
//! and can be slower than one. Here they exchange their changes in bulk, a few times in each sweep.
//! The copies may drift apart a little, which is harmless: z is rebuilt from the multipliers after the round.

use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};

use rand::RngCore;

use super::Pace;
use super::shard::{Shard, even_runs};
use super::sweep::{SharedF32, Slice, recentre, sweep};
use super::tuning::{
    FEWEST_EXCHANGES, MOST_EXCHANGES, OSCILLATION_FALL, OSCILLATION_ROUNDS, VARIABLES_PER_PASS,
};
use crate::random::{Random, seeded};

/// A change to z as the upper half of an `f32`, which halves what passes between the cores.
#[derive(Clone, Copy)]
struct ShortChange(u16);

impl ShortChange {
    fn new(change: f32) -> Self {
        let rounded = change.to_bits().wrapping_add(1 << 15);
        // A signed shift gives the same bits, and vectorises better.
        Self(((rounded as i32) >> 16) as u16)
    }

    fn value(self) -> f32 {
        f32::from_bits(u32::from(self.0) << 16)
    }
}

/// What is kept from round to round.
#[derive(Default)]
pub struct TwoCopies {
    buffers: [HalfBuffers; 2],
    second_z: Vec<SharedF32>,
    second_centre: Vec<f32>,
    /// How often the number of exchanges has been doubled.
    doublings: u32,
    /// The last bounds, as far back as they have been falling.
    falling: Vec<f64>,
}

/// A clone of a relaxation goes to another thread, which needs none of this.
impl Clone for TwoCopies {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[derive(Default)]
struct HalfBuffers {
    spare_shard: Shard,
    z_after_last_exchange: Vec<f32>,
    changes: Vec<ShortChange>,
}

struct Half<'a> {
    shards: &'a mut [Shard],
    z: &'a mut [SharedF32],
    centre: &'a mut [f32],
    buffers: &'a mut HalfBuffers,
    random: Random,
    to_other: Sender<Vec<ShortChange>>,
    from_other: Receiver<Vec<ShortChange>>,
}

impl TwoCopies {
    /// Shuffles, sweeps, and drops the idle rows.
    pub fn ascend(
        &mut self,
        shards: &mut [Shard],
        z: &mut [SharedF32],
        centre: &mut [f32],
        pace: Pace,
        random: &mut Random,
    ) {
        self.second_z.clear();
        self.second_z.extend(z.iter_mut().map(|z| SharedF32::new(z.read())));
        centre.clone_into(&mut self.second_centre);
        let exchanges = self.exchanges();
        let mut runs = even_runs(shards, 2).into_iter();
        let [first_buffers, second_buffers] = &mut self.buffers;
        let (to_second, from_first) = channel();
        let (to_first, from_second) = channel();
        let first = Half {
            shards: runs.next().unwrap_or_default(),
            z,
            centre,
            buffers: first_buffers,
            random: seeded(random.next_u64()),
            to_other: to_second,
            from_other: from_second,
        };
        let second = Half {
            shards: runs.next().unwrap_or_default(),
            z: &mut self.second_z,
            centre: &mut self.second_centre,
            buffers: second_buffers,
            random: seeded(random.next_u64()),
            to_other: to_first,
            from_other: from_first,
        };
        // Not a job for the pool, where one half might wait behind the other.
        std::thread::scope(|scope| {
            scope.spawn(|| second.run(pace, exchanges));
            first.run(pace, exchanges);
        });
    }

    /// Doubles the exchanges if the rounds' bounds show that the point oscillates.
    pub fn note_bound(&mut self, bound: f64) {
        if self.falling.last().is_some_and(|&last| last <= bound) {
            self.falling.clear();
        }
        self.falling.push(bound);
        let fall = self.falling[0] - bound;
        let oscillates = self.falling.len() > OSCILLATION_ROUNDS && fall > OSCILLATION_FALL * bound;
        if oscillates && self.exchanges() < MOST_EXCHANGES {
            self.doublings += 1;
            self.falling.clear();
        }
    }

    /// In each sweep.
    fn exchanges(&self) -> usize {
        FEWEST_EXCHANGES << self.doublings
    }
}

impl Half<'_> {
    fn run(mut self, pace: Pace, exchanges: usize) {
        for shard in self.shards.iter_mut() {
            shard.shuffle(&mut self.random, &mut self.buffers.spare_shard);
        }
        self.buffers.z_after_last_exchange.clear();
        self.buffers.z_after_last_exchange.extend(self.z.iter_mut().map(SharedF32::read));
        for _ in 0..pace.sweeps_per_round {
            for index in 0..exchanges {
                for shard in self.shards.iter_mut() {
                    sweep(shard, self.z, Slice { index, count: exchanges });
                }
                self.send_changes();
                self.receive_changes();
                let ends_sweep = index + 1 == exchanges;
                self.apply_changes(ends_sweep);
            }
        }
        for shard in self.shards.iter_mut() {
            shard.drop_idle(pace.patience);
        }
    }

    fn send_changes(&mut self) {
        let mut changes = std::mem::take(&mut self.buffers.changes);
        let now_and_before = self.z.iter_mut().zip(&self.buffers.z_after_last_exchange);
        changes.clear();
        changes.extend(now_and_before.map(|(z, before)| ShortChange::new(z.read() - before)));
        self.to_other.send(changes).expect("the other half does not panic");
    }

    fn receive_changes(&mut self) {
        // The wait is shorter than it takes to wake a sleeping thread.
        self.buffers.changes = loop {
            match self.from_other.try_recv() {
                Err(TryRecvError::Empty) => std::thread::yield_now(),
                received => break received.expect("the other half does not panic"),
            }
        };
    }

    fn apply_changes(&mut self, ends_sweep: bool) {
        for start in (0..self.z.len()).step_by(VARIABLES_PER_PASS) {
            let variables = start..self.z.len().min(start + VARIABLES_PER_PASS);
            let z = &mut self.z[variables.clone()];
            for (z, change) in z.iter_mut().zip(&self.buffers.changes[start..]) {
                let changed = z.read() + change.value();
                z.write(changed);
            }
            if ends_sweep {
                recentre(z, &mut self.centre[variables]);
            }
            for (z, copy) in z.iter_mut().zip(&mut self.buffers.z_after_last_exchange[start..]) {
                *copy = z.read();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Editing a cycle: the only best point has each edge at 1/2, and no chord.
    #[test]
    fn copies_that_share_every_edge_reach_the_best_point() {
        const EDGES: u32 = 21;
        let mut shards = [Shard::default(), Shard::default()];
        let mut centre: Vec<f32> = (0..2 * EDGES).map(|id| f32::from(id < EDGES)).collect();
        let mut z: Vec<_> =
            centre.iter().map(|&x| SharedF32::new(if x > 0.0 { 1.5 } else { -0.5 })).collect();
        let mut copies = TwoCopies::default();
        let mut random = seeded(0);
        for _ in 0..100 {
            for edge in 0..EDGES {
                let chord = EDGES + edge;
                shards[edge as usize % 2].add_triangle([edge, (edge + 1) % EDGES], chord);
            }
            copies.ascend(&mut shards, &mut z, &mut centre, Pace::default(), &mut random);
        }
        let (edges, chords) = centre.split_at(EDGES as usize);
        assert!(edges.iter().all(|x| (x - 0.5).abs() < 0.05), "{edges:?}");
        assert!(chords.iter().all(|&x| x < 0.05), "{chords:?}");
    }

    #[test]
    fn only_a_steady_fall_doubles_the_exchanges() {
        let mut copies = TwoCopies::default();
        for bound in [100.0, 99.0, 98.0, 99.0, 98.999, 98.998, 98.997] {
            copies.note_bound(bound);
        }
        assert_eq!(copies.exchanges(), FEWEST_EXCHANGES);
        for bound in [100.0, 99.0, 98.0, 97.0] {
            copies.note_bound(bound);
        }
        assert_eq!(copies.exchanges(), 2 * FEWEST_EXCHANGES);
    }
}
