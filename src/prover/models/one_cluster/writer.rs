//! Writes the tree of an `each` lemma.
//!
//! A flow along an edge is the multiplier of that edge's `cut` row. Rows and multipliers stay in force
//! from leaf to leaf, so each leaf states only what changed.

use std::sync::Arc;

use clustercert_checker::{Cost, Variable, Vertex};

use super::subgraph::{NumberedEdge, NumberedSubgraph};
use crate::certificate::Text;

/// The name of a row that is dropped after its leaf.
const LEAF_ROW: usize = 0;
const LOAD_ROW: usize = 1;
/// From here on each edge has two names: for `cut u v` with u < v, and then for `cut v u`.
const FIRST_CUT_ROW: usize = 2;

pub enum LeafAxiom<'a> {
    /// `measure core : others`.
    Measure {
        core: &'a [Vertex],
        others: &'a [Vertex],
    },
    Both(Vertex, Vertex),
    Terminals,
}

/// A row that serves one leaf.
pub struct LeafRow<'a> {
    pub multiplier: Cost,
    pub axiom: LeafAxiom<'a>,
}

/// The multipliers that close a node.
#[derive(Default)]
pub struct FlowLeaf<'a> {
    /// For each edge, from its smaller end to its larger.
    pub flows: Option<&'a [Cost]>,
    pub load_multiplier: Cost,
    pub row: Option<LeafRow<'a>>,
}

pub struct FlowWriter {
    subgraph: Arc<NumberedSubgraph>,
    text: Text,
    /// The multiplier in force for each name, or `None` until that row is written.
    multipliers: Vec<Option<Cost>>,
    /// The names and multipliers of the next `set` line.
    changes: Text,
    /// Whether the last leaf had flows.
    has_flows: bool,
}

impl FlowWriter {
    pub fn new(subgraph: Arc<NumberedSubgraph>) -> Self {
        let multipliers = vec![None; FIRST_CUT_ROW + 2 * subgraph.edges.len()];
        Self { subgraph, text: Text::default(), multipliers, changes: Text::default(), has_flows: false }
    }

    pub fn byte_count(&self) -> usize {
        self.text.0.len()
    }

    pub fn into_text(self) -> Text {
        self.text
    }

    /// The first branch holds v.
    pub fn split(&mut self, v: Vertex) {
        let variable = Variable::Kept(self.subgraph.original(v));
        self.text.word("split").display(variable).word("1").end_line();
    }

    pub fn leaf(&mut self, leaf: FlowLeaf) {
        self.set_flows(leaf.flows);
        self.set_multiplier(LOAD_ROW, leaf.load_multiplier);
        self.write_changes();
        match leaf.row {
            Some(row) => {
                self.write_leaf_row(row);
                self.text.word("leaf").end_line();
                self.text.word("drop").number(LEAF_ROW).end_line();
            }
            None => self.text.word("leaf").end_line(),
        }
    }

    fn set_flows(&mut self, flows: Option<&[Cost]>) {
        if flows.is_none() && !self.has_flows {
            return;
        }
        self.has_flows = flows.is_some();
        for edge in 0..self.subgraph.edges.len() {
            let flow = flows.map_or(0, |flows| flows[edge]);
            let forward_row = FIRST_CUT_ROW + 2 * edge;
            self.set_multiplier(forward_row, flow.max(0));
            self.set_multiplier(forward_row + 1, (-flow).max(0));
        }
    }

    /// A row is written when it first gets a multiplier other than 0.
    #[inline]
    fn set_multiplier(&mut self, name: usize, multiplier: Cost) {
        let old = self.multipliers[name];
        if old.unwrap_or(0) == multiplier {
            return;
        }
        self.multipliers[name] = Some(multiplier);
        if old.is_none() {
            self.write_lasting_row(name, multiplier);
            return;
        }
        self.changes.number(name);
        // These numbers are most of the proof, and 64 bits are quicker to print than 128.
        match u64::try_from(multiplier) {
            Ok(short) => self.changes.number(short),
            Err(_) => self.changes.number(multiplier),
        };
    }

    fn write_changes(&mut self) {
        if !self.changes.0.is_empty() {
            self.text.word("set ").append(&self.changes.0);
            self.text.end_line();
            self.changes.0.clear();
        }
    }

    /// Writes the `load` row or a `cut` row.
    fn write_lasting_row(&mut self, name: usize, multiplier: Cost) {
        let subgraph = &self.subgraph;
        self.text.word("row").number(name).number(multiplier);
        if name == LOAD_ROW {
            self.text.word("load").numbers(subgraph.originals.iter().copied());
        } else {
            let offset = name - FIRST_CUT_ROW;
            let NumberedEdge { u, v, .. } = subgraph.edges[offset / 2];
            let ends = if offset.is_multiple_of(2) { [u, v] } else { [v, u] };
            self.text.word("cut").numbers(ends.map(|end| subgraph.original(end)));
        }
        self.text.end_line();
    }

    fn write_leaf_row(&mut self, row: LeafRow) {
        let subgraph = &self.subgraph;
        let sorted_originals = |set: &[Vertex]| {
            let mut originals = subgraph.originals_of(set);
            originals.sort_unstable();
            originals
        };
        self.text.word("row").number(LEAF_ROW).number(row.multiplier);
        match row.axiom {
            LeafAxiom::Measure { core, others } => {
                self.text.word("measure").numbers(sorted_originals(core));
                self.text.word(":").numbers(sorted_originals(others));
            }
            LeafAxiom::Both(u, v) => {
                self.text.word("both").numbers([subgraph.original(u), subgraph.original(v)]);
            }
            LeafAxiom::Terminals => {
                self.text.word("terminals");
            }
        }
        self.text.end_line();
    }
}
