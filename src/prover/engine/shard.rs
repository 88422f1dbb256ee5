//! A pool of rows `a·x ≤ limit` in flat arrays, each with its multiplier.
//!
//! A large relaxation has many of these. Each holds rows that share variables, so that one thread
//! can work on it within its cache.

use std::hash::BuildHasher;

use rand::RngCore;
use rand::seq::SliceRandom;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Id;
use crate::random::Random;

/// A variable may occur only once.
#[derive(Clone, Copy, Default)]
pub struct NewRow<'a> {
    /// Names the axiom, in words that the model chooses. Equal labels mean equal rows.
    pub label: &'a [u32],
    /// Coefficient 1.
    pub plus: &'a [Id],
    /// Coefficient -1.
    pub minus: &'a [Id],
    pub weighted: &'a [(Id, i64)],
    pub limit: i64,
}

/// Says which axiom a row is.
#[derive(Clone, Copy)]
pub enum Label<'a> {
    Triangle,
    /// The words that the model gave the row.
    Words(&'a [u32]),
}

#[derive(Clone, Copy)]
pub struct Head {
    start: usize,
    plus: u32,
    minus: u32,
    weighted: u32,
    label: u32,
    pub fingerprint: u64,
    pub limit: f64,
    /// In the relaxation's scaled units.
    pub multiplier: f64,
    pub inverse_norm: f32,
    /// The number of rounds running that ended with multiplier 0.
    pub idle: u32,
}

/// A weighted term takes three words: the variable and the two halves of an `f64`.
pub struct Terms<'a> {
    pub plus: &'a [Id],
    pub minus: &'a [Id],
    weighted: &'a [u32],
}

impl Terms<'_> {
    #[inline]
    pub fn weighted(&self) -> impl Iterator<Item = (Id, f64)> + '_ {
        self.weighted
            .chunks_exact(3)
            .map(|term| (term[0], f64::from_bits(u64::from(term[1]) << 32 | u64::from(term[2]))))
    }

    pub fn all(&self) -> impl Iterator<Item = (Id, f64)> + '_ {
        let units = self.plus.iter().map(|&id| (id, 1.0)).chain(self.minus.iter().map(|&id| (id, -1.0)));
        units.chain(self.weighted())
    }
}

impl Head {
    #[inline]
    pub fn terms<'a>(&self, words: &'a [u32]) -> Terms<'a> {
        let (plus, rest) = words[self.start..].split_at(self.plus as usize);
        let (minus, rest) = rest.split_at(self.minus as usize);
        Terms { plus, minus, weighted: &rest[..3 * self.weighted as usize] }
    }

    pub fn label<'a>(&self, words: &'a [u32]) -> &'a [u32] {
        &words[self.end() - self.label as usize..self.end()]
    }

    /// Rows of one shape run the same loops, which the processor can then predict.
    fn shape(&self) -> u32 {
        self.plus.min(255)
    }

    fn end(&self) -> usize {
        self.start + (self.plus + self.minus + 3 * self.weighted + self.label) as usize
    }
}

/// The row `legs[0] + legs[1] - base ≤ 1` on the three pairs of three vertices. Most rows are
/// these, so they have a compact form of their own.
#[derive(Clone, Copy)]
pub struct Triangle {
    pub legs: [Id; 2],
    pub base: Id,
    pub multiplier: f32,
}

impl Triangle {
    pub fn fingerprint(&self) -> u64 {
        fingerprint(&[u32::MAX, self.legs[0].min(self.legs[1]), self.base])
    }
}

#[derive(Clone, Default)]
pub struct Shard {
    pub(super) triangles: Vec<Triangle>,
    pub(super) heads: Vec<Head>,
    pub(super) words: Vec<u32>,
    present: FxHashSet<u64>,
    /// No row has a later variable. The sweeps rely on this.
    pub(super) last_variable: Id,
}

fn fingerprint(label: &[u32]) -> u64 {
    // One round of the hash is too weak for labels that differ in a few low bits.
    label.iter().fold(0u64, |hash, &word| FxBuildHasher.hash_one((hash ^ hash >> 29, word)))
}

