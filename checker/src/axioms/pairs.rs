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
}
