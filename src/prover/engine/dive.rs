//! One thread's depth-first search of a subtree, a round at a time.

use clustercert_checker::Cost;
use rand::RngCore;

use super::measure::Bound;
use super::relaxation::Checkpoint;
use super::writer::LeafWriter;
use super::{Id, Model, Relaxation, Round, Splitting};
use crate::certificate::Text;
use crate::random::{Random, seeded};
use crate::stop::Stop;

/// Deeper siblings start from where the search is, not from their parent.
const MOST_CHECKPOINT_TERMS: usize = 1 << 26;

/// A piece of a subtree's proof.
pub enum Piece {
    Steps(Text),
    /// The proof of the dive with this number.
    Subtree(usize),
}

enum Sibling {
    Waiting(Option<Checkpoint>),
    GivenTo(usize),
    Current,
}

pub struct Dive<M> {
    pub model: M,
    pub relaxation: Relaxation,
    random: Random,
    /// The second branch of each split that this dive made. They are the last fixed variables.
    siblings: Vec<Sibling>,
    /// The node's best bound after each of its rounds.
    history: Vec<f64>,
    writer: LeafWriter,
    pieces: Vec<Piece>,
    text: Text,
    pub finished: bool,
    pub nodes: u64,
}

impl<M: Model> Dive<M> {
    pub fn new(model: M, relaxation: Relaxation, random: Random) -> Self {
        Self {
            model,
            relaxation,
            random,
            siblings: Vec::new(),
            history: Vec::new(),
            writer: LeafWriter::default(),
            pieces: Vec::new(),
            text: Text::default(),
            finished: false,
            nodes: 1,
        }
    }

    /// Separates, ascends and, unless that reaches the goal, looks for a better solution.
    pub fn round(&mut self, goal: Cost, threads: usize, stop: &Stop) -> Bound {
        let (depth, age) = (self.relaxation.fixed().len(), self.history.len());
        let mut round = Round {
            random: &mut self.random,
            stop,
            threads,
            depth,
            age,
            bound: self.history.last().copied().unwrap_or(0.0),
        };
        self.model.separate(&mut self.relaxation, &mut round);
        let bound = self.relaxation.ascend(self.model.pace(), &mut round);
        if bound.proved < self.model.target().min(goal) && !stop.reached() {
            self.model.improve(&self.relaxation, &mut round);
        }
        self.history.push(self.history.last().map_or(bound.value, |best| best.max(bound.value)));
        bound
    }

    /// Whether more rounds at this node are unlikely to reach the target.
    pub fn is_stalled(&self, target: Cost) -> bool {
        let pace = self.model.pace();
        let Splitting::OnceProgressIsUnder(least_progress) = pace.splitting else { return false };
        let window = if self.relaxation.fixed().is_empty() { pace.root_window } else { pace.window };
        let Some(&best) = self.history.last().filter(|_| self.history.len() >= 2 * window) else {
            return false;
        };
        let gap = (target as f64 - 1.0 - best).max(0.02);
        // A wide gap may never close, and then the root's bound is all that a stopped run proves.
        let worthwhile =
            if self.relaxation.fixed().is_empty() { gap.min(3.0 * self.relaxation.scale()) } else { gap };
        best - self.history[self.history.len() - 1 - window] < least_progress * worthwhile
    }

    /// Does one round below the root, and then closes the node, splits it, or stays.
    pub fn step(&mut self, goal: Cost, threads: usize, stop: &Stop) {
        let bound = self.round(goal, threads, stop);
        let target = self.model.target().min(goal);
        if bound.proved >= target {
            self.writer.leaf(&self.relaxation, &self.model, &mut self.text);
            self.backtrack();
        } else if self.is_stalled(target) {
            self.split();
        }
    }

    /// Enters the first branch, if there is a variable to split on.
    pub fn split(&mut self) -> bool {
        let Some((id, value)) = self.model.split(&self.relaxation) else { return false };
        self.text.word("split").display(self.relaxation.name(id)).number(u8::from(value)).end_line();
        let affordable = self.relaxation.size() * (self.siblings.len() + 1) <= MOST_CHECKPOINT_TERMS;
        self.siblings.push(Sibling::Waiting(affordable.then(|| self.relaxation.checkpoint())));
        self.enter([self.relaxation.fixed(), &[(id, value)]].concat(), None);
        true
    }

    fn enter(&mut self, fixed: Vec<(Id, bool)>, checkpoint: Option<Checkpoint>) {
        if let Some(checkpoint) = checkpoint {
            self.relaxation.restore(checkpoint);
        }
        self.relaxation.set_fixed(fixed);
        self.history.clear();
        self.nodes += 1;
    }

    fn backtrack(&mut self) {
        let mut fixed = self.relaxation.fixed().to_vec();
        while let Some((sibling, (id, value))) = self.siblings.pop().zip(fixed.pop()) {
            match sibling {
                Sibling::Waiting(checkpoint) => {
                    self.siblings.push(Sibling::Current);
                    fixed.push((id, !value));
                    return self.enter(fixed, checkpoint);
                }
                Sibling::GivenTo(number) => {
                    self.end_piece();
                    self.pieces.push(Piece::Subtree(number));
                }
                Sibling::Current => {}
            }
        }
        self.end_piece();
        self.finished = true;
    }

    fn end_piece(&mut self) {
        self.writer.drop_all(&mut self.text);
        self.pieces.push(Piece::Steps(std::mem::take(&mut self.text)));
    }

    /// The depth of the largest subtree that is waiting.
    pub fn waiting_depth(&self) -> Option<usize> {
        let index = self.siblings.iter().position(|sibling| matches!(sibling, Sibling::Waiting(_)))?;
        Some(self.relaxation.fixed().len() - self.siblings.len() + index)
    }

    /// Hands the waiting subtree at `depth` to a new dive, which will have the given number.
    pub fn fork(&mut self, depth: usize, number: usize) -> Self {
        let index = depth + self.siblings.len() - self.relaxation.fixed().len();
        let mut fixed = self.relaxation.fixed()[..=depth].to_vec();
        fixed[depth].1 ^= true;
        let checkpoint = match std::mem::replace(&mut self.siblings[index], Sibling::GivenTo(number)) {
            Sibling::Waiting(checkpoint) => checkpoint,
            Sibling::GivenTo(_) | Sibling::Current => unreachable!("the depth is that of a waiting subtree"),
        };
        let mut other =
            Self::new(self.model.clone(), self.relaxation.clone(), seeded(self.random.next_u64()));
        other.nodes = 0;
        other.enter(fixed, checkpoint);
        other
    }

    pub fn proof_bytes(&self) -> usize {
        self.text.0.len() + self.pieces.iter().map(Piece::bytes).sum::<usize>()
    }

    pub fn take_pieces(&mut self) -> Vec<Piece> {
        std::mem::take(&mut self.pieces)
    }
}

impl Piece {
    pub fn bytes(&self) -> usize {
        match self {
            Self::Steps(text) => text.0.len(),
            Self::Subtree(_) => 0,
        }
    }
}
