//! The vertices of one lemma, and what their kept subset must look like.
//!
//! A solution is a flag for each vertex, which is set if the vertex is kept.

use clustercert_checker::{Cost, Graph, Vertex};
use rustc_hash::FxHashSet;

use super::tuning;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeptShape {
    /// Disjoint cliques. For the co-cluster problem, the graph is the instance's complement.
    Cliques,
    /// No edges: the co-cluster problem, where no edge is in a better solution than the first.
    Stable,
    /// The co-cluster problem on a sparse graph, some of whose edges might be kept.
    Multipartite,
}

pub struct DeletionGraph {
    pub graph: Graph,
    /// The instance's number of each vertex, in increasing order.
    pub originals: Vec<Vertex>,
    pub shape: KeptShape,
    /// For `Multipartite`: the edges that a better solution might keep, smaller end first.
    keepable: FxHashSet<(Vertex, Vertex)>,
}

/// The cost of a solution.
pub fn deleted_count(solution: &[bool]) -> Cost {
    solution.iter().filter(|&&is_kept| !is_kept).count() as Cost
}

impl DeletionGraph {
    pub fn new(graph: Graph, originals: Vec<Vertex>, shape: KeptShape) -> Self {
        Self { graph, originals, shape, keepable: FxHashSet::default() }
    }

    /// A solution that keeps an edge keeps only neighbours of its ends, and a better one must keep more
    /// than `kept`. It is safe to count too many edges as keepable.
    pub fn find_keepable_edges(&mut self, kept: usize) {
        let graph = &self.graph;
        let degree_sum = |u, v| graph.degree(u) + graph.degree(v);
        let candidates = graph.edges().map(|(u, v, _)| (u, v)).filter(|&(u, v)| degree_sum(u, v) > kept);
        let counting_work: usize =
            candidates.clone().map(|(u, v)| graph.degree(u).min(graph.degree(v))).sum();
        self.keepable = if counting_work > tuning::MOST_NEIGHBOUR_COUNTING {
            candidates.collect()
        } else {
            candidates
                .filter(|&(u, v)| degree_sum(u, v) - graph.common_neighbours(u, v).count() > kept)
                .collect()
        };
    }

    pub fn keepable_edge_count(&self) -> usize {
        self.keepable.len()
    }

    pub fn is_keepable(&self, u: Vertex, v: Vertex) -> bool {
        self.keepable.contains(&(u.min(v), u.max(v)))
    }

    /// A solution that is as large as either. Each component of their union takes the better one, since
    /// no edge joins it to what is kept elsewhere. Ties go to `second`.
    pub fn combine(&self, first: &[bool], second: &[bool]) -> Vec<bool> {
        let gain = |v: Vertex| isize::from(second[v as usize]) - isize::from(first[v as usize]);
        if self.shape == KeptShape::Multipartite {
            // Non-edges matter to this shape, so components are not independent.
            let total_gain: isize = self.graph.vertices().map(gain).sum();
            return if total_gain >= 0 { second.to_vec() } else { first.to_vec() };
        }
        let mut combined = first.to_vec();
        let mut unvisited: Vec<bool> = first.iter().zip(second).map(|(a, b)| a | b).collect();
        let mut members = Vec::new();
        for start in self.graph.vertices() {
            if gain(start) == 0 || !unvisited[start as usize] {
                continue;
            }
            self.visit_component(start, &mut unvisited, &mut members);
            let total_gain: isize = members.iter().map(|&v| gain(v)).sum();
            if total_gain >= 0 {
                for &v in &members {
                    combined[v as usize] = second[v as usize];
                }
            }
        }
        combined
    }

    /// Makes `members` the component of `start` among the unvisited vertices, and marks them as visited.
    fn visit_component(&self, start: Vertex, unvisited: &mut [bool], members: &mut Vec<Vertex>) {
        members.clear();
        members.push(start);
        unvisited[start as usize] = false;
        let mut next = 0;
        while let Some(&v) = members.get(next) {
            for &u in self.graph.neighbours(v) {
                if unvisited[u as usize] {
                    unvisited[u as usize] = false;
                    members.push(u);
                }
            }
            next += 1;
        }
    }
}
