//! `clustercert._native`: the request path for the Python package. `clustercert/_native.pyi` has its types.

mod difftest;
mod errors;
mod graph;
mod outcome;
mod request;
mod waiting;

use pyo3::prelude::*;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: clustercert::Allocator = clustercert::Allocator;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use clustercert::binding::{self, Call};
    use pyo3::exceptions::PyValueError;
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        difftest::Test,
        errors::Refusal,
        graph::Graph,
        outcome::{Corpus, Outcome},
        request::{Request, Search},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn keywords(call: &str) -> PyResult<Vec<(String, bool)>> {
        let call = match call {
            "solve" => Call::Solve,
            "certify" => Call::Certify,
            "check" => Call::Check,
            "difftest" => Call::Difftest,
            "read" => Call::Read,
            _ => return Err(PyValueError::new_err("there is no such call")),
        };
        Ok(call.keywords())
    }

    #[pyfunction]
    fn command_line(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| binding::command_line(arguments))
    }
}
