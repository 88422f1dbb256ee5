//! The one rule of inference. If `Ax ≤ r` and `y ≥ 0`, then for 0/1 values x
//!
//! `D·(a·x) ≥ -y·r + Σ_j min (D·a + Aᵀy)_j x_j`,
//!
//! each minimum being over the values that the splits leave to `x_j`. This keeps the right side up
//! to date as multipliers and splits change. A variable is stored only once a row or split names it.

use super::table::{Slot, Table};
use super::{Context, Statement};
use crate::number::{add, multiply, subtract};
use crate::{Cost, Variable};

pub struct Bound<'a> {
    context: &'a Context<'a>,
    statement: &'a Statement,
    /// `D·a + Aᵀy`
    reduced: Table<Cost>,
    /// By slot, as far as a split has needed.
    fixed: Vec<Option<bool>>,
    /// The right side.
    total: Cost,
}

impl<'a> Bound<'a> {
    pub fn new(context: &'a Context, statement: &'a Statement) -> Result<Self, String> {
        let total = multiply(statement.denominator, statement.trivial_bound())?;
        Ok(Self { context, statement, reduced: Table::new(), fixed: Vec::new(), total })
    }

    /// Only makes `slot` faster.
    pub fn fetch<const N: usize>(&self, terms: &[(Variable, i64); N]) {
        self.reduced.fetch(|| terms.each_ref().map(|term| term.0.key()));
    }

    #[inline]
    pub fn slot(&mut self, variable: Variable) -> Result<Slot, &'static str> {
        // The trivial bound has counted a new variable's least contribution already.
        let new = || multiply(self.statement.denominator, self.statement.coefficient(self.context, variable));
        self.reduced.slot(variable.key(), new)
    }

    /// Adds `change` to the multiplier of a row.
    #[inline]
    pub fn add_row(&mut self, terms: &[(Slot, i64)], limit: Cost, change: Cost) -> Result<(), &'static str> {
        let mut total = subtract(self.total, multiply(change, limit)?)?;
        for &(slot, coefficient) in terms {
            let (value, reduced) = (self.value(slot), &mut self.reduced.entries[slot as usize].1);
            let old = std::mem::replace(reduced, add(*reduced, multiply(change, coefficient.into())?)?);
            total = add(subtract(total, least(old, value))?, least(*reduced, value))?;
        }
        self.total = total;
        Ok(())
    }

    pub fn variable_count(&self) -> usize {
        self.reduced.entries.len()
    }

    #[inline]
    pub fn value(&self, slot: Slot) -> Option<bool> {
        self.fixed.get(slot as usize).copied().flatten()
    }

    pub fn fix(&mut self, slot: Slot, value: Option<bool>) -> Result<(), &'static str> {
        self.fixed.resize(self.variable_count(), None);
        let old = std::mem::replace(&mut self.fixed[slot as usize], value);
        let reduced = self.reduced.entries[slot as usize].1;
        self.total = add(subtract(self.total, least(reduced, old))?, least(reduced, value))?;
        Ok(())
    }

    /// The subject is an integer, so it is at least b as soon as it exceeds b - 1.
    pub fn proves_statement(&self) -> Result<bool, String> {
        Ok(self.total > multiply(subtract(self.statement.least, 1)?, self.statement.denominator)?)
    }
}

/// The least that a variable adds to the right side.
#[inline]
fn least(reduced: Cost, value: Option<bool>) -> Cost {
    reduced & -Cost::from(value.unwrap_or(reduced < 0))
}
