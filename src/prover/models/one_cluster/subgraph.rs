//! The induced subgraph in which a search works.

use clustercert_checker::{Graph, Instance, Problem, Vertex, Weight};

use super::tuning;
use crate::graphs::induced;

/// An edge with `u < v`.
#[derive(Clone, Copy)]
pub struct NumberedEdge {
    pub u: Vertex,
    pub v: Vertex,
    pub weight: Weight,
}

/// An edge, as seen from one of its ends.
#[derive(Clone, Copy)]
pub struct Incidence {
    pub neighbour: Vertex,
    /// Its index in [`NumberedSubgraph::edges`].
    pub edge: u32,
}

/// An induced subgraph that numbers its own vertices and edges from 0.
pub struct NumberedSubgraph {
    pub graph: Graph,
    /// The instance's number of each vertex, in increasing order.
    pub originals: Vec<Vertex>,
    /// In the order of [`Graph::edges`].
    pub edges: Vec<NumberedEdge>,
    /// The edges at each vertex.
    pub incidences: Vec<Vec<Incidence>>,
    pub is_terminal: Vec<bool>,
}

/// Whether each vertex of the instance is a terminal.
pub fn terminal_flags(instance: &Instance) -> Vec<bool> {
    let mut is_terminal = vec![false; instance.graph.vertex_count()];
    if let Problem::BoundedSize { terminals, .. } = &instance.problem {
        for &v in terminals {
            is_terminal[v as usize] = true;
        }
    }
    is_terminal
}

impl NumberedSubgraph {
    /// `originals` are in increasing order. They and `is_terminal` use the numbers of `whole`.
    pub fn new(whole: &Graph, originals: Vec<Vertex>, is_terminal: &[bool]) -> Self {
        let graph = induced(whole, &originals);
        let edges: Vec<_> = graph.edges().map(|(u, v, weight)| NumberedEdge { u, v, weight }).collect();
        let mut incidences: Vec<_> = graph.vertices().map(|v| Vec::with_capacity(graph.degree(v))).collect();
        for (&NumberedEdge { u, v, .. }, edge) in edges.iter().zip(0..) {
            incidences[u as usize].push(Incidence { neighbour: v, edge });
            incidences[v as usize].push(Incidence { neighbour: u, edge });
        }
        let is_terminal = originals.iter().map(|&v| is_terminal[v as usize]).collect();
        Self { graph, originals, edges, incidences, is_terminal }
    }

    /// The subgraph that some of these vertices induce. They are in increasing order.
    pub fn restricted(&self, members: &[Vertex]) -> Self {
        let mut subgraph = Self::new(&self.graph, members.to_vec(), &self.is_terminal);
        subgraph.originals = self.originals_of(members);
        subgraph
    }

    pub fn vertex_count(&self) -> usize {
        self.originals.len()
    }

    /// The instance's number of v.
    pub fn original(&self, v: Vertex) -> Vertex {
        self.originals[v as usize]
    }

    pub fn originals_of(&self, set: &[Vertex]) -> Vec<Vertex> {
        set.iter().map(|&v| self.original(v)).collect()
    }

    /// The number of units into which a weight of 1 is divided.
    pub fn scale(&self) -> Weight {
        (tuning::MOST_SCALED_WEIGHT / self.graph.total_weight().max(1)).clamp(1, tuning::MOST_SCALE)
    }
}
