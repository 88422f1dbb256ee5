//! One random tree over a connected graph, after Fakcharoenphol, Rao and Talwar, and its routing.
//!
//! Draw an order of the vertices and a radius. To split a set, halve the radius and send each member
//! to the first vertex of the order within that distance. The tree edge above a set weighs the set's
//! boundary, so separating any leaves costs at least as much in the tree as in the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use clustercert_checker::{Graph, Vertex, Weight};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::graphs::Boundary;
use crate::random::Random;
use crate::stop::{Stop, Stopped};

pub struct Node {
    /// The vertex of a leaf; otherwise the first member in the order.
    pub representative: Vertex,
    /// The weight of the edge to the parent; 0 at the root.
    pub cut: Weight,
    pub children: Range<usize>,
}

/// The root first, and every node before its children.
pub type Tree = Vec<Node>;

/// Shortest paths under edge lengths that change between trees.
pub struct Metric<'a> {
    graph: &'a Graph,
    /// Each vertex's neighbours, with the edge's position in `graph.edges()`.
    arcs: Vec<Vec<(Vertex, usize)>>,
    /// Positive.
    pub lengths: Vec<f64>,
    distances: Vec<f64>,
    /// The last step of the shortest path to each vertex.
    steps: Vec<(Vertex, usize)>,
    touched: Vec<Vertex>,
}

impl<'a> Metric<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let n = graph.vertex_count();
        let mut arcs = vec![Vec::new(); n];
        for (edge, (u, v, _)) in graph.edges().enumerate() {
            arcs[u as usize].push((v, edge));
            arcs[v as usize].push((u, edge));
        }
        let (lengths, distances) = (vec![1.0; graph.edge_count()], vec![f64::INFINITY; n]);
        Self { graph, arcs, lengths, distances, steps: vec![(0, 0); n], touched: Vec::new() }
    }

    /// Dijkstra's algorithm, over the vertices that `source` is nearer to than the earlier sources
    /// were. Goes on while `reached` returns true.
    fn spread(&mut self, source: Vertex, mut reached: impl FnMut(Vertex, f64) -> bool) {
        // The bits of non-negative floats are ordered as their values are.
        let mut queue = BinaryHeap::from([Reverse((0_f64.to_bits(), source))]);
        self.distances[source as usize] = 0.0;
        self.touched.push(source);
        while let Some(Reverse((bits, v))) = queue.pop() {
            let distance = f64::from_bits(bits);
            if distance > self.distances[v as usize] {
                continue;
            } else if !reached(v, distance) {
                return;
            }
            for &(u, edge) in &self.arcs[v as usize] {
                let further = distance + self.lengths[edge];
                if further < self.distances[u as usize] {
                    (self.distances[u as usize], self.steps[u as usize]) = (further, (v, edge));
                    self.touched.push(u);
                    queue.push(Reverse((further.to_bits(), u)));
                }
            }
        }
    }

    fn forget_sources(&mut self) {
        self.touched.drain(..).for_each(|v| self.distances[v as usize] = f64::INFINITY);
    }

    pub fn random_tree(&mut self, random: &mut Random, stop: &Stop) -> Result<Tree, Stopped> {
        let mut order: Vec<_> = self.graph.vertices().collect();
        order.shuffle(random);
        // For each vertex, the places in the order that are nearer than all before them.
        let mut centres = vec![Vec::new(); order.len()];
        for (place, &source) in order.iter().enumerate() {
            stop.check()?;
            self.spread(source, |v, distance| {
                centres[v as usize].push((distance, place));
                true
            });
        }
        self.forget_sources();
        let centre = |v: Vertex, radius: f64| {
            let nearer = &centres[v as usize];
            nearer[nearer.partition_point(|&(distance, _)| distance > radius)].1
        };
        let eccentricity = centres.iter().map(|nearer| nearer[0].0).fold(0.0, f64::max);
        let mut tree = vec![Node { representative: order[0], cut: 0, children: 0..0 }];
        let mut pending = vec![(0, order, eccentricity * random.random_range(2.0..4.0))];
        let mut boundary = Boundary::new(self.graph);
        while let Some((node, mut members, mut radius)) = pending.pop() {
            if members.len() == 1 {
                continue;
            }
            stop.check()?;
            while members.iter().all(|&v| centre(v, radius) == centre(members[0], radius)) {
                radius /= 2.0;
            }
            members.sort_by_cached_key(|&v| centre(v, radius));
            let first = tree.len();
            for part in members.chunk_by(|&u, &v| centre(u, radius) == centre(v, radius)) {
                pending.push((tree.len(), part.to_vec(), radius));
                tree.push(Node { representative: part[0], cut: boundary.of(part), children: 0..0 });
            }
            tree[node].children = first..tree.len();
        }
        Ok(tree)
    }

    /// Routes each tree edge along a shortest path between its ends' representatives, and returns
    /// the weight that each edge of the graph then carries.
    ///
    /// A tree edge whose representatives a cut separates is routed across that cut. So the cut
    /// costs no more in the tree than what its edges carry.
    pub fn route(&mut self, tree: &Tree, stop: &Stop) -> Result<Vec<i128>, Stopped> {
        let mut carried = vec![0; self.lengths.len()];
        let mut awaited = vec![false; self.distances.len()];
        for node in tree.iter().filter(|node| !node.children.is_empty()) {
            stop.check()?;
            let children = &tree[node.children.clone()];
            children.iter().for_each(|child| awaited[child.representative as usize] = true);
            let mut left = children.len();
            self.spread(node.representative, |v, _| {
                left -= usize::from(std::mem::take(&mut awaited[v as usize]));
                left > 0
            });
            for child in children {
                let mut v = child.representative;
                while v != node.representative {
                    let (previous, edge) = self.steps[v as usize];
                    carried[edge] += i128::from(child.cut);
                    v = previous;
                }
            }
            self.forget_sources();
        }
        Ok(carried)
    }
}
