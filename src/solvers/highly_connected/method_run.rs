//! What every method here keeps while it runs: the lower bound and the best solution so far.
//!
//! Both hold at any moment, so a search that ends early still reports them.

use clustercert_checker::{Cost, INFEASIBLE, Vertex};
use serde_json::Value;

use super::partitions::CostedPartition;
use super::work::{EarlyEnd, SearchWork};
use crate::method::{Outcome, Task};

pub struct MethodRun<'a> {
    pub task: &'a Task<'a>,
    pub work: SearchWork,
    /// The vertices that the rules which need no budget leave to the search.
    pub kernel_vertices: Option<usize>,
    lower_bound: Cost,
    best: Option<CostedPartition>,
}

impl<'a> MethodRun<'a> {
    /// Runs `method`, and reports what it had established when it finished or gave up.
    pub fn outcome_of(task: &'a Task<'a>, method: impl FnOnce(&mut Self) -> Result<(), EarlyEnd>) -> Outcome {
        let work = SearchWork { stop: task.stop.clone(), ..SearchWork::default() };
        let mut run = Self { task, work, kernel_vertices: None, lower_bound: 0, best: None };
        let gave_up = match method(&mut run) {
            Ok(()) | Err(EarlyEnd::Stopped) => None,
            Err(EarlyEnd::TooLarge(reason)) => Some(reason),
        };
        let facts = run.facts();
        let wanted = run.best.filter(|best| task.at_most.is_none_or(|most| best.cost <= most));
        let solution = wanted.map(|best| best.clusters.into());
        Outcome { solution, lower_bound: Some(run.lower_bound), gave_up, facts, ..Outcome::default() }
    }

    fn facts(&self) -> Vec<(&'static str, Value)> {
        let mut facts = vec![("search_nodes", Value::from(self.work.nodes))];
        if let Some(count) = self.kernel_vertices {
            facts.push(("kernel_vertices", count.into()));
        }
        facts.push(self.work.steps.fact());
        facts
    }

    pub fn lower_bound(&self) -> Cost {
        self.lower_bound
    }

    /// Keeps the bound if it is higher than the one so far.
    pub fn raise_bound(&mut self, lower_bound: Cost) {
        if lower_bound > self.lower_bound {
            self.lower_bound = lower_bound;
            (self.task.progress)(self.best_cost(), Some(lower_bound));
        }
    }

    /// Keeps the solution if it is cheaper than the best so far.
    pub fn offer(&mut self, solution: CostedPartition) {
        if self.best_cost().is_none_or(|best| solution.cost < best) {
            (self.task.progress)(Some(solution.cost), Some(self.lower_bound));
            self.best = Some(solution);
        }
    }

    /// As `offer`, for the problems whose solution is a single set.
    pub fn offer_set(&mut self, members: Vec<Vertex>, cost: Cost) {
        self.offer(CostedPartition { clusters: vec![members], cost });
    }

    fn best_cost(&self) -> Option<Cost> {
        self.best.as_ref().map(|best| best.cost)
    }

    /// `budget`, lowered so as to admit only improvements.
    pub fn tightened(&self, budget: Cost) -> Cost {
        self.best_cost().map_or(budget, |best| budget.min(best - 1))
    }

    /// Whether the task's question is answered, given a solution of this cost (`INFEASIBLE` for none).
    pub fn is_answered_by(&self, cost: Cost) -> bool {
        if cost <= self.lower_bound {
            return true;
        }
        let Some(most) = self.task.at_most else {
            return false;
        };
        let is_within_budget = cost <= most && cost < INFEASIBLE;
        is_within_budget || self.lower_bound > most
    }

    pub fn is_answered(&self) -> bool {
        self.is_answered_by(self.best_cost().unwrap_or(INFEASIBLE))
    }

    /// Tries rising budgets, so that the time depends on the optimum. No solution costs over `most`.
    ///
    /// `next_budget` is given the lower bound, and must return at least that. `search_within` must offer
    /// a cheapest solution within its budget, or one that answers the task.
    pub fn try_rising_budgets(
        &mut self,
        most: Cost,
        next_budget: impl Fn(Cost) -> Cost,
        mut search_within: impl FnMut(&mut Self, Cost) -> Result<(), EarlyEnd>,
    ) -> Result<(), EarlyEnd> {
        let last_budget = self.task.at_most.unwrap_or(most).min(most);
        while !self.is_answered() {
            let budget = next_budget(self.lower_bound).min(last_budget);
            search_within(self, budget)?;
            if !self.is_answered() {
                // The search was complete: either it found the optimum, or that is beyond the budget.
                let beyond = if budget == most { INFEASIBLE } else { budget + 1 };
                let best = self.best_cost().unwrap_or(INFEASIBLE);
                self.raise_bound(best.min(beyond));
            }
        }
        Ok(())
    }
}
