//! What every method here keeps while it runs: the bounds so far, and a count of its work.

use clustercert_checker::{Cost, INFEASIBLE, Vertex};
use serde_json::Value;

use crate::method::{Outcome, Task};
use crate::solvers::steps::Steps;
use crate::stop::{Stop, Stopped};

/// Why a search ended without an answer.
#[derive(Debug)]
pub enum Halt {
    Stopped,
    /// A table would pass its stated limit.
    TooLarge(String),
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

#[derive(Default)]
pub struct Work {
    pub stop: Stop,
    nodes: u64,
    pub steps: Steps,
}

impl Work {
    pub fn visit_node(&mut self) -> Result<(), Stopped> {
        self.nodes += 1;
        self.stop.check()
    }

    pub fn count(&mut self, step: &'static str, times: usize) {
        self.steps.add(step, times);
    }
}

pub struct Search<'a> {
    pub task: &'a Task<'a>,
    pub work: Work,
    /// The vertices that the rules which need no budget leave to the search.
    pub kernel_vertices: Option<usize>,
    lower_bound: Cost,
    best: Option<(Vec<Vec<Vertex>>, Cost)>,
}

impl<'a> Search<'a> {
    /// Runs `body`, and reports what it had established when it finished or gave up.
    pub fn run(task: &'a Task<'a>, body: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Outcome {
        let work = Work { stop: task.stop.clone(), ..Work::default() };
        let mut search = Self { task, work, kernel_vertices: None, lower_bound: 0, best: None };
        let halt = body(&mut search).err();
        let mut facts: Vec<(_, Value)> = vec![("search_nodes", search.work.nodes.into())];
        facts.extend(search.kernel_vertices.map(|count| ("kernel_vertices", count.into())));
        facts.push(search.work.steps.fact());
        let gave_up = match halt {
            Some(Halt::TooLarge(reason)) => Some(reason),
            Some(Halt::Stopped) | None => None,
        };
        let wanted = search.best.filter(|(_, cost)| task.at_most.is_none_or(|most| *cost <= most));
        let solution = wanted.map(|(clusters, _)| clusters.into());
        Outcome { solution, lower_bound: Some(search.lower_bound), gave_up, facts, ..Outcome::default() }
    }

    pub fn lower_bound(&self) -> Cost {
        self.lower_bound
    }

    pub fn raise(&mut self, lower_bound: Cost) {
        if lower_bound > self.lower_bound {
            self.lower_bound = lower_bound;
            (self.task.progress)(self.best_cost(), Some(lower_bound));
        }
    }

    pub fn offer(&mut self, clusters: Vec<Vec<Vertex>>, cost: Cost) {
        if self.best_cost().is_none_or(|best| cost < best) {
            self.best = Some((clusters, cost));
            (self.task.progress)(Some(cost), Some(self.lower_bound));
        }
    }

    fn best_cost(&self) -> Option<Cost> {
        self.best.as_ref().map(|(_, cost)| *cost)
    }

    /// `budget`, lowered so as to admit only improvements.
    pub fn tightened(&self, budget: Cost) -> Cost {
        self.best_cost().map_or(budget, |best| budget.min(best - 1))
    }

    /// Whether the task's question is answered, given a solution of this cost (`INFEASIBLE` for none).
    pub fn is_answered_by(&self, cost: Cost) -> bool {
        let decided = |most| cost <= most && cost < INFEASIBLE || self.lower_bound > most;
        cost <= self.lower_bound || self.task.at_most.is_some_and(decided)
    }

    pub fn is_answered(&self) -> bool {
        self.is_answered_by(self.best_cost().unwrap_or(INFEASIBLE))
    }

    /// Tries rising budgets, so that the time depends on the optimum. No solution costs over `most`.
    ///
    /// `within` must offer a cheapest solution within its budget, or one that answers the task.
    /// `budget_for` picks the next budget, which is at least the lower bound that it is given.
    pub fn deepen(
        &mut self,
        most: Cost,
        budget_for: impl Fn(Cost) -> Cost,
        mut within: impl FnMut(&mut Self, Cost) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        while !self.is_answered() {
            let budget = budget_for(self.lower_bound).min(self.task.at_most.unwrap_or(most)).min(most);
            within(self, budget)?;
            if !self.is_answered() {
                let beyond = if budget == most { INFEASIBLE } else { budget + 1 };
                self.raise(self.best_cost().map_or(beyond, |best| best.min(beyond)));
            }
        }
        Ok(())
    }
}
