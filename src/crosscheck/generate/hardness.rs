//! The papers' hardness reductions, applied to source instances whose answer is known by construction.

use clustercert_checker::{Cost, Graph, Limit, Measure, Problem, Vertex, Weight};
use itertools::{Itertools, iproduct};
use rand::Rng;
use rand::seq::SliceRandom;

use super::families::{Shape, affordable, all_pairs, pair_count};
use crate::graphs::cuts::minimum_cut;
use crate::graphs::{Boundary, induced};
use crate::random::Random;
use crate::stop::Stop;

/// Lemma 25 of Lokshtanov and Marx, "Clustering with local restrictions": from Clique in regular graphs.
///
/// The source has k = `cluster_size` independent sets of equal size, joined by perfect matchings,
/// and a clique with a vertex in each. So its largest clique has exactly k vertices. If it has n
/// vertices of degree d and m edges, a partition of the result into cliques has a largest boundary of
/// (n - k)(m + 1) + k(d - k + 1) at best.
pub fn from_clique(shape: &Shape, random: &mut Random) -> Result<Graph, String> {
    let k = shape.cluster_size;
    let class = shape.vertices.saturating_sub(1) / k;
    if class == 0 {
        return Err(format!("a clique of {k} and the hub need more than {k} vertices"));
    }
    let matchings = ((shape.density * class as f64) as usize).max(1);
    affordable(pair_count(k).saturating_mul(class as u64).saturating_mul(matchings as u64))?;
    let mut edges = Vec::new();
    for (a, b) in all_pairs(k) {
        let mut partners = (0..class as Vertex).collect_vec();
        partners[1..].shuffle(random);
        let pairs =
            iproduct!(0..class, 0..matchings).map(|(i, shift)| (i as Vertex, partners[(i + shift) % class]));
        edges.extend(pairs.map(|(i, j)| (a * class as Vertex + i, b * class as Vertex + j)));
    }
    with_hub(&Graph::unweighted(k * class, edges)?, shape.vertices)
}

/// Joins a hub to each vertex by more parallel edges than the source has. Further vertices are isolated.
fn with_hub(source: &Graph, vertices: usize) -> Result<Graph, String> {
    let (hub, parallel) = (source.vertex_count() as Vertex, source.edge_count() as Weight + 1);
    Graph::new(
        vec![0; vertices],
        source.edges().chain(source.vertices().map(|v| (v, hub, parallel))).collect(),
    )
}

/// Lemma 3 of Khandekar et al., "Bounded size graph clustering": from the cheapest cut that leaves
/// a third of the vertices on each side.
///
/// The source has two random halves, joined by as many edges as the lightest cut within either has.
/// Every other cut splits a half, so none is cheaper. That number is then the `bounded-size` optimum
/// for a budget of ⌊2n / 3⌋ + ½ times a vertex's weight.
pub fn from_balanced_cut(shape: &Shape, random: &mut Random) -> Result<Graph, String> {
    let (n, first) = (shape.vertices, shape.vertices / 2);
    if n < 4 {
        return Err("two halves need at least 4 vertices".into());
    }
    affordable(pair_count(n) / 2)?;
    let (mut edges, mut bridges) = (Vec::new(), first);
    for (start, size) in [(0, first), (first as Vertex, n - first)] {
        let pairs = all_pairs(size).filter(|&(u, v)| v == u + 1 || random.random_bool(shape.density));
        let half = Graph::unweighted(size, pairs)?;
        let cut = minimum_cut(&half, &Stop::default()).ok().flatten().expect("a half has two vertices");
        bridges = bridges.min(cut.weight as usize);
        edges.extend(half.edges().map(|(u, v, _)| (start + u, start + v)));
    }
    let mut ends = [(0..first as Vertex).collect_vec(), (first as Vertex..n as Vertex).collect_vec()];
    for side in ends.iter_mut() {
        side.shuffle(random);
    }
    edges.extend((0..bridges).map(|i| (ends[0][i], ends[1][i])));
    with_heavy_vertices(&Graph::unweighted(n, edges)?)
}

/// A vertex outweighs all edges twice over.
fn with_heavy_vertices(source: &Graph) -> Result<Graph, String> {
    Graph::new(vec![2 * (source.total_weight() + 1); source.vertex_count()], source.edges().collect())
}

