//! The moves of the local search: one vertex to another cluster, and merges of two clusters.
//!
//! Clusters may exceed the budget on the way, at a price, but never hold two terminals. No proof rests
//! on any of this.

use clustercert_checker::{Vertex, Weight};
use rand::Rng;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use super::tuning;
use crate::prover::models::one_cluster::{NumberedEdge, NumberedSubgraph};
use crate::random::Random;
use crate::stop::Stop;

/// A partition whose clusters may exceed the budget. Its labels are below the number of vertices.
pub struct SoftPartition<'a> {
    subgraph: &'a NumberedSubgraph,
    budget: Weight,
    pub labels: Vec<u32>,
    /// For each label.
    loads: Vec<Weight>,
    sizes: Vec<u32>,
    has_terminal: Vec<bool>,
    unused_labels: Vec<u32>,
    /// The weight of the edges between clusters.
    pub cut: Weight,
    /// The sum of the amounts by which loads exceed the budget.
    pub overload: Weight,
}

/// Two clusters with `first < second`, and the weight of the edges between them.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct AdjacentClusters {
    first: usize,
    second: usize,
    weight: Weight,
}

impl<'a> SoftPartition<'a> {
    pub fn new(subgraph: &'a NumberedSubgraph, budget: Weight, labels: Vec<u32>) -> Self {
        let graph = &subgraph.graph;
        let n = labels.len();
        let mut loads = vec![0; n];
        let mut sizes = vec![0; n];
        let mut has_terminal = vec![false; n];
        let mut all_boundaries = 0;
        for (v, &label) in graph.vertices().zip(&labels) {
            let leaving = graph.incident(v).filter(|&(u, _)| labels[u as usize] != label);
            let boundary: Weight = leaving.map(|(_, weight)| weight).sum();
            loads[label as usize] += graph.vertex_weight(v) + boundary;
            sizes[label as usize] += 1;
            has_terminal[label as usize] |= subgraph.is_terminal[v as usize];
            all_boundaries += boundary;
        }
        let overload = loads.iter().map(|load| (load - budget).max(0)).sum();
        let unused_labels = (0..n as u32).filter(|&label| sizes[label as usize] == 0).collect();
        Self {
            subgraph,
            budget,
            labels,
            loads,
            sizes,
            has_terminal,
            unused_labels,
            cut: all_boundaries / 2,
            overload,
        }
    }

    /// Moves v to a random neighbour's cluster or a new one. If that raises the cut plus the priced
    /// overload, it does so only by chance.
    pub fn try_move(&mut self, v: Vertex, overload_price: f64, temperature: f64, random: &mut Random) {
        let graph = &self.subgraph.graph;
        let from = self.labels[v as usize] as usize;
        let Some(to) = self.random_destination(v, random) else { return };
        let is_terminal = self.subgraph.is_terminal[v as usize];
        if to == from || (is_terminal && self.has_terminal[to]) {
            return;
        }

        let mut single_load = graph.vertex_weight(v);
        let mut weight_left = 0;
        let mut weight_joined = 0;
        for (u, weight) in graph.incident(v) {
            let label = self.labels[u as usize] as usize;
            single_load += weight;
            weight_left += if label == from { weight } else { 0 };
            weight_joined += if label == to { weight } else { 0 };
        }
        let from_load = self.loads[from] - single_load + 2 * weight_left;
        let to_load = self.loads[to] - 2 * weight_joined + single_load;
        let cut_change = weight_left - weight_joined;
        let overload_change = self.overload_change(from, from_load) + self.overload_change(to, to_load);
        let rise = cut_change as f64 + overload_price * overload_change as f64;
        if rise > 0.0 && random.random::<f64>() >= chance_to_accept(rise, temperature) {
            return;
        }

        self.labels[v as usize] = to as u32;
        self.cut += cut_change;
        self.overload += overload_change;
        self.loads[from] = from_load;
        self.loads[to] = to_load;
        if is_terminal {
            self.has_terminal[from] = false;
            self.has_terminal[to] = true;
        }
        if self.sizes[to] == 0 {
            self.unused_labels.pop();
        }
        self.sizes[to] += 1;
        self.sizes[from] -= 1;
        if self.sizes[from] == 0 {
            self.unused_labels.push(from as u32);
        }
    }

