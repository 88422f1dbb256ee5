//! A hash table that only grows, so that each key keeps its slot.
//!
//! A large proof spends its time waiting for this memory. Unlike the standard table, this one can
//! fetch many keys at once.

use std::hash::{BuildHasher, RandomState};

/// Where an entry is stored.
pub type Slot = u32;

const SLOT_BITS: u32 = 25;
const SLOT_MASK: u32 = (1 << SLOT_BITS) - 1;

pub struct Table<V> {
    /// Random, so that a certificate cannot choose collisions.
    seed: u64,
    /// 0 if free, else some bits of the hash above the slot. At most half are taken.
    buckets: Vec<u32>,
    /// By slot: the key and its value.
    pub entries: Vec<(u64, V)>,
}

impl<V> Table<V> {
    pub fn new() -> Self {
        Self { seed: RandomState::new().hash_one(0), buckets: vec![0; 64], entries: Vec::new() }
    }

    /// The key's first bucket, and the bits that go above its slot.
    #[inline]
    fn home(&self, key: u64) -> (usize, u32) {
        let product = u128::from(self.seed ^ key) * 0x9e37_79b9_7f4a_7c15;
        let hash = ((product >> 64) as u64 ^ product as u64).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((hash >> 32) as usize & (self.buckets.len() - 1), (hash as u32).max(1 << SLOT_BITS) & !SLOT_MASK)
    }

    /// Brings these keys into the cache. No load waits for that of another key.
    pub fn fetch<const N: usize>(&self, keys: impl FnOnce() -> [u64; N]) {
        if self.entries.len() > 1 << 13 {
            let slots = keys().map(|key| self.home(key)).map(|(bucket, tag)| self.buckets[bucket] ^ tag);
            std::hint::black_box(slots.map(|slot| self.entries[if slot <= SLOT_MASK { slot as usize } else { 0 }].0));
        }
    }

    /// The key's slot. A new key gets the next one.
    #[inline(always)]
    pub fn slot(&mut self, key: u64, new: impl FnOnce() -> Result<V, &'static str>) -> Result<Slot, &'static str> {
        let (mut bucket, tag) = self.home(key);
        while self.buckets[bucket] != 0 {
            let slot = self.buckets[bucket] ^ tag;
            if slot <= SLOT_MASK && self.entries[slot as usize].0 == key {
                return Ok(slot);
            }
            bucket = (bucket + 1) & (self.buckets.len() - 1);
        }
        let slot = self.entries.len() as Slot;
        if slot > SLOT_MASK {
            return Err("the lemma has too many variables or names");
        }
        self.entries.push((key, new()?));
        self.buckets[bucket] = tag | slot;
        if 2 * self.entries.len() > self.buckets.len() {
            self.grow();
        }
        Ok(slot)
    }

    fn grow(&mut self) {
        self.buckets = vec![0; 4 * self.buckets.len()];
        for (&(key, _), slot) in self.entries.iter().zip(0..) {
            let (mut bucket, tag) = self.home(key);
            while self.buckets[bucket] != 0 {
                bucket = (bucket + 1) & (self.buckets.len() - 1);
            }
            self.buckets[bucket] = tag | slot;
        }
    }
}
