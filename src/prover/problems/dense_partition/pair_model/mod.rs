//! The engine's model of s-plexes and highly connected sets by their pairs, for large clusters.
//!
//! Its [`variables`] say which pairs share a cluster, and which non-edges are inserted. Beside the
//! triangles and stars of every partition, it has [`connected_rows`] or [`plex_rows`]. Each row is an
//! axiom of the checker, which holds for every solution, so nothing rests on which ones are found.
//! The model ignores any limit on the number of clusters, which only weakens its bound.

mod connected_rows;
mod labels;
mod plex_rows;
mod variables;

use clustercert_checker::{Cost, Graph, Instance, Objective, Variable, Vertex};
use rand::Rng;
use rand::seq::SliceRandom;

use super::subinstance::{DenseSubinstance, Density, ValuedPartition};
use super::tuning::{self, ONE};
use crate::certificate::Text;
use crate::prover::engine::{Id, Model, Precision, Relaxation, Round};
use crate::prover::models::columns::STEPS_PER_CALL;
use crate::random::Random;
use connected_rows::ConnectedSeparator;
use plex_rows::PlexSeparator;
use variables::DensePairVariables;

#[derive(Clone)]
pub struct DensePairModel<'a> {
    subinstance: DenseSubinstance,
    variables: DensePairVariables<'a>,
    best: ValuedPartition,
    steps_of_last_round: u64,
}

impl<'a> DensePairModel<'a> {
    pub fn new(
        whole: &Instance,
        objective: &'a Objective<'a>,
        subinstance: DenseSubinstance,
    ) -> (Self, Relaxation) {
        let mut relaxation = Relaxation::new(subinstance.typical_gain, Precision::Usual);
        let variables = DensePairVariables::new(whole, objective, &subinstance, &mut relaxation);
        let model = Self { subinstance, variables, best: ValuedPartition::default(), steps_of_last_round: 0 };
        (model, relaxation)
    }

    /// The best rounding so far, which may have too many clusters.
    pub fn best(&self) -> &ValuedPartition {
        &self.best
    }

    pub fn steps_of_last_round(&self) -> u64 {
        self.steps_of_last_round
    }

    /// Adds the problem's own rows around each vertex. It starts at a random one, since it may be cut short.
    fn separate_own_rows(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        let usable = self.subinstance.graph();
        let values = self.variables.values(usable, relaxation);
        let n = self.subinstance.vertex_count() as Vertex;
        let first = round.random.random_range(0..n);
        let centres = (first..n).chain(0..first);
        let must_end = |v: Vertex, relaxation: &Relaxation| {
            is_full(relaxation) || (v.is_multiple_of(tuning::VERTICES_PER_STOP_CHECK) && round.stop.reached())
        };
        match self.subinstance.density {
            Density::Plex { s } => {
                let mut separator = PlexSeparator::new(s, &values, &mut self.variables);
                for v in centres {
                    if must_end(v, relaxation) {
                        break;
                    }
                    separator.separate_at(v, relaxation, round.random);
                }
            }
            Density::HighlyConnected => {
                let mut separator = ConnectedSeparator::new(usable, &values, &mut self.variables);
                for v in centres {
                    if must_end(v, relaxation) {
                        break;
                    }
                    separator.separate_at(v, relaxation);
                }
            }
        }
    }
}

impl Model for DensePairModel<'_> {
    fn target(&self) -> Cost {
        self.subinstance.weight() - self.best.gain()
    }

    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        let n = self.subinstance.vertex_count();
        let terms_before = relaxation.size();
        self.separate_own_rows(relaxation, round);

        // In a large s-plex part, triangles and stars wait until its own rows run short.
        let is_large_plex =
            self.subinstance.density != Density::HighlyConnected && n > tuning::MOST_SMALL_VERTICES;
        let own_rows_come_first = is_large_plex && relaxation.size() - terms_before >= n;
        if !own_rows_come_first && !is_full(relaxation) {
            self.variables.pairs.separate(relaxation, round);
        }

        let steps = tuning::STEPS_PER_TERM * relaxation.size()
            + tuning::STEPS_PER_VARIABLE * relaxation.values().len()
            + tuning::STEPS_PER_VERTEX * n;
        self.steps_of_last_round = steps as u64;
    }

    fn improve(&mut self, relaxation: &Relaxation, round: &mut Round) {
        let clusters = round_by_pivots(&self.variables.together_values(relaxation), round.random);
        // Even with no sweeps, annealing repairs the clusters that the problem does not allow.
        let sweeps = if round.age.is_multiple_of(2) { 0 } else { tuning::SWEEPS_AFTER_ROUNDING };
        let mut annealing = self.subinstance.annealing(&clusters, tuning::FROZEN_PROGRESS, sweeps);
        while !annealing.is_over() && !round.stop.reached() {
            annealing.run(self.subinstance.graph(), STEPS_PER_CALL, round.random);
        }
        let partition = self.subinstance.evaluate(annealing.finish());
        if partition.gain() > self.best.gain() {
            self.best = partition;
        }
    }

    fn adopt(&mut self, other: &Self) {
        self.best = other.best.clone();
    }

    fn write_axiom(&self, label: &[u32], text: &mut Text) {
        labels::write_axiom(label, &self.variables.pairs, text);
    }

    /// Prefers a pair to an insertion, since the clusters decide the insertions.
    fn split(&mut self, relaxation: &Relaxation) -> Option<(Id, bool)> {
        let is_pair = |id| matches!(relaxation.name(id), Variable::Together(..));
        let is_fractional = |&id: &Id| tuning::FRACTIONAL_VALUES.contains(&relaxation.values()[id as usize]);
        let fractional_pair = relaxation.most_fractional(is_pair).filter(is_fractional);
        let id = fractional_pair.or_else(|| relaxation.most_fractional(|_| true))?;
        Some((id, true))
    }
}

fn is_full(relaxation: &Relaxation) -> bool {
    relaxation.values().len() > tuning::MOST_VARIABLES || relaxation.size() > tuning::MOST_TERMS
}

/// In a random order, each free vertex makes a cluster with the free ones that it is mostly with.
fn round_by_pivots(together: &Graph, random: &mut Random) -> Vec<Vec<Vertex>> {
    let mut pivots: Vec<Vertex> = together.vertices().collect();
    pivots.shuffle(random);
    let mut is_free = vec![true; together.vertex_count()];
    let mut clusters = Vec::new();
    for pivot in pivots {
        if !is_free[pivot as usize] {
            continue;
        }
        let companions = together.incident(pivot).filter(|&(u, x)| x > ONE / 2 && is_free[u as usize]);
        let mut members: Vec<Vertex> = companions.map(|(u, _)| u).collect();
        members.push(pivot);
        for &v in &members {
            is_free[v as usize] = false;
        }
        clusters.push(members);
    }
    clusters
}
