//! Khandekar, Hildrum, Parekh, Rajan, Sethuraman and Wolf, "Bounded size graph clustering with
//! applications to stream processing".
//!
//! A cluster's load, which the paper calls its size, is its vertex weight plus its boundary.

mod feasibility;
mod hierarchy;
mod minimum_norm;
mod racke;
mod submodular;
#[cfg(test)]
mod tests;
mod tree_greedy;
mod tree_knapsack;

use clustercert_checker::{Cost, Graph, Problem, Vertex, Weight, decimal};
use feasibility::Survey;
pub use submodular::{SetFunction, survey as survey_submodular};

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

/// The graph, the budget and the terminals.
fn options<'a>(task: &Task<'a>) -> Result<(&'a Graph, Weight, &'a [Vertex]), Refusal> {
    match &task.instance.problem {
        Problem::BoundedSize { budget, terminals } => Ok((&task.instance.graph, *budget, terminals)),
        _ => Err(Refusal("this method is for bounded-size".into())),
    }
}

fn min_cut(task: &Task) -> Result<Outcome, Refusal> {
    let (graph, budget, terminals) = options(task)?;
    Ok(outcome(task, budget, feasibility::by_minimum_cuts(graph, terminals, &task.stop)))
}

fn gomory_hu(task: &Task) -> Result<Outcome, Refusal> {
    let (graph, budget, terminals) = options(task)?;
    if !terminals.is_empty() {
        return Err(Refusal("gomory-hu cannot keep terminals apart: use min-cut".into()));
    }
    let augmented = feasibility::augmented(graph).map_err(Refusal)?;
    let survey = feasibility::by_cut_tree(&augmented, &task.stop);
    Ok(survey.map(|survey| outcome(task, budget, survey)).unwrap_or_default())
}

fn by_submodular_minimisation(task: &Task) -> Result<Outcome, Refusal> {
    let (graph, budget, terminals) = options(task)?;
    let weights: Vec<_> = graph.vertices().map(|v| graph.vertex_weight(v)).collect();
    let cut = submodular::GraphCut::new(graph);
    Ok(outcome(task, budget, survey_submodular(cut, &weights, terminals, &task.stop)))
}

fn outcome(task: &Task, budget: Weight, survey: Survey) -> Outcome {
    let mut outcome = Outcome { facts: vec![survey.steps.fact()], ..Outcome::default() };
    if survey.is_complete() {
        let forcing = survey.forcing_vertex.map(|v| task.instance.name(v));
        outcome.facts.push(("least_budget", number(survey.least_budget.into(), task.instance.decimals)));
        outcome.facts.push(("forcing_vertex", forcing.into()));
    }
    if survey.clusters.is_empty() || survey.enough_budget <= budget {
        outcome.solution = Some(survey.clusters.into());
    } else if survey.least_budget > budget {
        outcome.lower_bound = Outcome::infeasible().lower_bound;
    }
    outcome
}

/// Exactly `units / 10^decimals`.
fn number(units: Cost, decimals: u32) -> serde_json::Value {
    decimal(units, decimals).parse().expect("a decimal is a JSON number")
}
