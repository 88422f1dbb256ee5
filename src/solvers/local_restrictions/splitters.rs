//! The families that take the place of random choices: splitters, perfect hash families and selections.
//!
//! They follow the plan of the construction by Naor, Schulman and Srinivasan that the paper relies
//! on: map the items to k² labels without a collision, then solve the small problem. Every
//! construction here has its property for certain. Where several apply, the cheapest is used.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::{Either, Itertools, iproduct};
use rand::seq::SliceRandom;

use crate::random::{Random, seeded};
use crate::stop::{Stop, Stopped};

/// The most subsets that are listed to verify a family.
const MOST_VERIFIED: f64 = 1e6;
/// About how many subsets can be verified in the time that using one colouring takes.
const VERIFICATIONS_PER_USE: f64 = 200.0;

/// A colour for each item.
pub type Colouring = Vec<u8>;

fn binomial(n: usize, k: usize) -> f64 {
    (0..k.min(n - k)).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}

fn prime_above(n: usize) -> usize {
    let is_prime = |&p: &usize| (2..=p.isqrt()).all(|divisor| p % divisor != 0);
    (n.max(1) + 1..).find(is_prime).expect("the primes do not end")
}

/// Maps from `0..n` to `0..k²`, of which one is injective on any given k items.
///
/// For a random multiplier, two items collide with probability at most 2 / k², and there are fewer
/// than k² / 2 pairs.
fn splitter(n: usize, k: usize) -> impl Iterator<Item = Vec<usize>> {
    let prime = prime_above(n);
    (1..prime).map(move |multiplier| (1..=n).map(|x| multiplier * x % prime % (k * k)).collect())
}

/// Whether to go through the splitter, given what a family costs on any number of items.
fn splitter_pays(n: usize, k: usize, cost: impl Fn(usize) -> f64) -> bool {
    k > 0 && n > k * k && (prime_above(n) - 1) as f64 * cost(k * k) < cost(n)
}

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

/// Keeps the verified families of a run, which are dear to build and often asked for again.
#[derive(Default)]
pub struct PerfectHashes {
    verified: BTreeMap<(usize, usize), Rc<[Colouring]>>,
}

impl PerfectHashes {
    /// Colourings of `n` items, of which one gives any `k` <= `n` of them different colours.
    /// With no colours, there is one empty colouring.
    pub fn family(
        &mut self,
        n: usize,
        k: usize,
        stop: &Stop,
    ) -> Result<Box<dyn Iterator<Item = Colouring>>, Stopped> {
        Ok(if k == 0 {
            Box::new(std::iter::once(Vec::new()))
        } else if splitter_pays(n, k, |items| best_blocks(items, k).0) {
            Box::new(self.by_splitter(n, k, stop)?)
        } else {
            Box::new(self.by_blocks(n, k, best_blocks(n, k).1, stop)?)
        })
    }

    fn by_splitter(
        &mut self,
        n: usize,
        k: usize,
        stop: &Stop,
    ) -> Result<impl Iterator<Item = Colouring> + use<>, Stopped> {
        let of_labels = self.by_blocks(k * k, k, best_blocks(k * k, k).1, stop)?;
        Ok(splitter(n, k).flat_map(move |labels| {
            of_labels.clone().map(move |colours| labels.iter().map(|&label| colours[label]).collect())
        }))
    }

    /// Cuts the items into intervals in every way, and gives each interval its own share of the
    /// colours. One way has as many of the k items in each interval as that has colours.
    fn by_blocks(
        &mut self,
        n: usize,
        k: usize,
        blocks: usize,
        stop: &Stop,
    ) -> Result<impl Iterator<Item = Colouring> + Clone + use<>, Stopped> {
        let mut families = Vec::new();
        let mut first_colour = 0;
        for share in even_parts(k, blocks) {
            families.push((first_colour as u8, self.verified(n, share, stop)?));
            first_colour += share;
        }
        Ok((1..n).combinations(blocks - 1).flat_map(move |cuts| {
            let families = families.clone();
            let picks = families.iter().map(|(_, family)| 0..family.len()).multi_cartesian_product();
            picks.map(move |picks| {
                let colour = |item| {
                    let block = cuts.partition_point(|&cut| cut <= item);
                    families[block].0 + families[block].1[picks[block]][item]
                };
                (0..n).map(colour).collect()
            })
        }))
    }

