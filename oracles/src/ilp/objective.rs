//! The cost as a constant plus a whole number of equal steps, and as floating point for a solver.

use clustercert_checker::{Cost, INFEASIBLE};

use super::program::{ONE, Program};
use crate::pair_costs::common_divisor;

/// A solver's tolerances are absolute, and suit coefficients of at most about this many bits.
const BITS_FOR_SOLVERS: u32 = 10;

/// A solver's bound is trusted to this part of a step, plus one part in `PRECISION` of the range.
const MARGIN: f64 = 0.05;
const PRECISION: f64 = 1e9;

pub struct Objective {
    constant: Cost,
    step: Cost,
    /// What each variable costs, in steps.
    pub steps: Vec<Cost>,
    /// The binary logarithm of the largest of those, rounded down.
    pub bits: u32,
    /// No point costs fewer steps than the first, or more than the second.
    least: Cost,
    most: Cost,
}

impl Objective {
    pub fn new(program: &Program) -> Self {
        let mut steps = vec![0; program.columns.len()];
        for &(variable, factor) in &program.objective {
            steps[variable] = factor;
        }
        let constant = std::mem::take(&mut steps[ONE]);
        let step = common_divisor(steps.iter().copied());
        let (mut least, mut most) = (0, 0);
        for (factor, column) in steps.iter_mut().zip(&program.columns) {
            *factor /= step;
            least += (*factor).min(0) * column.upper;
            most += (*factor).max(0) * column.upper;
        }
        let bits = steps.iter().map(|factor| factor.abs()).fold(1, Cost::max).ilog2();
        Self { constant, step, steps, bits, least, most }
    }

    /// The least cost of a solution that takes at least this many steps.
    pub fn cost(&self, steps: Cost) -> Cost {
        if steps > self.most { INFEASIBLE } else { self.constant + self.step * steps.max(self.least) }
    }

    /// The most steps that a solution below the ceiling can take.
    pub fn steps_below(&self, ceiling: Cost) -> Cost {
        ceiling.saturating_sub(self.constant).saturating_sub(1).div_euclid(self.step).min(self.most)
    }

    /// What one step is worth in the objective that a solver is given.
    pub fn solver_scale(&self) -> f64 {
        0.5_f64.powi(self.bits.saturating_sub(BITS_FOR_SOLVERS) as i32)
    }

    /// The steps that a point takes.
    pub fn at(&self, point: &[f64]) -> f64 {
        self.steps.iter().zip(point).map(|(&steps, value)| steps as f64 * value).sum()
    }

    /// The least cost that a solver's optimum of this many steps leaves possible.
    pub fn trusted_bound(&self, steps: f64) -> Cost {
        let doubt = MARGIN + (self.most - self.least) as f64 / PRECISION;
        self.cost((steps - doubt).ceil() as Cost)
    }
}
