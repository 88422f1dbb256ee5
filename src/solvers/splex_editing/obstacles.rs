//! A lower bound from disjoint obstacles, which the paper's search does without.
//!
//! An obstacle is a vertex v, s of its non-neighbours, and edges that connect them to v. Every
//! solution edits one of those edges or non-edges, so obstacles that share no editable pair each
//! cost an edit. We pack them greedily, by a breadth-first search from each vertex.

use clustercert_checker::{Cost, Vertex};
use rustc_hash::FxHashSet;

use super::adjacency::{AdjacencyLists, EditPair, pair};
use crate::stop::Stop;

/// Reading the clock costs far more than reading an edge, but this many edges take only a moment.
const EDGES_BETWEEN_CLOCK_READS: usize = 1 << 16;

/// Counts disjoint obstacles, until there are more than `enough` or the search must stop. An obstacle
/// whose pairs are all fixed cannot be mended, and counts as more than `enough`.
pub fn count_obstacles(
    graph: &AdjacencyLists,
    s: usize,
    is_fixed: impl Fn(EditPair) -> bool,
    enough: Cost,
    stop: &Stop,
) -> Cost {
    let mut count = 0;
    let mut used: FxHashSet<EditPair> = FxHashSet::default();
    let mut obstacle = PartialObstacle::new(graph.vertex_count());
    // For each vertex, the latest v whose closed neighbourhood holds it.
    let mut close_to = vec![None; graph.vertex_count()];
    let mut edges_read = 0;
    for v in graph.vertices() {
        for u in graph.closed_neighbourhood(v) {
            close_to[u as usize] = Some(v);
        }
        let is_close = |u: Vertex| close_to[u as usize] == Some(v);

        // The obstacle grows from v's neighbours first, and then from its own non-neighbours of v.
        let mut neighbours = graph.neighbours(v).iter().copied();
        while let Some(u) = neighbours.next().or_else(|| obstacle.next_to_expand()) {
            edges_read += graph.degree(u);
            if edges_read > EDGES_BETWEEN_CLOCK_READS {
                if stop.reached() {
                    return count;
                }
                edges_read = 0;
            }
            for &w in graph.neighbours(u).iter().filter(|&&w| !is_close(w)) {
                if used.contains(&pair(v, u)) {
                    break;
                }
                if obstacle.misses(w) || used.contains(&pair(u, w)) || used.contains(&pair(v, w)) {
                    continue;
                }
                obstacle.add(v, u, w);
                if obstacle.missed.len() < s {
                    continue;
                }

                count += 1;
                obstacle.pairs.retain(|&pair| !is_fixed(pair));
                if obstacle.pairs.is_empty() || count > enough {
                    return enough.saturating_add(1);
                }
                used.extend(&obstacle.pairs);
                obstacle.clear();
                // Only the finished obstacle connected such a u to v.
                if !is_close(u) {
                    break;
                }
            }
        }
        obstacle.clear();
    }
    count
}

/// An obstacle around a vertex v, while it grows.
struct PartialObstacle {
    /// The non-neighbours of v that it has reached, in that order.
    missed: Vec<Vertex>,
    is_missed: Vec<bool>,
    /// How many of them the search has gone on from.
    expanded: usize,
    /// Its edges and non-edges, some of them more than once.
    pairs: Vec<EditPair>,
}

impl PartialObstacle {
    fn new(vertex_count: usize) -> Self {
        Self { missed: Vec::new(), is_missed: vec![false; vertex_count], expanded: 0, pairs: Vec::new() }
    }

    fn misses(&self, w: Vertex) -> bool {
        self.is_missed[w as usize]
    }

    /// Adds w, a non-neighbour of v that is reached from u.
    fn add(&mut self, v: Vertex, u: Vertex, w: Vertex) {
        self.is_missed[w as usize] = true;
        self.missed.push(w);
        self.pairs.extend([pair(v, u), pair(u, w), pair(v, w)]);
    }

    fn next_to_expand(&mut self) -> Option<Vertex> {
        let next = *self.missed.get(self.expanded)?;
        self.expanded += 1;
        Some(next)
    }

    fn clear(&mut self) {
        for w in self.missed.drain(..) {
            self.is_missed[w as usize] = false;
        }
        self.expanded = 0;
        self.pairs.clear();
    }
}
