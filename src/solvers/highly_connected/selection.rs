//! A depth-first search for one highly connected set of a given size, a vertex at a time.

use clustercert_checker::{Graph, Vertex};

use super::search::{Search, Work};
use crate::stop::Stopped;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    Inside,
    Outside,
}

pub enum Step {
    Backtrack,
    Exclude(Vec<Vertex>),
    /// Tries the vertex inside, then outside.
    Branch(Vertex),
}

pub struct Selection<'a> {
    pub graph: &'a Graph,
    size: usize,
    states: Vec<State>,
    inside_neighbours: Vec<usize>,
    outside_neighbours: Vec<usize>,
    members: Vec<Vertex>,
    /// The vertices that have a neighbour inside, in the order in which they gained it.
    touched: Vec<Vertex>,
    decisions: Vec<Vertex>,
}

/// The neighbours that each member of a highly connected set of this size needs inside it.
pub fn least_degree(size: usize) -> usize {
    if size == 1 { 0 } else { size / 2 + 1 }
}

impl<'a> Selection<'a> {
    pub fn new(graph: &'a Graph, size: usize) -> Self {
        let n = graph.vertex_count();
        Self {
            graph,
            size,
            states: vec![State::Open; n],
            inside_neighbours: vec![0; n],
            outside_neighbours: vec![0; n],
            members: Vec::new(),
            touched: Vec::new(),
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

    pub fn is_open(&self, v: Vertex) -> bool {
        self.states[v as usize] == State::Open
    }

    /// The undecided neighbours of the members.
    pub fn fringe(&self) -> impl Iterator<Item = Vertex> + Clone {
        self.touched.iter().copied().filter(|&v| self.is_open(v))
    }

    pub fn inside_neighbours(&self, v: Vertex) -> usize {
        self.inside_neighbours[v as usize]
    }

    pub fn outside_neighbours(&self, v: Vertex) -> usize {
        self.outside_neighbours[v as usize]
    }

    pub fn open_neighbours(&self, v: Vertex) -> usize {
        self.graph.degree(v) - self.inside_neighbours(v) - self.outside_neighbours(v)
    }

    /// The most neighbours that v can have in the finished set, if it is a member of it.
    pub fn most_neighbours(&self, v: Vertex) -> usize {
        let others = self.vacancies().saturating_sub(usize::from(self.is_open(v)));
        self.inside_neighbours(v) + self.open_neighbours(v).min(others)
    }

    pub fn is_viable(&self, v: Vertex) -> bool {
        self.most_neighbours(v) >= least_degree(self.size)
    }

    pub fn include(&mut self, v: Vertex) {
        self.states[v as usize] = State::Inside;
        self.decisions.push(v);
        self.members.push(v);
        for &u in self.graph.neighbours(v) {
            self.inside_neighbours[u as usize] += 1;
            if self.inside_neighbours[u as usize] == 1 {
                self.touched.push(u);
            }
        }
    }

    pub fn exclude(&mut self, v: Vertex) {
        self.states[v as usize] = State::Outside;
        self.decisions.push(v);
        self.graph.neighbours(v).iter().for_each(|&u| self.outside_neighbours[u as usize] += 1);
    }

    /// Takes back the last decision. Returns its vertex if that was a member.
    pub fn undo(&mut self) -> Option<Vertex> {
        let v = self.decisions.pop()?;
        let neighbours = self.graph.neighbours(v);
        if std::mem::replace(&mut self.states[v as usize], State::Open) == State::Outside {
            neighbours.iter().for_each(|&u| self.outside_neighbours[u as usize] -= 1);
            return None;
        }
        for &u in neighbours {
            self.inside_neighbours[u as usize] -= 1;
            if self.inside_neighbours[u as usize] == 0 {
                self.touched.pop();
            }
        }
        self.members.pop()
    }

    /// Follows `step` through every extension of the present decisions in which all members are
    /// viable, until the task is answered. Leaves the decisions as they were.
    pub fn explore(
        &mut self,
        search: &mut Search,
        mut step: impl FnMut(&Self, &mut Search) -> Step,
    ) -> Result<(), Stopped> {
        let given = self.decisions.len();
        loop {
            search.work.visit_node()?;
            let alive = !search.is_answered() && self.members.iter().all(|&v| self.is_viable(v));
            let next = if alive { step(self, search) } else { Step::Backtrack };
            if !self.take(next, given) {
                return Ok(());
            }
        }
    }

    /// The next highly connected set that extends the first decision, after the one that was
    /// returned last.
    pub fn next_set(&mut self, work: &mut Work) -> Result<Option<Vec<Vertex>>, Stopped> {
        let mut next = if self.vacancies() == 0 { Step::Backtrack } else { Step::Exclude(Vec::new()) };
        while self.take(next, 1) {
            work.visit_node()?;
            next = if !self.members.iter().all(|&v| self.is_viable(v)) {
                Step::Backtrack
            } else if self.vacancies() == 0 {
                return Ok(Some(self.members.clone()));
            } else {
                self.fringe().next().map_or(Step::Backtrack, Step::Branch)
            };
        }
        Ok(None)
    }

    /// False if there is nothing left to try beyond the first `given` decisions.
    fn take(&mut self, step: Step, given: usize) -> bool {
        match step {
            Step::Exclude(vertices) => {
                for v in vertices {
                    self.exclude(v);
                }
            }
            Step::Branch(v) => self.include(v),
            Step::Backtrack => loop {
                if self.decisions.len() == given {
                    return false;
                } else if let Some(v) = self.undo() {
                    self.exclude(v);
                    break;
                }
            },
        }
        true
    }
}

/// The sum of the `count` largest values, or of all if there are fewer.
pub fn sum_of_largest<T: Ord + std::iter::Sum>(mut values: Vec<T>, count: usize) -> T {
    if count < values.len() {
        values.select_nth_unstable_by(count, |a, b| b.cmp(a));
    }
    values.into_iter().take(count).sum()
}
