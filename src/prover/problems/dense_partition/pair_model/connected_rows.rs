//! Finds violated rows of highly connected deletion around a vertex u.
//!
//! Each member of a cluster is adjacent to more than half of it. With N for u's neighbours over usable
//! edges, and x(u:T) for the sum of x_ut over T, that gives two axioms:
//!
//! - `common`: `a · x_uv ≤ x(u:K)`, where K holds the vertices of N adjacent to v. Two members have a
//!   common neighbour in their cluster, and three if they are not adjacent, so a is 1 or 3.
//! - `majority`: `2 · x_uv + x(u:T) ≤ x(u:N)`, where T holds non-neighbours of u. Unless u is alone, its
//!   neighbours in its cluster outnumber its non-neighbours by 2 or more.

use clustercert_checker::{Graph, Vertex};

use super::labels::{COMMON, MAJORITY};
use super::variables::{DensePairValues, DensePairVariables};
use crate::prover::engine::{NewRow, Relaxation};
use crate::prover::problems::dense_partition::tuning::LEAST_VIOLATION;

pub struct ConnectedSeparator<'r, 'a> {
    usable: &'r Graph,
    values: &'r DensePairValues,
    variables: &'r mut DensePairVariables<'a>,
    /// x_uw for each w of N, and 0 for the other vertices. All 0 between calls.
    with_neighbour: Vec<i64>,
}

impl<'r, 'a> ConnectedSeparator<'r, 'a> {
    pub fn new(
        usable: &'r Graph,
        values: &'r DensePairValues,
        variables: &'r mut DensePairVariables<'a>,
    ) -> Self {
        Self { usable, values, variables, with_neighbour: vec![0; usable.vertex_count()] }
    }

    pub fn separate_at(&mut self, u: Vertex, relaxation: &mut Relaxation) {
        let values = self.values;
        for (w, x) in values.edges.incident(u) {
            self.with_neighbour[w as usize] = x;
        }
        for (v, x) in values.together.incident(u) {
            self.separate_common(u, v, x, relaxation);
        }
        self.separate_majority(u, relaxation);
        for &w in values.edges.neighbours(u) {
            self.with_neighbour[w as usize] = 0;
        }
    }

    /// `x` is the value of x_uv.
    fn separate_common(&mut self, u: Vertex, v: Vertex, x: i64, relaxation: &mut Relaxation) {
        let graph = &self.variables.graph;
        let needed_common = if graph.adjacent(u, v) { 1 } else { 3 };
        let mut right_side = 0;
        for &w in graph.neighbours(v) {
            right_side += self.with_neighbour[w as usize];
            if right_side + LEAST_VIOLATION >= needed_common * x {
                return;
            }
        }
        let common: Vec<_> =
            self.usable.neighbours(u).iter().copied().filter(|&w| graph.adjacent(v, w)).collect();
        let minus = self.variables.together_ids(u, &common, relaxation);
        let weighted = [(self.variables.pairs.id(u, v, relaxation), needed_common)];
        let label = [COMMON, u, v];
        relaxation.add_row(NewRow { label: &label, minus: &minus, weighted: &weighted, ..NewRow::default() });
    }

    /// T takes every non-neighbour with a positive value, and v is the neighbour with the greatest.
    fn separate_majority(&mut self, u: Vertex, relaxation: &mut Relaxation) {
        let neighbours = self.usable.neighbours(u);
        let Some(v) = neighbours.iter().copied().max_by_key(|&v| self.with_neighbour[v as usize]) else {
            return;
        };
        let right_side: i64 = neighbours.iter().map(|&w| self.with_neighbour[w as usize]).sum();
        let mut left_side = 2 * self.with_neighbour[v as usize];
        let mut non_neighbours = Vec::new();
        for (t, x) in self.values.together.incident(u) {
            if !self.variables.graph.adjacent(u, t) {
                non_neighbours.push(t);
                left_side += x;
            }
        }
        if left_side <= right_side + LEAST_VIOLATION {
            return;
        }
        non_neighbours.sort_unstable();
        let label = [&[MAJORITY, u, v], &non_neighbours[..]].concat();
        // x_uv is twice on the left and once on the right, which leaves it once on the left.
        let left = [&non_neighbours[..], &[v]].concat();
        let right: Vec<_> = neighbours.iter().copied().filter(|&w| w != v).collect();
        let plus = self.variables.together_ids(u, &left, relaxation);
        let minus = self.variables.together_ids(u, &right, relaxation);
        relaxation.add_row(NewRow { label: &label, plus: &plus, minus: &minus, ..NewRow::default() });
    }
}
