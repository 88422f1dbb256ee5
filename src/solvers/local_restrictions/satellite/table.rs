//! The dynamic program that all measures share, and Lemmas 13 and 14, which are little more.
//!
//! A state is all that a measure needs to know of the satellites decided so far. The cluster's
//! boundary is that of the satellites left out, so of two ways to one state the lighter is as good.

use std::collections::BTreeMap;

use clustercert_checker::Weight;

use super::super::context::RunContext;
use super::problem::{Satellite, SatelliteAnswer, SatelliteProblem};
use crate::stop::Stopped;

#[derive(Default)]
struct LeftOutSatellites {
    boundary: Weight,
    /// In increasing order.
    indices: Vec<usize>,
}

/// For each state, the way to it of least boundary.
pub struct SatelliteTable<S> {
    ways: BTreeMap<S, LeftOutSatellites>,
}

impl<S: Ord + Copy> SatelliteTable<S> {
    /// The states that deciding every satellite can lead to, with a boundary of at most q.
    ///
    /// `keep` and `leave_out` give the states that follow a decision: none if the measure forbids it.
    pub fn fill<Next: IntoIterator<Item = S>>(
        problem: &SatelliteProblem,
        start: S,
        keep: impl Fn(S, &Satellite) -> Option<S>,
        leave_out: impl Fn(S, &Satellite) -> Next,
        context: &mut RunContext,
    ) -> Result<Self, Stopped> {
        let mut table = Self { ways: BTreeMap::from([(start, LeftOutSatellites::default())]) };
        for (index, satellite) in problem.satellites.iter().enumerate() {
            let mut next = Self { ways: BTreeMap::new() };
            for (&state, way) in &table.ways {
                if let Some(after) = keep(state, satellite) {
                    next.record(after, way.boundary, &way.indices, None);
                }
                let boundary = way.boundary + satellite.boundary;
                if boundary <= problem.query.q {
                    for after in leave_out(state, satellite) {
                        next.record(after, boundary, &way.indices, Some(index));
                    }
                }
                context.check_table_size(next.ways.len())?;
            }
            table = next;
        }
        Ok(table)
    }

    /// Keeps the way that leaves out `earlier` and `latest`, if it is the lightest to `state` so far.
    fn record(&mut self, state: S, boundary: Weight, earlier: &[usize], latest: Option<usize>) {
        if self.ways.get(&state).is_none_or(|known| boundary < known.boundary) {
            let indices = earlier.iter().copied().chain(latest).collect();
            self.ways.insert(state, LeftOutSatellites { boundary, indices });
        }
    }

    /// In increasing order.
    pub fn into_states(self) -> impl Iterator<Item = S> {
        self.ways.into_keys()
    }

    /// Every state of a full table is a cluster. These are the satellites that the least one leaves out.
    pub fn into_left_out(self) -> Option<Vec<usize>> {
        self.ways.into_values().next().map(|way| way.indices)
    }
}

/// The knapsack. A state is the cluster's size.
pub fn by_size(
    problem: &SatelliteProblem,
    largest_size: usize,
    context: &mut RunContext,
) -> Result<SatelliteTable<usize>, Stopped> {
    let keep = |size: usize, satellite: &Satellite| {
        let size = size + satellite.members.len();
        (size <= largest_size).then_some(size)
    };
    SatelliteTable::fill(problem, problem.core.len(), keep, |size, _| [size], context)
}

pub fn solve_size(problem: &SatelliteProblem, context: &mut RunContext) -> SatelliteAnswer {
    Ok(by_size(problem, problem.query.p, context)?.into_left_out())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct NonedgeState {
    size: usize,
    non_edges: usize,
}

pub fn solve_nonedge(
    problem: &SatelliteProblem,
    core_non_edges: usize,
    context: &mut RunContext,
) -> SatelliteAnswer {
    let keep = |state: NonedgeState, satellite: &Satellite| {
        // Of the pairs between the satellite and the cluster so far, only its links are adjacent.
        let across = state.size * satellite.members.len() - satellite.links.len();
        let non_edges = state.non_edges + satellite.non_edges + across;
        let size = state.size + satellite.members.len();
        (non_edges <= problem.query.p).then_some(NonedgeState { size, non_edges })
    };
    let start = NonedgeState { size: problem.core.len(), non_edges: core_non_edges };
    let table = SatelliteTable::fill(problem, start, keep, |state, _| [state], context)?;
    Ok(table.into_left_out())
}
