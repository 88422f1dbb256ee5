//! What each of clustercert's problems means, what a solution costs, and whether a proof holds.
//!
//! The supported interface of this package is the `clustercert-check` program. The Rust items
//! exist for the `clustercert` crate, which pins this one's exact version: use that crate's API.
#![forbid(unsafe_code)]

mod definition;
mod graph;
mod instance;
mod number;

#[doc(hidden)]
pub use {
    definition::Solution,
    graph::{Graph, Vertex, Weight},
    instance::{Instance, Limit, Measure, Problem, Resolution},
    number::{Cost, INFEASIBLE, decimal},
};
