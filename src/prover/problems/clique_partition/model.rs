//! One component as the engine sees it: pair variables, and solutions from rounding and local search.
//!
//! The rows all come from `Pairs`. This file decides where they are sought, how long the engine's step
//! is, and when the local search runs. None of that can make a bound wrong.

use clustercert_checker::{Cost, Solution, Vertex};
use rand::RngCore;

use super::incumbent::PartitionIncumbent;
use super::point::SeparationPoint;
use super::tuning::{
    CLUSTER_PAIRS_ALLOWANCE, CLUSTER_PAIRS_PER_ATTRACTION, DISTANCE_GROWTH, DISTANCE_GROWTH_IF_SLOW,
    FEW_ATTRACTIONS, FEW_VERTICES, FIRST_DISTANCE, LOCAL_ROUNDS, ROUNDS_PER_LOCAL_SEARCH, ROW_PATIENCE,
    SECOND_CENTRES_GAP, SLOW_ROUND, STEP, TINY_LEAST_PROGRESS, TINY_STEP, TINY_VERTICES, WIDE_GAP,
    WIDE_GAP_STEP,
};
use crate::certificate::Text;
use crate::prover::engine::{Id, Model, Pace, Relaxation, Round, Splitting};
use crate::prover::models::pairs::{Pairs, ViolatedRows};
use crate::random::seeded;

#[derive(Clone)]
pub struct CliquePartitionModel<'a> {
    pairs: Pairs<'a>,
    best: PartitionIncumbent<'a>,
    is_unweighted_editing: bool,
    typical_cost: f64,
    /// The engine's step, in units of the typical cost.
    step: f64,
    /// That of the next `SeparationPoint`.
    distance: f32,
    /// The root's gap a round ago.
    last_gap: Option<f64>,
    /// Whether the local search for the last round is to run beside the next separation.
    is_local_search_due: bool,
}

impl<'a> CliquePartitionModel<'a> {
    /// Each cluster of `best` is a run of consecutive vertices.
    pub fn new(
        pairs: Pairs<'a>,
        best: PartitionIncumbent<'a>,
        is_unweighted_editing: bool,
        typical_cost: f64,
    ) -> Self {
        Self {
            pairs,
            best,
            is_unweighted_editing,
            typical_cost,
            step: STEP,
            distance: FIRST_DISTANCE,
            last_gap: None,
            is_local_search_due: false,
        }
    }

    /// The instance's number of each vertex.
    pub fn vertices(&self) -> &[Vertex] {
        self.pairs.vertices()
    }

    pub fn best_solution(&self) -> Solution {
        self.best.solution()
    }

    fn is_large(&self) -> bool {
        self.best.affinity().attraction_count() > FEW_ATTRACTIONS
    }

    fn is_tiny(&self) -> bool {
        self.is_unweighted_editing && self.vertices().len() <= TINY_VERTICES
    }

    /// Gives the pairs of the first solution's clusters their variables, if they are not too many. A
    /// pair without one is 0 at every point, however near to that solution.
    fn add_cluster_pairs(&mut self, relaxation: &mut Relaxation, round: &Round) {
        let sizes: Vec<_> = self.best.membership().chunk_by(|a, b| a == b).map(|run| run.len()).collect();
        let ordered_pairs: usize = sizes.iter().map(|size| size * size).sum();
        let attractions = self.best.affinity().attraction_count();
        if ordered_pairs > CLUSTER_PAIRS_PER_ATTRACTION * attractions + CLUSTER_PAIRS_ALLOWANCE {
            return;
        }
        let mut start = 0;
        for size in sizes {
            if round.stop.reached() {
                return;
            }
            let end = start + size as Vertex;
            for u in start..end {
                for v in u + 1..end {
                    self.pairs.id(u, v, relaxation);
                }
            }
            start = end;
        }
    }

