//! One component's model: pair variables, and solutions from rounding and local search.

use std::sync::Arc;

use clustercert_checker::{Cost, Vertex};
use rand::Rng;

use super::Shared;
use super::affinity::{Affinity, Labels};
use super::component::FEW_VERTICES;
use super::moves::Mover;
use super::multilevel::{combine, move_groups};
use super::rounding::rounded;
use crate::certificate::Text;
use crate::prover::engine::{Id, Model, Pace, Relaxation, Round};
use crate::prover::pairs::Pairs;

/// The engine's step, in units of a typical cost. A large component doubles it while its gap is wide.
pub const STEP: f64 = 0.5;
/// The share of the sweeps' work that annealing may spend, counting a link as a term.
const ANNEALING_SHARE: f64 = 0.2;

#[derive(Clone)]
pub struct PairModel<'a> {
    shared: &'a Shared<'a>,
    pub pairs: Pairs<'a>,
    affinity: Arc<Affinity>,
    /// A typical cost.
    scale: f64,
    pub best: Labels,
    best_excess: Cost,
    step: f64,
    /// Rows are sought at the point this far from the best solution towards the relaxation's. The
    /// rows of an optimal proof are tight for an optimal solution, and so are those found near it.
    distance: f32,
    last_gap: f64,
    /// The work that annealing has earned and not yet spent.
    credit: f64,
    anneals: u32,
}

impl<'a> PairModel<'a> {
    /// Each cluster of `best` is a run of consecutive vertices.
    pub(super) fn new(
        shared: &'a Shared,
        pairs: Pairs<'a>,
        affinity: Affinity,
        scale: f64,
        best: Labels,
    ) -> Self {
        let best_excess = affinity.exact_excess(shared.instance, &shared.objective, pairs.vertices(), &best);
        Self {
            shared,
            pairs,
            affinity: Arc::new(affinity),
            scale,
            best,
            best_excess,
            step: STEP,
            distance: 0.1,
            last_gap: f64::INFINITY,
            credit: 0.0,
            anneals: 0,
        }
    }

    fn offer(&mut self, labels: &[u32]) {
        let mut combined = self.best.clone();
        let saving = combine(&self.affinity, &mut combined, labels);
        let excess = match self.affinity.has_exact_sums() {
            true => self.best_excess - saving as Cost,
            false => self.affinity.exact_excess(
                self.shared.instance,
                &self.shared.objective,
                self.pairs.vertices(),
                &combined,
            ),
        };
        if excess <= self.best_excess {
            (self.best, self.best_excess) = (combined, excess);
        }
    }

    /// Gives the pairs of the first solution's clusters their variables, if they are not too many.
    fn add_cluster_pairs(&mut self, relaxation: &mut Relaxation, round: &Round) {
        let sizes: Vec<_> = self.best.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
        if sizes.iter().map(|size| size * size).sum::<usize>() > 4 * self.affinity.link_count() + (1 << 21) {
            return;
        }
        let mut start = 0;
        for size in sizes.into_iter().take_while(|_| !round.stop.reached()) {
            let end = start + size as Vertex;
            (start..end).for_each(|u| (u + 1..end).for_each(|v| _ = self.pairs.id(u, v, relaxation)));
            start = end;
        }
    }

    /// Sets the step, the distance and the kind of stars from how the root's gap is closing.
    fn adapt(&mut self, relaxation: &mut Relaxation, round: &Round) {
        let gap = self.best_excess as f64 - round.bound;
        let share = gap / self.best_excess as f64;
        let step = STEP * if share > 0.02 && self.affinity.link_count() > 1 << 16 { 2.0 } else { 1.0 };
        if std::mem::replace(&mut self.step, step) != step {
            relaxation.set_scale(self.scale / step);
        }
        let is_slow = gap > 0.98 * std::mem::replace(&mut self.last_gap, gap);
        self.distance = (self.distance + if is_slow { 0.05 } else { 0.01 }).min(1.0);
        if share < 0.002 || self.best.len() <= FEW_VERTICES {
            self.pairs.allow_second_centres();
        }
    }
}

impl Model for PairModel<'_> {
    fn target(&self) -> Cost {
        self.best_excess
    }

    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        match (round.depth, round.age) {
            (0, 0) => {
                self.add_cluster_pairs(relaxation, round);
                if self.shared.is_plain {
                    return self.pairs.pack(&self.best, relaxation, round);
                }
            }
            (0, _) => self.adapt(relaxation, round),
            _ => self.distance = 1.0,
        }
        let (best, distance) = (&self.best, self.distance);
        self.pairs.separate_at(relaxation, round, |u, v, value| {
            distance * value + (1.0 - distance) * f32::from(best[u as usize] == best[v as usize])
        });
    }

    fn improve(&mut self, relaxation: &Relaxation, round: &mut Round) {
        let affinity = self.affinity.clone();
        let links = affinity.link_count().max(1) as f64;
        let mut mover =
            Mover::new(&affinity, rounded(affinity.len(), &self.pairs, relaxation.values(), round.random));
        mover.descend(round.random, round.stop);
        if round.stop.reached() {
            return;
        }
        self.offer(&mover.labels);
        self.credit += ANNEALING_SHARE * relaxation.size() as f64;
        // Anneals cycle through four temperatures, and grow longer.
        let sweeps = 8 << (self.anneals / 4).min(5);
        let work = (sweeps + 10) as f64 * links;
        if self.credit >= work {
            self.credit -= work;
            let heat = self.affinity.heat() * f64::from(1 << (self.anneals % 4));
            self.anneals += 1;
            let mut mover =
                Mover::new(&affinity, if round.random.random() { mover.labels } else { self.best.clone() });
            mover.anneal(heat, sweeps, round.random, round.stop);
            self.offer(&move_groups(&affinity, mover.labels, round.random, round.stop));
        }
    }

    fn split(&mut self, relaxation: &Relaxation) -> Option<(Id, bool)> {
        let mut solution = vec![false; relaxation.values().len()];
        self.pairs
            .all()
            .iter()
            .for_each(|&(u, v, id)| solution[id as usize] = self.best[u as usize] == self.best[v as usize]);
        relaxation
            .most_blamed(&solution)
            .or_else(|| relaxation.most_fractional(|_| true))
            .map(|id| (id, true))
    }

    fn pace(&self) -> Pace {
        Pace { patience: 1, ..Pace::default() }
    }

    fn adopt(&mut self, other: &Self) {
        (self.best, self.best_excess) = (other.best.clone(), other.best_excess);
    }

    fn spell(&self, label: &[u32], text: &mut Text) {
        self.pairs.spell(label, text);
    }
}
