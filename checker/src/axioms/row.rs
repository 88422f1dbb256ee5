//! A linear inequality in the 0/1 variables.

use crate::{Cost, Variable, Vertex};

/// Bounds the time and memory that one line can ask for: the pairs of 4,096 vertices.
const MOST_PAIRS_IN_A_ROW: usize = 1 << 23;

/// `Σ coefficient · variable ≤ limit`. A variable may occur more than once.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub terms: Vec<(Variable, i64)>,
    pub limit: Cost,
    /// What it took to find the terms and the limit, for the allowance.
    pub(crate) search_steps: usize,
}

impl Row {
    /// A row that has no terms yet.
    pub(crate) fn at_most(limit: Cost) -> Self {
        Self { terms: Vec::new(), limit, search_steps: 0 }
    }

    #[inline]
    pub(crate) fn add(&mut self, coefficient: i64, variable: Variable) {
        self.terms.push((variable, coefficient));
    }
}

/// Refuses a row that would speak of all pairs of this many vertices, if that is too many.
pub fn require_few_pairs(vertex_count: usize) -> Result<(), String> {
    if vertex_count.saturating_mul(vertex_count) / 2 > MOST_PAIRS_IN_A_ROW {
        return Err("the row is too large".into());
    }
    Ok(())
}

/// `second` is in increasing order.
pub fn require_disjoint(first: &[Vertex], second: &[Vertex]) -> Result<(), String> {
    match first.iter().find(|v| second.binary_search(v).is_ok()) {
        Some(v) => Err(format!("the sets overlap in vertex {v}")),
        None => Ok(()),
    }
}

/// Each pair once, the earlier vertex first.
pub fn pairs_within(set: &[Vertex]) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
    set.iter().enumerate().flat_map(|(i, &u)| set[i + 1..].iter().map(move |&v| (u, v)))
}
