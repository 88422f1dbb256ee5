use std::time::Duration;

use clustercert_checker::{Graph, Instance, Problem, Resolution, Verified, check};
use rand::Rng;

use super::prove;
use super::tuning::LEAST_HUB_DEGREE;
use crate::certificate::assemble;
use crate::crosscheck::generate::{Shape, family};
use crate::method::Task;
use crate::random::seeded;

fn graph(name: &str, shape: Shape, seed: u64) -> Graph {
    family(name).unwrap().graph(&shape, &mut seeded(seed)).unwrap()
}

fn certificate(task: &Task) -> String {
    let outcome = prove(task);
    let with_cost =
        outcome.solution.as_ref().map(|solution| (solution, task.instance.cost(solution).unwrap()));
    let text = assemble(task.instance, with_cost, outcome.lower_bound.unwrap(), &outcome.proof.unwrap());
    String::from_utf8(text).unwrap()
}

fn verified(certificate: &str) -> Verified {
    check(certificate.as_bytes(), 2).unwrap()
}

/// Asserts that the certificate proves its solution optimal, and returns the cost.
fn proved_optimum(certificate: &str) -> i128 {
    let verified = verified(certificate);
    assert_eq!(verified.cost, Some(verified.lower_bound));
    verified.lower_bound
}

fn hard_instance(seed: u64) -> Instance {
    Instance::new(Problem::ClusterEditing, graph("random", Shape::of(26), seed))
}

#[test]
fn threads_share_a_tree_and_prove_the_same_optimum() {
    let mut splits = 0;
    for seed in 0..4 {
        let instance = hard_instance(seed);
        let alone = certificate(&Task::new(&instance));
        let shared = certificate(&Task { threads: 3, ..Task::new(&instance) });
        assert_eq!(proved_optimum(&alone), proved_optimum(&shared));
        splits += shared.matches("split").count();
    }
    assert!(splits >= 4, "these graphs no longer need branching");
}

#[test]
fn one_thread_repeats_its_certificate() {
    let instance = hard_instance(5);
    assert_eq!(certificate(&Task::new(&instance)), certificate(&Task::new(&instance)));
}

#[test]
fn a_search_stopped_at_any_time_proves_a_range() {
    let instance = Instance::new(Problem::ClusterEditing, graph("random", Shape::of(90), 1));
    for milliseconds in [0, 1, 10, 100] {
        let mut task = Task { threads: 2, ..Task::new(&instance) };
        task.stop = task.stop.within(Duration::from_millis(milliseconds));
        let verified = verified(&certificate(&task));
        assert!(verified.lower_bound < verified.cost.unwrap());
    }
}

#[test]
fn a_large_sparse_graph_is_proved_with_hub_rows() {
    let shape = Shape { cluster_size: 8, noise_edits: 2500, shuffle: true, ..Shape::of(5000) };
    let instance = Instance::new(Problem::ClusterEditing, graph("planted-clusters", shape, 1));
    let certificate = certificate(&Task { threads: 2, ..Task::new(&instance) });
    assert!(proved_optimum(&certificate) <= 2500, "undoing the noise is a solution");
    assert!(certificate.contains(" hub "));
}

#[test]
fn a_complete_bipartite_graph_keeps_a_matching() {
    let edges = (0..15).flat_map(|u| (15..30).map(move |v| (u, v)));
    let instance = Instance::new(Problem::ClusterEditing, Graph::unweighted(30, edges).unwrap());
    assert_eq!(proved_optimum(&certificate(&Task::new(&instance))), 15 * 15 - 15);
}

#[test]
fn weights_beyond_floating_point_are_proved_to_the_last_unit() {
    let resolution = Resolution { numerator: 1, denominator: 1 };
    for seed in 0..10 {
        let shape = Shape { cluster_size: 6, noise_edits: 25, ..Shape::of(24) };
        let mut random = seeded(seed);
        let mut edges = Vec::new();
        for (u, v, _) in graph("planted-clusters", shape, seed).edges() {
            edges.push((u, v, random.random_range(1..1_000_000_000)));
        }
        let weighted = Graph::new(vec![0; 24], edges).unwrap();
        let editing = Instance {
            missing_cost: 400_000_001,
            ..Instance::new(Problem::ClusterEditing, weighted.clone())
        };
        let modularity = Instance::new(Problem::Modularity { resolution }, weighted);
        for instance in [editing, modularity] {
            proved_optimum(&certificate(&Task::new(&instance)));
        }
    }
}

/// Planted clusters, and one more vertex that is next to all of them.
fn with_hub(cluster_size: usize, noise_edits: usize) -> Instance {
    let shape = Shape { cluster_size, noise_edits, ..Shape::of(LEAST_HUB_DEGREE) };
    let hub = LEAST_HUB_DEGREE as u32;
    let rest = graph("planted-clusters", shape, 1);
    let edges = rest.edges().map(|(u, v, _)| (u, v)).chain((0..hub).map(|v| (v, hub)));
    Instance::new(Problem::ClusterEditing, Graph::unweighted(LEAST_HUB_DEGREE + 1, edges).unwrap())
}

#[test]
fn a_bound_without_the_hub_comes_first() {
    let instance = with_hub(5, 500);
    let certificate = certificate(&Task { at_most: Some(5400), ..Task::new(&instance) });
    assert!(certificate.contains("\nwithout "));
    assert!(verified(&certificate).lower_bound > 5400);
}

#[test]
fn a_graph_with_a_hub_is_still_proved_to_the_last_edit() {
    let hub_edges = LEAST_HUB_DEGREE as i128;
    let bare_star = certificate(&Task::new(&with_hub(1, 0)));
    assert_eq!(proved_optimum(&bare_star), hub_edges - 1);
    let noisy_star = certificate(&Task::new(&with_hub(1, 30)));
    assert!(proved_optimum(&noisy_star) <= hub_edges - 2 + 29, "the hub can join one edge");
    assert!(!noisy_star.contains("\nwithout "));
}
