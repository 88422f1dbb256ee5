//! The vertices of one lemma, and what their kept subset must look like.

use clustercert_checker::{Graph, Vertex};
use rustc_hash::FxHashSet;

/// Common neighbours are counted only if that takes fewer steps than this.
const MOST_COUNTING: usize = 1 << 26;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Disjoint cliques. For the co-cluster problem, the piece's graph is the complement.
    Cliques,
    /// No edges: the co-cluster problem, where no edge is in a better solution than the first.
    Stable,
    /// The co-cluster problem on a sparse graph, some of whose edges might be kept.
    Multipartite,
}

pub struct Piece {
    pub graph: Graph,
    /// The instance's number of each vertex, in increasing order.
    pub vertices: Vec<Vertex>,
    pub shape: Shape,
    /// For `Multipartite`: the edges that a better solution might keep, smaller end first.
    pub keepable: FxHashSet<(Vertex, Vertex)>,
}

impl Piece {
    pub fn new(graph: Graph, vertices: Vec<Vertex>, shape: Shape) -> Self {
        Self { graph, vertices, shape, keepable: FxHashSet::default() }
    }

    /// A solution that keeps an edge keeps only neighbours of its ends, and must keep more than `kept`.
    pub fn find_keepable_edges(&mut self, kept: usize) {
        let graph = &self.graph;
        let edges =
            graph.edges().map(|(u, v, _)| (u, v)).filter(|&(u, v)| graph.degree(u) + graph.degree(v) > kept);
        let counting: usize = edges.clone().map(|(u, v)| graph.degree(u).min(graph.degree(v))).sum();
        let reach = |u, v| graph.degree(u) + graph.degree(v) - graph.common_neighbours(u, v).count();
        self.keepable = edges.filter(|&(u, v)| counting > MOST_COUNTING || reach(u, v) > kept).collect();
    }

    pub fn is_keepable(&self, u: Vertex, v: Vertex) -> bool {
        self.keepable.contains(&(u.min(v), u.max(v)))
    }

    /// A solution that is as large as either. Each component of their union takes the better one.
    pub fn combine(&self, first: &[bool], second: &[bool]) -> Vec<bool> {
        let lead = |v: Vertex| isize::from(second[v as usize]) - isize::from(first[v as usize]);
        if self.shape == Shape::Multipartite {
            return if self.graph.vertices().map(lead).sum::<isize>() >= 0 { second } else { first }.to_vec();
        }
        let mut unseen: Vec<bool> = first.iter().zip(second).map(|(a, b)| a | b).collect();
        let (mut combined, mut members) = (first.to_vec(), Vec::new());
        for start in self.graph.vertices().filter(|&v| lead(v) != 0) {
            members.clear();
            members.extend(std::mem::take(&mut unseen[start as usize]).then_some(start));
            let mut next = 0;
            while let Some(&v) = members.get(next) {
                members.extend(
                    self.graph.neighbours(v).iter().filter(|&&u| std::mem::take(&mut unseen[u as usize])),
                );
                next += 1;
            }
            if members.iter().map(|&v| lead(v)).sum::<isize>() >= 0 {
                members.iter().for_each(|&v| combined[v as usize] = second[v as usize]);
            }
        }
        combined
    }
}
