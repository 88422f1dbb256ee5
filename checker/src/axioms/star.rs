//! The axiom `star S : T`, for every problem and any disjoint sets of centres S and leaves T:
//!
//! `x(S:T) - x(S) - x(T) ≤ min(|S|, |T|)`.
//!
//! A cluster with s members in S and t in T adds `st - s(s-1)/2 - t(t-1)/2` to the left side. That is
//! `s - (t-s)(t-s-1)/2`, and a product of consecutive integers is not negative. So the clusters add at
//! most |S| together, and likewise at most |T|.

use super::Axioms;
use super::row::{Row, pairs_within, require_disjoint, require_few_pairs};
use crate::text::Words;
use crate::{Cost, Variable};

impl Axioms<'_> {
    pub(super) fn star(&self, words: &mut Words) -> Result<Row, String> {
        let centres = self.read_set(words)?;
        let leaves = self.read_set(words)?;
        require_disjoint(&centres, &leaves)?;
        let size = centres.len() + leaves.len();
        require_few_pairs(size)?;

        let mut row = Row::at_most(centres.len().min(leaves.len()) as Cost);
        row.terms.reserve(size * size / 2);
        for &centre in &centres {
            for &leaf in &leaves {
                row.add(1, Variable::together(centre, leaf));
            }
        }
        for set in [&centres, &leaves] {
            for (u, v) in pairs_within(set) {
                row.add(-1, Variable::Together(u, v));
            }
        }
        Ok(row)
    }
}
