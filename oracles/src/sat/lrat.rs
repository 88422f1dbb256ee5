//! Varisat's checked proof, written as LRAT.
//!
//! LRAT numbers the formula's clauses from 1 and derived ones after them, in increasing order. Varisat
//! derives clauses while it is still loading the formula, so its own numbers will not do.

use std::collections::HashMap;
use std::io::{self, BufWriter, Write};

use anyhow::Context;
use varisat::Lit;
use varisat_checker::{CheckedProofStep, CheckerData, ProofProcessor};

use super::MOST_CLAUSES;
use super::encode::encode;
use super::solver::{Outcome, our_literals, with_solver};
use crate::query::{Query, Unknown};

/// Solves the CNF export of `query`. If it has no model, returns true, having written a checked LRAT
/// proof of that. Otherwise what was written is no proof.
pub fn write_lrat(query: &Query, out: &mut dyn Write) -> Result<bool, Unknown> {
    let formula = encode(query, MOST_CLAUSES)?.formula;
    let mut writer = Writer {
        out: BufWriter::new(out),
        numbers: HashMap::new(),
        clauses_loaded: 0,
        last_number: formula.clauses.len(),
        deleted: Vec::new(),
        finished: false,
    };
    let outcome = with_solver(query, Some(&mut writer), |solver| solver.solve(&formula, &[], None))?;
    writer.out.flush().map_err(|error| Unknown::Fault(format!("cannot write the proof: {error}")))?;
    Ok(matches!(outcome, Outcome::Core(_)))
}

struct Writer<'a> {
    out: BufWriter<&'a mut dyn Write>,
    /// Our number of each clause that Varisat holds.
    numbers: HashMap<u64, usize>,
    clauses_loaded: usize,
    last_number: usize,
    /// Since the last line.
    deleted: Vec<usize>,
    /// The empty clause is written, which ends the proof.
    finished: bool,
}

impl Writer<'_> {
    fn write_deletions(&mut self) -> io::Result<()> {
        if self.deleted.is_empty() {
            return Ok(());
        }
        write!(self.out, "{} d ", self.last_number)?;
        for number in self.deleted.drain(..) {
            write!(self.out, "{number} ")?;
        }
        writeln!(self.out, "0")
    }

    fn write_derived(&mut self, clause: &[Lit], hints: &[usize]) -> io::Result<()> {
        self.write_deletions()?;
        self.last_number += 1;
        write!(self.out, "{} ", self.last_number)?;
        for literal in clause {
            write!(self.out, "{literal} ")?;
        }
        write!(self.out, "0 ")?;
        for hint in hints {
            write!(self.out, "{hint} ")?;
        }
        writeln!(self.out, "0")
    }
}

impl ProofProcessor for Writer<'_> {
    fn process_step(&mut self, step: &CheckedProofStep, data: CheckerData) -> anyhow::Result<()> {
        match *step {
            _ if self.finished => {}
            CheckedProofStep::AddClause { id, .. } => {
                self.clauses_loaded += 1;
                self.numbers.insert(id, self.clauses_loaded);
            }
            CheckedProofStep::DuplicatedClause { .. } | CheckedProofStep::TautologicalClause { .. } => {
                self.clauses_loaded += 1;
            }
            CheckedProofStep::AtClause { id, clause, propagations, .. } => {
                let hints: Option<Vec<_>> =
                    propagations.iter().map(|id| self.numbers.get(id).copied()).collect();
                let hints = hints.context("the SAT proof uses a clause that it does not have")?;
                self.write_derived(&our_literals(clause, data)?, &hints).context("cannot write the proof")?;
                self.numbers.insert(id, self.last_number);
                self.finished = clause.is_empty();
            }
            CheckedProofStep::DeleteClause { id, .. }
            | CheckedProofStep::DeleteAtClause { id, keep_as_redundant: false, .. } => {
                self.deleted.extend(self.numbers.remove(&id));
            }
            _ => {}
        }
        Ok(())
    }
}
