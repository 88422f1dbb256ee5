//! `difftest` runs on a thread of its own, and Python takes its questions one by one. So the function under
//! test runs on its caller's thread, as any other code there does.

use std::sync::mpsc::{self, Sender};
use std::sync::{Mutex, PoisonError};

use clustercert::binding::{self, Answer, Cancel, Keywords};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::graph::Graph;
use crate::waiting::{Pending, interruptibly, spawn};

/// Dropping it ends the test.
#[pyclass(module = "clustercert._native", frozen)]
pub struct Test {
    cancel: Cancel,
    /// Whether the test is over, and its findings or its next case.
    messages: Pending<(bool, String)>,
    answers: Sender<Answer>,
}

impl Drop for Test {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

#[pymethods]
impl Test {
    #[staticmethod]
    #[pyo3(signature = (problem, keywords, graphs))]
    fn start(
        py: Python,
        problem: String,
        keywords: Keywords,
        graphs: Option<Vec<PyRef<Graph>>>,
    ) -> PyResult<Self> {
        let graphs = graphs.map(|graphs| Vec::from_iter(graphs.iter().map(|graph| graph.0.clone())));
        let test = interruptibly(py, move || binding::Test::new(&problem, &keywords, graphs.as_deref()))?;
        let (to_python, messages) = mpsc::channel();
        let (answers, from_python) = mpsc::channel();
        let cancel = Cancel::default();
        let theirs = cancel.clone();
        spawn(move || {
            let from_python = Mutex::new(from_python);
            let findings = test.run(&theirs, |case| {
                to_python.send(Ok((false, case))).ok()?;
                from_python.lock().unwrap_or_else(PoisonError::into_inner).recv().ok()
            });
            _ = to_python.send(findings.map(|findings| (true, findings)));
        })?;
        Ok(Self { cancel, messages: Pending::from(messages), answers })
    }

    fn next(&self, py: Python) -> PyResult<(bool, String)> {
        self.messages.get(py)
    }

    fn answer(&self, kind: &str, value: &Bound<PyAny>) -> PyResult<()> {
        let answer = match kind {
            "clusters" => Answer::Clusters(value.extract()?),
            "vertices" => Answer::Vertices(value.extract()?),
            "value" => Answer::Value(value.extract()?),
            "kernel" => Answer::Kernel(value.extract()?),
            "infeasible" => Answer::Infeasible,
            "invalid" => Answer::Invalid(value.extract()?),
            "crash" => Answer::Crash(value.extract()?),
            _ => return Err(PyValueError::new_err("there is no such kind of answer")),
        };
        // If the test has ended, `next` says why.
        _ = self.answers.send(answer);
        Ok(())
    }

    fn cancel(&self) {
        self.cancel.cancel();
    }
}
