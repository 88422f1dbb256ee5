//! A start for unweighted cluster editing: stars of edges with non-adjacent leaves, no two of
//! which share a pair. Each gets multiplier 1.
//!
//! The stars are chosen to be tight for a given partition: one or two leaves in the centre's
//! cluster, and the others in different clusters. If they cover all its edits, it is optimal.

use clustercert_checker::Vertex;
use rand::Rng;

use super::Pairs;
use super::batch::Batch;
use super::stars::MOST_LEAVES;
use crate::prover::engine::{Relaxation, Round};
use crate::random::Random;

/// How many of the centre's cluster to try as the first leaf, before giving the centre up.
const FIRST_LEAVES: usize = 3;
const MOST_PASSES: usize = 200;

struct Packing<'a, 'b> {
    pairs: &'a mut Pairs<'b>,
    relaxation: &'a mut Relaxation,
    labels: &'a [u32],
    used: Vec<bool>,
    leaves: Vec<Vertex>,
}

/// A centre's unused edges, as far as it knows.
struct Centre {
    vertex: Vertex,
    kept: Vec<Vertex>,
    cut: Vec<Vertex>,
    lonely: Vec<Vertex>,
}

impl Pairs<'_> {
    /// Must come before any other row.
    pub fn pack(&mut self, labels: &[u32], relaxation: &mut Relaxation, round: &mut Round) {
        let (graph, stop) = (self.graph.clone(), round.stop);
        let mut centres = Vec::new();
        for vertex in graph.vertices() {
            let lonely = self.lonely.as_ref().map_or(&[][..], |lonely| lonely.neighbours(vertex)).to_vec();
            let others = graph.neighbours(vertex).iter().filter(|u| lonely.binary_search(u).is_err());
            let (kept, cut) = others.partition(|&&u| labels[u as usize] == labels[vertex as usize]);
            centres.push(Centre { vertex, kept, cut, lonely });
        }
        if self.lonely.is_some() {
            // A leaf's one edge is worth more to its hub than to itself.
            centres.sort_by_key(|centre| {
                std::cmp::Reverse((centre.cut.len() + centre.lonely.len()).max(1).ilog2())
            });
        }
        let mut packing = Packing { pairs: self, relaxation, labels, used: Vec::new(), leaves: Vec::new() };
        for _ in (0..MOST_PASSES).take_while(|_| !stop.reached()) {
            let (mut visits, mut stopped) = (0, false);
            centres.retain_mut(|centre| {
                visits += 1;
                stopped |= visits % 256 == 0 && stop.reached();
                !stopped && packing.extend(centre, round.random)
            });
            if centres.is_empty() {
                break;
            }
        }
        let together = self.all().iter().filter(|&&(u, v, _)| labels[u as usize] == labels[v as usize]);
        relaxation.set_multipliers(|_| 1.0);
        relaxation.centre_on(together.map(|pair| pair.2));
    }
}

impl Packing<'_, '_> {
    fn is_unused(&self, u: Vertex, v: Vertex) -> bool {
        self.pairs.index.get(u, v).is_none_or(|id| self.used.get(id as usize) != Some(&true))
    }

    fn is_unused_non_edge(&self, u: Vertex, v: Vertex) -> bool {
        self.pairs
            .index
            .get(u, v)
            .is_none_or(|id| !self.pairs.index.is_edge(id) && self.used.get(id as usize) != Some(&true))
    }

    /// Packs stars around a centre: one, or more while they are as large as can be. Returns whether it did.
    fn extend(&mut self, centre: &mut Centre, random: &mut Random) -> bool {
        let v = centre.vertex;
        for list in [&mut centre.kept, &mut centre.cut, &mut centre.lonely] {
            list.retain(|&u| self.is_unused(u, v));
        }
        for attempt in 0..FIRST_LEAVES.min(centre.kept.len()) + 1 {
            self.leaves.clear();
            if attempt < FIRST_LEAVES.min(centre.kept.len()) {
                let start = random.random_range(0..centre.kept.len());
                self.leaves.push(centre.kept[start]);
                let inserted = from(&centre.kept, start)
                    .skip(1)
                    .find(|&u| self.is_unused_non_edge(centre.kept[start], u));
                self.leaves.extend(inserted);
            } else if self.pairs.lonely.is_none() {
                return false;
            }
            let start = random.random_range(0..=centre.cut.len());
            let mut cut = from(&centre.cut, start);
            let mut packed = false;
            loop {
                self.take_cut_leaves(&mut cut);
                let full = self.leaves.len() >= MOST_LEAVES;
                if self.leaves.len() + centre.lonely.len() < 2 {
                    break;
                }
                self.add_star(v, &std::mem::take(&mut centre.lonely));
                packed = true;
                self.leaves.clear();
                if !full || self.pairs.lonely.is_none() {
                    break;
                }
            }
            if packed {
                return true;
            }
        }
        false
    }

    fn take_cut_leaves(&mut self, candidates: &mut impl Iterator<Item = Vertex>) {
        while let Some(u) = (self.leaves.len() < MOST_LEAVES).then(|| candidates.next()).flatten() {
            let fits = |&leaf: &Vertex| {
                self.labels[leaf as usize] != self.labels[u as usize] && self.is_unused_non_edge(leaf, u)
            };
            if self.leaves.iter().rev().all(fits) {
                self.leaves.push(u);
            }
        }
    }

    fn add_star(&mut self, centre: Vertex, lonely: &[Vertex]) {
        self.leaves.sort_unstable();
        let shard = self.pairs.shard_starts.partition_point(|&start| start <= centre as usize) - 1;
        let mut batch = Batch::new(self.pairs, &self.relaxation.shards()[shard], usize::MAX);
        batch.star_around(&[centre], &self.leaves, lonely);
        let mut found = batch.into_found();
        found.add_variables(self.pairs, self.relaxation);
        self.used.resize(self.relaxation.values().len(), false);
        found.variables().for_each(|id| self.used[id as usize] = true);
        found.add_rows(&mut self.relaxation.shards_mut(shard + 1)[shard]);
    }
}

/// All of a list, starting at an offset.
fn from(list: &[Vertex], start: usize) -> impl Iterator<Item = Vertex> + '_ {
    list[start..].iter().chain(&list[..start]).copied()
}
