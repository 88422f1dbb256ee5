//! An instance as a graph file and the flags that pose it again.

use clustercert_checker::{Instance, Limit, Problem, Vertex, decimal};

use super::{
    formats::{metis_text, node_link_text, pace_text},
    table::quoted,
};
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
    let (graph, unit) = (&instance.graph, instance.unit());
    let bounded = matches!(instance.problem, Problem::BoundedSize { .. });
    let edge_weights = instance.magnitude != 0 || instance.links().any(|link| link.2 != unit);
    let vertex_weights = graph.vertices().any(|v| graph.vertex_weight(v) != if bounded { unit } else { 0 });
    let priced = instance.priced_non_edges.as_ref().is_some_and(|priced| priced.edge_count() > 0);
    let numbered = graph.vertices().all(|v| instance.name(v) == itoa::Buffer::new().format(v + 1));
    let (text, extension) = if numbered && !priced && !edge_weights && !vertex_weights {
        (pace_text(instance), "gr")
    } else if numbered && !priced && instance.grid() == 0 && instance.network.is_none() {
        (metis_text(graph, vertex_weights, edge_weights), "metis")
    } else {
        (node_link_text(instance, vertex_weights, edge_weights || priced), "json")
    };
    let mut flags = Vec::new();
    let missing_cost = instance.problem.is_editing() && instance.missing_cost != unit;
    if !bounded && (edge_weights || vertex_weights || priced || missing_cost) {
        flags.push("--weighted".into());
    }
    flags.extend(instance.is_directed().then(|| "--directed".into()));
    flags.extend(instance.has_loops().then(|| "--loops".into()));
    let mut options = problem_options(instance);
    options.extend(
        missing_cost.then(|| ("--missing-cost", decimal(instance.missing_cost.into(), instance.decimals))),
    );
    for (flag, value) in options {
        match value.starts_with('-') {
            true => flags.push(format!("{flag}={value}")),
            false => flags.extend([flag.into(), value]),
        }
    }
    Replay { text, extension, flags }
}

fn problem_options(instance: &Instance) -> Vec<(&'static str, String)> {
    let list = |vertices: &[Vertex]| {
        vertices.iter().map(|&v| quoted(instance.name(v))).collect::<Vec<_>>().join(",")
    };
    let weight = |units: i64| decimal(units.into(), instance.decimals);
    let mut options = Vec::new();
    match &instance.problem {
        Problem::ClusterEditing | Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion => {}
        Problem::SplexEditing { s } => options.push(("--s", s.to_string())),
        Problem::HighlyConnectedDeletion { max_clusters } => {
            options.extend(max_clusters.map(|most| ("--max-clusters", most.to_string())));
        }
        Problem::IsolatedSubgraph { size } => options.push(("--size", size.to_string())),
        Problem::SeededSubgraph { seeds, extra } => {
            options.extend([("--seeds", list(seeds)), ("--extra", extra.to_string())]);
        }
        Problem::LocalPartition { measure, limit, vertex } => {
            let named = MEASURES.iter().filter(|known| known.1 == *measure);
            options.extend(named.map(|known| ("--measure", known.0.into())));
            options.push(match *limit {
                Limit::Measure(p) => ("--p", p.to_string()),
                Limit::Boundary(q) => ("--q", weight(q)),
            });
            options.extend(vertex.map(|v| ("--vertex", instance.name(v).into())));
        }
        Problem::BoundedSize { budget, terminals } => {
            options.push(("--budget", weight(*budget)));
            options.extend((!terminals.is_empty()).then(|| ("--terminals", list(terminals))));
        }
        Problem::Modularity { resolution } | Problem::Cpm { resolution } => {
            let below = if resolution.denominator == 1 {
                String::new()
            } else {
                format!("/{}", resolution.denominator)
            };
            options.push(("--resolution", format!("{}{below}", resolution.numerator)));
        }
    }
    options
}
