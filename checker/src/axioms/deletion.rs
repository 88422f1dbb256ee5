//! Axioms about the vertices that a deletion keeps. docs/certificate/vertex-deletion.md proves them.

use std::sync::PoisonError;

use super::{Axioms, Row};
use crate::text::Words;
use crate::{Cost, Problem, Variable, Vertex};

/// A set is one `u64`.
pub const MOST_RANK_VERTICES: usize = 64;
/// No line may ask for a longer search.
pub const MOST_RANK_STEPS: usize = 1 << 18;

impl Axioms<'_> {
    /// `Σ w_v·y_v ≤` the greatest weight of a subset that is a solution by itself, as any subset of a
    /// solution is. With `stable`, no edge of the set may be kept, and the subset has none.
    pub(super) fn rank(&self, stable: bool, words: &mut Words, row: &mut Row) -> Result<(), String> {
        let (graph, set, weights) = (&self.instance.graph, self.set(words)?, words.list::<u16>()?);
        if set.len() > MOST_RANK_VERTICES || weights.len() != set.len() {
            return Err(format!("a rank row has at most {MOST_RANK_VERTICES} vertices, and a weight for each"));
        }
        let complement = !stable && self.instance.problem == Problem::CoClusterVertexDeletion;
        let mut adjacent = vec![0; set.len()];
        for (i, j) in (0..set.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            if graph.adjacent(set[i], set[j]) != complement {
                if stable && self.may_keep_edge(set[i], set[j]) {
                    return Err(format!("the edge {} {} could be kept", set[j], set[i]));
                }
                adjacent[i] |= 1 << j;
                adjacent[j] |= 1 << i;
            }
        }
        let weights: Vec<u32> = weights.into_iter().map(u32::from).collect();
        let mut steps = MOST_RANK_STEPS;
        let best = heaviest_cliques(&adjacent, &weights, stable, &mut steps);
        row.search_steps = 2 * (MOST_RANK_STEPS - steps);
        row.limit = best.ok_or("the rank takes too long to find")?.0.into();
        row.terms.extend(set.into_iter().map(Variable::Kept).zip(weights.into_iter().map(i64::from)));
        Ok(())
    }

    /// A complete multipartite graph with the edge uv lies within the neighbours of u and of v.
    fn may_keep_edge(&self, u: Vertex, v: Vertex) -> bool {
        let graph = &self.instance.graph;
        let is_cheap = |kept: usize| ((graph.vertex_count() as Cost) - kept as Cost) < self.bound;
        let ends = graph.degree(u) + graph.degree(v);
        is_cheap(ends) && is_cheap(ends - self.common_neighbour_count(u, v))
    }

    fn common_neighbour_count(&self, u: Vertex, v: Vertex) -> usize {
        let mut counts = self.common_neighbour_counts.lock().unwrap_or_else(PoisonError::into_inner);
        *counts.entry((u, v)).or_insert_with(|| self.instance.graph.common_neighbours(u, v).count())
    }
}

/// A weight, and a set that has it.
type Weighed = (u32, u64);

/// The heaviest set of vertices that induces disjoint cliques or, with `stable`, no edges. `None` if
/// `steps` run out. The graph has at most 64 vertices, and the weights sum to less than 2^32.
pub fn heaviest_cliques(adjacent: &[u64], weights: &[u32], stable: bool, steps: &mut usize) -> Option<Weighed> {
    let mut search = Search { adjacent, weights, stable, steps, stored: 0, cache: vec![Default::default(); 64] };
    search.heaviest((0..weights.len()).filter(|&v| weights[v] > 0).fold(0, |set, v| set | 1 << v))
}

/// Each call has fewer vertices left than its caller's caller, so the recursion is shallow.
struct Search<'a> {
    adjacent: &'a [u64],
    weights: &'a [u32],
    stable: bool,
    steps: &'a mut usize,
    stored: usize,
    /// Sets with their answers. Any entry may be overwritten.
    cache: Vec<(u64, Weighed)>,
}

pub fn bits(set: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

impl Search<'_> {
    fn place(&self, set: u64) -> usize {
        (set.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - self.cache.len().ilog2())) as usize
    }

    fn weigh(&self, set: u64) -> u32 {
        bits(set).map(|v| self.weights[v]).sum()
    }

    fn heaviest(&mut self, open: u64) -> Option<Weighed> {
        if open.count_ones() <= 1 {
            return Some((self.weigh(open), open));
        } else if self.cache[self.place(open)].0 == open {
            return Some(self.cache[self.place(open)].1);
        }
        *self.steps = self.steps.checked_sub(1)?;
        let (mut component, mut layer) = (0, 1 << open.trailing_zeros());
        while layer != 0 {
            component |= layer;
            layer = bits(layer).fold(0, |set, v| set | self.adjacent[v]) & open & !component;
        }
        let mut best;
        if component != open {
            let (first, others) = (self.heaviest(component)?, self.heaviest(open & !component)?);
            best = (first.0 + others.0, first.1 | others.1);
        } else if !self.stable && bits(open).all(|v| open & !self.adjacent[v] == 1 << v) {
            best = (self.weigh(open), open);
        } else {
            let v = bits(open).max_by_key(|&v| (self.adjacent[v] & open).count_ones())?;
            let (others, near) = (open & !(1 << v), self.adjacent[v] & open);
            best = self.heaviest(others)?;
            self.grow((self.weights[v], 1 << v), if self.stable { 0 } else { near }, others & !near, &mut best)?;
        }
        self.stored += 1;
        if self.stored > self.cache.len() {
            self.cache = vec![Default::default(); 4 * self.cache.len()];
        }
        let place = self.place(open);
        self.cache[place] = (open, best);
        Some(best)
    }

    /// Tries each way to extend a kept `clique` by `joiners`, which are adjacent to all of it, with
    /// the best of the vertices `far`, which are adjacent to none of it.
    fn grow(&mut self, clique: Weighed, mut joiners: u64, far: u64, best: &mut Weighed) -> Option<()> {
        *self.steps = self.steps.checked_sub(1)?;
        let mut reach = clique.0 + self.weigh(joiners);
        if reach + self.weigh(far) <= best.0 {
            return Some(());
        }
        let beyond = self.heaviest(far)?;
        if clique.0 + beyond.0 > best.0 {
            *best = (clique.0 + beyond.0, clique.1 | beyond.1);
        }
        while joiners != 0 && reach + beyond.0 > best.0 {
            let v = bits(joiners).min_by_key(|&v| (self.adjacent[v] & joiners).count_ones())?;
            (joiners, reach) = (joiners & !(1 << v), reach - self.weights[v]);
            let larger = (clique.0 + self.weights[v], clique.1 | 1 << v);
            self.grow(larger, joiners & self.adjacent[v], far & !self.adjacent[v], best)?;
        }
        Some(())
    }
}
