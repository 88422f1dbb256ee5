//! One random tree over a connected graph, after Fakcharoenphol, Rao and Talwar, and its routing.
//!
//! Draw an order of the vertices and a radius. To split a set, halve the radius and send each member
//! to the first vertex of the order within that distance. The tree edge above a set weighs the set's
//! boundary, so separating any leaves costs at least as much in the tree as in the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{ControlFlow, Range};

use clustercert_checker::{Graph, Vertex, Weight};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::graphs::Boundary;
use crate::random::Random;
use crate::stop::{Stop, Stopped};

/// The first radius, in eccentricities of the first vertex. From 2 on it spans the graph. The range is
/// one halving wide, so that any smaller radius can come up.
const FIRST_RADIUS: Range<f64> = 2.0..4.0;

/// Stands for a set of vertices, which its children partition. A leaf is a single vertex.
pub struct DecompositionNode {
    /// The member that comes first in the random order.
    pub representative: Vertex,
    /// The weight of the edge to the parent; 0 at the root.
    pub cut: Weight,
    pub children: Range<usize>,
}

/// The root first, and every node before its children.
pub type DecompositionTree = Vec<DecompositionNode>;

/// An edge, as seen from one of its ends.
#[derive(Clone, Copy, Default)]
struct IncidentEdge {
    other_end: Vertex,
    /// The position in `graph.edges()`.
    edge: usize,
}

/// A vertex that is nearer to a given one than all that come before it in the order.
#[derive(Clone, Copy)]
struct CandidateCentre {
    distance: f64,
    place_in_order: usize,
}

/// A node whose children are still to be made.
struct UnsplitNode {
    index: usize,
    members: Vec<Vertex>,
    radius: f64,
}

/// Shortest paths under edge lengths that change between trees.
///
/// petgraph's Dijkstra does not serve: it neither keeps the paths, nor prunes by earlier sources.
pub struct EdgeMetric<'a> {
    graph: &'a Graph,
    incident: Vec<Vec<IncidentEdge>>,
    /// Positive.
    pub lengths: Vec<f64>,
    /// From the nearest source since `forget_sources`.
    distances: Vec<f64>,
    /// The last edge of the shortest path to each vertex.
    last_edges: Vec<IncidentEdge>,
    /// Holds every vertex of a finite distance.
    touched: Vec<Vertex>,
}

