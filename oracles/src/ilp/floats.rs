//! From an exact program to a solver's floating point, and back.

use clustercert_checker::Cost;
use good_lp::{Constraint, Expression, ProblemVariables};

use super::program::{ONE, Program};
use crate::pair_costs::common_divisor;

/// The most that the sizes of a row's coefficients may add up to. Beyond it, a violation of 1 could
/// pass for rounding.
const WIDEST_ROW: Cost = 1_000_000;

/// The solver's bound is trusted to one part in this many of the objective's range.
pub const OBJECTIVE_PRECISION: Cost = 1_000_000_000;

/// What a solver found, by the time it finished or gave up.
#[derive(Default)]
pub struct Search {
    /// The solver may end at its first solution.
    pub any_will_do: bool,
    pub values: Option<Vec<f64>>,
    /// On the objective of the `Floats`; infinite if there is no solution.
    pub bound: Option<f64>,
}

/// A program in good_lp's terms.
#[cfg_attr(feature = "highs", expect(dead_code, reason = "HiGHS finds the step itself"))]
pub struct Floats {
    pub problem: ProblemVariables,
    pub variables: Vec<good_lp::Variable>,
    pub rows: Vec<Constraint>,
    pub objective: Expression,
    /// The objective is a multiple of this at every solution.
    pub step: f64,
    /// The objective lies between this and its negation.
    pub range: f64,
}

/// cost = constant + divisor * steps, and the objective of the `Floats` is step * steps.
pub struct Scale {
    constant: Cost,
    divisor: Cost,
    range: Cost,
    step: f64,
}

impl Scale {
    pub fn new(program: &Program) -> Self {
        let constant = program.objective.iter().find(|term| term.0 == ONE).map_or(0, |term| term.1);
        let terms = program.objective.iter().filter(|term| term.0 != ONE);
        let divisor = common_divisor(terms.clone().map(|term| term.1));
        let range = terms.clone().map(|term| term.1.abs() / divisor * program.columns[term.0].upper).sum();
        // The solvers' tolerances are absolute, and suit coefficients of moderate size.
        let digits = terms.map(|term| (term.1.abs() / divisor).ilog2()).max().unwrap_or(0);
        Self { constant, divisor, range, step: 1.0 / (1u128 << digits.saturating_sub(10)) as f64 }
    }

    /// Whether a solver's bound can tell every two costs apart.
    pub fn is_exact(&self) -> bool {
        self.range < OBJECTIVE_PRECISION
    }

    /// The least cost that a solver's finite bound leaves possible.
    pub fn lower_bound(&self, bound: f64) -> Cost {
        let steps = (bound / self.step - 0.5).ceil() as Cost - self.range / OBJECTIVE_PRECISION;
        self.constant + self.divisor * steps
    }

    /// The program without its lazy rows and, unless `whole`, with fractions allowed.
    pub fn floats(&self, program: &Program, whole: bool) -> Floats {
        let mut problem = ProblemVariables::new();
        let definitions = program.columns.iter().map(|column| {
            let definition = good_lp::variable().min(0).max(column.upper as f64);
            if whole && column.meaning.is_some() { definition.integer() } else { definition }
        });
        let variables: Vec<_> = problem.add_all(definitions);
        let rows = program.rows.iter().filter(|row| !row.lazy).map(|row| {
            let sum: Expression = row.terms.iter().map(|term| term.1 as f64 * variables[term.0]).sum();
            sum.leq(row.bound as f64)
        });
        let terms = program.objective.iter().filter(|term| term.0 != ONE);
        let objective =
            terms.map(|term| (term.1 / self.divisor) as f64 * self.step * variables[term.0]).sum();
        let (rows, range) = (rows.collect(), self.range as f64 * self.step);
        Floats { problem, variables, rows, objective, step: self.step, range }
    }
}

/// Divides each row that is too wide and rounds it down, and says whether there was one. No variable
/// is negative, so every solution survives, and bounds stay true.
pub fn narrow_rows(program: &mut Program) -> bool {
    let mut relaxed = false;
    for row in &mut program.rows {
        let width: Cost = row.terms.iter().map(|term| term.1.abs()).sum();
        if width > WIDEST_ROW {
            let divisor = width / WIDEST_ROW + 1;
            row.terms.iter_mut().for_each(|term| term.1 = term.1.div_euclid(divisor));
            row.bound = row.bound.div_euclid(divisor);
            relaxed = true;
        }
    }
    relaxed
}
