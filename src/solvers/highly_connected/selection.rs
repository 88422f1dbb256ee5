//! A depth-first search for one highly connected set of a given size, a vertex at a time.
//!
//! Each decision puts a vertex inside the set or outside it. To backtrack is to undo decisions up to
//! the last vertex that was put inside, and to put that outside, so no set is met twice or missed.
//! A vertex is viable while it can still get enough neighbours inside. A branch ends once a member is not.

use std::iter::Sum;

use clustercert_checker::{Graph, Vertex};

use super::method_run::MethodRun;
use super::part::least_degree;
use super::work::SearchWork;
use crate::stop::Stopped;

#[derive(Clone, Copy, PartialEq, Eq)]
enum SelectionStatus {
    Undecided,
    Inside,
    Outside,
}

/// What the search does at a node.
pub enum SelectionMove {
    Backtrack,
    /// Puts the vertices outside, with no other branch.
    Exclude(Vec<Vertex>),
    /// Tries the vertex inside, then outside.
    Branch(Vertex),
}

pub struct SetSelection<'a> {
    graph: &'a Graph,
    size: usize,
    statuses: Vec<SelectionStatus>,
    inside_neighbours: Vec<usize>,
    outside_neighbours: Vec<usize>,
    members: Vec<Vertex>,
    /// The vertices that have a neighbour inside, in the order in which they gained it.
    next_to_members: Vec<Vertex>,
    /// The vertices that are decided, in that order.
    decisions: Vec<Vertex>,
}

impl<'a> SetSelection<'a> {
    pub fn new(graph: &'a Graph, size: usize) -> Self {
        let n = graph.vertex_count();
        Self {
            graph,
            size,
            statuses: vec![SelectionStatus::Undecided; n],
            inside_neighbours: vec![0; n],
            outside_neighbours: vec![0; n],
            members: Vec::new(),
            next_to_members: Vec::new(),
            decisions: Vec::new(),
        }
    }

    pub fn members(&self) -> &[Vertex] {
        &self.members
    }

    /// How many more members the set needs.
    pub fn vacancies(&self) -> usize {
        self.size - self.members.len()
    }

    pub fn is_undecided(&self, v: Vertex) -> bool {
        self.statuses[v as usize] == SelectionStatus::Undecided
    }

    /// The undecided neighbours of the members.
    pub fn fringe(&self) -> impl Iterator<Item = Vertex> {
        self.next_to_members.iter().copied().filter(|&v| self.is_undecided(v))
    }

    pub fn inside_neighbours(&self, v: Vertex) -> usize {
        self.inside_neighbours[v as usize]
    }

    fn undecided_neighbours(&self, v: Vertex) -> usize {
        self.graph.degree(v) - self.inside_neighbours[v as usize] - self.outside_neighbours[v as usize]
    }

    /// The most neighbours that v can have in the finished set, if it is a member of it.
    pub fn most_neighbours(&self, v: Vertex) -> usize {
        let taken_by_v = usize::from(self.is_undecided(v));
        let other_vacancies = self.vacancies().saturating_sub(taken_by_v);
        self.inside_neighbours(v) + self.undecided_neighbours(v).min(other_vacancies)
    }

    pub fn is_viable(&self, v: Vertex) -> bool {
        self.most_neighbours(v) >= least_degree(self.size)
    }

    /// Without vacancies, this says that the set is highly connected.
    fn members_are_viable(&self) -> bool {
        self.members.iter().all(|&v| self.is_viable(v))
    }

    pub fn include(&mut self, v: Vertex) {
        self.statuses[v as usize] = SelectionStatus::Inside;
        self.decisions.push(v);
        self.members.push(v);
        for &u in self.graph.neighbours(v) {
            self.inside_neighbours[u as usize] += 1;
            if self.inside_neighbours[u as usize] == 1 {
                self.next_to_members.push(u);
            }
        }
    }

    pub fn exclude(&mut self, v: Vertex) {
        self.statuses[v as usize] = SelectionStatus::Outside;
        self.decisions.push(v);
        for &u in self.graph.neighbours(v) {
            self.outside_neighbours[u as usize] += 1;
        }
    }

    /// Takes back the last decision.
    pub fn undo(&mut self) {
        let v = self.decisions.pop().expect("there is a decision to undo");
        if self.statuses[v as usize] == SelectionStatus::Inside {
            self.members.pop();
            for &u in self.graph.neighbours(v) {
                self.inside_neighbours[u as usize] -= 1;
                // The vertices that only v is adjacent to are the last on the list.
                if self.inside_neighbours[u as usize] == 0 {
                    self.next_to_members.pop();
                }
            }
        } else {
            for &u in self.graph.neighbours(v) {
                self.outside_neighbours[u as usize] -= 1;
            }
        }
        self.statuses[v as usize] = SelectionStatus::Undecided;
    }

    /// Moves to the next branch. False if there is none that keeps the first `given` decisions.
    fn backtrack(&mut self, given: usize) -> bool {
        while let Some(&v) = self.decisions[given..].last() {
            let was_member = self.statuses[v as usize] == SelectionStatus::Inside;
            self.undo();
            if was_member {
                self.exclude(v);
                return true;
            }
        }
        false
    }

    /// Follows `next_move` through every extension of the present decisions in which all members are
    /// viable, until the task is answered. Leaves the decisions as they were.
    pub fn explore(
        &mut self,
        run: &mut MethodRun,
        mut next_move: impl FnMut(&Self, &mut MethodRun) -> SelectionMove,
    ) -> Result<(), Stopped> {
        let given = self.decisions.len();
        loop {
            run.work.visit_node()?;
            let is_dead_end = run.is_answered() || !self.members_are_viable();
            let next = if is_dead_end { SelectionMove::Backtrack } else { next_move(self, run) };
            match next {
                SelectionMove::Branch(v) => self.include(v),
                SelectionMove::Exclude(vertices) => {
                    for v in vertices {
                        self.exclude(v);
                    }
                }
                SelectionMove::Backtrack => {
                    if !self.backtrack(given) {
                        return Ok(());
                    }
                }
            }
        }
    }

    /// The next highly connected set that extends the first decision, after the one that was
    /// returned last. Such a set is connected, so it is enough to grow through the fringe.
    pub fn next_set(&mut self, work: &mut SearchWork) -> Result<Option<Vec<Vertex>>, Stopped> {
        let given = 1;
        let holds_previous_set = self.vacancies() == 0;
        if holds_previous_set && !self.backtrack(given) {
            return Ok(None);
        }
        loop {
            work.visit_node()?;
            let is_viable = self.members_are_viable();
            if is_viable && self.vacancies() == 0 {
                return Ok(Some(self.members.clone()));
            }
            let candidate = if is_viable { self.fringe().next() } else { None };
            if let Some(v) = candidate {
                self.include(v);
            } else if !self.backtrack(given) {
                return Ok(None);
            }
        }
    }
}

/// The sum of the `count` largest values, or of all if there are fewer.
pub fn sum_of_largest<T: Ord + Sum>(mut values: Vec<T>, count: usize) -> T {
    if count < values.len() {
        values.select_nth_unstable_by(count, |a, b| b.cmp(a));
    }
    values.into_iter().take(count).sum()
}
