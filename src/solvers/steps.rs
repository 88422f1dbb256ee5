//! The rules and cases of each paper's algorithm, and how often a run reaches them.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{bounded_size, highly_connected, local_restrictions, splex_editing, vertex_deletion};
use crate::kind::Kind;

/// The JSON field that holds a run's counts.
pub const FIELD: &str = "steps";

/// How often a run reached each step.
#[derive(Clone, Debug, Default)]
pub struct Steps {
    /// A step that was never reached is absent.
    counts: BTreeMap<&'static str, u64>,
}

impl Steps {
    pub fn count(&mut self, step: &'static str) {
        self.add(step, 1);
    }

    pub fn add(&mut self, step: &'static str, times: usize) {
        if times > 0 {
            *self.counts.entry(step).or_default() += times as u64;
        }
    }

    /// In alphabetical order.
    #[cfg(test)]
    pub fn names(&self) -> Vec<&'static str> {
        self.counts.keys().copied().collect()
    }

    /// The JSON field of the answer.
    pub fn fact(&self) -> (&'static str, Value) {
        (FIELD, json!(self.counts))
    }
}

/// Every step that a method, or the kernel by its name, can count on this problem.
pub fn known(problem: Kind, method: &str) -> Vec<&'static str> {
    match problem {
        Kind::ClusterEditing | Kind::SplexEditing => splex_editing::steps(problem, method),
        Kind::ClusterVertexDeletion | Kind::CoClusterVertexDeletion => vertex_deletion::steps(method),
        Kind::HighlyConnectedDeletion | Kind::IsolatedSubgraph | Kind::SeededSubgraph => {
            highly_connected::steps(problem, method)
        }
        Kind::LocalPartition => local_restrictions::steps(method),
        Kind::BoundedSize => bounded_size::steps(method),
        Kind::Modularity | Kind::Cpm => Vec::new(),
    }
}
