//! The problem that a hardness reduction's graph is meant for, with its optimum.

use clustercert_checker::{Cost, Graph, Limit, Measure, Problem, Vertex, Weight};

use super::Shape;

/// For the family's own graph of this shape, before any noise or shuffling. None for other families.
pub fn stated_optimum(family: &str, shape: &Shape, graph: &Graph) -> Option<(Problem, Cost)> {
    let (n, k) = (shape.vertices, shape.cluster_size);
    match family {
        "clique-reduction" => {
            // The best cluster of the hub holds a k-clique of the regular source.
            let hub = ((n - 1) / k * k) as Vertex;
            let (parallel, leaving) = (graph.weight(0, hub)?, graph.degree(0) - k);
            let optimum = (hub as usize - k) as Cost * Cost::from(parallel) + (k * leaving) as Cost;
            let limit = Limit::Measure(0);
            Some((Problem::LocalPartition { measure: Measure::Nonedge, limit, vertex: None }, optimum))
        }
        "balanced-cut-reduction" => {
            let budget = (2 * (2 * n / 3) as Weight + 1) * (graph.vertex_weight(0) / 2);
            let bridges = graph.edges().filter(|&(u, v, _)| (u as usize) < n / 2 && v as usize >= n / 2);
            Some((Problem::BoundedSize { budget, terminals: Vec::new() }, bridges.count() as Cost))
        }
        _ => None,
    }
}
