//! The ILP oracle. The solver works in floating point, so its solution is costed again exactly, and
//! its bound counts only as far as its tolerances reach.

pub mod encode;
pub mod program;
#[cfg_attr(feature = "highs", path = "highs.rs")]
#[cfg_attr(not(feature = "highs"), path = "microlp.rs")]
mod solver;

use clustercert_checker::{Cost, INFEASIBLE};
use good_lp::{Constraint, Expression, ProblemVariables};

use crate::meaning::decode;
use crate::pair_costs::common_divisor;
use crate::query::{Answer, Query, Unknown};
use encode::encode;
use program::{ONE, Program};

/// The most that the sizes of a row's coefficients may add up to. Beyond it, a violation of 1 could
/// pass for rounding.
const WIDEST_ROW: Cost = 1_000_000;

/// The solver's bound is trusted to one part in this many of the objective's range.
const OBJECTIVE_PRECISION: Cost = 1_000_000_000;

/// What a solver found, by the time it finished or gave up.
#[derive(Default)]
struct Search {
    /// The solver may end at its first solution.
    any_will_do: bool,
    values: Option<Vec<f64>>,
    /// On the objective of the `Floats`; infinite if there is no solution.
    bound: Option<f64>,
}

/// A program in good_lp's terms.
struct Floats {
    problem: ProblemVariables,
    variables: Vec<good_lp::Variable>,
    rows: Vec<Constraint>,
    objective: Expression,
    /// The objective is a multiple of this at every solution.
    step: f64,
    /// The objective lies between this and its negation.
    range: f64,
}

/// cost = constant + divisor * steps, and the objective of the `Floats` is step * steps.
struct Scale {
    constant: Cost,
    divisor: Cost,
    range: Cost,
    step: f64,
}

impl Scale {
    fn new(program: &Program) -> Self {
        let constant = program.objective.iter().find(|term| term.0 == ONE).map_or(0, |term| term.1);
        let terms = program.objective.iter().filter(|term| term.0 != ONE);
        let divisor = common_divisor(terms.clone().map(|term| term.1));
        let range = terms.clone().map(|term| term.1.abs() / divisor * program.columns[term.0].upper).sum();
        // The solvers' tolerances are absolute, and suit coefficients of moderate size.
        let digits = terms.map(|term| (term.1.abs() / divisor).ilog2()).max().unwrap_or(0);
        Self { constant, divisor, range, step: 1.0 / (1u128 << digits.saturating_sub(10)) as f64 }
    }

    /// The least cost that a solver's finite bound leaves possible.
    fn lower_bound(&self, bound: f64) -> Cost {
        let steps = (bound / self.step - 0.5).ceil() as Cost - self.range / OBJECTIVE_PRECISION;
        self.constant + self.divisor * steps
    }

    fn floats(&self, program: &Program) -> Floats {
        let mut problem = ProblemVariables::new();
        let definitions = program.columns.iter().map(|column| {
            let definition = good_lp::variable().min(0).max(column.upper as f64);
            if column.meaning.is_some() { definition.integer() } else { definition }
        });
        let variables: Vec<_> = problem.add_all(definitions);
        let rows = program.rows.iter().map(|row| {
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

pub fn ilp(query: &Query) -> Answer {
    Answer::from_search(|answer| {
        let mut program = encode(query, solver::MOST_ROWS)?;
        let relaxed = narrow_rows(&mut program);
        let scale = Scale::new(&program);
        let mut search = Search { any_will_do: query.at_most.is_some() && !relaxed, ..Search::default() };
        let finished = solver::solve(query, &|| scale.floats(&program), &mut search);
        let none_within = query.at_most.map_or(INFEASIBLE, |most| most.saturating_add(1));
        answer.lower_bound = search.bound.map(|bound| match bound.is_finite() {
            true => scale.lower_bound(bound).min(none_within),
            false => none_within,
        });
        if let Some(values) = search.values {
            let chosen = program.columns.iter().zip(values).filter(|(_, value)| *value > 0.5);
            let solution = decode(query.instance, chosen.filter_map(|(column, _)| column.meaning));
            match query.instance.cost(&solution).ok().filter(|&cost| cost < none_within) {
                Some(cost) if answer.lower_bound <= Some(cost) => answer.best = Some((solution, cost)),
                None if relaxed => {}
                _ => return Err(Unknown::Fault("the ILP solver's result fails in exact arithmetic".into())),
            }
        }
        let settled = match answer.best {
            Some((_, cost)) => query.at_most.is_some() || answer.lower_bound == Some(cost),
            None => answer.lower_bound == Some(none_within),
        };
        if settled {
            return Ok(());
        }
        finished?;
        Err(Unknown::TooLarge("the weights are too large or too precise for floating point".into()))
    })
}

/// Divides each row that is too wide and rounds it down, and says whether there was one. No variable
/// is negative, so every solution survives, and bounds stay true.
fn narrow_rows(program: &mut Program) -> bool {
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
