use crate::run::Failure;

/// Why there is no result. Each text is meant for people, and its wording may change.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read, or an option does not suit the problem, the method or the graph.
    #[error("{0}")]
    Input(String),
    /// The checker refuses a certificate.
    #[error("invalid certificate: {0}")]
    InvalidCertificate(String),
    /// The checker caught one of our methods in a false claim. Please report it.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Error {
    pub(super) fn input(cause: impl ToString) -> Self {
        Self::Input(cause.to_string())
    }

    pub(super) fn of_run(failure: Failure) -> Self {
        match failure {
            Failure::Refused(why) => Self::Input(why),
            Failure::Internal(why) => Self::Internal(why),
        }
    }
}
