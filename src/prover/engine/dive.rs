//! One thread's depth-first search of a subtree, a round at a time.
//!
//! The proof is written as the search goes, in the order that the checker reads it: a `split`, the
//! first branch, then the second. Each leaf proves the target of its moment. Targets only fall, so
//! all leaves prove the last one.

use clustercert_checker::Cost;
use rand::RngCore;

use super::bound::Bound;
use super::relaxation::{Checkpoint, Fixing};
use super::tuning::{LEAST_GAP, MOST_CHECKPOINT_TERMS, WIDEST_ROOT_GAP};
use super::writer::{DiveNumber, Fragment, LeafWriter};
use super::{Model, Relaxation, Round, Splitting};
use crate::certificate::Text;
use crate::random::{Random, seeded};
use crate::stop::Stop;

/// What has become of the second branch of a split.
enum SecondBranch {
    /// With the parent's state to start from, if there was memory for it.
    Waiting(Option<Checkpoint>),
    GivenTo(DiveNumber),
    Entered,
}

pub struct Dive<M> {
    pub number: DiveNumber,
    pub model: M,
    pub relaxation: Relaxation,
    random: Random,
    /// For each split that this dive made on the way to its node. They are the last fixed variables.
    second_branches: Vec<SecondBranch>,
    /// The node's best bound so far, after each of its rounds.
    best_bounds: Vec<f64>,
    leaf_writer: LeafWriter,
    /// The proof so far: these, and then `steps`.
    fragments: Vec<Fragment>,
    steps: Text,
    pub is_finished: bool,
    pub nodes: u64,
}

impl<M: Model> Dive<M> {
    pub fn new(number: DiveNumber, model: M, relaxation: Relaxation, random: Random) -> Self {
        Self {
            number,
            model,
            relaxation,
            random,
            second_branches: Vec::new(),
            best_bounds: Vec::new(),
            leaf_writer: LeafWriter::default(),
            fragments: Vec::new(),
            steps: Text::default(),
            is_finished: false,
            nodes: 1,
        }
    }

    /// The excess that a node must prove: the best solution's, or `goal` if that is less.
    pub fn target(&self, goal: Cost) -> Cost {
        self.model.target().min(goal)
    }

    /// Separates, ascends and, unless that reaches the target, looks for a better solution.
    pub fn round(&mut self, goal: Cost, threads: usize, stop: &Stop) -> Bound {
        let best_bound = self.best_bounds.last().copied();
        let mut round = Round {
            depth: self.depth(),
            age: self.best_bounds.len(),
            bound: best_bound.unwrap_or(0.0),
            random: &mut self.random,
            stop,
            threads,
        };
        self.model.separate(&mut self.relaxation, &mut round);
        let bound = self.relaxation.ascend(self.model.pace(), &mut round);
        let target = self.model.target().min(goal);
        if bound.proved < target && !stop.reached() {
            self.model.improve(&self.relaxation, &mut round);
        }
        self.best_bounds.push(best_bound.map_or(bound.value, |best| best.max(bound.value)));
        bound
    }

    /// Does one round below the root, and then closes the node, splits it, or stays.
    pub fn step(&mut self, goal: Cost, threads: usize, stop: &Stop) {
        let bound = self.round(goal, threads, stop);
        let target = self.target(goal);
        if bound.proved >= target {
            self.leaf_writer.write_leaf(&self.relaxation, &self.model, &mut self.steps);
            self.backtrack();
        } else if self.is_stalled(target) {
            self.split();
        }
    }

    /// Whether more rounds at this node are unlikely to reach the target.
    pub fn is_stalled(&self, target: Cost) -> bool {
        let pace = self.model.pace();
        let Splitting::OnceProgressIsUnder(least_progress) = pace.splitting else { return false };
        let is_root = self.depth() == 0;
        let window = if is_root { pace.root_window } else { pace.window };
        let rounds = self.best_bounds.len();
        if rounds < 2 * window {
            return false;
        }
        let best = self.best_bounds[rounds - 1];
        let progress = best - self.best_bounds[rounds - 1 - window];
        // A bound is rounded up, so it need only pass the target less 1.
        let mut gap = (target as f64 - 1.0 - best).max(LEAST_GAP);
        if is_root {
            gap = gap.min(WIDEST_ROOT_GAP * self.relaxation.scale());
        }
        progress < least_progress * gap
    }

