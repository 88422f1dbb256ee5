//! The search for one lemma: rounds at the root, then dives that threads share out.
//!
//! It can pause between any two rounds. Until the tree is complete, what it proves is the best
//! bound of the root, since a depth-first search leaves one of the root's children open.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use clustercert_checker::{Cost, Vertex};
use rayon::prelude::*;

use super::dive::{Dive, Piece};
use super::measure::Bound;
use super::shard::Shard;
use super::{Model, Relaxation, writer};
use crate::certificate::Text;
use crate::prover::threads::for_each_on_threads;
use crate::random::Random;
use crate::stop::Stop;

/// A search whose proof outgrows this gives up, and proves the bound of its root.
const MOST_PROOF_BYTES: usize = 1 << 29;
/// A larger relaxation keeps the threads busy by itself, and is costly to copy.
const MOST_COPIED_TERMS: usize = 1 << 23;

pub struct BranchAndBound<M> {
    /// The dives under way, with their numbers. Never empty; the first has the best solution.
    dives: Vec<(usize, Dive<M>)>,
    /// The proofs of the finished dives, by number.
    pieces: Vec<Vec<Piece>>,
    finished_bytes: usize,
    finished_nodes: u64,
    root_bound: Bound,
    /// The rows that prove it, and the unit of their multipliers.
    root_rows: Vec<Shard>,
    root_unit: f64,
    /// How many threads those rows are worth.
    root_threads: usize,
    branching: bool,
    goal: Cost,
}

/// A proof that the excess is at least `least`.
pub struct ProofTree {
    pub least: Cost,
    pub denominator: Cost,
    /// Up to and including the last leaf.
    pub steps: Text,
}

impl ProofTree {
    /// Writes the whole lemma about a part, whose vertices are in increasing order.
    pub fn write_part(&self, vertices: &[Vertex], text: &mut Text) {
        text.word("part")
            .numbers([self.denominator, self.least])
            .numbers(vertices.iter().copied())
            .end_line();
        self.write_body(text);
    }

    /// Writes what follows a lemma's first line.
    pub fn write_body(&self, text: &mut Text) {
        text.append(&self.steps.0);
        text.word("end").end_line();
    }
}

impl<M: Model> BranchAndBound<M> {
    pub fn new(model: M, relaxation: Relaxation, random: Random) -> Self {
        Self {
            dives: vec![(0, Dive::new(model, relaxation, random))],
            pieces: vec![Vec::new()],
            finished_bytes: 0,
            finished_nodes: 0,
            root_bound: Bound::default(),
            root_rows: Vec::new(),
            root_unit: 1.0,
            root_threads: 1,
            branching: false,
            goal: Cost::MAX,
        }
    }

    /// Makes an excess of `goal` enough to prove, even if the best solution has more.
    pub fn lower_goal(&mut self, goal: Cost) {
        self.goal = self.goal.min(goal);
    }

    /// The model that holds the best solution.
    pub fn model(&self) -> &M {
        &self.dives[0].1.model
    }

    pub fn nodes(&self) -> u64 {
        self.finished_nodes + self.dives.iter().map(|(_, dive)| dive.nodes).sum::<u64>()
    }

    fn target(&self) -> Cost {
        self.model().target().min(self.goal)
    }

    fn is_tree_complete(&self) -> bool {
        self.dives.iter().all(|(_, dive)| dive.finished)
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
        let bytes =
            self.finished_bytes + self.dives.iter().map(|(_, dive)| dive.proof_bytes()).sum::<usize>();
        self.least() >= self.target() || bytes > MOST_PROOF_BYTES
    }

    /// Works until it is over, to the end of the round in which `pause` is reached, or to `stop`.
    pub fn run(&mut self, threads: usize, pause: &Stop, stop: &Stop) {
        while !self.is_over() {
            if self.branching {
                self.branch(threads, pause, stop)
            } else {
                self.root_round(threads, stop)
            }
            if pause.reached() || stop.reached() {
                return;
            }
        }
    }

