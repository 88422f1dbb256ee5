//! Lemmas 11 and 12: selections of important sets, of which one has any sets whose boundaries sum
//! to at most q, and none of those that meet a given rim.
//!
//! Lemma 12 puts the sets into classes by boundary, guesses how many of each class are wanted, and
//! combines one selection from each. That is 2^O(q) times a factor of log n for each class in use.
//! Lemma 11 has one class, which is 2^O(q²) log n. Any grouping is right if a class counts each
//! wanted set at its least boundary, so we size both, and one between them, and take the smallest.

use std::ops::{Range, RangeInclusive};

use clustercert_checker::Weight;

use super::super::tuning::SIZE_ESTIMATE_STEPS;
use super::selections::SelectionFamily;

/// Sets whose boundaries have the same key are one class.
type ClassKey = fn(Weight) -> Weight;

/// Lemma 12's classes, those by powers of two, and Lemma 11's single class.
const CLASS_KEYS: [ClassKey; 3] = [|boundary| boundary, |boundary| boundary.ilog2().into(), |_| 0];

/// Sets that follow each other in the order of their boundaries.
#[derive(Clone)]
struct BoundaryClass {
    sets: Range<usize>,
    least_boundary: Weight,
    /// The most that meet a rim.
    avoided: usize,
}

impl BoundaryClass {
    /// How many of the sets can be wanted, if their boundaries sum to at most `room`.
    fn most_wanted(&self, room: Weight) -> usize {
        (room / self.least_boundary).min(self.sets.len() as Weight) as usize
    }

    /// The numbers of wanted sets to guess.
    fn guesses(&self, room: Weight, is_last: bool) -> RangeInclusive<usize> {
        let most = self.most_wanted(room);
        // No later class needs the room, so sets that are not avoided can make up the number.
        let not_avoided = self.sets.len().saturating_sub(self.avoided);
        let least = if is_last { most.min(not_avoided) } else { 0 };
        least..=most
    }

    fn family(&self, wanted: usize) -> SelectionFamily {
        SelectionFamily::smallest(self.sets.len(), wanted, self.avoided)
    }
}

pub struct BoundaryClasses {
    classes: Vec<BoundaryClass>,
    q: Weight,
}

impl BoundaryClasses {
    /// `boundaries` are positive and in increasing order. `avoided` says how many of a range of the
    /// sets can meet a rim.
    pub fn smallest(boundaries: &[Weight], q: Weight, avoided: impl Fn(Range<usize>) -> usize) -> Self {
        let candidates = CLASS_KEYS.map(|key| Self::by_key(key, boundaries, q, &avoided));
        let sized = candidates.into_iter().map(|classes| (classes.size(), classes));
        let (_, smallest) = sized.min_by(|(a, _), (b, _)| a.total_cmp(b)).expect("there are keys");
        smallest
    }

    fn by_key(
        key: ClassKey,
        boundaries: &[Weight],
        q: Weight,
        avoided: impl Fn(Range<usize>) -> usize,
    ) -> Self {
        let mut classes = Vec::new();
        let mut first = 0;
        for alike in boundaries.chunk_by(|&a, &b| key(a) == key(b)) {
            let sets = first..first + alike.len();
            first = sets.end;
            classes.push(BoundaryClass { avoided: avoided(sets.clone()), sets, least_boundary: alike[0] });
        }
        Self { classes, q }
    }

    /// The number of selections: exact if q is below `SIZE_ESTIMATE_STEPS`, and otherwise an estimate.
    fn size(&self) -> f64 {
        let step = self.q / SIZE_ESTIMATE_STEPS + 1;
        let all_room = (self.q / step) as usize;
        // For each room in steps, the selections from the later classes.
        let mut counts = vec![1.0; all_room + 1];
        for (position, class) in self.classes.iter().enumerate().rev() {
            let is_last = position + 1 == self.classes.len();
            let sizes: Vec<_> =
                (0..=class.most_wanted(self.q)).map(|wanted| class.family(wanted).size()).collect();
            let steps_taken = |wanted: usize| (wanted as Weight * class.least_boundary / step) as usize;
            // Downwards, so that each count is read before it is overwritten.
            for room in (0..=all_room).rev() {
                let guesses = class.guesses(room as Weight * step, is_last);
                counts[room] = guesses.map(|wanted| sizes[wanted] * counts[room - steps_taken(wanted)]).sum();
            }
        }
        counts[all_room]
    }

