//! Writes the lemmas of a branch and price.
//!
//! A leaf with prices has an `each` lemma: no cluster costs less than the prices of its vertices. These
//! come first. Then a `part` lemma splits on edges, and at each such leaf sums that lemma over the
//! clusters. The penalties in the sum vanish there, because the leaf's solutions obey its splits.

use clustercert_checker::{Cost, Variable};

use super::margins::units_per_cut;
use super::master::EdgeSplit;
use crate::certificate::Text;
use crate::prover::models::one_cluster::{LagrangianSearch, NumberedEdge, NumberedSubgraph};

/// A lower bound on the cut, and the lemmas that it rests on.
#[derive(Default)]
pub struct CutBound {
    pub least: Cost,
    pub lemmas: Text,
}

enum PricedNode {
    /// With its first branch.
    Split(EdgeSplit),
    /// With the index of its `each` lemma.
    LeafByPrices(usize),
    /// The splits alone cut enough.
    LeafBySplits,
}

/// A tree of splits on edges, in depth-first order.
#[derive(Default)]
pub struct PricedTree {
    nodes: Vec<PricedNode>,
    each_lemmas: Text,
    each_lemma_count: usize,
}

impl PricedTree {
    /// The tree that is one leaf.
    pub fn of_root(each_lemma: Text) -> Self {
        Self { nodes: vec![PricedNode::LeafByPrices(0)], each_lemmas: each_lemma, each_lemma_count: 1 }
    }

    pub fn byte_count(&self) -> usize {
        self.each_lemmas.0.len()
    }

    pub fn add_split(&mut self, first_branch: EdgeSplit) {
        self.nodes.push(PricedNode::Split(first_branch));
    }

    pub fn add_leaf_by_prices(&mut self, each_lemma: &Text) {
        self.nodes.push(PricedNode::LeafByPrices(self.each_lemma_count));
        self.each_lemmas.append(&each_lemma.0);
        self.each_lemma_count += 1;
    }

    pub fn add_leaf_by_splits(&mut self) {
        self.nodes.push(PricedNode::LeafBySplits);
    }

    /// All lemmas of a complete tree, each of whose leaves proves a cut of at least `least`.
    pub fn into_lemmas(self, subgraph: &NumberedSubgraph, least: Cost) -> Text {
        let mut text = self.each_lemmas;
        text.word("part").number(units_per_cut(subgraph)).number(least);
        text.numbers(subgraph.originals.iter().copied()).end_line();
        for node in self.nodes {
            match node {
                PricedNode::Split(EdgeSplit { edge, together }) => {
                    let NumberedEdge { u, v, .. } = subgraph.edges[edge];
                    let variable = Variable::together(subgraph.original(u), subgraph.original(v));
                    text.word("split").display(variable).number(u8::from(together)).end_line();
                }
                PricedNode::LeafByPrices(index) => {
                    let lemmas_back = self.each_lemma_count - 1 - index;
                    text.word("row 0 1 sum").number(lemmas_back).end_line();
                    text.word("leaf").end_line();
                    text.word("drop 0").end_line();
                }
                PricedNode::LeafBySplits => text.word("leaf").end_line(),
            }
        }
        text.word("end").end_line();
        text
    }
}

/// The lemma of a finished search: the costs of a cluster's boundary and penalties, less its prices,
/// are at least 0.
pub fn each_lemma(search: LagrangianSearch) -> Text {
    let query = search.query();
    let subgraph = &query.subgraph;
    let mut text = Text::default();
    text.word("each 1 0");
    for (&v, &cost) in subgraph.originals.iter().zip(&query.vertex_costs) {
        text.number(cost).display(Variable::Kept(v));
    }
    for (edge, &cost) in subgraph.edges.iter().zip(&query.edge_costs) {
        text.number(cost).display(Variable::divided(subgraph.original(edge.u), subgraph.original(edge.v)));
    }
    for &(u, v) in &query.apart {
        text.number(query.penalty).display(Variable::together(subgraph.original(u), subgraph.original(v)));
    }
    text.end_line();
    text.append(&search.into_tree().0);
    text.word("end").end_line();
    text
}
