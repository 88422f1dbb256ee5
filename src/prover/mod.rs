//! `auto`: finds a best solution and writes the proof of its lower bound.

mod bounded_size;
mod clique_partition;
mod columns;
mod covering;
mod deletion;
mod dense;
mod engine;
mod local_partition;
mod one_cluster;
mod pairs;
mod parts;
mod threads;

use clustercert_checker::Problem;

use crate::method::{Guarantee, Method, Outcome, PROBLEMS, Refusal, Task};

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
        Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion => Ok(deletion::prove(task)),
        Problem::LocalPartition { measure, limit, vertex } => {
            Ok(local_partition::prove(task, measure, limit, vertex))
        }
        Problem::BoundedSize { budget, .. } => Ok(bounded_size::prove(task, budget)),
        Problem::SplexEditing { .. } | Problem::HighlyConnectedDeletion { .. } => {
            Ok(dense::prove_partition(task))
        }
        Problem::IsolatedSubgraph { .. } | Problem::SeededSubgraph { .. } => Ok(dense::prove_subgraph(task)),
    }
}