    /// Whether some class goes through a splitter when it has all of q.
    pub fn uses_splitter(&self) -> bool {
        self.classes.iter().any(|class| class.family(class.most_wanted(self.q)).uses_splitter())
    }

    /// Each selection, as positions among the boundaries.
    pub fn selections(&self) -> impl Iterator<Item = Vec<usize>> {
        let empty = PartialSelection { sets: Vec::new(), room: self.q };
        CombinedSelections { classes: &self.classes, stack: vec![Box::new(std::iter::once(empty))] }
    }
}

/// A selection from the first classes, and the boundary that it leaves for the others.
struct PartialSelection {
    sets: Vec<usize>,
    room: Weight,
}

impl PartialSelection {
    /// With each guess for one more class, the largest first, and each selection for that guess.
    fn extensions(self, class: BoundaryClass, is_last: bool) -> impl Iterator<Item = Self> {
        class.guesses(self.room, is_last).rev().flat_map(move |wanted| {
            let earlier = self.sets.clone();
            let first_set = class.sets.start;
            let room = self.room - wanted as Weight * class.least_boundary;
            class.family(wanted).members().map(move |chosen| {
                let added = chosen.iter().map(|position| first_set + position);
                Self { sets: earlier.iter().copied().chain(added).collect(), room }
            })
        })
    }
}

/// Extends the empty selection class by class, depth first.
struct CombinedSelections<'a> {
    classes: &'a [BoundaryClass],
    /// The i-th entry lists selections from the first i classes.
    stack: Vec<Box<dyn Iterator<Item = PartialSelection>>>,
}

impl Iterator for CombinedSelections<'_> {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        while let Some(deepest) = self.stack.last_mut() {
            let Some(partial) = deepest.next() else {
                self.stack.pop();
                continue;
            };
            let decided = self.stack.len() - 1;
            let Some(class) = self.classes.get(decided) else { return Some(partial.sets) };
            let is_last = decided + 1 == self.classes.len();
            self.stack.push(Box::new(partial.extensions(class.clone(), is_last)));
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn every_grouping_has_a_selection_for_any_wanted_and_avoided_sets() {
        let boundaries = [1, 1, 2, 2, 2, 3, 3, 3, 5, 6];
        let keys: [ClassKey; 3] = [|boundary| boundary, |boundary| boundary / 3, |_| 0];
        let bits = |sets: &[usize]| sets.iter().map(|set| 1 << set).sum::<u32>();
        for (key, q, avoided) in iproduct!(keys, [0, 3, 7, 30], [0, 1, 3, 8]) {
            let classes = BoundaryClasses::by_key(key, &boundaries, q, |sets| sets.len().min(avoided));
            let family = classes.selections().map(|sets| bits(&sets)).collect_vec();
            assert_eq!(family.len() as f64, classes.size());
            let fits = |sets: &Vec<usize>| sets.iter().map(|&set| boundaries[set]).sum::<Weight>() <= q;
            for yes in (0..boundaries.len()).powerset().filter(fits) {
                let having = family.iter().filter(|&&sets| sets & bits(&yes) == bits(&yes)).collect_vec();
                let others = (0..boundaries.len()).filter(|set| !yes.contains(set)).collect_vec();
                for no in others.iter().copied().combinations(avoided.min(others.len())) {
                    assert!(having.iter().any(|&sets| sets & bits(&no) == 0), "{yes:?} but not {no:?}");
                }
            }
        }
    }

    #[test]
    fn the_classes_do_not_multiply_their_growth_with_the_number_of_sets() {
        let size = |each: usize| {
            let boundaries = [2, 3, 4].map(|boundary| vec![boundary; each]).concat();
            BoundaryClasses::smallest(&boundaries, 9, |sets| sets.len().min(9)).size()
        };
        assert!(size(400) <= 4.0 * size(40));
        assert!(size(400_000) <= 100.0 * size(400));
    }
}
