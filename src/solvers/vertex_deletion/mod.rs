//! Boral, Cygan, Kociumaka and Pilipczuk, "A Fast Branching Algorithm for Cluster Vertex Deletion".
//!
//! A graph is disjoint cliques exactly if it has no induced path on three vertices. The co-cluster
//! problem is the same one on the complement, which `view` reads without building it.

mod conflicts;
mod kernel;
mod paths;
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
use kernel::kernelise;
use paths::Packing;
use search::search;
use view::View;

pub const METHODS: &[Method] = &[Method {
    name: "branching",
    problems: &[Kind::ClusterVertexDeletion, Kind::CoClusterVertexDeletion],
    guarantee: Guarantee::Exact,
    source: "Boral, Cygan, Kociumaka and Pilipczuk, A Fast Branching Algorithm for Cluster Vertex Deletion",
    run,
}];

pub const REDUCER: Reducer = Reducer {
    reduce,
    is_small: |kernel, budget| {
        kernel.graph.vertex_count() as Cost <= budget.saturating_pow(2).saturating_mul(6)
    },
};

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

fn view_of(instance: &Instance) -> Result<View<'_>, Refusal> {
    match &instance.problem {
        problem if problem.deletes_vertices() => {
            Ok(View::new(&instance.graph, *problem == Problem::CoClusterVertexDeletion))
        }
        other => Err(Refusal(format!("{} is not a vertex deletion problem", other.name()))),
    }
}

fn run(task: &Task) -> Result<Outcome, Refusal> {
    let view = view_of(task.instance)?;
    let packing = Packing::new(&view);
    let least = packing.paths.len() as Cost;
    let mut effort = Effort::default();
    let mut outcome = raise_budget(task, least, 3 * least, |budget| {
        decide(&view, budget as usize, &task.stop, &mut effort)
    });
    if outcome.solution.is_none() && task.at_most.is_none() {
        // The search was stopped, and deleting the disjoint paths is the best that is known.
        outcome.solution = Some(packing.cliques().into());
    }
    Ok(Outcome { facts: effort.facts(), ..outcome })
}

fn decide(view: &View, budget: usize, stop: &Stop, effort: &mut Effort) -> Result<Option<Solution>, Stopped> {
    effort.kernel_vertices = 0;
    let Some(reduced) = kernelise(view.clone(), budget, stop, &mut effort.steps)? else { return Ok(None) };
    effort.kernel_vertices = reduced.vertices.len();
    let graph = induced(view.stored, &reduced.vertices);
    let found = search(View::new(&graph, view.complemented), reduced.budget, stop, effort)?;
    Ok(found.map(|deleted| {
        let mut rest = view.clone();
        rest.remove(&reduced.lift(deleted.iter().map(|&v| reduced.vertices[v as usize]).collect()));
        Packing::new(&rest).cliques().into()
    }))
}

/// An equivalent instance on at most 6k² of the vertices, where k is the budget that is left.
fn reduce(instance: &Instance, budget: Cost, steps: &mut Steps) -> Result<Kernel, Refusal> {
    let view = view_of(instance)?;
    // A budget of n is as good as any larger one.
    let Ok(usable) = usize::try_from(budget.min(instance.graph.vertex_count() as Cost)) else {
        return Ok(Kernel::NoSolution);
    };
    let reduced = kernelise(view, usable, &Stop::default(), steps);
    Ok(reduced.expect("the default never stops").map_or(Kernel::NoSolution, |reduced| {
        let names = reduced.vertices.iter().map(|&v| instance.name(v).to_string()).collect();
        let graph = induced(&instance.graph, &reduced.vertices);
        Kernel::Reduced {
            instance: Box::new(Instance { names, ..Instance::new(instance.problem.clone(), graph) }),
            budget: budget - (usable - reduced.budget) as Cost,
        }
    }))
}
