//! What an oracle is asked and what it answers.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use clustercert_checker::{Cost, Instance, Solution};

#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub instance: &'a Instance,
    /// Find any solution of at most this cost, or a lower bound above it, rather than the optimum.
    pub at_most: Option<Cost>,
    pub deadline: Option<Instant>,
    /// Polled often. The oracle gives up soon after it returns true.
    pub stop: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Query<'a> {
    /// Asks for the optimum, without a time limit.
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, at_most: None, deadline: None, stop: &|| false }
    }

    pub(crate) fn go_on(&self) -> Result<(), Unknown> {
        let late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if late || (self.stop)() { Err(Unknown::Stopped) } else { Ok(()) }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Answer {
    /// The best solution found, with the cost that the checker gives it.
    pub best: Option<(Solution, Cost)>,
    /// No solution costs less; `INFEASIBLE` if there is none.
    pub lower_bound: Option<Cost>,
    /// Why the question is still open, if it is.
    pub unknown: Option<Unknown>,
}

impl Answer {
    /// What `search` had established when it finished or gave up.
    pub(crate) fn from_search(search: impl FnOnce(&mut Self) -> Result<(), Unknown>) -> Self {
        let mut answer = Self::default();
        // The outside solvers report some faults by panicking, a proof that fails its check among them.
        let result = catch_unwind(AssertUnwindSafe(|| search(&mut answer)));
        match result.unwrap_or_else(|_| Err(Unknown::Fault("the oracle's solver panicked".into()))) {
            Err(fault @ Unknown::Fault(_)) => Self { unknown: Some(fault), ..Self::default() },
            result => Self { unknown: result.err(), ..answer },
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unknown {
    Stopped,
    /// The instance is beyond a stated limit.
    TooLarge(String),
    /// A solver failed, or its result did not pass an exact check.
    Fault(String),
}

impl fmt::Display for Unknown {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Stopped => out.write_str("stopped before the search was complete"),
            Self::TooLarge(reason) | Self::Fault(reason) => out.write_str(reason),
        }
    }
}

impl std::error::Error for Unknown {}

/// Has the checker cost what an oracle takes for a solution.
pub(crate) fn checked_cost(instance: &Instance, solution: &Solution) -> Result<Cost, Unknown> {
    instance.cost(solution).map_err(|why| Unknown::Fault(format!("the oracle's solution is invalid: {why}")))
}

/// Refuses a graph before anything is allocated for it.
pub(crate) fn limit_vertices(instance: &Instance, most: usize, what: &str) -> Result<(), Unknown> {
    match instance.graph.vertex_count() {
        n if n > most => {
            Err(Unknown::TooLarge(format!("{what} takes at most {most} vertices, and the graph has {n}")))
        }
        _ => Ok(()),
    }
}
