//! The request path in plain values, for the Python package. It is not part of the API.
//!
//! Keywords are parsed by the command line's own definitions, so the two have the same options.

mod corpus;
mod difftest;
mod graph;
mod keywords;
mod outcome;
mod request;

pub use corpus::StoredCorpus;
pub use difftest::{Answer, Test};
pub use graph::{Edges, Graph, Weights};
pub use keywords::{Call, Keywords};
pub use outcome::{Lists, Outcome};
pub use request::{Cancel, Request};

pub use crate::cli::run as command_line;

use crate::run::Failure;
use crate::text;

#[derive(Debug)]
pub enum Error {
    /// A graph, a solution or an option that cannot be used.
    Input(String),
    InvalidCertificate(String),
    /// The time limit ended a check.
    TimeLimit,
    /// A bug of ours.
    Internal(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl From<text::Error> for Error {
    fn from(error: text::Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<String> for Error {
    fn from(message: String) -> Self {
        Self::Input(message)
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Refused(_) => Self::Input(failure.to_string()),
            Failure::Internal(_) => Self::Internal(failure.to_string()),
        }
    }
}