/// The problem that a reduction's graph is meant for, with its optimum. None for other families.
/// The graph must be the family's own for this shape, before any noise or shuffling.
pub fn stated_optimum(family: &str, shape: &Shape, graph: &Graph) -> Option<(Problem, Cost)> {
    let (n, k) = (shape.vertices, shape.cluster_size);
    match family {
        "clique-reduction" => {
            let source = induced(graph, &graph.vertices().take((n - 1) / k * k).collect_vec());
            let cliques =
                Problem::LocalPartition { measure: Measure::Nonedge, limit: Limit::Measure(0), vertex: None };
            Some((cliques, clique_boundary(&source, k)))
        }
        "balanced-cut-reduction" => {
            let bridges = Boundary::new(graph).of(&graph.vertices().take(n / 2).collect_vec());
            Some((two_thirds(graph), bridges.into()))
        }
        _ => None,
    }
}

/// The boundary of the hub with a k-clique of the regular `source`. Each member of the clique has
/// d - k + 1 edges to the rest, where the paper counts d - k.
fn clique_boundary(source: &Graph, k: usize) -> Cost {
    let (n, m, d) = (source.vertex_count(), source.edge_count(), source.degree(0));
    (n - k) as Cost * (m as Cost + 1) + k as Cost * (d as Cost + 1 - k as Cost)
}

/// The two thirds are rounded down: unrounded, as in the paper, they admit unbalanced cuts.
fn two_thirds(graph: &Graph) -> Problem {
    let halves = 2 * (2 * graph.vertex_count() / 3) as Weight + 1;
    Problem::BoundedSize { budget: halves * graph.vertex_weight(0) / 2, terminals: Vec::new() }
}

#[cfg(test)]
mod tests {
    use clustercert_checker::Instance;
    use clustercert_oracles::{Query, brute_force};

    use super::*;
    use crate::crosscheck::generate::{all_graphs, family};
    use crate::random::seeded;

    fn optimum(problem: Problem, graph: Graph) -> Cost {
        brute_force(&Query::new(&Instance::new(problem, graph))).lower_bound.unwrap()
    }

    #[test]
    fn the_stated_optima_are_the_true_ones() {
        for (n, k) in iproduct!(5..=10, 1..=4) {
            let shape = Shape { cluster_size: k, density: k as f64 / 5.0, ..Shape::of(n) };
            for name in ["clique-reduction", "balanced-cut-reduction"] {
                let graph = family(name).unwrap().graph(&shape, &mut seeded(n as u64)).unwrap();
                let (problem, stated) = stated_optimum(name, &shape, &graph).unwrap();
                assert_eq!(optimum(problem, graph), stated, "{name} {shape:?}");
            }
        }
    }

    #[test]
    fn the_hub_has_a_cluster_within_the_threshold_exactly_if_there_is_a_clique() {
        let is_regular = |graph: &Graph| graph.vertices().map(|v| graph.degree(v)).all_equal();
        for source in (1..=6).flat_map(all_graphs).filter(is_regular) {
            let n = source.vertex_count();
            for k in 1..=n {
                let is_clique =
                    |set: Vec<_>| set.iter().tuple_combinations().all(|(&u, &v)| source.adjacent(u, v));
                let has_clique = source.vertices().combinations(k).any(is_clique);
                for (measure, p) in [(Measure::Size, k + 1), (Measure::Nonedge, 0), (Measure::Nondeg, 0)] {
                    let problem = Problem::LocalPartition {
                        measure,
                        limit: Limit::Measure(p),
                        vertex: Some(n as Vertex),
                    };
                    let least = optimum(problem, with_hub(&source, n + 1).unwrap());
                    assert_eq!(
                        least <= clique_boundary(&source, k),
                        has_clique,
                        "{source:?} {k} {measure:?}"
                    );
                }
            }
        }
    }

    /// Among them is the star on four vertices, where the paper's budget lets one leaf be cut off.
    #[test]
    fn the_bounded_size_optimum_is_the_cheapest_balanced_cut() {
        for source in (2..=6).flat_map(all_graphs) {
            let n = source.vertex_count();
            let sides = source.vertices().powerset().filter(|side| (n..=2 * n).contains(&(3 * side.len())));
            let cheapest = sides.map(|side| Boundary::new(&source).of(&side)).min().unwrap();
            let graph = with_heavy_vertices(&source).unwrap();
            assert_eq!(optimum(two_thirds(&graph), graph), cheapest.into(), "{source:?}");
        }
    }
}
