//! Agreement with brute force, each rule and case, and the inputs on which the paper's text fails.

mod deletion;
mod kernel;
mod subgraphs;

use std::ops::Range;
use std::time::Duration;

use clustercert_checker::{Cost, Graph, INFEASIBLE, Instance, Problem, Vertex};

use crate::crosscheck::generate::all_graphs;
use crate::kind::Kind;
use crate::method::{Outcome, Refusal, Task};
use crate::solvers::oracles::brute_force as optimum;
use crate::stop::Stop;
use crate::table;

type EdgePairs = Vec<(Vertex, Vertex)>;

/// "12 23" is the path on the vertices 1, 2 and 3.
fn edges(text: &str) -> EdgePairs {
    let end = |pair: &str, i: usize| Vertex::from(pair.as_bytes()[i] - b'1');
    text.split(' ').map(|pair| (end(pair, 0), end(pair, 1))).collect()
}

fn clique(members: Range<Vertex>) -> EdgePairs {
    members.clone().flat_map(|u| (u + 1..members.end).map(move |v| (u, v))).collect()
}

fn graph(edge_lists: &[EdgePairs]) -> Graph {
    let edges = edge_lists.concat();
    let n = edges.iter().map(|&(u, v)| u.max(v) + 1).max().unwrap_or(0);
    Graph::unweighted(n as usize, edges).unwrap()
}

/// The edges that leave a set, which has a bit per vertex.
pub(super) fn boundary(graph: &Graph, set: u32) -> usize {
    let contains = |v: Vertex| set & (1 << v) != 0;
    graph.edges().filter(|&(u, v, _)| contains(u) != contains(v)).count()
}

fn small_graphs(most_vertices: usize) -> impl Iterator<Item = Graph> {
    std::iter::once(graph(&[])).chain((1..=most_vertices).flat_map(all_graphs))
}

fn deletion(graph: Graph, max_clusters: Option<usize>) -> Instance {
    Instance::new(Problem::HighlyConnectedDeletion { max_clusters }, graph)
}

fn try_solve(method: &str, task: &Task) -> Result<Outcome, Refusal> {
    let method = table::method(Kind::of(&task.instance.problem), method).unwrap();
    (method.run)(task)
}

fn solve(method: &str, task: &Task) -> Outcome {
    try_solve(method, task).unwrap()
}

fn decide(method: &str, instance: &Instance, at_most: Cost) -> Outcome {
    solve(method, &Task { at_most: Some(at_most), ..Task::new(instance) })
}

/// Optimises, and decides at the optimum and one below. Returns the outcome of optimising.
fn assert_optimum(method: &str, instance: &Instance, optimum: Cost) -> Outcome {
    let cost_of = |outcome: &Outcome| {
        outcome.solution.as_ref().map_or(INFEASIBLE, |solution| instance.cost(solution).unwrap())
    };
    let outcome = solve(method, &Task::new(instance));
    assert_eq!(cost_of(&outcome), optimum, "{method} on {instance:?}");
    assert_eq!(outcome.lower_bound, Some(optimum), "{method} on {instance:?}");
    let budgets = if optimum == INFEASIBLE { [3, INFEASIBLE - 1] } else { [optimum - 1, optimum] };
    for budget in budgets {
        let decision = decide(method, instance, budget);
        let cost = cost_of(&decision);
        let bound = decision.lower_bound.unwrap();
        let right = if budget == optimum { cost == optimum } else { cost == INFEASIBLE && bound > budget };
        assert!(right && bound <= optimum, "{method} within {budget} gives {bound}..{cost} on {instance:?}");
    }
    outcome
}

/// How often the run reached a step.
fn times(outcome: &Outcome, step: &str) -> u64 {
    let (_, steps) = outcome.facts.iter().find(|(name, _)| *name == "steps").unwrap();
    steps[step].as_u64().unwrap_or(0)
}

#[test]
fn a_stopped_search_claims_only_what_holds() {
    let ring = graph(&[edges("12 13 23 24 34 35 45 46 56 57 67 68 78 71 81 82")]);
    let deletion = deletion(ring.clone(), Some(5));
    let isolated = Instance::new(Problem::IsolatedSubgraph { size: 3 }, ring.clone());
    let seeded = Instance::new(Problem::SeededSubgraph { seeds: vec![0], extra: 2 }, ring);
    for method in super::METHODS {
        let instances = [&deletion, &isolated, &seeded];
        let instance =
            instances.iter().find(|instance| Kind::of(&instance.problem) == method.problems[0]).unwrap();
        let stop = Stop::default().within(Duration::ZERO);
        let outcome = (method.run)(&Task { stop, ..Task::new(instance) }).unwrap();
        assert!(outcome.solution.is_none(), "{}", method.name);
        assert!(outcome.lower_bound.unwrap() <= optimum(instance), "{}", method.name);
    }
}
