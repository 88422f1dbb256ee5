//! What a search found, and the stored cases of a corpus.

use std::path::PathBuf;
use std::sync::Arc;

use clustercert::binding::{self, Keywords, Lists, StoredCorpus};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::guarded;
use crate::graph::Graph;
use crate::waiting::interruptibly;

#[pyclass(module = "clustercert._native", frozen)]
pub struct Outcome(pub Arc<binding::Outcome>);

#[pymethods]
impl Outcome {
    fn compared_with(&self, py: Python, graph: &Graph, keywords: Keywords) -> PyResult<Self> {
        let (outcome, graph) = (binding::Outcome::clone(&self.0), graph.0.clone());
        interruptibly(py, move || Ok(Self(outcome.compared_with(&graph, &keywords)?.into())))
    }

    fn problem(&self) -> &'static str {
        self.0.problem()
    }

    fn names(&self) -> &[String] {
        self.0.names()
    }

    fn fields(&self) -> PyResult<String> {
        guarded(|| Ok(self.0.fields()))
    }

    fn lists<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        let Some(lists) = py.detach(|| guarded(|| Ok(self.0.lists())))? else { return Ok(None) };
        let Lists { clusters, deleted_vertices, inserted_edges, deleted_edges, unlisted_insertions } = lists;
        let by_name = PyDict::new(py);
        by_name.set_item("clusters", clusters)?;
        by_name.set_item("deleted_vertices", deleted_vertices)?;
        by_name.set_item("inserted_edges", inserted_edges)?;
        by_name.set_item("deleted_edges", deleted_edges)?;
        by_name.set_item("unlisted_insertions", unlisted_insertions)?;
        Ok(Some(by_name))
    }

    fn graph(&self) -> PyResult<String> {
        guarded(|| Ok(self.0.graph()))
    }

    fn certificate(&self) -> Option<&[u8]> {
        self.0.certificate()
    }

    fn text(&self) -> PyResult<String> {
        guarded(|| Ok(self.0.text()))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        py.detach(|| guarded(|| Ok(self.0.html())))
    }

    #[pyo3(signature = (path, format))]
    fn write_solution(&self, py: Python, path: PathBuf, format: Option<&str>) -> PyResult<()> {
        py.detach(|| guarded(|| self.0.write_solution(&path, format)))
    }

    fn write_certificate(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| guarded(|| self.0.write_certificate(&path)))
    }

    fn write_report(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| guarded(|| self.0.write_report(&path)))
    }
}

#[pyclass(module = "clustercert._native", frozen)]
pub struct Corpus(Arc<StoredCorpus>);

#[pymethods]
impl Corpus {
    #[staticmethod]
    fn open(folder: PathBuf) -> PyResult<Self> {
        guarded(|| Ok(Self(StoredCorpus::open(&folder)?.into())))
    }

    fn count(&self) -> usize {
        self.0.count()
    }

    fn problem(&self, number: usize) -> PyResult<&'static str> {
        guarded(|| Ok(self.0.problem(number)))
    }

    fn load(&self, py: Python, number: usize) -> PyResult<(String, Vec<u8>)> {
        let corpus = self.0.clone();
        interruptibly(py, move || corpus.load(number))
    }
}
