//! One piece's model: a variable per vertex, obstacles as rows, and then rank rows on growing regions.

use std::sync::Arc;

use clustercert_checker::{Cost, MOST_RANK_VERTICES, Variable, Vertex};
use rand::Rng;
use rand::seq::SliceRandom;

use super::kept::Kept;
use super::piece::{Piece, Shape};
use super::rank::{Rank, Region, TRACE};
use crate::certificate::Text;
use crate::prover::engine::{
    BranchAndBound, Id, Model, NewRow, Pace, Precision, Relaxation, Round, Splitting,
};
use crate::random::Random;

const LEAST_VIOLATION: f32 = 1e-3;
const DEEP_VIOLATION: f32 = 0.02;
/// Regions are tried once in this many rounds, so that the point can settle in between.
const ROUNDS_PER_PASS: usize = 6;
const MOST_REGIONS_PER_PASS: usize = 2000;
/// The steps that one region may take, at first and at most.
const FIRST_EFFORT: usize = 1 << 13;
const MOST_EFFORT: usize = 1 << 21;
const FIRST_REGION: usize = 10;
/// A pooled row that has been out of use for this many rounds is forgotten.
const MEMORY: u32 = 300;

#[derive(Clone)]
pub struct KeptModel {
    pub piece: Arc<Piece>,
    pub best: Vec<bool>,
    deleted: Cost,
    /// Rank rows are too dear to find twice. Each has the number of rounds since it was nearly tight.
    pool: Vec<(Rank, u32)>,
    region_size: usize,
    /// Whether regions still yield rows for what they cost.
    cutting: bool,
    effort: usize,
    /// The steps that all regions have taken.
    steps: u64,
    rounds: usize,
    /// As it was before the latest first split.
    root: Arc<Relaxation>,
}

pub fn label(rank: &Rank) -> Vec<u32> {
    [&[u32::from(rank.stable)], &rank.vertices[..], &rank.weights[..]].concat()
}

pub fn write_axiom(piece: &Piece, label: &[u32], text: &mut Text) {
    let (vertices, weights) = label[1..].split_at(label.len() / 2);
    text.word(if label[0] == 1 { "stable" } else { "rank" });
    text.numbers(vertices.iter().map(|&v| piece.vertices[v as usize]))
        .word(":")
        .numbers(weights.iter().copied());
}

fn add(rank: &Rank, relaxation: &mut Relaxation) {
    let terms = rank.vertices.iter().zip(&rank.weights).map(|(&v, &weight)| (v, i64::from(weight)));
    let plus: Vec<Id> = terms.clone().filter(|term| term.1 == 1).map(|term| term.0).collect();
    let weighted: Vec<_> = terms.filter(|term| term.1 > 1).collect();
    relaxation.add_row(NewRow {
        label: &label(rank),
        plus: &plus,
        weighted: &weighted,
        limit: rank.limit.into(),
        ..NewRow::default()
    });
}

/// Takes each candidate in turn that goes with all those taken.
fn greedy_set(
    candidates: impl Iterator<Item = Vertex>,
    goes_with: impl Fn(Vertex, Vertex) -> bool,
) -> Vec<Vertex> {
    let mut set = Vec::new();
    for v in candidates {
        if set.len() < MOST_RANK_VERTICES - 1 && set.iter().all(|&u| goes_with(u, v)) {
            set.push(v);
        }
    }
    set
}

impl KeptModel {
    /// `start` is a solution.
    pub fn new(piece: Piece, start: Vec<bool>) -> Self {
        let mut root = Relaxation::new(1.0, Precision::Fine);
        for &v in &piece.vertices {
            root.add_variable(Variable::Kept(v), -1);
        }
        let greedy = Kept::by_degree(&piece.graph, piece.shape).flags();
        let mut model = Self {
            piece: Arc::new(piece),
            best: start,
            deleted: 0,
            pool: Vec::new(),
            region_size: FIRST_REGION,
            cutting: true,
            effort: FIRST_EFFORT,
            steps: 0,
            rounds: 0,
            root: Arc::new(root),
        };
        model.offer(&greedy);
        model
    }

