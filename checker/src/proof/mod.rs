//! Verifies the lower bound: reads the lemmas in turn, has each one's tree checked, and adds up.

mod bound;
mod statement;
mod tree;

use std::io::{BufRead, Read};
use std::sync::{Arc, Mutex, RwLock};

use crate::allowance::Allowance;
use crate::number::add;
use crate::text::{Lines, Words};
use crate::{Axioms, Cost, INFEASIBLE, Objective, Verified};
use statement::{Statement, Subject};

/// A longer tree is checked as it is read, while the other threads wait.
const MOST_BUFFERED_BYTES: usize = 1 << 25;
const POISONED: &str = "another thread has failed";

/// What every lemma may use.
struct Context<'a> {
    objective: Objective<'a>,
    axioms: Axioms<'a>,
    vertex_count: usize,
    allowance: &'a Allowance,
    /// The statements read so far. All are checked before any of them counts.
    lemmas: RwLock<Vec<Arc<Statement>>>,
}

/// The unread rest of the proof, and what the lemmas before it add up to.
struct Reader<R> {
    lines: Lines<R>,
    finished: bool,
    proved: Cost,
    in_a_part: Vec<bool>,
}

pub fn verify(
    claim: &Verified,
    lines: Lines<impl BufRead + Send>,
    allowance: &Allowance,
    threads: usize,
) -> Result<(), String> {
    let vertex_count = claim.instance.graph.vertex_count();
    let context = Context {
        objective: Objective::new(&claim.instance),
        axioms: Axioms::new(&claim.instance).below(claim.lower_bound),
        vertex_count,
        allowance,
        lemmas: RwLock::default(),
    };
    let proved = context.objective.floor();
    let reader = Mutex::new(Reader { lines, finished: false, proved, in_a_part: vec![false; vertex_count] });
    let work = || {
        check_lemmas(&context, &reader)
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
fn check_lemmas(context: &Context, shared: &Mutex<Reader<impl BufRead>>) -> Result<(), String> {
    loop {
        let mut reader = shared.lock().map_err(|_| POISONED)?;
        // Whatever fails while we hold the reader leaves it in the middle of a lemma.
        if std::mem::replace(&mut reader.finished, true) {
            return Ok(());
        }
        let Some(statement) = reader.statement(context).map_err(|reason| reader.lines.locate(reason))? else {
            return Ok(());
        };
        let (first_line, mut text, mut whole) = (reader.lines.number, Vec::new(), false);
        while !whole && text.len() < MOST_BUFFERED_BYTES {
            match reader.lines.line() {
                Ok(line) => {
                    text.extend(line.bytes().chain([b'\n']));
                    whole = line == "end";
                }
                Err(reason) => return Err(reader.lines.locate(reason)),
            }
        }
        if whole {
            reader.finished = false;
            drop(reader);
            tree::check(context, &statement, &mut Lines::after(first_line, text.as_slice()))?;
        } else {
            let mut lines = Lines::after(first_line, text.as_slice().chain(reader.lines.source()));
            tree::check(context, &statement, &mut lines)?;
            (reader.lines.number, reader.finished) = (lines.number, false);
        }
    }
}

impl<R: BufRead> Reader<R> {
    /// Reads the next lemma's first line and counts what it says. `None` at the end of the proof.
    fn statement(&mut self, context: &Context) -> Result<Option<Arc<Statement>>, String> {
        let line = self.lines.line()?;
        if line == "qed" {
            let rest = self.lines.source().fill_buf().map_err(|error| error.to_string())?;
            return if rest.is_empty() { Ok(None) } else { Err("there is text after qed".into()) };
        }
        let mut lemmas = context.lemmas.write().map_err(|_| POISONED)?;
        let statement = Arc::new(Statement::read(context, lemmas.len(), &mut Words::of(line))?);
        lemmas.push(statement.clone());
        match &statement.subject {
            Subject::Excess(part) => {
                if let Some(v) = part.iter().find(|&&v| std::mem::replace(&mut self.in_a_part[v as usize], true)) {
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