    /// Lists every k-subset, and keeps each colouring of a fixed sequence that serves a new one.
    fn verified(&mut self, n: usize, k: usize, stop: &Stop) -> Result<Rc<[Colouring]>, Stopped> {
        if let Some(family) = self.verified.get(&(n, k)) {
            return Ok(family.clone());
        }
        let mut unserved: Vec<Vec<u32>> = (0..n as u32).combinations(k).collect();
        let (mut family, mut random) = (Vec::new(), seeded(0));
        while !unserved.is_empty() {
            stop.check()?;
            let (colouring, before) = (random_colouring(n, k, &mut random), unserved.len());
            unserved.retain(|subset| {
                let colours = subset.iter().fold(0_u128, |all, &item| all | 1 << colouring[item as usize]);
                (colours.count_ones() as usize) < k
            });
            family.extend((unserved.len() < before).then_some(colouring));
        }
        Ok(self.verified.entry((n, k)).or_insert(family.into()).clone())
    }
}

/// The estimated cost of `by_blocks` with the best number of blocks, and that number.
fn best_blocks(n: usize, k: usize) -> (f64, usize) {
    let cost = |blocks: usize| {
        let (mut size, mut building) = (binomial(n - 1, blocks - 1), 0.0_f64);
        for share in even_parts(k, blocks).filter(|&share| share > 1) {
            let (subsets, chance) = (binomial(n, share), colourful_chance(n, share));
            size *= subsets.min((1.0 + subsets.ln()) / chance);
            building = building.max(if subsets > MOST_VERIFIED { f64::INFINITY } else { subsets / chance });
        }
        (size + building / VERIFICATIONS_PER_USE, blocks)
    };
    (1..k).map(cost).fold(cost(k), |best, next| if next.0 < best.0 { next } else { best })
}

/// Subsets of `0..n`, of which one has any given `wanted` items and none of any `avoided` others.
pub fn selections(n: usize, wanted: usize, avoided: usize) -> Box<dyn Iterator<Item = Vec<usize>>> {
    let avoided = avoided.min(n - wanted);
    let cost = |items| binomial(items, wanted).min(halving_cost(items, wanted, avoided));
    if avoided == 0 && wanted > 0 {
        Box::new(std::iter::once((0..n).collect()))
    } else if splitter_pays(n, wanted + avoided, cost) {
        Box::new(select_by_splitter(n, wanted, avoided))
    } else {
        Box::new(select_directly(n, wanted, avoided))
    }
}

fn select_by_splitter(n: usize, wanted: usize, avoided: usize) -> impl Iterator<Item = Vec<usize>> {
    let k = wanted + avoided;
    splitter(n, k).flat_map(move |labels| {
        let items =
            move |chosen: Vec<usize>| labels.iter().positions(|label| chosen.contains(label)).collect();
        select_directly(k * k, wanted, avoided).map(items)
    })
}

fn select_directly(n: usize, wanted: usize, avoided: usize) -> impl Iterator<Item = Vec<usize>> {
    if halving_cost(n, wanted, avoided) < binomial(n, wanted) {
        Either::Left(select_by_halving(n, wanted, avoided))
    } else {
        Either::Right((0..n).combinations(wanted))
    }
}

/// Half of `wanted`, then half of the rest, and so on, each rounded up.
fn halves(wanted: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(wanted), |left| Some(left / 2))
        .take_while(|&left| left > 0)
        .map(|left| left.div_ceil(2))
}

fn halving_cost(n: usize, wanted: usize, avoided: usize) -> f64 {
    let prime = prime_above(n) as f64;
    halves(wanted).map(|half| prime * (prime - 1.0) * binomial(2 * avoided.max(wanted), half)).product()
}

