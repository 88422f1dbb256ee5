//! microlp's branch and bound, run in short slices so that it can be stopped.

use std::time::{Duration, Instant};

use good_lp::SolverModel;
use microlp::{ResumeOptions, SolveOptions, TerminationReason};

use super::floats::{Floats, OBJECTIVE_PRECISION, Search};
use crate::query::{Query, Unknown};

/// microlp looks at the clock once in a thousand pivots, which more rows would make too long a wait.
pub const MOST_ROWS: usize = 8_000;

/// Slices are counted in nodes, which keeps the search the same from run to run. This ends the few
/// that take long.
const LONGEST_SLICE: Duration = Duration::from_secs(1);

/// Each node can leave one more open, which keeps a byte per row and variable, and its branches.
const MOST_TREE_BYTES: u64 = 1 << 30;

pub fn solve(query: &Query, floats: &dyn Fn() -> Floats, search: &mut Search) -> Result<(), Unknown> {
    let Floats { mut problem, variables, rows, objective, step, range } = floats();
    let size = (variables.len() + rows.len()) as u64;
    // A node that cannot gain a whole step is useless, but microlp prunes only by a share of the
    // best objective. Shifting the objective far from 0 makes that share a little under one step.
    let shift = 16.0 * range + 1.0;
    let shifter = problem.add(good_lp::variable().min(shift).max(shift));
    let model = problem.minimise(objective + shifter).using(good_lp::microlp).with_all(rows);
    let slice = || {
        let left = query.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        Some(left.map_or(LONGEST_SLICE, |left| left.min(LONGEST_SLICE)))
    };
    let mut options = SolveOptions::default();
    options.tolerances.prune_epsilon =
        (0.9 * step - range / OBJECTIVE_PRECISION as f64).max(0.0) / (shift + range);
    (options.time_limit, options.node_limit) = (slice(), Some(0));
    let mut next = ResumeOptions::default();
    next.node_limit = Some(0);

    query.go_on()?;
    let mut result = model.as_inner().solve_with(options);
    loop {
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(microlp::Error::Infeasible) => {
                search.bound = Some(f64::INFINITY);
                return Ok(());
            }
            Err(error) => return Err(Unknown::Fault(format!("the ILP solver failed: {error}"))),
        };
        search.bound = outcome.stats().best_bound.map(|bound| bound - shift);
        if let Some(solution) = outcome.solution() {
            search.values = Some(solution.iter().map(|(_, value)| value).collect());
            if outcome.is_optimal() {
                search.bound = Some(solution.objective() - shift);
            }
            if outcome.is_optimal() || search.any_will_do {
                return Ok(());
            }
        }
        query.go_on()?;
        if outcome.stats().nodes_solved * (size + 1024) > MOST_TREE_BYTES {
            return Err(Unknown::TooLarge("the ILP solver's search tree could outgrow 1 GiB".into()));
        }
        // The root has slices of its own, so that the nodes' slices do not depend on its time.
        if outcome.termination_reason() == TerminationReason::NodeLimit {
            next.node_limit = Some((100_000 / size).clamp(16, 256));
        }
        next.time_limit = slice();
        result = outcome.resume_with(next.clone());
    }
}
