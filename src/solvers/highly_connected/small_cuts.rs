//! Lists the cuts of at most k edges with polynomial delay (Lemma 17).
//!
//! The vertices take sides in a fixed order, and a choice stands only if the maximum flow between
//! the two sides so far is at most k. Every surviving choice thus leads to a cut. Most flows are
//! spared: the cut that justified the last choice also justifies one of the next two, and counting
//! paths of one or two edges often refutes the other.

use std::ops::ControlFlow;

use clustercert_checker::{Graph, Vertex, Weight};
use fixedbitset::FixedBitSet;

use super::work::SearchWork;
use crate::graphs::components_in_search_order;
use crate::graphs::flow::FlowNetwork;
use crate::stop::Stopped;

/// A small cut that is not reported yet. It stands for all that agree with it on its fixed vertices.
struct PendingCut {
    /// The side that holds vertex 0.
    cut: FixedBitSet,
    /// How many vertices at the start of the order are fixed.
    fixed_count: usize,
}

/// Calls `report` once with each set that holds vertex 0 and has a boundary of at most `most`,
/// until it breaks. The graph is connected, and its edges weigh 1.
pub fn list_cuts(
    graph: &Graph,
    most: Weight,
    work: &mut SearchWork,
    mut report: impl FnMut(FixedBitSet) -> ControlFlow<()>,
) -> Result<(), Stopped> {
    let n = graph.vertex_count();
    // Breadth first from vertex 0, so that each vertex has short paths to those before it.
    let order = components_in_search_order(graph).remove(0);
    let mut network = FlowNetwork::from_graph(graph);
    let mut everything = FixedBitSet::with_capacity(n);
    everything.insert_range(..);
    let mut pending = vec![PendingCut { cut: everything, fixed_count: 1 }];
    while let Some(PendingCut { cut, fixed_count }) = pending.pop() {
        work.visit_node()?;
        // Any other cut that this one stands for has a first vertex v on the other side.
        let mut paths = ShortPaths::new(n);
        for (position, &v) in order.iter().enumerate() {
            let side = cut.contains(v as usize);
            if position >= fixed_count && paths.count_with(graph, v, !side) <= most {
                work.stop.check()?;
                network.reset();
                for &u in &order[..position] {
                    add_terminal(&mut network, u, cut.contains(u as usize));
                }
                add_terminal(&mut network, v, !side);
                if network.max_flow_at_most(most).is_some() {
                    let mut other = FixedBitSet::with_capacity(n);
                    other.extend(network.nearest_source_side().iter().map(|&u| u as usize));
                    pending.push(PendingCut { cut: other, fixed_count: position + 1 });
                }
            }
            paths.place(graph, v, side);
        }
        if report(cut).is_break() {
            break;
        }
    }
    Ok(())
}

fn add_terminal(network: &mut FlowNetwork, v: Vertex, is_source: bool) {
    if is_source {
        network.add_source(v);
    } else {
        network.add_sink(v);
    }
}

/// Edge-disjoint paths between the two sides, direct or through one vertex that has no side yet.
/// Their number is a lower bound on the flow. The side of vertex 0 is `true`.
struct ShortPaths {
    is_placed: Vec<bool>,
    /// Each vertex's neighbours on either side.
    placed_neighbours: Vec<[Weight; 2]>,
    count: Weight,
}

impl ShortPaths {
    fn new(vertex_count: usize) -> Self {
        Self { is_placed: vec![false; vertex_count], placed_neighbours: vec![[0; 2]; vertex_count], count: 0 }
    }

    /// The number of paths if v were placed on this side.
    fn count_with(&self, graph: &Graph, v: Vertex, side: bool) -> Weight {
        // The paths through u pair up its edges to the two sides. This many to the other side are spare.
        let spare_edges = |u: Vertex| {
            let counts = self.placed_neighbours[u as usize];
            (counts[usize::from(!side)] - counts[usize::from(side)]).max(0)
        };
        let new_middles =
            graph.neighbours(v).iter().filter(|&&u| !self.is_placed[u as usize] && spare_edges(u) > 0);
        self.count + spare_edges(v) + new_middles.count() as Weight
    }

    fn place(&mut self, graph: &Graph, v: Vertex, side: bool) {
        self.count = self.count_with(graph, v, side);
        self.is_placed[v as usize] = true;
        for &u in graph.neighbours(v) {
            self.placed_neighbours[u as usize][usize::from(side)] += 1;
        }
    }
}
