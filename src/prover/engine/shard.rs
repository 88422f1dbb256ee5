//! A pool of rows `a·x ≤ limit` in flat arrays, each with its multiplier.
//!
//! A large relaxation has many of these. Each holds rows that share variables, so that one thread
//! can work on it within its cache.
//!
//! Rows are told apart by a 64-bit fingerprint. A collision could lose a row or spoil a proof, which
//! the checker would then refuse; it cannot prove anything false.

use std::hash::BuildHasher;

use rand::RngCore;
use rand::seq::SliceRandom;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Id;
use crate::random::Random;

/// A weighted term is stored as its variable and the two halves of an `f64`.
const WORDS_PER_WEIGHTED_TERM: usize = 3;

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

impl NewRow<'_> {
    fn squared_norm(&self) -> f32 {
        let of_weighted: f64 =
            self.weighted.iter().map(|&(_, coefficient)| (coefficient as f64).powi(2)).sum();
        (self.plus.len() + self.minus.len()) as f32 + of_weighted as f32
    }
}

/// Says which axiom a row is.
#[derive(Clone, Copy)]
pub enum Label<'a> {
    Triangle,
    /// The words that the model gave the row.
    Words(&'a [u32]),
}

/// A row whose plus terms, minus terms, weighted terms and label lie in that order in its shard's words.
#[derive(Clone, Copy)]
pub struct StoredRow {
    start: usize,
    plus_count: u32,
    minus_count: u32,
    weighted_count: u32,
    label_length: u32,
    pub fingerprint: u64,
    pub limit: f64,
    /// In the relaxation's scaled units.
    pub multiplier: f64,
    pub inverse_squared_norm: f32,
    /// The number of rounds running that ended with multiplier 0.
    idle_rounds: u32,
}

impl StoredRow {
    #[inline]
    pub fn terms<'a>(&self, words: &'a [u32]) -> Terms<'a> {
        let (plus, rest) = words[self.start..].split_at(self.plus_count as usize);
        let (minus, rest) = rest.split_at(self.minus_count as usize);
        Terms { plus, minus, weighted: &rest[..WORDS_PER_WEIGHTED_TERM * self.weighted_count as usize] }
    }

    pub fn label<'a>(&self, words: &'a [u32]) -> &'a [u32] {
        &words[self.end() - self.label_length as usize..self.end()]
    }

    /// Rows of one shape run the same loops, which the processor can then predict.
    fn shape(&self) -> u8 {
        u8::try_from(self.plus_count).unwrap_or(u8::MAX)
    }

    fn end(&self) -> usize {
        let single_words = (self.plus_count + self.minus_count + self.label_length) as usize;
        self.start + single_words + WORDS_PER_WEIGHTED_TERM * self.weighted_count as usize
    }
}

pub struct Terms<'a> {
    pub plus: &'a [Id],
    pub minus: &'a [Id],
    weighted: &'a [u32],
}

impl Terms<'_> {
    #[inline]
    pub fn weighted(&self) -> impl Iterator<Item = (Id, f64)> + '_ {
        let (terms, _) = self.weighted.as_chunks::<WORDS_PER_WEIGHTED_TERM>();
        terms.iter().map(|&[id, high, low]| (id, f64::from_bits(u64::from(high) << 32 | u64::from(low))))
    }

    pub fn all(&self) -> impl Iterator<Item = (Id, f64)> + '_ {
        let plus = self.plus.iter().map(|&id| (id, 1.0));
        let minus = self.minus.iter().map(|&id| (id, -1.0));
        plus.chain(minus).chain(self.weighted())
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
        /// No model's label begins with this.
        const MARK: u32 = u32::MAX;
        // The base and either leg determine the three vertices.
        fingerprint(&[MARK, self.legs[0].min(self.legs[1]), self.base])
    }
}

fn fingerprint(label: &[u32]) -> u64 {
    let mut hash = 0u64;
    for &word in label {
        // Without its high bits folded in, the hash is too weak for labels that differ in a few low bits.
        let folded = hash ^ (hash >> 29);
        hash = FxBuildHasher.hash_one((folded, word));
    }
    hash
}

#[derive(Clone, Default)]
pub struct Shard {
    pub(super) triangles: Vec<Triangle>,
    /// All rows but the triangles.
    pub(super) rows: Vec<StoredRow>,
    pub(super) words: Vec<u32>,
    fingerprints: FxHashSet<u64>,
    /// No row has a later variable. The sweeps rely on this.
    pub(super) last_variable: Id,
}

impl Shard {
    pub fn has_row(&self, label: &[u32]) -> bool {
        self.fingerprints.contains(&fingerprint(label))
    }

    /// Does nothing if the row is here already.
    #[inline]
    pub fn add_triangle(&mut self, legs: [Id; 2], base: Id) {
        let triangle = Triangle { legs, base, multiplier: 0.0 };
        if self.fingerprints.insert(triangle.fingerprint()) {
            self.last_variable = self.last_variable.max(legs[0]).max(legs[1]).max(base);
            self.triangles.push(triangle);
        }
    }