/// Hashes the items into twice as many buckets as there are items to avoid. Some hash leaves half
/// of the wanted items in buckets free of those, so we guess the buckets and repeat for the rest.
///
/// Picking among all the labels, as the paper does, takes 2^O(q log q) tries rather than 2^O(q).
fn select_by_halving(n: usize, wanted: usize, avoided: usize) -> impl Iterator<Item = Vec<usize>> {
    let (prime, buckets) = (prime_above(n), 2 * avoided.max(wanted));
    let rounds = halves(wanted).map(|half| iproduct!(1..prime, 0..prime, (0..buckets).combinations(half)));
    rounds.multi_cartesian_product().map(move |guesses| {
        let selected = |item: &usize| {
            guesses
                .iter()
                .any(|(factor, shift, free)| free.contains(&((factor * item + shift) % prime % buckets)))
        };
        (0..n).filter(selected).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_injective_somewhere<T: Ord + Copy + Into<usize>>(
        family: impl Iterator<Item = Vec<T>>,
        (n, k): (usize, usize),
        values: usize,
    ) {
        let family = family.collect_vec();
        assert!(family.iter().all(|map| map.len() == n && map.iter().all(|&value| value.into() < values)));
        for subset in (0..n).combinations(k) {
            let injective =
                |map: &Vec<T>| subset.iter().tuple_combinations().all(|(&a, &b)| map[a] != map[b]);
            assert!(family.iter().any(injective), "{subset:?} of {n}");
        }
    }

    fn assert_selects(family: impl Iterator<Item = Vec<usize>>, n: usize, wanted: usize, avoided: usize) {
        let bits = |items: &[usize]| items.iter().map(|item| 1 << item).sum::<u32>();
        let family = family.map(|selection| bits(&selection)).sorted().dedup().collect_vec();
        for yes in (0..n).combinations(wanted) {
            let having = family.iter().filter(|&&set| set & bits(&yes) == bits(&yes)).collect_vec();
            for no in (0..n).filter(|item| !yes.contains(item)).combinations(avoided) {
                assert!(having.iter().any(|&set| set & bits(&no) == 0), "{yes:?} but not {no:?} of {n}");
            }
        }
    }

    #[test]
    fn a_splitter_is_injective_on_every_subset() {
        for (n, k) in [(5, 1), (60, 2), (40, 3), (30, 4)] {
            assert_injective_somewhere(splitter(n, k), (n, k), k * k);
        }
    }

    #[test]
    fn every_construction_of_a_hash_family_is_perfect() {
        let (mut hashes, stop) = (PerfectHashes::default(), Stop::default());
        for (k, n) in (1..=9).tuple_combinations().chain([(1, 1), (4, 4)]) {
            assert_injective_somewhere(hashes.family(n, k, &stop).unwrap(), (n, k), k);
            for blocks in 1..=k.min(3) {
                assert_injective_somewhere(hashes.by_blocks(n, k, blocks, &stop).unwrap(), (n, k), k);
            }
        }
        for (n, k) in [(50, 2), (30, 3), (20, 4)] {
            assert_injective_somewhere(hashes.by_splitter(n, k, &stop).unwrap(), (n, k), k);
            assert_injective_somewhere(hashes.by_blocks(n, k, k, &stop).unwrap(), (n, k), k);
        }
    }

    #[test]
    fn a_hash_family_on_many_items_is_far_smaller_than_the_subsets() {
        let size = PerfectHashes::default().family(300, 4, &Stop::default()).unwrap().count();
        assert!(size < 20_000, "{size}");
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

    #[test]
    fn every_construction_selects_the_wanted_and_not_the_avoided() {
        for (wanted, avoided) in iproduct!(0..4, 0..4) {
            assert_selects(selections(7, wanted, avoided), 7, wanted, avoided);
        }
        for (n, wanted, avoided) in [(20, 1, 2), (14, 2, 1), (18, 2, 2)] {
            assert_selects(select_by_splitter(n, wanted, avoided), n, wanted, avoided);
        }
        for (n, wanted, avoided) in [(16, 1, 3), (6, 2, 2), (6, 3, 1)] {
            assert_selects(select_by_halving(n, wanted, avoided), n, wanted, avoided);
        }
    }

    #[test]
    fn halving_beats_picking_among_all_labels_for_large_q() {
        let (wanted, avoided) = (60, 240);
        let labels = (wanted + avoided) * (wanted + avoided);
        assert!(halving_cost(labels, wanted, avoided) < binomial(labels, wanted));
    }
}
