//! The search for one lemma: rounds at the root, then dives that threads share out.
//!
//! It can pause between any two rounds. Until the tree is complete, what it proves is the best
//! bound of the root, since a depth-first search leaves one of the root's children open.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use clustercert_checker::Cost;
use rayon::prelude::*;

use super::bound::Bound;
use super::dive::Dive;
use super::tuning::{LONGEST_PARALLEL_DIVE, MOST_COPIED_TERMS, MOST_PROOF_BYTES};
use super::writer::{Fragment, ProofTree, ROOT_DIVE, SavedLeaf, join_fragments};
use super::{Model, Relaxation};
use crate::random::Random;
use crate::stop::Stop;

pub struct BranchAndBound<M> {
    /// The dives under way. Never empty; the first has the best solution.
    dives: Vec<Dive<M>>,
    /// The proof of each dive that has finished, by its number.
    proofs: Vec<Vec<Fragment>>,
    finished_bytes: usize,
    finished_nodes: u64,
    /// The best of the root's rounds, and the multipliers that prove it.
    root_bound: Bound,
    root_leaf: SavedLeaf,
    is_root_split: bool,
    /// An excess that is enough to prove, even if the best solution has more.
    goal: Cost,
}

impl<M: Model> BranchAndBound<M> {
    pub fn new(model: M, relaxation: Relaxation, random: Random) -> Self {
        Self {
            dives: vec![Dive::new(ROOT_DIVE, model, relaxation, random)],
            proofs: vec![Vec::new()],
            finished_bytes: 0,
            finished_nodes: 0,
            root_bound: Bound::default(),
            root_leaf: SavedLeaf::default(),
            is_root_split: false,
            goal: Cost::MAX,
        }
    }

    /// A goal cannot rise again, since leaves may have been closed with it.
    pub fn lower_goal(&mut self, goal: Cost) {
        self.goal = self.goal.min(goal);
    }

    /// The model that holds the best solution.
    pub fn model(&self) -> &M {
        &self.dives[0].model
    }

    pub fn nodes(&self) -> u64 {
        self.finished_nodes + self.dives.iter().map(|dive| dive.nodes).sum::<u64>()
    }

    /// The excess that is proved so far.
    pub fn least(&self) -> Cost {
        if self.is_tree_complete() {
            self.target()
        } else {
            self.root_bound.proved.min(self.model().target())
        }
    }

    /// Whether the target is proved, or never will be.
    pub fn is_over(&self) -> bool {
        let proof_bytes = self.finished_bytes + self.dives.iter().map(Dive::proof_bytes).sum::<usize>();
        self.least() >= self.target() || proof_bytes > MOST_PROOF_BYTES
    }

    /// Works until it is over, to the end of the round in which `pause` is reached, or to `stop`.
    pub fn run(&mut self, threads: usize, pause: &Stop, stop: &Stop) {
        while !self.is_over() {
            if self.is_root_split {
                self.advance_dives(threads, pause, stop);
            } else {
                self.root_round(threads, stop);
            }
            if pause.reached() || stop.reached() {
                return;
            }
        }
    }

    /// The proof of `least`, and the model with the best solution.
    pub fn finish(mut self) -> (ProofTree, M) {
        let least = self.least();
        let is_complete = self.is_tree_complete();
        let Dive { model, relaxation, .. } = self.dives.swap_remove(0);
        let steps =
            if is_complete { join_fragments(self.proofs) } else { self.root_leaf.write(&relaxation, &model) };
        (ProofTree { least, denominator: relaxation.denominator(), steps }, model)
    }

    fn target(&self) -> Cost {
        self.dives[0].target(self.goal)
    }

    fn is_tree_complete(&self) -> bool {
        self.dives.iter().all(|dive| dive.is_finished)
    }

    fn root_round(&mut self, threads: usize, stop: &Stop) {
        let root = &mut self.dives[0];
        let bound = root.round(self.goal, threads, stop);
        if bound.value > self.root_bound.value {
            self.root_bound = bound;
            self.root_leaf.save(&root.relaxation, threads);
        }
        let target = root.target(self.goal);
        if self.root_bound.proved < target && root.is_stalled(target) {
            self.is_root_split = root.split();
        }
    }

    /// Gives each idle thread a subtree, and runs the dives until one needs attention.
    fn advance_dives(&mut self, threads: usize, pause: &Stop, stop: &Stop) {
        let is_cheap_to_copy = self.dives[0].relaxation.size() < MOST_COPIED_TERMS;
        let wanted = if is_cheap_to_copy { threads } else { 1 };
        self.fork_up_to(wanted);
        if let [dive] = self.dives.as_mut_slice() {
            dive.step(self.goal, threads, stop);
        } else {
            let has_idle_thread = self.dives.len() < wanted;
            self.dive_in_parallel(has_idle_thread, &pause.within(LONGEST_PARALLEL_DIVE), stop);
        }
        self.share_best_solution();
        self.retire_finished_dives();
    }

    /// Hands out the largest waiting subtrees.
    fn fork_up_to(&mut self, wanted: usize) {
        while self.dives.len() < wanted {
            let depths = self.dives.iter().map(Dive::waiting_depth);
            let waiting = depths.enumerate().filter_map(|(index, depth)| Some((depth?, index)));
            let Some((depth, index)) = waiting.min() else { return };
            let number = self.proofs.len();
            self.proofs.push(Vec::new());
            let dive = self.dives[index].fork(depth, number);
            self.dives.push(dive);
        }
    }

    /// All dives return once one has finished or found a better solution. While a thread is idle
    /// they return after each step, which may have made a subtree for it.
    fn dive_in_parallel(&mut self, has_idle_thread: bool, pause: &Stop, stop: &Stop) {
        let must_return = AtomicBool::new(has_idle_thread);
        self.dives.par_iter_mut().for_each(|dive| {
            let first_target = dive.model.target();
            loop {
                dive.step(self.goal, 1, stop);
                let has_improved = dive.model.target() < first_target;
                if dive.is_finished || has_improved || pause.reached() || stop.reached() {
                    must_return.store(true, Relaxed);
                }
                if must_return.load(Relaxed) {
                    break;
                }
            }
        });
    }

    fn share_best_solution(&mut self) {
        self.dives.sort_by_key(|dive| dive.model.target());
        let (best, others) = self.dives.split_first_mut().expect("there is always a dive");
        for dive in others {
            if dive.model.target() > best.model.target() {
                dive.model.adopt(&best.model);
            }
        }
    }

    /// Collects their proofs. The last dive stays, for its solution.
    fn retire_finished_dives(&mut self) {
        while let Some(index) = self.dives.iter().position(|dive| dive.is_finished) {
            let dive = &mut self.dives[index];
            self.finished_bytes += dive.proof_bytes();
            self.proofs[dive.number].extend(dive.take_fragments());
            if self.dives.len() == 1 {
                return;
            }
            let retired = self.dives.swap_remove(index);
            self.finished_nodes += retired.nodes;
        }
    }
}
