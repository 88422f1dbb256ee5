//! Agreement with brute force, Rule 2 and its lifting, and the inputs on which the paper's text fails.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;
use std::time::Duration;

use rand::Rng;
use rand::seq::SliceRandom;

use super::forbidden::ForbiddenSubgraph;
use super::*;
use crate::crosscheck::generate::{all_graphs, random_graph};
use crate::graphs::{components, induced};
use crate::random::{Random, seeded};
use crate::solvers::oracles::brute_force;

fn instance(graph: Graph, s: usize) -> Instance {
    Instance::new(Problem::SplexEditing { s }, graph)
}

fn reduce(instance: &Instance, budget: Cost) -> Result<Kernel, Refusal> {
    super::reduce(instance, budget, &mut Steps::default())
}

fn clique(members: Range<Vertex>) -> impl Iterator<Item = (Vertex, Vertex)> {
    members.clone().flat_map(move |u| (u + 1..members.end).map(move |v| (u, v)))
}

fn fact(outcome: &Outcome, name: &str) -> u64 {
    let (_, value) = outcome.facts.iter().find(|(key, _)| *key == name).unwrap();
    value.as_u64().unwrap()
}

/// The bound of Theorem 5.1.
fn most_branches(s: usize) -> usize {
    2 * s + s.isqrt()
}

/// Checks the optimum, both sides of the decision, the node counts and the kernel's size.
fn assert_optimum(instance: &Instance, s: usize, optimum: Cost) {
    let outcome = run(&Task::new(instance)).unwrap();
    assert_eq!(outcome.lower_bound, Some(optimum), "{instance:?}");
    assert_eq!(instance.cost(&outcome.solution.unwrap()), Ok(optimum), "{instance:?}");
    for budget in [optimum - 1, optimum, optimum + 3] {
        let outcome = run(&Task { at_most: Some(budget), ..Task::new(instance) }).unwrap();
        let cost = outcome.solution.as_ref().map(|solution| instance.cost(solution).unwrap());
        assert_eq!(cost.map(|cost| cost <= budget), (budget >= optimum).then_some(true), "{instance:?}");
        assert!(outcome.lower_bound.unwrap() <= optimum);
        let most_nodes: f64 = (0..=budget as i32).map(|depth| (most_branches(s) as f64).powi(depth)).sum();
        assert!(fact(&outcome, "search_nodes") as f64 <= most_nodes);
        let per_edit = if s == 1 { 6 } else { 8 * s * s - 4 };
        assert!(Cost::from(fact(&outcome, "kernel_vertices")) <= per_edit as Cost * budget.max(0));
    }
}

#[test]
fn agrees_with_brute_force_on_all_small_graphs() {
    for graph in (0..=7).flat_map(all_graphs) {
        for s in 1..=3 {
            let instance = instance(graph.clone(), s);
            assert_optimum(&instance, s, brute_force(&instance));
        }
    }
}

fn agree_on_generated_graphs(cases: usize, most_vertices: usize) {
    let mut random = seeded(1);
    for s in [1, 1, 2, 2, 3, 4].into_iter().cycle().take(cases) {
        let instance = instance(random_graph(random.random_range(8..=most_vertices), &mut random), s);
        assert_optimum(&instance, s, brute_force(&instance));
    }
}

#[test]
fn agrees_with_brute_force_on_generated_graphs() {
    agree_on_generated_graphs(120, 9);
}

#[test]
#[ignore = "a long run"]
fn long_agreement_run() {
    agree_on_generated_graphs(6000, 10);
    check_rules(2000);
}

/// The bare branching: no reduction rule, no fixed pairs.
fn is_solvable(graph: &AdjacencyLists, s: usize, budget: Cost) -> bool {
    let Some(forbidden) = ForbiddenSubgraph::find(graph, s) else {
        return budget >= 0;
    };
    if count_obstacles(graph, s, |_| false, budget, &Stop::default()) > budget {
        return false;
    }
    for edits in search::branches(&forbidden) {
        let budget_left = budget - edits.len() as Cost;
        if budget_left < 0 {
            continue;
        }
        let mut edited = graph.clone();
        for pair in edits {
            edited.toggle(pair);
        }
        if is_solvable(&edited, s, budget_left) {
            return true;
        }
    }
    false
}

