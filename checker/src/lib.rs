//! What each of clustercert's problems means, what a solution costs, and whether a proof holds.
//!
//! The supported interface of this package is the `clustercert-check` program. The Rust items
//! exist for the `clustercert` crate, which pins this one's exact version: use that crate's API.
//!
//! docs/certificate.md defines the format. The code reads best in this order:
//!
//! 1. `problem`, `instance` and `definition` say what is asked, and what a solution costs.
//! 2. `claim` reads the instance, the solution and the lower bound, and verifies the solution.
//! 3. `variable` and `objective` write the cost as a linear function of 0/1 variables.
//! 4. `axioms` has the inequalities that a proof may use, each with its reason.
//! 5. `proof` adds inequalities up to the lower bound.
//! 6. `clusters` has the two rules that enumerate clusters.
#![forbid(unsafe_code)]

mod allowance;
mod axioms;
mod claim;
mod clusters;
mod definition;
mod graph;
mod hashing;
mod instance;
mod network;
mod number;
mod objective;
mod problem;
mod proof;
mod quality;
mod rounding;
mod summary;
mod text;
mod variable;

use std::io::{BufRead, BufReader};

use allowance::{Allowance, EarningReader};
use text::{BUFFER_BYTES, Lines};

// The problems and the format, in which the solvers and the checker must agree.
#[doc(hidden)]
pub use {
    allowance::Abort,
    axioms::{Axioms, Row},
    claim::{MAGIC, Verified},
    definition::Solution,
    graph::{Graph, Vertex, Weight},
    instance::{Instance, MOST_DECIMALS},
    network::{Link, Network},
    number::{Cost, INFEASIBLE, decimal, scientific},
    objective::Objective,
    problem::{Limit, Measure, Problem, Resolution},
    rounding::{CHANGE_DECIMALS, Rounding},
    text::printable,
    variable::Variable,
};

// What a certificate leaves to the checker to compute. The prover runs the very same routines, to
// know the results and the numbers of steps in advance. Each one says why that matters.
#[doc(hidden)]
pub use {
    axioms::rank_search::{MOST_RANK_STEPS, MOST_RANK_VERTICES, heaviest_cliques},
    clusters::{ClusterSearch, Goal, Prices, Region, Work, cheaper_subgraphs},
    proof::most_companions,
};

/// Verifies a plain or gzipped certificate, or says on which line and why it fails.
#[doc(hidden)]
pub fn check(certificate: impl BufRead + Send, threads: usize) -> Result<Verified, String> {
    check_until(certificate, threads, Abort::default())
}

/// As [`check`], but fails soon after `abort` is raised.
#[doc(hidden)]
pub fn check_until(certificate: impl BufRead + Send, threads: usize, abort: Abort) -> Result<Verified, String> {
    let allowance = Allowance::new(abort);
    let file = BufReader::with_capacity(BUFFER_BYTES, EarningReader::new(certificate, &allowance));
    let mut lines = Lines::new(text::unpacked(file)?);
    let claim = claim::read_claim(&mut lines).map_err(|reason| lines.locate(reason))?;
    proof::verify(&claim, lines, &allowance, threads)?;
    Ok(claim)
}
