//! Checks a tree of splits, line by line, depth first and without recursion.
//!
//! A split fixes a variable at one value in its first branch, and at the other in its second. Once
//! every branch has a leaf, any 0/1 values agree with the splits above one of the leaves. The
//! statement is therefore true if the [`DualBound`] proves it at each leaf.
//!
//! Every row holds whatever the splits are, so rows and multipliers carry over from branch to branch.

use std::io::BufRead;

use super::bound::{DualBound, Slot, TOO_MANY};
use super::context::ProofContext;
use super::rows::RowSource;
use super::statement::Statement;
use crate::Cost;
use crate::allowance::{Meter, STEPS_PER_BUILT_TERM, STEPS_PER_CHANGED_TERM, STEPS_PER_NAMED_TERM, STEPS_PER_VARIABLE};
use crate::hashing::IntegerMap;
use crate::text::{Lines, Words, quoted};

/// These two bound the memory of the named rows that are present at one time.
const MOST_NAMED_ROWS: usize = 1 << 25;
const MOST_NAMED_TERMS: usize = 1 << 26;

/// `Σ coefficient · variable ≤ limit`, as it is counted in the bound.
struct CountedRow {
    terms: Vec<(Slot, i64)>,
    limit: Cost,
    multiplier: Cost,
}

/// A split above the current node.
struct OpenSplit {
    variable: Slot,
    /// The value of the second branch, until that is entered.
    untried_value: Option<bool>,
}

struct TreeChecker<'a> {
    context: &'a ProofContext<'a>,
    statement: &'a Statement,
    source: RowSource<'a>,
    bound: DualBound<'a>,
    /// The rows whose multipliers may still change.
    named_rows: IntegerMap<u64, CountedRow>,
    named_terms: usize,
    /// From the root down.
    path: Vec<OpenSplit>,
    /// Every branch has its leaf.
    is_complete: bool,
    meter: Meter<'a>,
}

/// Reads up to and including the line `end`.
pub fn check_tree(
    context: &ProofContext,
    statement: &Statement,
    source: RowSource,
    lines: &mut Lines<impl BufRead>,
) -> Result<(), String> {
    let mut tree = TreeChecker {
        context,
        statement,
        source,
        bound: DualBound::new(&context.objective, statement)?,
        named_rows: IntegerMap::default(),
        named_terms: 0,
        path: Vec::new(),
        is_complete: false,
        meter: Meter::new(context.allowance),
    };
    loop {
        let words = &mut lines.words()?;
        match words.word()? {
            "add" => _ = tree.add_row(words)?,
            "row" => tree.add_named_row(words)?,
            "set" => tree.set_multipliers(words)?,
            "drop" => tree.drop_rows(words)?,
            "split" => tree.split(words)?,
            "leaf" => tree.leaf(words)?,
            "end" => return tree.end(words),
            other => return Err(format!("unknown step {}", quoted(other))),
        }
    }
}

