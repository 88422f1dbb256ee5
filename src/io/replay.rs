//! An instance as a graph file and the flags that pose it again.

use clustercert_checker::{Instance, Limit, Problem, Vertex, decimal};
use itertools::Itertools;

use super::formats::{WrittenWeights, metis_text, node_link_text, pace_text};
use super::table::quoted;
use crate::request::MEASURES;

/// `clustercert solve PROBLEM FILE FLAGS...` poses the same instance, in the fewest exact decimals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replay {
    /// PACE if that can hold the instance, else METIS, else node-link JSON. Vertex weights are in it.
    pub text: String,
    /// `gr`, `metis` or `json`. The file must bear it, or be read with the `--format` of that name.
    pub extension: &'static str,
    /// The problem's options, one argument each, not quoted for a shell.
    pub flags: Vec<String>,
}

pub fn replay(instance: &Instance) -> Replay {
    let graph = &instance.graph;
    let has_priced_non_edges = instance.priced_non_edges.as_ref().is_some_and(|pairs| pairs.edge_count() > 0);
    let weights = WrittenWeights {
        of_vertices: has_vertex_weights(instance),
        of_edges: has_edge_weights(instance) || has_priced_non_edges,
    };
    let flags = flags(instance, weights);

    // PACE and METIS have neither names nor non-edges.
    let is_numbered = graph.vertices().all(|v| instance.name(v) == itoa::Buffer::new().format(v + 1));
    let fits_pace = is_numbered && !weights.any();
    let fits_metis =
        is_numbered && !has_priced_non_edges && instance.grid() == 0 && instance.network.is_none();
    if fits_pace {
        Replay { text: pace_text(instance), extension: "gr", flags }
    } else if fits_metis {
        Replay { text: metis_text(graph, weights), extension: "metis", flags }
    } else {
        Replay { text: node_link_text(instance, weights), extension: "json", flags }
    }
}

/// Whether some edge weighs other than it would in a file without weights.
pub fn has_edge_weights(instance: &Instance) -> bool {
    let unit = instance.unit();
    instance.magnitude != 0 || instance.links().any(|(_, _, weight)| weight != unit)
}

/// Likewise for the vertices.
fn has_vertex_weights(instance: &Instance) -> bool {
    let default = if is_bounded_size(instance) { instance.unit() } else { 0 };
    instance.graph.vertices().any(|v| instance.graph.vertex_weight(v) != default)
}

fn is_bounded_size(instance: &Instance) -> bool {
    matches!(instance.problem, Problem::BoundedSize { .. })
}

fn flags(instance: &Instance, weights: WrittenWeights) -> Vec<String> {
    let has_missing_cost = instance.problem.is_editing() && instance.missing_cost != instance.unit();
    let mut flags = Vec::new();
    // The bounded-size problem uses a file's weights without being told to.
    if !is_bounded_size(instance) && (weights.any() || has_missing_cost) {
        flags.push("--weighted".into());
    }
    if instance.is_directed() {
        flags.push("--directed".into());
    }
    if instance.has_loops() {
        flags.push("--loops".into());
    }
    let mut options = problem_options(instance);
    if has_missing_cost {
        options.push(("--missing-cost", decimal(instance.missing_cost.into(), instance.decimals)));
    }
    for (flag, value) in options {
        // On its own, such a value would be taken for a flag.
        if value.starts_with('-') {
            flags.push(format!("{flag}={value}"));
        } else {
            flags.extend([flag.into(), value]);
        }
    }
    flags
}

/// Each flag with its value.
fn problem_options(instance: &Instance) -> Vec<(&'static str, String)> {
    let list = |vertices: &[Vertex]| vertices.iter().map(|&v| quoted(instance.name(v))).join(",");
    let weight = |units: i64| decimal(units.into(), instance.decimals);
    let mut options = Vec::new();
    match &instance.problem {
        Problem::ClusterEditing | Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion => {}
        Problem::SplexEditing { s } => options.push(("--s", s.to_string())),
        Problem::HighlyConnectedDeletion { max_clusters } => {
            if let Some(most) = max_clusters {
                options.push(("--max-clusters", most.to_string()));
            }
        }
        Problem::IsolatedSubgraph { size } => options.push(("--size", size.to_string())),
        Problem::SeededSubgraph { seeds, extra } => {
            options.push(("--seeds", list(seeds)));
            options.push(("--extra", extra.to_string()));
        }
        Problem::LocalPartition { measure, limit, vertex } => {
            if let Some(&(name, _)) = MEASURES.iter().find(|(_, known)| known == measure) {
                options.push(("--measure", name.into()));
            }
            match *limit {
                Limit::Measure(p) => options.push(("--p", p.to_string())),
                Limit::Boundary(q) => options.push(("--q", weight(q))),
            }
            if let Some(v) = *vertex {
                options.push(("--vertex", instance.name(v).into()));
            }
        }
        Problem::BoundedSize { budget, terminals } => {
            options.push(("--budget", weight(*budget)));
            if !terminals.is_empty() {
                options.push(("--terminals", list(terminals)));
            }
        }
        Problem::Modularity { resolution } | Problem::Cpm { resolution } => {
            let fraction = match resolution.denominator {
                1 => resolution.numerator.to_string(),
                denominator => format!("{}/{denominator}", resolution.numerator),
            };
            options.push(("--resolution", fraction));
        }
    }
    options
}
