//! The ILP oracle. The solver works in floating point, so its solution is costed again exactly, and
//! its bound counts only as far as its tolerances reach.
//!
//! A large program starts without its lazy rows, and gains those that the relaxation, and later the
//! integer solution, violates. Each round's bound holds for the whole program.

pub mod encode;
mod floats;
pub mod program;
#[cfg_attr(feature = "highs", path = "highs.rs")]
#[cfg_attr(not(feature = "highs"), path = "microlp.rs")]
mod solver;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Solution};

use crate::meaning::decode;
use crate::query::{Answer, Query, Unknown};
use encode::encode;
use floats::{Scale, Search, narrow_rows};
use program::Program;

/// Lazy rows included.
const MOST_ROWS: usize = 500_000;

/// A program of this size is solved in one round.
const FEW_ROWS: usize = 1000;

const MOST_NEW_ROWS: usize = 500;

pub fn ilp(query: &Query) -> Answer {
    Answer::from_search(|answer| {
        let mut program = encode(query, MOST_ROWS)?;
        if program.rows.len() <= FEW_ROWS {
            program.rows.iter_mut().for_each(|row| row.lazy = false);
        }
        let narrowed = narrow_rows(&mut program);
        let scale = Scale::new(&program);
        let none_within = query.at_most.map_or(INFEASIBLE, |most| most.saturating_add(1));
        let mut whole = program.rows.iter().all(|row| !row.lazy);
        loop {
            if program.rows.iter().filter(|row| !row.lazy).count() > solver::MOST_ROWS {
                let most = solver::MOST_ROWS;
                return Err(Unknown::TooLarge(format!(
                    "the ILP solver would need more than {most} rows at once"
                )));
            }
            let mut search =
                Search { any_will_do: query.at_most.is_some() && !narrowed, ..Search::default() };
            let finished = solver::solve(query, &|| scale.floats(&program, whole), &mut search);
            let bound = search.bound.map(|bound| match bound.is_finite() {
                true => scale.lower_bound(bound).min(none_within),
                false => none_within,
            });
            answer.lower_bound = answer.lower_bound.max(bound);
            let mut grown = false;
            if let Some(values) = &search.values {
                grown = add_violated_rows(&mut program, values);
                let found = read(query.instance, &program, values);
                if let Some(found) =
                    found.filter(|found| found.1 < answer.best.as_ref().map_or(none_within, |best| best.1))
                {
                    answer.best = Some(found);
                }
            }
            match answer.best {
                Some((_, cost)) if answer.lower_bound > Some(cost) => {
                    return Err(Unknown::Fault("the ILP solver's bound is above a solution's cost".into()));
                }
                Some((_, cost)) if query.at_most.is_some() || answer.lower_bound == Some(cost) => {
                    return Ok(());
                }
                None if answer.lower_bound == Some(none_within) => return Ok(()),
                _ => finished?,
            }
            if whole && !grown {
                return Err(match narrowed || !scale.is_exact() {
                    true => Unknown::TooLarge(
                        "the weights are too large or too precise for floating point".into(),
                    ),
                    false => Unknown::Fault("the ILP solver's result fails in exact arithmetic".into()),
                });
            }
            whole |= !grown;
        }
    })
}

/// The solution that the values round to, and its exact cost, if it is one.
fn read(instance: &Instance, program: &Program, values: &[f64]) -> Option<(Solution, Cost)> {
    let chosen = program.columns.iter().zip(values).filter(|(_, value)| **value > 0.5);
    let solution = decode(instance, chosen.filter_map(|(column, _)| column.meaning));
    instance.cost(&solution).ok().map(|cost| (solution, cost))
}

/// Brings in lazy rows that the values violate, spread over all of them, and says whether there were any.
fn add_violated_rows(program: &mut Program, values: &[f64]) -> bool {
    let violated = program.rows.iter_mut().filter(|row| {
        let sum = || row.terms.iter().map(|term| term.1 as f64 * values[term.0]).sum::<f64>();
        row.lazy && sum() > row.bound as f64 + 0.01
    });
    let violated: Vec<_> = violated.collect();
    let count = violated.len();
    violated.into_iter().step_by(count / MOST_NEW_ROWS + 1).for_each(|row| row.lazy = false);
    count > 0
}
