//! Axioms about which pairs share a cluster.

use std::cell::{Cell, RefCell};

use super::{Axioms, Row, disjoint, few_pairs, pairs_within};
use crate::text::Words;
use crate::{Cost, Graph, Variable, Vertex};

impl Axioms<'_> {
    /// `x(S:T) - x(S) - x(T) ≤ min(|S|, |T|)`, for every problem.
    ///
    /// A cluster with s members in S and t in T adds `st - s(s-1)/2 - t(t-1)/2` to the left side.
    /// That is `s - (t-s)(t-s-1)/2`, so at most s, and likewise at most t.
    pub(super) fn star(&self, words: &mut Words, row: &mut Row) -> Result<(), String> {
        let (centres, leaves) = (self.set(words)?, self.set(words)?);
        disjoint(&centres, &leaves)?;
        few_pairs(centres.len() + leaves.len())?;
        for &centre in &centres {
            row.add(1, leaves.iter().map(|&leaf| Variable::together(centre, leaf)));
        }
        for set in [&centres, &leaves] {
            pairs_within(set).for_each(|(u, v)| row.terms.push((Variable::Together(u, v), -1)));
        }
        row.limit = centres.len().min(leaves.len()) as Cost;
        Ok(())
    }

    /// A star with one centre, less the pairs that cannot be in the centre's cluster.
    ///
    /// In unweighted cluster editing, a cluster of our solution has edges on more than half of the
    /// pairs across any split. In a cluster of three or more, any two members therefore have a
    /// common neighbour, and two of them if they are not adjacent.
    pub(super) fn hub(&self, words: &mut Words, row: &mut Row) -> Result<(), String> {
        let graph = &self.instance.graph;
        let (centres, mut leaves) = (self.set(words)?, self.set(words)?);
        let &[centre] = centres.as_slice() else { return Err("a hub has one centre".into()) };
        disjoint(&centres, &leaves)?;
        row.add(1, leaves.iter().map(|&leaf| Variable::together(centre, leaf)));
        let searches = Cell::new(0);
        let share = |u, v, least: usize| {
            let (few, many) = if graph.degree(u) < graph.degree(v) { (u, v) } else { (v, u) };
            let tried = graph.neighbours(few).iter().inspect(|_| searches.set(searches.get() + 1));
            tried.filter(|&&w| graph.adjacent(many, w)).nth(least - 1).is_some()
        };
        leaves.retain(|&leaf| share(centre, leaf, 1));
        few_pairs(leaves.len())?;
        let may_meet = |u, v| graph.adjacent(u, v) || share(u, v, 2);
        pairs_that_may_meet(graph, &leaves, may_meet, |u, v| row.terms.push((Variable::Together(u, v), -1)));
        (row.limit, row.search_steps) = (1, 4 * (leaves.len() * leaves.len() + searches.get()));
        Ok(())
    }
}

/// Visits the pairs of a set that are adjacent or have two common neighbours, the earlier vertex first.
/// Where either has too many neighbours to scan, `decide` says whether the pair is visited.
pub fn pairs_that_may_meet(
    graph: &Graph,
    set: &[Vertex],
    decide: impl Fn(Vertex, Vertex) -> bool,
    mut visit: impl FnMut(Vertex, Vertex),
) {
    thread_local! {
        /// For each vertex, a bit for each of its neighbours in the current block. All 0 between blocks.
        static MASKS: RefCell<Vec<u64>> = RefCell::default();
    }
    let scanned = |u| Some(graph.neighbours(u)).filter(|all| all.len() <= 32 * set.len().min(128));
    let mut masks = MASKS.take();
    masks.resize(masks.len().max(graph.vertex_count()), 0);
    for (block, start) in set.chunks(64).zip((0..).step_by(64)) {
        // The members of the block that come before v, and those of them that were not scanned.
        let (mut earlier, mut skipped) = (0, 0);
        for (index, &v) in set[start..].iter().enumerate() {
            let (bit, mut once, mut twice) = (1u64.unbounded_shl(index as u32), 0, masks[v as usize]);
            for &w in scanned(v).unwrap_or_default() {
                let mask = masks[w as usize];
                (once, twice, masks[w as usize]) = (once | mask, twice | once & mask, mask | bit);
            }
            let mut candidates = if scanned(v).is_some() { twice | skipped } else { earlier };
            while candidates != 0 {
                let place = candidates.trailing_zeros() as usize;
                if twice >> place & 1 == 1 || decide(block[place], v) {
                    visit(block[place], v);
                }
                candidates &= candidates - 1;
            }
            (earlier, skipped) = (earlier | bit, if scanned(v).is_some() { skipped } else { skipped | bit });
        }
        block.iter().filter_map(|&u| scanned(u)).flatten().for_each(|&w| masks[w as usize] = 0);
    }
    MASKS.set(masks);
}