    pub fn search(self, random: Random) -> BranchAndBound<Self> {
        let relaxation = Relaxation::clone(&self.root);
        BranchAndBound::new(self, relaxation, random)
    }

    pub fn resume_cutting(&mut self) {
        (self.cutting, self.effort) = (true, MOST_EFFORT.min(4 * self.effort));
    }

    /// A tree of this size takes a few times as long as the regions have.
    pub fn affordable_nodes(&self) -> u64 {
        64 + 4 * self.steps / (self.root.size() as u64 + 1000)
    }

    fn offer(&mut self, solution: &[bool]) {
        self.best = self.piece.combine(&self.best, solution);
        self.deleted = self.best.iter().filter(|&&kept| !kept).count() as Cost;
    }

    /// Stars, or cliques of edges that cannot be kept, and edges with a vertex that misses both ends.
    fn obstacles(&self, values: &[f32], round: &mut Round) -> Vec<Rank> {
        let (piece, graph, mut found) = (&*self.piece, &self.piece.graph, Vec::new());
        let value = |v: Vertex| values[v as usize];
        let mut near = Vec::new();
        for v in graph
            .vertices()
            .take_while(|v| v % 256 > 0 || !round.stop.reached())
            .filter(|&v| value(v) > TRACE)
        {
            let least = if piece.shape == Shape::Cliques { 1.0 - value(v) } else { -1.0 };
            let wanted =
                graph.neighbours(v).iter().filter(|&&u| value(u) > least && !piece.is_keepable(u, v));
            near.clear();
            near.extend(wanted.map(|&u| (u, value(u) - least.max(0.0))));
            for _ in 0..2 {
                near.iter_mut().for_each(|entry| entry.1 *= round.random.random_range(1.0..1.6));
                near.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
                let order = near.iter().map(|entry| entry.0);
                let (others, weight, stable) = if piece.shape == Shape::Cliques {
                    let leaves = greedy_set(order, |a, b| !graph.adjacent(a, b));
                    let weight = leaves.len().saturating_sub(1) as u32;
                    (leaves, weight, false)
                } else {
                    (greedy_set(order, |a, b| graph.adjacent(a, b) && !piece.is_keepable(a, b)), 1, true)
                };
                if weight > 0 && !others.is_empty() {
                    let terms = others.iter().map(|&u| (u, 1)).chain([(v, weight)]).collect();
                    found.push(Rank::new(stable, terms, if stable { 1 } else { weight + 1 }));
                }
            }
        }
        if piece.shape == Shape::Multipartite {
            let order = by_value(values, round.random);
            let kept =
                graph.edges().filter(|&(u, v, _)| value(u) + value(v) > 1.0 && piece.is_keepable(u, v));
            for (u, v, _) in kept.take_while(|_| !round.stop.reached()) {
                let high = order.iter().copied().take_while(|&w| value(u) + value(v) + value(w) > 2.0);
                let apart = high.filter(|&w| !graph.adjacent(u, w) && !graph.adjacent(v, w));
                found.extend(apart.take(3).map(|w| Rank::new(false, vec![(u, 1), (v, 1), (w, 1)], 2)));
            }
        }
        found
    }

