//! The engine's model of one lemma: a variable for each vertex, which is 1 if it is kept.
//!
//! Obstacles are separated in every round. The root also makes passes over regions for local cuts, and
//! enlarges the regions as they stop yielding rows. It does not split until those passes end, because
//! the regions have become too dear or can grow no more.

use std::sync::Arc;

use clustercert_checker::{Cost, MOST_RANK_VERTICES, Variable, Vertex};
use rand::seq::SliceRandom;

use super::graph::{DeletionGraph, deleted_count};
use super::kept::{KeptSet, by_value};
use super::region::RankRegion;
use super::row::{RankRow, write_axiom};
use super::{local_cuts, obstacles, tuning};
use crate::certificate::Text;
use crate::prover::engine::{BranchAndBound, Id, Model, Pace, Precision, Relaxation, Round, Splitting};
use crate::random::Random;

#[derive(Clone)]
struct PooledCut {
    row: RankRow,
    /// The rounds since it was nearly tight.
    slack_rounds: u32,
}

/// What came of the regions of one pass.
#[derive(Default)]
struct RegionTally {
    tried: usize,
    deep_rows: usize,
    out_of_steps: usize,
}

#[derive(Clone)]
pub struct KeptModel {
    pub deletion: Arc<DeletionGraph>,
    /// The best solution, and its cost.
    pub best: Vec<bool>,
    deleted: Cost,
    /// The local cuts so far, which the engine may have dropped.
    pool: Vec<PooledCut>,
    /// Whether regions still yield rows for what they cost.
    is_trying_regions: bool,
    region_size: usize,
    /// The steps that one region may take, and those that all have taken.
    region_effort: usize,
    region_steps: u64,
    rounds: usize,
    /// The relaxation as it was before the latest split of a root, from which the next search starts.
    root: Arc<Relaxation>,
}

impl KeptModel {
    /// `start` is a solution.
    pub fn new(deletion: DeletionGraph, start: Vec<bool>) -> Self {
        let mut root = Relaxation::new(1.0, Precision::Fine);
        for &v in &deletion.originals {
            root.add_variable(Variable::Kept(v), -1);
        }
        let greedy = KeptSet::by_degree(&deletion.graph, deletion.shape).flags();
        let best = deletion.combine(&start, &greedy);
        Self {
            deletion: Arc::new(deletion),
            deleted: deleted_count(&best),
            best,
            pool: Vec::new(),
            is_trying_regions: true,
            region_size: tuning::FIRST_REGION_SIZE,
            region_effort: tuning::FIRST_REGION_EFFORT,
            region_steps: 0,
            rounds: 0,
            root: Arc::new(root),
        }
    }

    pub fn into_search(self, random: Random) -> BranchAndBound<Self> {
        let relaxation = Relaxation::clone(&self.root);
        BranchAndBound::new(self, relaxation, random)
    }

    /// Goes back to passes over regions, with more effort for each.
    pub fn resume_regions(&mut self) {
        self.is_trying_regions = true;
        self.region_effort =
            tuning::MOST_REGION_EFFORT.min(tuning::REGION_EFFORT_GROWTH * self.region_effort);
    }

    /// A tree of this size takes a few times as long as the regions have.
    pub fn affordable_nodes(&self) -> u64 {
        let terms_per_node = self.root.size() as u64 + tuning::NODE_OVERHEAD_TERMS;
        tuning::LEAST_TREE_NODES + tuning::TREE_TERMS_PER_REGION_STEP * self.region_steps / terms_per_node
    }

    fn offer(&mut self, solution: &[bool]) {
        self.best = self.deletion.combine(&self.best, solution);
        self.deleted = deleted_count(&self.best);
    }

    /// Tries a region around each fractional vertex that is in none yet, and pools the local cuts.
    fn pass_over_regions(&mut self, values: &[f32], round: &mut Round) -> RegionTally {
        let deletion = &*self.deletion;
        let fractional = tuning::WHOLE_TOLERANCE..1.0 - tuning::WHOLE_TOLERANCE;
        let mut seeds: Vec<Vertex> =
            deletion.graph.vertices().filter(|&v| fractional.contains(&values[v as usize])).collect();
        seeds.shuffle(round.random);
        let mut tally = RegionTally::default();
        let mut is_covered = vec![false; values.len()];
        for seed in seeds {
            if tally.tried == tuning::MOST_REGIONS_PER_PASS || round.stop.reached() {
                break;
            }
            if is_covered[seed as usize] {
                continue;
            }
            let region = RankRegion::around(deletion, seed, self.region_size, values, round.random);
            for &v in &region.vertices {
                is_covered[v as usize] = true;
            }
            let mut steps_left = self.region_effort;
            let cut = local_cuts::separate(deletion, &region, values, &mut steps_left, round.random);
            self.region_steps += (self.region_effort - steps_left) as u64;
            tally.tried += 1;
            // Steps are taken up to a region's size at a time, so a few may be left over.
            tally.out_of_steps += usize::from(steps_left < MOST_RANK_VERTICES);
            let Some(row) = cut else { continue };
            let violation = row.violation(values);
            if violation > tuning::LEAST_VIOLATION {
                tally.deep_rows += usize::from(violation > tuning::DEEP_VIOLATION);
                self.pool.push(PooledCut { row, slack_rounds: 0 });
            }
        }
        tally
    }

