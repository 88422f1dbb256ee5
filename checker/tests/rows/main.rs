//! The axioms of vertex deletion and of one cluster: against every solution, and in forgeries.

mod deletion;
mod one_cluster;

use clustercert_checker::{Cost, Graph, MAGIC, Row, Variable, Vertex, check};

fn members(set: u32) -> Vec<Vertex> {
    (0..32).filter(|v| set >> v & 1 == 1).collect()
}

fn spelled(numbers: &[u32]) -> String {
    numbers.iter().map(|number| format!("{number} ")).collect()
}

fn edge_sets(n: Vertex) -> impl Iterator<Item = Vec<(Vertex, Vertex)>> {
    let pairs: Vec<_> = (0..n).flat_map(|v| (0..v).map(move |u| (u, v))).collect();
    (0..1 << pairs.len()).map(move |set| members(set).into_iter().map(|pair| pairs[pair as usize]).collect())
}

fn all_graphs(n: Vertex) -> impl Iterator<Item = Graph> {
    edge_sets(n).map(move |edges| Graph::unweighted(n as usize, edges).unwrap())
}

/// The row's limit less its left side, if `set` is what is kept, or the one cluster.
fn slack(row: &Row, set: u32) -> Cost {
    let holds = |v: Vertex| set >> v & 1 == 1;
    let is_one = |variable| match variable {
        Variable::Kept(v) => holds(v),
        Variable::Together(u, v) => holds(u) && holds(v),
        Variable::Divided(u, v) => holds(u) != holds(v),
        other => panic!("{other} has no place in this row"),
    };
    let ones = row.terms.iter().filter(|&&(variable, _)| is_one(variable));
    row.limit - ones.map(|&(_, coefficient)| Cost::from(coefficient)).sum::<Cost>()
}

/// Checks a certificate without a solution. In `problem` and `proof`, a semicolon ends a line.
fn verdict(problem: &str, graph: &Graph, bound: &str, proof: &str) -> Result<(), String> {
    let vertices: String = graph.vertices().map(|v| format!("{} \"{v}\";", graph.vertex_weight(v))).collect();
    let edges: String = graph.edges().map(|(u, v, weight)| format!("{u} {v} {weight};")).collect();
    let n = graph.vertex_count();
    let m = graph.edge_count();
    let text = format!(
        "{MAGIC} 1;problem {problem};decimals 0;vertices {n};{vertices}edges {m};{edges}\
         cost none;lower-bound {bound};{proof};qed;"
    );
    check(text.replace(';', "\n").as_bytes(), 1).map(drop)
}

#[track_caller]
fn assert_refused(verdict: Result<(), String>, reason: &str) {
    let error = verdict.expect_err("the forgery was accepted");
    assert!(error.contains(reason), "refused because {error:?}, not because {reason:?}");
}
