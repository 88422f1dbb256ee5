//! A lower bound from long paths, which are shortest paths of length 3.
//!
//! A cluster has diameter at most 2, so every long path loses an edge, and edge-disjoint ones need a
//! deletion each. We pack them greedily. Edges in few triangles tend to join clusters, so each path is
//! built around one of them, and avoids the others.

use clustercert_checker::{Cost, Graph, Vertex};
use rustc_hash::FxHashSet;

use super::part::GraphPart;
use crate::stop::{Stop, Stopped};

/// Three edges, each with its smaller end first. The middle one comes first.
pub type LongPath = [(Vertex, Vertex); 3];

/// What the long paths say about a connected part that is not highly connected.
pub struct LongPathPacking {
    /// The number of paths, but at least 1.
    pub least_cost: Cost,
    /// The path whose middle edge is in the fewest triangles. `None` at diameter 2.
    pub first_path: Option<LongPath>,
}

impl LongPathPacking {
    pub fn of_each(parts: &[GraphPart], stop: &Stop) -> Result<Vec<Self>, Stopped> {
        parts.iter().map(|part| Self::new(&part.graph, stop)).collect()
    }

    fn new(graph: &Graph, stop: &Stop) -> Result<Self, Stopped> {
        let edges = edges_by_triangles(graph, stop)?;
        // Each vertex's neighbours, those that share the most triangles with it first.
        let mut ranked_neighbours = vec![Vec::new(); graph.vertex_count()];
        for &(u, v) in edges.iter().rev() {
            ranked_neighbours[u as usize].push(v);
            ranked_neighbours[v as usize].push(u);
        }

        let mut used = FxHashSet::default();
        let mut paths: Vec<LongPath> = Vec::new();
        for (x, y) in edges {
            if used.contains(&(x, y)) {
                continue;
            }
            // Where a path can end that comes from `other` and passes `last`.
            let possible_ends = |last: Vertex, other: Vertex| -> Vec<Vertex> {
                let can_end =
                    |&u: &Vertex| u != other && !graph.adjacent(u, other) && !used.contains(&edge(u, last));
                ranked_neighbours[last as usize].iter().copied().filter(can_end).collect()
            };
            let ends_at_x = possible_ends(x, y);
            let ends_at_y = possible_ends(y, x);
            for u in ends_at_x {
                stop.check()?;
                if let Some(&v) = ends_at_y.iter().find(|&&v| !within_distance_2(graph, u, v)) {
                    let path = [(x, y), edge(u, x), edge(y, v)];
                    used.extend(path);
                    paths.push(path);
                    break;
                }
            }
        }
        Ok(Self { least_cost: paths.len().max(1) as Cost, first_path: paths.first().copied() })
    }
}

fn edge(u: Vertex, v: Vertex) -> (Vertex, Vertex) {
    (u.min(v), u.max(v))
}

fn within_distance_2(graph: &Graph, u: Vertex, v: Vertex) -> bool {
    graph.adjacent(u, v) || graph.common_neighbours(u, v).next().is_some()
}

/// The edges in the fewest triangles come first.
fn edges_by_triangles(graph: &Graph, stop: &Stop) -> Result<Vec<(Vertex, Vertex)>, Stopped> {
    let mut counted = Vec::with_capacity(graph.edge_count());
    for (u, v, _) in graph.edges() {
        stop.check()?;
        let triangles = graph.common_neighbours(u, v).count();
        counted.push((triangles, u, v));
    }
    counted.sort_unstable();
    Ok(counted.into_iter().map(|(_, u, v)| (u, v)).collect())
}
