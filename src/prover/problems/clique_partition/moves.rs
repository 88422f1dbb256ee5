//! Moves of single vertices between clusters: greedy descent, and annealing.

use std::collections::VecDeque;

use clustercert_checker::Vertex;
use rand::Rng;
use rand::seq::SliceRandom;

use super::affinity::{Affinity, CLOCK_INTERVAL, Labels};
use crate::random::Random;
use crate::stop::Stop;

pub struct Mover<'a> {
    affinity: &'a Affinity,
    pub labels: Labels,
    /// Each cluster's size and, unless that list is empty, its skew.
    totals: Vec<f64>,
    skews: Vec<f64>,
    counts: Vec<u32>,
    unused: Vec<u32>,
    /// The current vertex's attraction to each cluster in `near`.
    pull: Vec<f64>,
    near: Vec<u32>,
}

impl<'a> Mover<'a> {
    pub fn new(affinity: &'a Affinity, labels: Labels) -> Self {
        let n = affinity.len();
        let (mut totals, mut counts) = (vec![0.0; n], vec![0; n]);
        for (&label, size) in labels.iter().zip(&affinity.sizes) {
            totals[label as usize] += size;
            counts[label as usize] += 1;
        }
        let unused = (0..n as u32).filter(|&label| counts[label as usize] == 0).collect();
        let skews = affinity.cluster_skews(&labels);
        Self { affinity, labels, totals, skews, counts, unused, pull: vec![0.0; n], near: Vec::new() }
    }

    pub fn shuffled(&self, random: &mut Random) -> Vec<Vertex> {
        let mut order: Vec<Vertex> = (0..self.labels.len() as Vertex).collect();
        // Shuffling within windows keeps a large graph's neighbourhoods in the cache.
        order.chunks_mut(1 << 13).for_each(|window| window.shuffle(random));
        order
    }

    /// Moves v to the cluster, or new cluster, with the best `score(label, gain)`. Staying wins ties.
    #[inline]
    pub fn place(&mut self, v: Vertex, mut score: impl FnMut(u32, f64) -> f64) -> bool {
        let (affinity, old) = (self.affinity, self.labels[v as usize]);
        let (size, skew) = (affinity.sizes[v as usize], affinity.skew(v));
        self.totals[old as usize] -= size;
        self.add_skew(old, -skew);
        self.counts[old as usize] -= 1;
        // Neighbours in the same cluster tend to come in runs, which are summed in a register.
        let (mut label, mut run) = (old, 0.0);
        for &(u, attraction) in affinity.links(v) {
            if self.labels[u as usize] != label {
                self.add_pull(label, run);
                (label, run) = (self.labels[u as usize], 0.0);
            }
            run += attraction;
        }
        self.add_pull(label, run);
        let gain = |label: u32| {
            let gain = self.pull[label as usize] - affinity.penalty * size * self.totals[label as usize];
            self.skews.get(label as usize).map_or(gain, |total| gain + affinity.penalty * skew * total)
        };
        let mut best = (old, score(old, gain(old)) + affinity.tolerance);
        let alone = self.unused.last().filter(|_| self.counts[old as usize] > 0);
        for &label in self.near.iter().chain(alone).filter(|&&label| label != old) {
            let value = score(label, gain(label));
            if value > best.1 {
                best = (label, value);
            }
        }
        self.near.drain(..).for_each(|label| self.pull[label as usize] = 0.0);
        let new = best.0;
        if new != old && self.counts[new as usize] == 0 {
            self.unused.pop();
        } else if new != old && self.counts[old as usize] == 0 {
            self.totals[old as usize] = 0.0;
            self.unused.push(old);
        }
        self.totals[new as usize] += size;
        self.add_skew(new, skew);
        self.counts[new as usize] += 1;
        self.labels[v as usize] = new;
        new != old
    }

    #[inline]
    fn add_skew(&mut self, label: u32, skew: f64) {
        if let Some(total) = self.skews.get_mut(label as usize) {
            *total += skew;
        }
    }

    #[inline]
    fn add_pull(&mut self, label: u32, attraction: f64) {
        if self.pull[label as usize] == 0.0 {
            self.near.push(label);
        }
        self.pull[label as usize] += attraction;
    }

    pub fn is_alone(&self, v: Vertex) -> bool {
        self.counts[self.labels[v as usize] as usize] == 1
    }

    /// Moves vertices while that gains, revisiting the neighbours of those that moved.
    pub fn descend(&mut self, random: &mut Random, stop: &Stop) {
        let mut queue = VecDeque::from(self.shuffled(random));
        let mut queued = vec![true; self.labels.len()];
        // Rounding could in principle make moves cycle.
        for visit in 1..100 * self.labels.len() {
            let Some(v) = queue.pop_front().filter(|_| visit % CLOCK_INTERVAL != 0 || !stop.reached()) else {
                return;
            };
            queued[v as usize] = false;
            if self.place(v, |_, gain| gain) {
                let others = self
                    .affinity
                    .links(v)
                    .iter()
                    .map(|link| link.0)
                    .filter(|&u| self.labels[u as usize] != self.labels[v as usize]);
                queue.extend(others.filter(|&u| !std::mem::replace(&mut queued[u as usize], true)));
            }
        }
    }

    /// Sweeps with noisy gains, while the noise falls from `heat` to nearly nothing.
    pub fn anneal(&mut self, heat: f64, sweeps: usize, random: &mut Random, stop: &Stop) {
        // The largest of the gains plus Gumbel noise is a draw from the Boltzmann distribution.
        let gumbel: Vec<f64> =
            (0..256).map(|index| -(-((f64::from(index) + 0.5) / 256.0).ln()).ln() as f32 as f64).collect();
        for sweep in 0..sweeps {
            let temperature = heat * (1.0 - 0.9 * sweep as f64 / sweeps as f64);
            for v in 0..self.labels.len() {
                if v % CLOCK_INTERVAL == 0 && stop.reached() {
                    return;
                }
                self.place(v as Vertex, |_, gain| {
                    gain + temperature * gumbel[usize::from(random.random::<u8>())]
                });
            }
        }
    }
}
