use std::collections::BTreeSet;
use std::time::Duration;

use clustercert_checker::Vertex;
use rand::Rng;
use rand::seq::SliceRandom;

use super::forbidden::Forbidden;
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

fn clique(members: std::ops::Range<Vertex>) -> impl Iterator<Item = (Vertex, Vertex)> {
    members.clone().flat_map(move |u| (u + 1..members.end).map(move |v| (u, v)))
}

fn fact(outcome: &Outcome, name: &str) -> u64 {
    outcome.facts.iter().find(|fact| fact.0 == name).unwrap().1.as_u64().unwrap()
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
        let most_nodes: f64 = (0..=budget as i32).map(|depth| ((2 * s + s.isqrt()) as f64).powi(depth)).sum();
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

/// The optimum by the bare branching: no reduction rule, no fixed pairs.
fn plain_optimum(graph: &Graph, s: usize) -> Cost {
    fn solvable(graph: &mut Adjacency, s: usize, budget: Cost) -> bool {
        let Some(forbidden) = Forbidden::find(graph, s) else { return budget >= 0 };
        count_obstacles(graph, s, |_| false, budget, &Stop::default()) <= budget
            && search::branches(&forbidden).into_iter().filter(|edits| edits.len() as Cost <= budget).any(
                |edits| {
                    edits.iter().for_each(|&pair| graph.toggle(pair));
                    let found = solvable(graph, s, budget - edits.len() as Cost);
                    edits.iter().for_each(|&pair| graph.toggle(pair));
                    found
                },
            )
    }
    (0..).find(|&budget| solvable(&mut Adjacency::new(graph), s, budget)).unwrap()
}

/// An s-plex on the vertices below `core`, large enough for Rule 2, and a few vertices around it that
/// meet nearly all of it, about half, or little.
fn core_with_contacts(s: usize, random: &mut Random) -> (Graph, Vertex) {
    let (slack, extra) = (s as Vertex - 1, random.random_range(1..=4));
    let core = 4 * slack * (extra + slack) + random.random_range(2..=12);
    let mut missed = vec![0; core as usize];
    let mut edges = Vec::new();
    for v in core..core + extra {
        let degree = [0, 1, 2, core / 2 - 1, core / 2, core / 2 + 1, core - 2, core - 1, core]
            [random.random_range(0..9)];
        let mut order: Vec<_> = (0..core).collect();
        order.shuffle(random);
        order.sort_by_key(|&u| std::cmp::Reverse(missed[u as usize]));
        edges.extend(order[..degree as usize].iter().map(|&u| (u, v)));
        if degree > 2 {
            order[degree as usize..].iter().for_each(|&u| missed[u as usize] += 1);
        }
    }
    edges.extend(clique(core..core + extra).filter(|_| random.random()));
    for (u, v) in clique(0..core) {
        if missed[u as usize].max(missed[v as usize]) < slack && random.random_ratio(1, 2 * core) {
            [u, v].into_iter().for_each(|end| missed[end as usize] += 1);
        } else {
            edges.push((u, v));
        }
    }
    (Graph::unweighted((core + extra) as usize, edges).unwrap(), core)
}

/// The cheapest partition in which the vertices of `together` share a cluster.
fn best_keeping(instance: &Instance, together: &[Vertex]) -> (Cost, Partition) {
    let mut partitions = vec![Vec::from_iter((!together.is_empty()).then(|| together.to_vec()))];
    for v in instance.graph.vertices().filter(|v| !together.contains(v)) {
        let extend = |partition: Partition| {
            (0..=partition.len()).map(move |home| {
                let mut larger = partition.clone();
                larger.resize(partition.len().max(home + 1), Vec::new());
                larger[home].push(v);
                larger
            })
        };
        partitions = partitions.into_iter().flat_map(extend).collect();
    }
    partitions.into_iter().map(|partition| (cost_of(instance, partition.clone()), partition)).min().unwrap()
}

fn cost_of(instance: &Instance, partition: Partition) -> Cost {
    instance.cost(&solution_of(instance, partition)).unwrap()
}

fn check_rules(cases: usize) {
    let (mut random, mut effort) = (seeded(2), Effort::default());
    for s in [2, 2, 2, 3].into_iter().cycle().take(cases) {
        let (graph, core) = core_with_contacts(s, &mut random);
        let input = instance(graph, s);
        let reduced = |effort: &mut Effort| {
            let mut editor = editor_of(&input).unwrap();
            reduce_fully(&mut editor, &Stop::default(), &mut effort.steps).unwrap();
            editor
        };
        let editor = reduced(&mut effort);
        let vertices = editor.remaining();
        let kernel = instance(editor.graph.induced(&vertices).to_graph(), s);
        let contacts = core..input.graph.vertices().end;
        let inner: Vec<_> =
            kernel.graph.vertices().filter(|&v| !contacts.contains(&vertices[v as usize])).collect();
        let (kernel_optimum, best) = best_keeping(&kernel, &inner);
        assert_eq!(
            best_keeping(&input, &Vec::from_iter(0..core)).0,
            kernel_optimum + editor.paid,
            "{input:?}"
        );

        // Lifting must also cope with solutions that split the new clique.
        let mut scattered = vec![Vec::new(); 3];
        let strays = random.random_range(0.0..0.7);
        for v in kernel.graph.vertices() {
            let stray = !inner.contains(&v) || random.random_bool(strays);
            scattered[if stray { random.random_range(0..3) } else { 0 }].push(v);
        }
        scattered.retain(|cluster| !cluster.is_empty());
        for mut partition in [best, scattered] {
            let promised = cost_of(&kernel, partition.clone()) + editor.paid;
            partition.iter_mut().flatten().for_each(|v| *v = vertices[*v as usize]);
            let lifted = reduced(&mut Effort::default()).lift(partition);
            assert!(cost_of(&input, lifted) <= promised, "{input:?}");
        }
    }
    let steps = ["rule_1", "rule_2", "rule_2_case_1", "rule_2_case_2", "rule_2_case_3"];
    assert_eq!(effort.steps.names(), steps);
}

#[test]
fn rule_2_keeps_the_optimum_and_lifts_any_partition() {
    check_rules(300);
}

#[test]
fn interleaving_keeps_the_optimum_of_the_bare_branching() {
    let (mut random, mut steps) = (seeded(3), BTreeSet::new());
    for case in 0..160 {
        let s = 1 + case % 2;
        let (mut edges, mut n) = (Vec::new(), 0);
        for _ in 0..3 {
            let size = random.random_range(2..[9, 36][s - 1]);
            edges.extend(clique(n..n + size));
            n += size;
        }
        let mut graph = Adjacency::new(&Graph::unweighted(n as usize, edges).unwrap());
        for _ in 0..4 {
            let u = random.random_range(1..n);
            graph.toggle((u, random.random_range(0..u)));
        }
        let instance = instance(graph.to_graph(), s);
        let optimum = plain_optimum(&instance.graph, s);
        assert_optimum(&instance, s, optimum);
        // Without a kernel in front, the search has to reduce, undo and lift by itself.
        let mut effort = Effort::default();
        let mut decide = |budget| search(graph.clone(), s, budget, &Stop::default(), &mut effort).unwrap();
        assert_eq!(decide(optimum - 1), None);
        assert_eq!(cost_of(&instance, decide(optimum).unwrap()), optimum);
        steps.extend(effort.steps.names());
    }
    assert!(
        ["interleaved_kernel", "twin_rule", "rule_2"].iter().all(|step| steps.contains(step)),
        "{steps:?}"
    );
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
        let input =
            instance(Graph::unweighted((2 * k * size) as usize, cliques.chain(bridges)).unwrap(), s as usize);
        assert!(2 * k * size > (8 * s * s - 6) * k + 8 * (s - 1) * (s - 1));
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
    let Ok(Kernel::Reduced { instance, budget }) = reduce(&input, 20) else { panic!() };
    assert_eq!((instance.validate(), instance.names.len(), budget), (Ok(()), 14, 6));
    assert_eq!(instance.names[..4], ["41", "new1", "new2", "new3"]);
}

fn is_splex_graph(graph: &Graph, s: usize) -> bool {
    components(graph).iter().all(|members| members.iter().all(|&v| graph.degree(v) + s >= members.len()))
}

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
    assert!(
        search::branches(&Forbidden::find(&Adjacency::new(graph), s).unwrap()).len() <= 2 * s + s.isqrt()
    );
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
    assert_eq!((outcome.solution, outcome.lower_bound), (None, Some(10)));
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
    assert_eq!((input.cost(&outcome.solution.unwrap()), outcome.lower_bound), (Ok(3), None));
}
