//! The model's variables, which are made as rows name them, and their values.
//!
//! x_uv says that u and v share a cluster, and i_uv that the non-edge uv is inserted. So the variable
//! e_uv, which says that uv is an edge after the edits, is x_uv for an edge and i_uv for a non-edge.

use std::sync::Arc;

use clustercert_checker::{Graph, Instance, Objective, Variable, Vertex};
use rustc_hash::FxHashMap;

use crate::graphs::induced;
use crate::prover::engine::{Id, Relaxation};
use crate::prover::models::pairs::Pairs;
use crate::prover::problems::dense_partition::subinstance::DenseSubinstance;
use crate::prover::problems::dense_partition::tuning::ONE;

#[derive(Clone)]
pub struct DensePairVariables<'a> {
    objective: &'a Objective<'a>,
    /// The part's edges, whether usable or not.
    pub graph: Arc<Graph>,
    /// The variables x.
    pub pairs: Pairs<'a>,
    /// The variables i, in the order in which they were made.
    insertions: Vec<(Vertex, Vertex, Id)>,
    /// The same by their ends, the lesser first.
    insertion_ids: FxHashMap<(Vertex, Vertex), Id>,
}

/// The positive values of the variables, in parts of `ONE`, as the weights of two graphs.
pub struct DensePairValues {
    /// x
    pub together: Graph,
    /// e, on the usable edges and the insertions.
    pub edges: Graph,
}

impl<'a> DensePairVariables<'a> {
    pub fn new(
        whole: &Instance,
        objective: &'a Objective<'a>,
        subinstance: &DenseSubinstance,
        relaxation: &mut Relaxation,
    ) -> Self {
        let vertices = subinstance.vertices();
        Self {
            objective,
            graph: Arc::new(induced(&whole.graph, vertices)),
            pairs: Pairs::new(objective, None, vertices.to_vec(), subinstance.graph().clone(), relaxation),
            insertions: Vec::new(),
            insertion_ids: FxHashMap::default(),
        }
    }

    /// x_uv for each u of `others`.
    pub fn together_ids(&mut self, v: Vertex, others: &[Vertex], relaxation: &mut Relaxation) -> Vec<Id> {
        let mut ids = Vec::with_capacity(others.len());
        for &u in others {
            ids.push(self.pairs.id(u, v, relaxation));
        }
        ids
    }

    /// e_uv
    pub fn edge_id(&mut self, u: Vertex, v: Vertex, relaxation: &mut Relaxation) -> Id {
        if self.graph.adjacent(u, v) {
            return self.pairs.id(u, v, relaxation);
        }
        let ends = (u.min(v), u.max(v));
        if let Some(&id) = self.insertion_ids.get(&ends) {
            return id;
        }
        let vertices = self.pairs.vertices();
        let name = Variable::inserted(vertices[u as usize], vertices[v as usize]);
        let id = relaxation.add_variable(name, self.objective.coefficient(name));
        self.insertions.push((u, v, id));
        self.insertion_ids.insert(ends, id);
        id
    }

    pub fn values(&self, usable: &Graph, relaxation: &Relaxation) -> DensePairValues {
        let usable_edges = self.pairs.all().iter().filter(|&&(u, v, _)| usable.adjacent(u, v));
        DensePairValues {
            together: self.together_values(relaxation),
            edges: self.graph_of_values(usable_edges.chain(&self.insertions), relaxation),
        }
    }

    pub fn together_values(&self, relaxation: &Relaxation) -> Graph {
        self.graph_of_values(self.pairs.all().iter(), relaxation)
    }

    fn graph_of_values<'b>(
        &self,
        variables: impl Iterator<Item = &'b (Vertex, Vertex, Id)>,
        relaxation: &Relaxation,
    ) -> Graph {
        let mut positive = Vec::new();
        for &(u, v, id) in variables {
            let nearest_whole = (relaxation.values()[id as usize] * ONE as f32 + 0.5) as i64;
            if nearest_whole > 0 {
                positive.push((u, v, nearest_whole));
            }
        }
        Graph::new(vec![0; self.graph.vertex_count()], positive).expect("each pair has one variable")
    }
}
