//! Verifies the lower bound: reads the lemmas in turn, has each one's tree checked, and adds up.

mod bound;
mod statement;
mod steps;
mod table;
mod tree;
mod without;

use std::io::BufRead;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, RwLock};

use crate::allowance::Allowance;
use crate::clusters::{Columns, check_subgraph};
use crate::number::{add, subtract};
use crate::text::{Lines, Words};
use crate::{Axioms, Cost, INFEASIBLE, Objective, Verified, Vertex};
use statement::{Rule, Statement, Subject};
pub use without::most_companions;

/// A longer lemma is checked as it is read: by two threads, while any others wait.
const MOST_BUFFERED_BYTES: usize = 1 << 20;
const IN_NO_PART: usize = usize::MAX;
const POISONED: &str = "another thread has failed";

/// What every lemma may use.
struct Context<'a> {
    objective: Objective<'a>,
    axioms: Axioms<'a>,
    vertex_count: usize,
    allowance: &'a Allowance,
    /// The statements read so far. All are checked before any of them counts.
    lemmas: RwLock<Vec<Arc<Statement>>>,
    /// For each vertex, the index of the statement about its excess.
    part_of: &'a [AtomicUsize],
}

/// The unread rest of the proof, and what the lemmas before it add up to.
struct Reader<R> {
    lines: Lines<R>,
    finished: bool,
    proved: Cost,
}

pub fn verify(
    claim: &Verified,
    lines: Lines<impl BufRead + Send>,
    allowance: &Allowance,
    threads: usize,
) -> Result<(), String> {
    let vertex_count = claim.instance.graph.vertex_count();
    let part_of: Vec<_> = (0..vertex_count).map(|_| AtomicUsize::new(IN_NO_PART)).collect();
    let context = Context {
        objective: Objective::new(&claim.instance),
        axioms: Axioms::new(&claim.instance).below(claim.lower_bound),
        vertex_count,
        allowance,
        lemmas: RwLock::default(),
        part_of: &part_of,
    };
    let proved = context.objective.floor();
    let reader = Mutex::new(Reader { lines, finished: false, proved });
    let work = || {
        check_lemmas(&context, &reader, threads)
            .inspect_err(|_| reader.lock().iter_mut().for_each(|reader| reader.finished = true))
    };
    std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|_| scope.spawn(work)).collect();
        others.into_iter().fold(work(), |result, other| result.and(other.join().unwrap_or(Err(POISONED.into()))))
    })?;
    match reader.into_inner().map_err(|_| POISONED)?.proved {
        proved if proved >= claim.lower_bound => Ok(()),
        proved if context.objective.ceiling().is_some_and(|most| proved > most) => Ok(()),
        proved => Err(format!("the lemmas prove a lower bound of only {proved}")),
    }
}

/// Takes lemmas from the reader until there are none left.
fn check_lemmas(context: &Context, shared: &Mutex<Reader<impl BufRead>>, threads: usize) -> Result<(), String> {
    loop {
        let mut reader = shared.lock().map_err(|_| POISONED)?;
        // Whatever fails while we hold the reader leaves it in the middle of a lemma.
        if std::mem::replace(&mut reader.finished, true) {
            return Ok(());
        }
        let Some(statement) = reader.statement(context).map_err(|reason| reader.lines.locate(reason))? else {
            return Ok(());
        };
        let lines = &mut reader.lines;
        if let Some(mut lemma) = lines.split_off_lemma(MOST_BUFFERED_BYTES).map_err(|reason| lines.locate(reason))? {
            reader.finished = false;
            drop(reader);
            check_lemma(context, &statement, &mut lemma, 1)?;
        } else {
            check_lemma(context, &statement, lines, threads)?;
            reader.finished = false;
        }
    }
}

/// Reads the lemma's body, up to and including the line `end`.
fn check_lemma(
    context: &Context,
    statement: &Statement,
    lines: &mut Lines<impl BufRead>,
    threads: usize,
) -> Result<(), String> {
    let &Statement { index, denominator, least, .. } = statement;
    let abort = &context.allowance.abort;
    match (&statement.rule, &statement.subject) {
        (Rule::Subgraph, Subject::Excess(part)) => {
            check_subgraph(context.axioms.instance, &context.objective, part, least, lines, abort)
                .map_err(|reason| lines.locate(reason))
        }
        (Rule::Columns, Subject::Excess(part)) => {
            let read = Columns::read(&context.axioms, &context.objective, part, least, lines, abort);
            let (columns, terms, least) = read.map_err(|reason| lines.locate(reason))?;
            let (rule, subject) = (Rule::Packing(Box::new(columns)), Subject::Sum(terms));
            tree::check(context, &Statement { rule, index, denominator, least, subject }, lines, threads)
        }
        (Rule::Without(hubs), Subject::Excess(part)) => {
            let (rest, forced) = without::rest(context, part, hubs).map_err(|reason| lines.locate(reason))?;
            let least = subtract(least, forced).map_err(|reason| lines.locate(reason.into()))?;
            // The earlier lemmas are about another instance.
            let (objective, axioms, lemmas) = (Objective::new(&rest), Axioms::new(&rest), RwLock::default());
            let statement =
                Statement { rule: Rule::Tree, index, denominator, least, subject: Subject::Excess(part.clone()) };
            tree::check(&Context { objective, axioms, lemmas, ..*context }, &statement, lines, threads)
        }
        _ => tree::check(context, statement, lines, threads),
    }
}

impl<R: BufRead> Reader<R> {
    /// Reads the next lemma's first line and counts what it says. `None` at the end of the proof.
    fn statement(&mut self, context: &Context) -> Result<Option<Arc<Statement>>, String> {
        let line = self.lines.line()?;
        if line == "qed" {
            return if self.lines.is_at_end()? { Ok(None) } else { Err("there is text after qed".into()) };
        }
        let mut lemmas = context.lemmas.write().map_err(|_| POISONED)?;
        let statement = Arc::new(Statement::read(context, lemmas.len(), &mut Words::of(line))?);
        lemmas.push(statement.clone());
        match &statement.subject {
            Subject::Excess(part) => {
                let is_taken =
                    |v: &&Vertex| context.part_of[**v as usize].fetch_min(statement.index, Relaxed) != IN_NO_PART;
                if let Some(v) = part.iter().find(is_taken) {
                    return Err(format!("vertex {v} is in two parts"));
                } else if self.proved != INFEASIBLE {
                    self.proved = add(self.proved, statement.least)?;
                }
            }
            Subject::Sum(terms) if terms.is_empty() && statement.least > 0 => self.proved = INFEASIBLE,
            Subject::Sum(_) | Subject::Each(_) => {}
        }
        Ok(Some(statement))
    }
}
