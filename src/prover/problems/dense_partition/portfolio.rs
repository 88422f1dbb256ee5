//! Divides the work on one part among annealing, columns and pairs.
//!
//! Columns give the tighter bound, but their enumeration fails on large clusters, and pairs give a
//! bound at any size. Each proves its bound alone, and only the better one's lemma is written. The
//! work is counted in steps, not seconds, so that runs repeat.

use std::time::Duration;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Objective, Solution, Vertex};
use rand::RngCore;

use super::anneal::{DenseAnnealing, with_singletons};
use super::pair_model::DensePairModel;
use super::subinstance::{DenseSubinstance, ValuedPartition};
use super::tuning;
use crate::certificate::Text;
use crate::graphs::cheapest_left_out;
use crate::prover::engine::BranchAndBound;
use crate::prover::models::columns::{ColumnGeneration, EnumerationPricing, STEPS_PER_CALL};
use crate::prover::parts::{Part, Proved, Range, Turn};
use crate::random::{Random, seeded};

enum PortfolioMember {
    Annealing,
    Columns,
    Pairs,
}

/// Where a run of annealing starts.
#[derive(Clone, Copy)]
enum AnnealingStart {
    Singletons,
    /// The latest suggestion or, with none, the best partition.
    Suggestion,
    /// The best partition or, with none, singletons.
    Best,
}

/// The runs go round this cycle, and each cycle's are twice as long as the last one's.
const ANNEALING_CYCLE: [AnnealingStart; 4] = [
    AnnealingStart::Singletons,
    AnnealingStart::Suggestion,
    AnnealingStart::Best,
    AnnealingStart::Suggestion,
];

pub struct DensePortfolio<'a> {
    whole: &'a Instance,
    objective: &'a Objective<'a>,
    subinstance: DenseSubinstance,
    random: Random,
    best: Option<ValuedPartition>,
    /// The latest rounding of a relaxation, for annealing to start from.
    suggestion: Option<ValuedPartition>,
    /// The run that is under way.
    annealing: Option<DenseAnnealing>,
    finished_runs: usize,
    annealing_steps: u64,
    /// Starts after the first run of annealing, which gives it prices.
    columns: Option<ColumnGeneration<EnumerationPricing>>,
    /// Starts at its first turn.
    pairs: Option<BranchAndBound<DensePairModel<'a>>>,
    pair_steps: u64,
}

impl<'a> DensePortfolio<'a> {
    /// `known` is a solution to start from, in the subinstance's numbers.
    pub fn new(
        whole: &'a Instance,
        objective: &'a Objective<'a>,
        subinstance: DenseSubinstance,
        known: Option<Vec<Vec<Vertex>>>,
        random: Random,
    ) -> Self {
        let mut portfolio = Self {
            whole,
            objective,
            subinstance,
            random,
            best: None,
            suggestion: None,
            annealing: None,
            finished_runs: 0,
            annealing_steps: 0,
            columns: None,
            pairs: None,
            pair_steps: 0,
        };
        // Every vertex alone.
        portfolio.offer(Vec::new());
        if let Some(known) = known {
            portfolio.offer(known);
        }
        if portfolio.subinstance.is_dense_as_a_whole() {
            let everything = portfolio.subinstance.graph().vertices().collect();
            portfolio.offer(vec![everything]);
        }
        portfolio
    }

    /// Values a partition, makes columns of its clusters, and keeps it if it is the best.
    fn offer(&mut self, clusters: Vec<Vec<Vertex>>) -> ValuedPartition {
        let partition = self.subinstance.evaluate(clusters);
        if let Some(columns) = &mut self.columns {
            for cluster in &partition.clusters {
                columns.add(cluster.clone());
            }
        }
        let is_better = self.best.as_ref().is_none_or(|best| partition.gain() > best.gain());
        if is_better && self.subinstance.is_within_limit(&partition) {
            self.best = Some(partition.clone());
        }
        partition
    }

    fn excess_proved_by_columns(&self) -> Cost {
        let lemma = self.columns.as_ref().and_then(ColumnGeneration::lemma);
        lemma.map_or(0, |lemma| self.subinstance.weight() - lemma.most_gain)
    }

