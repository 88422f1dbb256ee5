//! The best solution and the best lower bound so far, which every search reads and improves.
//!
//! A search looks only for solutions below the ceiling. So it may assume anything that holds for one
//! optimal solution if that is below the ceiling, and its bounds count up to the ceiling and no further.

use clustercert_checker::{Cost, INFEASIBLE, Instance, Solution};

use crate::query::{Answer, Query, Unknown, checked_cost};

pub struct Progress<'a> {
    instance: &'a Instance,
    best: Option<Solution>,
    ceiling: Cost,
    lower_bound: Option<Cost>,
    /// A solution of at most this cost ends the search.
    enough: Option<Cost>,
}

impl<'a> Progress<'a> {
    /// What `search` had established when it finished or gave up.
    pub fn answer(query: &Query<'a>, search: impl FnOnce(&mut Self) -> Result<(), Unknown>) -> Answer {
        Answer::from_search(|answer| {
            let ceiling = query.at_most.map_or(INFEASIBLE, |most| most.saturating_add(1));
            let mut progress = Self {
                instance: query.instance,
                best: None,
                ceiling,
                lower_bound: None,
                enough: query.at_most,
            };
            let result = search(&mut progress);
            let settled = progress.is_settled();
            answer.lower_bound = progress.lower_bound;
            answer.best = progress.best.map(|solution| (solution, progress.ceiling));
            match result {
                Err(Unknown::Stopped | Unknown::TooLarge(_)) if settled => Ok(()),
                Ok(()) if !settled => Err(Unknown::Fault("the oracle's search ended too early".into())),
                result => result,
            }
        })
    }

    /// For a relaxation of this instance, of which any solution within our lower bound is enough.
    pub fn of_relaxation<'b>(&self, instance: &'b Instance) -> Progress<'b> {
        let enough = self.enough.max(self.lower_bound);
        Progress { instance, best: None, ceiling: self.ceiling, lower_bound: None, enough }
    }

    /// The best solution's cost or, while there is none, the least cost that the query rules out.
    pub fn ceiling(&self) -> Cost {
        self.ceiling
    }

    pub fn best(&self) -> Option<&Solution> {
        self.best.as_ref()
    }

    pub fn lower_bound(&self) -> Option<Cost> {
        self.lower_bound
    }

    pub fn is_settled(&self) -> bool {
        let found_enough = self.best.is_some() && Some(self.ceiling) <= self.enough;
        found_enough || self.lower_bound == Some(self.ceiling)
    }

    /// Records that no solution below the ceiling costs less than `bound`.
    pub fn raise(&mut self, bound: Cost) {
        self.lower_bound = self.lower_bound.max(Some(bound.min(self.ceiling)));
    }

    /// Keeps a guess if the checker finds it to be a solution, and a better one.
    pub fn offer(&mut self, guess: Solution) -> Result<(), Unknown> {
        match self.instance.cost(&guess) {
            Ok(cost) => self.keep_if_better(guess, cost),
            Err(_) => Ok(()),
        }
    }

    /// The same for what must be a solution. Returns its cost.
    pub fn accept(&mut self, solution: Solution) -> Result<Cost, Unknown> {
        let cost = checked_cost(self.instance, &solution)?;
        self.keep_if_better(solution, cost)?;
        Ok(cost)
    }

    fn keep_if_better(&mut self, solution: Solution, cost: Cost) -> Result<(), Unknown> {
        if Some(cost) < self.lower_bound {
            return Err(Unknown::Fault("the oracle's bound is above a solution's cost".into()));
        }
        if cost < self.ceiling {
            self.best = Some(solution);
            self.ceiling = cost;
        }
        Ok(())
    }
}
