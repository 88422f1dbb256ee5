//! Theorem 2: a cluster for any monotone measure, in time n^O(q).
//!
//! If a vertex is in a cluster, its component within that cluster is one too, and is determined by
//! the at most q edges that leave it. The paper deletes every set of at most q edges. We choose
//! those edges from the vertex outwards, which skips the sets that bound nothing, and turn back once
//! the measure is exceeded.

use clustercert_checker::{Graph, Vertex, Weight};

use super::connected::{Growth, Verdict};
use super::search::{Found, Gauge, Query, Search};
use crate::stop::Stop;

pub fn find(query: &Query, search: &mut Search) -> Found {
    let mut gauge = Gauge::new(query.graph);
    let fits = |set: &[Vertex]| gauge.measure(query.measure, set) <= query.p;
    enumerate_boundaries(query.graph, query.q, search.stop, fits)(query.v)
}

/// For any vertex, finds a set that holds it, `fits`, and has a boundary of at most `q`.
/// The subsets of a set that fits must fit too.
pub fn enumerate_boundaries(
    graph: &Graph,
    q: Weight,
    stop: &Stop,
    mut fits: impl FnMut(&[Vertex]) -> bool,
) -> impl FnMut(Vertex) -> Found {
    let mut growth = Growth::new(graph);
    move |v| {
        growth.walk(v, stop, |set| {
            if set.cut > q || (set.grown && !fits(&set.members)) {
                Verdict::Abandon
            } else if set.boundary <= q {
                Verdict::Accept
            } else {
                Verdict::Extend
            }
        })
    }
}
