//! `auto`: finds a best solution and writes the proof of its lower bound.
//!
//! Nothing here is trusted, since the checker recomputes both. Read it in this order:
//!
//! - [`engine`] bounds any linear function of 0/1 variables, branches, and writes the tree;
//! - [`models`] describe a clustering by its pairs, by columns, or one cluster at a time;
//! - [`problems`] each cut an instance into [`parts`], and prove those with the models.

mod engine;
mod models;
mod parts;
mod problems;
mod threads;

use clustercert_checker::Problem;

use crate::method::{Guarantee, Method, Outcome, PROBLEMS, Refusal, Task};
use problems::{
    bounded_size, clique_partition, dense_partition, dense_subgraph, local_partition, vertex_deletion,
};

pub const METHODS: &[Method] = &[Method {
    name: "auto",
    problems: PROBLEMS,
    guarantee: Guarantee::Exact,
    source: "local search, dual ascent and branching, with a checked proof",
    run: prove,
}];

fn prove(task: &Task) -> Result<Outcome, Refusal> {
    match task.instance.problem {
        Problem::ClusterEditing
        | Problem::SplexEditing { s: 1 }
        | Problem::Modularity { .. }
        | Problem::Cpm { .. } => Ok(clique_partition::prove(task)),
        Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion => Ok(vertex_deletion::prove(task)),
        Problem::LocalPartition { measure, limit, vertex } => {
            Ok(local_partition::prove(task, measure, limit, vertex))
        }
        Problem::BoundedSize { budget, .. } => Ok(bounded_size::prove(task, budget)),
        Problem::SplexEditing { .. } | Problem::HighlyConnectedDeletion { .. } => {
            Ok(dense_partition::prove(task))
        }
        Problem::IsolatedSubgraph { .. } | Problem::SeededSubgraph { .. } => Ok(dense_subgraph::prove(task)),
    }
}
