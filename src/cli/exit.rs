//! How a command ends.

use crate::method::Refusal;
use crate::run::Failure;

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
}

impl From<String> for Error {
    fn from(message: String) -> Self {
        Self::usage(message)
    }
}

impl From<crate::io::Error> for Error {
    fn from(error: crate::io::Error) -> Self {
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
