//! The one table of methods, which feeds the command line, `methods`, `crosscheck` and the docs.

use crate::kind::Kind;
use crate::method::Method;
use crate::{prover, solvers};

const GROUPS: &[&[Method]] = &[
    prover::METHODS,
    solvers::oracles::METHODS,
    solvers::splex_editing::METHODS,
    solvers::vertex_deletion::METHODS,
    solvers::highly_connected::METHODS,
    solvers::local_restrictions::METHODS,
    solvers::bounded_size::METHODS,
];

/// The methods of a problem, the default first.
pub fn methods(problem: Kind) -> impl Iterator<Item = &'static Method> {
    GROUPS.iter().copied().flatten().filter(move |method| method.problems.contains(&problem))
}

pub fn method(problem: Kind, name: &str) -> Option<&'static Method> {
    methods(problem).find(|method| method.name == name)
}
