//! Varisat, with its proof checked step by step as it runs.
//!
//! Varisat has no call that interrupts it, but it returns as soon as a proof processor fails. Ours
//! sees every checked step, so it can both stop the search and witness the end of a refutation.

use std::cell::Cell;

use varisat::solver::SolverError;
use varisat::{ExtendFormula, Lit};
use varisat_checker::{CheckedProofStep, CheckerData, ProofProcessor};

use super::formula::Formula;
use crate::query::{Query, Unknown};

pub struct Solver<'a> {
    varisat: varisat::Solver<'a>,
    query: &'a Query<'a>,
    clauses_loaded: usize,
    refuted: &'a Cell<bool>,
}

/// Runs `search` on a new solver. `recorder` hears each step of its proof once that is checked.
pub fn with_solver<T>(
    query: &Query,
    recorder: Option<&mut dyn ProofProcessor>,
    search: impl FnOnce(&mut Solver) -> T,
) -> T {
    let refuted = Cell::new(false);
    let mut witness = Witness { query, refuted: &refuted };
    let mut varisat = varisat::Solver::new();
    varisat.add_proof_processor(&mut witness);
    if let Some(recorder) = recorder {
        varisat.add_proof_processor(recorder);
    }
    search(&mut Solver { varisat, query, clauses_loaded: 0, refuted: &refuted })
}

impl Solver<'_> {
    /// The value of each variable in a model, or `None` after a checked proof that there is none.
    ///
    /// The formula may grow between calls, which end with the first that finds no model.
    pub fn solve(&mut self, formula: &Formula, assumptions: &[Lit]) -> Result<Option<Vec<bool>>, Unknown> {
        for clause in formula.clauses.iter().skip(self.clauses_loaded) {
            if self.clauses_loaded.is_multiple_of(1024) {
                self.query.go_on()?;
            }
            self.varisat.add_clause(clause);
            self.clauses_loaded += 1;
        }
        self.query.go_on()?;
        self.varisat.assume(assumptions);
        match self.varisat.solve() {
            Ok(true) => {
                let mut values = vec![false; formula.clauses.var_count()];
                for literal in self.varisat.model().unwrap_or_default() {
                    values[literal.index()] = literal.is_positive();
                }
                Ok(Some(values))
            }
            Ok(false) if self.refuted.get() => Ok(None),
            Ok(false) => Err(Unknown::Fault("the SAT solver found no model, but gave no proof".into())),
            Err(SolverError::ProofProcessorError { cause }) if cause.is::<Unknown>() => Err(Unknown::Stopped),
            Err(error) => Err(Unknown::Fault(format!("the SAT solver failed: {error}"))),
        }
    }
}

struct Witness<'a> {
    query: &'a Query<'a>,
    refuted: &'a Cell<bool>,
}

impl ProofProcessor for Witness<'_> {
    fn process_step(&mut self, step: &CheckedProofStep, _: CheckerData) -> anyhow::Result<()> {
        match step {
            CheckedProofStep::AtClause { clause: [], .. } | CheckedProofStep::FailedAssumptions { .. } => {
                self.refuted.set(true);
            }
            CheckedProofStep::AtClause { .. } => self.query.go_on()?,
            _ => {}
        }
        Ok(())
    }
}