impl Shard {
    pub fn has_row(&self, label: &[u32]) -> bool {
        self.present.contains(&fingerprint(label))
    }

    /// Does nothing if the row is here already.
    #[inline]
    pub fn add_triangle(&mut self, legs: [Id; 2], base: Id) {
        let triangle = Triangle { legs, base, multiplier: 0.0 };
        if self.present.insert(triangle.fingerprint()) {
            self.last_variable = self.last_variable.max(legs[0]).max(legs[1]).max(base);
            self.triangles.push(triangle);
        }
    }

    /// Does nothing if the row is here already.
    pub fn add_row(&mut self, row: NewRow) {
        let fingerprint = fingerprint(row.label);
        if !self.present.insert(fingerprint) {
            return;
        }
        let weighted_ids = row.weighted.iter().map(|term| &term.0);
        self.last_variable = row
            .plus
            .iter()
            .chain(row.minus)
            .chain(weighted_ids)
            .fold(self.last_variable, |last, &id| last.max(id));
        let weighted_norm: f64 =
            row.weighted.iter().map(|&(_, coefficient)| (coefficient as f64).powi(2)).sum();
        self.heads.push(Head {
            start: self.words.len(),
            plus: row.plus.len() as u32,
            minus: row.minus.len() as u32,
            weighted: row.weighted.len() as u32,
            label: row.label.len() as u32,
            fingerprint,
            limit: row.limit as f64,
            multiplier: 0.0,
            inverse_norm: 1.0 / ((row.plus.len() + row.minus.len()) as f32 + weighted_norm as f32).max(1.0),
            idle: 0,
        });
        self.words.extend_from_slice(row.plus);
        self.words.extend_from_slice(row.minus);
        for &(id, coefficient) in row.weighted {
            let bits = (coefficient as f64).to_bits();
            self.words.extend([id, (bits >> 32) as u32, bits as u32]);
        }
        self.words.extend_from_slice(row.label);
    }

    /// Lays the rows out in a new random order, using `spare` as room.
    pub(super) fn shuffle(&mut self, random: &mut Random, spare: &mut Self) {
        self.triangles.shuffle(random);
        let key = |(head, index): (&Head, u64)| {
            u64::from(head.shape()) << 56 | random.next_u64() >> 40 << 32 | index
        };
        let mut order: Vec<u64> = self.heads.iter().zip(0..).map(key).collect();
        order.sort_unstable();
        spare.heads.clear();
        spare.words.clear();
        for key in order {
            let head = &self.heads[key as u32 as usize];
            spare.heads.push(Head { start: spare.words.len(), ..*head });
            spare.words.extend_from_slice(&self.words[head.start..head.end()]);
        }
        std::mem::swap(&mut self.heads, &mut spare.heads);
        std::mem::swap(&mut self.words, &mut spare.words);
    }

    /// Drops the rows that have ended `patience` rounds running without a multiplier.
    pub(super) fn drop_idle(&mut self, patience: u32) {
        self.heads.retain_mut(|head| {
            head.idle = if head.multiplier > 0.0 { 0 } else { head.idle + 1 };
            head.idle < patience || !self.present.remove(&head.fingerprint)
        });
        self.triangles
            .retain(|triangle| triangle.multiplier > 0.0 || !self.present.remove(&triangle.fingerprint()));
    }

    /// Becomes what a proof needs of another pool.
    pub(super) fn copy_labels(&mut self, other: &Self) {
        self.heads.clear();
        self.words.clear();
        self.triangles.clone_from(&other.triangles);
        for head in other.heads.iter().filter(|head| head.multiplier > 0.0) {
            self.heads.push(Head { start: self.words.len(), plus: 0, minus: 0, weighted: 0, ..*head });
            self.words.extend_from_slice(head.label(&other.words));
        }
    }

    /// Nearly the number of terms.
    pub fn size(&self) -> usize {
        self.words.len() + 4 * self.triangles.len()
    }
}

/// Cuts the shards into up to `count` runs of about one size.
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
