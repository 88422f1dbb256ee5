//! The three methods of highly connected deletion.

use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;
use rand::Rng;

use super::super::base_case::BaseCases;
use super::super::part::GraphPart;
use super::super::partitions::PartitionAllowance;
use super::super::rules::ReducedParts;
use super::super::small_cuts::list_cuts;
use super::super::work::{EarlyEnd, SearchWork};
use super::*;
use crate::crosscheck::generate::{Shape, family, random_graph};
use crate::graphs::components;
use crate::random::seeded;

fn assert_all_methods(graph: &Graph, limit: Option<usize>, optimum: Cost) {
    let instance = deletion(graph.clone(), limit);
    assert_optimum("subset-convolution", &instance, optimum);
    assert_optimum("branching", &instance, optimum);
    let limit = limit.or(Some(graph.vertex_count()));
    assert_optimum("cut-enumeration", &deletion(graph.clone(), limit), optimum);
}

#[test]
fn all_graphs_up_to_seven_vertices_agree_with_brute_force() {
    for (i, graph) in small_graphs(7).enumerate() {
        for limit in [None, Some(i % 6)] {
            assert_all_methods(&graph, limit, optimum(&deletion(graph.clone(), limit)));
        }
    }
}

#[test]
fn larger_graphs_agree_with_brute_force() {
    let mut random = seeded(6);
    for _ in 0..120 {
        let graph = random_graph(random.random_range(8..=11), &mut random);
        for limit in [None, Some(random.random_range(2..7))] {
            assert_all_methods(&graph, limit, optimum(&deletion(graph.clone(), limit)));
        }
    }
}

#[test]
fn branching_and_cut_enumeration_agree_on_planted_clusters() {
    let mut random = seeded(7);
    for _ in 0..30 {
        let cluster_size = random.random_range(5..10);
        let shape = Shape { cluster_size, noise_edits: 3, shuffle: true, ..Shape::of(3 * cluster_size) };
        let graph = family("planted-highly-connected").unwrap().graph(&shape, &mut random).unwrap();
        let instance = deletion(graph, Some(7));
        let found = decide("cut-enumeration", &instance, 9);
        if found.solution.is_some() {
            assert_optimum("branching", &instance, found.lower_bound.unwrap());
        } else {
            assert!(decide("branching", &instance, 9).solution.is_none());
        }
    }
}

#[test]
fn each_cut_edge_counts_once() {
    // Summing boundaries gives 2 for one edge, and the paper's g_s and g_t give 0 for both graphs.
    assert_all_methods(&graph(&[edges("12")]), None, 1);
    assert_all_methods(&graph(&[edges("12 13 23 45 46 56 14 25 36")]), None, 3);
}

#[test]
fn single_vertices_count_as_clusters() {
    // The paper's path, from all vertices to none, rejects even one vertex.
    assert_all_methods(&Graph::unweighted(1, []).unwrap(), Some(1), 0);
    assert_all_methods(&graph(&[edges("12")]), Some(1), INFEASIBLE);
    assert_all_methods(&graph(&[edges("12")]), Some(2), 1);
}

fn two_copies(original: &Graph) -> Graph {
    let n = original.vertex_count() as Vertex;
    let shifted = |by: Vertex| -> EdgePairs { original.edges().map(|(u, v, _)| (u + by, v + by)).collect() };
    graph(&[shifted(0), shifted(n)])
}

#[test]
fn a_limit_on_clusters_is_shared_between_components() {
    // Each copy is a K4 and a triangle with a common vertex. It needs two clusters.
    let both = two_copies(&graph(&[edges("12 13 14 23 24 34 45 46 56")]));
    assert_all_methods(&both, Some(3), INFEASIBLE);
    assert_all_methods(&both, Some(4), 6);

    // A graph that can do with two clusters, but at a higher cost.
    let dearer = small_graphs(7).find(|graph| {
        let cost = |limit| optimum(&deletion(graph.clone(), limit));
        cost(None) < cost(Some(2)) && cost(Some(2)) < INFEASIBLE
    });
    let twice = two_copies(&dearer.unwrap());
    let mut costs = Vec::new();
    for limit in [4, 5, 6] {
        let cost = optimum(&deletion(twice.clone(), Some(limit)));
        assert_all_methods(&twice, Some(limit), cost);
        costs.push(cost);
    }
    assert!(costs[0] > costs[1] && costs[1] > costs[2]);
}

