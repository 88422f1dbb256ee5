//! The isolated and the seeded subgraph.

use rand::Rng;

use super::*;
use crate::crosscheck::generate::random_instance;

const METHOD: &str = "subexponential";

fn isolated(graph: Graph, size: usize) -> Instance {
    Instance::new(Problem::IsolatedSubgraph { size }, graph)
}

fn seeded(graph: Graph, seeds: &[Vertex], extra: usize) -> Instance {
    Instance::new(Problem::SeededSubgraph { seeds: seeds.into(), extra }, graph)
}

fn assert_agrees(instance: &Instance) {
    assert_optimum(METHOD, instance, optimum(instance));
}

#[test]
fn all_graphs_up_to_seven_vertices_agree_with_brute_force() {
    for (i, graph) in small_graphs(7).enumerate() {
        for size in 0..=graph.vertex_count() + 1 {
            assert_agrees(&isolated(graph.clone(), size));
            let seeds: Vec<Vertex> = graph.vertices().skip(i % 5).take(i % 3).collect();
            assert_agrees(&seeded(graph.clone(), &seeds, size));
        }
    }
}

#[test]
fn larger_and_charged_instances_agree_with_brute_force() {
    for seed in 0..500 {
        for problem in [Kind::IsolatedSubgraph, Kind::SeededSubgraph] {
            assert_agrees(&random_instance(problem, 8 + seed as usize % 6, seed));
        }
    }
}

#[test]
fn the_second_case_agrees_with_brute_force() {
    let mut random = crate::random::seeded(9);
    let mut reached = 0;
    for _ in 0..300 {
        let size = random.random_range(6..11);
        let others = random.random_range(1..4);
        let mut pairs = clique(0..size + others);
        pairs.retain(|&(_, v)| random.random_bool(if v < size { 0.85 } else { 0.55 }));
        let instance = isolated(graph(&[pairs]), size as usize);
        let outcome = assert_optimum(METHOD, &instance, optimum(&instance));
        if times(&outcome, "case_2") > 0 {
            reached += 1;
        }
    }
    assert!(reached > 50, "{reached}");
}

#[test]
fn the_five_faults_of_the_second_case_are_mended() {
    let cases = [
        // Charges go unpaid, and a finished set's cost is not tested.
        ("12 23 24 25 34 35", 3, 3),
        // The first vertex's edges are paid twice, and a budget of 0 ends a branch.
        ("12 13 14 23 24 34", 3, 3),
        // A vertex that is forced out costs nothing.
        ("12 14 15 23 24 34 35 36 37 45 46 47 67", 5, 4),
        // A budget of 0 ends a branch, even if finished sets are tested first.
        ("12 13 14 15 16 17 23 24 27 35 36 45 46", 5, 4),
        // A finished set is not tested for being highly connected.
        ("12 23 34 14", 3, INFEASIBLE),
    ];
    for (text, size, optimum) in cases {
        let instance = isolated(graph(&[edges(text)]), size);
        assert_optimum(METHOD, &instance, optimum);
        assert!(decide(METHOD, &instance, 2).solution.is_none());
    }
}

#[test]
fn the_isolated_search_reaches_every_rule_and_case() {
    let cases = [
        ("vertices_peeled", graph(&[edges("12 13 23 34")]), 3, 1),
        ("rule_20", graph(&[clique(0..4), clique(4..9)]), 5, 0),
        ("rule_21", graph(&[clique(0..4)]), 4, 0),
        ("rule_22", graph(&[clique(0..4), clique(4..8), vec![(0, 4), (0, 5)]]), 4, 2),
        ("case_1", graph(&[clique(0..6)]), 3, 9),
        ("case_2", graph(&[clique(0..7)]), 6, 6),
    ];
    for (step, graph, size, optimum) in cases {
        let outcome = assert_optimum(METHOD, &isolated(graph, size), optimum);
        assert!(times(&outcome, step) > 0, "{step}");
    }
}

#[test]
fn fine_and_huge_charges_take_few_budgets() {
    let unit = 1_000_000_000;
    let edges = clique(0..4).into_iter().map(|(u, v)| (u, v, unit)).collect();
    let graph = Graph::new(vec![7, 1 << 55, 1 << 56, 1], edges).unwrap();
    let instance = Instance { decimals: 9, ..isolated(graph, 3) };
    assert_optimum(METHOD, &instance, 3 * Cost::from(unit) + 8 + (1 << 55));
}

#[test]
fn a_seeded_cluster_pays_for_every_edge_outside_it() {
    let graph = graph(&[edges("12 13 23 34 56")]);
    // A single seed is a cluster even though peeling would remove it.
    assert_optimum(METHOD, &seeded(graph.clone(), &[3], 0), 5);
    assert_optimum(METHOD, &seeded(graph.clone(), &[0], 1), INFEASIBLE);
    assert_optimum(METHOD, &seeded(graph.clone(), &[3], 2), INFEASIBLE);
    assert_optimum(METHOD, &seeded(graph.clone(), &[0], usize::MAX), INFEASIBLE);
    let outcome = assert_optimum(METHOD, &seeded(graph, &[0], 2), 2);
    assert_eq!(times(&outcome, "vertices_peeled"), 3);
}
