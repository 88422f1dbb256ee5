//! Shares the work on one component among annealing, columns and pairs.
//!
//! Columns give the tighter bound, but their enumeration fails on large clusters, and pairs give a
//! bound at any size. The shares are counted in steps, not seconds, so that runs repeat.

use std::time::Duration;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Objective, Solution, Vertex};
use rand::RngCore;

use super::anneal::{Annealing, Partition};
use super::pair_model::PairModel;
use super::piece::{Packed, Piece};
use super::pricing::Enumeration;
use crate::certificate::Text;
use crate::graphs::cheapest_left_out;
use crate::prover::engine::BranchAndBound;
use crate::prover::models::columns::{Columns, STEPS_PER_CALL};
use crate::prover::parts::{Part, Proved, Range, Turn};
use crate::random::{Random, seeded};

const FIRST_SWEEPS: u64 = 10;
const MOST_SWEEPS: u64 = 5000;
/// Columns close most small components before pairs start.
const HEAD_START: u64 = 1 << 25;

pub struct Component<'a> {
    whole: &'a Instance,
    objective: &'a Objective<'a>,
    piece: Piece,
    random: Random,
    best: Option<Packed>,
    /// The latest rounding of a relaxation, for annealing to start from.
    suggested: Option<Vec<Vec<Vertex>>>,
    annealing: Option<Annealing>,
    runs: u32,
    annealing_steps: u64,
    /// Starts after the first annealing run.
    columns: Option<Columns<Enumeration>>,
    pairs: Option<BranchAndBound<PairModel<'a>>>,
    pair_steps: u64,
}

impl<'a> Component<'a> {
    pub fn new(
        whole: &'a Instance,
        objective: &'a Objective<'a>,
        piece: Piece,
        known: Option<Vec<Vec<Vertex>>>,
        random: Random,
    ) -> Self {
        let (graph, n) = (&piece.instance.graph, piece.len());
        let least_degree = piece.s().map_or(n / 2 + 1, |s| n.saturating_sub(s) / 2);
        let as_one = graph
            .vertices()
            .all(|v| graph.degree(v) >= least_degree)
            .then(|| vec![graph.vertices().collect()]);
        let mut component = Self {
            whole,
            objective,
            piece,
            random,
            best: None,
            suggested: None,
            annealing: None,
            runs: 0,
            annealing_steps: 0,
            columns: None,
            pairs: None,
            pair_steps: 0,
        };
        for clusters in [Some(Vec::new()), known, as_one].into_iter().flatten() {
            component.offer(clusters);
        }
        component
    }

    fn offer(&mut self, clusters: Vec<Vec<Vertex>>) -> Packed {
        let packed = self.piece.pack(clusters);
        if let Some(columns) = &mut self.columns {
            packed
                .clusters
                .iter()
                .zip(&packed.gains)
                .for_each(|(members, &gain)| columns.add(members.clone(), gain));
        }
        if self.piece.is_within_limit(&packed)
            && self.best.as_ref().is_none_or(|best| packed.gain() > best.gain())
        {
            self.best = Some(packed.clone());
        }
        packed
    }

    fn column_bound(&self) -> Cost {
        let lemma = self.columns.as_ref().and_then(|columns| columns.lemma.as_ref());
        lemma.map_or(0, |lemma| self.piece.weight() - lemma.most_gain)
    }

    fn least(&self) -> Cost {
        self.column_bound().max(self.pairs.as_ref().map_or(0, BranchAndBound::least))
    }

    /// Runs alternate between fresh starts, which grow longer, and cool ones from a good partition.
    fn anneal(&mut self) {
        let mut annealing = self.annealing.take().unwrap_or_else(|| {
            let sweeps = (FIRST_SWEEPS << (self.runs / 4).min(20)).min(MOST_SWEEPS);
            match (self.runs % 4, self.suggested.take(), &self.best) {
                (1 | 3, Some(suggested), _) => self.piece.annealing(&suggested, 0.6, sweeps / 2),
                (1..=3, _, Some(best)) => self.piece.annealing(&best.clusters, 0.4, sweeps),
                _ => self.piece.annealing(&[], 0.0, sweeps),
            }
        });
        self.annealing_steps += annealing.run(&self.piece.instance.graph, STEPS_PER_CALL, &mut self.random);
        if !annealing.is_over() {
            self.annealing = Some(annealing);
            return;
        }
        self.runs += 1;
        let packed = self.offer(annealing.finish());
        if self.columns.is_none() {
            self.start_columns(self.best.clone().filter(|best| best.gain() > 0).unwrap_or(packed));
        }
    }