#[test]
fn branching_reaches_every_rule_and_case() {
    let cases = [
        ("rule_3", graph(&[clique(0..4)]), 0),
        ("rule_5", graph(&[edges("12 13 23 34")]), 1),
        ("rule_7", graph(&[clique(0..8), clique(8..16), vec![(0, 8), (0, 9)]]), 2),
        ("path_branchings", graph(&[clique(0..4), clique(4..8), vec![(0, 4), (0, 5)]]), 2),
        ("theorem_1", graph(&[edges("12 13 23 24 34 35 45 46 56 57 67 68 78 71 81 82")]), 10),
        ("lemma_12", graph(&[edges("12 13 23 34 35 45")]), 3),
        ("more_than_4k_vertices", graph(&[edges("12 13 23 14 15 45 16 17 67 18 19 89")]), 9),
    ];
    for (step, graph, optimum) in cases {
        let outcome = assert_optimum("branching", &deletion(graph, None), optimum);
        assert!(times(&outcome, step) > 0, "{step}");
    }
    // No cut of two edges splits the square of a cycle, which is not highly connected.
    let ring = graph(&[(0..9).flat_map(|v| [(v, (v + 1) % 9), (v, (v + 2) % 9)]).collect()]);
    assert!(times(&decide("branching", &deletion(ring, None), 2), "rule_7_refutes") > 0);
}

/// Whether some partition leaves no vertex with all its edges, at under two deletions per three vertices.
fn has_cheap_partition_affecting_all(graph: &Graph) -> bool {
    let n = graph.vertex_count();
    let mut pending = vec![Vec::<usize>::new()];
    while let Some(labels) = pending.pop() {
        if labels.len() < n {
            let fresh = labels.iter().max().map_or(0, |label| label + 1);
            pending.extend((0..=fresh).map(|label| [&labels[..], &[label]].concat()));
            continue;
        }
        let apart = |u: Vertex, v: Vertex| labels[u as usize] != labels[v as usize];
        let affects_all = graph.vertices().all(|v| graph.neighbours(v).iter().any(|&u| apart(u, v)));
        let deleted = graph.edges().filter(|&(u, v, _)| apart(u, v));
        if affects_all && 3 * deleted.count() < 2 * n {
            return true;
        }
    }
    false
}

#[test]
fn the_last_case_of_theorem_2_is_unreachable_after_rule_5() {
    assert!(has_cheap_partition_affecting_all(&graph(&[edges("12 13 23 45 46 56 14 25 36")])));
    let parts: Vec<GraphPart> = small_graphs(7)
        .flat_map(|graph| ReducedParts::new(&GraphPart::whole(&graph), &mut SearchWork::default()).parts)
        .collect();
    assert!(parts.len() > 500);
    for GraphPart { graph, .. } in parts {
        assert!(graph.edges().all(|(u, v, _)| graph.common_neighbours(u, v).count() > 0));
        assert!(!has_cheap_partition_affecting_all(&graph), "{graph:?}");
    }
}

#[test]
fn every_small_cut_is_listed_once() {
    let connected = small_graphs(6).filter(|graph| components(graph).len() == 1);
    for graph in connected {
        for most in 0..7 {
            let mut listed: Vec<u32> = Vec::new();
            let report = |cut: FixedBitSet| {
                listed.push(cut.ones().map(|v| 1 << v).sum());
                ControlFlow::Continue(())
            };
            list_cuts(&graph, most, &mut SearchWork::default(), report).unwrap();
            listed.sort_unstable();
            let with_vertex_0 = (1..1 << graph.vertex_count()).step_by(2);
            let small: Vec<u32> =
                with_vertex_0.filter(|&set| boundary(&graph, set) <= most as usize).collect();
            assert_eq!(listed, small);
        }
    }
}

