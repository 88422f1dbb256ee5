//! The best partition so far, and the local search that improves it.

use std::collections::BTreeMap;
use std::sync::Arc;

use clustercert_checker::{Cost, Vertex, Weight};
use rand::Rng;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use crate::graphs::uncross;
use crate::prover::models::one_cluster::Ground;
use crate::random::Random;
use crate::stop::Stop;

/// The shortest anneal of a large graph makes about this many moves.
const FIRST_MOVES: usize = 1 << 20;
const MOST_ATTEMPTS: u32 = 1 << 10;
/// In a larger graph, the best partition is noted only after each sweep.
const CHEAP_TO_COPY: usize = 2000;

pub struct Incumbent {
    pub ground: Arc<Ground>,
    pub budget: Weight,
    labels: Vec<u32>,
    pub cost: Cost,
    attempts: u32,
    /// The number of edges that local search has visited.
    pub steps: u64,
}

/// Clusters may exceed the budget here, but never hold two terminals. Labels are vertex numbers.
struct State<'a> {
    ground: &'a Ground,
    budget: Weight,
    labels: Vec<u32>,
    loads: Vec<Weight>,
    sizes: Vec<u32>,
    has_terminal: Vec<bool>,
    /// Includes every label that is not in use.
    spare: Vec<u32>,
    cut: Weight,
    overload: Weight,
}

impl<'a> State<'a> {
    fn new(ground: &'a Ground, budget: Weight, labels: Vec<u32>) -> Self {
        let n = labels.len();
        let (mut loads, mut sizes, mut has_terminal, mut cut) = (vec![0; n], vec![0; n], vec![false; n], 0);
        for (v, &label) in labels.iter().enumerate() {
            let leaving = ground.graph.incident(v as Vertex).filter(|&(u, _)| labels[u as usize] != label);
            let boundary: Weight = leaving.map(|(_, weight)| weight).sum();
            loads[label as usize] += ground.graph.vertex_weight(v as Vertex) + boundary;
            sizes[label as usize] += 1;
            has_terminal[label as usize] |= ground.is_terminal[v];
            cut += boundary;
        }
        let overload = loads.iter().map(|load| (load - budget).max(0)).sum();
        let spare = (0..n as u32).filter(|&label| sizes[label as usize] == 0).collect();
        Self { ground, budget, labels, loads, sizes, has_terminal, spare, cut: cut / 2, overload }
    }

    /// Moves v to a neighbour's cluster or a new one, by chance if that raises the cut and the priced overload.
    fn try_move(&mut self, v: Vertex, price: f64, heat: f64, random: &mut Random) {
        let (graph, from) = (&self.ground.graph, self.labels[v as usize] as usize);
        let pick = graph.neighbours(v).get(random.random_range(0..=graph.degree(v) as u32) as usize);
        let Some(to) = pick.map(|&u| self.labels[u as usize]).or(self.spare.last().copied()) else { return };
        let (to, is_terminal) = (to as usize, self.ground.is_terminal[v as usize]);
        if to == from || is_terminal && self.has_terminal[to] {
            return;
        }
        let (mut alone, mut left, mut joined) = (graph.vertex_weight(v), 0, 0);
        for (u, weight) in graph.incident(v) {
            let label = self.labels[u as usize] as usize;
            alone += weight;
            left += if label == from { weight } else { 0 };
            joined += if label == to { weight } else { 0 };
        }
        let loads = [self.loads[from] - alone + 2 * left, self.loads[to] - 2 * joined + alone];
        let over = |load: Weight| (load - self.budget).max(0);
        let overload = over(loads[0]) - over(self.loads[from]) + over(loads[1]) - over(self.loads[to]);
        let rise = (left - joined) as f64 + price * overload as f64;
        // A cheap stand-in for exp(-rise / heat), which is also the same on every platform.
        if rise > 0.0
            && random.random::<f64>()
                >= (0..4).fold((1.0 - rise / (16.0 * heat)).max(0.0), |chance, _| chance * chance)
        {
            return;
        }
        (self.cut, self.overload) = (self.cut + left - joined, self.overload + overload);
        (self.labels[v as usize], self.loads[from], self.loads[to]) = (to as u32, loads[0], loads[1]);
        if is_terminal {
            (self.has_terminal[from], self.has_terminal[to]) = (false, true);
        }
        if self.sizes[to] == 0 {
            self.spare.pop();
        }
        self.sizes[to] += 1;
        self.sizes[from] -= 1;
        self.spare.extend((self.sizes[from] == 0).then_some(from as u32));
    }

    /// Merges pairs of clusters that fit together, the most attached first. Returns whether any did.
    fn merge(&mut self, random: &mut Random) -> bool {
        let mut between = FxHashMap::default();
        for &(u, v, weight) in &self.ground.edges {
            let (a, b) = (self.labels[u as usize] as usize, self.labels[v as usize] as usize);
            if a != b {
                *between.entry((a.min(b), a.max(b))).or_insert(0) += weight;
            }
        }
        let mut pairs: Vec<((usize, usize), Weight)> = between.into_iter().collect();
        pairs.sort_unstable();
        pairs.shuffle(random);
        let share = |&((a, b), weight): &((usize, usize), Weight)| {
            weight as f64 / (1.0 + self.loads[a].min(self.loads[b]) as f64)
        };
        pairs.sort_by(|x, y| share(y).total_cmp(&share(x)));
        let mut into: Vec<Option<u32>> = vec![None; self.labels.len()];
        for ((a, b), weight) in pairs {
            let fits = self.loads[a] - 2 * weight + self.loads[b] <= self.budget
                && !(self.has_terminal[a] && self.has_terminal[b]);
            if fits && into[a].is_none() && into[b].is_none() {
                (into[a], into[b]) = (Some(a as u32), Some(a as u32));
            }
        }
        let labels = self.labels.iter().map(|&label| into[label as usize].unwrap_or(label)).collect();
        *self = Self::new(self.ground, self.budget, labels);
        into.iter().any(Option::is_some)
    }
}

