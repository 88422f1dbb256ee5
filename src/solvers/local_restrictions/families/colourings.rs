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

/// `k` sizes that sum to `n` and differ by at most 1.
fn even_parts(n: usize, k: usize) -> impl Iterator<Item = usize> + Clone {
    (0..k).map(move |part| n / k + usize::from(part < n % k))
}

/// A uniform choice among the colourings that use each of `k` colours equally often.
pub fn random_colouring(n: usize, k: usize, random: &mut Random) -> Colouring {
    let mut colouring: Colouring = (0..n).map(|item| (item % k) as u8).collect();
    colouring.shuffle(random);
    colouring
}

/// The chance that `random_colouring` gives k given items k colours: at least k! / k^k.
pub fn colourful_chance(n: usize, k: usize) -> f64 {
    let factors = even_parts(n, k).enumerate().map(|(i, size)| (size * (i + 1)) as f64 / (n - i) as f64);
    if n == k { 1.0 } else { factors.product() }
}

#[derive(Clone, Copy)]
struct Plan {
    size: f64,
    /// Without one, the items are halved.
    splitter: Option<Splitter>,
}

/// The perfect hash families of a run, by their numbers of items and colours.
#[derive(Default)]
pub struct PerfectHashes {
    plans: FxHashMap<(usize, usize), Plan>,
}

impl PerfectHashes {
    /// Plans the family for `k` <= `n` colours, and gives its size. With no colours, it holds one
    /// empty colouring.
    pub fn plan(&mut self, n: usize, k: usize) -> f64 {
        if k <= 1 || k == n {
            return 1.0;
        } else if let Some(plan) = self.plans.get(&(n, k)) {
            return plan.size;
        }
        let mut best = Plan { size: 0.0, splitter: None };
        for share in first_shares(n, k) {
            best.size += self.plan(n.div_ceil(2), share) * self.plan(n / 2, k - share);
        }
        for splitter in Splitter::candidates(n, k * (k - 1) / 2) {
            let size = splitter.maps as f64 * self.plan(splitter.labels, k);
            if size < best.size {
                best = Plan { size, splitter: Some(splitter) };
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
        } else if k == 1 || k == n {
            return (0..n).map(|item| (item % k) as u8).collect();
        }
        let Some(splitter) = self.plans[&(n, k)].splitter else { return self.by_halves(n, k, index) };
        let per_map = self.size(splitter.labels, k);
        let of_labels = self.colouring(splitter.labels, k, index % per_map);
        (0..n).map(|item| of_labels[splitter.label((index / per_map) as usize, item)]).collect()
    }

    fn by_halves(&self, n: usize, k: usize, mut index: u64) -> Colouring {
        let (first, second) = (n.div_ceil(2), n / 2);
        for share in first_shares(n, k) {
            let of_second = self.size(second, k - share);
            let count = self.size(first, share).saturating_mul(of_second);
            if index >= count {
                index -= count;
                continue;
            }
            let mut colouring = self.colouring(first, share, index / of_second);
            if share == k {
                colouring.extend_from_within(..second);
            } else {
                let rest = self.colouring(second, k - share, index % of_second);
                colouring.extend(rest.iter().map(|colour| colour + share as u8));
            }
            return colouring;
        }
        unreachable!("the index is below the family's size")
    }
}

/// How many of k items can lie in the first half. A share of k also stands for a share of none.
fn first_shares(n: usize, k: usize) -> RangeInclusive<usize> {
    k.saturating_sub(n / 2).max(1)..=k.min(n.div_ceil(2))
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};
    use rand::seq::index::sample;

    use super::super::binomial;
    use super::*;
    use crate::random::seeded;

    /// Says whether the family goes through a splitter.
    fn assert_perfect(n: usize, k: usize, subsets: impl Iterator<Item = Vec<usize>>) -> bool {
        let mut hashes = PerfectHashes::default();
        let size = hashes.plan(n, k) as u64;
        let family = (0..size).map(|index| hashes.colouring(n, k, index)).collect_vec();
        assert!(
            family.iter().all(|colours| colours.len() == n && colours.iter().all(|&c| usize::from(c) < k))
        );
        for subset in subsets {
            let used = |colours: &Colouring| subset.iter().fold(0_u32, |all, &item| all | 1 << colours[item]);
            assert!(family.iter().any(|colours| used(colours) == (1 << k) - 1), "{subset:?} of {n}");
        }
        hashes.plans.values().any(|plan| plan.splitter.is_some())
    }

    #[test]
    fn a_family_makes_every_subset_colourful() {
        for (k, n) in (1..=14).tuple_combinations().chain([(1, 1), (4, 4), (3, 50), (4, 33)]) {
            assert_perfect(n, k, (0..n).combinations(k));
        }
        let mut random = seeded(1);
        for (n, k) in [(10_000, 3), (121, 5), (2000, 4)] {
            assert!(assert_perfect(n, k, (0..20_000).map(|_| sample(&mut random, n, k).into_vec())));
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
