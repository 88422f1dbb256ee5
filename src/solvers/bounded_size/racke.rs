//! Theorem 6: Räcke's distribution of trees, by multiplicative weights.
//!
//! Each round draws a tree for lengths that grow with the load that an edge has carried so far, and
//! gives it the largest share at which it overloads no edge. Then ρ, the worst ratio of an edge's
//! mean load to its weight, bounds the mean tree cut of every set by ρ times its boundary.
//!
//! The paper takes ρ = O(log n) from the theorem. We measure it, in integers, so the guarantees hold
//! whatever trees were drawn and however early the rounds end.

use clustercert_checker::{Graph, Weight};

use super::hierarchy::{Metric, Tree};
use crate::random::Random;
use crate::stop::{Stop, Stopped};

/// ρ counts units of 10^-this.
pub const RHO_DECIMALS: u32 = 3;
pub const RHO_ONE: i128 = 10_i128.pow(RHO_DECIMALS);

/// The share that stands for 1. The analysis of O(log n) asks that the shares sum to that.
const WHOLE_SHARE: i128 = 1 << 40;
/// A tree has a short stretch only in expectation, so each round keeps the best of a few.
const DRAWS: usize = 3;
const FEWEST_ROUNDS: usize = 20;
const MOST_ROUNDS: usize = 400;
/// Limits the rounds times the size of the graph.
const MOST_WORK: usize = 1_000_000;

pub struct Distribution {
    /// Each tree, with its share of the probability.
    pub trees: Vec<(Tree, i128)>,
    /// Rounded up.
    pub rho: i128,
}

/// The graph is connected, has an edge, and has no edge of weight 0.
pub fn distribution(graph: &Graph, random: &mut Random, stop: &Stop) -> Result<Distribution, Stopped> {
    let weights: Vec<Weight> = graph.edges().map(|edge| edge.2).collect();
    let rounds = (MOST_WORK / (graph.vertex_count() + weights.len())).clamp(FEWEST_ROUNDS, MOST_ROUNDS);
    let mut metric = Metric::new(graph);
    metric.lengths = weights.iter().map(|&weight| 1.0 / weight as f64).collect();
    let (mut trees, mut shares, mut totals) = (Vec::new(), 0, vec![0; weights.len()]);
    let mut best = (i128::MAX, 0);
    while trees.len() < FEWEST_ROUNDS || (trees.len() < rounds && shares < WHOLE_SHARE) {
        let (tree, carried) = short_tree(&mut metric, random, stop)?;
        let strains: Vec<_> =
            carried.iter().zip(&weights).map(|(&load, &w)| load as f64 / w as f64).collect();
        let worst = strains.iter().copied().fold(1.0, f64::max);
        let share = ((WHOLE_SHARE as f64 / worst) as i128).max(1);
        metric.lengths.iter_mut().zip(strains).for_each(|(length, strain)| *length *= 1.0 + strain / worst);
        totals.iter_mut().zip(carried).for_each(|(total, load)| *total += share * load);
        shares += share;
        trees.push((tree, share));
        let ratio =
            |(total, &weight): (&i128, &Weight)| (total * RHO_ONE - 1) / (shares * i128::from(weight)) + 1;
        best = best.min((totals.iter().zip(&weights).map(ratio).fold(RHO_ONE, i128::max), trees.len()));
    }
    trees.truncate(best.1);
    Ok(Distribution { trees, rho: best.0 })
}

/// A tree whose routing is short under the present lengths, and what each edge carries for it.
fn short_tree(metric: &mut Metric, random: &mut Random, stop: &Stop) -> Result<(Tree, Vec<i128>), Stopped> {
    let mut draws = Vec::new();
    for _ in 0..DRAWS {
        let tree = metric.random_tree(random, stop)?;
        let carried = metric.route(&tree, stop)?;
        let volume: f64 =
            carried.iter().zip(&metric.lengths).map(|(&load, length)| load as f64 * length).sum();
        draws.push((volume, (tree, carried)));
    }
    Ok(draws.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are draws").1)
}

#[cfg(test)]
pub mod tests {
    use rand::Rng;

    use super::*;
    use crate::crosscheck::generate::random_graph;
    use crate::graphs::{Boundary, components, induced};
    use crate::random::seeded;

    /// The least weight of tree edges that separates the leaves in `set`, a bit each, from the others.
    pub fn tree_cut(tree: &Tree, set: u32) -> Weight {
        let mut costs = vec![[0; 2]; tree.len()];
        for (index, node) in tree.iter().enumerate().rev() {
            for side in 0..2 {
                let child = |child: usize| costs[child][side].min(costs[child][1 - side] + tree[child].cut);
                let misplaced = node.children.is_empty() && (set >> node.representative & 1) as usize != side;
                costs[index][side] = if misplaced { 1 << 40 } else { node.children.clone().map(child).sum() };
            }
        }
        costs[0][0].min(costs[0][1])
    }

    /// Connected graphs with an edge, on at most 8 vertices.
    pub fn weighted_graphs(count: usize) -> impl Iterator<Item = Graph> {
        let mut random = seeded(6);
        let draw = move || {
            let graph = random_graph(8, &mut random);
            let graph = induced(&graph, &components(&graph)[0]);
            let edges = graph.edges().map(|(u, v, _)| (u, v, random.random_range(1..9))).collect();
            Graph::new(graph.vertices().map(|_| random.random_range(0..9)).collect(), edges).unwrap()
        };
        std::iter::repeat_with(draw).filter(|graph| graph.edge_count() > 0).take(count)
    }

    #[test]
    fn every_tree_cut_is_at_least_the_boundary_and_their_mean_at_most_rho_times_it() {
        for graph in weighted_graphs(60) {
            let Distribution { trees, rho } = distribution(&graph, &mut seeded(1), &Stop::default()).unwrap();
            assert!(rho <= 5 * RHO_ONE, "{rho} {graph:?}");
            let shares: i128 = trees.iter().map(|(_, share)| share).sum();
            for set in 0..1 << graph.vertex_count() {
                let members: Vec<_> = graph.vertices().filter(|v| set >> v & 1 == 1).collect();
                let boundary = Boundary::new(&graph).of(&members);
                assert!(trees.iter().all(|(tree, _)| tree_cut(tree, set) >= boundary));
                let total: i128 =
                    trees.iter().map(|(tree, share)| share * i128::from(tree_cut(tree, set))).sum();
                assert!(total * RHO_ONE <= rho * shares * i128::from(boundary), "{graph:?} {members:?}");
            }
        }
    }
}
