//! Moves of single vertices between clusters: greedy descent, and annealing.
//!
//! A vertex is taken out of its cluster, and put where it gains most. Its *gain* in a cluster is its
//! attraction to the members less its repulsion from them. The repulsion needs only the cluster's sums
//! of sizes and skews, so a move takes time in proportion to the vertex's degree. These are heuristics.

use std::collections::VecDeque;

use clustercert_checker::Vertex;
use rand::Rng;
use rand::seq::SliceRandom;

use super::affinity::Affinity;
use super::membership::Membership;
use super::tuning::{CLOCK_INTERVAL, COOLING, MOST_VISITS_PER_VERTEX, SHUFFLE_WINDOW};
use crate::random::Random;
use crate::stop::Stop;

/// One for each value of a random byte.
const GUMBEL_QUANTILES: usize = 256;

pub struct VertexMover<'a> {
    affinity: &'a Affinity,
    membership: Membership,
    /// By cluster, the sum of the members' sizes.
    cluster_sizes: Vec<f64>,
    /// The same for skews. Empty if there are none.
    cluster_skews: Vec<f64>,
    member_counts: Vec<u32>,
    empty_clusters: Vec<u32>,
    /// By cluster, its attraction to the vertex that is being moved. All 0 between moves.
    attraction_to: Vec<f64>,
    /// The clusters whose attraction may not be 0. One can be listed twice.
    adjacent_clusters: Vec<u32>,
}

impl<'a> VertexMover<'a> {
    pub fn new(affinity: &'a Affinity, membership: Membership) -> Self {
        let n = affinity.vertex_count();
        let mut cluster_sizes = vec![0.0; n];
        let mut member_counts = vec![0; n];
        for (&cluster, size) in membership.iter().zip(&affinity.sizes) {
            cluster_sizes[cluster as usize] += size;
            member_counts[cluster as usize] += 1;
        }
        let empty_clusters = (0..n as u32).filter(|&cluster| member_counts[cluster as usize] == 0).collect();
        let cluster_skews = affinity.cluster_skews(&membership);
        Self {
            affinity,
            membership,
            cluster_sizes,
            cluster_skews,
            member_counts,
            empty_clusters,
            attraction_to: vec![0.0; n],
            adjacent_clusters: Vec::new(),
        }
    }

    pub fn into_membership(self) -> Membership {
        self.membership
    }

    pub fn is_alone(&self, v: Vertex) -> bool {
        self.member_counts[self.membership[v as usize] as usize] == 1
    }

    pub fn shuffled_vertices(&self, random: &mut Random) -> Vec<Vertex> {
        let mut order: Vec<Vertex> = (0..self.membership.len() as Vertex).collect();
        for window in order.chunks_mut(SHUFFLE_WINDOW) {
            window.shuffle(random);
        }
        order
    }

    /// Moves vertices while that gains, revisiting the neighbours of those that moved.
    pub fn descend(&mut self, random: &mut Random, stop: &Stop) {
        let n = self.membership.len();
        let mut queue = VecDeque::from(self.shuffled_vertices(random));
        let mut is_queued = vec![true; n];
        for visit in 1..MOST_VISITS_PER_VERTEX * n {
            let Some(v) = queue.pop_front() else { return };
            if visit.is_multiple_of(CLOCK_INTERVAL) && stop.reached() {
                return;
            }
            is_queued[v as usize] = false;
            let has_moved = self.move_to_best(v, |_, gain| gain);
            if !has_moved {
                continue;
            }
            let new_cluster = self.membership[v as usize];
            for attraction in self.affinity.attractions(v) {
                let u = attraction.partner;
                if self.membership[u as usize] != new_cluster && !is_queued[u as usize] {
                    is_queued[u as usize] = true;
                    queue.push_back(u);
                }
            }
        }
    }

    /// Sweeps with noisy gains, while the temperature falls to nearly nothing.
    pub fn anneal(&mut self, first_temperature: f64, sweeps: usize, random: &mut Random, stop: &Stop) {
        // The largest of the gains plus Gumbel noise is a draw from the Boltzmann distribution.
        let gumbel: [f64; GUMBEL_QUANTILES] = std::array::from_fn(gumbel_quantile);
        for sweep in 0..sweeps {
            let cooled = COOLING * sweep as f64 / sweeps as f64;
            let temperature = first_temperature * (1.0 - cooled);
            for v in 0..self.membership.len() {
                if v.is_multiple_of(CLOCK_INTERVAL) && stop.reached() {
                    return;
                }
                self.move_to_best(v as Vertex, |_, gain| {
                    let noise = gumbel[usize::from(random.random::<u8>())];
                    gain + temperature * noise
                });
            }
        }
    }

