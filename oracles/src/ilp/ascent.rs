//! A bound from a multiplier on each row, found without a basis and evaluated in integers.
//!
//! For multipliers y ≥ 0, every point that satisfies the rows Ax ≤ b costs at least
//! `(c + yA)·x - y·b`, and the least of that over the variables' ranges is a bound. This holds for any
//! y, so no rounding in the search for y can make a bound false.
//!
//! The search is the proximal point method. The point is drawn from a centre down the cost, and then
//! projected on one violated row at a time, as in Hildreth, "A quadratic programming procedure". The
//! lengths of those projections are the multipliers. Then the centre moves to the point.

use std::collections::HashSet;

use clustercert_checker::Cost;

use super::cuts::Cut;
use super::model::Range;
use super::objective::Objective;
use super::program::ROWS_BETWEEN_POLLS;
use crate::query::{Query, Unknown};

/// Multipliers are rounded to a grid on which the largest cost has at least this many bits.
const BITS_OF_PRECISION: u32 = 40;

/// How far a mean cost draws its variable. A longer pull needs more sweeps to be undone, and a shorter
/// one more moves to arrive.
const MEAN_PULL: f64 = 0.5;

/// Of the centre, and over the rows. New rows gain more than exact multipliers on the old ones would.
const MOVES_PER_ROUND: usize = 3;
const SWEEPS_PER_MOVE: usize = 3;

#[derive(Clone)]
struct Row {
    cut: Cut,
    /// In lengths, which are steps of the objective times `stride`.
    multiplier: f64,
}

#[derive(Clone)]
pub struct Ascent {
    /// How far a cost of one step draws a variable.
    stride: f64,
    centre: Vec<f64>,
    /// The centre less `stride · (c + yA)`. The point is this, held within the ranges.
    unclamped: Vec<f64>,
    rows: Vec<Row>,
}

/// The exact value of some multipliers, in units of 2^-shift steps.
pub struct Dual {
    shift: u32,
    value: Cost,
    reduced_costs: Vec<Cost>,
}

impl Ascent {
    pub fn new(objective: &Objective, ranges: &[Range]) -> Self {
        let costs = objective.steps.iter().map(|&steps| steps as f64);
        let total: f64 = costs.clone().map(f64::abs).sum();
        let count = costs.clone().filter(|&cost| cost != 0.0).count();
        let stride = MEAN_PULL * count.max(1) as f64 / total.max(1.0);
        let cheapest = |(cost, range): (f64, &Range)| if cost < 0.0 { range.upper } else { range.lower };
        let centre: Vec<_> = costs.clone().zip(ranges).map(cheapest).collect();
        let unclamped = centre.iter().zip(costs).map(|(value, cost)| value - stride * cost).collect();
        Self { stride, centre, unclamped, rows: Vec::new() }
    }

    pub fn point(&self, ranges: &[Range]) -> Vec<f64> {
        self.unclamped.iter().zip(ranges).map(|(&value, &range)| range.clamp(value)).collect()
    }

    pub fn cuts(&self) -> impl Iterator<Item = &Cut> {
        self.rows.iter().map(|row| &row.cut)
    }

    /// The memory that it holds, if it shares no row with another.
    pub fn bytes(&self) -> usize {
        let terms: usize = self.cuts().map(|cut| size_of_val(&cut.terms[..])).sum();
        2 * size_of_val(&self.centre[..]) + size_of_val(&self.rows[..]) + terms
    }

    /// For each variable, how hard the rows press on it.
    pub fn pressures(&self) -> Vec<f64> {
        let mut pressures = vec![0.0; self.centre.len()];
        for row in &self.rows {
            for term in row.cut.terms.iter() {
                pressures[term.variable as usize] += row.multiplier * f64::from(term.factor.abs());
            }
        }
        pressures
    }

    /// Keeps the new rows that are still violated after the projections on those before them.
    pub fn add(&mut self, query: &Query, cuts: Vec<Cut>, ranges: &[Range]) -> Result<(), Unknown> {
        let mut known: HashSet<Cut> = self.cuts().cloned().collect();
        for (index, cut) in cuts.into_iter().enumerate() {
            if index.is_multiple_of(ROWS_BETWEEN_POLLS) {
                query.go_on()?;
            }
            if known.insert(cut.clone()) {
                let mut row = Row { cut, multiplier: 0.0 };
                project(&mut row, &mut self.unclamped, ranges);
                if row.multiplier > 0.0 {
                    self.rows.push(row);
                }
            }
        }
        Ok(())
    }

