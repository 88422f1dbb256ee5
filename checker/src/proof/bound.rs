//! The one rule of inference, which is weak duality.
//!
//! Let the statement's subject be `s + c·x`, and D its denominator. If the rows `Ax ≤ r` hold, and
//! their multipliers y are not negative, then `y·(Ax - r) ≤ 0`. So
//!
//! `D·(s + c·x)  ≥  D·s - y·r + Σ_j min (D·c + Aᵀy)_j · x_j`,
//!
//! each minimum being over the values that the splits leave to `x_j`. We call `(D·c + Aᵀy)_j` the
//! *reduced cost* of `x_j`, and keep the right side up to date as multipliers and splits change.
//!
//! Without rows or splits, the right side is D times the subject's trivial bound. That counts every
//! variable, so one has to be stored only once a row or a split names it.

use std::collections::hash_map::Entry;

use super::statement::Statement;
use crate::hashing::IntegerMap;
use crate::number::{add, multiply, subtract};
use crate::{Cost, Objective, Variable};

/// Bounds the memory of one tree.
const MOST_VARIABLES: usize = 1 << 25;
pub const TOO_MANY: &str = "the lemma has too many variables or names";

/// Where a variable is stored. A named row keeps these, so a new multiplier needs no lookups.
#[derive(Clone, Copy)]
pub struct Slot(u32);

struct StoredVariable {
    reduced_cost: Cost,
    /// The value that a split has given it.
    fixed: Option<bool>,
}

impl StoredVariable {
    /// The minimum of `reduced_cost · x`.
    #[inline]
    fn least_contribution(&self) -> Cost {
        let is_one = self.fixed.unwrap_or(self.reduced_cost < 0);
        if is_one { self.reduced_cost } else { 0 }
    }
}

pub struct DualBound<'a> {
    objective: &'a Objective<'a>,
    statement: &'a Statement,
    slots: IntegerMap<Variable, Slot>,
    /// By slot.
    variables: Vec<StoredVariable>,
    right_side: Cost,
}

impl<'a> DualBound<'a> {
    pub fn new(objective: &'a Objective, statement: &'a Statement) -> Result<Self, &'static str> {
        let right_side = multiply(statement.denominator, statement.subject.trivial_bound())?;
        Ok(Self { objective, statement, slots: IntegerMap::default(), variables: Vec::new(), right_side })
    }

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// Stores the variable if it is new, which leaves the right side as it is.
    #[inline]
    pub fn slot(&mut self, variable: Variable) -> Result<Slot, &'static str> {
        match self.slots.entry(variable) {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(_) if self.variables.len() == MOST_VARIABLES => Err(TOO_MANY),
            Entry::Vacant(new) => {
                let coefficient = self.statement.subject.coefficient(self.objective, variable);
                let reduced_cost = multiply(self.statement.denominator, coefficient)?;
                let slot = Slot(self.variables.len() as u32);
                self.variables.push(StoredVariable { reduced_cost, fixed: None });
                new.insert(slot);
                Ok(slot)
            }
        }
    }

    /// Adds `change` to the multiplier of the row `Σ terms ≤ limit`.
    #[inline]
    pub fn add_to_multiplier(&mut self, terms: &[(Slot, i64)], limit: Cost, change: Cost) -> Result<(), &'static str> {
        let mut right_side = subtract(self.right_side, multiply(change, limit)?)?;
        for &(Slot(slot), coefficient) in terms {
            let variable = &mut self.variables[slot as usize];
            right_side = subtract(right_side, variable.least_contribution())?;
            variable.reduced_cost = add(variable.reduced_cost, multiply(change, coefficient.into())?)?;
            right_side = add(right_side, variable.least_contribution())?;
        }
        self.right_side = right_side;
        Ok(())
    }

    pub fn is_fixed(&self, Slot(slot): Slot) -> bool {
        self.variables[slot as usize].fixed.is_some()
    }

    /// With `None`, frees the variable.
    pub fn fix(&mut self, Slot(slot): Slot, value: Option<bool>) -> Result<(), &'static str> {
        let variable = &mut self.variables[slot as usize];
        self.right_side = subtract(self.right_side, variable.least_contribution())?;
        variable.fixed = value;
        self.right_side = add(self.right_side, variable.least_contribution())?;
        Ok(())
    }

    /// The subject is an integer, so it is at least b as soon as it exceeds b - 1.
    pub fn proves_statement(&self) -> Result<bool, &'static str> {
        let too_little = subtract(self.statement.least, 1)?;
        Ok(self.right_side > multiply(too_little, self.statement.denominator)?)
    }
}
