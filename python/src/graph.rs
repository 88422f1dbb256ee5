//! A graph, from arrays of native numbers or from a file.

use std::path::PathBuf;
use std::sync::Arc;

use clustercert::binding::{self, Edges, Keywords, Weights};
use pyo3::prelude::*;

use crate::errors::guarded;
use crate::waiting::interruptibly;

#[pyclass(module = "clustercert._native")]
pub struct Graph(pub Arc<binding::Graph>);

fn vertices(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().map(|&word| u32::from_ne_bytes(word)).collect()
}

fn weights(given: Option<Bound<PyAny>>) -> PyResult<Weights> {
    let Some(given) = given else { return Ok(Weights::None) };
    Ok(match given.extract::<&[u8]>() {
        Ok(bytes) => {
            Weights::Floats(bytes.as_chunks().0.iter().map(|&word| f64::from_ne_bytes(word)).collect())
        }
        Err(_) => Weights::Texts(given.extract()?),
    })
}

#[pymethods]
impl Graph {
    #[staticmethod]
    fn read(py: Python, path: PathBuf, keywords: Keywords) -> PyResult<Self> {
        interruptibly(py, move || Ok(Self(binding::Graph::read(&path, &keywords)?.into())))
    }

    #[staticmethod]
    #[pyo3(signature = (names, sources, targets, weights, directed, first_side))]
    fn of(
        py: Python,
        names: Vec<String>,
        sources: &[u8],
        targets: &[u8],
        weights: Option<Bound<PyAny>>,
        directed: Option<bool>,
        first_side: Option<Vec<bool>>,
    ) -> PyResult<Self> {
        let (sources, targets, weights) = (vertices(sources), vertices(targets), self::weights(weights)?);
        let edges = Edges { names, sources, targets, weights, directed, first_side };
        interruptibly(py, move || Ok(Self(binding::Graph::of(edges)?.into())))
    }

    fn weigh_vertices(&mut self, weights: Vec<String>, are_asked_for: bool) -> PyResult<()> {
        guarded(|| {
            Arc::make_mut(&mut self.0).weigh_vertices(&weights, are_asked_for);
            Ok(())
        })
    }

    fn read_vertex_weights(&mut self, path: PathBuf) -> PyResult<()> {
        guarded(|| Arc::make_mut(&mut self.0).read_vertex_weights(&path))
    }

    fn names(&self) -> &[String] {
        self.0.names()
    }

    fn has_arcs(&self) -> bool {
        self.0.has_arcs()
    }

    fn has_weights(&self) -> bool {
        self.0.has_weights()
    }
}
