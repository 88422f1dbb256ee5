//! How a graph's weights were rounded, and how much that can change any solution's value.
//!
//! The proof is about the rounded graph. That the original is as near to it as stated can only be
//! verified against the original. docs/certificate/rounding.md proves the bound.

use crate::{Cost, Instance, Problem, scientific};

/// The total change is counted in steps of the grid, to this many decimals.
pub const CHANGE_DECIMALS: i32 = 6;
/// A bound is rounded up to two significant digits.
const LEAST_SIGNIFICAND: Cost = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rounding {
    /// Each weight went to the nearest multiple of 10^-decimals.
    pub decimals: i32,
    /// The absolute changes sum to at most this many units of 10^-(decimals + `CHANGE_DECIMALS`).
    pub change: Cost,
    /// The weights did not fit exact arithmetic. Otherwise the user asked for the rounding.
    pub needed: bool,
}

impl Instance {
    /// No solution's cost, or quality, differs by more than this between the original and the rounded
    /// weights. `None` if nothing was rounded, or the numbers are out of range.
    pub fn rounding_error(&self) -> Option<String> {
        let Rounding { decimals, change, .. } = self.rounding.filter(|rounding| rounding.change > 0)?;
        let exponent = decimals.checked_add(CHANGE_DECIMALS)?.checked_neg()?;
        let Problem::Modularity { resolution } = self.problem else {
            return rounded_up(change, 1, exponent);
        };
        // (1 + 2R)·change / m, where R is a/b, and m counts units of 10^-grid.
        let a = Cost::from(resolution.numerator);
        let b = Cost::from(resolution.denominator);
        let numerator = change.checked_mul(b + 2 * a)?;
        let denominator = b * self.total_link_weight();
        rounded_up(numerator, denominator, exponent.checked_add(self.grid())?)
    }
}

/// Spells a number of two significant digits that is at least `numerator / denominator · 10^exponent`.
fn rounded_up(mut numerator: Cost, mut denominator: Cost, mut exponent: i32) -> Option<String> {
    while numerator.checked_div(denominator)? < LEAST_SIGNIFICAND {
        numerator = numerator.checked_mul(10)?;
        exponent = exponent.checked_sub(1)?;
    }
    while numerator / denominator >= 10 * LEAST_SIGNIFICAND {
        denominator *= 10;
        exponent = exponent.checked_add(1)?;
    }
    let significand = numerator / denominator + Cost::from(numerator % denominator > 0);
    Some(scientific(significand, exponent))
}
