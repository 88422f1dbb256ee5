//! What a kernel and a search tree report about their work.

use std::collections::BTreeMap;

use serde_json::{Value, json};

#[derive(Debug, Default)]
pub struct Effort {
    /// Summed over the budgets tried.
    pub search_nodes: u64,
    /// Of the last budget tried, and 0 if that was refuted without a search.
    pub kernel_vertices: usize,
    /// How often each of the paper's rules and cases applied.
    pub steps: BTreeMap<&'static str, u64>,
}

impl Effort {
    pub fn count(&mut self, step: &'static str) {
        *self.steps.entry(step).or_default() += 1;
    }

    pub fn facts(&self) -> Vec<(&'static str, Value)> {
        vec![
            ("search_nodes", self.search_nodes.into()),
            ("kernel_vertices", self.kernel_vertices.into()),
            ("steps", json!(self.steps)),
        ]
    }
}
