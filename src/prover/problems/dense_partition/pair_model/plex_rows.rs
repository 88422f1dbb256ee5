//! Finds violated rows of s-plex editing around a vertex v.
//!
//! After the edits, each member of a cluster misses at most s - 1 others. With x(v:T) for the sum of
//! x_vt over T, that gives two axioms:
//!
//! - `misses`: `x(v:T) - i(v:T) ≤ s - 1`, where T holds non-neighbours of v. The left side counts
//!   members of v's cluster that it misses.
//! - `plex`: `a · x(v:T) - e(T) ≤ limit`, where e(T) sums e over the pairs of the *leaves* T. If k leaves
//!   are in v's cluster, each is adjacent to k - s of the others, which bounds the left side.

use clustercert_checker::Vertex;
use rand::Rng;

use super::labels::{MISSES, PLEX};
use super::variables::{DensePairValues, DensePairVariables};
use crate::prover::engine::{NewRow, Relaxation};
use crate::prover::problems::dense_partition::tuning::{self, LEAST_VIOLATION, ONE};
use crate::random::Random;

pub struct PlexSeparator<'r, 'a> {
    s: usize,
    values: &'r DensePairValues,
    variables: &'r mut DensePairVariables<'a>,
    /// How many `plex` rows to grow at each vertex.
    tries: usize,
    most_leaves: usize,
    /// For each vertex, the sum of e over its pairs with the marked vertices. None is marked between rows.
    edges_to_marked: Vec<i64>,
}

/// A vertex that may become a leaf.
struct LeafCandidate {
    vertex: Vertex,
    /// Its term `a · x_vt`.
    term: i64,
    /// A random factor on its merit.
    noise: i64,
}

impl<'r, 'a> PlexSeparator<'r, 'a> {
    pub fn new(s: usize, values: &'r DensePairValues, variables: &'r mut DensePairVariables<'a>) -> Self {
        let n = values.together.vertex_count();
        let is_small = n <= tuning::MOST_SMALL_VERTICES;
        let tries = if is_small { tuning::PLEX_TRIES_IF_SMALL } else { tuning::PLEX_TRIES_IF_LARGE };
        let most_leaves = if is_small {
            tuning::MOST_LEAVES_IF_SMALL
        } else {
            let useful = s.saturating_add(tuning::LEAVES_BEYOND_S);
            useful.clamp(tuning::MOST_LEAVES_IF_LARGE, tuning::MOST_LEAVES_IF_SMALL)
        };
        Self { s, values, variables, tries, most_leaves, edges_to_marked: vec![0; n] }
    }

    pub fn separate_at(&mut self, v: Vertex, relaxation: &mut Relaxation, random: &mut Random) {
        self.separate_misses(v, relaxation);
        for _ in 0..self.tries {
            self.separate_plex(v, relaxation, random);
        }
    }

    fn mark(&mut self, v: Vertex) {
        for (u, e) in self.values.edges.incident(v) {
            self.edges_to_marked[u as usize] += e;
        }
    }

    /// `marked` must be all the marked vertices.
    fn unmark(&mut self, marked: &[Vertex]) {
        for &v in marked {
            for &u in self.values.edges.neighbours(v) {
                self.edges_to_marked[u as usize] = 0;
            }
        }
    }

    /// T takes every vertex that adds to the left side. That is never a neighbour, whose e is its x.
    fn separate_misses(&mut self, v: Vertex, relaxation: &mut Relaxation) {
        let mut missed = Vec::new();
        let mut left_side = 0;
        self.mark(v);
        for (u, x) in self.values.together.incident(v) {
            let term = x - self.edges_to_marked[u as usize];
            if term > 0 {
                missed.push(u);
                left_side += term;
            }
        }
        self.unmark(&[v]);
        // Fewer than s terms cannot violate the row. This also keeps a huge s out of the arithmetic.
        if missed.len() < self.s {
            return;
        }
        let limit = self.s as i64 - 1;
        if left_side <= limit * ONE + LEAST_VIOLATION {
            return;
        }
        missed.sort_unstable();
        let plus = self.variables.together_ids(v, &missed, relaxation);
        let mut minus = Vec::new();
        for &u in &missed {
            minus.push(self.variables.edge_id(u, v, relaxation));
        }
        let label = [&[MISSES, v], &missed[..]].concat();
        relaxation.add_row(NewRow { label: &label, plus: &plus, minus: &minus, limit, ..NewRow::default() });
    }

    /// Greedily grows a set of leaves that are much with v, and have few edges among them.
    fn separate_plex(&mut self, v: Vertex, relaxation: &mut Relaxation, random: &mut Random) {
        let a = random.random_range(tuning::LEAF_COEFFICIENTS);
        let mut candidates = Vec::new();
        for (vertex, x) in self.values.together.incident(v) {
            let noise = random.random_range(tuning::LEAF_NOISE);
            candidates.push(LeafCandidate { vertex, term: a * x, noise });
        }
        let mut leaves = Vec::new();
        let mut left_side = 0;
        while leaves.len() < self.most_leaves {
            candidates.retain(|candidate| self.increase(candidate) > LEAST_VIOLATION);
            let merit = |&index: &usize| self.increase(&candidates[index]) * candidates[index].noise;
            let Some(best) = (0..candidates.len()).max_by_key(merit) else { break };
            let leaf = candidates.swap_remove(best);
            left_side += self.increase(&leaf);
            self.mark(leaf.vertex);
            leaves.push(leaf.vertex);
        }
        self.unmark(&leaves);
        let limit = self.plex_limit(a, leaves.len());
        if left_side > limit * ONE + LEAST_VIOLATION {
            leaves.sort_unstable();
            self.add_plex_row(a, v, &leaves, limit, relaxation);
        }
    }

    /// What a new leaf adds to the left side, while the present leaves are marked.
    fn increase(&self, candidate: &LeafCandidate) -> i64 {
        candidate.term - self.edges_to_marked[candidate.vertex as usize]
    }

    /// The greatest left side of a solution, over the number k of leaves that are in v's cluster.
    fn plex_limit(&self, a: i64, leaf_count: usize) -> i64 {
        let least_edges = |k: usize| (k * k.saturating_sub(self.s)).div_ceil(2);
        let left_side = |k: usize| a * k as i64 - least_edges(k) as i64;
        (0..=leaf_count).map(left_side).max().unwrap_or(0)
    }

    fn add_plex_row(
        &mut self,
        a: i64,
        v: Vertex,
        leaves: &[Vertex],
        limit: i64,
        relaxation: &mut Relaxation,
    ) {
        let with_v = self.variables.together_ids(v, leaves, relaxation);
        let weighted: Vec<_> = with_v.into_iter().map(|id| (id, a)).collect();
        let mut minus = Vec::new();
        for (index, &t) in leaves.iter().enumerate() {
            for &u in &leaves[..index] {
                minus.push(self.variables.edge_id(t, u, relaxation));
            }
        }
        let label = [&[PLEX, a as u32, v], leaves].concat();
        relaxation.add_row(NewRow {
            label: &label,
            minus: &minus,
            weighted: &weighted,
            limit,
            ..NewRow::default()
        });
    }
}
