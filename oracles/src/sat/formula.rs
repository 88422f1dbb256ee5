//! A CNF formula under construction, within a size limit and a time limit.

use varisat::{CnfFormula, ExtendFormula, Lit};

use crate::meaning::Meaning;
use crate::query::{Query, Unknown};

pub const CLAUSES_BETWEEN_POLLS: usize = 1024;

pub struct Formula<'a> {
    query: Query<'a>,
    most_clauses: usize,
    pub clauses: CnfFormula,
    pub meanings: Vec<(Lit, Meaning)>,
    /// Always true. Clauses that it satisfies are dropped, and so is its negation.
    pub truth: Lit,
}

impl<'a> Formula<'a> {
    pub fn new(query: &Query<'a>, most_clauses: usize) -> Self {
        let mut clauses = CnfFormula::new();
        let truth = clauses.new_lit();
        clauses.add_clause(&[truth]);
        Self { query: *query, most_clauses, clauses, meanings: Vec::new(), truth }
    }

    pub fn fresh(&mut self) -> Lit {
        self.clauses.new_lit()
    }

    pub fn variable(&mut self, meaning: Meaning) -> Lit {
        let literal = self.fresh();
        self.meanings.push((literal, meaning));
        literal
    }

    /// Fails if this many more clauses would pass the limit.
    pub fn room_for(&self, clauses: usize) -> Result<(), Unknown> {
        if clauses > self.most_clauses - self.clauses.len() {
            let most = self.most_clauses;
            return Err(Unknown::TooLarge(format!("the SAT encoding needs more than {most} clauses")));
        }
        Ok(())
    }

    pub fn clause(&mut self, literals: &[Lit]) -> Result<(), Unknown> {
        if literals.contains(&self.truth) {
            return Ok(());
        }
        self.room_for(1)?;
        if self.clauses.len().is_multiple_of(CLAUSES_BETWEEN_POLLS) {
            self.query.go_on()?;
        }
        let mut open: Vec<_> = literals.iter().copied().filter(|&literal| literal != !self.truth).collect();
        if open.is_empty() {
            open.push(!self.truth);
        }
        self.clauses.add_clause(&open);
        Ok(())
    }

    /// A literal that is true if both literals of any of the pairs are. It may be true otherwise too.
    pub fn implied_by(&mut self, pairs: &[[Lit; 2]]) -> Result<Lit, Unknown> {
        let possible: Vec<_> = pairs.iter().copied().filter(|pair| !pair.contains(&!self.truth)).collect();
        match possible[..] {
            [] => Ok(!self.truth),
            [[constant, other]] | [[other, constant]] if constant == self.truth => Ok(other),
            _ => {
                let implied = self.fresh();
                for [a, b] in possible {
                    self.clause(&[!a, !b, implied])?;
                }
                Ok(implied)
            }
        }
    }
}
