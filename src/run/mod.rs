//! Runs a method and believes as little of it as possible: the checker costs every solution and
//! verifies every proof, and the status follows from what is left.

mod answer;
mod certify;
mod claims;
#[cfg(test)]
mod tests;

pub use answer::{Answer, Status};
pub use certify::{Judgement, Verdict, certify, judge};

use crate::method::{Method, Task};
use claims::Claims;

/// Whether an answer that comes without a proof is handed to `auto` to be proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    IfOffered,
    Required,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    /// The request is wrong, or the method does not apply to the instance.
    #[error("{0}")]
    Refused(String),
    /// A method said something false. This is a bug of ours, and never shown as a result.
    #[error("internal error: {0}")]
    Internal(String),
}

impl From<crate::text::Error> for Failure {
    fn from(error: crate::text::Error) -> Self {
        Self::Refused(error.to_string())
    }
}

pub fn solve(method: &Method, task: &Task, proof: Proof) -> Result<Answer, Failure> {
    let mut claims = Claims::of(method, task)?;
    if proof == Proof::Required {
        // The solution stays the named method's own, even where `auto` meets a better one.
        claims.prove(task)?;
    }
    claims.conclude(task)
}
