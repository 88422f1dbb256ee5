//! The Lagrangian bound of a node, by minimum cuts.
//!
//! A set's *violation* is the amount by which it exceeds the relaxed row, so no permitted set has one
//! above 0. For any multiplier μ ≥ 0, the least `value + μ·violation` over all sets is therefore a
//! lower bound on the value of the permitted ones. That sum charges for vertices and for the edges
//! that leave the set, so its least is a minimum cut.
//!
//! Any flow within the edges' capacities proves a bound: the edges that leave a set cost at least the
//! net flow out of it, and that is a sum over its vertices. A maximum flow proves the best. The bound
//! is computed from the flow in exact integers, just as the checker will.
//!
//! Every set seen is a line in μ, and only a μ at which no line is negative can close the node. So a
//! few cuts find a good μ, or show that there is none.

use clustercert_checker::{Cost, Vertex, Weight};

use super::query::ClusterQuery;
use super::relaxed_row::{RelaxedAxiom, RelaxedRow};
use super::subgraph::{Incidence, NumberedEdge, NumberedSubgraph};
use super::tree::{VertexStatus, VertexTree};
use super::tuning;
use super::writer::{FlowLeaf, LeafAxiom, LeafRow};
use crate::graphs::flow::FlowNetwork;
use crate::stop::{Stop, Stopped};

/// The network's capacities must sum to less than 2 to this power, lest its own sums overflow.
const NETWORK_BITS: u32 = 60;

/// A set, as the line `value + μ·violation`.
pub struct DualLine {
    pub holds: Vec<bool>,
    value: Cost,
    violation: Cost,
}

impl DualLine {
    /// Whether the set has a negative value and obeys the relaxed row, so that no μ closes the node.
    pub fn is_always_negative(&self) -> bool {
        self.value < 0 && self.violation <= 0
    }

    fn is_negative_at(&self, multiplier: Cost) -> bool {
        self.value + multiplier * self.violation < 0
    }
}

/// The multipliers `least..=most` at which no line so far is negative.
struct MultiplierBracket {
    least: Cost,
    most: Cost,
    /// The lines that set `least` and `most`.
    rising: Option<DualLine>,
    falling: Option<DualLine>,
}

impl MultiplierBracket {
    /// The line must not be always negative.
    fn narrow(&mut self, line: DualLine) {
        if line.violation > 0 && line.is_negative_at(self.least) {
            // Where the line crosses 0, rounded up.
            self.least = (line.violation - 1 - line.value) / line.violation;
            self.rising = Some(line);
        } else if line.violation < 0 && line.is_negative_at(self.most) {
            self.most = line.value / -line.violation;
            self.falling = Some(line);
        }
    }

    fn is_empty(&self) -> bool {
        self.least > self.most
    }

    /// Where the two lines cross, as the bound could be highest there. With one line it doubles or
    /// halves, to find the other.
    fn next_multiplier(&self) -> Cost {
        let guess = match (&self.rising, &self.falling) {
            (Some(rising), Some(falling)) => {
                (falling.value - rising.value) / (rising.violation - falling.violation)
            }
            (Some(_), None) => 2 * self.least,
            (None, Some(_)) => self.most / 2,
            (None, None) => 0,
        };
        guess.clamp(self.least, self.most)
    }
}

/// The sets that agree with the splits above a node.
struct RelaxedNode<'a> {
    query: &'a ClusterQuery,
    row: &'a RelaxedRow,
    statuses: &'a [VertexStatus],
}

