//! Agreement with brute force, the bounds on kernel and search tree, and lifting.

use std::collections::BTreeSet;
use std::time::Duration;

use clustercert_checker::{Graph, Vertex};
use itertools::Itertools;
use rand::Rng;

use super::conflicts::{ConflictGraph, CoverBranching};
use super::*;
use crate::crosscheck::generate::{all_graphs, random_graph};
use crate::random::{Random, seeded};
use crate::solvers::oracles::brute_force;

/// The paper's search tree has O(`BRANCHING_NUMBER`^k) nodes.
const BRANCHING_NUMBER: f64 = 1.9102;

fn pairs_below(n: Vertex) -> impl Iterator<Item = (Vertex, Vertex)> {
    (0..n).flat_map(|v| (0..v).map(move |u| (u, v)))
}

/// The cluster problem on the graph, and the co-cluster problem on its complement.
fn both_problems(graph: &Graph) -> [Instance; 2] {
    let non_edges = pairs_below(graph.vertices().end).filter(|&(u, v)| !graph.adjacent(u, v));
    let complement = Graph::unweighted(graph.vertex_count(), non_edges).unwrap();
    [
        Instance::new(Problem::ClusterVertexDeletion, graph.clone()),
        Instance::new(Problem::CoClusterVertexDeletion, complement),
    ]
}

fn reduce(instance: &Instance, budget: Cost) -> Result<Kernel, Refusal> {
    super::reduce(instance, budget, &mut Steps::default())
}

fn solves(view: &GraphView, deleted: &[Vertex]) -> bool {
    PathPacking::new(&view.without(deleted)).paths.is_empty()
}

/// The search without the kernel, within the paper's bound on its nodes.
fn bare_search(view: &GraphView, budget: usize, steps: &mut BTreeSet<&str>) -> Option<Vec<Vertex>> {
    let mut effort = Effort::default();
    let found = search(view.clone(), budget, &Stop::default(), &mut effort).unwrap();
    assert!(effort.search_nodes as f64 <= 3.0 * BRANCHING_NUMBER.powi(budget as i32));
    assert!(found.as_ref().is_none_or(|deleted| deleted.len() <= budget && solves(view, deleted)));
    steps.extend(effort.steps.names());
    found
}

/// Checks the optimum, and the budgets around it with and without the kernel. Adds the steps reached.
fn assert_optimum(instance: &Instance, optimum: usize, steps: &mut BTreeSet<&str>) {
    let outcome = run(&Task::new(instance)).unwrap();
    assert_eq!(outcome.lower_bound, Some(optimum as Cost), "{instance:?}");
    assert_eq!(instance.cost(&outcome.solution.unwrap()), Ok(optimum as Cost), "{instance:?}");
    let view = view_of(instance).unwrap();
    for budget in optimum.saturating_sub(1)..=optimum + 1 {
        assert_eq!(bare_search(&view, budget, steps).is_some(), budget >= optimum, "{instance:?}");
        let mut effort = Effort::default();
        let found = decide(&view, budget, &Stop::default(), &mut effort).unwrap();
        let within = found.map(|solution| instance.cost(&solution).unwrap() <= budget as Cost);
        assert_eq!(within, (budget >= optimum).then_some(true), "{instance:?}");
        assert!(effort.kernel_vertices <= 6 * budget * budget);
        steps.extend(effort.steps.names());
    }
}

fn agree_with_brute_force(cases: usize, most_vertices: usize) {
    let mut random = seeded(1);
    let mut steps = BTreeSet::new();
    let larger = (0..cases).map(|_| random_graph(random.random_range(8..=most_vertices), &mut random));
    for graph in (0..=7).flat_map(all_graphs).chain(larger) {
        let instances = both_problems(&graph);
        let optimum = brute_force(&instances[0]) as usize;
        for instance in &instances {
            assert_optimum(instance, optimum, &mut steps);
        }
    }
    let expected = [
        "case_1",
        "case_1_skein",
        "case_2",
        "case_3",
        "kernel_crown",
        "kernel_forced",
        "one_deletion",
        "rule_1",
        "rule_2",
        "rule_3",
        "rule_4",
        "rule_5",
    ];
    assert_eq!(steps, BTreeSet::from(expected));
}

#[test]
fn agrees_with_brute_force_and_reaches_every_rule() {
    agree_with_brute_force(800, 13);
}

#[test]
#[ignore = "a long run"]
fn long_agreement_run() {
    agree_with_brute_force(10_000, 17);
}