    /// Enters the first branch. Returns whether there was a variable to split on.
    pub fn split(&mut self) -> bool {
        let Some((id, value)) = self.model.split(&self.relaxation) else { return false };
        self.steps.word("split").display(self.relaxation.name(id)).number(u8::from(value)).end_line();
        let checkpoint_terms = self.relaxation.size() * (self.second_branches.len() + 1);
        let checkpoint = (checkpoint_terms <= MOST_CHECKPOINT_TERMS).then(|| self.relaxation.checkpoint());
        self.second_branches.push(SecondBranch::Waiting(checkpoint));
        let mut fixed = self.relaxation.fixed().to_vec();
        fixed.push((id, value));
        self.enter(fixed, None);
        true
    }

    fn depth(&self) -> usize {
        self.relaxation.fixed().len()
    }

    /// The depth at which this dive began.
    fn first_depth(&self) -> usize {
        self.depth() - self.second_branches.len()
    }

    fn enter(&mut self, fixed: Vec<Fixing>, checkpoint: Option<Checkpoint>) {
        if let Some(checkpoint) = checkpoint {
            self.relaxation.restore(checkpoint);
        }
        self.relaxation.set_fixed(fixed);
        self.best_bounds.clear();
        self.nodes += 1;
    }

    /// Goes to the deepest branch that is waiting, or finishes.
    fn backtrack(&mut self) {
        let mut fixed = self.relaxation.fixed().to_vec();
        while let Some(branch) = self.second_branches.pop() {
            let (id, value) = fixed.pop().expect("each split has fixed a variable");
            match branch {
                SecondBranch::Waiting(checkpoint) => {
                    self.second_branches.push(SecondBranch::Entered);
                    fixed.push((id, !value));
                    self.enter(fixed, checkpoint);
                    return;
                }
                SecondBranch::GivenTo(number) => {
                    self.end_fragment();
                    self.fragments.push(Fragment::Subtree(number));
                }
                SecondBranch::Entered => {}
            }
        }
        self.end_fragment();
        self.is_finished = true;
    }

    /// What follows was written by another dive, which expects the checker to hold no rows.
    fn end_fragment(&mut self) {
        self.leaf_writer.drop_all_rows(&mut self.steps);
        self.fragments.push(Fragment::Steps(std::mem::take(&mut self.steps)));
    }

    /// The depth of the largest subtree that is waiting.
    pub fn waiting_depth(&self) -> Option<usize> {
        let index =
            self.second_branches.iter().position(|branch| matches!(branch, SecondBranch::Waiting(_)))?;
        Some(self.first_depth() + index)
    }

    /// Hands the waiting subtree at `depth` to a new dive, which will have the given number.
    pub fn fork(&mut self, depth: usize, number: DiveNumber) -> Self {
        let index = depth - self.first_depth();
        let branch = std::mem::replace(&mut self.second_branches[index], SecondBranch::GivenTo(number));
        let SecondBranch::Waiting(checkpoint) = branch else {
            unreachable!("the depth is that of a waiting subtree")
        };
        let (id, value) = self.relaxation.fixed()[depth];
        let mut fixed = self.relaxation.fixed()[..depth].to_vec();
        fixed.push((id, !value));

        let random = seeded(self.random.next_u64());
        let mut other = Self::new(number, self.model.clone(), self.relaxation.clone(), random);
        // Entering counts its first node.
        other.nodes = 0;
        other.enter(fixed, checkpoint);
        other
    }

    pub fn proof_bytes(&self) -> usize {
        self.steps.0.len() + self.fragments.iter().map(Fragment::bytes).sum::<usize>()
    }

    pub fn take_fragments(&mut self) -> Vec<Fragment> {
        std::mem::take(&mut self.fragments)
    }
}
