//! Components and other subgraphs.
//!
//! petgraph only counts connected components, and its breadth-first search, which could list them,
//! is slower on dense graphs and needs an adapter that is longer than the loop here.

use clustercert_checker::{Graph, Vertex};

/// The connected components, each in increasing order, ordered by their first vertex.
pub fn components(graph: &Graph) -> Vec<Vec<Vertex>> {
    let mut components = components_in_search_order(graph);
    for members in &mut components {
        members.sort_unstable();
    }
    components
}

/// The same, but each in breadth-first order, which keeps neighbours close together.
pub fn components_in_search_order(graph: &Graph) -> Vec<Vec<Vertex>> {
    let mut seen = vec![false; graph.vertex_count()];
    let mut components = Vec::new();
    for first in graph.vertices() {
        if seen[first as usize] {
            continue;
        }
        seen[first as usize] = true;
        // The members from `next` on are the search's queue.
        let mut members = vec![first];
        let mut next = 0;
        while let Some(&v) = members.get(next) {
            next += 1;
            for &u in graph.neighbours(v) {
                if !seen[u as usize] {
                    seen[u as usize] = true;
                    members.push(u);
                }
            }
        }
        components.push(members);
    }
    components
}

/// The subgraph on `members`, which are in increasing order. Its vertex i is `members[i]`.
pub fn induced(graph: &Graph, members: &[Vertex]) -> Graph {
    let mut edges = Vec::new();
    for (i, &v) in members.iter().enumerate() {
        for (u, weight) in graph.incident(v) {
            if u > v
                && let Ok(j) = members.binary_search(&u)
            {
                edges.push((i as Vertex, j as Vertex, weight));
            }
        }
    }
    let vertex_weights = members.iter().map(|&v| graph.vertex_weight(v)).collect();
    Graph::new(vertex_weights, edges).expect("a subgraph of a graph is a graph")
}

/// The same vertices, with only the edges that count in a boundary.
pub fn without_zero_weight_edges(graph: &Graph) -> Graph {
    let vertex_weights = graph.vertices().map(|v| graph.vertex_weight(v)).collect();
    let edges = graph.edges().filter(|&(_, _, weight)| weight > 0).collect();
    Graph::new(vertex_weights, edges).expect("a subgraph of a graph is a graph")
}
