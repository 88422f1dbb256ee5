//! The problems, with their options. docs/problems.md defines them in words, and `definition` in code.

use crate::graph::MOST_TOTAL_WEIGHT;
use crate::{Cost, Vertex, Weight};

/// No pair costs more than this, and no solution costs less than its negation.
const MOST_COST: Cost = 1 << 90;

/// What `local-partition` measures in a cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// Its vertices.
    Size,
    /// Its pairs that are not edges.
    Nonedge,
    /// The most other members that one member is not adjacent to.
    Nondeg,
}

impl Measure {
    pub fn name(self) -> &'static str {
        match self {
            Self::Size => "size",
            Self::Nonedge => "nonedge",
            Self::Nondeg => "nondeg",
        }
    }
}

/// The side of `local-partition` that is given. The other is the cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// The option p.
    Measure(usize),
    /// The option q.
    Boundary(Weight),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolution {
    pub numerator: i64,
    pub denominator: i64,
}

/// In `IsolatedSubgraph`, the members' vertex weights are charges, added to the boundary. In
/// `LocalPartition`, an edge's weight counts in the boundary, and not in the measure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    ClusterEditing,
    SplexEditing { s: usize },
    ClusterVertexDeletion,
    CoClusterVertexDeletion,
    HighlyConnectedDeletion { max_clusters: Option<usize> },
    IsolatedSubgraph { size: usize },
    SeededSubgraph { seeds: Vec<Vertex>, extra: usize },
    LocalPartition { measure: Measure, limit: Limit, vertex: Option<Vertex> },
    BoundedSize { budget: Weight, terminals: Vec<Vertex> },
    Modularity { resolution: Resolution },
    Cpm { resolution: Resolution },
}

impl Problem {
    pub fn name(&self) -> &'static str {
        match self {
            Self::ClusterEditing => "cluster-editing",
            Self::SplexEditing { .. } => "splex-editing",
            Self::ClusterVertexDeletion => "cluster-vertex-deletion",
            Self::CoClusterVertexDeletion => "co-cluster-vertex-deletion",
            Self::HighlyConnectedDeletion { .. } => "highly-connected-deletion",
            Self::IsolatedSubgraph { .. } => "isolated-subgraph",
            Self::SeededSubgraph { .. } => "seeded-subgraph",
            Self::LocalPartition { .. } => "local-partition",
            Self::BoundedSize { .. } => "bounded-size",
            Self::Modularity { .. } => "modularity",
            Self::Cpm { .. } => "cpm",
        }
    }

    pub fn is_editing(&self) -> bool {
        matches!(self, Self::ClusterEditing | Self::SplexEditing { .. })
    }

    pub fn deletes_vertices(&self) -> bool {
        matches!(self, Self::ClusterVertexDeletion | Self::CoClusterVertexDeletion)
    }

    /// Modularity and CPM, which take arcs and loops, and whose users know a quality and not a cost.
    pub fn has_quality(&self) -> bool {
        matches!(self, Self::Modularity { .. } | Self::Cpm { .. })
    }

    /// Whether exact arithmetic holds links of this total absolute weight, where `unit` is the weight 1.
    pub fn holds(&self, total: Cost, unit: Weight) -> bool {
        if total > MOST_TOTAL_WEIGHT {
            return false;
        }
        let larger_part = |resolution: Resolution| Cost::from(resolution.numerator.max(resolution.denominator));
        let largest_cost = match *self {
            Self::Modularity { resolution } => (4 * total * total).saturating_mul(larger_part(resolution)),
            Self::Cpm { resolution } => (2 * total + Cost::from(unit)).saturating_mul(larger_part(resolution)),
            _ => return true,
        };
        largest_cost <= MOST_COST
    }

    /// A solution has every vertex in a cluster.
    pub(crate) fn is_partition(&self) -> bool {
        !self.is_one_cluster() && !self.deletes_vertices()
    }

    /// A solution is one set of vertices.
    pub fn is_one_cluster(&self) -> bool {
        matches!(
            self,
            Self::IsolatedSubgraph { .. } | Self::SeededSubgraph { .. } | Self::LocalPartition { vertex: Some(_), .. }
        )
    }

    pub fn uses_edge_weights(&self) -> bool {
        self.is_editing()
            || matches!(
                self,
                Self::LocalPartition { .. } | Self::BoundedSize { .. } | Self::Modularity { .. } | Self::Cpm { .. }
            )
    }

    pub fn uses_vertex_weights(&self) -> bool {
        matches!(self, Self::IsolatedSubgraph { .. } | Self::BoundedSize { .. })
    }

    /// The seeds, the terminals, or the vertex to find a cluster around.
    pub fn marked_vertices(&self) -> &[Vertex] {
        match self {
            Self::SeededSubgraph { seeds: marked, .. } | Self::BoundedSize { terminals: marked, .. } => marked,
            Self::LocalPartition { vertex, .. } => vertex.as_slice(),
            _ => &[],
        }
    }
}