    /// Improves the multipliers, and then drops the rows that have none.
    pub fn ascend(&mut self, query: &Query, ranges: &[Range]) -> Result<(), Unknown> {
        for _ in 0..MOVES_PER_ROUND {
            for ((centre, unclamped), &range) in self.centre.iter_mut().zip(&mut self.unclamped).zip(ranges) {
                let value = range.clamp(*unclamped);
                *unclamped += value - *centre;
                *centre = value;
            }
            for _ in 0..SWEEPS_PER_MOVE {
                for rows in self.rows.chunks_mut(ROWS_BETWEEN_POLLS) {
                    query.go_on()?;
                    for row in rows {
                        project(row, &mut self.unclamped, ranges);
                    }
                }
            }
        }
        self.rows.retain(|row| row.multiplier > 0.0);
        Ok(())
    }

    /// `None` if the numbers are too large.
    pub fn dual(&self, objective: &Objective, ranges: &[Range]) -> Option<Dual> {
        let shift = BITS_OF_PRECISION.saturating_sub(objective.bits);
        let units_per_length = f64::from(shift).exp2() / self.stride;
        let mut reduced_costs: Vec<_> = objective.steps.iter().map(|steps| steps << shift).collect();
        let mut value: Cost = 0;
        for row in &self.rows {
            let multiplier = ((row.multiplier * units_per_length) as Cost).max(0);
            value = value.checked_sub(multiplier.checked_mul(row.cut.bound.into())?)?;
            for term in row.cut.terms.iter() {
                let reduced = &mut reduced_costs[term.variable as usize];
                *reduced = reduced.checked_add(multiplier.checked_mul(term.factor.into())?)?;
            }
        }
        for (&reduced, range) in reduced_costs.iter().zip(ranges) {
            let cheapest = if reduced < 0 { range.upper } else { range.lower };
            value = value.checked_add(reduced.checked_mul((cheapest as i64).into())?)?;
        }
        Some(Dual { shift, value, reduced_costs })
    }
}

impl Dual {
    /// The bound, rounded up to whole steps.
    pub fn steps(&self) -> Cost {
        self.rounded_up(self.value)
    }

    /// The bound before rounding, which shows smaller progress.
    pub fn fractional_steps(&self) -> f64 {
        self.value as f64 / f64::from(self.shift).exp2()
    }

    /// Fixes each variable that cannot leave its cheapest value without taking more than `most_steps`.
    pub fn fix(&self, ranges: &mut [Range], most_steps: Cost) {
        for (range, &reduced) in ranges.iter_mut().zip(&self.reduced_costs) {
            let if_moved = self.value.saturating_add(reduced.saturating_abs());
            if reduced != 0 && self.rounded_up(if_moved) > most_steps {
                *range = Range::only(if reduced < 0 { range.upper } else { range.lower });
            }
        }
    }

    fn rounded_up(&self, value: Cost) -> Cost {
        value.saturating_add((1 << self.shift) - 1) >> self.shift
    }
}

/// Moves one multiplier towards the value at which its row is tight, and never past it.
fn project(row: &mut Row, unclamped: &mut [f64], ranges: &[Range]) {
    let mut violation = -row.cut.bound as f64;
    for term in row.cut.terms.iter() {
        let variable = term.variable as usize;
        violation += f64::from(term.factor) * ranges[variable].clamp(unclamped[variable]);
    }
    if violation <= 0.0 && row.multiplier == 0.0 {
        return;
    }
    // The most that the sum can change for each unit of the multiplier.
    let mut response = 0.0;
    for term in row.cut.terms.iter() {
        let (value, range) = (unclamped[term.variable as usize], ranges[term.variable as usize]);
        let factor = f64::from(term.factor);
        let falls = factor * violation > 0.0;
        // Without branches, which here would be unpredictable.
        let can_move = range.is_free() & ((falls & (value > range.lower)) | (!falls & (value < range.upper)));
        response += factor * factor * f64::from(can_move);
    }
    let change = (violation / response.max(1.0)).max(-row.multiplier);
    row.multiplier += change;
    for term in row.cut.terms.iter() {
        unclamped[term.variable as usize] -= change * f64::from(term.factor);
    }
}
