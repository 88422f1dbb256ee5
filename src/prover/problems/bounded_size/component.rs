//! One component's search: local search and branch and price, in turns.
//!
//! Prices for a large component come late or never. So it first gets a bound from groups of a few
//! clusters each, with the edges between groups forgotten.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use clustercert_checker::{Cost, Vertex};

use super::anneal::Incumbent;
use super::tree::Tree;
use crate::certificate::Text;
use crate::prover::models::one_cluster::MOST_PROOF_BYTES;
use crate::prover::parts::{Part, Proved, Range, Turn};
use crate::random::Random;
use crate::stop::Stop;

const LARGE: usize = 200;
const GROUP_SIZE: usize = 48;
/// What a group may take, for each of its vertices.
const GROUP_STEPS: u64 = 1 << 19;

pub struct Component<'a> {
    incumbent: Incumbent,
    tree: Tree<'a>,
    /// The groups that wait, once they are made.
    groups: Option<Vec<Incumbent>>,
    /// What the finished groups prove together.
    by_groups: (Cost, Text),
    group_steps: u64,
    all_bytes: &'a AtomicUsize,
    random: Random,
}

impl<'a> Component<'a> {
    /// `all_bytes` counts the proof of all components.
    pub fn new(incumbent: Incumbent, all_bytes: &'a AtomicUsize, random: Random) -> Self {
        let (tree, groups) =
            (Tree::new(&incumbent, all_bytes), (incumbent.ground.vertices.len() <= LARGE).then(Vec::new));
        Self { incumbent, tree, groups, by_groups: (0, Text::default()), group_steps: 0, all_bytes, random }
    }

    fn next_group(&mut self) -> Option<Incumbent> {
        let restricted = |members: Vec<Vertex>| self.incumbent.restricted(&members);
        let groups = self
            .groups
            .get_or_insert_with(|| self.incumbent.groups(GROUP_SIZE).into_iter().map(restricted).collect());
        groups.pop().filter(|_| 2 * self.all_bytes.load(Relaxed) < MOST_PROOF_BYTES)
    }

    fn bound_group(&mut self, mut group: Incumbent, stop: &Stop) {
        let mut tree = Tree::new(&group, self.all_bytes);
        let most_steps = GROUP_STEPS * group.ground.vertices.len().min(LARGE) as u64;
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
            self.by_groups.0 += least;
            self.by_groups.1.append(&lemmas.0);
        }
    }
}

impl Part for Component<'_> {
    fn range(&self) -> Range {
        Range {
            least: self.tree.least().max(self.by_groups.0).min(self.incumbent.cost),
            best: Some(self.incumbent.cost),
        }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        while self.range().least < self.incumbent.cost.min(turn.goal) {
            if self.incumbent.steps * 4 <= self.tree.steps + self.group_steps {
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
        let (range, nodes, ground) = (self.range(), self.tree.nodes, &self.incumbent.ground);
        let clusters: Vec<_> =
            self.incumbent.clusters().iter().map(|members| ground.named(members)).collect();
        let lemmas = if self.by_groups.0 > self.tree.least() {
            self.by_groups.1
        } else {
            self.tree.into_lemmas(range.least)
        };
        Proved { range, solution: Some(clusters.into()), lemmas, nodes }
    }
}
