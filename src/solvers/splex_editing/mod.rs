//! Guo, Komusiewicz, Niedermeier and Uhlmann, "A More Relaxed Model for Graph-Based Data Clustering:
//! s-Plex Cluster Editing". Cluster editing is the case s = 1.
//!
//! The `rules` shrink the graph once, whatever the budget. For each budget, `search` then branches on
//! `forbidden` subgraphs of what is left. The `editor` records every change, and undoes them all to
//! turn the kernel's solution into one of the input.

mod adjacency;
mod editor;
mod forbidden;
mod obstacles;
mod rules;
mod search;
#[cfg(test)]
mod tests;

use clustercert_checker::{Cost, Graph, Instance, Problem, Vertex};
use rustc_hash::FxHashSet;

use super::budget::raise_budget;
use super::effort::Effort;
use super::kernel::{self, Kernel, Reducer};
use super::steps::Steps;
use crate::kind::Kind;
use crate::method::{Guarantee, Method, Outcome, Refusal, Task};
use crate::stop::Stop;
use adjacency::AdjacencyLists;
use editor::{ClusterLists, GraphEditor, renumbered, solution_of};
pub use forbidden::minimal_forbidden_subgraph;
use obstacles::count_obstacles;
use rules::{edits_needed, most_vertices_per_edit, reduce_fully};
use search::search;

pub const METHODS: &[Method] = &[Method {
    name: "search-tree",
    problems: &[Kind::ClusterEditing, Kind::SplexEditing],
    guarantee: Guarantee::Exact,
    source: "Guo, Komusiewicz, Niedermeier and Uhlmann, A More Relaxed Model for Graph-Based Data Clustering: \
             s-Plex Cluster Editing",
    run,
}];

pub const REDUCER: Reducer = Reducer { reduce, is_small };

/// The steps that a method, or the kernel by its name, can count.
pub fn steps(problem: Kind, method: &str) -> Vec<&'static str> {
    let mut rules = vec!["rule_1", "twin_rule"];
    if problem == Kind::SplexEditing {
        rules.extend(["rule_2", "rule_2_case_1", "rule_2_case_2", "rule_2_case_3"]);
    }
    match method {
        "search-tree" => [&rules[..], &["interleaved_kernel", "branchings"]].concat(),
        kernel::NAME => rules,
        _ => Vec::new(),
    }
}

fn editor_of(instance: &Instance) -> Result<GraphEditor, Refusal> {
    let s = match instance.problem {
        Problem::ClusterEditing => 1,
        Problem::SplexEditing { s } => s,
        ref other => return Err(Refusal(format!("{} is not an editing problem", other.name()))),
    };
    if instance.has_edge_weights() {
        return Err(Refusal("the search tree and its kernel count edits, and take no weights".into()));
    }
    Ok(GraphEditor::new(AdjacencyLists::new(&instance.graph), s))
}

fn run(task: &Task) -> Result<Outcome, Refusal> {
    let editor = editor_of(task.instance)?;
    // Weights that are all 1 may still have been written with decimals. Then an edit costs `unit`.
    let unit = Cost::from(task.instance.unit());
    let cost_of = |edits: Option<Cost>| edits.map(|edits| edits.saturating_mul(unit));
    let progress = |best, bound| (task.progress)(cost_of(best), cost_of(bound));
    let at_most = task.at_most.map(|cost| cost.div_euclid(unit));
    let task_in_edits = Task { at_most, progress: &progress, ..task.clone() };

    let mut effort = Effort::default();
    let mut outcome = reduce_and_search(&task_in_edits, editor, &mut effort);
    if outcome.solution.is_none() && task.at_most.is_none() {
        // The search was stopped.
        outcome.solution = Some(greedy_cliques(&task.instance.graph).into());
    }
    Ok(Outcome { lower_bound: cost_of(outcome.lower_bound), facts: effort.facts(), ..outcome })
}

