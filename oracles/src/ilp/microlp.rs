//! microlp's dual simplex, run in short slices so that it can be stopped.

use std::rc::Rc;
use std::time::Duration;

use good_lp::SolverModel;
use microlp::{ComparisonOp, Error, Solution, SolveOptions, SolveOutcome, Variable};

use super::simplex::{Halt, LinearProgram, MOST_PIVOTS, Row};
use crate::query::Query;

/// The largest program that it is given. It factorises anew for each row, so the ascent is faster on
/// larger ones, and it looks at the clock only once in a thousand pivots.
pub const MOST_TERMS: usize = 600;

/// It solves after each row in any case.
pub const ROWS_AT_ONCE: usize = 1;

const SLICE: Duration = Duration::from_millis(50);

#[derive(Clone)]
pub struct Solver {
    solution: Solution,
    columns: Rc<[Variable]>,
}

impl Solver {
    pub fn new(query: &Query, program: LinearProgram) -> Result<Self, Halt> {
        let model =
            program.variables.minimise(program.objective).using(good_lp::microlp).with_all(program.rows);
        let mut options = SolveOptions::default();
        options.time_limit = Some(SLICE);
        let solution = finish(query, model.as_inner().solve_with(options), 0)?;
        let columns = solution.iter().map(|(variable, _)| variable).collect();
        Ok(Self { solution, columns })
    }

    pub fn add(mut self, query: &Query, rows: &[Row]) -> Result<Self, Halt> {
        for row in rows {
            let pivots = self.solution.stats().lp_iterations;
            let sum = row.terms.iter().map(|&(column, factor)| (self.columns[column], factor));
            self.solution =
                finish(query, self.solution.add_constraint(sum, ComparisonOp::Le, row.bound), pivots)?;
        }
        Ok(self)
    }

    pub fn fork(&self) -> Option<Self> {
        Some(self.clone())
    }

    pub fn values(&self) -> Vec<f64> {
        self.columns.iter().map(|&column| self.solution.var_value_raw(column)).collect()
    }
}

fn finish(
    query: &Query,
    mut result: Result<SolveOutcome, Error>,
    pivots_before: u64,
) -> Result<Solution, Halt> {
    loop {
        query.go_on()?;
        match result {
            Ok(outcome) if outcome.is_optimal() => {
                return outcome.into_solution().map_err(|_| Halt::Unreliable);
            }
            Ok(outcome) if outcome.stats().lp_iterations < pivots_before + MOST_PIVOTS => {
                result = outcome.resume()
            }
            Err(Error::Infeasible) => return Err(Halt::Infeasible),
            Ok(_) | Err(_) => return Err(Halt::Unreliable),
        }
    }
}
