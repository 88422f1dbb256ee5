//! Theorem 6: Räcke's distribution of trees, by multiplicative weights.
//!
//! Each round draws a tree for lengths that grow with what an edge has carried so far, and gives it
//! the largest share at which no edge carries more than its weight. Then ρ, the worst ratio of what an
//! edge carries on average to its weight, bounds the mean tree cut of every set by ρ times its boundary.
//!
//! Once the shares sum to 1, the analysis gives ρ = O(log n). We measure ρ, in integers, so the
//! bounds on the cost and the loads hold whatever trees were drawn. The rounds end before that sum
//! only if ρ is seen to be logarithmic already, or if memory allows no more trees.

use clustercert_checker::{Graph, Weight};

use super::decomposition_tree::{DecompositionTree, EdgeMetric};
use super::tuning::{CHEAP_ROUNDS, CHEAP_WORK, DRAWS_PER_ROUND, FEWEST_ROUNDS, LOGARITHMIC_FACTOR};
use crate::random::Random;
use crate::stop::{Stop, Stopped};

/// ρ counts units of 10^-this.
pub const RHO_DECIMALS: u32 = 3;
pub const RHO_ONE: i128 = 10_i128.pow(RHO_DECIMALS);

/// The share that stands for 1. Shares are integers so that ρ is exact, and this leaves room in 128
/// bits for their products with weights.
const WHOLE_SHARE: i128 = 1 << 40;

pub struct TreeWithShare {
    pub tree: DecompositionTree,
    /// In proportion to its probability. The greedy cover looks at every tree, whatever its share.
    #[cfg_attr(not(test), expect(dead_code, reason = "the test of ρ reads it"))]
    pub share: i128,
}

pub struct TreeDistribution {
    pub trees: Vec<TreeWithShare>,
    /// Rounded up.
    pub rho: i128,
    /// False if the limit on the trees ended the rounds before ρ was logarithmic.
    pub is_logarithmic: bool,
}

/// The graph is connected, has an edge, and has no edge of weight 0.
pub fn tree_distribution(
    graph: &Graph,
    most_trees: usize,
    random: &mut Random,
    stop: &Stop,
) -> Result<TreeDistribution, Stopped> {
    let weights: Vec<Weight> = graph.edges().map(|(_, _, weight)| weight).collect();
    let graph_size = graph.vertex_count() + graph.edge_count();
    let cheap_rounds = (CHEAP_WORK / graph_size).min(CHEAP_ROUNDS);
    let log_n = (graph.vertex_count() as f64).log2();
    let logarithmic_rho = (LOGARITHMIC_FACTOR * log_n * RHO_ONE as f64) as i128;
    let mut metric = EdgeMetric::new(graph);
    metric.lengths = weights.iter().map(|&weight| 1.0 / weight as f64).collect();

    let mut trees: Vec<TreeWithShare> = Vec::new();
    let mut total_share = 0;
    // For each edge, the sum over the trees of the share times what the edge carries.
    let mut total_carried = vec![0; weights.len()];
    // ρ does not fall in every round, so we keep the best prefix of the trees.
    let mut best_rho = i128::MAX;
    let mut best_count = 0;
    let mut is_logarithmic = false;
    let mut most_rounds = most_trees;
    while trees.len() < FEWEST_ROUNDS || (total_share < WHOLE_SHARE && trees.len() < most_rounds) {
        let RoutedTree { tree, carried, .. } = short_tree(&mut metric, random, stop)?;
        let congestion = |edge: usize| carried[edge] as f64 / weights[edge] as f64;
        let worst_congestion = (0..weights.len()).map(congestion).fold(1.0, f64::max);
        let share = ((WHOLE_SHARE as f64 / worst_congestion) as i128).max(1);
        for (edge, total) in total_carried.iter_mut().enumerate() {
            *total += share * carried[edge];
            metric.lengths[edge] *= 1.0 + congestion(edge) / worst_congestion;
        }
        total_share += share;
        trees.push(TreeWithShare { tree, share });

        let rho = measured_rho(&total_carried, total_share, &weights);
        if rho < best_rho {
            best_rho = rho;
            best_count = trees.len();
        }
        is_logarithmic = total_share >= WHOLE_SHARE || best_rho <= logarithmic_rho;
        if is_logarithmic {
            most_rounds = cheap_rounds;
        }
    }
    trees.truncate(best_count);
    Ok(TreeDistribution { trees, rho: best_rho, is_logarithmic })
}

/// The worst ratio of what an edge carries on average to its weight: at least 1, and rounded up so
/// that it stays a bound.
fn measured_rho(total_carried: &[i128], total_share: i128, weights: &[Weight]) -> i128 {
    let mut rho = RHO_ONE;
    for (&carried, &weight) in total_carried.iter().zip(weights) {
        let capacity = total_share * i128::from(weight);
        let rounded_up = (carried * RHO_ONE - 1) / capacity + 1;
        rho = rho.max(rounded_up);
    }
    rho
}