    fn proved_excess(&self) -> Cost {
        let by_pairs = self.pairs.as_ref().map_or(0, BranchAndBound::least);
        self.excess_proved_by_columns().max(by_pairs)
    }

    /// The excess to prove. With no solution it is more than any can have.
    fn target(&self, turn: &Turn) -> Cost {
        let best_excess = self.range().best.unwrap_or(self.subinstance.weight() + 1);
        best_excess.min(turn.goal)
    }

    /// The member that is furthest behind its due, or `None` if neither way of proving can go on.
    ///
    /// Each has a clock, which is its steps weighted by how little of the time it is due.
    fn next_member(&self) -> Option<PortfolioMember> {
        let Some(columns) = &self.columns else { return Some(PortfolioMember::Annealing) };
        let column_clock = (!columns.has_given_up()).then_some(columns.steps());
        let weighted_pair_steps = match columns.lemma() {
            Some(_) => self.pair_steps * tuning::COLUMN_STEPS_PER_PAIR_STEP,
            None => self.pair_steps / tuning::PAIR_STEPS_PER_COLUMN_STEP,
        };
        let pairs_can_go_on = self.pairs.as_ref().is_none_or(|pairs| !pairs.is_over());
        let pair_clock = pairs_can_go_on.then_some(tuning::COLUMNS_HEAD_START + weighted_pair_steps);
        let proof_clock = column_clock.into_iter().chain(pair_clock).min()?;
        let annealing_clock = self.annealing_steps * tuning::PROOF_STEPS_PER_ANNEALING_STEP;
        if annealing_clock < proof_clock {
            Some(PortfolioMember::Annealing)
        } else if column_clock == Some(proof_clock) {
            Some(PortfolioMember::Columns)
        } else {
            Some(PortfolioMember::Pairs)
        }
    }

    fn advance_annealing(&mut self) {
        let mut annealing = match self.annealing.take() {
            Some(annealing) => annealing,
            None => self.start_annealing(),
        };
        self.annealing_steps += annealing.run(self.subinstance.graph(), STEPS_PER_CALL, &mut self.random);
        if !annealing.is_over() {
            self.annealing = Some(annealing);
            return;
        }
        self.finished_runs += 1;
        let annealed = self.offer(annealing.finish());
        if self.columns.is_none() {
            // Even a partition with too many clusters gives better prices than none.
            let best_with_clusters = self.best.clone().filter(|best| best.gain() > 0);
            self.start_columns(best_with_clusters.unwrap_or(annealed));
        }
    }

    fn start_annealing(&mut self) -> DenseAnnealing {
        let cycles = self.finished_runs / ANNEALING_CYCLE.len();
        let growth = 2u64.saturating_pow(cycles as u32);
        let sweeps = tuning::FIRST_SWEEPS.saturating_mul(growth).min(tuning::MOST_SWEEPS);
        let start = ANNEALING_CYCLE[self.finished_runs % ANNEALING_CYCLE.len()];
        // A suggestion that this run does not use will be stale by the next.
        let suggestion = self.suggestion.take();
        match (start, suggestion, &self.best) {
            (AnnealingStart::Suggestion, Some(suggestion), _) => {
                // It has less far to cool.
                let sweeps = sweeps / 2;
                self.subinstance.annealing(
                    &suggestion.member_lists(),
                    tuning::PROGRESS_FROM_SUGGESTION,
                    sweeps,
                )
            }
            (AnnealingStart::Suggestion | AnnealingStart::Best, _, Some(best)) => {
                self.subinstance.annealing(&best.member_lists(), tuning::PROGRESS_FROM_BEST, sweeps)
            }
            _ => self.subinstance.annealing(&[], 0.0, sweeps),
        }
    }

    /// The clusters of `start` are the first columns, and give the first prices.
    fn start_columns(&mut self, start: ValuedPartition) {
        let subinstance = &self.subinstance;
        let mut columns = ColumnGeneration::new(
            EnumerationPricing::new(subinstance.region.clone()),
            subinstance.vertices().to_vec(),
            &subinstance.vertex_prices(&start),
            subinstance.least_merges(),
            subinstance.typical_gain,
            seeded(self.random.next_u64()),
        );
        for cluster in start.clusters {
            columns.add(cluster);
        }
        self.columns = Some(columns);
    }

