//! Solves a formula that lacks transitivity, and adds the clauses of it that a model violates.
//!
//! A core of part of the clauses is a core of them all. A model is passed on only once it violates none.

use varisat::Lit;

use super::formula::Formula;
use super::solver::{Model, Outcome, Solver};
use crate::meaning::decode;
use crate::progress::Progress;
use crate::query::{Query, Unknown};

/// For each middle vertex and model. More would fill the formula from a few wild models.
const MOST_NEW_CLAUSES: usize = 20;

pub struct Models<'a, 'b, 'c> {
    pub query: Query<'a>,
    pub formula: Formula<'a>,
    /// The literal of each pair. Empty unless a solution is a partition.
    pub together: Vec<Vec<Lit>>,
    pub solver: &'a mut Solver<'b>,
    pub progress: &'a mut Progress<'c>,
}

impl Models<'_, '_, '_> {
    /// Each run of the solver may take `most_conflicts`. The solution in a model is recorded.
    pub fn solve(&mut self, assumptions: &[Lit], most_conflicts: Option<u64>) -> Result<Outcome, Unknown> {
        loop {
            let outcome = self.solver.solve(&self.formula, assumptions, most_conflicts)?;
            let Outcome::Model(model) = &outcome else { return Ok(outcome) };
            if !self.add_violated_transitivity(model)? {
                let statements = self.formula.meanings.iter().filter(|&&(literal, _)| model.holds(literal));
                self.progress.accept(decode(self.query.instance, statements.map(|&(_, meaning)| meaning)))?;
                return Ok(outcome);
            }
        }
    }

    /// Whether there was any.
    fn add_violated_transitivity(&mut self, model: &Model) -> Result<bool, Unknown> {
        let before = self.formula.clauses.len();
        for (middle, row) in self.together.iter().enumerate() {
            self.query.go_on()?;
            let ends: Vec<_> = (0..row.len()).filter(|&v| v != middle && model.holds(row[v])).collect();
            let pairs = ends.iter().enumerate().flat_map(|(i, &v)| ends[..i].iter().map(move |&u| (u, v)));
            let apart = pairs.filter(|&(u, v)| !model.holds(self.together[u][v]));
            for (u, v) in apart.take(MOST_NEW_CLAUSES) {
                self.formula.clause(&[!row[u], !row[v], self.together[u][v]])?;
            }
        }
        Ok(self.formula.clauses.len() > before)
    }
}
