//! Partitions: simulated annealing, which moves one vertex at a time.

use clustercert_checker::{Solution, Vertex};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::prices::Prices;
use crate::meaning::Meaning;
use crate::progress::Progress;
use crate::query::{Query, Unknown};

/// Each run starts this hot, as a multiple of a pair's mean gain. Sparse clusters form in cool runs,
/// and dense ones come apart only in hot runs.
const TEMPERATURES: [f64; 4] = [0.25, 0.5, 1.0, 2.0];
/// A rounded point needs only its last few vertices placed.
const ROUNDING_TEMPERATURE: f64 = 0.2;
const ROUNDING_SWEEPS: usize = 8;
/// The length of a run grows with the graph, so that tiny ones take no time.
const SWEEPS_PER_VERTEX: usize = 10;
/// The most pairs that a run should look at, which takes some hundredths of a second.
const MOST_WORK: usize = 10_000_000;
/// The share of moves that leave a vertex on its own.
const CHANCE_TO_LEAVE: f64 = 0.1;

#[derive(Clone, Default)]
struct Cluster {
    members: Vec<Vertex>,
    surcharge: f64,
}

pub struct Annealer<'a> {
    query: Query<'a>,
    prices: Prices<'a>,
    random: Xoshiro256PlusPlus,
    /// As many as there are vertices, so most are empty.
    clusters: Vec<Cluster>,
    labels: Vec<usize>,
}

impl<'a> Annealer<'a> {
    pub fn new(query: &Query<'a>) -> Self {
        let random = Xoshiro256PlusPlus::seed_from_u64(0);
        Self {
            query: *query,
            prices: Prices::new(query.instance),
            random,
            clusters: Vec::new(),
            labels: Vec::new(),
        }
    }

    pub fn start(&mut self, progress: &mut Progress) -> Result<(), Unknown> {
        let n = self.query.instance.graph.vertex_count();
        let sweeps =
            (SWEEPS_PER_VERTEX * n).min(MOST_WORK / self.prices.work_per_sweep()).max(ROUNDING_SWEEPS);
        for temperature in TEMPERATURES {
            self.place((0..n).collect());
            progress.offer(self.solution())?;
            if progress.is_settled() {
                break;
            }
            self.anneal(temperature, sweeps)?;
            progress.offer(self.solution())?;
        }
        Ok(())
    }

    /// Each vertex that is still alone gathers the later ones that the point mostly puts with it.
    pub fn round(&mut self, point: &[(Meaning, f64)], progress: &mut Progress) -> Result<(), Unknown> {
        let mut labels: Vec<_> = (0..self.query.instance.graph.vertex_count()).collect();
        for &(meaning, value) in point {
            let Meaning::Together(u, v) = meaning else { continue };
            let (u, v) = (u as usize, v as usize);
            if value > 0.5 && labels[u] == u && labels[v] == v {
                labels[v] = u;
            }
        }
        self.place(labels);
        progress.offer(self.solution())?;
        self.anneal(ROUNDING_TEMPERATURE, ROUNDING_SWEEPS)?;
        progress.offer(self.solution())
    }

    fn place(&mut self, labels: Vec<usize>) {
        self.clusters = vec![Cluster::default(); labels.len()];
        for (v, &label) in (0..).zip(&labels) {
            self.clusters[label].members.push(v);
        }
        for cluster in &mut self.clusters {
            cluster.surcharge = self.prices.surcharge(&cluster.members);
        }
        self.labels = labels;
    }

    /// Cools evenly down to 0.
    fn anneal(&mut self, temperature: f64, sweeps: usize) -> Result<(), Unknown> {
        for sweeps_left in (0..sweeps).rev() {
            let heat = temperature * self.prices.mean_gain * sweeps_left as f64 / sweeps as f64;
            for v in self.query.instance.graph.vertices() {
                // A surcharge takes time for each pair of its cluster.
                if v == 0 || !self.prices.are_pairs_only() {
                    self.query.go_on()?;
                }
                if let Some(target) = self.draw_target(v) {
                    let tolerated = -heat * (1.0 - self.random.random::<f64>()).ln();
                    self.try_move(v, target, tolerated);
                }
            }
        }
        Ok(())
    }

    /// Another cluster: that of a vertex which attracts v, or an empty one.
    fn draw_target(&mut self, v: Vertex) -> Option<usize> {
        let target = if self.random.random_bool(CHANCE_TO_LEAVE) {
            self.clusters.iter().position(|cluster| cluster.members.is_empty())?
        } else {
            self.labels[*self.prices.attracted[v as usize].choose(&mut self.random)? as usize]
        };
        (target != self.labels[v as usize]).then_some(target)
    }

    /// Moves v unless the price would rise by more than `tolerated`.
    fn try_move(&mut self, v: Vertex, target: usize, tolerated: f64) {
        let source = self.labels[v as usize];
        let (from, to) = (&self.clusters[source], &self.clusters[target]);
        let mut rise = self.prices.pairs_with(v, &to.members) - self.prices.pairs_with(v, &from.members);
        if rise > tolerated && self.prices.are_pairs_only() {
            return;
        }
        let shrunk = self.priced(from.members.iter().copied().filter(|&u| u != v).collect());
        let grown = self.priced([&to.members[..], &[v]].concat());
        rise += shrunk.surcharge + grown.surcharge - from.surcharge - to.surcharge;
        if rise <= tolerated {
            self.clusters[source] = shrunk;
            self.clusters[target] = grown;
            self.labels[v as usize] = target;
        }
    }

    fn priced(&self, members: Vec<Vertex>) -> Cluster {
        Cluster { surcharge: self.prices.surcharge(&members), members }
    }

    /// The present partition, with each misfit on its own.
    fn solution(&self) -> Solution {
        let mut solution = Solution::default();
        for cluster in self.clusters.iter().filter(|cluster| !cluster.members.is_empty()) {
            let mut members = cluster.members.clone();
            while let Some(misfit) = self.prices.misfit(&members) {
                members.retain(|&v| v != misfit);
                solution.clusters.push(vec![misfit]);
            }
            // In the annealer's own order, so that the same edges are left out as it priced.
            let left_out = self.prices.left_out(&members);
            solution.left_out.extend(left_out.into_iter().map(|(u, v)| (u.min(v), u.max(v))));
            members.sort_unstable();
            solution.clusters.push(members);
        }
        solution.clusters.sort_unstable();
        solution
    }
}
