//! What a run established.

use std::time::Duration;

use clustercert_checker::{Cost, INFEASIBLE, Solution, Weight};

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
    /// The search ended because the bounds were within the gap, although they do not meet.
    pub within_gap: bool,
    /// If the checker accepted a proof of `lower_bound` in this run, the time that it took.
    pub check_time: Option<Duration>,
    /// That proof, if this run wrote it.
    pub certificate: Option<Vec<u8>>,
    /// An approximate method only: by how much the heaviest cluster exceeds the budget, or 0.
    pub budget_excess: Option<Weight>,
    pub failure_probability: Option<f64>,
    pub facts: Vec<(&'static str, serde_json::Value)>,
}

impl Answer {
    /// What a certificate that the checker has accepted says.
    pub fn checked(
        solution: Option<Solution>,
        cost: Option<Cost>,
        bound: Cost,
        check_time: Duration,
    ) -> Self {
        let status = match cost {
            Some(cost) if cost == bound => Status::Optimal,
            Some(_) => Status::Feasible,
            None if bound == INFEASIBLE => Status::Infeasible,
            None => Status::Unknown,
        };
        Self {
            status,
            solution,
            cost,
            lower_bound: Some(bound),
            complete: true,
            within_gap: false,
            check_time: Some(check_time),
            certificate: None,
            budget_excess: None,
            failure_probability: None,
            facts: Vec::new(),
        }
    }

    /// The certified distance between the bounds, as a share of the cost.
    pub fn gap(&self) -> Option<f64> {
        let (cost, bound) = self.cost.zip(self.lower_bound).filter(|_| self.certified())?;
        let share =
            if cost == bound { 0.0 } else { cost.abs_diff(bound) as f64 / cost.unsigned_abs() as f64 };
        share.is_finite().then_some(share)
    }

    /// Whether the checker accepted this very cost and bound.
    pub fn certified(&self) -> bool {
        self.check_time.is_some() && self.budget_excess.unwrap_or(0) == 0
    }
}
