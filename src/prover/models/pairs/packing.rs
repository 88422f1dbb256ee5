//! A start for unweighted cluster editing: stars of edges with non-adjacent leaves, no two of
//! which share a pair. A star with k leaves needs k - 1 edits among its own pairs, so their edits add.
//!
//! The stars are chosen to be tight for a given partition: one or two leaves in the centre's
//! cluster, and the others in different clusters. If they cover all its edits, it is optimal.
//!
//! The choice is greedy, and nothing rests on it: the engine computes the bound from the rows.

use std::cmp::Reverse;

use clustercert_checker::Vertex;
use rand::Rng;

use super::axioms::AllowedStars;
use super::batch::BatchBuilder;
use super::shards::ShardRanges;
use super::tuning::{FIRST_LEAF_TRIES, MOST_LEAVES, MOST_PACKING_PASSES, PACKING_CLOCK_INTERVAL};
use super::variables::PairVariables;
use crate::prover::engine::{Id, Relaxation};
use crate::random::Random;
use crate::stop::Stop;

pub struct StarPacker<'a, 'b> {
    variables: &'a mut PairVariables<'b>,
    shards: &'a ShardRanges,
    allowed: &'a AllowedStars,
    /// Each vertex's cluster in the partition.
    membership: &'a [u32],
    relaxation: &'a mut Relaxation,
    /// By variable, whether a star has it. Those beyond the end are unused.
    used: Vec<bool>,
    /// Of the star that is being built, apart from the triangle-free ones.
    leaves: Vec<Vertex>,
}

/// A centre, and the neighbours to which its edges were unused when it was last visited.
struct PackingCentre {
    vertex: Vertex,
    /// In the centre's cluster.
    kept: Vec<Vertex>,
    /// In other clusters.
    cut: Vec<Vertex>,
    /// These are in neither list above. They all join the centre's first star.
    triangle_free: Vec<Vertex>,
}

impl<'a, 'b> StarPacker<'a, 'b> {
    pub fn new(
        variables: &'a mut PairVariables<'b>,
        shards: &'a ShardRanges,
        allowed: &'a AllowedStars,
        membership: &'a [u32],
        relaxation: &'a mut Relaxation,
    ) -> Self {
        Self { variables, shards, allowed, membership, relaxation, used: Vec::new(), leaves: Vec::new() }
    }

    /// Adds the stars' rows to the relaxation.
    pub fn pack(mut self, random: &mut Random, stop: &Stop) {
        let mut centres: Vec<_> = self.variables.graph().vertices().map(|v| self.centre(v)).collect();
        if self.allowed.uses_hub_rows() {
            // A leaf's one edge is worth more to its hub than to itself, so hubs choose first. Centres
            // within a factor of two keep their order.
            centres.sort_by_key(|centre| {
                let outer_leaves = centre.cut.len() + centre.triangle_free.len();
                Reverse(outer_leaves.max(1).ilog2())
            });
        }
        for _ in 0..MOST_PACKING_PASSES {
            if centres.is_empty() || stop.reached() {
                break;
            }
            self.pass(&mut centres, random, stop);
        }
    }

    fn centre(&self, vertex: Vertex) -> PackingCentre {
        let triangle_free = self.allowed.triangle_free_leaves(vertex).to_vec();
        let neighbours = self.variables.graph().neighbours(vertex).iter().copied();
        let others = neighbours.filter(|u| triangle_free.binary_search(u).is_err());
        let (kept, cut) = others.partition(|&u| self.share_a_cluster(u, vertex));
        PackingCentre { vertex, kept, cut, triangle_free }
    }

    /// Visits each centre once, and keeps those that got a star, in their order.
    fn pass(&mut self, centres: &mut Vec<PackingCentre>, random: &mut Random, stop: &Stop) {
        let mut successes = 0;
        for index in 0..centres.len() {
            if (index + 1).is_multiple_of(PACKING_CLOCK_INTERVAL) && stop.reached() {
                break;
            }
            if self.pack_around(&mut centres[index], random) {
                centres.swap(successes, index);
                successes += 1;
            }
        }
        centres.truncate(successes);
    }

