//! Lemmas 11 and 12: selections of important sets, of which one has any sets whose boundaries sum
//! to at most q, and none of those that meet a given rim.
//!
//! Lemma 12 puts the sets into classes by boundary, guesses how many of each class are wanted, and
//! combines one selection from each. That is 2^O(q) times a factor of log n for each class in use.
//! Lemma 11 has one class, which is 2^O(q²) log n. Any grouping is right if a class counts each
//! wanted set at its least boundary, so we size both, and one between them, and take the smallest.

use std::ops::{Range, RangeInclusive};

use clustercert_checker::Weight;

use super::selections::Selections;

/// Sizes are estimated with q rounded to this many steps, so that large weights take no longer.
const STEPS: Weight = 64;

/// Sets that follow each other in the order of their boundaries.
#[derive(Clone)]
struct Class {
    sets: Range<usize>,
    least_boundary: Weight,
    /// The most that meet a rim.
    avoided: usize,
}

impl Class {
    /// The numbers of wanted sets to guess, if their boundaries sum to at most `room`.
    fn guesses(&self, room: Weight, is_last: bool) -> RangeInclusive<usize> {
        let most = (room / self.least_boundary).min(self.sets.len() as Weight) as usize;
        // No later class needs the room, so sets that are not avoided can make up the number.
        let least = if is_last { most.min(self.sets.len().saturating_sub(self.avoided)) } else { 0 };
        least..=most
    }

    fn selections(&self, wanted: usize) -> Selections {
        Selections::smallest(self.sets.len(), wanted, self.avoided)
    }
}

/// A selection from the first classes, and the boundary that it leaves for the others.
struct Partial {
    sets: Vec<usize>,
    room: Weight,
}

pub struct Grouping {
    classes: Vec<Class>,
    q: Weight,
}

impl Grouping {
    /// `boundaries` are positive and in increasing order. `avoided` says how many of a range of the
    /// sets can meet a rim.
    pub fn smallest(boundaries: &[Weight], q: Weight, avoided: impl Fn(Range<usize>) -> usize) -> Self {
        let keys: [fn(Weight) -> Weight; 3] =
            [|boundary| boundary, |boundary| boundary.ilog2().into(), |_| 0];
        let sized = keys.map(|key| {
            let grouping = Self::by(key, boundaries, q, &avoided);
            (grouping.size(), grouping)
        });
        sized.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are groupings").1
    }

    fn by(
        key: fn(Weight) -> Weight,
        boundaries: &[Weight],
        q: Weight,
        avoided: impl Fn(Range<usize>) -> usize,
    ) -> Self {
        let mut classes = Vec::new();
        let mut first = 0;
        for alike in boundaries.chunk_by(|&a, &b| key(a) == key(b)) {
            let sets = first..first + alike.len();
            first = sets.end;
            classes.push(Class { avoided: avoided(sets.clone()), sets, least_boundary: alike[0] });
        }
        Self { classes, q }
    }

    /// The number of selections: exact if q is below `STEPS`, and otherwise an estimate.
    fn size(&self) -> f64 {
        let step = self.q / STEPS + 1;
        // For each room in steps, the selections from the classes that were counted so far.
        let mut counts = vec![1.0; (self.q / step) as usize + 1];
        for (position, class) in self.classes.iter().rev().enumerate() {
            let sizes: Vec<_> =
                class.guesses(self.q, false).map(|wanted| class.selections(wanted).size()).collect();
            for room in (0..counts.len()).rev() {
                let left = |wanted: usize| room - (wanted as Weight * class.least_boundary / step) as usize;
                let guesses = class.guesses(room as Weight * step, position == 0);
                counts[room] = guesses.map(|wanted| sizes[wanted] * counts[left(wanted)]).sum();
            }
        }
        counts[counts.len() - 1]
    }

    /// Whether some class goes through a splitter when it has all of q.
    pub fn uses_splitter(&self) -> bool {
        self.classes.iter().any(|class| class.selections(*class.guesses(self.q, false).end()).uses_splitter())
    }

    /// Each selection, as positions among the boundaries.
    pub fn selections(&self) -> impl Iterator<Item = Vec<usize>> {
        let start = Partial { sets: Vec::new(), room: self.q };
        // The i-th entry lists the selections from the first i classes.
        let mut stack: Vec<Box<dyn Iterator<Item = Partial>>> = vec![Box::new(std::iter::once(start))];
        std::iter::from_fn(move || {
            loop {
                let Some(partial) = stack.last_mut()?.next() else {
                    stack.pop();
                    continue;
                };
                let Some(class) = self.classes.get(stack.len() - 1) else { return Some(partial.sets) };
                let is_last = stack.len() == self.classes.len();
                stack.push(Box::new(extensions(partial, class.clone(), is_last)));
            }
        })
    }
}

fn extensions(partial: Partial, class: Class, is_last: bool) -> impl Iterator<Item = Partial> {
    class.guesses(partial.room, is_last).rev().flat_map(move |wanted| {
        let (earlier, first) = (partial.sets.clone(), class.sets.start);
        let room = partial.room - wanted as Weight * class.least_boundary;
        class.selections(wanted).members().map(move |chosen| {
            let sets = earlier.iter().copied().chain(chosen.iter().map(|set| first + set)).collect();
            Partial { sets, room }
        })
    })
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn every_grouping_has_a_selection_for_any_wanted_and_avoided_sets() {
        let boundaries = [1, 1, 2, 2, 2, 3, 3, 3, 5, 6];
        let keys: [fn(Weight) -> Weight; 3] = [|boundary| boundary, |boundary| boundary / 3, |_| 0];
        let bits = |sets: &[usize]| sets.iter().map(|set| 1 << set).sum::<u32>();
        for (key, q, avoided) in iproduct!(keys, [0, 3, 7, 30], [0, 1, 3, 8]) {
            let grouping = Grouping::by(key, &boundaries, q, |sets| sets.len().min(avoided));
            let family = grouping.selections().map(|sets| bits(&sets)).collect_vec();
            assert_eq!(family.len() as f64, grouping.size());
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
            Grouping::smallest(&boundaries, 9, |sets| sets.len().min(9)).size()
        };
        assert!(size(400) <= 4.0 * size(40));
        assert!(size(400_000) <= 100.0 * size(400));
    }
}
