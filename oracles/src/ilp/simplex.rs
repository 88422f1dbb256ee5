//! A node's linear program in the hands of a simplex solver, which keeps its basis as rows are added.
//!
//! Variables that are fixed when the program is built are left out of it. Neither solver lets a row be
//! removed, so slack rows leave when enough have gathered to be worth a new start.
//!
//! The bound rests on the solver's floating point. A point that breaks a row, or an optimum that falls
//! as rows are added, shows that its arithmetic has decayed, and then nothing is concluded from it.

use std::rc::Rc;

use good_lp::{Constraint, Expression, ProblemVariables};

use super::cuts::{Cut, NEGLIGIBLE, free_terms};
use super::model::Range;
use super::objective::Objective;
use super::solver::{ROWS_AT_ONCE, Solver};
use crate::query::{Query, Unknown};

/// How far a solver's point may miss a row, or its optimum fall, for the sake of rounding.
const TOLERANCE: f64 = 1e-6;

/// Slack rows leave when there are this many more of them than of tight ones.
const SPARE_SLACK_ROWS: usize = 20;

/// For one solve. The programs are small, so a solver that takes more is cycling.
pub const MOST_PIVOTS: u64 = 20_000;

/// Why there is no optimum to go on from.
pub enum Halt {
    Infeasible,
    /// The solver's arithmetic failed.
    Unreliable,
    Unknown(Unknown),
}

impl From<Unknown> for Halt {
    fn from(unknown: Unknown) -> Self {
        Self::Unknown(unknown)
    }
}

/// A row over the solver's columns: the sum is at most `bound`.
pub struct Row {
    pub terms: Vec<(usize, f64)>,
    pub bound: f64,
}

/// A linear program in good_lp's terms.
pub struct LinearProgram {
    pub variables: ProblemVariables,
    pub objective: Expression,
    pub rows: Vec<Constraint>,
}

/// Where a variable of the model is in the solver's program.
#[derive(Clone, Copy)]
enum Place {
    Column(usize),
    Fixed(f64),
}

pub struct Simplex {
    solver: Solver,
    places: Rc<[Place]>,
    cuts: Vec<Cut>,
    /// An optimum, with every variable of the model.
    pub point: Vec<f64>,
}

impl Simplex {
    pub fn new(query: &Query, objective: &Objective, ranges: &[Range], cuts: &[Cut]) -> Result<Self, Halt> {
        let mut program = LinearProgram {
            variables: ProblemVariables::new(),
            objective: Expression::default(),
            rows: Vec::new(),
        };
        let mut columns = Vec::new();
        let mut places = Vec::new();
        for (range, &steps) in ranges.iter().zip(&objective.steps) {
            if range.is_free() {
                let column = program.variables.add(good_lp::variable().min(range.lower).max(range.upper));
                program.objective.add_mul(steps as f64 * objective.solver_scale(), column);
                places.push(Place::Column(columns.len()));
                columns.push(column);
            } else {
                places.push(Place::Fixed(range.lower));
            }
        }
        let cuts: Vec<_> = cuts.iter().filter(|cut| can_be_violated(cut, ranges)).cloned().collect();
        for cut in &cuts {
            let row = row(cut, &places)?;
            let sum: Expression = row.terms.iter().map(|&(column, factor)| factor * columns[column]).sum();
            program.rows.push(sum.leq(row.bound));
        }
        let solver = Solver::new(query, program)?;
        let simplex = Self { point: read(&solver, &places), solver, places: places.into(), cuts };
        simplex.checked(objective, f64::NEG_INFINITY)
    }

    /// A copy with the same basis, if the solver can make one.
    pub fn fork(&self) -> Option<Self> {
        let solver = self.solver.fork()?;
        Some(Self { solver, places: self.places.clone(), cuts: self.cuts.clone(), point: self.point.clone() })
    }

    pub fn tight_cuts(&self) -> Vec<Cut> {
        self.cuts.iter().filter(|cut| cut.violation(&self.point) > -TOLERANCE).cloned().collect()
    }

    pub fn free_terms(&self, ranges: &[Range]) -> usize {
        free_terms(&self.cuts, ranges)
    }

    /// Adds up to `most` of the rows, the deepest first, and skips those that are no longer violated.
    pub fn add(
        mut self,
        query: &Query,
        objective: &Objective,
        cuts: Vec<Cut>,
        most: usize,
    ) -> Result<Self, Halt> {
        let before = objective.at(&self.point);
        let full = self.cuts.len() + most;
        let mut by_depth: Vec<_> = cuts.into_iter().map(|cut| (cut.distance(&self.point), cut)).collect();
        by_depth.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut waiting = by_depth.into_iter().map(|(_, cut)| cut);
        while self.cuts.len() < full {
            let violated = waiting.by_ref().filter(|cut| cut.violation(&self.point) > NEGLIGIBLE);
            let batch: Vec<_> = violated.take(ROWS_AT_ONCE.min(most)).collect();
            if batch.is_empty() {
                break;
            }
            let rows = batch.iter().map(|cut| row(cut, &self.places)).collect::<Result<Vec<_>, _>>()?;
            self.solver = self.solver.add(query, &rows)?;
            self.point = read(&self.solver, &self.places);
            self.cuts.extend(batch);
        }
        self.checked(objective, before)
    }

    pub fn without_slack_rows(
        self,
        query: &Query,
        objective: &Objective,
        ranges: &[Range],
    ) -> Result<Self, Halt> {
        let tight = self.tight_cuts();
        if self.cuts.len() < 2 * tight.len() + SPARE_SLACK_ROWS {
            return Ok(self);
        }
        Self::new(query, objective, ranges, &tight)?.checked(objective, objective.at(&self.point))
    }

    fn checked(self, objective: &Objective, before: f64) -> Result<Self, Halt> {
        let is_feasible = self.cuts.iter().all(|cut| cut.violation(&self.point) <= TOLERANCE);
        let fall = (before - objective.at(&self.point)) * objective.solver_scale();
        if is_feasible && fall <= TOLERANCE { Ok(self) } else { Err(Halt::Unreliable) }
    }
}

fn can_be_violated(cut: &Cut, ranges: &[Range]) -> bool {
    let mut largest = 0.0;
    for term in cut.terms.iter() {
        let range = ranges[term.variable as usize];
        largest += f64::from(term.factor) * if term.factor > 0 { range.upper } else { range.lower };
    }
    largest > cut.bound as f64
}

/// A row that can be violated. If none of its variables is free, it is.
fn row(cut: &Cut, places: &[Place]) -> Result<Row, Halt> {
    let mut row = Row { terms: Vec::new(), bound: cut.bound as f64 };
    for term in cut.terms.iter().filter(|term| term.factor != 0) {
        match places[term.variable as usize] {
            Place::Column(column) => row.terms.push((column, term.factor.into())),
            Place::Fixed(value) => row.bound -= f64::from(term.factor) * value,
        }
    }
    if row.terms.is_empty() { Err(Halt::Infeasible) } else { Ok(row) }
}

fn read(solver: &Solver, places: &[Place]) -> Vec<f64> {
    let values = solver.values();
    let value = |place: &Place| match *place {
        Place::Column(column) => values[column],
        Place::Fixed(value) => value,
    };
    places.iter().map(value).collect()
}
