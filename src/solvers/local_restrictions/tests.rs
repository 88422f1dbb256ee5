use std::ops::Range;
use std::time::Duration;

use clustercert_checker::{Cost, Graph, INFEASIBLE, Instance, Limit, Measure, Problem, Vertex, Weight};
use itertools::iproduct;
use rand::Rng;

use super::METHODS;
use crate::crosscheck::generate::{all_graphs, random_instance};
use crate::kind::Kind;
use crate::method::{Guarantee, Outcome, Task};
use crate::random::{Random, seeded};
use crate::solvers::oracles::brute_force as optimum;
use crate::stop::Stop;

const MEASURES: [Measure; 3] = [Measure::Size, Measure::Nonedge, Measure::Nondeg];

fn instance(graph: &Graph, measure: Measure, limit: Limit, vertex: Option<Vertex>) -> Instance {
    Instance::new(Problem::LocalPartition { measure, limit, vertex }, graph.clone())
}

/// Even cases limit the measure, and odd ones the boundary.
fn limit_of_case(case: usize, limit: usize) -> Limit {
    if case.is_multiple_of(2) { Limit::Measure(limit) } else { Limit::Boundary(limit as Weight) }
}

/// Each pair of the vertices, the smaller end first.
fn pairs(vertices: Range<Vertex>) -> impl Iterator<Item = (Vertex, Vertex)> {
    let first = vertices.start;
    vertices.flat_map(move |v| (first..v).map(move |u| (u, v)))
}

/// A sparse graph, but for the vertex 0, which has each of its edges by `hub_chance`.
fn hub_graph(n: Vertex, hub_chance: f64, random: &mut Random) -> Graph {
    let mut edges = Vec::new();
    for (u, v) in pairs(0..n) {
        let chance = if u == 0 { hub_chance } else { 0.15 };
        if random.random_bool(chance) {
            edges.push((u, v));
        }
    }
    Graph::unweighted(n as usize, edges).unwrap()
}

fn trials(outcome: &Outcome) -> u64 {
    let fact = outcome.facts.iter().find(|(name, _)| *name == "trials");
    fact.map_or(0, |(_, trials)| trials.as_u64().unwrap())
}

/// Every method finds `optimum`, or with `at_most` decides rightly, and claims only what it may.
fn assert_solved(instance: &Instance, at_most: Option<Cost>, optimum: Cost) {
    for method in METHODS {
        let context = format!("{} at most {at_most:?} on {instance:?}", method.name);
        let Ok(outcome) = (method.run)(&Task { at_most, ..Task::new(instance) }) else {
            assert!(method.name.starts_with("colour") && instance.has_edge_weights(), "{context}");
            continue;
        };
        let cost = outcome.solution.map(|solution| instance.cost(&solution).expect(&context));
        let wanted = at_most.unwrap_or(optimum);
        let bound = outcome.lower_bound.unwrap();
        assert_eq!(cost.is_some(), optimum <= wanted && optimum != INFEASIBLE, "{context}");
        assert!(cost.is_none_or(|cost| cost <= wanted) && bound <= optimum, "{context}");
        if method.guarantee == Guarantee::Exact {
            let is_decided =
                if at_most.is_some() { cost.is_some() || bound > wanted } else { bound == optimum };
            assert!(is_decided, "{context}");
            assert_eq!(outcome.failure_probability, None);
        } else if optimum != INFEASIBLE && instance.graph.vertex_count() > 0 {
            assert!(bound <= 1 && outcome.failure_probability == Some(1e-6), "{context}");
        }
    }
}

fn assert_agreement(instance: &Instance) {
    let optimum = optimum(instance);
    for at_most in [None, Some(optimum - 1), Some(optimum)] {
        assert_solved(instance, at_most, optimum);
    }
}

#[test]
fn all_methods_agree_with_brute_force_on_all_graphs_of_up_to_six_vertices() {
    for (graph, measure, limit) in iproduct!((0..=6).flat_map(all_graphs), MEASURES, 0..5) {
        for limit in [Limit::Measure(limit), Limit::Boundary(limit as i64)] {
            for vertex in graph.vertices().take(1).map(Some).chain([None]) {
                let instance = instance(&graph, measure, limit, vertex);
                assert_solved(&instance, None, optimum(&instance));
            }
        }
    }
}