impl RelaxedNode<'_> {
    /// The line of the set that agrees with the splits, and otherwise with `holds_open`.
    fn line(&self, holds_open: impl Fn(usize) -> bool) -> DualLine {
        let subgraph = &self.query.subgraph;
        let holds: Vec<bool> =
            self.statuses.iter().enumerate().map(|(v, status)| status.holds(holds_open(v))).collect();
        let mut value = self.query.constant;
        let mut violation = -self.row.limit;
        let mut boundary: Weight = 0;
        for v in (0..holds.len()).filter(|&v| holds[v]) {
            value += Cost::from(self.query.vertex_costs[v]);
            violation += Cost::from(self.row.weights[v]);
            for &Incidence { neighbour, edge } in &subgraph.incidences[v] {
                if !holds[neighbour as usize] {
                    value += Cost::from(self.query.edge_costs[edge as usize]);
                    boundary += subgraph.edges[edge as usize].weight;
                }
            }
        }
        if matches!(self.row.axiom, RelaxedAxiom::Load) {
            violation += Cost::from(boundary);
        }
        DualLine { holds, value, violation }
    }

    /// What `value + μ·violation` charges for holding v.
    fn vertex_charge(&self, v: usize, multiplier: Cost) -> Cost {
        Cost::from(self.query.vertex_costs[v]) + multiplier * Cost::from(self.row.weights[v])
    }

    /// What it charges for an edge that leaves the set.
    fn edge_capacity(&self, edge: usize, multiplier: Cost) -> Cost {
        let weight = self.query.subgraph.edges[edge].weight;
        Cost::from(self.query.edge_costs[edge])
            + self.row.boundary_multiplier(multiplier) * Cost::from(weight)
    }
}

pub enum NodeBound {
    /// The leaf is written.
    Closed,
    /// This set stands in the way.
    Blocked(DualLine),
}

pub struct MinCutBound {
    network: FlowNetwork,
    /// The latest flow: along each edge from its smaller end, and the net flow into each vertex.
    flows: Vec<Cost>,
    inflows: Vec<Cost>,
    /// The latest cuts that violated and obeyed the relaxed row. They often serve the next node as well.
    last_violating: Vec<bool>,
    last_obeying: Vec<bool>,
}

impl MinCutBound {
    pub fn new(subgraph: &NumberedSubgraph) -> Self {
        let n = subgraph.vertex_count();
        Self {
            network: FlowNetwork::from_graph(&subgraph.graph),
            flows: vec![0; subgraph.edges.len()],
            inflows: vec![0; n],
            last_violating: vec![true; n],
            last_obeying: vec![false; n],
        }
    }

    /// Looks for a multiplier that closes the tree's current node.
    pub fn try_to_close(
        &mut self,
        query: &ClusterQuery,
        row: &RelaxedRow,
        tree: &mut VertexTree,
        stop: &Stop,
    ) -> Result<NodeBound, Stopped> {
        let node = RelaxedNode { query, row, statuses: tree.statuses() };
        let mut bracket = MultiplierBracket { least: 0, most: query.penalty, rising: None, falling: None };
        let mut new_lines = vec![
            node.line(|_| false),
            node.line(|v| self.last_violating[v]),
            node.line(|v| self.last_obeying[v]),
        ];
        for cuts in 0.. {
            for line in new_lines.drain(..) {
                if line.is_always_negative() {
                    return Ok(NodeBound::Blocked(line));
                }
                bracket.narrow(line);
            }
            if bracket.is_empty() || cuts == tuning::MOST_CUTS_PER_NODE {
                break;
            }
            let multiplier = bracket.next_multiplier();
            self.find_flow(&node, multiplier, stop)?;
            if self.bound_of_flow(&node, multiplier) >= 0 {
                self.write_leaf(query, row, multiplier, tree);
                return Ok(NodeBound::Closed);
            }
            let cut = node.line(|v| self.network.is_on_nearest_source_side(v as Vertex));
            if cut.violation > 0 {
                self.last_violating.clone_from(&cut.holds);
            } else {
                self.last_obeying.clone_from(&cut.holds);
            }
            new_lines.push(cut);
        }
        let blocking = bracket.rising.or(bracket.falling).unwrap_or_else(|| node.line(|_| false));
        Ok(NodeBound::Blocked(blocking))
    }

