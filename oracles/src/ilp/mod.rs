//! The ILP oracle: branch and cut.
//!
//! `model` chooses the variables, and `cuts` finds the rows that a point violates. Each node of the
//! `tree` is bounded by `ascent`, which copes with many dense rows, or by `simplex`, which is precise.

mod ascent;
mod cuts;
pub mod encode;
mod model;
mod objective;
mod pairs;
pub mod program;
mod simplex;
#[cfg_attr(feature = "highs", path = "highs.rs")]
#[cfg_attr(not(feature = "highs"), path = "microlp.rs")]
mod solver;
mod stall;
#[cfg(test)]
mod tests;
mod tree;

use crate::cover::search_by_clusters;
use crate::heuristic::Heuristic;
use crate::progress::Progress;
use crate::query::{Answer, Query, limit_vertices};
use encode::MOST_VERTICES;
use tree::Strategy;

pub fn ilp(query: &Query) -> Answer {
    Progress::answer(query, |progress| {
        limit_vertices(query.instance, MOST_VERTICES, "the integer program")?;
        search_by_clusters(query, progress, |query, progress| {
            let mut heuristic = Heuristic::new(query);
            heuristic.start(progress)?;
            let strategy = Strategy { heuristic: Some(heuristic), most_simplex_terms: solver::MOST_TERMS };
            tree::search(query, strategy, progress)
        })
    })
}