/// An s-plex on the vertices below `core`, large enough for Rule 2, and a few vertices around it that
/// meet nearly all of it, about half, or little. Returns the graph and `core`.
fn core_with_contacts(s: usize, random: &mut Random) -> (Graph, Vertex) {
    let slack = s as Vertex - 1;
    let extra = random.random_range(1..=4);
    let core = 4 * slack * (extra + slack) + random.random_range(2..=12);
    let degrees = [0, 1, 2, core / 2 - 1, core / 2, core / 2 + 1, core - 2, core - 1, core];
    let mut missed: Vec<Vertex> = vec![0; core as usize];
    let mut edges = Vec::new();
    for v in core..core + extra {
        let degree = degrees[random.random_range(0..degrees.len())];
        // The members that miss the most so far get the edges.
        let mut order: Vec<_> = (0..core).collect();
        order.shuffle(random);
        order.sort_by_key(|&u| Reverse(missed[u as usize]));
        let (neighbours, others) = order.split_at(degree as usize);
        edges.extend(neighbours.iter().map(|&u| (u, v)));
        if degree > 2 {
            for &u in others {
                missed[u as usize] += 1;
            }
        }
    }
    edges.extend(clique(core..core + extra).filter(|_| random.random()));
    for (u, v) in clique(0..core) {
        let has_slack = missed[u as usize] < slack && missed[v as usize] < slack;
        if has_slack && random.random_ratio(1, 2 * core) {
            missed[u as usize] += 1;
            missed[v as usize] += 1;
        } else {
            edges.push((u, v));
        }
    }
    (Graph::unweighted((core + extra) as usize, edges).unwrap(), core)
}

/// The cheapest partition in which the vertices of `together` share a cluster, by trying all.
fn best_keeping(instance: &Instance, together: &[Vertex]) -> (Cost, ClusterLists) {
    let start = if together.is_empty() { Vec::new() } else { vec![together.to_vec()] };
    let mut partitions = vec![start];
    for v in instance.graph.vertices().filter(|v| !together.contains(v)) {
        let mut with_v = Vec::new();
        for mut partition in partitions {
            for cluster in 0..partition.len() {
                let mut larger = partition.clone();
                larger[cluster].push(v);
                with_v.push(larger);
            }
            partition.push(vec![v]);
            with_v.push(partition);
        }
        partitions = with_v;
    }
    partitions.into_iter().map(|partition| (cost_of(instance, partition.clone()), partition)).min().unwrap()
}

fn cost_of(instance: &Instance, partition: ClusterLists) -> Cost {
    instance.cost(&solution_of(instance, partition)).unwrap()
}

fn reduced_editor(instance: &Instance, steps: &mut Steps) -> GraphEditor {
    let mut editor = editor_of(instance).unwrap();
    reduce_fully(&mut editor, &Stop::default(), steps).unwrap();
    editor
}

/// A random partition into at most three clusters, which keeps only some of `inner` together.
fn scattered_partition(graph: &Graph, inner: &[Vertex], random: &mut Random) -> ClusterLists {
    let mut clusters = vec![Vec::new(); 3];
    let stray_chance = random.random_range(0.0..0.7);
    for v in graph.vertices() {
        let strays = !inner.contains(&v) || random.random_bool(stray_chance);
        let cluster: usize = if strays { random.random_range(0..3) } else { 0 };
        clusters[cluster].push(v);
    }
    clusters.retain(|cluster| !cluster.is_empty());
    clusters
}

fn check_rules(cases: usize) {
    let mut random = seeded(2);
    let mut steps = Steps::default();
    for s in [2, 2, 2, 3].into_iter().cycle().take(cases) {
        let (graph, core) = core_with_contacts(s, &mut random);
        let input = instance(graph, s);
        let editor = reduced_editor(&input, &mut steps);
        let vertices = editor.remaining();
        let kernel = instance(editor.graph.induced(&vertices).to_graph(), s);

        // What stands for the core in the kernel.
        let contacts = core..input.graph.vertices().end;
        let inner: Vec<_> =
            kernel.graph.vertices().filter(|&v| !contacts.contains(&vertices[v as usize])).collect();
        let (kernel_optimum, best) = best_keeping(&kernel, &inner);
        let (input_optimum, _) = best_keeping(&input, &Vec::from_iter(0..core));
        assert_eq!(input_optimum, kernel_optimum + editor.paid, "{input:?}");

        // Lifting must also cope with solutions that split the new clique.
        let scattered = scattered_partition(&kernel.graph, &inner, &mut random);
        for partition in [best, scattered] {
            let promised = cost_of(&kernel, partition.clone()) + editor.paid;
            let lifted = reduced_editor(&input, &mut Steps::default()).lift(renumbered(partition, &vertices));
            assert!(cost_of(&input, lifted) <= promised, "{input:?}");
        }
    }
    assert_eq!(steps.names(), ["rule_1", "rule_2", "rule_2_case_1", "rule_2_case_2", "rule_2_case_3"]);
}