    /// Moves v to the cluster with the best `score(cluster, gain)`, among its own, those that attract it
    /// and an empty one. Staying wins ties. Returns whether v moved.
    #[inline]
    pub fn move_to_best(&mut self, v: Vertex, score: impl FnMut(u32, f64) -> f64) -> bool {
        let old = self.membership[v as usize];
        self.take_out(v, old);
        self.sum_attractions(v, old);
        let new = self.best_cluster(v, old, score);
        self.clear_attractions();
        if new != old {
            self.update_empty_clusters(old, new);
        }
        self.put_in(v, new);
        new != old
    }

    #[inline(always)]
    fn take_out(&mut self, v: Vertex, cluster: u32) {
        self.cluster_sizes[cluster as usize] -= self.affinity.sizes[v as usize];
        if let Some(skew) = self.cluster_skews.get_mut(cluster as usize) {
            *skew -= self.affinity.skew(v);
        }
        self.member_counts[cluster as usize] -= 1;
    }

    #[inline(always)]
    fn put_in(&mut self, v: Vertex, cluster: u32) {
        self.cluster_sizes[cluster as usize] += self.affinity.sizes[v as usize];
        if let Some(skew) = self.cluster_skews.get_mut(cluster as usize) {
            *skew += self.affinity.skew(v);
        }
        self.member_counts[cluster as usize] += 1;
        self.membership[v as usize] = cluster;
    }

    /// Fills `attraction_to` and `adjacent_clusters` for v.
    #[inline(always)]
    fn sum_attractions(&mut self, v: Vertex, own_cluster: u32) {
        // Neighbours in the same cluster tend to come in runs, which are summed in a register.
        let mut run_cluster = own_cluster;
        let mut run_sum = 0.0;
        for attraction in self.affinity.attractions(v) {
            let cluster = self.membership[attraction.partner as usize];
            if cluster != run_cluster {
                self.add_attraction(run_cluster, run_sum);
                run_cluster = cluster;
                run_sum = 0.0;
            }
            run_sum += attraction.strength;
        }
        self.add_attraction(run_cluster, run_sum);
    }

    #[inline(always)]
    fn add_attraction(&mut self, cluster: u32, strength: f64) {
        if self.attraction_to[cluster as usize] == 0.0 {
            self.adjacent_clusters.push(cluster);
        }
        self.attraction_to[cluster as usize] += strength;
    }

    #[inline(always)]
    fn clear_attractions(&mut self) {
        for &cluster in &self.adjacent_clusters {
            self.attraction_to[cluster as usize] = 0.0;
        }
        self.adjacent_clusters.clear();
    }

    /// v has been taken out of `old`, and its attractions are summed.
    #[inline(always)]
    fn best_cluster(&self, v: Vertex, old: u32, mut score: impl FnMut(u32, f64) -> f64) -> u32 {
        let repulsion_per_size = self.affinity.penalty * self.affinity.sizes[v as usize];
        let relief_per_skew = self.affinity.penalty * self.affinity.skew(v);
        let gain_in = |cluster: u32| {
            let cluster = cluster as usize;
            let gain = self.attraction_to[cluster] - repulsion_per_size * self.cluster_sizes[cluster];
            match self.cluster_skews.get(cluster) {
                Some(skew) => gain + relief_per_skew * skew,
                None => gain,
            }
        };
        let mut best = old;
        let mut best_score = score(old, gain_in(old)) + self.affinity.tolerance;
        // If v was alone, staying is the same as moving to an empty cluster.
        let was_alone = self.member_counts[old as usize] == 0;
        let empty_cluster = if was_alone { None } else { self.empty_clusters.last() };
        for &cluster in self.adjacent_clusters.iter().chain(empty_cluster) {
            if cluster == old {
                continue;
            }
            let cluster_score = score(cluster, gain_in(cluster));
            if cluster_score > best_score {
                best = cluster;
                best_score = cluster_score;
            }
        }
        best
    }

    /// For a vertex that has left `old`, and is about to join another cluster.
    #[inline(always)]
    fn update_empty_clusters(&mut self, old: u32, new: u32) {
        if self.member_counts[new as usize] == 0 {
            self.empty_clusters.pop();
        } else if self.member_counts[old as usize] == 0 {
            // Rounding errors may have left a remainder.
            self.cluster_sizes[old as usize] = 0.0;
            self.empty_clusters.push(old);
        }
    }
}

fn gumbel_quantile(index: usize) -> f64 {
    let probability = (index as f64 + 0.5) / GUMBEL_QUANTILES as f64;
    let exponential = -probability.ln();
    let quantile = -exponential.ln();
    // The last bits of a logarithm can differ between platforms, so they are rounded off.
    f64::from(quantile as f32)
}
