//! What each of clustercert's problems means, what a solution costs, and whether a proof holds.
//!
//! The supported interface of this package is the `clustercert-check` program. The Rust items
//! exist for the `clustercert` crate, which pins this one's exact version: use that crate's API.
#![forbid(unsafe_code)]

mod allowance;
mod axioms;
mod claim;
mod clusters;
mod definition;
mod graph;
mod instance;
mod network;
mod number;
mod objective;
mod proof;
mod quality;
mod rounding;
mod summary;
mod text;
mod variable;

#[doc(hidden)]
pub use {
    allowance::Abort,
    axioms::deletion::{MOST_RANK_STEPS, MOST_RANK_VERTICES, bits, heaviest_cliques},
    axioms::{Axioms, Row, pairs_that_may_meet},
    claim::{MAGIC, Verified},
    clusters::{ClusterSearch, Goal, Prices, Region, Work, cheaper_subgraphs},
    definition::Solution,
    graph::{Graph, Vertex, Weight},
    instance::{Instance, Limit, MOST_DECIMALS, Measure, Problem, Resolution},
    network::{Link, Network},
    number::{Cost, INFEASIBLE, decimal, scientific},
    objective::Objective,
    proof::most_companions,
    rounding::{CHANGE_DECIMALS, Rounding},
    text::printable,
    variable::Variable,
};

/// Verifies a plain or gzipped certificate, or says on which line and why it fails.
#[doc(hidden)]
pub fn check(certificate: impl std::io::BufRead + Send, threads: usize) -> Result<Verified, String> {
    check_until(certificate, threads, Abort::default())
}

/// As [`check`], but fails soon after `abort` is raised.
#[doc(hidden)]
pub fn check_until(
    certificate: impl std::io::BufRead + Send,
    threads: usize,
    abort: Abort,
) -> Result<Verified, String> {
    let allowance = allowance::Allowance::new(abort);
    let file =
        std::io::BufReader::with_capacity(1 << 16, allowance::Earning { file: certificate, allowance: &allowance });
    let mut lines = text::Lines::new(text::unpacked(file)?);
    let claim = claim::read_claim(&mut lines).map_err(|reason| lines.locate(reason))?;
    proof::verify(&claim, lines, &allowance, threads).map(|()| claim)
}
