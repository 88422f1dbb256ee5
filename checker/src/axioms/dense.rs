//! Axioms about the pairs of highly connected sets and of s-plexes. They hold for every solution.
//!
//! In a highly connected set of k, the degrees of two members sum to more than k, and there are k - 2
//! others. So adjacent members have a common neighbour in the set, and other members have three. In
//! particular no cluster holds an edge that is in no triangle, and the rows leave such edges out.
//!
//! `i_uv` is 1 if the non-edge uv is inserted.

use super::Axioms;
use super::row::{Row, pairs_within, require_disjoint, require_few_pairs};
use crate::text::Words;
use crate::{Cost, Graph, Variable, Vertex};

impl Axioms<'_> {
    /// `common u v`: `a·x_uv ≤ x(u:K)`, where K is their common neighbours, and a is 1 for an edge and else 3.
    pub(super) fn common(&self, words: &mut Words) -> Result<Row, String> {
        let (u, v) = self.read_ordered_pair(words)?;
        let graph = &self.instance.graph;
        let needed = if graph.adjacent(u, v) { 1 } else { 3 };

        let mut row = Row::at_most(0);
        row.add(needed, Variable::together(u, v));
        for w in graph.common_neighbours(u, v) {
            if self.edges_in_triangles().adjacent(u, w) {
                row.add(-1, Variable::together(u, w));
            }
        }
        row.search_steps = graph.degree(u).min(graph.degree(v));
        Ok(row)
    }

    /// `majority u v T`: `2·x_uv + x(u:T) ≤ x(u:N(u))`, for non-neighbours T of u.
    ///
    /// If u is alone, both sides are 0. Otherwise its neighbours in its cluster outnumber the other
    /// members, which include u itself. So they outnumber its non-neighbours by at least 2.
    pub(super) fn majority(&self, words: &mut Words) -> Result<Row, String> {
        let (u, v) = self.read_ordered_pair(words)?;
        let non_neighbours = self.read_non_neighbours(u, words)?;

        let mut row = Row::at_most(0);
        row.add(2, Variable::together(u, v));
        for w in non_neighbours {
            row.add(1, Variable::together(u, w));
        }
        for &w in self.edges_in_triangles().neighbours(u) {
            row.add(-1, Variable::together(u, w));
        }
        Ok(row)
    }

    /// `misses v T`: `x(v:T) - i(v:T) ≤ s - 1`, for non-neighbours T of v.
    ///
    /// The left side counts left-out pairs at v.
    pub(super) fn misses(&self, s: usize, words: &mut Words) -> Result<Row, String> {
        let v = self.read_vertex(words)?;
        let mut row = Row::at_most(s as Cost - 1);
        for u in self.read_non_neighbours(v, words)? {
            row.add(1, Variable::together(u, v));
            row.add(-1, Variable::inserted(u, v));
        }
        Ok(row)
    }

    /// `plex a v T`: `a·x(v:T) - e(T) ≤` the greatest `a·k - f(k)` for k up to |T|.
    ///
    /// `e(T)` sums x over the edges within T and i over its non-edges, so it is at least the number of
    /// edges there after the edits. If v's cluster has k members in T, each has k - s neighbours among
    /// them, which makes `f(k) = ⌈k·(k - s)/2⌉` edges.
    pub(super) fn plex(&self, s: usize, words: &mut Words) -> Result<Row, String> {
        let a: u16 = words.number()?;
        let v = self.read_vertex(words)?;
        let leaves = self.read_set(words)?;
        require_disjoint(&[v], &leaves)?;
        require_few_pairs(leaves.len())?;

        let least_edges = |k: usize| (k * k.saturating_sub(s)).div_ceil(2) as Cost;
        let most_left_side = |k: usize| Cost::from(a) * k as Cost - least_edges(k);
        let mut row = Row::at_most((0..=leaves.len()).map(most_left_side).max().unwrap_or(0));
        for &leaf in &leaves {
            row.add(a.into(), Variable::together(v, leaf));
        }
        for (t, u) in pairs_within(&leaves) {
            let is_edge = self.instance.graph.adjacent(t, u);
            row.add(-1, if is_edge { Variable::Together(t, u) } else { Variable::Inserted(t, u) });
        }
        Ok(row)
    }

    fn edges_in_triangles(&self) -> &Graph {
        self.edges_in_triangles.get_or_init(|| self.instance.graph.edges_in_triangles())
    }

    fn read_vertex(&self, words: &mut Words) -> Result<Vertex, String> {
        let mut one_word = Words::of(words.word()?);
        let set = self.read_set(&mut one_word)?;
        set.first().copied().ok_or_else(|| "expected a vertex".into())
    }

    fn read_ordered_pair(&self, words: &mut Words) -> Result<(Vertex, Vertex), String> {
        let u = self.read_vertex(words)?;
        let v = self.read_vertex(words)?;
        require_disjoint(&[u], &[v])?;
        Ok((u, v))
    }

    fn read_non_neighbours(&self, v: Vertex, words: &mut Words) -> Result<Vec<Vertex>, String> {
        let set = self.read_set(words)?;
        match set.iter().find(|&&u| u == v || self.instance.graph.adjacent(u, v)) {
            Some(u) => Err(format!("{u} is not a non-neighbour of {v}")),
            None => Ok(set),
        }
    }
}
