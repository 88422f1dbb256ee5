//! The SAT oracle: raises a lower bound core by core, until Varisat finds a solution that meets it.
//!
//! Cores stay small where the cost comes from many local conflicts. Where it comes from counting
//! vertices they do not, and the search turns to a descent: it asks for cheaper solutions until none is left.

mod cores;
pub mod counter;
pub mod encode;
pub mod formula;
pub mod lrat;
mod models;
mod solver;
#[cfg(test)]
mod tests;

use clustercert_checker::{INFEASIBLE, Problem};

use crate::cover::search_by_clusters;
use crate::heuristic::Heuristic;
use crate::meaning::asks_for_partition;
use crate::progress::Progress;
use crate::query::{Answer, Query, Unknown, limit_vertices};
use counter::{Sum, Totalizer, limit};
use encode::{Encoding, MOST_VERTICES, add_transitivity, encode_for_search};
use models::Models;
use solver::{Outcome, with_solver};

/// The solver and the proof checker each keep a copy of every clause.
pub const MOST_CLAUSES: usize = 1_500_000;

/// Cores that take longer than this are large ones, and a descent then tends to end sooner.
const CONFLICTS_BEFORE_DESCENT: u64 = 10_000;

/// For partitions with a cost on each pair, which a descent cannot finish on larger graphs.
const MOST_VERTICES_TO_DESCEND: usize = 18;

pub fn sat(query: &Query) -> Answer {
    Progress::answer(query, |progress| {
        limit_vertices(query.instance, MOST_VERTICES, "the SAT encoding")?;
        search_by_clusters(query, progress, |query, progress| {
            Heuristic::new(query).start(progress)?;
            search(query, progress)
        })
    })
}

fn search(query: &Query, progress: &mut Progress) -> Result<(), Unknown> {
    let problem = &query.instance.problem;
    let is_small = query.instance.graph.vertex_count() <= MOST_VERTICES_TO_DESCEND;
    let may_descend =
        is_small || !asks_for_partition(problem) || matches!(problem, Problem::BoundedSize { .. });
    let most_conflicts = may_descend.then_some(CONFLICTS_BEFORE_DESCENT);
    with_models(query, progress, |models, costs| raise_bound(models, costs, most_conflicts))?;
    with_models(query, progress, descend)
}

/// Runs one search on a new formula and solver, unless the question is settled.
fn with_models(
    query: &Query,
    progress: &mut Progress,
    search: impl FnOnce(&mut Models, &[Sum]) -> Result<(), Unknown>,
) -> Result<(), Unknown> {
    if progress.is_settled() {
        return Ok(());
    }
    let Encoding { formula, costs, together } = encode_for_search(query, MOST_CLAUSES)?;
    with_solver(query, None, |solver| {
        search(&mut Models { query: *query, formula, together, solver, progress }, &costs)
    })
}

/// Raises the lower bound until a solution meets it, or the conflicts allowed are used up.
fn raise_bound(models: &mut Models, costs: &[Sum], most_conflicts: Option<u64>) -> Result<(), Unknown> {
    match costs {
        [cost] => cores::minimise(models, cost, most_conflicts),
        counts => minimise_largest(models, counts),
    }
}

/// Asks for a solution below the ceiling until there is none.
fn descend(models: &mut Models, costs: &[Sum]) -> Result<(), Unknown> {
    // Here each model is a long search, which is too dear a way to learn of a few more clauses.
    if models.together.len() <= MOST_VERTICES_TO_DESCEND {
        add_transitivity(&mut models.formula, &models.together)?;
    }
    while !models.progress.is_settled() {
        let ceiling = models.progress.ceiling();
        for cost in costs {
            limit(&mut models.formula, cost, ceiling - 1)?;
        }
        match models.solve(&[], None)? {
            Outcome::Core(_) => models.progress.raise(ceiling),
            _ if models.progress.ceiling() < ceiling => {}
            _ => return Err(Unknown::Fault("a model of the SAT formula costs more than it may".into())),
        }
    }
    Ok(())
}

/// Minimises the largest of several counts of literals, by allowing them all one more after each refutation.
fn minimise_largest(models: &mut Models, counts: &[Sum]) -> Result<(), Unknown> {
    let literals = |count: &Sum| count.terms.iter().map(|&(literal, _)| literal).collect::<Vec<_>>();
    let mut totalizers: Vec<_> = counts.iter().map(|count| Totalizer::new(&literals(count))).collect();
    let mut most = 0;
    models.progress.raise(0);
    while !models.progress.is_settled() {
        let mut assumptions = Vec::new();
        for totalizer in &mut totalizers {
            assumptions.push(totalizer.at_most(&mut models.formula, most)?);
        }
        most += 1;
        match models.solve(&assumptions, None)? {
            Outcome::Core(core) if core.is_empty() => models.progress.raise(INFEASIBLE),
            Outcome::Core(_) => models.progress.raise(most as _),
            Outcome::Model(_) | Outcome::Undecided => break,
        }
    }
    Ok(())
}
