//! Independent SAT, ILP and brute-force solvers for clustercert's problems.
//!
//! They are written from the problems' definitions and share only the instance and solution types
//! with the rest of the project, so a fault in a solver is unlikely to be repeated here.
//!
//! The items exist for the `clustercert` crate, which pins this one's exact version: use that crate's API.
#![forbid(unsafe_code)]

mod brute_force;
mod candidates;
mod cover;
mod export;
mod heuristic;
mod ilp;
mod meaning;
mod pair_costs;
mod progress;
mod query;
mod sat;
#[cfg(test)]
mod small_cases;

#[doc(hidden)]
pub use {
    brute_force::brute_force,
    export::{Export, Format},
    ilp::ilp,
    query::{Answer, Query, Unknown},
    sat::{lrat::write_lrat, sat},
};