    /// Sets the step, the distance and the kind of stars from how the root's gap is closing.
    fn adapt(&mut self, relaxation: &mut Relaxation, round: &Round) {
        let excess = self.best.excess() as f64;
        let gap = excess - round.bound;
        let relative_gap = gap / excess;

        let step = if self.is_tiny() {
            TINY_STEP
        } else if self.is_large() && relative_gap > WIDE_GAP {
            WIDE_GAP_STEP
        } else {
            STEP
        };
        if step != self.step {
            self.step = step;
            relaxation.set_scale(self.typical_cost / step);
        }

        let was_slow = self.last_gap.is_some_and(|last_gap| gap > SLOW_ROUND * last_gap);
        self.last_gap = Some(gap);
        let growth = if was_slow { DISTANCE_GROWTH_IF_SLOW } else { DISTANCE_GROWTH };
        self.distance = (self.distance + growth).min(1.0);

        if relative_gap < SECOND_CENTRES_GAP || self.vertices().len() <= FEW_VERTICES {
            self.pairs.allow_second_centres();
        }
    }

    /// Seeks this round's rows, and beside that runs the local search if it is due.
    fn violated_rows(&mut self, relaxation: &Relaxation, round: &mut Round) -> ViolatedRows {
        let mut point = SeparationPoint::new(self.best.membership(), self.distance);
        if round.depth == 0 && round.age <= LOCAL_ROUNDS && self.is_large() {
            point.restrict_to_unsettled(&self.pairs, relaxation.values());
        }
        let value_at_point = |u, v, relaxed| point.value(u, v, relaxed);
        if !self.is_local_search_due {
            return self.pairs.violated_at(relaxation, round, value_at_point);
        }
        self.is_local_search_due = false;
        let stop = round.stop;
        let mut random = seeded(round.random.next_u64());
        let (violated, ()) = rayon::join(
            || self.pairs.violated_at(relaxation, round, value_at_point),
            || self.best.search_near(&self.pairs, relaxation, &mut random, stop),
        );
        violated
    }
}

impl Model for CliquePartitionModel<'_> {
    fn target(&self) -> Cost {
        self.best.excess()
    }

    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        if round.depth > 0 {
            self.distance = 1.0;
        } else if round.age > 0 {
            self.adapt(relaxation, round);
        } else {
            self.add_cluster_pairs(relaxation, round);
            if self.is_unweighted_editing {
                self.pairs.pack(self.best.membership(), relaxation, round);
                return;
            }
        }
        let violated = self.violated_rows(relaxation, round);
        self.pairs.add(violated, relaxation, round);
    }

    fn improve(&mut self, relaxation: &Relaxation, round: &mut Round) {
        // Below the root, the search starts in a node's second round.
        if round.depth > 0 && round.age % ROUNDS_PER_LOCAL_SEARCH != 1 {
            return;
        }
        self.is_local_search_due = round.threads > 1 && self.is_large();
        if !self.is_local_search_due {
            self.best.search_near(&self.pairs, relaxation, round.random, round.stop);
        }
    }

    /// The pair is together in the first branch.
    fn split(&mut self, relaxation: &Relaxation) -> Option<(Id, bool)> {
        let membership = self.best.membership();
        let mut is_together = vec![false; relaxation.values().len()];
        for &(u, v, id) in self.pairs.all() {
            is_together[id as usize] = membership[u as usize] == membership[v as usize];
        }
        let id =
            relaxation.largest_share_of_gap(&is_together).or_else(|| relaxation.most_fractional(|_| true))?;
        Some((id, true))
    }

    fn pace(&self) -> Pace {
        let mut pace = Pace { patience: ROW_PATIENCE, ..Pace::default() };
        if self.is_tiny() {
            pace.splitting = Splitting::OnceProgressIsUnder(TINY_LEAST_PROGRESS);
        }
        pace
    }

    fn adopt(&mut self, other: &Self) {
        self.best = other.best.clone();
    }

    fn write_axiom(&self, label: &[u32], text: &mut Text) {
        self.pairs.write_axiom(label, text);
    }
}
