//! Walks the connected sets around a vertex, each once, by deciding one neighbour at a time.
//!
//! Edges of weight 0 are not followed: a set gains nothing from what only they attach to it.

use clustercert_checker::{Graph, Vertex, Weight};

use super::search::Found;
use crate::stop::Stop;

pub enum Verdict {
    Accept,
    Extend,
    Abandon,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Unseen,
    Waiting,
    Inside,
    Outside,
}

/// What a decision changed.
struct Step {
    seen: usize,
    boundary: Weight,
    cut: Weight,
}

pub struct Growth<'a> {
    graph: &'a Graph,
    places: Vec<Place>,
    /// The seed and the members' neighbours. The i-th step decides the i-th of them.
    seen: Vec<Vertex>,
    steps: Vec<Step>,
    pub members: Vec<Vertex>,
    pub boundary: Weight,
    /// The weight of the edges to vertices that were refused, which every extension still cuts.
    pub cut: Weight,
    /// Whether the last decision added a member, rather than refusing one.
    pub grown: bool,
}

impl<'a> Growth<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let places = vec![Place::Unseen; graph.vertex_count()];
        let (seen, steps, members) = Default::default();
        Self { graph, places, seen, steps, members, boundary: 0, cut: 0, grown: false }
    }

    /// Keeps `v` out of the sets of all later walks.
    pub fn exclude(&mut self, v: Vertex) {
        self.places[v as usize] = Place::Outside;
    }

    /// Asks `judge` after each decision, and returns the set that it accepts.
    pub fn walk(&mut self, seed: Vertex, stop: &Stop, mut judge: impl FnMut(&Self) -> Verdict) -> Found {
        self.seen.push(seed);
        let (mut advancing, mut count) = (true, 0_u64);
        let found = loop {
            if count % 64 == 0 && stop.reached() {
                break stop.check().map(|()| None);
            }
            count += 1;
            if advancing && self.steps.len() < self.seen.len() {
                self.decide(Place::Inside);
            } else if self.steps.len() == 1 {
                break Ok(None);
            } else if self.undo() == Place::Inside {
                self.decide(Place::Outside);
            } else {
                advancing = false;
                continue;
            }
            advancing = match judge(self) {
                Verdict::Accept => break Ok(Some(self.members.clone())),
                Verdict::Extend => true,
                Verdict::Abandon => false,
            };
        };
        while !self.steps.is_empty() {
            self.undo();
        }
        self.seen.clear();
        self.places[seed as usize] = Place::Unseen;
        found
    }

    fn decide(&mut self, place: Place) {
        let v = self.seen[self.steps.len()];
        self.steps.push(Step { seen: self.seen.len(), boundary: self.boundary, cut: self.cut });
        self.places[v as usize] = place;
        self.grown = place == Place::Inside;
        if !self.grown {
            let inward = self.graph.incident(v).filter(|&(u, _)| self.places[u as usize] == Place::Inside);
            self.cut += inward.map(|(_, weight)| weight).sum::<Weight>();
            return;
        }
        self.members.push(v);
        for (u, weight) in self.graph.incident(v).filter(|&(_, weight)| weight > 0) {
            let theirs = &mut self.places[u as usize];
            self.boundary += if *theirs == Place::Inside { -weight } else { weight };
            if *theirs == Place::Outside {
                self.cut += weight;
            } else if *theirs == Place::Unseen {
                *theirs = Place::Waiting;
                self.seen.push(u);
            }
        }
    }

    /// Takes the last decision back, and says what it was.
    fn undo(&mut self) -> Place {
        let step = self.steps.pop().expect("a decision was made");
        self.seen.drain(step.seen..).for_each(|u| self.places[u as usize] = Place::Unseen);
        (self.boundary, self.cut) = (step.boundary, step.cut);
        let place = std::mem::replace(&mut self.places[self.seen[self.steps.len()] as usize], Place::Waiting);
        if place == Place::Inside {
            self.members.pop();
        }
        place
    }
}