    fn start_columns(&mut self, start: Packed) {
        let (piece, random) = (&self.piece, seeded(self.random.next_u64()));
        let (pricing, vertices) = (Enumeration::new(piece.region.clone()), piece.region.vertices.clone());
        let least_merges = piece.len() - piece.most_clusters;
        let mut columns =
            Columns::new(pricing, vertices, &piece.shares(&start), least_merges, piece.typical_gain, random);
        start.clusters.into_iter().zip(start.gains).for_each(|(members, gain)| columns.add(members, gain));
        self.columns = Some(columns);
    }

    fn step_pairs(&mut self, target: Cost, turn: &Turn) -> Option<Vec<Vec<Vertex>>> {
        let search = self.pairs.get_or_insert_with(|| {
            let (model, relaxation) = PairModel::new(self.whole, self.objective, self.piece.clone());
            BranchAndBound::new(model, relaxation, seeded(self.random.next_u64()))
        });
        let before = search.model().best.gain();
        search.lower_goal(target);
        search.run(turn.threads, &turn.stop.within(Duration::ZERO), turn.stop);
        self.pair_steps += search.model().steps_per_round;
        Some(&search.model().best).filter(|best| best.gain() > before).map(|best| best.clusters.clone())
    }

    /// Returns false if neither way of proving can go on.
    fn step(&mut self, target: Cost, turn: &Turn) -> bool {
        let Some(columns) = &mut self.columns else {
            self.anneal();
            return true;
        };
        let column_clock = Some(columns.steps).filter(|_| !columns.has_given_up());
        let pair_share = if columns.lemma.is_some() { 16 * self.pair_steps } else { self.pair_steps / 3 };
        let pairs_go_on = !self.pairs.as_ref().is_some_and(BranchAndBound::is_over);
        let pair_clock = pairs_go_on.then_some(HEAD_START + pair_share);
        let Some(clock) = column_clock.into_iter().chain(pair_clock).min() else { return false };
        let suggestion = if 4 * self.annealing_steps < clock {
            self.anneal();
            None
        } else if column_clock == Some(clock) {
            columns.step(self.piece.weight() - target, turn.threads, turn.stop)
        } else {
            self.step_pairs(target, turn)
        };
        if let Some(clusters) = suggestion {
            self.suggested = Some(self.offer(clusters).clusters);
        }
        true
    }
}

impl Part for Component<'_> {
    fn range(&self) -> Range {
        let (least, weight) = (self.least(), self.piece.weight());
        Range {
            least: if least > weight { INFEASIBLE } else { least },
            best: self.best.as_ref().map(|best| weight - best.gain()),
        }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        let mut paused = false;
        loop {
            let target = self.range().best.unwrap_or(self.piece.weight() + 1).min(turn.goal);
            if self.least() >= target || paused {
                return self.least() < target;
            } else if !self.step(target, turn) {
                return false;
            }
            paused = turn.pause.reached();
        }
    }

    fn finish(mut self: Box<Self>) -> Proved {
        if let Some(annealing) = self.annealing.take().filter(|_| self.runs == 0) {
            self.offer(annealing.finish());
        }
        let (range, by_columns) = (self.range(), self.column_bound() == self.least());
        let Self { piece, best, columns, pairs, .. } = *self;
        let (vertices, mut lemmas) = (&piece.region.vertices, Text::default());
        let nodes = columns.as_ref().map_or(0, |columns| columns.nodes)
            + pairs.as_ref().map_or(0, BranchAndBound::nodes);
        if by_columns {
            columns
                .iter()
                .flat_map(|columns| &columns.lemma)
                .for_each(|lemma| lemma.write(vertices, piece.weight(), &mut lemmas));
        } else if let Some(pairs) = pairs {
            pairs.finish().0.write_part(vertices, &mut lemmas);
        }
        let named = |v: Vertex| vertices[v as usize];
        let solution = best.map(|best| Solution {
            left_out: cheapest_left_out(&piece.instance, &best.clusters)
                .into_iter()
                .map(|(u, v)| (named(u), named(v)))
                .collect(),
            clusters: Partition::new(piece.len(), &best.clusters)
                .into_clusters()
                .into_iter()
                .map(|members| members.into_iter().map(named).collect())
                .collect(),
        });
        Proved { range, solution, lemmas, nodes }
    }
}
