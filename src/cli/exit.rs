//! How a command ends.

use crate::method::Refusal;
use crate::request::{Finding, Response};
use crate::run::{Failure, Status, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    /// Infeasible, not optimal, an invalid solution or certificate, or a disagreement.
    Negative = 1,
    /// Bad usage, unreadable input or unwritable output.
    Usage = 2,
    /// Stopped early, or a randomized search found nothing.
    Undecided = 3,
    /// A bug of ours.
    Internal = 70,
}

impl Exit {
    pub fn of(response: &Response) -> Self {
        match &response.finding {
            Finding::Solved { answer, .. } if answer.status == Status::Infeasible => Self::Negative,
            Finding::Solved { answer, .. } if !answer.complete => Self::Undecided,
            Finding::Solved { .. } | Finding::Checked(_) => Self::Done,
            Finding::Judged { judgement, .. } => match judgement.verdict() {
                Verdict::Optimal | Verdict::NearOptimal => Self::Done,
                Verdict::Suboptimal | Verdict::Invalid => Self::Negative,
                Verdict::Undecided => Self::Undecided,
            },
        }
    }
}

/// Ends a command without a result.
#[derive(Debug)]
pub struct Error {
    pub exit: Exit,
    pub message: String,
}

impl Error {
    pub fn usage(message: impl ToString) -> Self {
        Self { exit: Exit::Usage, message: message.to_string() }
    }

    /// After a panic.
    pub fn bug() -> Self {
        Self { exit: Exit::Internal, message: "internal error: this is a bug in clustercert".into() }
    }
}

impl From<String> for Error {
    fn from(message: String) -> Self {
        Self::usage(message)
    }
}

impl From<crate::text::Error> for Error {
    fn from(error: crate::text::Error) -> Self {
        Self::usage(error)
    }
}

impl From<Refusal> for Error {
    fn from(Refusal(message): Refusal) -> Self {
        Self::usage(message)
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        let exit = match failure {
            Failure::Refused(_) => Exit::Usage,
            Failure::Internal(_) => Exit::Internal,
        };
        Self { exit, message: failure.to_string() }
    }
}
