//! Varisat, with its proof checked step by step as it runs.
//!
//! Varisat has no call that interrupts it, but it returns as soon as a proof processor fails. Ours
//! sees every checked step. So it can stop the search, and a core is taken from it and not from the
//! solver. An interrupted solver cannot go on, and is replaced.

use std::cell::Cell;

use anyhow::Context;
use varisat::solver::SolverError;
use varisat::{ExtendFormula, Lit};
use varisat_checker::{CheckedProofStep, CheckerData, ProofProcessor};

use super::formula::{CLAUSES_BETWEEN_POLLS, Formula};
use crate::query::{Query, Unknown};

/// A new solver has forgotten what the last one learned. After this many, calls that might need
/// another are no longer tried.
const MOST_REPLACEMENTS: usize = 16;

pub enum Outcome {
    Model(Model),
    /// Assumptions that cannot all hold, by a checked proof. None are left if the formula has no model.
    Core(Vec<Lit>),
    /// The conflicts allowed were used up.
    Undecided,
}

pub struct Model {
    values: Vec<bool>,
}

impl Model {
    pub fn holds(&self, literal: Lit) -> bool {
        self.values[literal.index()] == literal.is_positive()
    }
}

pub struct Solver<'a> {
    varisat: varisat::Solver<'a>,
    clauses_loaded: usize,
    /// The negation of each assumption that has failed on its own. Varisat 0.2.2 leaves a mark on such
    /// a variable, and once it reuses the variable's slot, the mark cuts a later core short, which its
    /// checker refuses. A variable that is assumed keeps its slot.
    proved: Vec<Lit>,
    watch: &'a Watch<'a>,
    /// Each solver borrows a witness for good.
    spare_witnesses: std::slice::IterMut<'a, Witness<'a>>,
}

/// Runs `search` on a new solver. `recorder` hears each step of its proof once that is checked.
pub fn with_solver<T>(
    query: &Query,
    recorder: Option<&mut dyn ProofProcessor>,
    search: impl FnOnce(&mut Solver) -> T,
) -> T {
    let watch = Watch {
        query,
        conflicts: Cell::new(0),
        conflict_limit: Cell::new(u64::MAX),
        refuted: Cell::new(false),
        core: Cell::new(None),
    };
    let mut witness = Witness(&watch);
    let mut spares = [witness; MOST_REPLACEMENTS];
    let mut varisat = varisat::Solver::new();
    varisat.add_proof_processor(&mut witness);
    if let Some(recorder) = recorder {
        varisat.add_proof_processor(recorder);
    }
    search(&mut Solver {
        varisat,
        clauses_loaded: 0,
        proved: Vec::new(),
        watch: &watch,
        spare_witnesses: spares.iter_mut(),
    })
}

impl Solver<'_> {
    /// The formula may grow between calls.
    pub fn solve(
        &mut self,
        formula: &Formula,
        assumptions: &[Lit],
        most_conflicts: Option<u64>,
    ) -> Result<Outcome, Unknown> {
        if most_conflicts.is_some() && self.spare_witnesses.len() == 0 {
            return Ok(Outcome::Undecided);
        }
        self.load(formula)?;
        self.watch.conflict_limit.set(most_conflicts.map_or(u64::MAX, |most| self.conflicts() + most));
        self.varisat.assume(&[assumptions, &self.proved].concat());
        let result = self.varisat.solve();
        self.watch.conflict_limit.set(u64::MAX);
        match (result, self.watch.core.take()) {
            (Ok(true), _) => Ok(Outcome::Model(self.model(formula))),
            (Ok(false), _) if self.watch.refuted.get() => Ok(Outcome::Core(Vec::new())),
            (Ok(false), Some(mut core)) => {
                core.retain(|literal| !self.proved.contains(literal));
                if let [failed] = core[..] {
                    self.proved.push(!failed);
                }
                Ok(Outcome::Core(core))
            }
            (Ok(false), None) => {
                Err(Unknown::Fault("the SAT solver found no model, but gave no proof".into()))
            }
            (Err(SolverError::ProofProcessorError { cause }), _) => match cause.downcast::<Interruption>() {
                Ok(Interruption::Stopped) => Err(Unknown::Stopped),
                Ok(Interruption::OutOfConflicts) => {
                    self.replace();
                    Ok(Outcome::Undecided)
                }
                Err(cause) => Err(Unknown::Fault(format!("{cause:#}"))),
            },
            (Err(error), _) => Err(Unknown::Fault(format!("the SAT solver failed: {error}"))),
        }
    }

    /// In all calls so far.
    pub fn conflicts(&self) -> u64 {
        self.watch.conflicts.get()
    }

    fn load(&mut self, formula: &Formula) -> Result<(), Unknown> {
        for clause in formula.clauses.iter().skip(self.clauses_loaded) {
            if self.clauses_loaded.is_multiple_of(CLAUSES_BETWEEN_POLLS) {
                self.watch.query.go_on()?;
            }
            self.varisat.add_clause(clause);
            self.clauses_loaded += 1;
        }
        self.watch.query.go_on()
    }

    fn model(&self, formula: &Formula) -> Model {
        let mut values = vec![false; formula.clauses.var_count()];
        for literal in self.varisat.model().unwrap_or_default() {
            values[literal.index()] = literal.is_positive();
        }
        Model { values }
    }

    fn replace(&mut self) {
        let witness = self.spare_witnesses.next().expect("conflicts are limited only while there is a spare");
        self.varisat = varisat::Solver::new();
        self.varisat.add_proof_processor(witness);
        self.clauses_loaded = 0;
    }
}

/// What the solver's owner and its proof processor tell each other.
struct Watch<'a> {
    query: &'a Query<'a>,
    conflict_limit: Cell<u64>,
    conflicts: Cell<u64>,
    refuted: Cell<bool>,
    core: Cell<Option<Vec<Lit>>>,
}

#[derive(Debug, thiserror::Error)]
enum Interruption {
    #[error("the search was stopped")]
    Stopped,
    #[error("the conflicts allowed are used up")]
    OutOfConflicts,
}

#[derive(Clone, Copy)]
struct Witness<'a>(&'a Watch<'a>);

impl ProofProcessor for Witness<'_> {
    fn process_step(&mut self, step: &CheckedProofStep, data: CheckerData) -> anyhow::Result<()> {
        let watch = self.0;
        match step {
            CheckedProofStep::AtClause { clause: [], .. } => watch.refuted.set(true),
            CheckedProofStep::FailedAssumptions { failed_core, .. } => {
                watch.core.set(Some(our_literals(failed_core, data)?));
            }
            CheckedProofStep::AtClause { redundant, .. } => {
                watch.query.go_on().map_err(|_| Interruption::Stopped)?;
                // Learned clauses are the redundant ones, and most conflicts leave one.
                watch.conflicts.set(watch.conflicts.get() + u64::from(*redundant));
                if watch.conflicts.get() > watch.conflict_limit.get() {
                    return Err(Interruption::OutOfConflicts.into());
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Literals of the proof, in the formula's numbering.
pub fn our_literals(literals: &[Lit], data: CheckerData) -> anyhow::Result<Vec<Lit>> {
    let ours = |literal: &Lit| Some(data.user_from_proof_var(literal.var())?.lit(literal.is_positive()));
    literals.iter().map(ours).collect::<Option<_>>().context("the SAT proof has a variable of its own")
}
