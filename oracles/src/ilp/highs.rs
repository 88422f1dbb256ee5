//! HiGHS's dual simplex. A run cannot be interrupted from here, so its pivots are limited.

use std::rc::Rc;

use good_lp::SolverModel;
use highs::{Col, HighsModelStatus, Model, RowProblem};

use super::simplex::{Halt, LinearProgram, MOST_PIVOTS, Row};
use crate::query::Query;

/// The largest program that it is given. The ascent is faster on larger ones.
pub const MOST_TERMS: usize = 2000;

/// Each run has a fixed cost, which several rows can share.
pub const ROWS_AT_ONCE: usize = 30;

/// Tighter than its own 1e-7, so that errors stay within what a bound is doubted for.
const TOLERANCE: f64 = 1e-9;

pub struct Solver {
    model: Model,
    columns: Rc<[Col]>,
    values: Vec<f64>,
}

impl Solver {
    pub fn new(query: &Query, program: LinearProgram) -> Result<Self, Halt> {
        // good_lp keeps its handles to itself. They are positions, so those of another problem serve.
        let mut other = RowProblem::default();
        let columns = (0..program.variables.len()).map(|_| other.add_column(0.0, 0.0..=1.0)).collect();
        let problem =
            program.variables.minimise(program.objective).using(good_lp::highs).with_all(program.rows);
        let mut model = problem.try_into_inner().map_err(|_| Halt::Unreliable)?;
        model.make_quiet();
        model.set_option("threads", 1);
        model.set_option("presolve", "off");
        model.set_option("simplex_iteration_limit", MOST_PIVOTS as i32);
        model.set_option("primal_feasibility_tolerance", TOLERANCE);
        model.set_option("dual_feasibility_tolerance", TOLERANCE);
        Self { model, columns, values: Vec::new() }.solve(query)
    }

    pub fn add(mut self, query: &Query, rows: &[Row]) -> Result<Self, Halt> {
        for row in rows {
            let sum = row.terms.iter().map(|&(column, factor)| (self.columns[column], factor));
            self.model.try_add_row(..=row.bound, sum).map_err(|_| Halt::Unreliable)?;
        }
        self.solve(query)
    }

    /// A model cannot be copied.
    pub fn fork(&self) -> Option<Self> {
        None
    }

    pub fn values(&self) -> Vec<f64> {
        self.values.clone()
    }

    fn solve(self, query: &Query) -> Result<Self, Halt> {
        query.go_on()?;
        let solved = self.model.try_solve().map_err(|_| Halt::Unreliable)?;
        match solved.status() {
            HighsModelStatus::Optimal => {
                let values = solved.get_solution().columns().to_vec();
                Ok(Self { model: solved.into(), columns: self.columns, values })
            }
            HighsModelStatus::Infeasible => Err(Halt::Infeasible),
            _ => Err(Halt::Unreliable),
        }
    }
}
