//! Writing an instance's graph as PACE, METIS or node-link JSON.

use std::fmt::Write as _;

use clustercert_checker::{Graph, Instance, Link, Vertex};
use itertools::Itertools;
use serde_json::Value;

/// Which weights a file is to hold.
#[derive(Clone, Copy)]
pub struct WrittenWeights {
    pub of_vertices: bool,
    pub of_edges: bool,
}

impl WrittenWeights {
    pub fn any(self) -> bool {
        self.of_vertices || self.of_edges
    }
}

/// Vertices become 1 to n, and weights are left out.
pub fn pace_text(instance: &Instance) -> String {
    let mut text = format!("p cep {} {}\n", instance.graph.vertex_count(), instance.link_count());
    let mark = if instance.is_directed() { "a " } else { "" };
    for (u, v, _) in instance.links() {
        _ = writeln!(text, "{mark}{} {}", u + 1, v + 1);
    }
    text
}

pub fn metis_text(graph: &Graph, weights: WrittenWeights) -> String {
    let flags = format!("0{}{}", u8::from(weights.of_vertices), u8::from(weights.of_edges));
    let mut text = format!("{} {} {flags}\n", graph.vertex_count(), graph.edge_count());
    for v in graph.vertices() {
        let mut numbers = Vec::new();
        if weights.of_vertices {
            numbers.push(graph.vertex_weight(v));
        }
        for (u, weight) in graph.incident(v) {
            numbers.push(i64::from(u) + 1);
            if weights.of_edges {
                numbers.push(weight);
            }
        }
        _ = writeln!(text, "{}", numbers.iter().join(" "));
    }
    text
}

/// Non-edges with an insertion cost of their own go into a further list, `non_edges`.
pub fn node_link_text(instance: &Instance, weights: WrittenWeights) -> String {
    let name = |v: Vertex| Value::from(instance.name(v));
    let weight_field = |is_written: bool, units: i64| {
        if is_written { format!(", \"weight\": {}", instance.spell_weight(units)) } else { String::new() }
    };
    let node = |v: Vertex| {
        let weight = weight_field(weights.of_vertices, instance.graph.vertex_weight(v));
        format!("{{\"id\": {}{weight}}}", name(v))
    };
    let pair = |(u, v, units): Link| {
        let weight = weight_field(weights.of_edges, units);
        format!("{{\"source\": {}, \"target\": {}{weight}}}", name(u), name(v))
    };

    let mut lists = vec![
        json_list("nodes", instance.graph.vertices().map(node)),
        json_list("edges", instance.links().map(pair)),
    ];
    if let Some(non_edges) = &instance.priced_non_edges
        && instance.problem.is_editing()
    {
        lists.push(json_list("non_edges", non_edges.edges().map(pair)));
    }
    format!("{{\"directed\": {}, \"multigraph\": false, {}}}\n", instance.is_directed(), lists.join(", "))
}

/// A key with its list, an item to a line.
fn json_list(key: &str, mut items: impl Iterator<Item = String>) -> String {
    format!("\"{key}\": [\n{}\n]", items.join(",\n"))
}