    /// Merges adjacent clusters while any fit together, which never raises the cut.
    pub fn merge_clusters(&mut self, random: &mut Random, stop: &Stop) {
        for _ in 0..tuning::MOST_MERGE_ROUNDS {
            if stop.reached() {
                break;
            }
            let has_merged = self.merge_disjoint_pairs(random);
            if !has_merged {
                break;
            }
        }
    }

    /// The label of a neighbour or, as often as that of any one neighbour, an unused label.
    fn random_destination(&self, v: Vertex, random: &mut Random) -> Option<usize> {
        let neighbours = self.subgraph.graph.neighbours(v);
        let index = random.random_range(0..=neighbours.len() as u32) as usize;
        match neighbours.get(index) {
            Some(&u) => Some(self.labels[u as usize] as usize),
            None => self.unused_labels.last().map(|&label| label as usize),
        }
    }

    fn overload_change(&self, label: usize, new_load: Weight) -> Weight {
        (new_load - self.budget).max(0) - (self.loads[label] - self.budget).max(0)
    }

    /// Merges pairs of clusters that fit together, each cluster at most once. Returns whether any did.
    fn merge_disjoint_pairs(&mut self, random: &mut Random) -> bool {
        let mut new_labels: Vec<Option<u32>> = vec![None; self.labels.len()];
        let mut has_merged = false;
        for AdjacentClusters { first, second, weight } in self.adjacent_clusters(random) {
            let merged_load = self.loads[first] - 2 * weight + self.loads[second];
            let joins_terminals = self.has_terminal[first] && self.has_terminal[second];
            let are_free = new_labels[first].is_none() && new_labels[second].is_none();
            if merged_load <= self.budget && !joins_terminals && are_free {
                new_labels[first] = Some(first as u32);
                new_labels[second] = Some(first as u32);
                has_merged = true;
            }
        }
        let labels = self.labels.iter().map(|&label| new_labels[label as usize].unwrap_or(label)).collect();
        *self = Self::new(self.subgraph, self.budget, labels);
        has_merged
    }

    /// The most attached first, relative to the lighter load of the two. Ties are in random order.
    fn adjacent_clusters(&self, random: &mut Random) -> Vec<AdjacentClusters> {
        let mut weights = FxHashMap::default();
        for &NumberedEdge { u, v, weight } in &self.subgraph.edges {
            let a = self.labels[u as usize] as usize;
            let b = self.labels[v as usize] as usize;
            if a != b {
                *weights.entry((a.min(b), a.max(b))).or_insert(0) += weight;
            }
        }
        let mut pairs: Vec<_> = weights
            .into_iter()
            .map(|((first, second), weight)| AdjacentClusters { first, second, weight })
            .collect();
        // The shuffle must not depend on the order of the hash table.
        pairs.sort_unstable();
        pairs.shuffle(random);
        let attachment = |pair: &AdjacentClusters| {
            let lighter_load = self.loads[pair.first].min(self.loads[pair.second]);
            pair.weight as f64 / (1.0 + lighter_load as f64)
        };
        pairs.sort_by(|a, b| attachment(b).total_cmp(&attachment(a)));
        pairs
    }
}

/// About `exp(-x)` for `x = rise / temperature`, as `(1 - x/16)^16`. That is cheaper, and the same on
/// every platform.
fn chance_to_accept(rise: f64, temperature: f64) -> f64 {
    let mut chance = (1.0 - rise / (16.0 * temperature)).max(0.0);
    for _ in 0..4 {
        chance *= chance;
    }
    chance
}