#[test]
fn all_methods_agree_with_brute_force_on_generated_instances() {
    for seed in 0..500 {
        assert_agreement(&random_instance(Kind::LocalPartition, 7 + seed as usize % 4, seed));
    }
}

/// A hub over a sparse graph makes many pieces and many important sets.
#[test]
fn all_methods_agree_with_brute_force_around_a_hub() {
    let mut random = seeded(10);
    for case in 0..400 {
        let graph = hub_graph(11, 0.8, &mut random);
        let limit = limit_of_case(case, random.random_range(1..7));
        assert_agreement(&instance(&graph, MEASURES[case % 3], limit, Some(0)));
    }
}

#[test]
fn edges_of_weight_zero_or_of_a_huge_weight_are_no_obstacle() {
    let mut random = seeded(11);
    for case in 0..200 {
        let shape = random_instance(Kind::LocalPartition, 7, case as u64).graph;
        let scale = [1, 1_000_000_007][case % 2];
        let mut weight = || random.random_range(0..3) * scale + random.random_range(0..2);
        let edges = shape.edges().map(|(u, v, _)| (u, v, weight())).collect();
        let graph = Graph::new(vec![0; 7], edges).unwrap();
        let limit = if case % 4 < 2 { Limit::Measure(1 + case % 5) } else { Limit::Boundary(3 * scale) };
        assert_agreement(&instance(&graph, MEASURES[case % 3], limit, None));
    }
}

/// The instances on which the paper's algorithms, as printed, miss a cluster.
#[test]
fn small_clusters_and_other_components_are_not_missed() {
    let assert_found = |n, edges: &[(Vertex, Vertex)], measure, p, q| {
        let graph = Graph::unweighted(n, edges.iter().copied()).unwrap();
        assert_solved(&instance(&graph, measure, Limit::Measure(p), None), Some(q), q);
    };
    let triangle = [(0, 1), (0, 2), (1, 2)];
    let path = [(0, 1), (1, 2)];
    assert_found(2, &[], Measure::Size, 1, 0);
    assert_found(1, &[], Measure::Size, 2, 0);
    assert_found(1, &[], Measure::Nondeg, 0, 0);
    assert_found(1, &[], Measure::Nonedge, 0, 0);
    assert_found(2, &[(0, 1)], Measure::Size, 2, 0);
    assert_found(3, &triangle, Measure::Size, 2, 2);
    assert_found(3, &triangle, Measure::Nondeg, 1, 0);
    assert_found(3, &path, Measure::Nondeg, 1, 0);
    let one_vertex = Graph::unweighted(1, []).unwrap();
    assert_solved(&instance(&one_vertex, Measure::Size, Limit::Measure(0), None), None, INFEASIBLE);
}

/// A clique of 12 less a matching, with a pendant vertex: too large for the pieces at p = 1.
#[test]
fn colour_coding_finds_a_large_cluster() {
    let edges = pairs(0..12).filter(|&(u, v)| u + 6 != v);
    let graph = Graph::unweighted(13, edges.chain([(3, 12)])).unwrap();
    assert_solved(&instance(&graph, Measure::Nondeg, Limit::Measure(1), None), None, 1);
}

#[test]
fn a_smaller_failure_probability_takes_more_trials() {
    let mut random = seeded(12);
    let randomized =
        METHODS.iter().filter(|method| method.guarantee == Guarantee::Randomized).collect::<Vec<_>>();
    let mut took_more = [false; 2];
    for _ in 0..200 {
        let graph = hub_graph(12, 0.9, &mut random);
        let instance = instance(&graph, Measure::Size, Limit::Measure(6), Some(0));
        let at_most = Some(optimum(&instance) - 1);
        for (method, took_more) in randomized.iter().zip(&mut took_more) {
            let trials_at = |failure_probability| {
                let task = Task { failure_probability, at_most, ..Task::new(&instance) };
                trials(&(method.run)(&task).unwrap())
            };
            let few = trials_at(1e-2);
            let many = trials_at(1e-9);
            assert!(few <= many);
            *took_more |= few < many;
        }
    }
    assert_eq!(took_more, [true; 2]);
}

