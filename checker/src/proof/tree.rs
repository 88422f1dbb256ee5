//! Checks one lemma's tree, depth first and without recursion.

use std::collections::HashMap;
use std::io::BufRead;

use super::bound::{Bound, Slot};
use super::statement::{Rule, Subject};
use super::{Context, POISONED, Statement};
use crate::allowance::{BUILT, CHANGED, KEPT, STORED};
use crate::clusters::{Columns, check_subgraph};
use crate::text::{Lines, Words, quoted};
use crate::{Cost, Row, Variable};

const MOST_KEPT_TERMS: usize = 1 << 26;

/// A row whose multiplier may change.
struct KeptRow {
    terms: Vec<(Slot, i64)>,
    limit: Cost,
    multiplier: Cost,
}

struct Tree<'a> {
    context: &'a Context<'a>,
    statement: &'a Statement,
    bound: Bound<'a>,
    rows: HashMap<u64, KeptRow>,
    kept_terms: usize,
    /// The splits above the current node, and whether each is in its second branch.
    path: Vec<(Slot, bool)>,
    complete: bool,
    row: Row,
    terms: Vec<(Slot, i64)>,
}

/// Reads up to and including the line `end`.
pub fn check(context: &Context, statement: &Statement, lines: &mut Lines<impl BufRead>) -> Result<(), String> {
    let &Statement { index, denominator, least, .. } = statement;
    match (&statement.rule, &statement.subject) {
        (Rule::Subgraph, Subject::Excess(part)) => {
            check_subgraph(context.axioms.instance, &context.objective, part, least, lines)
                .map_err(|reason| lines.locate(reason))
        }
        (Rule::Columns, Subject::Excess(part)) => {
            let read = Columns::read(&context.axioms, &context.objective, part, least, lines);
            let (columns, terms, least) = read.map_err(|reason| lines.locate(reason))?;
            let (rule, subject) = (Rule::Packing(Box::new(columns)), Subject::Sum(terms));
            check_tree(context, &Statement { rule, index, denominator, least, subject }, lines)
        }
        _ => check_tree(context, statement, lines),
    }
}

fn check_tree(context: &Context, statement: &Statement, lines: &mut Lines<impl BufRead>) -> Result<(), String> {
    let bound = Bound::new(context, statement).map_err(|reason| lines.locate(reason))?;
    let mut tree = Tree {
        context,
        statement,
        bound,
        rows: HashMap::new(),
        kept_terms: 0,
        path: Vec::new(),
        complete: false,
        row: Row::default(),
        terms: Vec::new(),
    };
    while lines.words().and_then(|mut words| tree.step(&mut words)).map_err(|reason| lines.locate(reason))? {}
    Ok(())
}

impl Tree<'_> {
    /// Returns whether more steps follow.
    fn step(&mut self, words: &mut Words) -> Result<bool, String> {
        match words.word()? {
            "end" if self.complete => return words.end().map(|()| false),
            "end" => return Err("a branch is missing".into()),
            "split" | "leaf" if self.complete => return Err("the tree goes on after its last leaf".into()),
            "add" => drop(self.add_row(words)?),
            "row" => {
                let name = words.number()?;
                let multiplier = self.add_row(words)?;
                self.context.allowance.spend(KEPT * self.terms.len())?;
                self.kept_terms += self.terms.len();
                let row = KeptRow { terms: self.terms.clone(), limit: self.row.limit, multiplier };
                if self.rows.insert(name, row).is_some() {
                    return Err(format!("there is a row {name} already"));
                } else if self.kept_terms > MOST_KEPT_TERMS {
                    return Err("the kept rows are too large".into());
                }
            }
            "set" => {
                while !words.is_empty() {
                    self.set_multiplier(words.number()?, read_multiplier(words)?)?;
                }
            }
            "drop" => {
                for name in words.list()? {
                    self.set_multiplier(name, 0)?;
                    self.kept_terms -= self.rows.remove(&name).map_or(0, |row| row.terms.len());
                }
            }
            "split" => {
                let slot = self.bound.slot(Variable::read(words.word()?, self.context.vertex_count)?)?;
                let first = match words.word()? {
                    "0" => false,
                    "1" => true,
                    _ => return Err("a variable's value is 0 or 1".into()),
                };
                if self.bound.value(slot).is_some() {
                    return Err("the variable is fixed already".into());
                }
                self.bound.fix(slot, Some(first))?;
                self.path.push((slot, false));
            }
            "leaf" if self.bound.proves_statement()? => self.next_branch()?,
            "leaf" => return Err("the leaf's bound is too weak".into()),
            other => return Err(format!("unknown step {}", quoted(other))),
        }
        words.end().map(|()| true)
    }

    /// Reads a multiplier and a row, and adds them to the bound.
    fn add_row(&mut self, words: &mut Words) -> Result<Cost, String> {
        let multiplier = read_multiplier(words)?;
        self.row.terms.clear();
        self.row.limit = 0;
        match (words.word()?, &self.statement.rule) {
            (name, Rule::Packing(columns)) => columns.build(&self.context.axioms, name, words, &mut self.row)?,
            (name, _) if matches!(self.statement.subject, Subject::Each(_)) => {
                self.context.axioms.build_for_cluster(name, words, &mut self.row)?
            }
            ("sum", _) => {
                let lemmas = self.context.lemmas.read().map_err(|_| POISONED)?;
                let earlier = lemmas[..self.statement.index].iter().nth_back(words.number()?);
                let Some(Subject::Each(terms)) = earlier.map(|lemma| &lemma.subject) else {
                    return Err("only an earlier each lemma can be summed".into());
                };
                self.context.axioms.sum_over_clusters(terms, &mut self.row)?
            }
            ("lemma", _) => {
                let lemmas = self.context.lemmas.read().map_err(|_| POISONED)?;
                let earlier = lemmas[..self.statement.index].get(words.number::<usize>()?);
                earlier.ok_or("only an earlier lemma can be used")?.negate_into(&mut self.row)?;
            }
            (name, _) => self.context.axioms.build(name, words, &mut self.row)?,
        }
        self.terms.clear();
        self.context.allowance.spend(BUILT * self.row.terms.len() + std::mem::take(&mut self.row.search_steps))?;
        for batch in self.row.terms.chunks(1 << 16) {
            let stored = self.bound.variable_count();
            for &(variable, coefficient) in batch {
                self.terms.push((self.bound.slot(variable)?, coefficient));
            }
            self.context.allowance.spend(STORED * (self.bound.variable_count() - stored))?;
        }
        self.bound.add_row(&self.terms, self.row.limit, multiplier).map(|()| multiplier)
    }

    fn set_multiplier(&mut self, name: u64, multiplier: Cost) -> Result<(), String> {
        let row = self.rows.get_mut(&name).ok_or_else(|| format!("there is no row {name}"))?;
        self.context.allowance.spend(CHANGED * row.terms.len())?;
        let change = multiplier - std::mem::replace(&mut row.multiplier, multiplier);
        self.bound.add_row(&row.terms, row.limit, change)
    }

    /// After a leaf: moves to the second branch of the deepest split that is still in its first.
    fn next_branch(&mut self) -> Result<(), String> {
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

fn read_multiplier(words: &mut Words) -> Result<Cost, String> {
    let multiplier: Cost = words.number()?;
    (multiplier >= 0).then_some(multiplier).ok_or_else(|| "a multiplier is negative".into())
}
