//! What a kernel and a search tree report about their work.

use serde_json::Value;

use super::steps::Steps;

#[derive(Debug, Default)]
pub struct Effort {
    /// Summed over the budgets tried.
    pub search_nodes: u64,
    /// Of the last budget tried, and 0 if that was refuted without a search.
    pub kernel_vertices: usize,
    pub steps: Steps,
}

impl Effort {
    /// The JSON fields of the answer.
    pub fn facts(&self) -> Vec<(&'static str, Value)> {
        vec![
            ("search_nodes", self.search_nodes.into()),
            ("kernel_vertices", self.kernel_vertices.into()),
            self.steps.fact(),
        ]
    }
}
