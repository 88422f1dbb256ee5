//! Judges a solution that someone else found.

use clustercert_checker::{Cost, Solution};

use super::claims::Claims;
use super::{Answer, Failure, Proof};
use crate::method::{Method, Task};

/// How a given solution compares with the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// No solution is better.
    Optimal,
    /// A better solution was found.
    Suboptimal,
    /// It breaks a rule of the problem.
    Invalid,
    /// No better solution was found, and none was ruled out.
    Undecided,
}

impl Verdict {
    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Suboptimal => "suboptimal",
            Self::Invalid => "invalid",
            Self::Undecided => "undecided",
        }
    }
}

#[derive(Clone, Debug)]
pub enum Judgement {
    /// With the reason.
    Invalid(String),
    /// The answer holds the given solution, unless a better one was found.
    Valid { given_cost: Cost, answer: Box<Answer> },
}

impl Judgement {
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Invalid(_) => Verdict::Invalid,
            Self::Valid { given_cost, answer } if answer.cost < Some(*given_cost) => Verdict::Suboptimal,
            Self::Valid { given_cost, answer } if answer.lower_bound == Some(*given_cost) => Verdict::Optimal,
            Self::Valid { .. } => Verdict::Undecided,
        }
    }
}

/// An `at_most` below the given cost ends the search at the first solution that good. Any other
/// `at_most` is met already, and changes nothing.
pub fn certify(method: &Method, task: &Task, given: &Solution, proof: Proof) -> Result<Judgement, Failure> {
    let given_cost = match task.instance.cost(given) {
        Ok(cost) => cost,
        Err(reason) => return Ok(Judgement::Invalid(reason)),
    };
    let at_most = task.at_most.filter(|&most| most < given_cost);
    let task = Task { known: Some(given), at_most, ..task.clone() };
    (task.progress)(Some(given_cost), None);
    let mut claims = Claims::of(method, &task)?;
    claims.offer(given, given_cost)?;
    if proof == Proof::Required
        && let Some(proved) = claims.prove(&task)?
        && let (Some(better), Some(cost)) = (proved.valid_solution(), proved.cost)
        && Some(cost) < claims.cost
    {
        claims.offer(better, cost)?;
    }
    let answer = Box::new(claims.conclude(&Task { at_most: None, ..task })?);
    Ok(Judgement::Valid { given_cost, answer })
}
