//! A round's sweeps on two threads, each with half of the rows and its own copy of the point.
//!
//! Two cores that write to one small array spend their time passing its cache lines back and forth,
//! and can be slower than one. Here they exchange their changes in bulk, a few times in each sweep.

use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};

use super::Pace;
use super::shard::{Shard, runs};
use super::sweep::{Shared, recentre, sweep};
use crate::random::Random;

/// With too few exchanges in a sweep, both halves correct the same violation and the point oscillates.
const FEWEST_EXCHANGES: usize = 4;
const MOST_EXCHANGES: usize = 16;
/// The exchanges double when the bound has fallen in this many rounds running, by this share in all.
const FALLS: usize = 3;
const LEAST_FALL: f64 = 2e-4;
/// The passes of an exchange go over this many variables at a time, which stay in the cache.
const PIECE: usize = 1 << 11;

/// The changes to z, each as the upper half of an `f32`. z is rebuilt exactly after the round.
type Message = Vec<u16>;

/// What is kept from round to round.
#[derive(Default)]
pub struct Halves {
    rooms: [Room; 2],
    /// The second half's copy.
    z: Vec<Shared>,
    centre: Vec<f32>,
    doublings: u32,
    /// The last bounds, as far back as they have been falling.
    falling: Vec<f64>,
}

/// A clone of a relaxation goes to another thread, which needs none of this.
impl Clone for Halves {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[derive(Default)]
struct Room {
    spare: Shard,
    /// z after the last exchange.
    before: Vec<f32>,
    message: Message,
}

struct Half<'a> {
    shards: &'a mut [Shard],
    point: (&'a mut [Shared], &'a mut [f32]),
    room: &'a mut Room,
    link: (Sender<Message>, Receiver<Message>),
}

impl Halves {
    /// Shuffles, sweeps, and drops the idle rows.
    pub fn ascend(
        &mut self,
        shards: &mut [Shard],
        (z, centre): (&mut [Shared], &mut [f32]),
        pace: Pace,
        [our_random, their_random]: [Random; 2],
    ) {
        self.z.clear();
        self.z.extend(z.iter_mut().map(|z| Shared::new(z.read())));
        centre.clone_into(&mut self.centre);
        let (exchanges, [ours, theirs]) = (FEWEST_EXCHANGES << self.doublings, &mut self.rooms);
        let mut runs = runs(shards, 2).into_iter();
        let [early, late] = [(); 2].map(|()| runs.next().unwrap_or_default());
        let ((to_them, from_us), (to_us, from_them)) = (channel(), channel());
        let first = Half { shards: early, point: (z, centre), room: ours, link: (to_them, from_them) };
        let second = Half {
            shards: late,
            point: (&mut self.z, &mut self.centre),
            room: theirs,
            link: (to_us, from_us),
        };
        // Not a job for the pool, where one half might wait behind the other.
        std::thread::scope(|scope| {
            scope.spawn(|| second.run(pace, exchanges, their_random));
            first.run(pace, exchanges, our_random);
        });
    }

    /// Is told the bound after each round.
    pub fn watch(&mut self, bound: f64) {
        if self.falling.last().is_some_and(|&last| last <= bound) {
            self.falling.clear();
        }
        self.falling.push(bound);
        let oscillates = self.falling.len() > FALLS && self.falling[0] - bound > LEAST_FALL * bound;
        if oscillates && FEWEST_EXCHANGES << self.doublings < MOST_EXCHANGES {
            self.doublings += 1;
            self.falling.clear();
        }
    }
}

impl Half<'_> {
    fn run(mut self, pace: Pace, exchanges: usize, mut random: Random) {
        self.shards.iter_mut().for_each(|shard| shard.shuffle(&mut random, &mut self.room.spare));
        self.room.before.clear();
        self.room.before.extend(self.point.0.iter_mut().map(Shared::read));
        for stage in (0..pace.sweeps_per_round).flat_map(|_| 0..exchanges) {
            self.shards.iter_mut().for_each(|shard| sweep(shard, self.point.0, stage, exchanges));
            self.exchange(stage + 1 == exchanges);
        }
        self.shards.iter_mut().for_each(|shard| shard.drop_idle(pace.patience));
    }

    fn exchange(&mut self, ends_sweep: bool) {
        let (Room { before, message, .. }, (z, centre)) = (&mut *self.room, &mut self.point);
        let shorten = |change: f32| ((change.to_bits().wrapping_add(1 << 15) as i32) >> 16) as u16;
        message.clear();
        message.extend(z.iter_mut().zip(&*before).map(|(z, before)| shorten(z.read() - before)));
        self.link.0.send(std::mem::take(message)).expect("the other half does not panic");
        // The wait is shorter than it takes to wake a sleeping thread.
        *message = loop {
            match self.link.1.try_recv() {
                Err(TryRecvError::Empty) => std::thread::yield_now(),
                received => break received.expect("the other half does not panic"),
            }
        };
        let point = z.chunks_mut(PIECE).zip(centre.chunks_mut(PIECE));
        for ((z, centre), (changes, before)) in point.zip(message.chunks(PIECE).zip(before.chunks_mut(PIECE)))
        {
            let changes = changes.iter().map(|&change| f32::from_bits(u32::from(change) << 16));
            z.iter_mut().zip(changes).for_each(|(z, change)| z.update(|z| z + change));
            if ends_sweep {
                recentre(z, centre);
            }
            before.iter_mut().zip(z).for_each(|(before, z)| *before = z.read());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::seeded;

    /// Editing a cycle of 21 edges: the only best point has each edge at 1/2, and no chord.
    #[test]
    fn halves_that_share_every_edge_reach_the_best_point() {
        let mut shards = [Shard::default(), Shard::default()];
        let mut centre: Vec<f32> = (0..42).map(|id| f32::from(id < 21)).collect();
        let mut z: Vec<_> =
            centre.iter().map(|&x| Shared::new(x + if x > 0.0 { 0.5 } else { -0.5 })).collect();
        let mut halves = Halves::default();
        for seed in 0..100 {
            (0..21).for_each(|v| shards[v as usize % 2].add_triangle([v, (v + 1) % 21], 21 + v));
            halves.ascend(&mut shards, (&mut z, &mut centre), Pace::default(), [seeded(seed), seeded(!seed)]);
        }
        assert!(centre[..21].iter().all(|x| (x - 0.5).abs() < 0.05), "{centre:?}");
        assert!(centre[21..].iter().all(|&x| x < 0.05), "{centre:?}");
    }

    #[test]
    fn only_a_steady_fall_doubles_the_exchanges() {
        let mut halves = Halves::default();
        [100.0, 99.0, 98.0, 99.0, 98.999, 98.998, 98.997].into_iter().for_each(|bound| halves.watch(bound));
        assert_eq!(halves.doublings, 0);
        [100.0, 99.0, 98.0, 97.0].into_iter().for_each(|bound| halves.watch(bound));
        assert_eq!(halves.doublings, 1);
    }
}