    /// Does nothing if the row is here already.
    pub fn add_row(&mut self, row: NewRow) {
        let fingerprint = fingerprint(row.label);
        if !self.fingerprints.insert(fingerprint) {
            return;
        }
        self.rows.push(StoredRow {
            start: self.words.len(),
            plus_count: row.plus.len() as u32,
            minus_count: row.minus.len() as u32,
            weighted_count: row.weighted.len() as u32,
            label_length: row.label.len() as u32,
            fingerprint,
            limit: row.limit as f64,
            multiplier: 0.0,
            inverse_squared_norm: 1.0 / row.squared_norm().max(1.0),
            idle_rounds: 0,
        });
        for ids in [row.plus, row.minus] {
            self.last_variable = ids.iter().copied().fold(self.last_variable, Id::max);
            self.words.extend_from_slice(ids);
        }
        for &(id, coefficient) in row.weighted {
            self.last_variable = self.last_variable.max(id);
            let bits = (coefficient as f64).to_bits();
            self.words.extend([id, (bits >> 32) as u32, bits as u32]);
        }
        self.words.extend_from_slice(row.label);
    }

    /// Lays the rows out in a new order, random within each shape, using `spare` as room. This
    /// also frees the words of dropped rows.
    pub(super) fn shuffle(&mut self, random: &mut Random, spare: &mut Self) {
        self.triangles.shuffle(random);
        // A key is a byte of shape, three random bytes and the index: plain numbers sort fastest.
        let mut keys = Vec::with_capacity(self.rows.len());
        for (index, row) in self.rows.iter().enumerate() {
            let three_random_bytes = random.next_u64() >> 40;
            keys.push(u64::from(row.shape()) << 56 | three_random_bytes << 32 | index as u64);
        }
        keys.sort_unstable();

        spare.rows.clear();
        spare.words.clear();
        for key in keys {
            let index = key as u32;
            let row = &self.rows[index as usize];
            spare.rows.push(StoredRow { start: spare.words.len(), ..*row });
            spare.words.extend_from_slice(&self.words[row.start..row.end()]);
        }
        std::mem::swap(&mut self.rows, &mut spare.rows);
        std::mem::swap(&mut self.words, &mut spare.words);
    }

    /// Drops the rows that have ended `patience` rounds running without a multiplier. Triangles
    /// are cheap to find again, and leave after one.
    pub(super) fn drop_idle(&mut self, patience: u32) {
        self.rows.retain_mut(|row| {
            row.idle_rounds = if row.multiplier > 0.0 { 0 } else { row.idle_rounds + 1 };
            let stays = row.idle_rounds < patience;
            if !stays {
                self.fingerprints.remove(&row.fingerprint);
            }
            stays
        });
        self.triangles.retain(|triangle| {
            let stays = triangle.multiplier > 0.0;
            if !stays {
                self.fingerprints.remove(&triangle.fingerprint());
            }
            stays
        });
    }

    /// Becomes what a proof needs of another shard: labels and multipliers, without the terms.
    pub(super) fn copy_labels(&mut self, other: &Self) {
        self.rows.clear();
        self.words.clear();
        self.triangles.clone_from(&other.triangles);
        for row in other.rows.iter().filter(|row| row.multiplier > 0.0) {
            let start = self.words.len();
            self.rows.push(StoredRow { start, plus_count: 0, minus_count: 0, weighted_count: 0, ..*row });
            self.words.extend_from_slice(row.label(&other.words));
        }
    }

    /// The words that the rows take, which is nearly the number of terms.
    pub fn size(&self) -> usize {
        const WORDS_PER_TRIANGLE: usize = size_of::<Triangle>() / size_of::<u32>();
        self.words.len() + WORDS_PER_TRIANGLE * self.triangles.len()
    }
}

/// Cuts the shards into up to `count` runs of about one size.
pub fn even_runs(mut shards: &mut [Shard], count: usize) -> Vec<&mut [Shard]> {
    let mut runs = Vec::new();
    for runs_left in (1..=count).rev() {
        if shards.is_empty() {
            break;
        }
        let length = first_run_length(shards, runs_left);
        let (run, rest) = shards.split_at_mut(length);
        runs.push(run);
        shards = rest;
    }
    runs
}

/// The first shard, and all whose middle lies within the first of `runs` equal shares.
fn first_run_length(shards: &[Shard], runs: usize) -> usize {
    let total: usize = shards.iter().map(Shard::size).sum();
    let mut before = 0;
    for (index, shard) in shards.iter().enumerate() {
        let twice_middle = 2 * before + shard.size();
        if runs * twice_middle > 2 * total {
            return index.max(1);
        }
        before += shard.size();
    }
    shards.len()
}
