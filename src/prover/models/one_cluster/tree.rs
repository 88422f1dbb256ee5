//! A depth-first tree of splits on vertices, which is written out as it is walked.
//!
//! The first branch of a split holds the vertex, and the second leaves it out.

use std::sync::Arc;

use clustercert_checker::Vertex;

use super::query::ClusterQuery;
use super::subgraph::NumberedSubgraph;
use super::writer::{FlowLeaf, FlowWriter, LeafAxiom, LeafRow};
use crate::certificate::Text;

/// What the splits above a node say about a vertex.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VertexStatus {
    Open,
    Held,
    LeftOut,
}

impl VertexStatus {
    /// Whether the vertex is in a set that agrees with the splits, and has it `if_open`.
    pub fn holds(self, if_open: bool) -> bool {
        match self {
            Self::Open => if_open,
            Self::Held => true,
            Self::LeftOut => false,
        }
    }
}

pub struct VertexTree {
    /// The vertex of the first split, whose second branch needs no search.
    centre: Option<Vertex>,
    /// The vertices of the other splits above the current node.
    path: Vec<Vertex>,
    statuses: Vec<VertexStatus>,
    writer: FlowWriter,
}

impl VertexTree {
    pub fn new(subgraph: Arc<NumberedSubgraph>, centre: Option<Vertex>) -> Self {
        let mut statuses = vec![VertexStatus::Open; subgraph.vertex_count()];
        let mut writer = FlowWriter::new(subgraph);
        if let Some(centre) = centre {
            writer.split(centre);
            statuses[centre as usize] = VertexStatus::Held;
        }
        Self { centre, path: Vec::new(), statuses, writer }
    }

    pub fn has_centre(&self) -> bool {
        self.centre.is_some()
    }

    pub fn statuses(&self) -> &[VertexStatus] {
        &self.statuses
    }

    pub fn is_open(&self, v: Vertex) -> bool {
        self.statuses[v as usize] == VertexStatus::Open
    }

    pub fn is_held(&self, v: Vertex) -> bool {
        self.statuses[v as usize] == VertexStatus::Held
    }

    pub fn held(&self) -> impl Iterator<Item = Vertex> {
        self.centre.iter().chain(&self.path).copied().filter(|&v| self.is_held(v))
    }

    pub fn proof_bytes(&self) -> usize {
        self.writer.byte_count()
    }

    /// Goes to the first branch of a split on the open vertex v.
    pub fn split(&mut self, v: Vertex) {
        self.writer.split(v);
        self.statuses[v as usize] = VertexStatus::Held;
        self.path.push(v);
    }

    /// If v is open, goes to the second branch of a split on it. `axiom` must refute the first.
    pub fn rule_out(&mut self, v: Vertex, axiom: LeafAxiom, query: &ClusterQuery) {
        if !self.is_open(v) {
            return;
        }
        self.split(v);
        let row = LeafRow { multiplier: query.penalty, axiom };
        self.write_leaf(FlowLeaf { flows: None, load_multiplier: query.load_multiplier, row: Some(row) });
        self.statuses[v as usize] = VertexStatus::LeftOut;
    }

    pub fn write_leaf(&mut self, leaf: FlowLeaf) {
        self.writer.leaf(leaf);
    }

    /// Goes from a leaf to the next open node, and returns whether there is one.
    pub fn backtrack(&mut self) -> bool {
        while let Some(&v) = self.path.last() {
            if self.is_held(v) {
                self.statuses[v as usize] = VertexStatus::LeftOut;
                return true;
            }
            self.statuses[v as usize] = VertexStatus::Open;
            self.path.pop();
        }
        false
    }

    /// The text of a tree without open nodes, up to and including its last leaf.
    pub fn into_text(mut self) -> Text {
        if self.has_centre() {
            // The branch without the centre needs no rows.
            self.write_leaf(FlowLeaf::default());
        }
        self.writer.into_text()
    }
}