/// Disjoint cliques, and a few more vertices with random neighbours.
fn cliques_with_noise(random: &mut Random) -> Graph {
    let in_cliques: Vertex = random.random_range(30..90);
    let clique_size: Vertex = random.random_range(1..12);
    let n = in_cliques + random.random_range(1..5);
    let density = [0.02, 0.05, 0.3][random.random_range(0..3)];
    let mut edges = Vec::new();
    for (u, v) in pairs_below(n) {
        let is_edge =
            if v < in_cliques { u / clique_size == v / clique_size } else { random.random_bool(density) };
        if is_edge {
            edges.push((u, v));
        }
    }
    Graph::unweighted(n as usize, edges).unwrap()
}

#[test]
fn kernels_of_large_graphs_keep_the_answer() {
    let mut random = seeded(2);
    for _ in 0..150 {
        for input in both_problems(&cliques_with_noise(&mut random)) {
            let steps = &mut BTreeSet::new();
            let view = view_of(&input).unwrap();
            let optimum = (0..).find(|&budget| bare_search(&view, budget, steps).is_some()).unwrap();
            assert_optimum(&input, optimum, steps);
            let Ok(Kernel::Reduced { instance, budget }) = reduce(&input, optimum as Cost) else {
                panic!("{input:?}")
            };
            assert_eq!(run(&Task::new(&instance)).unwrap().lower_bound, Some(budget));
            assert!(instance.names.len() as Cost <= 6 * budget * budget);
            let original = |v| instance.name(v).parse::<Vertex>().unwrap() - 1;
            assert!(instance.graph.edges().all(|(u, v, _)| input.graph.adjacent(original(u), original(v))));
        }
    }
}

#[test]
fn every_solution_of_a_kernel_lifts() {
    let mut random = seeded(3);
    let mut needed_lifting = 0;
    for _ in 0..400 {
        let graph = random_graph(random.random_range(8..=16), &mut random);
        let view = GraphView::new(&graph, random.random());
        let budget = random.random_range(2..=4);
        let kernel = kernelise(view.clone(), budget, &Stop::default(), &mut Steps::default()).unwrap();
        let Some(kernel) = kernel else { continue };
        let kernel_view = view.restricted_to(|v| kernel.vertices.contains(&v));
        let small_sets =
            (0..=kernel.budget).flat_map(|size| kernel.vertices.iter().copied().combinations(size));
        for deleted in small_sets.filter(|deleted| solves(&kernel_view, deleted)) {
            let lifted = kernel.lift(deleted.clone());
            assert!(lifted.len() <= budget && solves(&view, &lifted), "{graph:?}");
            if kernel.budget == budget && !solves(&view, &deleted) {
                needed_lifting += 1;
            }
        }
    }
    assert!(needed_lifting > 0);
}

#[test]
fn a_skein_with_a_cover_of_two_is_recognised() {
    // Vertex 3 is isolated in H_0. Case 2 on this graph would break the time bound.
    let edges = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (1, 4), (1, 5), (2, 6), (2, 7)];
    for instance in both_problems(&Graph::unweighted(8, edges).unwrap()) {
        let view = view_of(&instance).unwrap();
        let conflicts = ConflictGraph::new(&view, 0);
        assert!(conflicts.is_skein());
        assert_eq!(conflicts.small_cover(), Some(vec![1, 2]));
        let expected = CoverBranching { rule: "rule_5", alternatives: vec![vec![1], vec![5, 4]] };
        assert_eq!(conflicts.branching(), Some(expected));
        assert!(!ConflictGraph::new(&view, 4).is_skein());
        let mut steps = Steps::default();
        search::keep_or_delete(&view, 0, &mut steps);
        assert_eq!(steps.names(), ["case_1_skein", "rule_5"]);
    }
}

#[test]
fn the_complement_is_never_built() {
    // The complement has five billion edges.
    let graph = Graph::unweighted(100_000, [(0, 1), (1, 2), (2, 0), (50, 99_999), (60, 70), (70, 80)]);
    let instance = Instance::new(Problem::CoClusterVertexDeletion, graph.unwrap());
    assert_optimum(&instance, 4, &mut BTreeSet::new());
}

#[test]
fn extreme_budgets_and_a_stopped_search() {
    let cycle = Graph::unweighted(900, (0..900).map(|v| (v, (v + 1) % 900))).unwrap();
    let input = Instance::new(Problem::ClusterVertexDeletion, cycle);
    for budget in [Cost::MIN, 299, 300, Cost::MAX] {
        let outcome = run(&Task { at_most: Some(budget), ..Task::new(&input) }).unwrap();
        assert_eq!(outcome.solution.is_some(), budget >= 300);
        assert_eq!(reduce(&input, budget) == Ok(Kernel::NoSolution), budget < 300);
    }
    let outcome = run(&Task { stop: Stop::default().within(Duration::ZERO), ..Task::new(&input) }).unwrap();
    assert_eq!(input.cost(&outcome.solution.unwrap()), Ok(900));
    assert_eq!(outcome.lower_bound, Some(300));
}
