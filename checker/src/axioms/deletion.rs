//! Axioms about the vertices that a deletion keeps. `y_v` is 1 if v is kept.
//!
//! A line gives a set S and a weight for each of its vertices. The row is `Σ w_v·y_v ≤` the greatest
//! weight that the kept vertices of S can have, which the checker finds by [`heaviest_cliques`].

use std::sync::PoisonError;

use super::Axioms;
use super::bits::only;
use super::rank_search::{MOST_RANK_STEPS, MOST_RANK_VERTICES, heaviest_cliques};
use super::row::Row;
use crate::text::Words;
use crate::{Cost, Problem, Variable, Vertex};

/// What the allowance is charged for each step of the search.
const STEPS_PER_RANK_STEP: usize = 2;

/// The left side of a row.
struct WeightedVertices {
    vertices: Vec<Vertex>,
    weights: Vec<u32>,
}

impl Axioms<'_> {
    /// `rank S : W`. The kept vertices induce disjoint cliques, in the graph or, for the co-cluster
    /// problem, in its complement. Then so do those of them that are in S.
    pub(super) fn rank(&self, words: &mut Words) -> Result<Row, String> {
        let set = self.read_weighted_vertices(words)?;
        let graph = &self.instance.graph;
        let adjacent = match self.instance.problem {
            Problem::CoClusterVertexDeletion => set.adjacency(|u, v| !graph.adjacent(u, v)),
            _ => set.adjacency(|u, v| graph.adjacent(u, v)),
        };
        set.into_row(&adjacent, false)
    }

    /// `stable S : W`, for the co-cluster problem. If the solution can keep no edge of S, its kept
    /// vertices in S are a stable set.
    pub(super) fn stable(&self, words: &mut Words) -> Result<Row, String> {
        let set = self.read_weighted_vertices(words)?;
        let graph = &self.instance.graph;
        for (i, &v) in set.vertices.iter().enumerate() {
            for &u in &set.vertices[..i] {
                if graph.adjacent(u, v) && self.may_keep_edge(u, v) {
                    return Err(format!("the edge {u} {v} could be kept"));
                }
            }
        }
        let adjacent = set.adjacency(|u, v| graph.adjacent(u, v));
        set.into_row(&adjacent, true)
    }

    fn read_weighted_vertices(&self, words: &mut Words) -> Result<WeightedVertices, String> {
        let vertices = self.read_set(words)?;
        // Weights of 16 bits cannot overflow the search's sums.
        let weights: Vec<u16> = words.list()?;
        if vertices.len() > MOST_RANK_VERTICES || weights.len() != vertices.len() {
            return Err(format!("a rank row has at most {MOST_RANK_VERTICES} vertices, and a weight for each"));
        }
        Ok(WeightedVertices { vertices, weights: weights.into_iter().map(u32::from).collect() })
    }

    /// If both ends of an edge are kept, they are in different parts, so every kept vertex is adjacent
    /// to one of them. Deleting all other vertices must then cost less than the claimed bound.
    fn may_keep_edge(&self, u: Vertex, v: Vertex) -> bool {
        let graph = &self.instance.graph;
        let is_cheap_to_keep = |kept: usize| (graph.vertex_count() as Cost - kept as Cost) < self.claimed_bound;
        let degree_sum = graph.degree(u) + graph.degree(v);
        // The first test follows from the second, and only saves counting.
        is_cheap_to_keep(degree_sum) && is_cheap_to_keep(degree_sum - self.common_neighbour_count(u, v))
    }

    fn common_neighbour_count(&self, u: Vertex, v: Vertex) -> usize {
        let mut counts = self.common_neighbour_counts.lock().unwrap_or_else(PoisonError::into_inner);
        *counts.entry((u, v)).or_insert_with(|| self.instance.graph.common_neighbours(u, v).count())
    }
}

impl WeightedVertices {
    /// For each position in the set, the positions of its neighbours, as the bits of a word.
    fn adjacency(&self, are_adjacent: impl Fn(Vertex, Vertex) -> bool) -> Vec<u64> {
        let mut adjacent = vec![0; self.vertices.len()];
        for (i, &v) in self.vertices.iter().enumerate() {
            for (j, &u) in self.vertices[..i].iter().enumerate() {
                if are_adjacent(v, u) {
                    adjacent[i] |= only(j);
                    adjacent[j] |= only(i);
                }
            }
        }
        adjacent
    }

    fn into_row(self, adjacent: &[u64], stable: bool) -> Result<Row, String> {
        let mut steps_left = MOST_RANK_STEPS;
        let heaviest = heaviest_cliques(adjacent, &self.weights, stable, &mut steps_left);
        let (most_weight, _) = heaviest.ok_or("the rank takes too long to find")?;

        let mut row = Row::at_most(most_weight.into());
        for (v, weight) in self.vertices.into_iter().zip(self.weights) {
            row.add(weight.into(), Variable::Kept(v));
        }
        row.search_steps = STEPS_PER_RANK_STEP * (MOST_RANK_STEPS - steps_left);
        Ok(row)
    }
}
