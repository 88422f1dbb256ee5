use std::time::Duration;

use clustercert_checker::{Cost, Graph, INFEASIBLE, Instance, Problem, Vertex, Weight};
use itertools::Itertools;
use rand::Rng;

use super::METHODS;
use super::task::{BoundedSizeInput, json_decimal};
use crate::crosscheck::generate::{all_graphs, random_instance};
use crate::graphs::Boundary;
use crate::kind::Kind;
use crate::method::{Guarantee, Outcome, Refusal, Task};
use crate::random::seeded;
use crate::solvers::oracles::brute_force;
use crate::stop::Stop;

fn instance(graph: Graph, budget: Weight, terminals: &[Vertex]) -> Instance {
    Instance::new(Problem::BoundedSize { budget, terminals: terminals.to_vec() }, graph)
}

fn run(name: &str, task: &Task) -> Result<Outcome, Refusal> {
    let method = METHODS.iter().find(|method| method.name == name).unwrap();
    (method.run)(task)
}

fn fact<'a>(outcome: &'a Outcome, name: &str) -> &'a serde_json::Value {
    let found = outcome.facts.iter().find(|(field, _)| *field == name);
    let (_, value) = found.unwrap_or_else(|| panic!("no {name}"));
    value
}

fn load(graph: &Graph, set: &[Vertex]) -> Weight {
    let weight: Weight = set.iter().map(|&v| graph.vertex_weight(v)).sum();
    weight + Boundary::new(graph).of(set)
}

/// The least load of a cluster around each vertex, by trying every set.
fn lightest_clusters(graph: &Graph, terminals: &[Vertex]) -> Vec<Weight> {
    let mut lightest = vec![Weight::MAX; graph.vertex_count()];
    for set in graph.vertices().powerset() {
        if terminals.iter().filter(|terminal| set.contains(terminal)).count() > 1 {
            continue;
        }
        let load = load(graph, &set);
        for v in set {
            lightest[v as usize] = lightest[v as usize].min(load);
        }
    }
    lightest
}

/// Holds every method to its guarantee. Says whether `tree-greedy` went over the budget.
fn assert_guarantees(instance: &Instance) -> bool {
    let task = Task::new(instance);
    let input = BoundedSizeInput::of(&task).unwrap();
    let optimum = brute_force(instance);
    let lightest = lightest_clusters(input.graph, input.terminals);
    let least_budget = lightest.iter().copied().max().unwrap_or(0);
    let mut over_budget = false;
    for method in METHODS {
        let context = format!("{} on {instance:?}", method.name);
        let Ok(outcome) = (method.run)(&task) else {
            assert!(method.name == "gomory-hu" && !input.terminals.is_empty(), "{context}");
            continue;
        };
        let expected = json_decimal(least_budget.into(), instance.decimals);
        assert_eq!(*fact(&outcome, "least_budget"), expected, "{context}");
        let forcing = instance.names.iter().position(|name| fact(&outcome, "forcing_vertex") == name);
        assert_eq!(forcing.map_or(0, |v| lightest[v]), least_budget, "{context}");
        let is_infeasible = optimum == INFEASIBLE;
        assert_eq!(outcome.lower_bound, is_infeasible.then_some(INFEASIBLE), "{context}");
        assert_eq!(outcome.solution.is_none(), is_infeasible, "{context}");
        let Some(solution) = &outcome.solution else { continue };
        if method.guarantee == Guarantee::Feasibility {
            instance.cost(solution).expect(&context);
        } else {
            let largest_load = assert_approximation(&task, &outcome, optimum, &context);
            over_budget = largest_load > input.budget;
        }
    }
    over_budget
}

/// Checks the bounds that `tree-greedy` reports on the loads and the cost. Returns the largest load.
fn assert_approximation(task: &Task, outcome: &Outcome, optimum: Cost, context: &str) -> Weight {
    let BoundedSizeInput { graph, budget, terminals } = BoundedSizeInput::of(task).unwrap();
    let solution = outcome.solution.as_ref().unwrap();
    let value = |name| fact(outcome, name).as_f64().unwrap();

    let largest_load = solution.clusters.iter().map(|set| load(graph, set)).max().unwrap_or(0);
    let expected = json_decimal(largest_load.into(), task.instance.decimals);
    assert_eq!(*fact(outcome, "largest_load"), expected, "{context}");
    assert!(value("largest_load") <= value("load_bound"), "{context}");
    let promised_load = (value("rho") + 0.01) * budget as f64 / task.instance.unit() as f64;
    assert!(value("load_bound") <= promised_load, "{context}");

    let relaxed = instance(graph.clone(), largest_load, terminals);
    let cost = relaxed.cost(solution).expect(context);
    assert!(cost as f64 <= value("cost_factor") * optimum as f64, "{context}");
    largest_load
}

