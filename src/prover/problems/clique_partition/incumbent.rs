//! A component's best solution, and the local search that improves it.

use std::sync::Arc;

use clustercert_checker::{Cost, Vertex};
use rand::Rng;

use super::Shared;
use super::affinity::{Affinity, Labels};
use super::moves::Mover;
use super::multilevel::{combine, move_groups};
use super::rounding::rounded;
use crate::prover::engine::Relaxation;
use crate::prover::models::pairs::Pairs;
use crate::random::Random;
use crate::stop::Stop;

/// The links that annealing may visit for each term of a round's rows.
const ANNEALING_SHARE: f64 = 0.2;

#[derive(Clone)]
pub struct Incumbent<'a> {
    shared: &'a Shared<'a>,
    vertices: Arc<[Vertex]>,
    pub affinity: Arc<Affinity>,
    pub labels: Labels,
    pub excess: Cost,
    /// The work that annealing has earned and not yet spent.
    credit: f64,
    anneals: u32,
}

impl<'a> Incumbent<'a> {
    pub(super) fn new(shared: &'a Shared, vertices: &[Vertex], affinity: Affinity, labels: Labels) -> Self {
        let excess = affinity.exact_excess(shared.instance, &shared.objective, vertices, &labels);
        Self {
            shared,
            vertices: vertices.into(),
            affinity: Arc::new(affinity),
            labels,
            excess,
            credit: 0.0,
            anneals: 0,
        }
    }

    /// Searches from a rounding of the relaxation's values.
    pub fn search_near(&mut self, pairs: &Pairs, relaxation: &Relaxation, random: &mut Random, stop: &Stop) {
        let start = rounded(self.labels.len(), pairs, relaxation.values(), random);
        let affinity = self.affinity.clone();
        let mut mover = Mover::new(&affinity, start);
        mover.descend(random, stop);
        if stop.reached() {
            return;
        }
        self.offer(&mover.labels);
        self.credit += ANNEALING_SHARE * relaxation.size() as f64;
        // Anneals cycle through four temperatures, and grow longer.
        let sweeps = 8 << (self.anneals / 4).min(5);
        let work = ((sweeps + 10) * affinity.link_count()) as f64;
        if self.credit >= work {
            self.credit -= work;
            let heat = affinity.heat() * f64::from(1 << (self.anneals % 4));
            self.anneals += 1;
            let mut mover =
                Mover::new(&affinity, if random.random() { mover.labels } else { self.labels.clone() });
            mover.anneal(heat, sweeps, random, stop);
            self.offer(&move_groups(&affinity, mover.labels, random, stop));
        }
    }

    fn offer(&mut self, labels: &[u32]) {
        let mut combined = self.labels.clone();
        let saving = combine(&self.affinity, &mut combined, labels);
        let excess = match self.affinity.has_exact_sums() {
            true => self.excess - saving as Cost,
            false => self.affinity.exact_excess(
                self.shared.instance,
                &self.shared.objective,
                &self.vertices,
                &combined,
            ),
        };
        if excess <= self.excess {
            (self.labels, self.excess) = (combined, excess);
        }
    }
}