impl<'a> EdgeMetric<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let n = graph.vertex_count();
        let mut incident = vec![Vec::new(); n];
        for (edge, (u, v, _)) in graph.edges().enumerate() {
            incident[u as usize].push(IncidentEdge { other_end: v, edge });
            incident[v as usize].push(IncidentEdge { other_end: u, edge });
        }
        Self {
            graph,
            incident,
            lengths: vec![1.0; graph.edge_count()],
            distances: vec![f64::INFINITY; n],
            last_edges: vec![IncidentEdge::default(); n],
            touched: Vec::new(),
        }
    }

    /// Dijkstra's algorithm, over the vertices that `source` is nearer to than the earlier sources were.
    fn visit_by_distance(&mut self, source: Vertex, mut visit: impl FnMut(Vertex, f64) -> ControlFlow<()>) {
        // The bits of non-negative floats are ordered as their values are.
        let mut queue = BinaryHeap::from([Reverse((0_f64.to_bits(), source))]);
        self.distances[source as usize] = 0.0;
        self.touched.push(source);
        while let Some(Reverse((bits, v))) = queue.pop() {
            let distance = f64::from_bits(bits);
            if distance > self.distances[v as usize] {
                continue;
            }
            if visit(v, distance).is_break() {
                return;
            }
            for &IncidentEdge { other_end: u, edge } in &self.incident[v as usize] {
                let through_v = distance + self.lengths[edge];
                if through_v < self.distances[u as usize] {
                    self.distances[u as usize] = through_v;
                    self.last_edges[u as usize] = IncidentEdge { other_end: v, edge };
                    self.touched.push(u);
                    queue.push(Reverse((through_v.to_bits(), u)));
                }
            }
        }
    }

    fn forget_sources(&mut self) {
        for v in self.touched.drain(..) {
            self.distances[v as usize] = f64::INFINITY;
        }
    }

    /// For each vertex, all that could be its centre at some radius, by falling distance. The first is
    /// the first of the order, and the last is the vertex itself.
    fn candidate_centres(
        &mut self,
        order: &[Vertex],
        stop: &Stop,
    ) -> Result<Vec<Vec<CandidateCentre>>, Stopped> {
        let mut candidates = vec![Vec::new(); order.len()];
        for (place_in_order, &source) in order.iter().enumerate() {
            stop.check()?;
            self.visit_by_distance(source, |v, distance| {
                candidates[v as usize].push(CandidateCentre { distance, place_in_order });
                ControlFlow::Continue(())
            });
        }
        self.forget_sources();
        Ok(candidates)
    }

    pub fn random_tree(&mut self, random: &mut Random, stop: &Stop) -> Result<DecompositionTree, Stopped> {
        let mut order: Vec<_> = self.graph.vertices().collect();
        order.shuffle(random);
        let candidates = self.candidate_centres(&order, stop)?;
        let centre = |v: Vertex, radius: f64| {
            let own = &candidates[v as usize];
            let too_far = own.partition_point(|candidate| candidate.distance > radius);
            own[too_far].place_in_order
        };
        let eccentricity = candidates.iter().map(|own| own[0].distance).fold(0.0, f64::max);
        let radius = eccentricity * random.random_range(FIRST_RADIUS);

        let mut tree = vec![DecompositionNode { representative: order[0], cut: 0, children: 0..0 }];
        let mut pending = vec![UnsplitNode { index: 0, members: order, radius }];
        let mut boundary = Boundary::new(self.graph);
        while let Some(UnsplitNode { index, mut members, mut radius }) = pending.pop() {
            if members.len() == 1 {
                continue;
            }
            stop.check()?;
            while members.iter().all(|&v| centre(v, radius) == centre(members[0], radius)) {
                radius /= 2.0;
            }
            // The sort is stable, so each part stays in the random order.
            members.sort_by_cached_key(|&v| centre(v, radius));
            let first_child = tree.len();
            for part in members.chunk_by(|&u, &v| centre(u, radius) == centre(v, radius)) {
                pending.push(UnsplitNode { index: tree.len(), members: part.to_vec(), radius });
                tree.push(DecompositionNode {
                    representative: part[0],
                    cut: boundary.of(part),
                    children: 0..0,
                });
            }
            tree[index].children = first_child..tree.len();
        }
        Ok(tree)
    }

    /// Routes each tree edge along a shortest path between its ends' representatives, and returns
    /// the weight that each edge of the graph then carries.
    ///
    /// A tree edge whose representatives a cut separates is routed across that cut. So the cut
    /// costs no more in the tree than what its edges carry.
    pub fn route(&mut self, tree: &DecompositionTree, stop: &Stop) -> Result<Vec<i128>, Stopped> {
        let mut carried = vec![0; self.graph.edge_count()];
        let mut is_target = vec![false; self.graph.vertex_count()];
        for node in tree.iter().filter(|node| !node.children.is_empty()) {
            stop.check()?;
            let children = &tree[node.children.clone()];
            for child in children {
                is_target[child.representative as usize] = true;
            }
            let mut targets_left = children.len();
            self.visit_by_distance(node.representative, |v, _| {
                if is_target[v as usize] {
                    is_target[v as usize] = false;
                    targets_left -= 1;
                }
                if targets_left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            for child in children {
                let mut v = child.representative;
                while v != node.representative {
                    let IncidentEdge { other_end, edge } = self.last_edges[v as usize];
                    carried[edge] += i128::from(child.cut);
                    v = other_end;
                }
            }
            self.forget_sources();
        }
        Ok(carried)
    }
}
