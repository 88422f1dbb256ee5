//! Boral, Cygan, Kociumaka and Pilipczuk, "A Fast Branching Algorithm for Cluster Vertex Deletion".
//!
//! A graph is disjoint cliques exactly if it has no induced path on three vertices. The co-cluster
//! problem is the same one on the complement, which `view` reads without building it.
//!
//! Disjoint `paths` give the first budget. For each budget, `kernel` shrinks the graph, `search`
//! branches on what is left, and the kernel lifts the solution to the input.

mod conflicts;
mod kernel;
mod paths;
mod preprocessing;
mod search;
#[cfg(test)]
mod tests;
mod view;

use clustercert_checker::{Cost, Instance, Problem, Solution};

use super::budget::raise_budget;
use super::effort::Effort;
use super::kernel::{Kernel, Reducer};
use super::steps::Steps;
use crate::graphs::induced;
use crate::kind::Kind;
use crate::method::{Guarantee, Method, Outcome, Refusal, Task};
use crate::stop::{Stop, Stopped};
use kernel::{SIZE_FACTOR, kernelise};
use paths::PathPacking;
use search::search;
use view::GraphView;

pub const METHODS: &[Method] = &[Method {
    name: "branching",
    problems: &[Kind::ClusterVertexDeletion, Kind::CoClusterVertexDeletion],
    guarantee: Guarantee::Exact,
    source: "Boral, Cygan, Kociumaka and Pilipczuk, A Fast Branching Algorithm for Cluster Vertex Deletion",
    run,
}];

pub const REDUCER: Reducer = Reducer { reduce, is_small };

/// The steps that a method, or the kernel by its name, can count.
pub fn steps(method: &str) -> Vec<&'static str> {
    let of_kernel = ["one_deletion", "kernel_forced", "kernel_crown"];
    let cases = ["case_1", "case_1_skein", "case_2", "case_3"];
    let rules = ["rule_1", "rule_2", "rule_3", "rule_4", "rule_5"];
    match method {
        "branching" => [&of_kernel[..], &cases, &rules].concat(),
        super::kernel::NAME => of_kernel.into(),
        _ => Vec::new(),
    }
}

/// The graph that is to become disjoint cliques.
fn view_of(instance: &Instance) -> Result<GraphView<'_>, Refusal> {
    let problem = &instance.problem;
    if !problem.deletes_vertices() {
        return Err(Refusal(format!("{} is not a vertex deletion problem", problem.name())));
    }
    let complemented = *problem == Problem::CoClusterVertexDeletion;
    Ok(GraphView::new(&instance.graph, complemented))
}

fn run(task: &Task) -> Result<Outcome, Refusal> {
    let view = view_of(task.instance)?;
    let packing = PathPacking::new(&view);
    // Each path must lose one of its three vertices, and it is enough to delete all three.
    let least = packing.paths.len() as Cost;
    let most = 3 * least;
    let mut effort = Effort::default();
    let mut outcome =
        raise_budget(task, least, most, |budget| decide(&view, budget as usize, &task.stop, &mut effort));
    if outcome.solution.is_none() && task.at_most.is_none() {
        // The search was stopped, and deleting the disjoint paths is the best that is known.
        outcome.solution = Some(packing.cliques().into());
    }
    Ok(Outcome { facts: effort.facts(), ..outcome })
}

/// A solution of at most `budget` deletions, if there is one.
fn decide(
    view: &GraphView,
    budget: usize,
    stop: &Stop,
    effort: &mut Effort,
) -> Result<Option<Solution>, Stopped> {
    effort.kernel_vertices = 0;
    let Some(kernel) = kernelise(view.clone(), budget, stop, &mut effort.steps)? else {
        return Ok(None);
    };
    effort.kernel_vertices = kernel.vertices.len();
    let kernel_graph = induced(view.stored, &kernel.vertices);
    let kernel_view = GraphView::new(&kernel_graph, view.complemented);
    let Some(deleted) = search(kernel_view, kernel.budget, stop, effort)? else {
        return Ok(None);
    };
    let in_input_numbers = deleted.iter().map(|&v| kernel.vertices[v as usize]).collect();
    let rest = view.without(&kernel.lift(in_input_numbers));
    Ok(Some(PathPacking::new(&rest).cliques().into()))
}

/// An equivalent instance on at most 6k² of the vertices, where k is the budget that is left.
fn reduce(instance: &Instance, budget: Cost, steps: &mut Steps) -> Result<Kernel, Refusal> {
    let view = view_of(instance)?;
    if budget < 0 {
        return Ok(Kernel::NoSolution);
    }
    // A budget of n is as good as any larger one.
    let usable = budget.min(instance.graph.vertex_count() as Cost) as usize;
    let kernel = kernelise(view, usable, &Stop::default(), steps).expect("the default never stops");
    let Some(kernel) = kernel else {
        return Ok(Kernel::NoSolution);
    };
    let spent = (usable - kernel.budget) as Cost;
    let names = kernel.vertices.iter().map(|&v| instance.name(v).to_string()).collect();
    let graph = induced(&instance.graph, &kernel.vertices);
    let reduced = Instance { names, ..Instance::new(instance.problem.clone(), graph) };
    Ok(Kernel::Reduced { instance: Box::new(reduced), budget: budget - spent })
}

fn is_small(kernel: &Instance, budget: Cost) -> bool {
    let most_vertices = budget.saturating_pow(2).saturating_mul(SIZE_FACTOR as Cost);
    kernel.graph.vertex_count() as Cost <= most_vertices
}
