//! What `reduce` writes.

use clustercert_checker::{Cost, Instance};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// The input has a solution within its budget exactly if `instance` has one within `budget`.
    /// Surviving vertices keep their names, and new ones get names that the input does not use.
    Reduced { instance: Box<Instance>, budget: Cost },
    /// The input has no solution within the budget.
    NoSolution,
}
