//! Subsets of n items, of which one has any a wanted items and none of any b avoided ones.
//!
//! Small families list the wanted items, or the avoided ones. A splitter that keeps the a·b pairs
//! apart makes either independent of n, but for a factor of log n. Picking among its labels, as
//! Lemma 12 does, takes (a·b)^O(a) tries; halving takes the O(b / a)^a that the lemma's analysis needs.

use itertools::{Itertools, iproduct};

use super::arithmetic::{binomial, prime_from};
use super::splitter::Splitter;

#[derive(Clone)]
enum SelectionConstruction {
    /// Every set of as many items as are wanted.
    ListWanted,
    /// The complement of every set of as many as are avoided.
    ListAvoided,
    Halving,
    /// With the family on its labels.
    Splitter(Splitter, Box<SelectionFamily>),
}

#[derive(Clone)]
pub struct SelectionFamily {
    items: usize,
    wanted: usize,
    avoided: usize,
    construction: SelectionConstruction,
}

impl SelectionFamily {
    /// For exactly `wanted` <= `items` items, and at most `avoided` others.
    pub fn smallest(items: usize, wanted: usize, avoided: usize) -> Self {
        let avoided = avoided.min(items - wanted);
        let mut constructions = vec![SelectionConstruction::ListWanted, SelectionConstruction::ListAvoided];
        if wanted > 0 && avoided > 0 {
            constructions.push(SelectionConstruction::Halving);
        }
        // Wanted items may share a label. There are a·b + 1 ≥ a + b labels, so others make up the number.
        for splitter in Splitter::candidates(items, wanted.saturating_mul(avoided)) {
            let of_labels = Self::smallest(splitter.labels, wanted, avoided);
            constructions.push(SelectionConstruction::Splitter(splitter, Box::new(of_labels)));
        }
        let families =
            constructions.into_iter().map(|construction| Self { items, wanted, avoided, construction });
        families.min_by(|a, b| a.size().total_cmp(&b.size())).expect("there are constructions")
    }

    pub fn size(&self) -> f64 {
        match &self.construction {
            SelectionConstruction::ListWanted => binomial(self.items, self.wanted),
            SelectionConstruction::ListAvoided => binomial(self.items, self.avoided),
            SelectionConstruction::Halving => {
                let prime = prime_from(self.items) as f64;
                let round = |half| prime * (prime - 1.0) * binomial(self.buckets(), half);
                halves(self.wanted).map(round).product()
            }
            SelectionConstruction::Splitter(splitter, of_labels) => splitter.maps as f64 * of_labels.size(),
        }
    }

    pub fn uses_splitter(&self) -> bool {
        matches!(self.construction, SelectionConstruction::Splitter(..))
    }

    /// Each is in increasing order.
    pub fn members(self) -> Box<dyn Iterator<Item = Vec<usize>>> {
        let items = self.items;
        match self.construction {
            SelectionConstruction::ListWanted => Box::new((0..items).combinations(self.wanted)),
            SelectionConstruction::ListAvoided => Box::new(all_but(items, self.avoided)),
            SelectionConstruction::Halving => Box::new(self.by_halving()),
            SelectionConstruction::Splitter(splitter, of_labels) => {
                Box::new(by_splitter(items, splitter, *of_labels))
            }
        }
    }

    fn buckets(&self) -> usize {
        2 * self.avoided.max(self.wanted)
    }

    /// Hashes the items into twice as many buckets as there are items to avoid. Some hash leaves half
    /// of the wanted items in buckets free of those, so we guess the buckets and repeat for the rest.
    fn by_halving(self) -> impl Iterator<Item = Vec<usize>> {
        let prime = prime_from(self.items);
        let buckets = self.buckets();
        let guesses_of_round = |half| {
            let guesses = iproduct!(1..prime, 0..prime, (0..buckets).combinations(half));
            guesses.map(|(factor, shift, free_buckets)| BucketGuess { factor, shift, free_buckets })
        };
        let rounds = halves(self.wanted).map(guesses_of_round);
        rounds.multi_cartesian_product().map(move |guesses| {
            let is_selected = |&item: &usize| guesses.iter().any(|guess| guess.selects(item, prime, buckets));
            (0..self.items).filter(is_selected).collect()
        })
    }
}

/// One round of halving: a hash function, and the buckets that we take to hold nothing to avoid.
#[derive(Clone)]
struct BucketGuess {
    factor: usize,
    shift: usize,
    free_buckets: Vec<usize>,
}