#[test]
fn refusals_name_their_cause() {
    let refusal = |method: &str, n: Vertex| {
        let path = deletion(graph(&[(1..n).map(|v| (v - 1, v)).collect()]), None);
        let Refusal(reason) = try_solve(method, &Task::new(&path)).unwrap_err();
        reason
    };
    assert!(
        refusal("subset-convolution", 21).ends_with("this one has 21, and would need up to 2 GiB of memory")
    );
    assert!(refusal("subset-convolution", 5000).ends_with("up to 10^1504 GiB of memory"));
    assert!(refusal("cut-enumeration", 3).contains("--max-clusters"));
}

#[test]
fn convolution_takes_a_large_graph_of_small_components() {
    let paths: EdgePairs = (0..300).filter(|v| v % 3 != 0).map(|v| (v - 1, v)).collect();
    assert_optimum("subset-convolution", &deletion(graph(&[paths]), None), 200);
}

fn wheel(n: Vertex) -> Graph {
    graph(&[(1..n).flat_map(|v| [(0, v), (v, v % (n - 1) + 1)]).collect()])
}

#[test]
fn branching_finishes_a_base_case_that_is_too_large_to_convolve() {
    for n in [22, 30] {
        // Only one triangle can stay, since all of them hold the hub.
        let optimum = 2 * Cost::from(n - 1) - 3;
        let outcome = assert_optimum("branching", &deletion(wheel(n), None), optimum);
        assert!(times(&outcome, "large_base_case") > 0);
    }
    assert_optimum("branching", &deletion(wheel(22), Some(20)), 39);
    assert_optimum("branching", &deletion(wheel(22), Some(19)), INFEASIBLE);
}

#[test]
fn trying_each_first_cluster_agrees_with_brute_force() {
    let mut random = seeded(9);
    for _ in 0..60 {
        let graph = random_graph(random.random_range(9..=14), &mut random);
        for part in ReducedParts::new(&GraphPart::whole(&graph), &mut SearchWork::default()).parts {
            for limit in [None, Some(random.random_range(2..7))] {
                let optimum = optimum(&deletion(part.graph.clone(), limit));
                let highest = optimum.min(part.graph.edge_count() as Cost);
                // What a small budget leaves behind must not mislead a larger one, nor the reverse.
                let mut cases = BaseCases::default();
                for cost in [highest / 2, highest - 1, highest, highest + 5, highest - 1] {
                    let allowance = PartitionAllowance { cost, clusters: limit };
                    let found = cases.by_first_cluster(&part, allowance, &mut SearchWork::default()).unwrap();
                    let found = found.cheapest().map(|best| best.cost);
                    assert_eq!(found, (optimum <= cost).then_some(optimum), "{graph:?} {limit:?} {cost}");
                }
            }
        }
    }
}

#[test]
fn a_large_base_case_runs_until_it_is_stopped() {
    let mut work = SearchWork { stop: Stop::default().within(Duration::ZERO), ..SearchWork::default() };
    let allowance = PartitionAllowance { cost: 1000, clusters: None };
    let end = BaseCases::default().solve(&GraphPart::whole(&wheel(500)), allowance, &mut work).err();
    assert!(matches!(end, Some(EarlyEnd::Stopped)), "{end:?}");
}

#[test]
fn too_many_cuts_refute_a_budget_before_all_are_listed() {
    // Sixty triangles on one vertex have about a million cuts of six edges.
    let triangles =
        graph(&[(1..=60).flat_map(|i| [(0, 2 * i - 1), (0, 2 * i), (2 * i - 1, 2 * i)]).collect()]);
    let outcome = decide("cut-enumeration", &deletion(triangles, Some(121)), 6);
    assert!(outcome.solution.is_none());
    assert_eq!(outcome.lower_bound, Some(7));
    assert!(times(&outcome, "too_many_cuts") > 0);
    assert!(times(&outcome, "cuts_listed") < 30_000);
}
