//! One component's search: local search and branch and price, in turns.
//!
//! Prices for a large component come late or never. So it first gets a bound from groups of a few
//! clusters each, with the edges between groups forgotten. Any solution leaves a solution of each
//! group, since forgetting vertices and edges only lightens its clusters. The groups share no edge, so
//! their bounds add up.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use clustercert_checker::Cost;

use super::incumbent::BoundedIncumbent;
use super::proof::CutBound;
use super::tree::BranchAndPrice;
use super::tuning;
use crate::prover::models::one_cluster::MOST_PROOF_BYTES;
use crate::prover::parts::{Part, Proved, Range, Turn};
use crate::random::Random;
use crate::stop::Stop;

pub struct BoundedComponent<'a> {
    incumbent: BoundedIncumbent,
    tree: BranchAndPrice<'a>,
    /// `None` until the groups are made, which waits for the first anneal.
    waiting_groups: Option<Vec<BoundedIncumbent>>,
    /// What the finished groups prove together, and the work that they took.
    group_bound: CutBound,
    group_steps: u64,
    all_proof_bytes: &'a AtomicUsize,
    random: Random,
}

impl<'a> BoundedComponent<'a> {
    /// `all_proof_bytes` counts the proofs of all components.
    pub fn new(incumbent: BoundedIncumbent, all_proof_bytes: &'a AtomicUsize, random: Random) -> Self {
        let needs_groups = incumbent.subgraph.vertex_count() > tuning::MOST_VERTICES_WITHOUT_GROUPS;
        Self {
            tree: BranchAndPrice::new(&incumbent, all_proof_bytes),
            incumbent,
            waiting_groups: if needs_groups { None } else { Some(Vec::new()) },
            group_bound: CutBound::default(),
            group_steps: 0,
            all_proof_bytes,
            random,
        }
    }

    fn is_local_search_due(&self) -> bool {
        self.incumbent.steps * tuning::BOUND_STEPS_PER_LOCAL_STEP <= self.tree.steps + self.group_steps
    }

    fn next_group(&mut self) -> Option<BoundedIncumbent> {
        let group = self.waiting_groups.get_or_insert_with(|| self.incumbent.groups()).pop()?;
        // Half of the room for proofs is left to the trees of whole components.
        let has_room = 2 * self.all_proof_bytes.load(Relaxed) < MOST_PROOF_BYTES;
        has_room.then_some(group)
    }

    fn bound_group(&mut self, mut group: BoundedIncumbent, stop: &Stop) {
        let mut tree = BranchAndPrice::new(&group, self.all_proof_bytes);
        let counted_vertices = group.subgraph.vertex_count().min(tuning::MOST_VERTICES_WITHOUT_GROUPS);
        let most_steps = tuning::GROUP_STEPS_PER_VERTEX * counted_vertices as u64;
        // Without the edges that leave it, the group's clusters have room to merge.
        group.improve(&mut self.random, stop);
        while tree.least() < group.cost && !tree.has_given_up() && tree.steps < most_steps && !stop.reached()
        {
            tree.step(Cost::MAX, &mut group, &mut self.random, stop);
        }
        self.group_steps += tree.steps + group.steps;
        let least = tree.least().min(group.cost);
        let lemmas = tree.into_lemmas(least);
        if least > 0 {
            self.group_bound.least += least;
            self.group_bound.lemmas.append(&lemmas.0);
        }
    }
}

impl Part for BoundedComponent<'_> {
    fn range(&self) -> Range {
        let least = self.tree.least().max(self.group_bound.least);
        Range { least: least.min(self.incumbent.cost), best: Some(self.incumbent.cost) }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        while self.range().least < self.incumbent.cost.min(turn.goal) {
            if self.is_local_search_due() {
                self.incumbent.improve(&mut self.random, turn.stop);
            } else if let Some(group) = self.next_group() {
                self.bound_group(group, turn.stop);
            } else if !self.tree.has_given_up() {
                self.tree.step(turn.goal, &mut self.incumbent, &mut self.random, turn.stop);
            } else if self.incumbent.is_exhausted() {
                return false;
            } else {
                self.incumbent.improve(&mut self.random, turn.stop);
            }
            if turn.pause.reached() {
                return true;
            }
        }
        false
    }

    fn finish(self: Box<Self>) -> Proved {
        let range = self.range();
        let nodes = self.tree.nodes;
        let subgraph = &self.incumbent.subgraph;
        let clusters: Vec<_> =
            self.incumbent.clusters().iter().map(|members| subgraph.originals_of(members)).collect();
        let lemmas = if self.group_bound.least > self.tree.least() {
            self.group_bound.lemmas
        } else {
            self.tree.into_lemmas(range.least)
        };
        Proved { range, solution: Some(clusters.into()), lemmas, nodes }
    }
}
