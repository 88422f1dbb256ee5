//! HiGHS, which can be neither interrupted nor resumed from here: it is restarted with more time
//! until it finishes, and the stop flag is read in between.

use std::time::Instant;

use good_lp::{ResolutionError, Solution, SolutionStatus, SolverModel};

use super::floats::{Floats, Search};
use crate::query::{Query, Unknown};

pub const MOST_ROWS: usize = 500_000;

pub fn solve(query: &Query, floats: &dyn Fn() -> Floats, search: &mut Search) -> Result<(), Unknown> {
    let mut seconds = 1.0_f64;
    loop {
        query.go_on()?;
        let Floats { problem, variables, rows, objective, .. } = floats();
        let left = query.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let model = problem
            .minimise(objective.clone())
            .using(good_lp::highs)
            .set_option("threads", 1)
            .set_option("mip_rel_gap", 0.0)
            .set_option("mip_abs_gap", 0.0)
            .set_option("mip_feasibility_tolerance", 1e-9)
            .set_time_limit(left.map_or(seconds, |left| left.as_secs_f64().min(seconds)));
        match model.with_all(rows).solve() {
            Ok(solution) => {
                search.values = Some(variables.iter().map(|&variable| solution.value(variable)).collect());
                // With no gap allowed, a reported gap is rounding.
                if !matches!(solution.status(), SolutionStatus::TimeLimit) {
                    search.bound = Some(solution.eval(objective));
                }
                if search.bound.is_some() || search.any_will_do {
                    return Ok(());
                }
            }
            Err(ResolutionError::Infeasible) => {
                search.bound = Some(f64::INFINITY);
                return Ok(());
            }
            Err(ResolutionError::Other("NoSolutionFound")) => {}
            Err(error) => return Err(Unknown::Fault(format!("the ILP solver failed: {error}"))),
        }
        seconds *= 2.0;
    }
}
