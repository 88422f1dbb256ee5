//! Colourings that give any k of n items k different colours: random ones, and perfect hash families.
//!
//! A family is built by halving the items. If j of the k lie in the first half, colour the halves
//! with j and k - j colours of their own. If all lie in one half, one family serves both halves at
//! once. That alone gives (log n)^(k-1) colourings, and a splitter in front of it keeps n near k².
//! For up to 128 colours the result has at most 8^k log₂ n members.
//!
//! Proposition 15 cites e^k k^O(log k) log n, by Naor, Schulman and Srinivasan. That construction
//! tests its parts against all subsets of k / log k of the k² labels, and its lower-order factor
//! outweighs 8^k at any k that can be run.

use std::ops::RangeInclusive;

use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use super::splitter::Splitter;
use crate::random::Random;

/// A colour for each item.
pub type Colouring = Vec<u8>;

/// A bit for each colour.
pub type ColourSet = u128;

pub fn colour_set(colours: impl Iterator<Item = u8>) -> ColourSet {
    let mut set = 0;
    for colour in colours {
        set |= 1 << colour;
    }
    set
}

/// Uses the colours in turn, and so equally often.
fn cyclic_colouring(n: usize, k: usize) -> Colouring {
    (0..n).map(|item| (item % k) as u8).collect()
}

/// A uniform choice among the colourings that use each of `k` colours equally often.
pub fn random_colouring(n: usize, k: usize, random: &mut Random) -> Colouring {
    let mut colouring = cyclic_colouring(n, k);
    colouring.shuffle(random);
    colouring
}

/// The chance that `random_colouring` gives k given items k colours: at least k! / k^k.
///
/// That is the product of the colours' frequencies, divided by the number of sets of k items.
pub fn colourful_chance(n: usize, k: usize) -> f64 {
    // Exactly 1, where the product would be rounded.
    if n == k {
        return 1.0;
    }
    let mut chance = 1.0;
    for colour in 0..k {
        let frequency = n / k + usize::from(colour < n % k);
        chance *= (frequency * (colour + 1)) as f64 / (n - colour) as f64;
    }
    chance
}

#[derive(Clone, Copy)]
enum HashConstruction {
    Halving,
    /// Followed by the family on its labels.
    Splitter(Splitter),
}

#[derive(Clone, Copy)]
struct HashFamilyPlan {
    size: f64,
    construction: HashConstruction,
}

/// The perfect hash families of a run.
#[derive(Default)]
pub struct PerfectHashes {
    /// By the numbers of items and colours. A family that plainly needs one colouring has no entry.
    plans: FxHashMap<(usize, usize), HashFamilyPlan>,
}

impl PerfectHashes {
    /// Plans the family for `k` <= `n` colours, and gives its size. With no colours, it holds one
    /// empty colouring.
    pub fn plan(&mut self, n: usize, k: usize) -> f64 {
        if k <= 1 || k == n {
            return 1.0;
        }
        if let Some(plan) = self.plans.get(&(n, k)) {
            return plan.size;
        }
        let mut best = HashFamilyPlan { size: 0.0, construction: HashConstruction::Halving };
        for in_first in counts_in_first_half(n, k) {
            best.size += self.plan(n.div_ceil(2), in_first) * self.plan(n / 2, k - in_first);
        }
        let pairs = k * (k - 1) / 2;
        for splitter in Splitter::candidates(n, pairs) {
            let size = splitter.maps as f64 * self.plan(splitter.labels, k);
            if size < best.size {
                best = HashFamilyPlan { size, construction: HashConstruction::Splitter(splitter) };
            }
        }
        self.plans.insert((n, k), best);
        best.size
    }

    /// The size of a planned family, saturating.
    fn size(&self, n: usize, k: usize) -> u64 {
        self.plans.get(&(n, k)).map_or(1, |plan| plan.size as u64)
    }

    /// One member of a planned family. `index` is below its size.
    pub fn colouring(&self, n: usize, k: usize, index: u64) -> Colouring {
        if k == 0 {
            return Vec::new();
        }
        if k == 1 || k == n {
            return cyclic_colouring(n, k);
        }
        match self.plans[&(n, k)].construction {
            HashConstruction::Halving => self.by_halving(n, k, index),
            HashConstruction::Splitter(splitter) => self.by_splitter(splitter, n, k, index),
        }
    }