    /// Returns whether the centre got a star.
    fn pack_around(&mut self, centre: &mut PackingCentre, random: &mut Random) -> bool {
        for neighbours in [&mut centre.kept, &mut centre.cut, &mut centre.triangle_free] {
            neighbours.retain(|&u| self.is_unused(u, centre.vertex));
        }
        for _ in 0..FIRST_LEAF_TRIES.min(centre.kept.len()) {
            self.leaves.clear();
            self.take_kept_leaves(&centre.kept, random);
            if self.complete_stars(centre, random) {
                return true;
            }
        }
        if !self.allowed.uses_hub_rows() {
            return false;
        }
        // As a last resort, a star with no leaf from `kept`, though it may not be tight.
        self.leaves.clear();
        self.complete_stars(centre, random)
    }

    /// Takes a random leaf from the centre's cluster, and a second that is not adjacent to it, if any.
    fn take_kept_leaves(&mut self, kept: &[Vertex], random: &mut Random) {
        let start = random.random_range(0..kept.len());
        let first = kept[start];
        self.leaves.push(first);
        if let Some(second) = rotated(kept, start).skip(1).find(|&u| self.is_unused_non_edge(first, u)) {
            self.leaves.push(second);
        }
    }

    /// Fills the star up with leaves of other clusters, and adds it if it has two leaves or more. With
    /// `hub` rows, a full star is followed by another. Returns whether any was added.
    fn complete_stars(&mut self, centre: &mut PackingCentre, random: &mut Random) -> bool {
        let start = random.random_range(0..=centre.cut.len());
        let mut candidates = rotated(&centre.cut, start);
        let mut has_added = false;
        loop {
            self.take_cut_leaves(&mut candidates);
            if self.leaves.len() + centre.triangle_free.len() < 2 {
                return has_added;
            }
            let triangle_free = std::mem::take(&mut centre.triangle_free);
            self.add_star(centre.vertex, &triangle_free);
            has_added = true;
            let is_full = self.leaves.len() >= MOST_LEAVES;
            if !is_full || !self.allowed.uses_hub_rows() {
                return true;
            }
            self.leaves.clear();
        }
    }

    /// Takes each candidate that fits with all leaves so far, until the star is full.
    fn take_cut_leaves(&mut self, candidates: &mut impl Iterator<Item = Vertex>) {
        while self.leaves.len() < MOST_LEAVES {
            let Some(u) = candidates.next() else { return };
            let fits = |&leaf: &Vertex| !self.share_a_cluster(leaf, u) && self.is_unused_non_edge(leaf, u);
            // The latest leaves have the nearest numbers, and so are the likeliest to share u's cluster.
            if self.leaves.iter().rev().all(fits) {
                self.leaves.push(u);
            }
        }
    }

    /// Adds the row, and marks its pairs as used.
    fn add_star(&mut self, centre: Vertex, triangle_free: &[Vertex]) {
        self.leaves.sort_unstable();
        let shard = self.shards.shard_of(centre);
        let mut builder = BatchBuilder::new(self.variables, self.allowed, &self.relaxation.shards()[shard]);
        builder.add_star(&[centre], &self.leaves, triangle_free);
        let mut batch = builder.finish();
        batch.add_variables(self.variables, self.relaxation);
        batch.add_rows(&mut self.relaxation.shards_mut(self.shards.count())[shard]);

        self.used.resize(self.relaxation.values().len(), false);
        for id in batch.variables() {
            self.used[id as usize] = true;
        }
    }

    fn share_a_cluster(&self, u: Vertex, v: Vertex) -> bool {
        self.membership[u as usize] == self.membership[v as usize]
    }

    fn is_used(&self, id: Id) -> bool {
        self.used.get(id as usize) == Some(&true)
    }

    fn is_unused(&self, u: Vertex, v: Vertex) -> bool {
        self.variables.index().get(u, v).is_none_or(|id| !self.is_used(id))
    }

    fn is_unused_non_edge(&self, u: Vertex, v: Vertex) -> bool {
        let index = self.variables.index();
        index.get(u, v).is_none_or(|id| !index.is_edge(id) && !self.is_used(id))
    }
}

/// All of a list, from an offset to the end and then from the beginning.
fn rotated(list: &[Vertex], start: usize) -> impl Iterator<Item = Vertex> + '_ {
    list[start..].iter().chain(&list[..start]).copied()
}
