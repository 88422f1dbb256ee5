//! What a hunt looks for: a permitted set of negative value.

use std::sync::Arc;

use clustercert_checker::{Cost, Graph, Instance, Measure, Problem, Vertex, Weight};

use crate::graphs::induced;

/// A subgraph, with numbered edges.
pub struct Ground {
    pub graph: Graph,
    /// The instance's number of each vertex, in increasing order.
    pub vertices: Vec<Vertex>,
    pub edges: Vec<(Vertex, Vertex, Weight)>,
    /// Each vertex's neighbours, with the number of the edge to each.
    pub links: Vec<Vec<(Vertex, u32)>>,
    pub is_terminal: Vec<bool>,
}

impl Ground {
    /// `is_terminal` is by the instance's numbers.
    pub fn new(graph: &Graph, vertices: Vec<Vertex>, is_terminal: &[bool]) -> Self {
        let graph = induced(graph, &vertices);
        let edges: Vec<_> = graph.edges().collect();
        let mut links: Vec<_> = graph.vertices().map(|v| Vec::with_capacity(graph.degree(v))).collect();
        for (&(u, v, _), edge) in edges.iter().zip(0..) {
            links[u as usize].push((v, edge));
            links[v as usize].push((u, edge));
        }
        let is_terminal = vertices.iter().map(|&v| is_terminal[v as usize]).collect();
        Self { graph, vertices, edges, links, is_terminal }
    }

    pub fn terminal_flags(instance: &Instance) -> Vec<bool> {
        let mut flags = vec![false; instance.graph.vertex_count()];
        if let Problem::BoundedSize { terminals, .. } = &instance.problem {
            terminals.iter().for_each(|&v| flags[v as usize] = true);
        }
        flags
    }

    pub fn name(&self, v: Vertex) -> Vertex {
        self.vertices[v as usize]
    }

    pub fn named(&self, set: &[Vertex]) -> Vec<Vertex> {
        set.iter().map(|&v| self.name(v)).collect()
    }

    /// The number of units into which a weight of 1 is divided, so that sums stay far below 2^63.
    pub fn scale(&self) -> Weight {
        ((1 << 44) / self.graph.total_weight().max(1)).clamp(1, 1 << 14)
    }
}

/// What limits a set.
#[derive(Clone, Copy)]
pub enum Capacity {
    Load(Weight),
    Measure(Measure, Cost),
}

/// A set's value is `constant`, plus the costs of its vertices and of the edges that leave it.
pub struct Question {
    pub ground: Arc<Ground>,
    pub constant: Cost,
    pub vertex_costs: Vec<Weight>,
    pub edge_costs: Vec<Weight>,
    pub capacity: Capacity,
    /// Pairs that the set may not hold both of, since the lemma charges `penalty` for that.
    pub apart: Vec<(Vertex, Vertex)>,
    /// No value is below its negation.
    pub penalty: Cost,
    /// The multiplier of the load row that the costs include. The rest of them is the lemma's sum.
    pub load_multiplier: Cost,
}