#[test]
fn rule_2_keeps_the_optimum_and_lifts_any_partition() {
    check_rules(300);
}

/// Three cliques, with four random pairs toggled.
fn noisy_cliques(sizes: Range<Vertex>, random: &mut Random) -> AdjacencyLists {
    let mut edges = Vec::new();
    let mut n = 0;
    for _ in 0..3 {
        let size = random.random_range(sizes.clone());
        edges.extend(clique(n..n + size));
        n += size;
    }
    let mut graph = AdjacencyLists::new(&Graph::unweighted(n as usize, edges).unwrap());
    for _ in 0..4 {
        let v = random.random_range(1..n);
        let u = random.random_range(0..v);
        graph.toggle((u, v));
    }
    graph
}

#[test]
fn interleaving_keeps_the_optimum_of_the_bare_branching() {
    let mut random = seeded(3);
    let mut steps = BTreeSet::new();
    for s in [1, 2].into_iter().cycle().take(160) {
        // Rule 2 needs larger cliques than the twin rule.
        let sizes = if s == 1 { 2..9 } else { 2..36 };
        let graph = noisy_cliques(sizes, &mut random);
        let instance = instance(graph.to_graph(), s);
        let optimum = (0..).find(|&budget| is_solvable(&graph, s, budget)).unwrap();
        assert_optimum(&instance, s, optimum);
        // Without a kernel in front, the search has to reduce, undo and lift by itself.
        let mut effort = Effort::default();
        let mut decide = |budget| search(graph.clone(), s, budget, &Stop::default(), &mut effort).unwrap();
        assert_eq!(decide(optimum - 1), None);
        assert_eq!(cost_of(&instance, decide(optimum).unwrap()), optimum);
        steps.extend(effort.steps.names());
    }
    for step in ["interleaved_kernel", "twin_rule", "rule_2"] {
        assert!(steps.contains(step), "{steps:?}");
    }
}

#[test]
fn the_kernel_for_cliques_keeps_the_answer() {
    for graph in (0..=7).flat_map(all_graphs) {
        let input = Instance::new(Problem::ClusterEditing, graph);
        let optimum = brute_force(&input);
        let Ok(Kernel::Reduced { instance, budget }) = reduce(&input, optimum) else { panic!("{input:?}") };
        assert_eq!(brute_force(&instance), budget);
        assert!(instance.names.len() as Cost <= 6 * budget);
    }
}

#[test]
fn pairs_of_cliques_exceed_the_printed_kernel_bound() {
    for (s, k) in [(2, 5), (3, 17)] {
        let size = 4 * s * s - 2;
        let cliques = (0..2 * k).flat_map(|i| clique(i * size..(i + 1) * size));
        let bridges = (0..k).map(|i| (2 * i * size, (2 * i + 1) * size));
        let n = 2 * k * size;
        let printed_bound = (8 * s * s - 6) * k + 8 * (s - 1) * (s - 1);
        assert!(n > printed_bound);
        let input = instance(Graph::unweighted(n as usize, cliques.chain(bridges)).unwrap(), s as usize);
        assert_eq!(
            reduce(&input, k.into()),
            Ok(Kernel::Reduced { instance: input.clone().into(), budget: k.into() })
        );
        assert_eq!(reduce(&input, (k - 1).into()), Ok(Kernel::NoSolution));
        assert_optimum(&input, s as usize, k.into());
    }
}

#[test]
fn new_vertices_get_unused_names() {
    let edges = clique(0..40).chain((0..20).map(|v| (v, 40))).chain([(40, 41)]);
    let mut input = instance(Graph::unweighted(42, edges).unwrap(), 2);
    input.names[41] = "new1".into();
    let Ok(Kernel::Reduced { instance, budget }) = reduce(&input, 20) else { panic!("{input:?}") };
    assert_eq!(instance.validate(), Ok(()));
    assert_eq!(instance.names.len(), 14);
    assert_eq!(budget, 6);
    assert_eq!(instance.names[..4], ["41", "new1", "new2", "new3"]);
}

