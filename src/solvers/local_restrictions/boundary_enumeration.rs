//! Theorem 2: a cluster for any monotone measure, in time n^O(q).
//!
//! If a vertex is in a cluster, its component within that cluster is one too, and is determined by
//! the at most q edges that leave it. The paper deletes every set of at most q edges. We choose
//! those edges from the vertex outwards, which skips the sets that bound nothing, and turn back once
//! the measure is exceeded.

use clustercert_checker::{Graph, Vertex, Weight};

use super::connected_sets::{ConnectedSetWalk, WalkAction};
use super::context::RunContext;
use super::measurer::SetMeasurer;
use super::query::{ClusterAnswer, RestrictedQuery};
use crate::stop::Stop;

pub fn find(query: &RestrictedQuery, context: &mut RunContext) -> ClusterAnswer {
    let mut measurer = SetMeasurer::new(query.graph);
    let fits = |set: &[Vertex]| measurer.measure(query.measure, set) <= query.p;
    let mut cluster_around = enumerate_boundaries(query.graph, query.q, context.stop, fits);
    cluster_around(query.v)
}

/// For any vertex, finds a set that holds it, `fits`, and has a boundary of at most `q`.
/// The subsets of a set that fits must fit too.
pub fn enumerate_boundaries(
    graph: &Graph,
    q: Weight,
    stop: &Stop,
    mut fits: impl FnMut(&[Vertex]) -> bool,
) -> impl FnMut(Vertex) -> ClusterAnswer {
    let mut walk = ConnectedSetWalk::new(graph);
    move |v| {
        walk.around(v, stop, |set| {
            if set.fixed_boundary > q || (set.has_grown && !fits(&set.members)) {
                WalkAction::Backtrack
            } else if set.boundary <= q {
                WalkAction::Accept
            } else {
                WalkAction::Extend
            }
        })
    }
}
