//! Bliznets and Karpov's algorithms for highly connected clusters.
//!
//! A set is highly connected if it is one vertex, or each member is adjacent to more than half of it.
//! Rules, lemmas and theorems carry the paper's numbers.
//!
//! Three methods partition the whole graph: `convolution`, `branching` and `cut_enumeration`. They and
//! the `kernel` share the `rules`. Two methods find a single set, `isolated` and `seeded`, and share the
//! search of `selection`. Each method reports through a `method_run`.

mod base_case;
mod branching;
mod convolution;
mod cut_bound;
mod cut_enumeration;
mod isolated;
mod kernel;
mod long_paths;
mod method_run;
mod part;
mod partitions;
mod rules;
mod seeded;
mod selection;
mod small_cuts;
#[cfg(test)]
mod tests;
mod unaffected;
mod work;

pub use kernel::REDUCER;

use crate::kind::Kind;
use crate::method::{Guarantee, Method, Outcome, Refusal, Task};

const fn method(
    name: &'static str,
    problems: &'static [Kind],
    run: fn(&Task) -> Result<Outcome, Refusal>,
) -> Method {
    let source = "Bliznets and Karpov, Parameterized Algorithms for Partitioning Graphs into Highly \
                  Connected Clusters";
    Method { name, problems, guarantee: Guarantee::Exact, source, run }
}

pub const METHODS: &[Method] = &[
    method("subset-convolution", &[Kind::HighlyConnectedDeletion], convolution::run),
    method("branching", &[Kind::HighlyConnectedDeletion], branching::run),
    method("cut-enumeration", &[Kind::HighlyConnectedDeletion], cut_enumeration::run),
    method("subexponential", &[Kind::IsolatedSubgraph], isolated::run),
    method("subexponential", &[Kind::SeededSubgraph], seeded::run),
];

/// The steps that a method, or the kernel by its name, can count.
pub fn steps(problem: Kind, method: &str) -> Vec<&'static str> {
    let rules = ["rule_3", "rule_5", "rule_7", "rule_7_refutes"];
    let cases = ["path_branchings", "more_than_4k_vertices", "theorem_1", "lemma_12"];
    match (problem, method) {
        (Kind::IsolatedSubgraph, "subexponential") => {
            vec!["vertices_peeled", "rule_20", "rule_21", "rule_22", "case_1", "case_2"]
        }
        (Kind::SeededSubgraph, "subexponential") => vec!["vertices_peeled", "branchings"],
        (_, "subset-convolution") => vec!["convolutions"],
        (_, "branching") => [&rules[..], &cases, &["convolutions", "large_base_case"]].concat(),
        (_, "cut-enumeration") => vec!["rule_3", "rule_5", "cuts_listed", "too_many_cuts"],
        (Kind::HighlyConnectedDeletion, super::kernel::NAME) => [&rules[..], &["nearly_isolated"]].concat(),
        _ => Vec::new(),
    }
}