    fn root_round(&mut self, threads: usize, stop: &Stop) {
        let dive = &mut self.dives[0].1;
        let bound = dive.round(self.goal, threads, stop);
        if bound.value > self.root_bound.value {
            (self.root_bound, self.root_unit) = (bound, dive.relaxation.unit());
            let shards = dive.relaxation.shards();
            self.root_rows.resize_with(shards.len(), Shard::default);
            self.root_threads = dive.relaxation.useful_threads(threads);
            let copies = self.root_rows.iter_mut().zip(shards);
            for_each_on_threads(self.root_threads, copies, |(copy, shard)| copy.copy_labels(shard));
        }
        let target = dive.model.target().min(self.goal);
        self.branching = self.root_bound.proved < target && dive.is_stalled(target) && dive.split();
    }

    /// Gives each idle thread a subtree, and runs the dives until one needs attention.
    fn branch(&mut self, threads: usize, pause: &Stop, stop: &Stop) {
        let goal = self.goal;
        let wanted = if self.dives[0].1.relaxation.size() < MOST_COPIED_TERMS { threads } else { 1 };
        while self.dives.len() < wanted && self.fork() {}
        if let [(_, dive)] = self.dives.as_mut_slice() {
            dive.step(goal, threads, stop);
        } else {
            let attention = AtomicBool::new(self.dives.len() < wanted);
            let soon = pause.within(std::time::Duration::from_millis(800));
            self.dives.par_iter_mut().for_each(|(_, dive)| {
                let target = dive.model.target();
                loop {
                    dive.step(goal, 1, stop);
                    let needed =
                        dive.finished || dive.model.target() < target || soon.reached() || stop.reached();
                    if attention.fetch_or(needed, Relaxed) || needed {
                        break;
                    }
                }
            });
        }
        self.share_best();
        self.retire_finished();
    }

    fn fork(&mut self) -> bool {
        let waiting = self
            .dives
            .iter()
            .enumerate()
            .filter_map(|(index, (_, dive))| Some((dive.waiting_depth()?, index)));
        let Some((depth, index)) = waiting.min() else { return false };
        let number = self.pieces.len();
        self.pieces.push(Vec::new());
        let dive = self.dives[index].1.fork(depth, number);
        self.dives.push((number, dive));
        true
    }

    fn share_best(&mut self) {
        self.dives.sort_by_key(|(_, dive)| dive.model.target());
        let ((_, best), others) = self.dives.split_first_mut().expect("there is always a dive");
        for (_, dive) in others.iter_mut().filter(|(_, dive)| dive.model.target() > best.model.target()) {
            dive.model.adopt(&best.model);
        }
    }

    fn retire_finished(&mut self) {
        while let Some(index) = self.dives.iter().position(|(_, dive)| dive.finished) {
            let (number, dive) = &mut self.dives[index];
            self.finished_bytes += dive.proof_bytes();
            self.pieces[*number].extend(dive.take_pieces());
            if self.dives.len() == 1 {
                return;
            }
            self.finished_nodes += self.dives.swap_remove(index).1.nodes;
        }
    }

    /// The proof of `least`, and the model with the best solution.
    pub fn finish(mut self) -> (ProofTree, M) {
        let (least, complete) = (self.least(), self.is_tree_complete());
        let dive = self.dives.swap_remove(0).1;
        let steps = if complete {
            join(self.pieces)
        } else {
            writer::single_leaf(
                &self.root_rows,
                self.root_unit,
                &dive.relaxation,
                &dive.model,
                self.root_threads,
            )
        };
        (ProofTree { least, denominator: dive.relaxation.denominator(), steps }, dive.model)
    }
}

fn join(mut pieces: Vec<Vec<Piece>>) -> Text {
    let mut text = Text::default();
    let mut stack = vec![Piece::Subtree(0)];
    while let Some(piece) = stack.pop() {
        match piece {
            Piece::Steps(steps) if text.0.is_empty() => text = steps,
            Piece::Steps(steps) => text.append(&steps.0),
            Piece::Subtree(number) => stack.extend(pieces[number].drain(..).rev()),
        }
    }
    // Each dive ends by dropping its rows, which the last need not do.
    let last_line =
        text.0.iter().rev().skip(1).position(|&byte| byte == b'\n').map_or(0, |at| text.0.len() - 1 - at);
    if text.0[last_line..].starts_with(b"drop") {
        text.0.truncate(last_line);
    }
    text
}
