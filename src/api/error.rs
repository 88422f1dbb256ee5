use crate::run::Failure;

/// Why there is no result. Each message is meant for people, and its wording may change.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read, or an argument does not suit the problem, the method or the graph.
    #[error("{message}")]
    #[non_exhaustive]
    Input {
        /// The cause, with the file and the line if there are any.
        message: String,
    },
    /// The checker refuses a certificate.
    #[error("invalid certificate: {message}")]
    #[non_exhaustive]
    InvalidCertificate {
        /// The checker's reason.
        message: String,
    },
    /// A certificate is about another graph, or another problem, than the one that it is compared with.
    #[error("the certificate is about something else: {message}")]
    #[non_exhaustive]
    Mismatch {
        /// The first difference.
        message: String,
    },
    /// The time limit, or cancelling, ended a check, or a search under the caller's own function, such as
    /// [`partition_by_load`](super::partition_by_load). Other searches give what they know by then.
    #[error("the time limit ended")]
    TimeLimit,
    /// The checker caught one of our methods in a false claim. Please report it.
    #[error("internal error: {message}")]
    #[non_exhaustive]
    Internal {
        /// What was claimed.
        message: String,
    },
}

impl Error {
    pub(super) fn input(cause: impl ToString) -> Self {
        Self::Input { message: cause.to_string() }
    }

    pub(super) fn of_run(failure: Failure) -> Self {
        match failure {
            Failure::Refused(message) => Self::Input { message },
            Failure::Internal(message) => Self::Internal { message },
        }
    }
}
