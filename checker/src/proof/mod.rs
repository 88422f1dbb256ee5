//! Verifies the lower bound: checks each lemma, and adds up what they state.
//!
//! No solution costs less than the objective's floor plus the excesses of disjoint sets of vertices.
//! A lemma bounds one such excess, or states an inequality that later lemmas may use as a row.
//!
//! # Threads
//!
//! Threads take turns at one reader. In its turn a thread reads the next lemma's statement and copies
//! its body, which it then checks on its own. So a lemma may use an earlier one whose check has not
//! ended. That is sound because every lemma that is read is checked by the thread that read it, a
//! lemma can only use those before it, and nothing is concluded unless all threads have succeeded.

mod bound;
mod context;
mod lemma;
mod rows;
mod statement;
mod tree;
mod without;

use std::io::{self, BufRead};
use std::sync::{Arc, Mutex};

use crate::allowance::Allowance;
use crate::number::add;
use crate::text::{Lines, Words};
use crate::{Axioms, Cost, INFEASIBLE, Objective, Verified};
use context::{ProofContext, THREAD_FAILED};
use lemma::check_lemma;
use statement::{Statement, Subject};
pub use without::most_companions;

/// Bounds each thread's copy of a body. A longer lemma is checked as it is read, while other threads wait.
const MOST_COPIED_BYTES: usize = 1 << 20;

/// Reads the rest of the certificate, and succeeds if it proves the claim's lower bound.
pub fn verify(
    claim: &Verified,
    lines: Lines<impl BufRead + Send>,
    allowance: &Allowance,
    threads: usize,
) -> Result<(), String> {
    let instance = &claim.instance;
    let axioms = Axioms::new(instance).below(claim.lower_bound);
    let context = ProofContext::new(Objective::new(instance), axioms, allowance);
    let reader = Mutex::new(LemmaReader {
        lines,
        is_closed: false,
        is_in_a_part: vec![false; instance.graph.vertex_count()],
        stated_bound: context.objective.floor(),
    });
    on_threads(threads, || check_lemmas(&context, &reader))?;

    let proved = reader.into_inner().map_err(|_| THREAD_FAILED)?.stated_bound;
    let excludes_every_solution = || context.objective.ceiling().is_some_and(|ceiling| proved > ceiling);
    if proved >= claim.lower_bound || excludes_every_solution() {
        Ok(())
    } else {
        Err(format!("the lemmas prove a lower bound of only {proved}"))
    }
}

/// Runs `task` on this thread and on `threads - 1` others. Succeeds only if it does on all of them.
fn on_threads(threads: usize, task: impl Fn() -> Result<(), String> + Sync) -> Result<(), String> {
    std::thread::scope(|scope| {
        let mut others = Vec::new();
        for _ in 1..threads {
            others.push(scope.spawn(&task));
        }
        let mut result = task();
        for other in others {
            let its_result = other.join().unwrap_or(Err(THREAD_FAILED.into()));
            result = result.and(its_result);
        }
        result
    })
}

/// One thread's work: takes lemmas from the reader until that is closed.
fn check_lemmas(context: &ProofContext, reader: &Mutex<LemmaReader<impl BufRead>>) -> Result<(), String> {
    let lock = || reader.lock().map_err(|_| THREAD_FAILED);
    loop {
        let Some(mut lemma) = lock()?.take_turn(context)? else { return Ok(()) };
        if let Err(reason) = check_lemma(context, &lemma.statement, &mut lemma.body) {
            lock()?.is_closed = true;
            return Err(lemma.body.locate(reason));
        }
    }
}

/// A lemma that has been read, and is still to be checked.
struct CopiedLemma {
    statement: Arc<Statement>,
    body: Lines<io::Empty>,
}

/// The unread rest of the proof, and what the statements before it add up to.
struct LemmaReader<R> {
    lines: Lines<R>,
    /// The proof has ended, or some thread has found a fault.
    is_closed: bool,
    /// For each vertex, whether a statement about an excess has named it.
    is_in_a_part: Vec<bool>,
    /// The lower bound that follows if every statement so far is true.
    stated_bound: Cost,
}

impl<R: BufRead> LemmaReader<R> {
    /// The next lemma for the caller to check, or `None` if there is nothing left to do.
    fn take_turn(&mut self, context: &ProofContext) -> Result<Option<CopiedLemma>, String> {
        if self.is_closed {
            return Ok(None);
        }
        let next = self.copy_next_short_lemma(context);
        self.is_closed = !matches!(next, Ok(Some(_)));
        next.map_err(|reason| self.lines.locate(reason))
    }

    /// Checks the lemmas on the way that are too long to copy.
    fn copy_next_short_lemma(&mut self, context: &ProofContext) -> Result<Option<CopiedLemma>, String> {
        while let Some(statement) = self.read_statement(context)? {
            match self.lines.split_off_lemma(MOST_COPIED_BYTES)? {
                Some(body) => return Ok(Some(CopiedLemma { statement, body })),
                None => check_lemma(context, &statement, &mut self.lines)?,
            }
        }
        Ok(None)
    }

    /// Reads the next lemma's first line, and counts what it says. `None` at the end of the proof.
    fn read_statement(&mut self, context: &ProofContext) -> Result<Option<Arc<Statement>>, String> {
        let line = self.lines.line()?;
        if line == "qed" {
            return if self.lines.is_at_end()? { Ok(None) } else { Err("there is text after qed".into()) };
        }
        let statement = Statement::read(&context.axioms, context.statement_count()?, &mut Words::of(line))?;
        self.count(&statement)?;
        let statement = Arc::new(statement);
        context.record(statement.clone())?;
        Ok(Some(statement))
    }

    fn count(&mut self, statement: &Statement) -> Result<(), String> {
        match &statement.subject {
            Subject::Excess { part, .. } => {
                // Excesses only add up if no term of the cost is in two of them.
                for &v in part {
                    if self.is_in_a_part[v as usize] {
                        return Err(format!("vertex {v} is in two parts"));
                    }
                    self.is_in_a_part[v as usize] = true;
                }
                if self.stated_bound != INFEASIBLE {
                    self.stated_bound = add(self.stated_bound, statement.least)?;
                }
            }
            // 0 ≥ 1 is a contradiction: there is no solution below the claimed bound, whatever that is.
            Subject::Sum(terms) if terms.is_empty() && statement.least > 0 => self.stated_bound = INFEASIBLE,
            Subject::Sum(_) | Subject::Each(_) => {}
        }
        Ok(())
    }
}
