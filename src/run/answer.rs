//! What a run established.

use std::time::Duration;

use clustercert_checker::{Cost, Solution, Weight};

/// What is known about the answer to a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No solution costs less than the one given.
    Optimal,
    /// A solution that is not proved best.
    Feasible,
    /// There is no solution, or none within the cost that was asked for.
    Infeasible,
    /// The search neither found what was asked for nor ruled it out.
    Unknown,
    /// Clusters that may exceed the budget.
    Approximate,
}

impl Status {
    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
            Self::Approximate => "approximate",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Answer {
    pub status: Status,
    /// None if `Infeasible`. If `Unknown`, at best a solution that costs more than `at_most`.
    pub solution: Option<Solution>,
    /// By the checker.
    pub cost: Option<Cost>,
    /// `INFEASIBLE` if there is no solution of any cost.
    pub lower_bound: Option<Cost>,
    /// The answer is as good as the method promises: it was not cut short, nor left in doubt.
    pub complete: bool,
    /// A certificate of `lower_bound` that the checker accepted in this run.
    pub certificate: Option<Vec<u8>>,
    pub check_time: Duration,
    /// An approximate method only: by how much the heaviest cluster exceeds the budget, or 0.
    pub budget_excess: Option<Weight>,
    pub failure_probability: Option<f64>,
    pub facts: Vec<(&'static str, serde_json::Value)>,
}

impl Answer {
    /// Whether the checker accepted this very cost and bound.
    pub fn certified(&self) -> bool {
        self.certificate.is_some() && self.budget_excess.unwrap_or(0) == 0
    }
}
