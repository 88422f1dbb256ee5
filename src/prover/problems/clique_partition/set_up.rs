//! Builds a component's model and relaxation around its first solution.
//!
//! On a huge component each step takes long, so the clock is read between them.

use clustercert_checker::{Graph, Vertex};

use super::affinity::{Affinity, Attraction};
use super::incumbent::PartitionIncumbent;
use super::input::PartitionInput;
use super::model::CliquePartitionModel;
use super::order::cluster_order;
use super::tuning::{
    CLOCK_INTERVAL, DENSE_DEGREE, FEW_VERTICES, LEAST_NON_EDGE_SHARE, MOST_VERTICES_WITHOUT_HUB_ROWS,
    SAMPLED_EDGES, STEP, TINY_VERTICES,
};
use crate::prover::engine::{Precision, Relaxation};
use crate::prover::models::pairs::Pairs;
use crate::stop::{Stop, Stopped};

/// `affinity` and the first solution `best` number the vertices by their places in `members`. The model
/// numbers them anew, cluster by cluster.
pub fn set_up<'a>(
    input: &'a PartitionInput,
    members: &[Vertex],
    affinity: &Affinity,
    best: &[u32],
    stop: &Stop,
) -> Result<(CliquePartitionModel<'a>, Relaxation), Stopped> {
    stop.check()?;
    let order = cluster_order(affinity, best, stop)?;
    let vertices: Vec<_> = order.iter().map(|&v| members[v as usize]).collect();
    let best = order.iter().map(|&v| best[v as usize]).collect();
    let affinity = affinity.renumbered(&order);

    stop.check()?;
    let ComponentEdges { graph, mean_cost } = ComponentEdges::new(input, &vertices, &affinity, stop)?;
    let typical_cost = typical_cost(mean_cost, &affinity);

    stop.check()?;
    let uses_hub_rows = input.is_unweighted_editing && suits_hub_rows(&graph);
    let edit_cost = input.is_unweighted_editing.then(|| input.instance.unit().into());
    let mut relaxation = Relaxation::new(typical_cost / STEP, Precision::Usual);
    let mut pairs = Pairs::new(&input.objective, edit_cost, vertices, graph, &mut relaxation);

    stop.check()?;
    if uses_hub_rows {
        pairs.use_hub_rows();
    }

    stop.check()?;
    let incumbent = PartitionIncumbent::new(input, pairs.vertices(), affinity, best);
    let model = CliquePartitionModel::new(pairs, incumbent, input.is_unweighted_editing, typical_cost);
    Ok((model, relaxation))
}

/// The instance's edges within a component.
struct ComponentEdges {
    /// In the affinity's vertex numbers, and without weights.
    graph: Graph,
    /// The mean of their costs' absolute values, but at least 1.
    mean_cost: f64,
}

impl ComponentEdges {
    /// Reads them from the affinity, which has renumbered them already.
    fn new(
        input: &PartitionInput,
        vertices: &[Vertex],
        affinity: &Affinity,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let priced_non_edges = input.instance.priced_non_edges.as_ref();
        let is_edge = |u: Vertex, v: Vertex| {
            priced_non_edges.is_none_or(|priced| !priced.adjacent(vertices[u as usize], vertices[v as usize]))
        };
        let mut edges = Vec::with_capacity(affinity.attraction_count() / 2);
        let mut total_cost = 0.0;
        for u in 0..vertices.len() as Vertex {
            if (u as usize).is_multiple_of(CLOCK_INTERVAL) {
                stop.check()?;
            }
            let start = edges.len();
            for &Attraction { partner: v, strength } in affinity.attractions(u) {
                if u < v && is_edge(u, v) {
                    edges.push((u, v, 1));
                    total_cost += (affinity.repulsion(u, v) - strength).abs();
                }
            }
            // Many short sorts spare `Graph::new` a long one, which could not be stopped.
            edges[start..].sort_unstable();
        }
        stop.check()?;
        let mean_cost = (total_cost / edges.len() as f64).max(1.0);
        let graph = Graph::new(vec![0; vertices.len()], edges).expect("a subgraph of a graph is a graph");
        Ok(Self { graph, mean_cost })
    }
}

/// Where non-edges cost far less than edges, as under modularity, the engine does best in between: at
/// the edges' cost times the ratio of the two to the power 5/8.
fn typical_cost(edge_cost: f64, affinity: &Affinity) -> f64 {
    let mean_size = affinity.total_size() / affinity.vertex_count() as f64;
    let non_edge_cost = affinity.penalty * mean_size.powi(2);
    let ratio = (non_edge_cost / edge_cost).clamp(LEAST_NON_EDGE_SHARE, 1.0);
    // Square roots, unlike powers, round alike on every platform.
    let square_root = ratio.sqrt();
    let eighth_root = square_root.sqrt().sqrt();
    edge_cost * square_root * eighth_root
}

/// Whether unweighted editing of this graph should use `hub` rows in place of full stars.
fn suits_hub_rows(graph: &Graph) -> bool {
    let n = graph.vertex_count();
    let is_tiny = n <= TINY_VERTICES;
    let is_huge = n > MOST_VERTICES_WITHOUT_HUB_ROWS;
    let is_big_and_sparse = n > FEW_VERTICES && 2 * graph.edge_count() < DENSE_DEGREE * n;
    // Full stars bound graphs that are nearly bipartite badly.
    is_tiny || is_huge || is_big_and_sparse || is_mostly_triangle_free(graph)
}

/// Whether most of a sample of the edges are in no triangle.
fn is_mostly_triangle_free(graph: &Graph) -> bool {
    let mut sampled = 0;
    let mut triangle_free = 0;
    for (u, v, _) in graph.edges().step_by(1 + graph.edge_count() / SAMPLED_EDGES) {
        sampled += 1;
        if graph.common_neighbours(u, v).next().is_none() {
            triangle_free += 1;
        }
    }
    2 * triangle_free > sampled
}
