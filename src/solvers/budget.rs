//! Turns a decision algorithm into a method, by raising its budget one unit at a time.
//!
//! Each budget that is refuted is a lower bound, so the first solution found is optimal. The time of
//! a search tree grows exponentially with the budget, so the earlier rounds add little to the last.

use clustercert_checker::{Cost, INFEASIBLE, Solution};

use crate::method::{Outcome, Task};
use crate::stop::Stopped;

/// Asks `decide` for a solution of cost at most k, for k = `least`, `least` + 1, ..., or only for
/// the task's `at_most`. No solution may cost less than `least` or more than `most`.
pub fn raise_budget(
    task: &Task,
    least: Cost,
    most: Cost,
    mut decide: impl FnMut(Cost) -> Result<Option<Solution>, Stopped>,
) -> Outcome {
    let last_budget = task.at_most.unwrap_or(most).min(most);
    let mut lower_bound = least;
    let mut solution = None;
    while solution.is_none() && lower_bound <= last_budget && !task.stop.reached() {
        let budget = task.at_most.unwrap_or(lower_bound).min(most);
        match decide(budget) {
            Ok(Some(found)) => solution = Some(found),
            Ok(None) => lower_bound = budget + 1,
            Err(Stopped) => break,
        }
        (task.progress)(None, Some(lower_bound));
    }
    if lower_bound > most {
        lower_bound = INFEASIBLE;
    }
    Outcome { solution, lower_bound: Some(lower_bound), ..Outcome::default() }
}
