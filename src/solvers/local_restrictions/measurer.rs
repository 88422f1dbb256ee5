//! The three measures of a set of vertices.

use clustercert_checker::{Graph, Measure, Vertex};

/// Measures many sets, each in time proportional to its members' degrees.
pub struct SetMeasurer<'a> {
    graph: &'a Graph,
    /// All false between calls.
    inside: Vec<bool>,
    non_degrees: Vec<usize>,
}

impl<'a> SetMeasurer<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, inside: vec![false; graph.vertex_count()], non_degrees: Vec::new() }
    }

    pub fn measure(&mut self, measure: Measure, set: &[Vertex]) -> usize {
        match measure {
            Measure::Size => set.len(),
            Measure::Nonedge => self.non_degrees(set).iter().sum::<usize>() / 2,
            Measure::Nondeg => self.non_degrees(set).iter().copied().max().unwrap_or(0),
        }
    }

    /// Each member's number of non-neighbours in `set`, in the set's order.
    pub fn non_degrees(&mut self, set: &[Vertex]) -> &[usize] {
        for &v in set {
            self.inside[v as usize] = true;
        }
        self.non_degrees.clear();
        for &v in set {
            let degree = self.graph.neighbours(v).iter().filter(|&&u| self.inside[u as usize]).count();
            self.non_degrees.push(set.len() - 1 - degree);
        }
        for &v in set {
            self.inside[v as usize] = false;
        }
        &self.non_degrees
    }
}
