//! Theorem 6: Räcke's distribution of trees, by multiplicative weights.
//!
//! Each round draws a tree for lengths that grow with the load that an edge has carried so far, and
//! gives it the largest share at which it overloads no edge. Then ρ, the worst ratio of an edge's
//! mean load to its weight, bounds the mean tree cut of every set by ρ times its boundary.
//!
//! Once the shares sum to 1, the analysis gives ρ = O(log n). We measure ρ, in integers, so the
//! bounds on the cost and the loads hold whatever trees were drawn. The rounds end before that sum
//! only if ρ is seen to be logarithmic already, or if memory allows no more trees.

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
/// Even a graph whose first tree takes the whole share gets a smaller ρ from a mix of this many.
const FEWEST_ROUNDS: usize = 20;
/// Beyond this many rounds, or this product of rounds and the graph's size, a logarithmic ρ will do.
/// Every further tree costs the greedy cover a table.
const CHEAP_ROUNDS: usize = 400;
const CHEAP_WORK: usize = 1_000_000;
/// ρ counts as logarithmic up to this multiple of log₂ n.
const LOGARITHMIC: f64 = 1.5;

pub struct Distribution {
    /// Each tree, with its share of the probability.
    pub trees: Vec<(Tree, i128)>,
    /// Rounded up.
    pub rho: i128,
    /// False if the limit on the trees ended the rounds before ρ was logarithmic.
    pub is_logarithmic: bool,
}

/// The graph is connected, has an edge, and has no edge of weight 0.
pub fn distribution(
    graph: &Graph,
    most_trees: usize,
    random: &mut Random,
    stop: &Stop,
) -> Result<Distribution, Stopped> {
    let weights: Vec<Weight> = graph.edges().map(|edge| edge.2).collect();
    let cheap_rounds = (CHEAP_WORK / (graph.vertex_count() + weights.len())).min(CHEAP_ROUNDS);
    let logarithmic = (LOGARITHMIC * (graph.vertex_count() as f64).log2() * RHO_ONE as f64) as i128;
    let mut metric = Metric::new(graph);
    metric.lengths = weights.iter().map(|&weight| 1.0 / weight as f64).collect();
    let (mut trees, mut shares, mut totals) = (Vec::new(), 0, vec![0; weights.len()]);
    let mut best = (i128::MAX, 0);
    let mut is_logarithmic = false;
    let mut most_rounds = most_trees;
    while trees.len() < FEWEST_ROUNDS || (shares < WHOLE_SHARE && trees.len() < most_rounds) {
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
        is_logarithmic = shares >= WHOLE_SHARE || best.0 <= logarithmic;
        if is_logarithmic {
            most_rounds = cheap_rounds;
        }
    }
    trees.truncate(best.1);
    Ok(Distribution { trees, rho: best.0, is_logarithmic })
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
            let Distribution { trees, rho, .. } =
                distribution(&graph, usize::MAX, &mut seeded(1), &Stop::default()).unwrap();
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

    /// Each tree of a clique is a star, and r of them give a ρ of about 2n / r.
    #[test]
    fn rho_stays_logarithmic_on_cliques() {
        for n in [50_u32, 150, 300] {
            let clique = Graph::unweighted(n as usize, (0..n).flat_map(|v| (0..v).map(move |u| (u, v))));
            let clique = clique.unwrap();
            let of =
                |most_trees| distribution(&clique, most_trees, &mut seeded(1), &Stop::default()).unwrap();
            let Distribution { rho, is_logarithmic, .. } = of(usize::MAX);
            assert!(is_logarithmic && rho as f64 <= 1.5 * f64::from(n).log2() * RHO_ONE as f64, "{n}: {rho}");
            assert_eq!(of(FEWEST_ROUNDS).is_logarithmic, n == 50);
        }
    }
}
