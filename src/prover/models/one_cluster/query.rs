//! What a search looks for: a permitted set of negative value.

use std::sync::Arc;

use clustercert_checker::{Cost, Measure, Vertex, Weight};

use super::subgraph::NumberedSubgraph;

/// A set's `measure` may be at most `most`.
#[derive(Clone, Copy)]
pub struct MeasureLimit {
    pub measure: Measure,
    pub most: Cost,
}

/// The constraint without which the set of least value would be a minimum cut.
#[derive(Clone, Copy)]
pub enum SideConstraint {
    /// The load may be at most this.
    Load(Weight),
    Measure(MeasureLimit),
}

/// A set's *value* is `constant`, plus the costs of its vertices and of the edges that leave it. It
/// is *permitted* if it obeys the side constraint, and holds at most one terminal and no pair of `apart`.
pub struct ClusterQuery {
    pub subgraph: Arc<NumberedSubgraph>,
    pub constant: Cost,
    pub vertex_costs: Vec<Weight>,
    /// None is negative.
    pub edge_costs: Vec<Weight>,
    pub constraint: SideConstraint,
    /// The lemma must charge `penalty` for holding both vertices of such a pair.
    pub apart: Vec<(Vertex, Vertex)>,
    /// No value is below `-penalty`. So with this multiplier, a violated row closes a node by itself.
    pub penalty: Cost,
    /// The value is the lemma's sum plus this multiple of the `load` row.
    pub load_multiplier: Cost,
}