struct RoutedTree {
    tree: DecompositionTree,
    /// By edge of the graph.
    carried: Vec<i128>,
    /// The sum over the edges of the length times what is carried.
    volume: f64,
}

/// A tree whose routing is short under the present lengths.
fn short_tree(metric: &mut EdgeMetric, random: &mut Random, stop: &Stop) -> Result<RoutedTree, Stopped> {
    let mut draws = Vec::new();
    for _ in 0..DRAWS_PER_ROUND {
        let tree = metric.random_tree(random, stop)?;
        let carried = metric.route(&tree, stop)?;
        let volume =
            carried.iter().zip(&metric.lengths).map(|(&amount, length)| amount as f64 * length).sum();
        draws.push(RoutedTree { tree, carried, volume });
    }
    Ok(draws.into_iter().min_by(|a, b| a.volume.total_cmp(&b.volume)).expect("there are draws"))
}

#[cfg(test)]
pub mod tests {
    use itertools::Itertools;
    use rand::Rng;

    use super::*;
    use crate::crosscheck::generate::random_graph;
    use crate::graphs::{Boundary, components, induced};
    use crate::random::seeded;

    /// The least weight of tree edges that separates the leaves in `set`, a bit each, from the others.
    pub fn tree_cut(tree: &DecompositionTree, set: u32) -> Weight {
        const FORBIDDEN: Weight = 1 << 40;
        // For each node and each side that it may be put on: the least cut below it.
        let mut costs: Vec<[Weight; 2]> = vec![[0; 2]; tree.len()];
        for (index, node) in tree.iter().enumerate().rev() {
            if node.children.is_empty() {
                let own_side = (set >> node.representative & 1) as usize;
                costs[index][1 - own_side] = FORBIDDEN;
            }
            for child in node.children.clone() {
                let [outside, inside] = costs[child];
                costs[index][0] += outside.min(inside + tree[child].cut);
                costs[index][1] += inside.min(outside + tree[child].cut);
            }
        }
        let [outside, inside] = costs[0];
        outside.min(inside)
    }

    /// Connected graphs with an edge, on at most 8 vertices.
    pub fn weighted_graphs(count: usize) -> Vec<Graph> {
        let mut random = seeded(6);
        let mut graphs = Vec::new();
        while graphs.len() < count {
            let graph = random_graph(8, &mut random);
            let graph = induced(&graph, &components(&graph)[0]);
            let edges = graph.edges().map(|(u, v, _)| (u, v, random.random_range(1..9))).collect();
            let vertex_weights = graph.vertices().map(|_| random.random_range(0..9)).collect();
            if graph.edge_count() > 0 {
                graphs.push(Graph::new(vertex_weights, edges).unwrap());
            }
        }
        graphs
    }

    fn distribution(graph: &Graph, most_trees: usize) -> TreeDistribution {
        tree_distribution(graph, most_trees, &mut seeded(1), &Stop::default()).unwrap()
    }

    #[test]
    fn every_tree_cut_is_at_least_the_boundary_and_their_mean_at_most_rho_times_it() {
        for graph in weighted_graphs(60) {
            let TreeDistribution { trees, rho, .. } = distribution(&graph, usize::MAX);
            assert!(rho <= 5 * RHO_ONE, "{rho} {graph:?}");
            let total_share: i128 = trees.iter().map(|tree| tree.share).sum();
            for set in 0..1 << graph.vertex_count() {
                let members: Vec<_> = graph.vertices().filter(|v| set >> v & 1 == 1).collect();
                let boundary = Boundary::new(&graph).of(&members);
                let mut total_cut = 0;
                for TreeWithShare { tree, share } in &trees {
                    let cut = tree_cut(tree, set);
                    assert!(cut >= boundary);
                    total_cut += share * i128::from(cut);
                }
                let bound = rho * total_share * i128::from(boundary);
                assert!(total_cut * RHO_ONE <= bound, "{graph:?} {members:?}");
            }
        }
    }

    /// Each tree of a clique is a star, and r of them give a ρ of about 2n / r.
    #[test]
    fn rho_stays_logarithmic_on_cliques() {
        for n in [50_u32, 150, 300] {
            let clique = Graph::unweighted(n as usize, (0..n).tuple_combinations()).unwrap();
            let TreeDistribution { rho, is_logarithmic, .. } = distribution(&clique, usize::MAX);
            assert!(is_logarithmic, "{n}: {rho}");
            assert!(rho as f64 <= 1.5 * f64::from(n).log2() * RHO_ONE as f64, "{n}: {rho}");
            assert_eq!(distribution(&clique, FEWEST_ROUNDS).is_logarithmic, n == 50);
        }
    }
}
