//! The problems, without their options.

use std::fmt;
use std::str::FromStr;

use clustercert_checker::Problem;

use crate::text::{Error, suggest::choose};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    ClusterEditing,
    SplexEditing,
    ClusterVertexDeletion,
    CoClusterVertexDeletion,
    HighlyConnectedDeletion,
    IsolatedSubgraph,
    SeededSubgraph,
    LocalPartition,
    BoundedSize,
    Modularity,
    Cpm,
}

impl Kind {
    pub const ALL: &[Self] = &[
        Self::ClusterEditing,
        Self::SplexEditing,
        Self::ClusterVertexDeletion,
        Self::CoClusterVertexDeletion,
        Self::HighlyConnectedDeletion,
        Self::IsolatedSubgraph,
        Self::SeededSubgraph,
        Self::LocalPartition,
        Self::BoundedSize,
        Self::Modularity,
        Self::Cpm,
    ];

    pub fn of(problem: &Problem) -> Self {
        match problem {
            Problem::ClusterEditing => Self::ClusterEditing,
            Problem::SplexEditing { .. } => Self::SplexEditing,
            Problem::ClusterVertexDeletion => Self::ClusterVertexDeletion,
            Problem::CoClusterVertexDeletion => Self::CoClusterVertexDeletion,
            Problem::HighlyConnectedDeletion { .. } => Self::HighlyConnectedDeletion,
            Problem::IsolatedSubgraph { .. } => Self::IsolatedSubgraph,
            Problem::SeededSubgraph { .. } => Self::SeededSubgraph,
            Problem::LocalPartition { .. } => Self::LocalPartition,
            Problem::BoundedSize { .. } => Self::BoundedSize,
            Problem::Modularity { .. } => Self::Modularity,
            Problem::Cpm { .. } => Self::Cpm,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::ClusterEditing => "cluster-editing",
            Self::SplexEditing => "splex-editing",
            Self::ClusterVertexDeletion => "cluster-vertex-deletion",
            Self::CoClusterVertexDeletion => "co-cluster-vertex-deletion",
            Self::HighlyConnectedDeletion => "highly-connected-deletion",
            Self::IsolatedSubgraph => "isolated-subgraph",
            Self::SeededSubgraph => "seeded-subgraph",
            Self::LocalPartition => "local-partition",
            Self::BoundedSize => "bounded-size",
            Self::Modularity => "modularity",
            Self::Cpm => "cpm",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl FromStr for Kind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let choices: Vec<_> = Self::ALL.iter().map(|&kind| (kind.name(), kind)).collect();
        choose("problem", name, &choices)
    }
}
