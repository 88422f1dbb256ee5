//! The question that each algorithm answers.

use clustercert_checker::{Graph, Measure, Vertex, Weight};

use crate::stop::Stopped;

/// Is `v` in a cluster of measure at most `p` and boundary at most `q`?
///
/// `v` alone is within the measure and beyond the boundary, since `cover` settles the other cases.
#[derive(Clone, Copy)]
pub struct RestrictedQuery<'a> {
    /// An edge's weight is its multiplicity.
    pub graph: &'a Graph,
    /// The component of `v`, in increasing order.
    pub component: &'a [Vertex],
    pub v: Vertex,
    pub measure: Measure,
    pub p: usize,
    pub q: Weight,
}

/// A cluster, or none, unless the search was cut short.
pub type ClusterAnswer = Result<Option<Vec<Vertex>>, Stopped>;
