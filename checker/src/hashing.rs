//! The standard hash map, with a cheaper hash function for keys that are one integer.
//!
//! A proof looks up every term of every row. With the standard SipHash, checking a dense graph's proof
//! reaches a quarter of the time that finding it takes.
//!
//! Soundness does not rest on this file: a map compares the keys themselves, so a poor hash could
//! only make it slow.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hasher, RandomState};

pub type IntegerMap<K, V> = HashMap<K, V, RandomSeed>;

/// Odd, with well mixed bits: the increment and the first multiplier of SplitMix64.
const MULTIPLIERS: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xbf58_476d_1ce4_e5b9];

/// Each map has its own, so that a certificate cannot choose keys that collide.
pub struct RandomSeed(u64);

impl Default for RandomSeed {
    fn default() -> Self {
        Self(RandomState::new().hash_one(0))
    }
}

impl BuildHasher for RandomSeed {
    type Hasher = IntegerHasher;

    #[inline]
    fn build_hasher(&self) -> IntegerHasher {
        IntegerHasher { state: self.0 }
    }
}

pub struct IntegerHasher {
    state: u64,
}

impl Hasher for IntegerHasher {
    #[inline]
    fn write_u64(&mut self, number: u64) {
        self.state ^= number;
        for multiplier in MULTIPLIERS {
            // The high half of the product lets every bit of the state reach the low bits.
            let product = u128::from(self.state) * u128::from(multiplier);
            self.state = (product >> u64::BITS) as u64 ^ product as u64;
        }
    }

    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.state
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::Variable;

    #[test]
    fn the_map_agrees_with_one_that_does_not_hash() {
        let mut hashed = IntegerMap::default();
        let mut ordered = BTreeMap::new();
        for i in 0..100_000 {
            let u = i % 97;
            let v = i % 101;
            for variable in [Variable::together(u, v), Variable::inserted(u, v), Variable::Kept(v)] {
                assert_eq!(hashed.insert(variable, i), ordered.insert(variable, i));
            }
        }
        assert_eq!(hashed.len(), ordered.len());
    }
}
