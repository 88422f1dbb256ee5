//! Lemma 16 in numbers: the most cuts of at most k edges that a graph with a solution can have.
//!
//! The paper proves 2^O(√(pk)) and states no constant; its proof gives one beyond any memory. We
//! count instead. A cut of the graph restricts to a cut of each cluster, and those have at most k
//! edges in all. A cluster of s vertices has least degree and edge connectivity λ > s/2. Two
//! bounds hold for its cuts of at most j edges:
//!
//! - A side of x ≤ s/2 vertices has at least x (λ - x + 1) edges out, which rules out most sizes.
//! - For r = ⌈2j/λ⌉, contracting random edges down to r vertices keeps such a cut with probability
//!   1/C(s, r) or more (Karger and Stein, "A new approach to the minimum cut problem"). So there
//!   are at most C(s, r) 2^r sides, which is 2^O(√j) for every s.
//!
//! Sharing k edges among p clusters in every way then gives the lemma's 2^O(√(pk)).

use super::part::least_degree;

/// From this budget on the bound is above 2^n or 2^24, so it never ends a list that fits in memory.
const LARGE_BUDGET: usize = 150;

/// The most sets with a boundary of at most `budget`, in a connected graph that Rule 5 leaves as it
/// is and that has a solution within `budget` and `clusters`. Saturates.
pub fn most_sides(vertices: usize, clusters: usize, budget: usize) -> u64 {
    if budget >= LARGE_BUDGET {
        return u64::MAX;
    }
    // Merging clusters along triangles takes two deleted edges for one merger, or three for two.
    let most_clusters = 1 + 2 * budget / 3;
    sides_of_clusters(vertices, clusters.min(most_clusters), budget)
}

/// For disjoint highly connected sets of at most `largest` vertices each.
fn sides_of_clusters(largest: usize, clusters: usize, budget: usize) -> u64 {
    let at_most = sides_of_one_cluster(largest, budget);
    // The count is highest if every side has as few edges as `at_most` allows.
    let exactly = |edges: usize| if edges == 0 { at_most[0] } else { at_most[edges] - at_most[edges - 1] };
    // For each total, the ways to choose a side of each cluster so far with at most that many edges.
    let mut ways = vec![1_u64; budget + 1];
    for _ in 0..clusters {
        // Downwards, so that the smaller totals are still those without this cluster.
        for total in (0..=budget).rev() {
            let shares = (0..=total).map(|own| exactly(own).saturating_mul(ways[total - own]));
            ways[total] = shares.fold(0, u64::saturating_add);
        }
    }
    ways[budget]
}

/// For each j up to `budget`, the most sides with at most j edges out. It never falls as j grows.
fn sides_of_one_cluster(largest: usize, budget: usize) -> Vec<u64> {
    // The empty set and the whole cluster.
    let mut most = vec![2; budget + 1];
    // No cut within the budget splits a cluster of more than twice that size.
    for size in 3..=largest.min(2 * budget) {
        let degree = least_degree(size);
        let subsets = binomials(size);
        for edges in degree..=budget {
            let least_edges_out = |side_size: usize| {
                let smaller = side_size.min(size - side_size);
                smaller * (degree + 1 - smaller)
            };
            let side_sizes = (0..=size).filter(|&side_size| least_edges_out(side_size) <= edges);
            let by_degrees = side_sizes.map(|side_size| subsets[side_size]).fold(0, u64::saturating_add);

            let r = (2 * edges).div_ceil(degree).min(size);
            let by_contraction = subsets[r].saturating_mul(2_u64.saturating_pow(r as u32));

            let for_this_size = by_degrees.min(by_contraction);
            most[edges] = most[edges].max(most[edges - 1]).max(for_this_size);
        }
    }
    most
}

/// C(n, 0) to C(n, n), saturating.
fn binomials(n: usize) -> Vec<u64> {
    let mut row = vec![1_u64; n + 1];
    for length in 2..=n {
        for k in (1..length).rev() {
            row[k] = row[k].saturating_add(row[k - 1]);
        }
    }
    row
}

#[cfg(test)]
mod tests {
    use clustercert_checker::{Graph, INFEASIBLE, Instance, Problem};
    use itertools::Itertools;

    use super::super::part::GraphPart;
    use super::super::rules::ReducedParts;
    use super::super::tests::boundary;
    use super::super::work::SearchWork;
    use super::*;
    use crate::crosscheck::generate::all_graphs;
    use crate::solvers::oracles::brute_force;

    fn sides(graph: &Graph, budget: usize) -> u64 {
        (0..1 << graph.vertex_count()).filter(|&set| boundary(graph, set) <= budget).count() as u64
    }

    #[test]
    fn no_highly_connected_graph_has_more_sides() {
        // Two cliques with two matchings between them have the lightest balanced cut.
        let matched = (0..14).tuple_combinations().filter(|(u, v)| u / 7 == v / 7 || (v - u) % 7 < 2);
        let graphs = (1..=7).flat_map(all_graphs).chain(Graph::unweighted(14, matched));
        for graph in graphs.filter(|graph| GraphPart::whole(graph).is_highly_connected()) {
            for budget in 0..24 {
                let bound = sides_of_clusters(graph.vertex_count(), 1, budget);
                assert!(sides(&graph, budget) <= bound, "{graph:?}");
            }
        }
        assert_eq!(sides_of_clusters(3, 2, 2), 4 + 2 * 2 * 6);
    }

    #[test]
    fn no_reduced_graph_with_a_solution_has_more_sides() {
        let reduced = |graph| ReducedParts::new(&GraphPart::whole(&graph), &mut SearchWork::default()).parts;
        for GraphPart { graph, .. } in (1..=7).flat_map(all_graphs).flat_map(reduced) {
            for clusters in 2..=5 {
                let problem = Problem::HighlyConnectedDeletion { max_clusters: Some(clusters) };
                let optimum = brute_force(&Instance::new(problem, graph.clone()));
                if optimum != INFEASIBLE {
                    let budget = optimum as usize;
                    assert!(sides(&graph, budget) <= most_sides(graph.vertex_count(), clusters, budget));
                }
            }
        }
    }

    #[test]
    fn the_bound_is_subexponential_whatever_the_size() {
        for (clusters, budget) in [(2, 5), (2, 20), (2, 60), (4, 30), (8, 12), (16, 16)] {
            let exponent = (most_sides(usize::MAX, clusters, budget) as f64).log2();
            assert!(exponent <= 4.5 * ((clusters * budget) as f64).sqrt(), "{clusters} {budget}: {exponent}");
        }
    }
}
