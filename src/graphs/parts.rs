//! Components and induced subgraphs.

use clustercert_checker::{Graph, Vertex};

/// The connected components, each in increasing order, ordered by their first vertex.
pub fn components(graph: &Graph) -> Vec<Vec<Vertex>> {
    let mut all = components_in_search_order(graph);
    all.iter_mut().for_each(|members| members.sort_unstable());
    all
}

/// The same, but each in breadth-first order, which keeps neighbours close together.
pub fn components_in_search_order(graph: &Graph) -> Vec<Vec<Vertex>> {
    let mut seen = vec![false; graph.vertex_count()];
    let mut all = Vec::new();
    for first in graph.vertices() {
        if std::mem::replace(&mut seen[first as usize], true) {
            continue;
        }
        let mut members = vec![first];
        let mut next = 0;
        while let Some(&v) = members.get(next) {
            next += 1;
            members.extend(
                graph.neighbours(v).iter().filter(|&&u| !std::mem::replace(&mut seen[u as usize], true)),
            );
        }
        all.push(members);
    }
    all
}

/// The subgraph on `members`, which are in increasing order. Its vertex i is `members[i]`.
pub fn induced(graph: &Graph, members: &[Vertex]) -> Graph {
    let mut edges = Vec::new();
    for (i, &v) in members.iter().enumerate() {
        let later = graph.incident(v).filter(|&(u, _)| u > v);
        edges.extend(later.filter_map(|(u, weight)| {
            Some((i as Vertex, members.binary_search(&u).ok()? as Vertex, weight))
        }));
    }
    let vertex_weights = members.iter().map(|&v| graph.vertex_weight(v)).collect();
    Graph::new(vertex_weights, edges).expect("a subgraph of a graph is a graph")
}
