//! The one table of methods and kernels, which feeds the command line, `methods`, `crosscheck` and the docs.

use crate::kind::Kind;
use crate::method::Method;
use crate::prover;
use crate::solvers::kernel::Reducer;
use crate::solvers::{
    bounded_size, highly_connected, local_restrictions, oracles, splex_editing, vertex_deletion,
};

const GROUPS: &[&[Method]] = &[
    prover::METHODS,
    oracles::METHODS,
    splex_editing::METHODS,
    vertex_deletion::METHODS,
    highly_connected::METHODS,
    local_restrictions::METHODS,
    bounded_size::METHODS,
];

/// The methods of a problem, the default first.
pub fn methods(problem: Kind) -> impl Iterator<Item = &'static Method> {
    GROUPS.iter().copied().flatten().filter(move |method| method.problems.contains(&problem))
}

pub fn method(problem: Kind, name: &str) -> Option<&'static Method> {
    methods(problem).find(|method| method.name == name)
}

/// Every step that a method, or the kernel by its name, can count on this problem.
pub fn known_steps(problem: Kind, method: &str) -> Vec<&'static str> {
    match problem {
        Kind::ClusterEditing | Kind::SplexEditing => splex_editing::steps(problem, method),
        Kind::ClusterVertexDeletion | Kind::CoClusterVertexDeletion => vertex_deletion::steps(method),
        Kind::HighlyConnectedDeletion | Kind::IsolatedSubgraph | Kind::SeededSubgraph => {
            highly_connected::steps(problem, method)
        }
        Kind::LocalPartition => local_restrictions::steps(method),
        Kind::BoundedSize => bounded_size::steps(method),
        Kind::Modularity | Kind::Cpm => Vec::new(),
    }
}

/// `None` if the problem has no kernel.
pub fn reducer(problem: Kind) -> Option<Reducer> {
    match problem {
        Kind::ClusterEditing | Kind::SplexEditing => Some(splex_editing::REDUCER),
        Kind::ClusterVertexDeletion | Kind::CoClusterVertexDeletion => Some(vertex_deletion::REDUCER),
        Kind::HighlyConnectedDeletion => Some(highly_connected::REDUCER),
        _ => None,
    }
}
