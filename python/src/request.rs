//! A posed problem, and its search.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clustercert::binding::{self, Cancel, Keywords, Result};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::guarded;
use crate::graph::Graph;
use crate::outcome::Outcome;
use crate::waiting::{Pending, interruptibly};

/// Empty once it has been started, or has failed.
#[pyclass(module = "clustercert._native")]
pub struct Request(Option<binding::Request>);

fn spent() -> PyErr {
    PyRuntimeError::new_err("this request has been used")
}

impl Request {
    fn get(&self) -> PyResult<&binding::Request> {
        self.0.as_ref().ok_or_else(spent)
    }

    fn change(
        &mut self,
        py: Python,
        change: impl FnOnce(&mut binding::Request) -> Result<()> + Send + 'static,
    ) -> PyResult<()> {
        let mut request = self.0.take().ok_or_else(spent)?;
        self.0 = Some(interruptibly(py, move || change(&mut request).map(|()| request))?);
        Ok(())
    }
}

#[pymethods]
impl Request {
    #[staticmethod]
    fn pose(py: Python, problem: String, keywords: Keywords, graph: &Graph) -> PyResult<Self> {
        let graph = graph.0.clone();
        interruptibly(py, move || Ok(Self(Some(binding::Request::new(&problem, &keywords, graph)?))))
    }

    #[staticmethod]
    fn against(known: &Outcome, keywords: Keywords) -> PyResult<Self> {
        guarded(|| Ok(Self(Some(binding::Request::against(binding::Outcome::clone(&known.0), &keywords)?))))
    }

    fn names(&self) -> PyResult<&[String]> {
        Ok(self.get()?.names())
    }

    fn notices(&self) -> PyResult<&[String]> {
        Ok(self.get()?.notices())
    }

    fn ignored(&self) -> PyResult<Vec<&'static str>> {
        Ok(self.get()?.ignored())
    }

    fn wants_partition(&self) -> PyResult<bool> {
        Ok(self.get()?.wants_partition())
    }

    fn try_output(&self, path: PathBuf, taken: Vec<PathBuf>, is_solution: bool) -> PyResult<()> {
        let (request, taken) = (self.get()?, Vec::<&Path>::from_iter(taken.iter().map(PathBuf::as_path)));
        guarded(|| request.try_output(&path, &taken, is_solution))
    }

    fn give_clusters(&mut self, py: Python, clusters: Vec<Vec<u32>>) -> PyResult<()> {
        self.change(py, move |request| request.give_clusters(&clusters))
    }

    fn give_vertices(&mut self, py: Python, vertices: Vec<u32>) -> PyResult<()> {
        self.change(py, move |request| request.give_vertices(vertices))
    }

    fn give_file(&mut self, py: Python, path: PathBuf) -> PyResult<()> {
        self.change(py, move |request| request.give_file(&path))
    }

    fn give_text(&mut self, py: Python, text: String) -> PyResult<()> {
        self.change(py, move |request| request.give_text(&text))
    }

    fn start(&mut self) -> PyResult<Search> {
        let request = self.0.take().ok_or_else(spent)?;
        Search::of(move |cancel| request.run(cancel))
    }
}

/// A search or a check that is under way. Dropping it ends that.
#[pyclass(module = "clustercert._native", frozen)]
pub struct Search {
    cancel: Cancel,
    outcome: Pending<binding::Outcome>,
}

impl Search {
    fn of(work: impl FnOnce(&Cancel) -> Result<binding::Outcome> + Send + 'static) -> PyResult<Self> {
        let cancel = Cancel::default();
        let theirs = cancel.clone();
        Ok(Self { cancel, outcome: Pending::of(move || work(&theirs))? })
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

#[pymethods]
impl Search {
    #[staticmethod]
    fn verify(certificate: &[u8], keywords: Keywords) -> PyResult<Self> {
        let certificate = certificate.to_vec();
        Self::of(move |cancel| binding::Outcome::of_certificate(&certificate, &keywords, cancel))
    }

    /// The outcome comes only once, so it goes to `keep` before a signal's handler can raise.
    fn wait(&self, py: Python, seconds: f64, keep: &Bound<pyo3::types::PyList>) -> PyResult<()> {
        match self.outcome.wait(py, Duration::try_from_secs_f64(seconds).unwrap_or_default())? {
            Some(outcome) => keep.append(Outcome(outcome.into())),
            None => Ok(()),
        }
    }

    fn cancel(&self) {
        self.cancel.cancel();
    }

    fn progress(&self, seconds: f64) -> PyResult<String> {
        guarded(|| Ok(self.cancel.progress(seconds)))
    }
}
