//! Khandekar, Hildrum, Parekh, Rajan, Sethuraman and Wolf, "Bounded size graph clustering with
//! applications to stream processing".
//!
//! A cluster's load, which the paper calls its size, is its vertex weight plus its boundary.
//!
//! | Question | Files |
//! |---|---|
//! | Which budgets are feasible? | `feasibility`; for any boundary function, `submodular` and `minimum_norm` |
//! | Which trees stand in for the graph? | `decomposition_tree` draws one, and `racke` mixes them |
//! | What is the best set in one tree? | `tree_knapsack`, with `knapsack_entries` and `set_constraints` |
//! | How do those sets make a cheap partition? | `tree_greedy` |

mod decomposition_tree;
mod feasibility;
mod knapsack_entries;
mod minimum_norm;
mod racke;
mod set_constraints;
mod submodular;
mod task;
#[cfg(test)]
mod tests;
mod tree_greedy;
mod tree_knapsack;
mod tuning;

pub use submodular::{SetFunction, least_budget_by_minimisation};
use task::{BoundedSizeInput, feasibility_outcome};

use crate::kind::Kind;
use crate::method::{Guarantee, Method, Outcome, Refusal, Task};

pub const METHODS: &[Method] = &[
    method("min-cut", Guarantee::Feasibility, min_cut),
    method("gomory-hu", Guarantee::Feasibility, gomory_hu),
    method("submodular", Guarantee::Feasibility, by_submodular_minimisation),
    method("tree-greedy", Guarantee::Approximate, tree_greedy::run),
];

const fn method(
    name: &'static str,
    guarantee: Guarantee,
    run: fn(&Task) -> Result<Outcome, Refusal>,
) -> Method {
    let source = "Khandekar, Hildrum, Parekh, Rajan, Sethuraman and Wolf, \
                  Bounded size graph clustering with applications to stream processing";
    Method { name, problems: &[Kind::BoundedSize], guarantee, source, run }
}

pub fn steps(method: &str) -> Vec<&'static str> {
    let lemma_2 = ["already_covered", "light_alone", "lighter_cluster", "lighter_with_terminal"];
    match method {
        "min-cut" | "submodular" => lemma_2.into(),
        "gomory-hu" => vec!["subtrees"],
        "tree-greedy" => [&lemma_2[..], &["whole_component", "rounded_weights", "greedy_sets"]].concat(),
        _ => Vec::new(),
    }
}

fn min_cut(task: &Task) -> Result<Outcome, Refusal> {
    let BoundedSizeInput { graph, budget, terminals } = BoundedSizeInput::of(task)?;
    let bounds = feasibility::by_minimum_cuts(graph, terminals, &task.stop);
    Ok(feasibility_outcome(task, budget, bounds))
}

fn gomory_hu(task: &Task) -> Result<Outcome, Refusal> {
    let BoundedSizeInput { graph, budget, terminals } = BoundedSizeInput::of(task)?;
    if !terminals.is_empty() {
        return Err(Refusal("gomory-hu cannot keep terminals apart: use min-cut".into()));
    }
    let augmented = feasibility::augmented(graph).map_err(Refusal)?;
    let Ok(bounds) = feasibility::by_cut_tree(&augmented, &task.stop) else { return Ok(Outcome::default()) };
    Ok(feasibility_outcome(task, budget, bounds))
}

fn by_submodular_minimisation(task: &Task) -> Result<Outcome, Refusal> {
    let BoundedSizeInput { graph, budget, terminals } = BoundedSizeInput::of(task)?;
    let weights: Vec<_> = graph.vertices().map(|v| graph.vertex_weight(v)).collect();
    let cut = submodular::GraphCut::new(graph);
    let bounds = submodular::least_budget_by_minimisation(cut, &weights, terminals, &task.stop);
    Ok(feasibility_outcome(task, budget, bounds))
}
