//! The pairs' variables. Each edge has one from the start, and any other pair from when it is needed.
//!
//! Leaving a non-edge out does not change the bound: its cost is not negative, so while it is in no
//! row it is best at 0, where it costs nothing.

use std::sync::Arc;

use clustercert_checker::{Cost, Graph, Objective, Variable, Vertex};

use super::index::PairIndex;
use crate::prover::engine::{Id, Relaxation};

#[derive(Clone)]
pub struct PairVariables<'a> {
    objective: &'a Objective<'a>,
    /// What every edit costs, if that is known. It saves looking pairs up in the instance.
    edit_cost: Option<Cost>,
    /// The instance's number of each vertex.
    vertices: Arc<[Vertex]>,
    index: PairIndex,
}

impl<'a> PairVariables<'a> {
    /// Adds a variable for each edge of `graph`, the subgraph on `vertices`.
    pub fn new(
        objective: &'a Objective<'a>,
        edit_cost: Option<Cost>,
        vertices: Vec<Vertex>,
        graph: Graph,
        relaxation: &mut Relaxation,
    ) -> Self {
        let mut edges = Vec::with_capacity(graph.edge_count());
        for (u, v, _) in graph.edges() {
            let name = Variable::together(vertices[u as usize], vertices[v as usize]);
            let cost = match edit_cost {
                // Keeping the ends together saves a deletion.
                Some(cost) => -cost,
                None => objective.coefficient(name),
            };
            let id = relaxation.add_variable(name, cost);
            edges.push((u, v, id));
        }
        Self { objective, edit_cost, vertices: vertices.into(), index: PairIndex::new(graph, edges) }
    }

    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    pub fn graph(&self) -> &Graph {
        self.index.graph()
    }

    #[inline]
    pub fn index(&self) -> &PairIndex {
        &self.index
    }

    pub fn get_or_add(&mut self, u: Vertex, v: Vertex, relaxation: &mut Relaxation) -> Id {
        if let Some(id) = self.index.get(u, v) {
            return id;
        }
        // The pair is no edge, so putting it together costs an insertion.
        let name = Variable::together(self.vertices[u as usize], self.vertices[v as usize]);
        let cost = self.edit_cost.unwrap_or_else(|| self.objective.coefficient(name));
        let id = relaxation.add_variable(name, cost);
        self.index.insert(u, v, id);
        id
    }
}
