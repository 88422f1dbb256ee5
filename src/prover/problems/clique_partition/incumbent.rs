//! A component's best solution, and the local search that improves it.
//!
//! A search rounds the relaxation's values and descends from there. Now and then it also anneals. The
//! moves are judged in floating point, but the excess is exact, since the proof must meet it.

use std::sync::Arc;

use clustercert_checker::{Cost, Solution, Vertex};
use rand::Rng;

use super::affinity::Affinity;
use super::input::PartitionInput;
use super::membership::{self, Membership};
use super::moves::VertexMover;
use super::multilevel::{combine, move_groups};
use super::rounding::round_by_pivots;
use super::tuning::{ANNEALING_SHARE, FIRST_SWEEPS, GROUP_MOVE_SWEEPS, MOST_SWEEP_DOUBLINGS, TEMPERATURES};
use crate::prover::engine::Relaxation;
use crate::prover::models::pairs::Pairs;
use crate::random::Random;
use crate::stop::Stop;

#[derive(Clone)]
pub struct PartitionIncumbent<'a> {
    input: &'a PartitionInput<'a>,
    /// The instance's number of each vertex.
    vertices: Arc<[Vertex]>,
    affinity: Arc<Affinity>,
    membership: Membership,
    excess: Cost,
    /// The visits of attractions that annealing has earned and not yet spent.
    annealing_credit: f64,
    anneals_done: u32,
}

impl<'a> PartitionIncumbent<'a> {
    pub fn new(
        input: &'a PartitionInput,
        vertices: &[Vertex],
        affinity: Affinity,
        membership: Membership,
    ) -> Self {
        let excess = affinity.exact_excess(input, vertices, &membership);
        Self {
            input,
            vertices: vertices.into(),
            affinity: Arc::new(affinity),
            membership,
            excess,
            annealing_credit: 0.0,
            anneals_done: 0,
        }
    }

    pub fn affinity(&self) -> &Affinity {
        &self.affinity
    }

    pub fn membership(&self) -> &[u32] {
        &self.membership
    }

    pub fn excess(&self) -> Cost {
        self.excess
    }

    /// In the instance's vertex numbers.
    pub fn solution(&self) -> Solution {
        membership::to_solution(&self.membership, &self.vertices)
    }

    /// Searches from a rounding of the relaxation's values.
    pub fn search_near(&mut self, pairs: &Pairs, relaxation: &Relaxation, random: &mut Random, stop: &Stop) {
        let rounded = round_by_pivots(pairs, relaxation.values(), random);
        let mut mover = VertexMover::new(&self.affinity, rounded);
        mover.descend(random, stop);
        if stop.reached() {
            return;
        }
        let local_optimum = mover.into_membership();
        self.offer(&local_optimum);
        self.annealing_credit += ANNEALING_SHARE * relaxation.size() as f64;
        self.anneal_if_earned(local_optimum, random, stop);
    }

    /// Anneals either `local_optimum` or the best solution, if the credit pays for it.
    fn anneal_if_earned(&mut self, local_optimum: Membership, random: &mut Random, stop: &Stop) {
        let cycles_done = self.anneals_done / TEMPERATURES;
        let sweeps = FIRST_SWEEPS << cycles_done.min(MOST_SWEEP_DOUBLINGS);
        let visits = ((sweeps + GROUP_MOVE_SWEEPS) * self.affinity.attraction_count()) as f64;
        if self.annealing_credit < visits {
            return;
        }
        self.annealing_credit -= visits;
        let place_in_cycle = self.anneals_done % TEMPERATURES;
        let temperature = self.affinity.low_temperature() * f64::from(1u32 << place_in_cycle);
        self.anneals_done += 1;

        let start = if random.random::<bool>() { local_optimum } else { self.membership.clone() };
        let mut mover = VertexMover::new(&self.affinity, start);
        mover.anneal(temperature, sweeps, random, stop);
        let annealed = move_groups(&self.affinity, mover.into_membership(), random, stop);
        self.offer(&annealed);
    }

    /// Takes over a partition in the regions where it costs no more.
    fn offer(&mut self, membership: &[u32]) {
        let mut combined = self.membership.clone();
        let saving = combine(&self.affinity, &mut combined, membership);
        let excess = if self.affinity.has_exact_sums() {
            self.excess - saving as Cost
        } else {
            self.affinity.exact_excess(self.input, &self.vertices, &combined)
        };
        // Where the sums are not exact, a seeming saving can be a loss.
        if excess <= self.excess {
            self.membership = combined;
            self.excess = excess;
        }
    }
}