    fn advance_columns(&mut self, target: Cost, turn: &Turn) {
        let columns = self.columns.as_mut().expect("columns have a turn only once they have started");
        let most_gain = self.subinstance.weight() - target;
        if let Some(clusters) = columns.advance(most_gain, turn.threads, turn.stop) {
            self.suggestion = Some(self.offer(clusters));
        }
    }

    fn advance_pairs(&mut self, target: Cost, turn: &Turn) {
        let search = self.pairs.get_or_insert_with(|| {
            let (model, relaxation) =
                DensePairModel::new(self.whole, self.objective, self.subinstance.clone());
            BranchAndBound::new(model, relaxation, seeded(self.random.next_u64()))
        });
        let gain_before = search.model().best().gain();
        let after_one_round = turn.stop.within(Duration::ZERO);
        search.lower_goal(target);
        search.run(turn.threads, &after_one_round, turn.stop);
        let model = search.model();
        self.pair_steps += model.steps_of_last_round();
        if model.best().gain() > gain_before {
            let clusters = model.best().member_lists();
            self.suggestion = Some(self.offer(clusters));
        }
    }

    /// The best partition, in the whole instance's numbers.
    fn solution(&self) -> Option<Solution> {
        let clusters = self.best.as_ref()?.member_lists();
        let in_whole = |v: Vertex| self.subinstance.vertices()[v as usize];
        let left_out = cheapest_left_out(&self.subinstance.instance, &clusters);
        let all_clusters = with_singletons(self.subinstance.vertex_count(), &clusters);
        Some(Solution {
            left_out: left_out.into_iter().map(|(u, v)| (in_whole(u), in_whole(v))).collect(),
            clusters: all_clusters
                .into_iter()
                .map(|members| members.into_iter().map(in_whole).collect())
                .collect(),
        })
    }

    /// The lemma of whichever proves more.
    fn into_lemma(self) -> Text {
        let mut text = Text::default();
        let vertices = self.subinstance.vertices();
        if self.excess_proved_by_columns() == self.proved_excess() {
            if let Some(lemma) = self.columns.as_ref().and_then(ColumnGeneration::lemma) {
                lemma.write(vertices, self.subinstance.weight(), &mut text);
            }
        } else if let Some(pairs) = self.pairs {
            let (tree, _) = pairs.finish();
            tree.write_part(vertices, &mut text);
        }
        text
    }
}

impl Part for DensePortfolio<'_> {
    fn range(&self) -> Range {
        let weight = self.subinstance.weight();
        let least = self.proved_excess();
        Range {
            // No solution loses more than all usable edges.
            least: if least > weight { INFEASIBLE } else { least },
            best: self.best.as_ref().map(|best| weight - best.gain()),
        }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        while self.proved_excess() < self.target(turn) {
            let target = self.target(turn);
            match self.next_member() {
                Some(PortfolioMember::Annealing) => self.advance_annealing(),
                Some(PortfolioMember::Columns) => self.advance_columns(target, turn),
                Some(PortfolioMember::Pairs) => self.advance_pairs(target, turn),
                None => return false,
            }
            if turn.pause.reached() {
                break;
            }
        }
        self.proved_excess() < self.target(turn)
    }

    fn finish(mut self: Box<Self>) -> Proved {
        // If the first run of annealing was cut short, it may still hold the best partition so far.
        if self.finished_runs == 0
            && let Some(annealing) = self.annealing.take()
        {
            self.offer(annealing.finish());
        }
        let column_nodes = self.columns.as_ref().map_or(0, ColumnGeneration::nodes);
        let pair_nodes = self.pairs.as_ref().map_or(0, BranchAndBound::nodes);
        let range = self.range();
        let solution = self.solution();
        Proved { range, solution, lemmas: self.into_lemma(), nodes: column_nodes + pair_nodes }
    }
}