    /// Enlarges the regions once few yield a row, or ends the passes.
    fn resize_regions(&mut self, tally: &RegionTally) {
        if tuning::REGIONS_PER_EXHAUSTED * tally.out_of_steps > tally.tried {
            self.is_trying_regions = false;
            self.region_size = tuning::FIRST_REGION_SIZE.max(self.region_size - tuning::REGION_SHRINKAGE);
        } else if tuning::REGIONS_PER_DEEP_ROW * tally.deep_rows <= tally.tried {
            let largest = MOST_RANK_VERTICES.min(self.deletion.graph.vertex_count());
            if self.region_size >= largest {
                self.is_trying_regions = false;
            }
            let grown = self.region_size + self.region_size / tuning::REGION_GROWTH_DIVISOR + 1;
            self.region_size = tuning::FIRST_REGION_SIZE.max(grown.min(largest));
        }
    }

    /// Adds the pooled rows that are violated, and forgets those that have long been slack.
    fn separate_pool(&mut self, values: &[f32], relaxation: &mut Relaxation) {
        for cut in &mut self.pool {
            let violation = cut.row.violation(values);
            if violation > tuning::LEAST_VIOLATION {
                cut.row.add_to(relaxation);
            }
            if violation > -tuning::LEAST_VIOLATION {
                cut.slack_rounds = 0;
            } else if self.is_trying_regions {
                // Rounds in a tree do not count, since another branch may need the row.
                cut.slack_rounds += 1;
            }
        }
        self.pool.retain(|cut| cut.slack_rounds < tuning::MOST_SLACK_ROUNDS);
    }

    /// The fractional vertex with the most fractional neighbourhood.
    fn split_vertex(&self, values: &[f32]) -> Option<Vertex> {
        let graph = &self.deletion.graph;
        let fractionality = |v: Vertex| values[v as usize].min(1.0 - values[v as usize]);
        let score = |v: Vertex| {
            let neighbours = graph.neighbours(v).iter();
            let around: f32 = neighbours.map(|&u| fractionality(u) + tuning::SPLIT_SCORE_PER_NEIGHBOUR).sum();
            fractionality(v) * around
        };
        let fractional = graph.vertices().filter(|&v| fractionality(v) > tuning::WHOLE_TOLERANCE);
        let (_, best) = fractional.map(|v| (score(v), v)).max_by(|(a, _), (b, _)| a.total_cmp(b))?;
        Some(best)
    }
}

impl Model for KeptModel {
    fn target(&self) -> Cost {
        self.deleted
    }

    fn separate(&mut self, relaxation: &mut Relaxation, round: &mut Round) {
        let values = relaxation.values().to_vec();
        for row in obstacles::find(&self.deletion, &values, round) {
            if row.violation(&values) > tuning::LEAST_VIOLATION {
                row.add_to(relaxation);
            }
        }
        if self.is_trying_regions && (round.age + 1).is_multiple_of(tuning::ROUNDS_PER_PASS) {
            let tally = self.pass_over_regions(&values, round);
            self.resize_regions(&tally);
        }
        self.separate_pool(&values, relaxation);
    }

    fn improve(&mut self, relaxation: &Relaxation, round: &mut Round) {
        let deletion = self.deletion.clone();
        let order = by_value(relaxation.values(), round.random);
        let rounded = KeptSet::greedy(&deletion.graph, deletion.shape, order);
        self.offer(&rounded.flags());
        self.rounds += 1;
        let rounds_per_anneal = if round.depth == 0 { 1 } else { tuning::TREE_ROUNDS_PER_ANNEAL };
        if self.rounds.is_multiple_of(rounds_per_anneal) {
            // Anneals of twice the length are half as frequent, so each length gets about the same time.
            let doublings =
                (self.rounds / rounds_per_anneal).trailing_zeros().min(tuning::MOST_ANNEAL_DOUBLINGS);
            let annealed =
                rounded.anneal(tuning::SHORTEST_ANNEAL_SWEEPS << doublings, round.random, round.stop);
            self.offer(&annealed);
        }
    }

    fn adopt(&mut self, other: &Self) {
        self.best.clone_from(&other.best);
        self.deleted = other.deleted;
    }

    fn write_axiom(&self, label: &[u32], text: &mut Text) {
        write_axiom(&self.deletion, label, text);
    }

    fn split(&mut self, relaxation: &Relaxation) -> Option<(Id, bool)> {
        let is_root = relaxation.fixed().is_empty();
        if is_root {
            self.root = Arc::new(relaxation.clone());
        }
        let vertex =
            self.split_vertex(relaxation.values()).or_else(|| relaxation.most_fractional(|_| true))?;
        Some((vertex, true))
    }

    fn pace(&self) -> Pace {
        let mut pace = Pace {
            sweeps_per_round: tuning::SWEEPS_PER_ROUND,
            root_window: tuning::ROOT_WINDOW,
            window: tuning::NODE_WINDOW,
            splitting: Splitting::OnceProgressIsUnder(tuning::LEAST_PROGRESS),
            ..Pace::default()
        };
        if self.is_trying_regions {
            pace.sweeps_per_round = tuning::SWEEPS_PER_ROUND_WITH_REGIONS;
            pace.splitting = Splitting::Never;
        }
        pace
    }
}
