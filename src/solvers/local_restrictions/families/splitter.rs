//! Splitters from Reed-Solomon codes: a few maps to a few labels, of which one keeps given pairs apart.
//!
//! Write an item with d digits in a prime base, and read the digits as a polynomial over that
//! field. A map evaluates it at one point. Two items agree at no more than d - 1 points, so among
//! pairs · (d - 1) + 1 points there is one at which no pair does. For k items that is at most
//! k² log n maps, and splitting the labels again brings them down to O(k²).

use super::arithmetic::prime_from;

#[derive(Clone, Copy, Debug)]
pub struct Splitter {
    pub maps: usize,
    /// A prime.
    pub labels: usize,
}

impl Splitter {
    /// Those with fewer labels than there are items. More digits take more maps and fewer labels.
    pub fn candidates(items: usize, pairs: usize) -> Vec<Self> {
        let mut candidates = Vec::new();
        for digits in 2.. {
            let maps = pairs.saturating_mul(digits as usize - 1).saturating_add(1);
            if pairs == 0 || maps >= items {
                break;
            }
            let base = least_base(items, digits);
            let labels = prime_from(base.max(maps));
            if labels < items {
                candidates.push(Self { maps, labels });
            }
            // The field must have a point for each map, so further digits would save no labels.
            if base <= maps {
                break;
            }
        }
        candidates
    }

    /// The item's polynomial at the point `map`.
    pub fn label(self, map: usize, item: usize) -> usize {
        let prime = self.labels;
        let mut value = 0;
        let mut power = 1;
        let mut higher_digits = item;
        while higher_digits > 0 {
            let digit = higher_digits % prime;
            value = (value + digit * power) % prime;
            power = power * map % prime;
            higher_digits /= prime;
        }
        value
    }
}

/// The least base in which `digits` digits number all the items.
fn least_base(items: usize, digits: u32) -> usize {
    let root = (items as f64).powf(1.0 / f64::from(digits));
    // One less, in case the root was rounded up.
    let below = (root as usize).saturating_sub(1);
    (below..).find(|base| base.saturating_pow(digits) >= items).expect("the number of items is such a base")
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn some_map_is_injective_on_any_subset() {
        for (n, k) in [(130, 2), (60, 3), (30, 4)] {
            let candidates = Splitter::candidates(n, k * (k - 1) / 2);
            assert!(!candidates.is_empty());
            for (splitter, subset) in iproduct!(candidates, (0..n).combinations(k)) {
                let is_injective =
                    |map| subset.iter().map(|&item| splitter.label(map, item)).sorted().dedup().count() == k;
                assert!((0..splitter.maps).any(is_injective), "{splitter:?} {subset:?}");
            }
        }
    }

    /// Naor, Schulman and Srinivasan's splitter has O(k⁶ log k log n) maps to k² labels.
    #[test]
    fn the_maps_grow_with_the_logarithm_of_the_items() {
        for (bits, k) in iproduct!([8, 16, 24, 31], [3_usize, 4, 8, 20, 100]) {
            let mut labels = 1 << bits;
            let mut maps = 1;
            while labels > 2 * k * k {
                let splitter = *Splitter::candidates(labels, k * (k - 1) / 2).last().unwrap();
                labels = splitter.labels;
                maps *= splitter.maps;
            }
            assert!(maps <= k.pow(4) * bits, "{maps} maps for {k} of 2^{bits}");
        }
    }
}
