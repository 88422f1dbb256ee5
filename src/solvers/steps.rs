//! The rules and cases of each paper's algorithm, and how often a run reaches them.

use std::collections::BTreeMap;

use serde_json::{Value, json};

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
