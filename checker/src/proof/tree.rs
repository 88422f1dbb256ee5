//! Checks one lemma's tree, depth first and without recursion.

use std::io::BufRead;
use std::slice::Iter;

use super::bound::Bound;
use super::steps::{self, Batch, Step};
use super::table::{Slot, Table};
use super::{Context, POISONED, Statement};
use crate::allowance::{CHANGED, KEPT, STORED};
use crate::text::{Lines, locate};
use crate::{Cost, Variable};

const MOST_KEPT_TERMS: usize = 1 << 26;
const QUEUED_BATCHES: usize = 8;
const FETCHED_TERMS: usize = 128;

/// A row whose multiplier may change.
struct KeptRow {
    terms: Vec<(Slot, i64)>,
    limit: Cost,
    multiplier: Cost,
}

struct Tree<'a> {
    context: &'a Context<'a>,
    bound: Bound<'a>,
    rows: Table<Option<KeptRow>>,
    kept_terms: usize,
    /// The splits above the current node, and whether each is in its second branch.
    path: Vec<(Slot, bool)>,
    complete: bool,
    terms: Vec<(Slot, i64)>,
    /// The steps of work that the allowance has not been charged for.
    work: usize,
}

/// Reads up to and including the line `end`.
pub fn check(
    context: &Context,
    statement: &Statement,
    lines: &mut Lines<impl BufRead>,
    threads: usize,
) -> Result<(), String> {
    let bound = Bound::new(context, statement).map_err(|reason| lines.locate(reason))?;
    let (rows, path, terms) = (Table::new(), Vec::new(), Vec::new());
    let mut tree = Tree { context, bound, rows, kept_terms: 0, path, complete: false, terms, work: 0 };
    if threads == 1 {
        let mut result = Ok(());
        steps::read(context, statement, lines, |batch| {
            result = tree.take(batch);
            result.is_ok()
        });
        return result;
    }
    let (sender, batches) = std::sync::mpsc::sync_channel(QUEUED_BATCHES);
    std::thread::scope(|scope| {
        let checking = scope.spawn(move || batches.into_iter().try_for_each(|batch| tree.take(batch)));
        steps::read(context, statement, lines, move |batch| {
            // A batch with a huge row takes several places in the queue, which limits the memory.
            let padding = (0..QUEUED_BATCHES.min(batch.terms.len() >> 16)).map(|_| Batch::default());
            [batch].into_iter().chain(padding).all(|batch| sender.send(batch).is_ok())
        });
        checking.join().unwrap_or(Err(POISONED.into()))
    })
}

impl Tree<'_> {
    fn take(&mut self, batch: Batch) -> Result<(), String> {
        let mut terms = batch.terms.iter();
        for (line, step) in batch.steps {
            self.step(step, &mut terms).map_err(|reason| locate(line, reason))?;
        }
        Ok(())
    }

    #[inline]
    fn step(&mut self, step: Step, terms: &mut Iter<(Variable, i64)>) -> Result<(), String> {
        match step {
            Step::Fault(reason) => return Err(reason),
            Step::End if self.complete => return Ok(self.context.allowance.spend(self.work)?),
            Step::End => return Err("a branch is missing".into()),
            Step::Split(..) | Step::Leaf if self.complete => return Err("the tree goes on after its last leaf".into()),
            Step::Row { name, multiplier, terms: count, limit } => {
                self.terms.clear();
                for _ in 0..count {
                    if let ([next, ..], []) = terms.as_slice().as_chunks::<FETCHED_TERMS>() {
                        self.bound.fetch(next);
                    }
                    let (&(variable, coefficient), stored) =
                        (terms.next().ok_or(POISONED)?, self.bound.variable_count());
                    self.terms.push((self.bound.slot(variable)?, coefficient));
                    self.charge(STORED * (self.bound.variable_count() - stored))?;
                }
                self.bound.add_row(&self.terms, limit, multiplier)?;
                name.map_or(Ok(()), |name| self.keep(name, limit, multiplier))?;
            }
            Step::Set(name, multiplier) => drop(self.set_multiplier(name, multiplier)?),
            Step::Drop(name) => {
                let slot = self.set_multiplier(name, 0)?;
                self.kept_terms -= self.rows.entries[slot].1.take().map_or(0, |row| row.terms.len());
            }
            Step::Split(variable, first) => {
                let slot = self.bound.slot(variable)?;
                if self.bound.value(slot).is_some() {
                    return Err("the variable is fixed already".into());
                }
                self.bound.fix(slot, Some(first))?;
                self.path.push((slot, false));
            }
            Step::Leaf if self.bound.proves_statement()? => self.next_branch()?,
            Step::Leaf => return Err("the leaf's bound is too weak".into()),
        }
        Ok(())
    }

    /// Threads share the allowance, so small charges are saved up.
    #[inline]
    fn charge(&mut self, work: usize) -> Result<(), &'static str> {
        self.work += work;
        if self.work < 1 << 16 { Ok(()) } else { self.context.allowance.spend(std::mem::take(&mut self.work)) }
    }

    /// Names the row that was added last.
    fn keep(&mut self, name: u64, limit: Cost, multiplier: Cost) -> Result<(), String> {
        self.charge(KEPT * self.terms.len())?;
        self.kept_terms += self.terms.len();
        let slot = self.rows.slot(name, || Ok(None))? as usize;
        if self.rows.entries[slot].1.replace(KeptRow { terms: self.terms.clone(), limit, multiplier }).is_some() {
            return Err(format!("there is a row {name} already"));
        }
        (self.kept_terms <= MOST_KEPT_TERMS).then_some(()).ok_or_else(|| "the kept rows are too large".into())
    }

    /// Returns the row's slot.
    fn set_multiplier(&mut self, name: u64, multiplier: Cost) -> Result<usize, String> {
        let slot = self.rows.slot(name, || Ok(None))? as usize;
        let row = self.rows.entries[slot].1.as_mut().ok_or_else(|| format!("there is no row {name}"))?;
        let (change, count) = (multiplier - std::mem::replace(&mut row.multiplier, multiplier), row.terms.len());
        self.bound.add_row(&row.terms, row.limit, change)?;
        Ok(self.charge(CHANGED * count).map(|()| slot)?)
    }

    /// After a leaf: moves to the second branch of the deepest split that is still in its first.
    fn next_branch(&mut self) -> Result<(), &'static str> {
        while let Some((slot, in_second)) = self.path.pop() {
            if !in_second {
                self.path.push((slot, true));
                return self.bound.fix(slot, self.bound.value(slot).map(|first| !first));
            }
            self.bound.fix(slot, None)?;
        }
        self.complete = true;
        Ok(())
    }
}