impl Incumbent {
    /// `labels` are any numbers that describe a solution.
    pub fn new(ground: Arc<Ground>, budget: Weight, labels: Vec<u32>) -> Self {
        let mut firsts = FxHashMap::default();
        let labels: Vec<u32> =
            labels.into_iter().zip(0..).map(|(label, v)| *firsts.entry(label).or_insert(v)).collect();
        let cost = State::new(&ground, budget, labels.clone()).cut.into();
        Self { ground, budget, labels, cost, attempts: 0, steps: 0 }
    }

    pub fn clusters(&self) -> Vec<Vec<Vertex>> {
        let mut clusters = vec![Vec::new(); self.labels.len()];
        self.labels.iter().zip(0..).for_each(|(&label, v)| clusters[label as usize].push(v));
        clusters.retain(|members| !members.is_empty());
        clusters
    }

    /// The same partition of a subgraph, whose vertices are in increasing order.
    pub fn restricted(&self, members: &[Vertex]) -> Self {
        let mut ground = Ground::new(&self.ground.graph, members.to_vec(), &self.ground.is_terminal);
        ground.vertices = self.ground.named(members);
        Self::new(Arc::new(ground), self.budget, members.iter().map(|&v| self.labels[v as usize]).collect())
    }

    /// Disjoint sets of at least about `size` vertices, each a few neighbouring clusters.
    pub fn groups(&self, size: usize) -> Vec<Vec<Vertex>> {
        let mut clusters = vec![Vec::new(); self.labels.len()];
        self.labels.iter().zip(0..).for_each(|(&label, v)| clusters[label as usize].push(v));
        let mut groups = Vec::new();
        for first in 0..clusters.len() as u32 {
            let (mut group, mut attachments, mut count) = (Vec::new(), BTreeMap::from([(first, 0)]), 0);
            while let Some((&label, _)) =
                attachments.iter().max_by_key(|entry| entry.1).filter(|_| group.len() < size || count < 3)
            {
                attachments.remove(&label);
                let members = std::mem::take(&mut clusters[label as usize]);
                for (u, weight) in members.iter().flat_map(|&v| self.ground.graph.incident(v)) {
                    if !clusters[self.labels[u as usize] as usize].is_empty() {
                        *attachments.entry(self.labels[u as usize]).or_default() += weight;
                    }
                }
                group.extend(members);
                count += 1;
            }
            group.sort_unstable();
            groups.extend((count > 1).then_some(group));
        }
        groups
    }

    pub fn is_exhausted(&self) -> bool {
        self.attempts >= MOST_ATTEMPTS
    }

    fn note(&mut self, state: &State) {
        if state.overload == 0 && Cost::from(state.cut) < self.cost {
            self.labels.clone_from(&state.labels);
            self.cost = state.cut.into();
        }
    }

    /// One anneal. Each length gets about the same time.
    pub fn improve(&mut self, random: &mut Random, stop: &Stop) {
        self.attempts += 1;
        let heat = random.random_range(0.2..1.0);
        let sweeps = (FIRST_MOVES / self.labels.len()).clamp(10, 50) << self.attempts.trailing_zeros().min(8);
        self.anneal(self.labels.clone(), sweeps as u32, heat, random, stop);
    }

    /// Tries the partition that a cover by permitted clusters uncrosses into.
    pub fn offer_cover(&mut self, cover: Vec<Vec<Vertex>>, random: &mut Random, stop: &Stop) {
        let mut labels = self.labels.clone();
        uncross(&self.ground.graph, cover)
            .iter()
            .for_each(|members| members.iter().for_each(|&v| labels[v as usize] = members[0]));
        self.anneal(labels, 20, 0.2, random, stop);
    }

    /// `heat` is in typical edges.
    fn anneal(&mut self, labels: Vec<u32>, sweeps: u32, heat: f64, random: &mut Random, stop: &Stop) {
        let (ground, n) = (self.ground.clone(), labels.len());
        let typical = ground.graph.total_weight() as f64 / ground.edges.len() as f64;
        let mut state = State::new(&ground, self.budget, labels);
        let mut price = 1.0f64;
        let merge = |state: &mut State, random: &mut Random| {
            (0..64).take_while(|_| !stop.reached() && state.merge(random)).count()
        };
        merge(&mut state, random);
        self.note(&state);
        for sweep in (0..sweeps).take_while(|_| !stop.reached()) {
            let left = 1.0 - f64::from(sweep) / f64::from(sweeps);
            for v in ground.graph.vertices() {
                state.try_move(v, price, heat * typical * (0.1 + left), random);
                if n <= CHEAP_TO_COPY {
                    self.note(&state);
                }
            }
            self.note(&state);
            // A large graph is overloaded somewhere at any moderate price.
            let rise = if n <= CHEAP_TO_COPY { 1.1 } else { 1.5 };
            price = (price * if state.overload > 0 { rise } else { 0.9 }).clamp(1e-6, 1e9);
            self.steps += (ground.edges.len() + 8 * n) as u64;
        }
        merge(&mut state, random);
        self.note(&state);
    }
}
