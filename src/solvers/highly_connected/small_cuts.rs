//! Lists the cuts of at most k edges with polynomial delay (Lemma 17).
//!
//! The vertices take sides in a fixed order, and a choice stands only if the maximum flow between
//! the two sides so far is at most k. Every surviving choice thus leads to a cut. Most flows are
//! spared: the cut that justified the last choice also justifies one of the next two, and counting
//! paths of one or two edges often refutes the other.

use std::ops::ControlFlow;

use clustercert_checker::{Graph, Vertex, Weight};
use fixedbitset::FixedBitSet;

use super::search::Work;
use crate::graphs::flow::Network;
use crate::stop::Stopped;

/// Calls `report` once with each set that holds vertex 0 and has a boundary of at most `most`,
/// until it breaks. The graph is connected, and its edges weigh 1.
pub fn list_cuts(
    graph: &Graph,
    most: Weight,
    work: &mut Work,
    mut report: impl FnMut(FixedBitSet) -> ControlFlow<()>,
) -> Result<(), Stopped> {
    let n = graph.vertex_count();
    let order = breadth_first(graph);
    let mut network = Network::from_graph(graph);
    let mut everything = FixedBitSet::with_capacity(n);
    everything.insert_range(..);
    // A cut, and how many vertices of the order are bound to its sides.
    let mut pending = vec![(everything, 1)];
    while let Some((cut, bound)) = pending.pop() {
        work.visit_node()?;
        let mut paths = ShortPaths { sides: vec![None; n], neighbours: vec![[0; 2]; n], count: 0 };
        for (position, &v) in order.iter().enumerate() {
            let side = cut.contains(v as usize);
            if position >= bound && paths.count_with(graph, v, !side) <= most {
                work.stop.check()?;
                network.reset();
                for &u in &order[..=position] {
                    if cut.contains(u as usize) != (u == v) {
                        network.add_source(u)
                    } else {
                        network.add_sink(u)
                    }
                }
                if network.max_flow_at_most(most).is_some() {
                    let mut other = FixedBitSet::with_capacity(n);
                    other.extend(network.nearest_source_side().iter().map(|&u| u as usize));
                    pending.push((other, position + 1));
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

fn breadth_first(graph: &Graph) -> Vec<Vertex> {
    let (mut order, mut seen) = (vec![0], vec![false; graph.vertex_count()]);
    seen[0] = true;
    for next in 0..graph.vertex_count() {
        let neighbours = graph.neighbours(order[next]).iter();
        order.extend(neighbours.filter(|&&u| !std::mem::replace(&mut seen[u as usize], true)));
    }
    order
}

/// Edge-disjoint paths between the two sides, direct or through one vertex that has no side yet.
struct ShortPaths {
    sides: Vec<Option<bool>>,
    /// Each vertex's neighbours on either side.
    neighbours: Vec<[Weight; 2]>,
    count: Weight,
}

impl ShortPaths {
    fn count_with(&self, graph: &Graph, v: Vertex, side: bool) -> Weight {
        let surplus = |u: Vertex| {
            let counts = self.neighbours[u as usize];
            counts[usize::from(!side)] - counts[usize::from(side)]
        };
        let through =
            graph.neighbours(v).iter().filter(|&&u| self.sides[u as usize].is_none() && surplus(u) > 0);
        self.count + surplus(v).max(0) + through.count() as Weight
    }

    fn place(&mut self, graph: &Graph, v: Vertex, side: bool) {
        self.count = self.count_with(graph, v, side);
        self.sides[v as usize] = Some(side);
        graph.neighbours(v).iter().for_each(|&u| self.neighbours[u as usize][usize::from(side)] += 1);
    }
}
