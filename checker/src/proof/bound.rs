//! The one rule of inference. If `Ax ≤ r` and `y ≥ 0`, then for 0/1 values x
//!
//! `D·(a·x) ≥ -y·r + Σ_j min (D·a + Aᵀy)_j x_j`,
//!
//! each minimum being over the values that the splits leave to `x_j`. This keeps the right side up
//! to date as multipliers and splits change. A variable is stored only once a row or split names it.

use std::collections::hash_map::{Entry, HashMap, RandomState};
use std::hash::{BuildHasher, Hasher};

use super::{Context, Statement};
use crate::number::{OVERFLOW, add, multiply, subtract};
use crate::{Cost, Variable};

const MOST_VARIABLES: usize = 1 << 25;

/// Where a variable is stored.
pub type Slot = u32;

pub struct Bound<'a> {
    context: &'a Context<'a>,
    statement: &'a Statement,
    slots: HashMap<u64, Slot, KeyHasher>,
    /// `D·a + Aᵀy`
    reduced: Vec<Cost>,
    fixed: Vec<Option<bool>>,
    /// The right side.
    total: Cost,
}

impl<'a> Bound<'a> {
    pub fn new(context: &'a Context, statement: &'a Statement) -> Result<Self, String> {
        let total = multiply(statement.denominator, statement.trivial_bound())?;
        let slots = HashMap::with_hasher(KeyHasher(RandomState::new().hash_one(0)));
        Ok(Self { context, statement, slots, reduced: Vec::new(), fixed: Vec::new(), total })
    }

    #[inline]
    pub fn slot(&mut self, variable: Variable) -> Result<Slot, String> {
        match self.slots.entry(variable.key()) {
            Entry::Occupied(entry) => Ok(*entry.get()),
            Entry::Vacant(_) if self.reduced.len() == MOST_VARIABLES => Err("the lemma has too many variables".into()),
            Entry::Vacant(entry) => {
                // The trivial bound has counted this variable's least contribution already.
                self.reduced
                    .push(multiply(self.statement.denominator, self.statement.coefficient(self.context, variable))?);
                self.fixed.push(None);
                Ok(*entry.insert(self.reduced.len() as Slot - 1))
            }
        }
    }

    /// Adds `change` to the multiplier of a row.
    pub fn add_row(&mut self, terms: &[(Slot, i64)], limit: Cost, change: Cost) -> Result<(), String> {
        self.total = subtract(self.total, multiply(change, limit)?)?;
        for &(slot, coefficient) in terms {
            let step = change.checked_mul(coefficient.into()).ok_or(OVERFLOW)?;
            self.update(slot, add(self.reduced[slot as usize], step)?, self.fixed[slot as usize])?;
        }
        Ok(())
    }

    pub fn variable_count(&self) -> usize {
        self.reduced.len()
    }

    pub fn value(&self, slot: Slot) -> Option<bool> {
        self.fixed[slot as usize]
    }

    pub fn fix(&mut self, slot: Slot, value: Option<bool>) -> Result<(), String> {
        Ok(self.update(slot, self.reduced[slot as usize], value)?)
    }

    /// The subject is an integer, so it is at least b as soon as it exceeds b - 1.
    pub fn proves_statement(&self) -> Result<bool, String> {
        Ok(self.total > multiply(subtract(self.statement.least, 1)?, self.statement.denominator)?)
    }

    #[inline]
    fn update(&mut self, slot: Slot, reduced: Cost, fixed: Option<bool>) -> Result<(), &'static str> {
        let least = |reduced: Cost, fixed| match fixed {
            None => reduced.min(0),
            Some(true) => reduced,
            Some(false) => 0,
        };
        let slot = slot as usize;
        self.total = add(subtract(self.total, least(self.reduced[slot], self.fixed[slot]))?, least(reduced, fixed))?;
        (self.reduced[slot], self.fixed[slot]) = (reduced, fixed);
        Ok(())
    }
}

/// One multiplication per key. The random start keeps a certificate from choosing collisions.
#[derive(Clone)]
struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, key: u64) {
        let product = u128::from(self.0 ^ key) * 0x9e37_79b9_7f4a_7c15;
        self.0 = (product >> 64) as u64 ^ product as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

impl BuildHasher for KeyHasher {
    type Hasher = Self;

    fn build_hasher(&self) -> Self {
        self.clone()
    }
}
