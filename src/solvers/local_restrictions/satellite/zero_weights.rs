//! The Satellite problem where edges of weight 0 leave a satellite, which the paper has no case for.
//!
//! Such an edge counts in the measure and not in the boundary, so satellites no longer count one by
//! one. No 2^O(q) algorithm is to be expected: on a star whose leaves have such edges between them,
//! `nonedge` is Partial Vertex Cover and `nondeg` is Bounded-Degree Vertex Deletion, which are
//! W[1]-hard in q. So we branch. A set that exceeds p has at most 2p + 2 vertices that do so by
//! themselves, and the satellite of one of them must go. Each that goes adds to the boundary, which
//! leaves at most (2p + 2)^q nodes.

use clustercert_checker::{Measure, Vertex, Weight};
use itertools::Itertools;

use super::super::context::RunContext;
use super::super::measurer::SetMeasurer;
use super::super::query::RestrictedQuery;
use super::problem::{SatelliteAnswer, SatelliteProblem};

#[derive(Clone, Copy, PartialEq, Eq)]
enum SatelliteChoice {
    Undecided,
    Kept,
    LeftOut,
}

/// A node of the branching.
struct SatelliteChoices {
    choices: Vec<SatelliteChoice>,
    /// Of the satellites left out.
    boundary: Weight,
}

/// Not for `size`.
pub fn solve(problem: &SatelliteProblem, context: &mut RunContext) -> SatelliteAnswer {
    let SatelliteProblem { query, core, satellites } = problem;
    let mut satellite_of = vec![None; query.graph.vertex_count()];
    for (index, satellite) in satellites.iter().enumerate() {
        for &v in &satellite.members {
            satellite_of[v as usize] = Some(index);
        }
    }
    let mut measurer = SetMeasurer::new(query.graph);
    let choices = vec![SatelliteChoice::Undecided; satellites.len()];
    let mut pending = vec![SatelliteChoices { choices, boundary: 0 }];
    while let Some(SatelliteChoices { mut choices, boundary }) = pending.pop() {
        context.stop.check()?;
        let indices = |choice| choices.iter().positions(move |&own| own == choice);
        let members = |choice| indices(choice).flat_map(|index| &satellites[index].members);
        // What must stay comes first, so that an obstruction holds few undecided satellites.
        let mut cluster = core.clone();
        cluster.extend(members(SatelliteChoice::Kept));
        if measurer.measure(query.measure, &cluster) > query.p {
            continue;
        }
        cluster.extend(members(SatelliteChoice::Undecided));
        let Some(obstruction) = obstruction(query, &cluster) else {
            return Ok(Some(indices(SatelliteChoice::LeftOut).collect()));
        };
        for index in obstruction.into_iter().filter_map(|v| satellite_of[v as usize]) {
            let boundary = boundary + satellites[index].boundary;
            if choices[index] == SatelliteChoice::Undecided && boundary <= query.q {
                choices[index] = SatelliteChoice::LeftOut;
                pending.push(SatelliteChoices { choices: choices.clone(), boundary });
            }
            // The later branches need not try it again.
            choices[index] = SatelliteChoice::Kept;
        }
    }
    Ok(None)
}

/// A few members whose measure exceeds p, unless that of the whole cluster does not.
fn obstruction(query: &RestrictedQuery, cluster: &[Vertex]) -> Option<Vec<Vertex>> {
    let are_apart = |u: Vertex, v: Vertex| u != v && !query.graph.adjacent(u, v);
    let too_many = query.p.saturating_add(1);
    if query.measure == Measure::Nonedge {
        let non_edges = cluster.iter().copied().tuple_combinations().filter(|&(u, v)| are_apart(u, v));
        let ends = non_edges.take(too_many).flat_map(|(u, v)| [u, v]).collect_vec();
        return (ends.len() / 2 == too_many).then_some(ends);
    }
    for &u in cluster {
        let non_neighbours = cluster.iter().copied().filter(|&v| are_apart(u, v));
        let mut members = non_neighbours.take(too_many).collect_vec();
        if members.len() == too_many {
            members.push(u);
            return Some(members);
        }
    }
    None
}
