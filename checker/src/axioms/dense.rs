//! Axioms about the pairs of s-plexes and of highly connected sets.

use super::{Axioms, Row, disjoint, few_pairs, pairs_within};
use crate::text::Words;
use crate::{Cost, Graph, Problem, Variable, Vertex};

impl Axioms<'_> {
    /// `x_uv` times 1 for an edge, or else 3, is at most the sum of `x_uw` over common neighbours w.
    ///
    /// In a highly connected set of k, the degrees of u and v sum to more than k, and there are k - 2 others.
    pub(super) fn common(&self, words: &mut Words, row: &mut Row) -> Result<(), String> {
        let (graph, (u, v)) = (&self.instance.graph, self.ordered_pair(words)?);
        row.add(if graph.adjacent(u, v) { 1 } else { 3 }, [Variable::together(u, v)]);
        row.add(-1, self.in_triangles(u, graph.common_neighbours(u, v)));
        row.search_steps = graph.degree(u).min(graph.degree(v));
        Ok(())
    }

    /// `2·x_uv + x(u:T) ≤ x(u:N(u))`, for non-neighbours T of u.
    ///
    /// Unless u is alone, its neighbours in its cluster outnumber the rest, which include u.
    pub(super) fn majority(&self, words: &mut Words, row: &mut Row) -> Result<(), String> {
        let (u, v) = self.ordered_pair(words)?;
        row.add(2, [Variable::together(u, v)]);
        row.add(1, self.non_neighbours(u, words)?.into_iter().map(|w| Variable::together(u, w)));
        row.add(-1, self.edges_in_triangles().neighbours(u).iter().map(|&w| Variable::together(u, w)));
        Ok(())
    }

    /// `x(v:T) - i(v:T) ≤ s - 1`, for non-neighbours T of v: the left side counts left-out pairs at v.
    pub(super) fn misses(&self, s: usize, words: &mut Words, row: &mut Row) -> Result<(), String> {
        let v = self.vertex(words)?;
        for u in self.non_neighbours(v, words)? {
            row.terms.extend([(Variable::together(u, v), 1), (Variable::inserted(u, v), -1)]);
        }
        row.limit = s as Cost - 1;
        Ok(())
    }

    /// `a·x(v:T) - e(T) ≤ the greatest a·k - f(k)`, where `e(T)` counts the edges within T after the edits.
    ///
    /// If v's cluster has k members in T, each has k - s neighbours among them: `f(k)` edges in all.
    pub(super) fn plex(&self, s: usize, words: &mut Words, row: &mut Row) -> Result<(), String> {
        let (a, v, leaves) = (words.number::<u16>()?, self.vertex(words)?, self.set(words)?);
        disjoint(&[v], &leaves)?;
        few_pairs(leaves.len())?;
        row.add(a.into(), leaves.iter().map(|&leaf| Variable::together(v, leaf)));
        let edge = |(t, u)| {
            if self.instance.graph.adjacent(t, u) { Variable::Together(t, u) } else { Variable::Inserted(t, u) }
        };
        row.add(-1, pairs_within(&leaves).map(edge));
        let left_side = |k: usize| (usize::from(a) * k) as Cost - (k * k.saturating_sub(s)).div_ceil(2) as Cost;
        row.limit = (0..=leaves.len()).map(left_side).max().unwrap_or(0);
        Ok(())
    }

    pub(super) fn s(&self) -> Result<usize, &'static str> {
        if let Problem::SplexEditing { s } = self.instance.problem {
            Ok(s)
        } else {
            Err("this axiom is about s-plexes")
        }
    }

    /// The variables of the edges from u to `ends`, without those that are in no triangle and so are 0.
    fn in_triangles(&self, u: Vertex, ends: impl Iterator<Item = Vertex>) -> impl Iterator<Item = Variable> {
        let edges = self.edges_in_triangles();
        ends.filter(move |&w| edges.adjacent(u, w)).map(move |w| Variable::together(u, w))
    }

    fn edges_in_triangles(&self) -> &Graph {
        self.edges_in_triangles.get_or_init(|| self.instance.graph.edges_in_triangles())
    }

    fn vertex(&self, words: &mut Words) -> Result<Vertex, String> {
        self.set(&mut Words::of(words.word()?))?.pop().ok_or_else(|| "expected a vertex".into())
    }

    fn ordered_pair(&self, words: &mut Words) -> Result<(Vertex, Vertex), String> {
        let (u, v) = (self.vertex(words)?, self.vertex(words)?);
        disjoint(&[u], &[v]).map(|()| (u, v))
    }

    fn non_neighbours(&self, v: Vertex, words: &mut Words) -> Result<Vec<Vertex>, String> {
        let set = self.set(words)?;
        match set.iter().find(|&&u| u == v || self.instance.graph.adjacent(u, v)) {
            Some(u) => Err(format!("{u} is not a non-neighbour of {v}")),
            None => Ok(set),
        }
    }
}