impl BucketGuess {
    fn selects(&self, item: usize, prime: usize, buckets: usize) -> bool {
        let bucket = (self.factor * item + self.shift) % prime % buckets;
        self.free_buckets.contains(&bucket)
    }
}

/// Each way to select all but `avoided` of the items.
fn all_but(items: usize, avoided: usize) -> impl Iterator<Item = Vec<usize>> {
    let complement = move |left_out: Vec<usize>| -> Vec<usize> {
        (0..items).filter(|item| left_out.binary_search(item).is_err()).collect()
    };
    (0..items).combinations(avoided).map(complement)
}

/// For each map and each selection of labels, the items that have those labels.
fn by_splitter(
    items: usize,
    splitter: Splitter,
    of_labels: SelectionFamily,
) -> impl Iterator<Item = Vec<usize>> {
    (0..splitter.maps).flat_map(move |map| {
        let labels = (0..items).map(|item| splitter.label(map, item)).collect_vec();
        let label_selections = of_labels.clone().members();
        label_selections
            .map(move |chosen| labels.iter().positions(|label| chosen.binary_search(label).is_ok()).collect())
    })
}

/// Half of `wanted`, then half of the rest, and so on, each rounded up.
fn halves(wanted: usize) -> impl Iterator<Item = usize> {
    let remainders = std::iter::successors(Some(wanted), |left| Some(left / 2));
    remainders.take_while(|&left| left > 0).map(|left| left.div_ceil(2))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::E;

    use super::*;

    fn assert_selects(family: SelectionFamily) {
        let SelectionFamily { items, wanted, avoided, .. } = family;
        let bits = |items: &[usize]| items.iter().map(|item| 1 << item).sum::<u32>();
        let size = family.size();
        let family = family.members().map(|selection| bits(&selection)).collect_vec();
        assert_eq!(family.len() as f64, size);
        let family = family.into_iter().sorted().dedup().collect_vec();
        for yes in (0..items).combinations(wanted) {
            let having = family.iter().filter(|&&set| set & bits(&yes) == bits(&yes)).collect_vec();
            for no in (0..items).filter(|item| !yes.contains(item)).combinations(avoided) {
                assert!(having.iter().any(|&set| set & bits(&no) == 0), "{yes:?} but not {no:?} of {items}");
            }
        }
    }

    #[test]
    fn every_construction_selects_the_wanted_and_not_the_avoided() {
        for (wanted, avoided) in iproduct!(0..=7, 0..5) {
            assert_selects(SelectionFamily::smallest(7, wanted, avoided));
        }
        for (items, wanted, avoided) in [(30, 1, 1), (25, 1, 2), (25, 2, 1), (25, 2, 2), (20, 3, 2)] {
            let family = SelectionFamily::smallest(items, wanted, avoided);
            assert!(family.uses_splitter());
            assert_selects(family);
        }
        for (items, wanted, avoided) in [(16, 1, 3), (6, 2, 2), (6, 3, 1)] {
            assert_selects(SelectionFamily {
                items,
                wanted,
                avoided,
                construction: SelectionConstruction::Halving,
            });
        }
    }

    #[test]
    fn a_family_grows_with_the_logarithm_of_the_items() {
        let demands = [(1, 1), (1, 5), (2, 2), (4, 9), (6, 3)];
        for (bits, (wanted, avoided)) in iproduct!([8, 12, 16, 24, 31], demands) {
            let pairs = wanted * avoided;
            let on_labels = binomial(prime_from(2 * pairs + 1), wanted.min(avoided));
            let bound = on_labels * ((pairs + 1) * (pairs + 1) * bits) as f64;
            let size = SelectionFamily::smallest(1 << bits, wanted, avoided).size();
            assert!(size <= bound, "{bits} {wanted} {avoided}");
        }
    }

    /// Each of halving's log a rounds has a polynomial factor, so this bound is 2^O(a) where b = O(a).
    #[test]
    fn a_family_is_single_exponential_in_the_wanted() {
        for (wanted, ratio) in iproduct!([2_usize, 8, 32, 100], [1, 4]) {
            let a = wanted as f64;
            let b = (ratio * wanted) as f64;
            let bound = a * (8.0 * E * b / a).log2() + (2.0 * a).log2() * 2.0 * (4.0 * a * b).log2();
            let exponent = (SelectionFamily::smallest(1 << 31, wanted, ratio * wanted).size() / 31.0).log2();
            assert!(exponent <= bound, "{wanted} {ratio}: {exponent} > {bound}");
        }
    }
}