fn is_splex_graph(graph: &Graph, s: usize) -> bool {
    components(graph).iter().all(|members| members.iter().all(|&v| graph.degree(v) + s >= members.len()))
}

/// Returns the size of the witness, or 0 if the graph needs none.
fn assert_minimal_witness(graph: &Graph, s: usize) -> usize {
    let Some(witness) = minimal_forbidden_subgraph(graph, s) else {
        assert!(is_splex_graph(graph, s), "{graph:?}");
        return 0;
    };
    assert!(!is_splex_graph(&induced(graph, &witness), s), "{graph:?}");
    for skipped in &witness {
        let rest: Vec<_> = witness.iter().copied().filter(|v| v != skipped).collect();
        assert!(is_splex_graph(&induced(graph, &rest), s), "{graph:?}");
    }
    let t = (1..).take_while(|t| t * (t + 1) <= s).last().unwrap_or(1);
    assert!(witness.len() <= s + t + 1);
    let forbidden = ForbiddenSubgraph::find(&AdjacencyLists::new(graph), s).unwrap();
    assert!(search::branches(&forbidden).len() <= most_branches(s));
    witness.len()
}

#[test]
fn witnesses_are_minimal() {
    let mut random = seeded(4);
    let larger = (0..600).map(|_| random_graph(random.random_range(8..=24), &mut random));
    for graph in (0..=7).flat_map(all_graphs).chain(larger) {
        for s in 1..=7 {
            assert_minimal_witness(&graph, s);
        }
    }
}

#[test]
fn witnesses_where_the_printed_algorithms_fail() {
    for s in 1..=4 {
        let star = Graph::unweighted(s + 2, (1..=s as Vertex + 1).map(|leaf| (0, leaf))).unwrap();
        assert_eq!(assert_minimal_witness(&star, s), s + 2);
    }
    let edges = [(1, 2), (1, 5), (2, 5), (3, 4), (3, 6), (4, 6), (4, 7), (5, 7)];
    for shift in 0..7 {
        let graph = Graph::unweighted(7, edges.map(|(u, v)| ((u + shift) % 7, (v + shift) % 7))).unwrap();
        assert_eq!(assert_minimal_witness(&graph, 4), 6);
    }
    let two_cliques = clique(0..4).chain(clique(4..9)).chain([(0, 9), (4, 9)]);
    assert_eq!(assert_minimal_witness(&Graph::unweighted(10, two_cliques).unwrap(), 7), 10);
}

#[test]
fn weights_are_refused_unless_all_are_one() {
    let path = |weight| Graph::new(vec![0; 3], vec![(0, 1, 10), (1, 2, weight)]).unwrap();
    let tenths = |weight| Instance { decimals: 1, missing_cost: 10, ..instance(path(weight), 1) };
    assert!(run(&Task::new(&tenths(15))).unwrap_err().0.contains("no weights"));
    assert!(reduce(&tenths(15), 10).unwrap_err().0.contains("no weights"));
    let outcome = run(&Task { at_most: Some(9), ..Task::new(&tenths(10)) }).unwrap();
    assert_eq!(outcome.solution, None);
    assert_eq!(outcome.lower_bound, Some(10));
}

#[test]
fn extreme_options_and_a_stopped_search() {
    let cycle = Graph::unweighted(6, (0..6).map(|v| (v, (v + 1) % 6))).unwrap();
    assert_eq!(run(&Task::new(&instance(cycle.clone(), usize::MAX))).unwrap().lower_bound, Some(0));
    let input = instance(cycle, 1);
    for budget in [Cost::MIN, Cost::MAX] {
        let outcome = run(&Task { at_most: Some(budget), ..Task::new(&input) }).unwrap();
        assert_eq!(outcome.solution.is_some(), budget > 0);
        assert_eq!(reduce(&input, budget) == Ok(Kernel::NoSolution), budget < 0);
    }
    let outcome = run(&Task { stop: Stop::default().within(Duration::ZERO), ..Task::new(&input) }).unwrap();
    assert_eq!(input.cost(&outcome.solution.unwrap()), Ok(3));
    assert_eq!(outcome.lower_bound, None);
}
