//! Turns stars into rows. Threads do that side by side, and the pairs that have no variable yet
//! get one afterwards.

use clustercert_checker::{Vertex, pairs_that_may_meet};

use super::{HUB, Pairs, STAR};
use crate::prover::engine::{Id, NewRow, Relaxation, Shard};

#[derive(Default)]
pub struct Found {
    /// Each row's label, then its variables with coefficient 1, then those with -1.
    words: Vec<u32>,
    /// Where each of those three ends.
    ends: Vec<[usize; 3]>,
    /// The variables of each triangle's two legs and its base.
    triangles: Vec<[Id; 3]>,
    /// The triangles whose base waits for a variable.
    missing_bases: Vec<(usize, Vertex, Vertex)>,
    /// The places in `words` that wait for a pair's variable.
    missing: Vec<(usize, Vertex, Vertex)>,
}

impl Found {
    pub fn add_variables(&mut self, pairs: &mut Pairs, relaxation: &mut Relaxation) {
        self.missing.drain(..).for_each(|(place, u, v)| self.words[place] = pairs.id(u, v, relaxation));
        self.missing_bases
            .drain(..)
            .for_each(|(place, u, v)| self.triangles[place][2] = pairs.id(u, v, relaxation));
    }

    /// The variables of all rows. `add_variables` comes first, as for `add_rows`.
    pub fn variables(&self) -> impl Iterator<Item = Id> + '_ {
        let others = self.ends.iter().flat_map(|ends| &self.words[ends[0]..ends[2]]);
        self.triangles.iter().flatten().chain(others).copied()
    }

    pub fn add_rows(&self, shard: &mut Shard) {
        self.triangles.iter().for_each(|&[first, second, base]| shard.add_triangle([first, second], base));
        let mut start = 0;
        for &[label_end, plus_end, end] in &self.ends {
            let label = &self.words[start..label_end];
            let (plus, minus) = (&self.words[label_end..plus_end], &self.words[plus_end..end]);
            let limit = label[1].min(label.len() as u32 - 2 - label[1]).into();
            shard.add_row(NewRow { label, plus, minus, weighted: &[], limit });
            start = end;
        }
    }
}

pub struct Batch<'a> {
    pairs: &'a Pairs<'a>,
    shard: &'a Shard,
    room: usize,
    found: Found,
}

impl<'a> Batch<'a> {
    pub fn new(pairs: &'a Pairs, shard: &'a Shard, room: usize) -> Self {
        Self { pairs, shard, room, found: Found::default() }
    }

    pub fn is_full(&self) -> bool {
        self.found.words.len() + 4 * self.found.triangles.len() >= self.room
    }

    pub fn into_found(self) -> Found {
        self.found
    }

    /// Both legs are in the support, so they have variables.
    #[inline]
    pub fn triangle(&mut self, middle: Vertex, u: Vertex, v: Vertex) {
        if let Some((first, second)) = self.pairs.index.get(middle, u).zip(self.pairs.index.get(middle, v)) {
            let base = self.pairs.index.get(u, v).unwrap_or_else(|| {
                self.found.missing_bases.push((self.found.triangles.len(), u, v));
                0
            });
            self.found.triangles.push([first, second, base]);
        }
    }

    /// Adds a star in its cheapest form, with the lonely leaves if it has one centre. Returns
    /// whether the row is new, or may be.
    pub fn star_around(&mut self, centres: &[Vertex], leaves: &[Vertex], lonely: &[Vertex]) -> bool {
        match (centres, leaves) {
            (&[middle], &[u, v]) if lonely.is_empty() => {
                self.triangle(middle, u, v);
                true
            }
            (&[centre], _) if self.pairs.lonely.is_some() => self.hub(centre, leaves, lonely),
            _ => self.star(centres, leaves),
        }
    }

    fn star(&mut self, centres: &[Vertex], leaves: &[Vertex]) -> bool {
        let Some([label_end, plus_end]) = self.open(STAR, centres, leaves, &[]) else { return false };
        for set in [centres, leaves] {
            for (i, &u) in set.iter().enumerate() {
                set[i + 1..].iter().for_each(|&v| self.push_pair(u, v));
            }
        }
        self.found.ends.push([label_end, plus_end, self.found.words.len()]);
        true
    }

    /// A star without the pairs of lonely leaves, or of leaves that only the centre connects.
    ///
    /// Pairs that are costly to rule out stay in, which only makes our bound lower than the checker's.
    fn hub(&mut self, centre: Vertex, leaves: &[Vertex], lonely: &[Vertex]) -> bool {
        let Some([label_end, plus_end]) = self.open(HUB, &[centre], leaves, lonely) else { return false };
        let graph = &*self.pairs.graph;
        pairs_that_may_meet(graph, leaves, |_, _| true, |u, v| self.push_pair(u, v));
        self.found.ends.push([label_end, plus_end, self.found.words.len()]);
        true
    }

    /// Writes a row's label and positive terms and returns where they end, unless the row is known.
    fn open(
        &mut self,
        family: u32,
        centres: &[Vertex],
        leaves: &[Vertex],
        more_leaves: &[Vertex],
    ) -> Option<[usize; 2]> {
        let words = &mut self.found.words;
        let start = words.len();
        words.extend([family, centres.len() as u32]);
        [centres, leaves, more_leaves].into_iter().for_each(|set| words.extend_from_slice(set));
        let repeats_last = self.found.ends.last().is_some_and(|last| {
            let last_start =
                self.found.ends.len().checked_sub(2).map_or(0, |index| self.found.ends[index][2]);
            words[last_start..last[0]] == words[start..]
        });
        if repeats_last || self.shard.has_row(&words[start..]) {
            words.truncate(start);
            return None;
        }
        let label_end = words.len();
        for &centre in centres {
            leaves.iter().chain(more_leaves).for_each(|&leaf| self.push_pair(centre, leaf));
        }
        Some([label_end, self.found.words.len()])
    }

    #[inline]
    fn push_pair(&mut self, u: Vertex, v: Vertex) {
        let id: Id = self.pairs.index.get(u, v).unwrap_or_else(|| {
            self.found.missing.push((self.found.words.len(), u, v));
            0
        });
        self.found.words.push(id);
    }
}
