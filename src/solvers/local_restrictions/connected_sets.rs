//! Walks the connected sets around a vertex, each once, by deciding one neighbour at a time.
//!
//! The walk is depth first: it takes the next undecided neighbour of the set, and on the way back
//! refuses it instead. Edges of weight 0 are not followed: a set gains nothing from what only they
//! attach to it.

use clustercert_checker::{Graph, Vertex, Weight};

use super::query::ClusterAnswer;
use super::tuning::DECISIONS_PER_STOP_CHECK;
use crate::stop::Stop;

/// What the walk is to do with its present set.
pub enum WalkAction {
    /// End, with this set.
    Accept,
    Extend,
    /// Skip every set that the decisions so far lead to.
    Backtrack,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum GrowthStatus {
    Unseen,
    Undecided,
    Taken,
    Refused,
}

/// What undoing a decision must restore.
struct BeforeDecision {
    seen_count: usize,
    boundary: Weight,
    fixed_boundary: Weight,
}

pub struct ConnectedSetWalk<'a> {
    graph: &'a Graph,
    memberships: Vec<GrowthStatus>,
    /// The seed and the members' neighbours. The i-th decision is about the i-th of them.
    seen: Vec<Vertex>,
    decisions: Vec<BeforeDecision>,
    pub members: Vec<Vertex>,
    pub boundary: Weight,
    /// The weight of the edges to vertices that were refused, which every extension still cuts.
    pub fixed_boundary: Weight,
    /// Whether the last decision took a member, rather than refusing one.
    pub has_grown: bool,
}

impl<'a> ConnectedSetWalk<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            memberships: vec![GrowthStatus::Unseen; graph.vertex_count()],
            seen: Vec::new(),
            decisions: Vec::new(),
            members: Vec::new(),
            boundary: 0,
            fixed_boundary: 0,
            has_grown: false,
        }
    }

    /// Keeps `v` out of the sets of all later walks.
    pub fn exclude(&mut self, v: Vertex) {
        self.memberships[v as usize] = GrowthStatus::Refused;
    }

    /// Asks `judge` after each decision, and returns the set that it accepts.
    pub fn around(
        &mut self,
        seed: Vertex,
        stop: &Stop,
        judge: impl FnMut(&Self) -> WalkAction,
    ) -> ClusterAnswer {
        self.seen.push(seed);
        let answer = self.explore(stop, judge);
        while !self.decisions.is_empty() {
            self.undo();
        }
        self.seen.clear();
        self.memberships[seed as usize] = GrowthStatus::Unseen;
        answer
    }

    fn explore(&mut self, stop: &Stop, mut judge: impl FnMut(&Self) -> WalkAction) -> ClusterAnswer {
        let mut may_extend = true;
        let mut decision_count = 0;
        loop {
            if decision_count % DECISIONS_PER_STOP_CHECK == 0 {
                stop.check()?;
            }
            decision_count += 1;
            if may_extend && self.decisions.len() < self.seen.len() {
                self.take_next();
            } else {
                let has_alternative = self.undo_through_last_taken();
                if !has_alternative {
                    return Ok(None);
                }
                self.refuse_next();
            }
            may_extend = match judge(self) {
                WalkAction::Accept => return Ok(Some(self.members.clone())),
                WalkAction::Extend => true,
                WalkAction::Backtrack => false,
            };
        }
    }

    /// Records a decision about the first undecided vertex, and returns that vertex.
    fn decide_next(&mut self, membership: GrowthStatus) -> Vertex {
        let v = self.seen[self.decisions.len()];
        self.decisions.push(BeforeDecision {
            seen_count: self.seen.len(),
            boundary: self.boundary,
            fixed_boundary: self.fixed_boundary,
        });
        self.memberships[v as usize] = membership;
        self.has_grown = membership == GrowthStatus::Taken;
        v
    }

    fn take_next(&mut self) {
        let v = self.decide_next(GrowthStatus::Taken);
        self.members.push(v);
        for (u, weight) in self.graph.incident(v).filter(|&(_, weight)| weight > 0) {
            let membership = self.memberships[u as usize];
            self.boundary += if membership == GrowthStatus::Taken { -weight } else { weight };
            if membership == GrowthStatus::Refused {
                self.fixed_boundary += weight;
            } else if membership == GrowthStatus::Unseen {
                self.memberships[u as usize] = GrowthStatus::Undecided;
                self.seen.push(u);
            }
        }
    }

    fn refuse_next(&mut self) {
        let v = self.decide_next(GrowthStatus::Refused);
        for (u, weight) in self.graph.incident(v) {
            if self.memberships[u as usize] == GrowthStatus::Taken {
                self.fixed_boundary += weight;
            }
        }
    }

    /// Undoes decisions up to the last that took a member. False if only the seed is left.
    fn undo_through_last_taken(&mut self) -> bool {
        while self.decisions.len() > 1 {
            let undone = self.undo();
            if undone == GrowthStatus::Taken {
                return true;
            }
        }
        false
    }

    /// Takes the last decision back, and says what it was.
    fn undo(&mut self) -> GrowthStatus {
        let before = self.decisions.pop().expect("a decision was made");
        for u in self.seen.drain(before.seen_count..) {
            self.memberships[u as usize] = GrowthStatus::Unseen;
        }
        self.boundary = before.boundary;
        self.fixed_boundary = before.fixed_boundary;
        let v = self.seen[self.decisions.len()];
        let membership = self.memberships[v as usize];
        self.memberships[v as usize] = GrowthStatus::Undecided;
        if membership == GrowthStatus::Taken {
            self.members.pop();
        }
        membership
    }
}
