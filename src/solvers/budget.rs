//! Turns a decision algorithm into a method.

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
    let mut lower_bound = least;
    let mut solution = None;
    while solution.is_none() && lower_bound <= task.at_most.unwrap_or(most).min(most) {
        let budget = task.at_most.unwrap_or(lower_bound).min(most);
        match task.stop.check().and_then(|()| decide(budget)) {
            Ok(None) => lower_bound = budget + 1,
            Ok(found) => solution = found,
            Err(Stopped) => break,
        }
        (task.progress)(None, Some(lower_bound));
    }
    let lower_bound = if lower_bound > most { INFEASIBLE } else { lower_bound };
    Outcome { solution, lower_bound: Some(lower_bound), ..Outcome::default() }
}
