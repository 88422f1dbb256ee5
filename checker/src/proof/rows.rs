//! Which rows a tree may use.
//!
//! A proof never spells a row out. It names one, and the checker builds it. The variables mean
//! different things in different kinds of lemma, so each kind has rows of its own.

use super::context::ProofContext;
use super::statement::{Statement, Subject};
use crate::Row;
use crate::clusters::Columns;
use crate::text::Words;

/// What the variables of a tree describe.
#[derive(Clone, Copy)]
pub enum RowSource<'a> {
    /// The whole solution. The rows are its axioms, and earlier lemmas.
    Solution,
    /// Any one cluster of the solution, in an `each` lemma.
    OneCluster,
    /// A packing of the clusters that a `columns` lemma lists.
    Columns(&'a Columns),
}

impl RowSource<'_> {
    /// Builds the row that the rest of a line names, in the tree that proves `statement`.
    pub fn read_row(self, context: &ProofContext, statement: &Statement, words: &mut Words) -> Result<Row, String> {
        let axioms = &context.axioms;
        let row = match (self, words.word()?) {
            (Self::Solution, "lemma") => {
                let earlier = context.statement_before(statement, words.number()?)?;
                earlier.ok_or("only an earlier lemma can be used")?.to_row()?
            }
            (Self::Solution, "sum") => {
                let earlier = context.statement_before(statement, words.number()?)?;
                let Some(Statement { subject: Subject::Each(terms), .. }) = earlier.as_deref() else {
                    return Err("only an earlier each lemma can be summed".into());
                };
                axioms.sum_over_clusters(terms)?
            }
            (Self::Solution, family) => axioms.build(family, words)?,
            (Self::OneCluster, family) => axioms.build_for_cluster(family, words)?,
            (Self::Columns(columns), family) => columns.build(axioms, family, words)?,
        };
        words.end()?;
        Ok(row)
    }
}