    /// Tries regions around the fractional vertices, and enlarges them once few yield a row.
    fn separate_regions(&mut self, values: &[f32], round: &mut Round) {
        let piece = &*self.piece;
        let mut seeds: Vec<Vertex> =
            piece.graph.vertices().filter(|&v| (TRACE..1.0 - TRACE).contains(&values[v as usize])).collect();
        seeds.shuffle(round.random);
        let (mut tried, mut found, mut costly) = (0, 0, 0);
        let mut covered = vec![false; values.len()];
        for seed in seeds.into_iter().take_while(|_| !round.stop.reached()) {
            if covered[seed as usize] || tried == MOST_REGIONS_PER_PASS {
                continue;
            }
            let region = Region::around(piece, seed, self.region_size, values, round.random);
            let mut steps = self.effort;
            let rank = region.separate(piece, values, &mut steps, round.random);
            region.vertices.iter().for_each(|&v| covered[v as usize] = true);
            self.steps += (self.effort - steps) as u64;
            (tried, costly) = (tried + 1, costly + usize::from(steps < MOST_RANK_VERTICES));
            if let Some(rank) = rank.filter(|rank| rank.violation(values) > LEAST_VIOLATION) {
                found += usize::from(rank.violation(values) > DEEP_VIOLATION);
                self.pool.push((rank, 0));
            }
        }
        if 3 * costly > tried {
            (self.region_size, self.cutting) = (FIRST_REGION.max(self.region_size - 2), false);
        } else if 2 * found <= tried {
            let most = MOST_RANK_VERTICES.min(values.len());
            self.cutting &= self.region_size < most;
            self.region_size = most.min(self.region_size + self.region_size / 8 + 1).max(FIRST_REGION);
        }
    }
}

/// Highest first, with ties in random order.
fn by_value(values: &[f32], random: &mut Random) -> Vec<Vertex> {
    let mut order: Vec<Vertex> = (0..values.len() as Vertex).collect();
    order.shuffle(random);
    order.sort_by(|&u, &v| values[v as usize].total_cmp(&values[u as usize]));
    order
}

impl Model for KeptModel {
    fn target(&self) -> Cost {
        self.deleted
    }

    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        let values = relaxation.values().to_vec();
        for rank in
            self.obstacles(&values, round).iter().filter(|rank| rank.violation(&values) > LEAST_VIOLATION)
        {
            add(rank, relaxation);
        }
        if self.cutting && round.age % ROUNDS_PER_PASS == ROUNDS_PER_PASS - 1 {
            self.separate_regions(&values, round);
        }
        self.pool.retain_mut(|(rank, idle)| {
            let violation = rank.violation(&values);
            if violation > LEAST_VIOLATION {
                add(rank, relaxation);
            }
            *idle = if violation > -LEAST_VIOLATION { 0 } else { *idle + u32::from(self.cutting) };
            *idle < MEMORY
        });
    }

    fn improve(&mut self, relaxation: &Relaxation, round: &mut Round) {
        let piece = self.piece.clone();
        let rounded = Kept::greedy(&piece.graph, piece.shape, by_value(relaxation.values(), round.random));
        self.offer(&rounded.flags());
        self.rounds += 1;
        // Each length of anneal gets about the same time.
        if round.depth == 0 || self.rounds.is_multiple_of(64) {
            let doublings = (self.rounds >> if round.depth == 0 { 0 } else { 6 }).trailing_zeros().min(10);
            self.offer(&rounded.anneal(5 << doublings, round.random, round.stop));
        }
    }

    fn adopt(&mut self, other: &Self) {
        (self.best, self.deleted) = (other.best.clone(), other.deleted);
    }

    fn write_axiom(&self, label: &[u32], text: &mut Text) {
        write_axiom(&self.piece, label, text);
    }

    fn split(&mut self, relaxation: &Relaxation) -> Option<(Id, bool)> {
        if relaxation.fixed().is_empty() {
            self.root = Arc::new(relaxation.clone());
        }
        let (graph, values) = (&self.piece.graph, relaxation.values());
        let doubt = |v: Vertex| values[v as usize].min(1.0 - values[v as usize]);
        let sway = |v: Vertex| doubt(v) * graph.neighbours(v).iter().map(|&u| doubt(u) + 0.05).sum::<f32>();
        let best = graph
            .vertices()
            .filter(|&v| doubt(v) > TRACE)
            .map(|v| (sway(v), v))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, v)| v).or_else(|| relaxation.most_fractional(|_| true)).map(|v| (v, true))
    }

    fn pace(&self) -> Pace {
        let splitting = if self.cutting { Splitting::Never } else { Splitting::OnceProgressIsUnder(0.3) };
        let sweeps_per_round = if self.cutting { 40 } else { 20 };
        Pace { sweeps_per_round, root_window: 3, window: 1, splitting, ..Pace::default() }
    }
}