    /// Finds a maximum flow from the vertices that are held or have a negative charge to the others.
    /// The source side of the minimum cut is then the set of least `value + μ·violation`.
    fn find_flow(&mut self, node: &RelaxedNode, multiplier: Cost, stop: &Stop) -> Result<(), Stopped> {
        let edges = &node.query.subgraph.edges;
        let charges: Vec<Cost> =
            (0..node.statuses.len()).map(|v| node.vertex_charge(v, multiplier)).collect();
        let capacity = |edge: usize| node.edge_capacity(edge, multiplier);

        // Huge numbers lose their low bits. Rounding down keeps the flow within the true capacities.
        let total_capacity: Cost = (0..edges.len()).map(capacity).sum();
        let total_charge: Cost = charges.iter().map(|charge| charge.abs()).sum();
        let excess_bits = (total_capacity + total_charge) >> NETWORK_BITS;
        let shift = excess_bits.checked_ilog2().map_or(0, |highest| highest + 1);

        let network = &mut self.network;
        network.reset();
        for edge in 0..edges.len() {
            let rounded = (capacity(edge) >> shift) as Weight;
            network.set_capacity(edge, rounded, rounded);
        }
        for (v, &charge) in charges.iter().enumerate() {
            let rounded = (charge.abs() >> shift) as Weight;
            match node.statuses[v] {
                VertexStatus::Held => network.add_source(v as Vertex),
                VertexStatus::LeftOut => network.add_sink(v as Vertex),
                VertexStatus::Open if charge < 0 => network.add_supply(v as Vertex, rounded),
                VertexStatus::Open => network.add_demand(v as Vertex, rounded),
            }
        }
        network.max_flow(stop)?;

        self.inflows.fill(0);
        for (edge, &NumberedEdge { u, v, .. }) in edges.iter().enumerate() {
            // The cut's edges get their low bits back, so that a node without open vertices is exact.
            let flow = match (network.is_on_nearest_source_side(u), network.is_on_nearest_source_side(v)) {
                (true, false) => capacity(edge),
                (false, true) => -capacity(edge),
                _ => Cost::from(network.flow(edge)) << shift,
            };
            self.flows[edge] = flow;
            self.inflows[u as usize] -= flow;
            self.inflows[v as usize] += flow;
        }
        Ok(())
    }

    /// What the latest flow proves. It leaves only charges on vertices, so an open vertex is held just
    /// if that lowers the sum.
    fn bound_of_flow(&self, node: &RelaxedNode, multiplier: Cost) -> Cost {
        let mut bound = node.query.constant - multiplier * node.row.limit;
        for (v, status) in node.statuses.iter().enumerate() {
            let reduced_charge = node.vertex_charge(v, multiplier) - self.inflows[v];
            if status.holds(reduced_charge < 0) {
                bound += reduced_charge;
            }
        }
        bound
    }

    fn write_leaf(&self, query: &ClusterQuery, row: &RelaxedRow, multiplier: Cost, tree: &mut VertexTree) {
        let flows = Some(self.flows.as_slice());
        let load_multiplier = query.load_multiplier + row.boundary_multiplier(multiplier);
        match &row.axiom {
            RelaxedAxiom::Measure { core } if multiplier > 0 => {
                // An open vertex without inflow has no charge to offset, so the row is shorter without it.
                let is_needed =
                    |&v: &usize| row.weights[v] > 0 && tree.statuses()[v].holds(self.inflows[v] > 0);
                let others: Vec<Vertex> =
                    (0..row.weights.len()).filter(is_needed).map(|v| v as Vertex).collect();
                let row = LeafRow { multiplier, axiom: LeafAxiom::Measure { core, others: &others } };
                tree.write_leaf(FlowLeaf { flows, load_multiplier, row: Some(row) });
            }
            _ => tree.write_leaf(FlowLeaf { flows, load_multiplier, row: None }),
        }
    }
}
