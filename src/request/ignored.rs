//! What a graph has and a run leaves out.

use clustercert_checker::Problem;

use super::graph::GivenGraph;
use super::merge::{Changes, Repeats};
use super::weighing::Weighing;
use crate::text::counted;
use crate::text::number::Decimal;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ignored {
    /// `weights`, `directions`, `loops` or `repeats`.
    pub name: &'static str,
    /// What was left out, and which flag takes it in.
    pub words: String,
}

pub fn ignored(problem: &Problem, graph: &GivenGraph, weighing: &Weighing, changes: Changes) -> Vec<Ignored> {
    let mut all = Vec::new();
    let mut add = |name, what: String, flag: Option<&str>| {
        let remedy = match flag {
            Some(flag) => format!("{flag} takes them in"),
            None => format!("{} has no use for them", problem.name()),
        };
        all.push(Ignored { name, words: format!("{what} ({remedy})") });
    };
    let uses_edge_weights = weighing.uses_edge_weights(problem);
    let weights_differ = graph.weights.values.iter().any(|&weight| weight != Decimal::ONE);
    let has_unused_charges = problem.uses_vertex_weights()
        && !weighing.uses_vertex_weights(problem, graph)
        && !graph.vertex_weights.values.is_empty();
    if has_unused_charges {
        add("weights", "the vertex weights".into(), Some("--weighted"));
    } else if !uses_edge_weights && (weights_differ || !graph.non_edges.is_empty()) {
        let remark = if weighing.threshold.is_some() { ", but for the threshold" } else { "" };
        add(
            "weights",
            format!("the edge weights{remark}"),
            problem.uses_edge_weights().then_some("--weighted"),
        );
    }
    if uses_edge_weights && !problem.is_editing() && !graph.non_edges.is_empty() {
        add("weights", format!("the costs of {}", counted(graph.non_edges.len(), "non-edge")), None);
    }
    if changes.undirected_arcs > 0 {
        let what = format!("the direction of {}", counted(changes.undirected_arcs, "arc"));
        add("directions", what, problem.has_quality().then_some("--directed"));
    }
    if changes.dropped_loops > 0 {
        add("loops", counted(changes.dropped_loops, "loop"), problem.has_quality().then_some("--loops"));
    }
    let are_merged_by_rule =
        weighing.counts_listings(problem) || (uses_edge_weights && weighing.repeats.is_some());
    if changes.repeats > 0 && !are_merged_by_rule {
        let flag = match (weighing.repeats, weighing.threshold) {
            (Some(Repeats::Sum), _) => "--weighted",
            (_, Some(_)) if !uses_edge_weights => "--repeats sum with --weighted",
            _ => "--repeats sum",
        };
        add(
            "repeats",
            counted(changes.repeats, "repeated edge"),
            problem.uses_edge_weights().then_some(flag),
        );
    }
    all
}
