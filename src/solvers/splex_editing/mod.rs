//! Guo, Komusiewicz, Niedermeier and Uhlmann, "A More Relaxed Model for Graph-Based Data Clustering:
//! s-Plex Cluster Editing". Cluster editing is the case s = 1.

mod adjacency;
mod bound;
mod editor;
mod forbidden;
mod rules;
mod search;
#[cfg(test)]
mod tests;

use clustercert_checker::{Cost, Graph, Instance, Problem};
use rustc_hash::FxHashSet;

use super::budget::raise_budget;
use super::effort::Effort;
use super::kernel::{self, Kernel, Reducer};
use super::steps::Steps;
use crate::kind::Kind;
use crate::method::{Guarantee, Method, Outcome, Refusal, Task};
use crate::stop::Stop;
use adjacency::Adjacency;
use bound::count_obstacles;
use editor::{Editor, Partition, solution_of};
pub use forbidden::minimal_forbidden_subgraph;
use rules::{edits_needed, reduce_fully};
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

fn editor_of(instance: &Instance) -> Result<Editor, Refusal> {
    let s = match instance.problem {
        Problem::ClusterEditing => 1,
        Problem::SplexEditing { s } => s,
        ref other => return Err(Refusal(format!("{} is not an editing problem", other.name()))),
    };
    if instance.has_edge_weights() {
        return Err(Refusal("the search tree and its kernel count edits, and take no weights".into()));
    }
    Ok(Editor::new(Adjacency::new(&instance.graph), s))
}

fn run(task: &Task) -> Result<Outcome, Refusal> {
    let editor = editor_of(task.instance)?;
    // Weights that are all 1 may still have been written with decimals.
    let unit = Cost::from(task.instance.unit());
    let in_units = |edits: Option<Cost>| edits.map(|edits| edits.saturating_mul(unit));
    let progress = |cost, bound| (task.progress)(in_units(cost), in_units(bound));
    let at_most = task.at_most.map(|cost| cost.div_euclid(unit));
    let mut effort = Effort::default();
    let outcome = count_edits(&Task { at_most, progress: &progress, ..task.clone() }, editor, &mut effort);
    Ok(Outcome { lower_bound: in_units(outcome.lower_bound), facts: effort.facts(), ..outcome })
}

fn count_edits(task: &Task, mut editor: Editor, effort: &mut Effort) -> Outcome {
    let (instance, s) = (task.instance, editor.s);
    let mut outcome = Outcome::default();
    if reduce_fully(&mut editor, &task.stop, &mut effort.steps).is_ok() {
        let (vertices, paid) = (editor.remaining(), editor.paid);
        let kernel = editor.graph.induced(&vertices);
        let most = instance.graph.edge_count() as Cost;
        let enough = task.at_most.unwrap_or(most).clamp(0, most) - paid;
        let obstacles = count_obstacles(&kernel, s, |_| false, enough, &task.stop);
        let least = paid + edits_needed(vertices.len(), s).max(obstacles);
        outcome = raise_budget(task, least, most, |budget| {
            effort.kernel_vertices = vertices.len();
            Ok(search(kernel.clone(), s, budget - paid, &task.stop, effort)?.map(|mut partition| {
                partition.iter_mut().flatten().for_each(|v| *v = vertices[*v as usize]);
                solution_of(instance, editor.lift(partition))
            }))
        });
    }
    if outcome.solution.is_none() && task.at_most.is_none() {
        // The search was stopped.
        outcome.solution = Some(greedy_cliques(&instance.graph).into());
    }
    outcome
}

/// A partition into cliques, which is a solution for every s.
fn greedy_cliques(graph: &Graph) -> Partition {
    let mut cliques: Partition = Vec::new();
    let mut home = Vec::new();
    for v in graph.vertices() {
        let mut homes: Vec<usize> =
            graph.neighbours(v).iter().filter_map(|&u| home.get(u as usize)).copied().collect();
        homes.sort_unstable();
        let whole = homes.chunk_by(|a, b| a == b).filter(|run| run.len() == cliques[run[0]].len());
        home.push(whole.max_by_key(|run| run.len()).map_or(cliques.len(), |run| run[0]));
        match cliques.get_mut(home[v as usize]) {
            Some(clique) => clique.push(v),
            None => cliques.push(vec![v]),
        }
    }
    cliques
}

fn is_small(kernel: &Instance, budget: Cost) -> bool {
    let per_edit = match kernel.problem {
        Problem::SplexEditing { s: s @ 2.. } => (s as Cost).saturating_pow(2).saturating_mul(8) - 4,
        _ => 6,
    };
    kernel.graph.vertex_count() as Cost <= per_edit.saturating_mul(budget)
}

/// An equivalent instance of at most (8s² - 4)k vertices, or 6k for s = 1, where k is the budget that
/// is left.
fn reduce(instance: &Instance, budget: Cost, steps: &mut Steps) -> Result<Kernel, Refusal> {
    let mut editor = editor_of(instance)?;
    reduce_fully(&mut editor, &Stop::default(), steps).expect("the default never stops");
    let vertices = editor.remaining();
    let budget = budget.div_euclid(instance.unit().into()).saturating_sub(editor.paid);
    if edits_needed(vertices.len(), editor.s) > budget {
        return Ok(Kernel::NoSolution);
    }
    let taken: FxHashSet<_> = instance.names.iter().collect();
    let mut fresh = (1..).map(|number: usize| format!("new{number}")).filter(|name| !taken.contains(name));
    let names =
        vertices.iter().filter_map(|&v| instance.names.get(v as usize).cloned().or_else(|| fresh.next()));
    let kernel = Instance::new(instance.problem.clone(), editor.graph.induced(&vertices).to_graph());
    Ok(Kernel::Reduced { instance: Box::new(Instance { names: names.collect(), ..kernel }), budget })
}
