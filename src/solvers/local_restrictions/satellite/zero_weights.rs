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

use super::satellite::Satellite;
use super::search::{Gauge, Query, Search};
use crate::stop::Stopped;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Open,
    Kept,
    LeftOut,
}

/// The satellites to leave out, in increasing order. Not for `size`.
pub fn left_out(
    query: &Query,
    core: &[Vertex],
    satellites: &[Satellite],
    search: &mut Search,
) -> Result<Option<Vec<usize>>, Stopped> {
    let mut homes = vec![None; query.graph.vertex_count()];
    for (index, satellite) in satellites.iter().enumerate() {
        for &v in &satellite.members {
            homes[v as usize] = Some(index);
        }
    }
    let mut gauge = Gauge::new(query.graph);
    let mut pending: Vec<(Vec<Fate>, Weight)> = vec![(vec![Fate::Open; satellites.len()], 0)];
    while let Some((mut fates, boundary)) = pending.pop() {
        search.stop.check()?;
        let members =
            |fate| fates.iter().positions(move |&own| own == fate).flat_map(|i| &satellites[i].members);
        // What must stay comes first, so that an obstacle holds few open satellites.
        let mut cluster = core.iter().chain(members(Fate::Kept)).copied().collect_vec();
        if gauge.measure(query.measure, &cluster) > query.p {
            continue;
        }
        cluster.extend(members(Fate::Open));
        let Some(obstacle) = obstacle(query, &cluster) else {
            return Ok(Some(fates.iter().positions(|&fate| fate == Fate::LeftOut).collect()));
        };
        for index in obstacle.into_iter().filter_map(|v| homes[v as usize]) {
            let grown = boundary + satellites[index].boundary;
            if fates[index] == Fate::Open && grown <= query.q {
                fates[index] = Fate::LeftOut;
                pending.push((fates.clone(), grown));
            }
            // The later branches need not try it again.
            fates[index] = Fate::Kept;
        }
    }
    Ok(None)
}

/// A few members whose measure exceeds p, unless that of the whole cluster does not.
fn obstacle(query: &Query, cluster: &[Vertex]) -> Option<Vec<Vertex>> {
    let are_apart = |u: Vertex, v: Vertex| u != v && !query.graph.adjacent(u, v);
    let too_many = query.p.saturating_add(1);
    if query.measure == Measure::Nonedge {
        let pairs = cluster.iter().copied().tuple_combinations().filter(|&(u, v)| are_apart(u, v));
        let pairs = pairs.take(too_many).collect_vec();
        return (pairs.len() == too_many).then(|| pairs.into_iter().flat_map(|(u, v)| [u, v]).collect());
    }
    cluster.iter().find_map(|&u| {
        let strangers = cluster.iter().copied().filter(|&v| are_apart(u, v)).take(too_many).collect_vec();
        (strangers.len() == too_many).then(|| [strangers, vec![u]].concat())
    })
}
