//! What floating-point prices can prove once they are rounded to whole units.
//!
//! Let D be the number of units in a cut of 1. Whole prices that no cluster undercuts prove
//! `D·cut ≥ their total`. The cut is whole, so they prove `cut ≥ aim` just if that total exceeds
//! `D·(aim - 1)`. The master's n prices, whose total is T, are scaled to a total N and then each rounded
//! down. Two things must hold, and each has its pair of margins.
//!
//! 1. *The rounded prices still exceed `D·(aim - 1)`.* Rounding down loses less than a unit at each
//!    vertex. Floating point loses a share of the total, in summing T and in scaling each price. So
//!    `N = D·(aim - 1)·(1 + ε) + 1.5·n`, which leaves more than `n/2` units over.
//! 2. *N is less than T.* Then every price falls, and no known cluster undercuts them. An aim is
//!    taken only if `D·(aim - 1) < T·(1 - 2ε) - 2·n`. Put into the formula for N, that gives
//!    `N < T·(1 - ε) - n/2`. This is why these two margins are the larger pair.
//!
//! Each floating-point operation errs by at most 2^-53, so ε covers 900 errors that all fall the same
//! way. There is one for each vertex and a few more, so for larger components ε counts on some of them
//! cancelling. It matters only once T is above about 10^16, where `n/2` units no longer cover the rest.
//! If it fell short, the checker would refuse the proof.

use clustercert_checker::{Cost, Weight};

use crate::prover::models::one_cluster::NumberedSubgraph;

/// ε: the share of the total that floating point may lose.
const FLOAT_ERROR: f64 = 1e-13;
/// The units that N adds for each vertex: one for rounding down, and a half to make the excess strict.
const NEEDED_PER_VERTEX: f64 = 1.5;
/// The units that T must have to spare for each vertex. It must exceed `NEEDED_PER_VERTEX`.
const SPARE_PER_VERTEX: Weight = 2;

/// D. A cut edge is in the boundaries of two clusters.
pub fn units_per_cut(subgraph: &NumberedSubgraph) -> Cost {
    2 * Cost::from(subgraph.scale())
}

/// The greatest aim that prices with this total T could prove.
pub fn provable_bound(subgraph: &NumberedSubgraph, total: f64) -> Cost {
    let spare = SPARE_PER_VERTEX as f64 * subgraph.vertex_count() as f64;
    let safe_total = total * (1.0 - 2.0 * FLOAT_ERROR) - spare;
    (safe_total / units_per_cut(subgraph) as f64).ceil() as Cost
}

/// N: the total to which the prices are scaled to prove `aim`.
pub fn needed_total(subgraph: &NumberedSubgraph, aim: Cost) -> f64 {
    let to_exceed = ((aim - 1) * units_per_cut(subgraph)) as f64;
    to_exceed * (1.0 + FLOAT_ERROR) + NEEDED_PER_VERTEX * subgraph.vertex_count() as f64
}

/// More than N for any aim up to `most`, so that no cluster that pays it undercuts its prices.
pub fn penalty(subgraph: &NumberedSubgraph, most: Cost) -> Weight {
    let twice_the_cut = (2 * units_per_cut(subgraph) * most) as Weight;
    twice_the_cut + SPARE_PER_VERTEX * subgraph.vertex_count() as Weight
}
