//! The SAT oracle: asks Varisat for a cheaper solution until it proves that there is none.

pub mod counter;
pub mod encode;
pub mod formula;
pub mod solver;

use clustercert_checker::{Cost, INFEASIBLE, Solution};
use varisat::Lit;

use crate::meaning::decode;
use crate::query::{Answer, Query, Unknown, checked_cost};
use counter::Counter;
use encode::{Encoding, encode};
use formula::Formula;
use solver::with_solver;

/// The solver and the proof checker each keep a copy of every clause.
pub const MOST_CLAUSES: usize = 1_500_000;

pub fn sat(query: &Query) -> Answer {
    Answer::from_search(|answer| {
        let Encoding { mut formula, costs } = encode(query, MOST_CLAUSES)?;
        with_solver(query, None, |solver| {
            let Some(model) = solver.solve(&formula, &[])? else {
                answer.lower_bound = Some(query.at_most.map_or(INFEASIBLE, |most| most.saturating_add(1)));
                return Ok(());
            };
            let mut cost = answer.best.insert(read(query, &formula, &model, query.at_most)?).1;
            if query.at_most.is_some() {
                return Ok(());
            }
            let counters = costs.iter().map(|sum| Counter::new(&mut formula, sum, cost - 1));
            let counters = counters.collect::<Result<Vec<_>, _>>()?;
            loop {
                let cheaper: Vec<_> = counters.iter().flat_map(|counter| counter.at_most(cost - 1)).collect();
                let Some(model) = solver.solve(&formula, &cheaper)? else {
                    answer.lower_bound = Some(cost);
                    return Ok(());
                };
                cost = answer.best.insert(read(query, &formula, &model, Some(cost - 1))?).1;
            }
        })
    })
}

/// The solution in a model, which the formula promises to cost at most `bound`.
fn read(
    query: &Query,
    formula: &Formula,
    model: &[bool],
    bound: Option<Cost>,
) -> Result<(Solution, Cost), Unknown> {
    let holds = |literal: Lit| model[literal.index()];
    let statements = formula.meanings.iter().filter(|(literal, _)| holds(*literal));
    let solution = decode(query.instance, statements.map(|&(_, meaning)| meaning));
    let cost = checked_cost(query.instance, &solution)?;
    match bound {
        Some(bound) if cost > bound => {
            Err(Unknown::Fault(format!("a model for a cost of at most {bound} costs {cost}")))
        }
        _ => Ok((solution, cost)),
    }
}
