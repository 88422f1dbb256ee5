//! Our errors as Python's, and panics as errors.

use std::panic::{AssertUnwindSafe, catch_unwind};

use clustercert::binding::{Error, Result};
use pyo3::exceptions::PyException;
use pyo3::{PyErr, PyResult, create_exception};

create_exception!(
    clustercert._native,
    Refusal,
    PyException,
    "A kind and a message, of which the package makes its own errors."
);

pub fn raised(error: Error) -> PyErr {
    Refusal::new_err(match error {
        Error::Input(message) => ("input", message),
        Error::InvalidCertificate(message) => ("certificate", message),
        Error::TimeLimit => ("time", "the time limit ended the check".into()),
        Error::Internal(message) => ("internal", message),
    })
}

pub fn bug() -> Error {
    Error::Internal("internal error: this is a bug in clustercert".into())
}

/// Runs work that is too short to need interrupting.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(bug())).map_err(raised)
}