    fn by_splitter(&self, splitter: Splitter, n: usize, k: usize, index: u64) -> Colouring {
        let colourings_per_map = self.size(splitter.labels, k);
        let map = (index / colourings_per_map) as usize;
        let of_labels = self.colouring(splitter.labels, k, index % colourings_per_map);
        (0..n).map(|item| of_labels[splitter.label(map, item)]).collect()
    }

    /// The members are numbered by the colours of the first half, then by its colouring, then by
    /// that of the second half.
    fn by_halving(&self, n: usize, k: usize, mut index: u64) -> Colouring {
        let first_half = n.div_ceil(2);
        let second_half = n / 2;
        for in_first in counts_in_first_half(n, k) {
            let in_second = k - in_first;
            let second_size = self.size(second_half, in_second);
            let count = self.size(first_half, in_first).saturating_mul(second_size);
            if index >= count {
                index -= count;
                continue;
            }
            let mut colouring = self.colouring(first_half, in_first, index / second_size);
            if in_second == 0 {
                // Repeating the colouring serves k items in the second half as well.
                colouring.extend_from_within(..second_half);
            } else {
                let rest = self.colouring(second_half, in_second, index % second_size);
                colouring.extend(rest.iter().map(|colour| colour + in_first as u8));
            }
            return colouring;
        }
        unreachable!("the index is below the family's size")
    }
}

/// How many of k items can lie in the first half. All of them also stands for none.
fn counts_in_first_half(n: usize, k: usize) -> RangeInclusive<usize> {
    let fewest = k.saturating_sub(n / 2).max(1);
    let most = k.min(n.div_ceil(2));
    fewest..=most
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};
    use rand::seq::index::sample;

    use super::super::arithmetic::binomial;
    use super::*;
    use crate::random::seeded;

    /// Says whether the family goes through a splitter.
    fn assert_perfect(n: usize, k: usize, subsets: impl Iterator<Item = Vec<usize>>) -> bool {
        let mut hashes = PerfectHashes::default();
        let size = hashes.plan(n, k) as u64;
        let family = (0..size).map(|index| hashes.colouring(n, k, index)).collect_vec();
        for colouring in &family {
            assert_eq!(colouring.len(), n);
            assert!(colouring.iter().all(|&colour| usize::from(colour) < k));
        }
        for subset in subsets {
            let used = |colouring: &Colouring| colour_set(subset.iter().map(|&item| colouring[item]));
            assert!(family.iter().any(|colouring| used(colouring) == (1 << k) - 1), "{subset:?} of {n}");
        }
        hashes.plans.values().any(|plan| matches!(plan.construction, HashConstruction::Splitter(_)))
    }

    #[test]
    fn a_family_makes_every_subset_colourful() {
        for (k, n) in (1..=14).tuple_combinations().chain([(1, 1), (4, 4), (3, 50), (4, 33)]) {
            assert_perfect(n, k, (0..n).combinations(k));
        }
        let mut random = seeded(1);
        for (n, k) in [(10_000, 3), (121, 5), (2000, 4)] {
            let subsets = (0..20_000).map(|_| sample(&mut random, n, k).into_vec());
            let uses_splitter = assert_perfect(n, k, subsets);
            assert!(uses_splitter);
        }
    }

    #[test]
    fn a_family_is_single_exponential_in_k_and_logarithmic_in_n() {
        let mut hashes = PerfectHashes::default();
        for (bits, k) in iproduct!([7, 10, 14, 20, 31], 2..=128) {
            let size = hashes.plan(1 << bits, k);
            assert!(size <= 8_f64.powi(k as i32) * f64::from(bits), "{size} for {k} of 2^{bits}");
        }
        for k in 2..=60 {
            assert!(hashes.plan(60, k) <= 4_f64.powi(k as i32), "{k}");
        }
    }

    #[test]
    fn the_chance_of_a_colourful_subset_is_the_share_of_such_subsets() {
        for (k, n) in (1..=9).tuple_combinations() {
            let colouring = random_colouring(n, k, &mut seeded(1));
            let subsets = colouring.iter().combinations(k);
            let colourful = subsets.filter(|colours| colours.iter().sorted().dedup().count() == k).count();
            assert!((colourful as f64 / binomial(n, k) - colourful_chance(n, k)).abs() < 1e-12);
        }
    }
}
