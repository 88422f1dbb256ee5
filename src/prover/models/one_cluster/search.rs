//! Finds a permitted set of negative value, or writes the tree that shows that there is none.
//!
//! This is branch and bound on vertices. A node first leaves out each vertex that cannot join the held
//! ones, and then tries the Lagrangian bound. If a set stands in the way of that, it is either what was
//! sought or the place to split. Every branch ends in a leaf whose rows show that no permitted set in
//! it has a negative value, so a complete tree shows that of all sets.

use clustercert_checker::{Cost, Measure, Vertex, Weight};

use super::bound::{DualLine, MinCutBound, NodeBound};
use super::growing::GrowingCluster;
use super::query::{ClusterQuery, MeasureLimit, SideConstraint};
use super::relaxed_row::RelaxedRow;
use super::tree::VertexTree;
use super::writer::LeafAxiom;
use crate::certificate::Text;
use crate::stop::{Stop, Stopped};

pub enum NodeOutcome {
    /// A permitted set of negative value. The search can go on only once [`LagrangianSearch::tighten`]
    /// has ruled it out.
    Found(Vec<Vertex>),
    Searching,
    Finished,
}

/// The open vertex with the greatest priority is split on. The fields are compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SplitPriority {
    is_in_blocking_set: bool,
    /// Around a centre, the set grows outwards.
    is_attached: bool,
    /// The weight of the edges on which the split bears.
    edge_weight: Weight,
}

pub struct LagrangianSearch {
    query: ClusterQuery,
    tree: VertexTree,
    /// The vertices that the current node holds.
    held: GrowingCluster,
    bound: MinCutBound,
    nodes: u64,
}

impl LagrangianSearch {
    /// With a `centre`, only sets that hold it are searched. The lemma's sum must not be negative for others.
    pub fn new(query: ClusterQuery, centre: Option<Vertex>) -> Self {
        Self {
            tree: VertexTree::new(query.subgraph.clone(), centre),
            held: GrowingCluster::new(&query.subgraph.graph),
            bound: MinCutBound::new(&query.subgraph),
            nodes: 0,
            query,
        }
    }

    pub fn query(&self) -> &ClusterQuery {
        &self.query
    }

    /// The leaves so far must stay valid: values may only rise, and the side constraint only tighten.
    pub fn tighten(&mut self, query: ClusterQuery) {
        self.query = query;
    }

    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    pub fn proof_bytes(&self) -> usize {
        self.tree.proof_bytes()
    }

    /// The tree of a finished search, up to and including its last leaf.
    pub fn into_tree(self) -> Text {
        self.tree.into_text()
    }

    /// Closes or splits one node. If the stop comes first, the node stays open.
    pub fn step(&mut self, stop: &Stop) -> NodeOutcome {
        self.nodes += 1;
        self.held.set_members(&self.query.subgraph.graph, self.tree.held());
        self.rule_out_pairs();
        self.rule_out_terminals();
        self.rule_out_by_measure();
        let row = RelaxedRow::new(&self.query.subgraph.graph, self.query.constraint, &self.held);
        match self.bound.try_to_close(&self.query, &row, &mut self.tree, stop) {
            Ok(NodeBound::Closed) => self.backtrack(),
            Ok(NodeBound::Blocked(line)) => self.accept_or_split(&line),
            Err(Stopped) => NodeOutcome::Searching,
        }
    }

    fn backtrack(&mut self) -> NodeOutcome {
        if self.tree.backtrack() { NodeOutcome::Searching } else { NodeOutcome::Finished }
    }

    fn accept_or_split(&mut self, blocking: &DualLine) -> NodeOutcome {
        // This comes first, because `is_permitted` overwrites `held`.
        let split_vertex = self.split_vertex(blocking);
        if blocking.is_always_negative() {
            let vertices = self.query.subgraph.graph.vertices();
            let members: Vec<Vertex> = vertices.filter(|&v| blocking.holds[v as usize]).collect();
            if self.is_permitted(&members, &blocking.holds) {
                return NodeOutcome::Found(members);
            }
        }
        self.tree.split(split_vertex.expect("a node with every vertex fixed is a leaf or a find"));
        NodeOutcome::Searching
    }

    /// For a set that obeys the relaxed row. That row is exact for a load, and a query with a measure
    /// has neither terminals nor pairs.
    fn is_permitted(&mut self, members: &[Vertex], holds: &[bool]) -> bool {
        let subgraph = &self.query.subgraph;
        match self.query.constraint {
            SideConstraint::Measure(limit) => {
                self.held.set_members(&subgraph.graph, members.iter().copied());
                self.held.measure(limit.measure) <= limit.most
            }
            SideConstraint::Load(_) => {
                let terminals = members.iter().filter(|&&v| subgraph.is_terminal[v as usize]).count();
                let holds_pair =
                    self.query.apart.iter().any(|&(u, v)| holds[u as usize] && holds[v as usize]);
                terminals <= 1 && !holds_pair
            }
        }
    }

    /// Leaves out the vertices that must be apart from a held one.
    fn rule_out_pairs(&mut self) {
        for &(a, b) in &self.query.apart {
            for (u, v) in [(a, b), (b, a)] {
                if self.tree.is_held(u) {
                    self.tree.rule_out(v, LeafAxiom::Both(u, v), &self.query);
                }
            }
        }
    }

    /// Once a terminal is held, leaves out the others.
    fn rule_out_terminals(&mut self) {
        let subgraph = &self.query.subgraph;
        let is_terminal = |&v: &Vertex| subgraph.is_terminal[v as usize];
        if self.held.members().iter().any(is_terminal) {
            for v in subgraph.graph.vertices().filter(is_terminal) {
                self.tree.rule_out(v, LeafAxiom::Terminals, &self.query);
            }
        }
    }

    /// Leaves out the neighbours of the held vertices that miss too many of them.
    fn rule_out_by_measure(&mut self) {
        let SideConstraint::Measure(MeasureLimit { measure, most }) = self.query.constraint else { return };
        let held = &self.held;
        let most_missed = match measure {
            Measure::Size => return,
            Measure::Nonedge => most - held.measure(measure),
            Measure::Nondeg => most,
        };
        for v in self.query.subgraph.graph.vertices() {
            if held.attachment(v) > 0 && held.missed(v) as Cost > most_missed {
                let newcomer = [v];
                let axiom = if measure == Measure::Nonedge {
                    LeafAxiom::Measure { core: held.members(), others: &newcomer }
                } else {
                    LeafAxiom::Measure { core: &newcomer, others: held.members() }
                };
                self.tree.rule_out(v, axiom, &self.query);
            }
        }
    }

    /// The open vertex to split on, if any is left.
    fn split_vertex(&self, blocking: &DualLine) -> Option<Vertex> {
        let graph = &self.query.subgraph.graph;
        let priority = |&v: &Vertex| {
            let attachment = if self.tree.has_centre() { self.held.attachment(v) } else { 0 };
            let to_open = graph.incident(v).filter(|&(u, _)| self.tree.is_open(u));
            let open_weight: Weight = to_open.map(|(_, weight)| weight).sum();
            SplitPriority {
                is_in_blocking_set: blocking.holds[v as usize],
                is_attached: attachment > 0,
                edge_weight: attachment + open_weight,
            }
        };
        graph.vertices().filter(|&v| self.tree.is_open(v)).max_by_key(priority)
    }
}
