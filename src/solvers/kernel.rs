//! Kernels: small instances with the same answer as the input. The `reduce` command writes them.

use clustercert_checker::{Cost, Instance};

use super::steps::Steps;
use crate::method::Refusal;

/// What a kernel goes by among the methods of its problem.
pub const NAME: &str = "reduce";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// The input has a solution within its budget exactly if `instance` has one within `budget`.
    /// Surviving vertices keep their names, and new ones get names that the input does not use.
    Reduced { instance: Box<Instance>, budget: Cost },
    /// The input has no solution within the budget.
    NoSolution,
}

/// A problem's reduction rules.
#[derive(Clone, Copy)]
pub struct Reducer {
    /// The kernel for a budget. Counts the rules that it applies.
    pub reduce: fn(&Instance, Cost, &mut Steps) -> Result<Kernel, Refusal>,
    /// Whether a kernel is as small as promised for the budget that is left.
    pub is_small: fn(&Instance, Cost) -> bool,
}