#[test]
fn a_stopped_method_gives_a_valid_partition_and_no_false_bound() {
    let graph = Graph::unweighted(4, [(0, 1), (1, 2), (2, 3)]).unwrap();
    let instance = instance(&graph, Measure::Size, Limit::Measure(2), None);
    let task = Task { stop: Stop::default().within(Duration::ZERO), ..Task::new(&instance) };
    for method in METHODS {
        let outcome = (method.run)(&task).unwrap();
        assert_eq!(instance.cost(&outcome.solution.unwrap()), Ok(2));
        assert_eq!(outcome.lower_bound, Some(0));
    }
}

/// The trials that a method takes to find no cluster of a boundary within `q`.
fn trials_to_refute(name: &str, instance: &Instance, q: Cost) -> u64 {
    let method = METHODS.iter().find(|method| method.name == name).unwrap();
    let outcome = (method.run)(&Task { at_most: Some(q), ..Task::new(instance) }).unwrap();
    assert!(outcome.solution.is_none() && outcome.gave_up.is_none());
    trials(&outcome)
}

#[test]
fn edges_of_weight_zero_add_no_trials() {
    let positive = [(0, 1, 1), (0, 2, 1), (0, 3, 1), (1, 2, 1), (1, 3, 1), (2, 3, 1)];
    let zeros = (4..40).flat_map(|v| [(v - 1, v, 0), (v - 4, v, 0)]);
    let with_edges = |edges| {
        let graph = Graph::new(vec![0; 40], edges).unwrap();
        instance(&graph, Measure::Size, Limit::Measure(3), Some(0))
    };
    let plain = with_edges(positive.to_vec());
    let padded = with_edges(positive.into_iter().chain(zeros).collect());
    for name in ["important-separators", "important-separators-derandomized"] {
        assert_eq!(trials_to_refute(name, &padded, 2), trials_to_refute(name, &plain, 2));
    }
}

#[test]
fn all_methods_agree_with_brute_force_where_zero_weights_join_the_leaves_of_a_hub() {
    let mut random = seeded(13);
    for case in 0..300 {
        let mut edges: Vec<_> = (1..9).map(|v| (0, v, random.random_range(1..3))).collect();
        for (u, v) in pairs(1..10) {
            if random.random_bool(0.6) {
                edges.push((u, v, i64::from(random.random_ratio(1, 6))));
            }
        }
        let graph = Graph::new(vec![0; 10], edges).unwrap();
        let limit = limit_of_case(case, random.random_range(1..6));
        assert_agreement(&instance(&graph, MEASURES[case % 3], limit, Some(0)));
    }
}

#[test]
fn the_derandomized_selections_grow_slowly_with_the_legs_of_a_spider() {
    let trials_with = |legs: Vertex| {
        let edges = (0..legs).flat_map(|i| [(0, 2 * i + 1, 2 + i64::from(i % 3)), (2 * i + 1, 2 * i + 2, 1)]);
        let graph = Graph::new(vec![0; 2 * legs as usize + 1], edges.collect()).unwrap();
        let spider = instance(&graph, Measure::Size, Limit::Measure(3), Some(0));
        trials_to_refute("important-separators-derandomized", &spider, 9)
    };
    let few = trials_with(60);
    let many = trials_with(600);
    assert!(few > 0 && many <= 5 * few, "{few} {many}");
}

#[test]
fn the_derandomized_colourings_grow_by_a_constant_factor_with_p() {
    let blades = (1..=30).flat_map(|i| [(0, 2 * i - 1), (0, 2 * i), (2 * i - 1, 2 * i)]);
    let windmill = Graph::unweighted(61, blades).unwrap();
    for p in [4, 6, 8] {
        // Only whole blades lower the boundary, and p - 1 is odd.
        let instance = instance(&windmill, Measure::Size, Limit::Measure(p), Some(0));
        let trials = trials_to_refute("colour-coding-derandomized", &instance, 61 - p as Cost);
        assert!((1..=4_u64.pow(p as u32 - 1)).contains(&trials), "{p}: {trials}");
    }
}