impl TreeChecker<'_> {
    /// `add MULTIPLIER ROW`
    fn add_row(&mut self, words: &mut Words) -> Result<CountedRow, String> {
        let multiplier = read_multiplier(words)?;
        let row = self.source.read_row(self.context, self.statement, words)?;
        self.meter.charge(STEPS_PER_BUILT_TERM * row.terms.len() + row.search_steps)?;

        let mut terms = Vec::with_capacity(row.terms.len());
        for &(variable, coefficient) in &row.terms {
            let stored_before = self.bound.variable_count();
            terms.push((self.bound.slot(variable)?, coefficient));
            if self.bound.variable_count() > stored_before {
                self.meter.charge(STEPS_PER_VARIABLE)?;
            }
        }
        self.bound.add_to_multiplier(&terms, row.limit, multiplier)?;
        Ok(CountedRow { terms, limit: row.limit, multiplier })
    }

    /// `row NAME MULTIPLIER ROW`
    fn add_named_row(&mut self, words: &mut Words) -> Result<(), String> {
        let name = words.number()?;
        let row = self.add_row(words)?;
        self.meter.charge(STEPS_PER_NAMED_TERM * row.terms.len())?;
        self.named_terms += row.terms.len();
        if self.named_rows.insert(name, row).is_some() {
            return Err(format!("there is a row {name} already"));
        }
        if self.named_rows.len() > MOST_NAMED_ROWS {
            return Err(TOO_MANY.into());
        }
        if self.named_terms > MOST_NAMED_TERMS {
            return Err("the kept rows are too large".into());
        }
        Ok(())
    }

    /// `set NAME MULTIPLIER NAME MULTIPLIER ...`
    fn set_multipliers(&mut self, words: &mut Words) -> Result<(), String> {
        while !words.is_empty() {
            let name = words.number()?;
            let multiplier = read_multiplier(words)?;
            self.set_multiplier(name, multiplier)?;
        }
        Ok(())
    }

    /// `drop NAME ...`
    fn drop_rows(&mut self, words: &mut Words) -> Result<(), String> {
        for name in words.list()? {
            self.set_multiplier(name, 0)?;
            if let Some(row) = self.named_rows.remove(&name) {
                self.named_terms -= row.terms.len();
            }
        }
        words.end()
    }

    fn set_multiplier(&mut self, name: u64, multiplier: Cost) -> Result<(), String> {
        let row = self.named_rows.get_mut(&name).ok_or_else(|| format!("there is no row {name}"))?;
        // Neither multiplier is negative, so their difference cannot overflow.
        self.bound.add_to_multiplier(&row.terms, row.limit, multiplier - row.multiplier)?;
        row.multiplier = multiplier;
        self.meter.charge(STEPS_PER_CHANGED_TERM * row.terms.len())?;
        Ok(())
    }

    /// `split VARIABLE VALUE`
    fn split(&mut self, words: &mut Words) -> Result<(), String> {
        let variable = self.context.axioms.read_variable(words)?;
        let first_value = match words.word()? {
            "0" => false,
            "1" => true,
            _ => return Err("a variable's value is 0 or 1".into()),
        };
        words.end()?;
        self.require_open_branch()?;

        let variable = self.bound.slot(variable)?;
        if self.bound.is_fixed(variable) {
            return Err("the variable is fixed already".into());
        }
        self.bound.fix(variable, Some(first_value))?;
        self.path.push(OpenSplit { variable, untried_value: Some(!first_value) });
        Ok(())
    }

    /// `leaf`
    fn leaf(&mut self, words: &mut Words) -> Result<(), String> {
        words.end()?;
        self.require_open_branch()?;
        if !self.bound.proves_statement()? {
            return Err("the leaf's bound is too weak".into());
        }
        self.enter_next_branch()?;
        Ok(())
    }

    /// `end`
    fn end(&mut self, words: &mut Words) -> Result<(), String> {
        words.end()?;
        if !self.is_complete {
            return Err("a branch is missing".into());
        }
        self.meter.settle()?;
        Ok(())
    }

    fn require_open_branch(&self) -> Result<(), &'static str> {
        if self.is_complete { Err("the tree goes on after its last leaf") } else { Ok(()) }
    }

    /// Moves to the second branch of the deepest split that is still in its first.
    fn enter_next_branch(&mut self) -> Result<(), &'static str> {
        while let Some(split) = self.path.last_mut() {
            if let Some(second_value) = split.untried_value.take() {
                return self.bound.fix(split.variable, Some(second_value));
            }
            self.bound.fix(split.variable, None)?;
            self.path.pop();
        }
        self.is_complete = true;
        Ok(())
    }
}

fn read_multiplier(words: &mut Words) -> Result<Cost, String> {
    let multiplier: Cost = words.number()?;
    if multiplier < 0 {
        return Err("a multiplier is negative".into());
    }
    Ok(multiplier)
}
