//! Bliznets and Karpov's algorithms for highly connected clusters.
//!
//! A set is highly connected if it is one vertex, or each member is adjacent to more than half of it.
//! Rules, lemmas and theorems carry the paper's numbers.

mod branching;
mod convolution;
mod cut_enumeration;
mod isolated;
mod kernel;
mod partitions;
mod rules;
mod search;
mod seeded;
mod selection;
mod small_cuts;
#[cfg(test)]
mod tests;

pub use kernel::reduce;

use crate::kind::Kind;
use crate::method::{Guarantee, Method, Outcome, Refusal, Task};

const fn method(
    name: &'static str,
    problems: &'static [Kind],
    run: fn(&Task) -> Result<Outcome, Refusal>,
) -> Method {
    let source = "Bliznets and Karpov, Parameterized Algorithms for Partitioning Graphs into Highly Connected Clusters";
    Method { name, problems, guarantee: Guarantee::Exact, source, run }
}

pub const METHODS: &[Method] = &[
    method("subset-convolution", &[Kind::HighlyConnectedDeletion], convolution::run),
    method("branching", &[Kind::HighlyConnectedDeletion], branching::run),
    method("cut-enumeration", &[Kind::HighlyConnectedDeletion], cut_enumeration::run),
    method("subexponential", &[Kind::IsolatedSubgraph], isolated::run),
    method("subexponential", &[Kind::SeededSubgraph], seeded::run),
];