#[test]
fn every_guarantee_holds_on_all_graphs_of_up_to_six_vertices() {
    for (index, graph) in (0..=6).flat_map(all_graphs).enumerate() {
        let graph = Graph::new(vec![1; graph.vertex_count()], graph.edges().collect()).unwrap();
        let terminal_count = if index % 2 == 0 { 0 } else { 2 };
        let terminals: Vec<_> = graph.vertices().take(terminal_count).collect();
        for budget in 2..=6 {
            assert_guarantees(&instance(graph.clone(), budget, &terminals));
        }
    }
}

#[test]
fn every_guarantee_holds_on_generated_instances() {
    let mut any_over_budget = false;
    for seed in 0..300 {
        let instance = random_instance(Kind::BoundedSize, 7 + seed as usize % 3, seed);
        any_over_budget |= assert_guarantees(&instance);
    }
    assert!(any_over_budget, "no case went over the budget");
}

/// Weights from 0 to near the largest allowed, which floating point cannot tell apart.
#[test]
fn every_guarantee_holds_with_zero_and_huge_weights() {
    let mut random = seeded(8);
    for seed in 0..200 {
        let drawn = random_instance(Kind::BoundedSize, 8, seed);
        let shift = seed % 3 * 26;
        let mut weight = || (random.random_range(0..3) << shift) + random.random_range(0..3);
        let edges = drawn.graph.edges().map(|(u, v, _)| (u, v, weight())).collect();
        let graph = Graph::new(drawn.graph.vertices().map(|_| weight()).collect(), edges).unwrap();
        let terminals = drawn.problem.marked_vertices();
        let least = lightest_clusters(&graph, terminals).into_iter().max().unwrap();
        let budget = if seed % 4 == 0 && least > 0 { least - 1 } else { least };
        assert_guarantees(&instance(graph, budget, terminals));
    }
}

#[test]
fn submodular_minimisation_matches_flows_on_larger_graphs() {
    let mut random = seeded(9);
    for seed in 0..60 {
        let drawn = random_instance(Kind::BoundedSize, 40, seed);
        let scale = [5, 1000, 1 << 45][seed as usize % 3];
        let edges = drawn.graph.edges().map(|(u, v, _)| (u, v, random.random_range(1..scale))).collect();
        let weights = drawn.graph.vertices().map(|_| random.random_range(0..scale / 2)).collect();
        let instance = instance(Graph::new(weights, edges).unwrap(), 0, drawn.problem.marked_vertices());
        let flows = run("min-cut", &Task::new(&instance)).unwrap();
        let general = run("submodular", &Task::new(&instance)).unwrap();
        assert_eq!(fact(&flows, "least_budget"), fact(&general, "least_budget"), "{instance:?}");
    }
}

fn clusters(name: &str, instance: &Instance) -> Option<Vec<Vec<Vertex>>> {
    run(name, &Task::new(instance)).unwrap().solution.map(|solution| solution.clusters)
}

#[test]
fn the_cut_tree_gives_true_cuts_and_not_only_their_values() {
    let instance = instance(Graph::new(vec![0, 1], vec![(0, 1, 1)]).unwrap(), 1, &[]);
    assert_eq!(clusters("gomory-hu", &instance), Some(vec![vec![0, 1]]));
}

#[test]
fn a_clique_of_heavy_edges_stays_whole() {
    let mut edges: Vec<_> = (0..12).tuple_combinations().map(|(u, v)| (u, v, 5)).collect();
    edges.push((0, 12, 0));
    let mut vertex_weights = vec![0; 12];
    vertex_weights.push(5);
    let graph = Graph::new(vertex_weights, edges).unwrap();
    assert_eq!(clusters("tree-greedy", &instance(graph, 5, &[])), Some(vec![(0..12).collect(), vec![12]]));
}

#[test]
fn an_edge_far_lighter_than_the_budget_is_still_not_cut() {
    let instance = instance(Graph::new(vec![1, 1], vec![(0, 1, 1)]).unwrap(), 4, &[]);
    assert_eq!(clusters("tree-greedy", &instance), Some(vec![vec![0, 1]]));
}

#[test]
fn an_edge_heavier_than_the_budget_can_make_an_instance_infeasible() {
    for (weight, terminals) in [(0, &[0, 1][..]), (3, &[])] {
        let instance = instance(Graph::new(vec![weight; 2], vec![(0, 1, 5)]).unwrap(), 4, terminals);
        for name in ["min-cut", "submodular", "tree-greedy"] {
            assert_eq!(run(name, &Task::new(&instance)).unwrap().lower_bound, Some(INFEASIBLE));
        }
    }
}

#[test]
fn a_stopped_method_claims_nothing() {
    let instance = instance(Graph::new(vec![1, 1], vec![(0, 1, 5)]).unwrap(), 4, &[]);
    let task = Task { stop: Stop::default().within(Duration::ZERO), ..Task::new(&instance) };
    for method in METHODS {
        let outcome = (method.run)(&task).unwrap();
        assert!(outcome.solution.is_none() && outcome.lower_bound.is_none());
        assert!(outcome.facts.iter().all(|(name, _)| *name == "steps"));
    }
}
