//! What an oracle is asked and what it answers.

use std::fmt;

use clustercert_checker::{Cost, Instance, Solution};

#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub instance: &'a Instance,
    /// Find any solution of at most this cost, or a lower bound above it, rather than the optimum.
    pub at_most: Option<Cost>,
    /// Polled often. The oracle gives up soon after it returns true.
    pub stop: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Query<'a> {
    /// Asks for the optimum, without a time limit.
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, at_most: None, stop: &|| false }
    }

    pub(crate) fn go_on(&self) -> Result<(), Unknown> {
        if (self.stop)() { Err(Unknown::Stopped) } else { Ok(()) }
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
        match search(&mut answer) {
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

/// Has the checker cost what an oracle takes for a solution.
pub(crate) fn checked_cost(instance: &Instance, solution: &Solution) -> Result<Cost, Unknown> {
    instance.cost(solution).map_err(|why| Unknown::Fault(format!("the oracle's solution is invalid: {why}")))
}
