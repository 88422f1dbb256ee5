//! The families of rows, and how to find the ones that a point violates.
//!
//! Each row holds for every solution. A family that is part of a problem's definition misses no
//! violation at a whole point; elsewhere its search is greedy.

mod deletions;
mod highly_connected;
mod loads;
mod packings;
mod stars;

use std::rc::Rc;

use clustercert_checker::Cost;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::model::Range;
use super::program::{ONE, Variable, merged};
use crate::query::{Query, Unknown};
pub use {
    deletions::Deletions, highly_connected::HighlyConnected, loads::Loads, packings::Packings, stars::Stars,
};

/// The most that the sizes of a row's coefficients may add up to. Beyond it, a violation of 1 could
/// pass for rounding.
const WIDEST_ROW: Cost = 1_000_000;

/// A smaller violation is not worth a row, and a smaller value counts as 0.
pub const NEGLIGIBLE: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Term {
    pub variable: u32,
    pub factor: i32,
}

/// The sum is at most `bound`. Each variable occurs once, in increasing order.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Cut {
    pub terms: Rc<[Term]>,
    pub bound: i64,
}

impl Cut {
    pub fn new(terms: impl IntoIterator<Item = (Variable, Cost)>, bound: Cost) -> Self {
        let terms = merged(terms);
        match terms.split_first() {
            Some((&(ONE, constant), rest)) => Self::narrowed(rest, bound - constant),
            _ => Self::narrowed(&terms, bound),
        }
    }

    /// Divides a row that is too wide and rounds it down. No variable is negative, so every whole
    /// point that satisfied it still does.
    pub fn narrowed(terms: &[(Variable, Cost)], bound: Cost) -> Self {
        let width: Cost = terms.iter().map(|term| term.1.abs()).sum();
        let divisor = width / WIDEST_ROW + 1;
        let divided = |number: Cost| if divisor == 1 { number } else { number.div_euclid(divisor) };
        let term = |&(variable, factor)| Term { variable: variable as u32, factor: divided(factor) as i32 };
        // Beyond this a row holds at every point or at none.
        let far = Cost::from(i64::MAX / 2);
        Self { terms: terms.iter().map(term).collect(), bound: divided(bound).clamp(-far, far) as i64 }
    }

    /// The row that gives a binary variable this value.
    pub fn fixing(variable: Variable, value: bool) -> Self {
        if value { Self::new([(variable, -1)], -1) } else { Self::new([(variable, 1)], 0) }
    }

    /// Negative where the row has slack.
    pub fn violation(&self, point: &[f64]) -> f64 {
        let sum: f64 =
            self.terms.iter().map(|term| f64::from(term.factor) * point[term.variable as usize]).sum();
        sum - self.bound as f64
    }

    /// How far the point is from satisfying the row.
    pub fn distance(&self, point: &[f64]) -> f64 {
        let squares: f64 = self.terms.iter().map(|term| f64::from(term.factor).powi(2)).sum();
        self.violation(point) / squares.max(1.0).sqrt()
    }
}

/// The size of a linear program with these rows.
pub fn free_terms(cuts: &[Cut], ranges: &[Range]) -> usize {
    let terms = cuts.iter().flat_map(|cut| cut.terms.iter());
    terms.filter(|term| ranges[term.variable as usize].is_free()).count()
}

/// One search for violated rows.
pub struct Separation<'a> {
    pub query: &'a Query<'a>,
    pub point: &'a [f64],
    pub random: &'a mut Xoshiro256PlusPlus,
    pub found: Vec<Cut>,
}

impl Separation<'_> {
    /// Keeps the row if it is violated.
    fn propose(&mut self, cut: Cut) {
        if cut.violation(self.point) > NEGLIGIBLE {
            self.found.push(cut);
        }
    }
}

pub trait Family {
    fn separate(&self, separation: &mut Separation) -> Result<(), Unknown>;
}

/// Rows that are few enough to look through.
pub struct Listed(pub Vec<Cut>);

impl Family for Listed {
    fn separate(&self, separation: &mut Separation) -> Result<(), Unknown> {
        for cut in &self.0 {
            separation.propose(cut.clone());
        }
        Ok(())
    }
}
