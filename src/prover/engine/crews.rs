//! A round's sweeps on several threads.
//!
//! A cache line that another core wrote last costs as much as a hundred terms. So each thread keeps
//! the same neighbouring shards for the round, and moves the centre of the variables that it uses most.

use rand::RngCore;

use super::shard::Shard;
use super::sweep::{Shared, clip, sweep};
use super::{Pace, Round};
use crate::prover::threads::{for_each_on_threads, map_on_threads};
use crate::random::seeded;

/// Variables are shared out in blocks of this many.
const BLOCK: usize = 32;
/// One in this many rows says who uses a block.
const SAMPLE: usize = 16;

/// One thread's share.
struct Crew<'a> {
    shards: &'a mut [Shard],
    blocks: Vec<(&'a [Shared], &'a mut [f32])>,
}

/// Up to `count` runs of shards, of about one size.
pub fn runs(mut shards: &mut [Shard], count: usize) -> Vec<&mut [Shard]> {
    let run = |left: usize| {
        let (total, mut before) = (shards.iter().map(Shard::size).sum::<usize>(), 0);
        let is_early = |shard: &&Shard| {
            before += shard.size();
            left * (2 * before - shard.size()) <= 2 * total
        };
        let length = shards.iter().take_while(is_early).count();
        shards.split_off_mut(..length.max(1))
    };
    (1..=count).rev().filter_map(run).collect()
}

/// Shuffles, sweeps, and drops the idle rows.
pub fn ascend(shards: &mut [Shard], z: &[Shared], centre: &mut [f32], pace: Pace, round: &mut Round) {
    let (threads, stop) = (round.threads, round.stop);
    let mut crews: Vec<_> =
        runs(shards, threads).into_iter().map(|shards| Crew { shards, blocks: Vec::new() }).collect();
    let jobs = crews.iter_mut().map(|crew| (crew, seeded(round.random.next_u64()))).collect();
    let uses = map_on_threads(threads, jobs, |(crew, mut random): (&mut Crew, _)| {
        let mut spare = Shard::default();
        crew.shards
            .iter_mut()
            .take_while(|_| !stop.reached())
            .for_each(|shard| shard.shuffle(&mut random, &mut spare));
        crew.sample_uses(z.len().div_ceil(BLOCK))
    });
    let mut owner = 0;
    for (index, block) in z.chunks(BLOCK).zip(centre.chunks_mut(BLOCK)).enumerate() {
        // A tie goes to the owner of the block before.
        owner = (0..uses.len())
            .fold(owner, |best, crew| if uses[crew][index] > uses[best][index] { crew } else { best });
        crews[owner].blocks.push(block);
    }
    for left in (0..pace.sweeps_per_round).rev().take_while(|_| !stop.reached()) {
        for_each_on_threads(threads, &mut crews, |crew| {
            crew.shards.iter_mut().for_each(|shard| sweep(shard, z));
            crew.recentre();
            if left == 0 {
                crew.shards.iter_mut().for_each(|shard| shard.drop_idle(pace.patience));
            }
        });
    }
}

impl Crew<'_> {
    fn sample_uses(&self, blocks: usize) -> Vec<u32> {
        let mut uses = vec![0; blocks];
        for shard in &*self.shards {
            let triangles =
                shard.triangles.iter().step_by(SAMPLE).flat_map(|row| [row.legs[0], row.legs[1], row.base]);
            triangles.for_each(|id| uses[id as usize / BLOCK] += 1);
            for head in shard.heads.iter().step_by(SAMPLE) {
                head.terms(&shard.words).all().for_each(|(id, _)| uses[id as usize / BLOCK] += 1);
            }
        }
        uses
    }

    fn recentre(&mut self) {
        for (z, centre) in &mut self.blocks {
            for (z, centre) in z.iter().zip(centre.iter_mut()) {
                let point = clip(z.get());
                z.add(point - std::mem::replace(centre, point));
            }
        }
    }
}
