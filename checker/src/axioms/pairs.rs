//! Axioms about which pairs share a cluster.

use super::{Axioms, Row, disjoint, few_pairs, pairs_within};
use crate::text::Words;
use crate::{Cost, Variable};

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
        leaves.retain(|&leaf| graph.common_neighbours(centre, leaf).next().is_some());
        few_pairs(leaves.len())?;
        row.search_steps = 4 * leaves.len() * leaves.len();
        let may_meet = |&(u, v): &_| graph.adjacent(u, v) || graph.common_neighbours(u, v).nth(1).is_some();
        row.add(-1, pairs_within(&leaves).filter(may_meet).map(|(u, v)| Variable::Together(u, v)));
        row.limit = 1;
        Ok(())
    }
}