/// The task's budget and the outcome's bound count edits.
fn reduce_and_search(task: &Task, mut editor: GraphEditor, effort: &mut Effort) -> Outcome {
    if reduce_fully(&mut editor, &task.stop, &mut effort.steps).is_err() {
        return Outcome::default();
    }
    let s = editor.s;
    let paid = editor.paid;
    let vertices = editor.remaining();
    let kernel = editor.graph.induced(&vertices);

    // Deleting every edge is a solution.
    let most = task.instance.graph.edge_count() as Cost;
    let last_budget = task.at_most.unwrap_or(most).clamp(0, most);
    let obstacles = count_obstacles(&kernel, s, |_| false, last_budget - paid, &task.stop);
    let least = paid + edits_needed(vertices.len(), s).max(obstacles);
    raise_budget(task, least, most, |budget| {
        effort.kernel_vertices = vertices.len();
        let Some(partition) = search(kernel.clone(), s, budget - paid, &task.stop, effort)? else {
            return Ok(None);
        };
        let lifted = editor.lift(renumbered(partition, &vertices));
        Ok(Some(solution_of(task.instance, lifted)))
    })
}

/// A partition into cliques, which is a solution for every s. Each vertex in turn joins the largest
/// clique whose members are all its neighbours.
fn greedy_cliques(graph: &Graph) -> ClusterLists {
    let mut cliques: ClusterLists = Vec::new();
    let mut clique_of: Vec<usize> = Vec::new();
    for v in graph.vertices() {
        let earlier_neighbours = graph.neighbours(v).iter().filter(|&&u| u < v);
        // A clique is listed once for each neighbour in it.
        let mut adjacent: Vec<usize> = earlier_neighbours.map(|&u| clique_of[u as usize]).collect();
        adjacent.sort_unstable();
        let complete = adjacent.chunk_by(|a, b| a == b).filter(|same| same.len() == cliques[same[0]].len());
        let largest = complete.map(|same| same[0]).max_by_key(|&clique| cliques[clique].len());
        if let Some(clique) = largest {
            clique_of.push(clique);
            cliques[clique].push(v);
        } else {
            clique_of.push(cliques.len());
            cliques.push(vec![v]);
        }
    }
    cliques
}

/// An equivalent instance of at most (8s² - 4)k vertices, or 6k for s = 1, where k is the budget that
/// is left.
fn reduce(instance: &Instance, budget: Cost, steps: &mut Steps) -> Result<Kernel, Refusal> {
    let mut editor = editor_of(instance)?;
    reduce_fully(&mut editor, &Stop::default(), steps).expect("the default never stops");
    let vertices = editor.remaining();
    let edits_left = budget.div_euclid(instance.unit().into()).saturating_sub(editor.paid);
    if edits_needed(vertices.len(), editor.s) > edits_left {
        return Ok(Kernel::NoSolution);
    }
    let names = kernel_names(instance, &vertices);
    let graph = editor.graph.induced(&vertices).to_graph();
    let reduced = Instance { names, ..Instance::new(instance.problem.clone(), graph) };
    Ok(Kernel::Reduced { instance: Box::new(reduced), budget: edits_left })
}

/// The input's vertices keep their names. Those of Rule 2 get names that the input does not use.
fn kernel_names(input: &Instance, vertices: &[Vertex]) -> Vec<String> {
    let taken: FxHashSet<_> = input.names.iter().collect();
    let mut unused = (1..).map(|number: usize| format!("new{number}")).filter(|name| !taken.contains(name));
    let mut names = Vec::new();
    for &v in vertices {
        match input.names.get(v as usize) {
            Some(name) => names.push(name.clone()),
            None => names.push(unused.next().expect("the numbers do not run out")),
        }
    }
    names
}

fn is_small(kernel: &Instance, budget: Cost) -> bool {
    let s = match kernel.problem {
        Problem::SplexEditing { s } => s,
        _ => 1,
    };
    kernel.graph.vertex_count() as Cost <= most_vertices_per_edit(s).saturating_mul(budget)
}
