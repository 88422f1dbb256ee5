//! For tests: every problem on every small graph, and every solution of each.

#[path = "../tests/oracles/cases.rs"]
mod random_cases;

use clustercert_checker::{
    Cost, Graph, INFEASIBLE, Instance, Limit, Measure, Problem, Resolution, Solution, Vertex,
};

use crate::cover::search_by_clusters;
use crate::meaning::{Meaning, asks_for_partition, decode};
use crate::pair_costs::pairs;
use crate::progress::Progress;
use crate::{Query, Unknown, brute_force};
pub use random_cases::{KINDS, case};

/// Each problem on all graphs of up to `most` vertices, and on weighted ones with random options.
pub fn instances(most: Vertex) -> Vec<Instance> {
    let mut instances = Vec::new();
    for n in 1..=most {
        for edges in all_graphs(n) {
            for problem in problems() {
                let vertex_weight = matches!(problem, Problem::BoundedSize { .. }).into();
                let edges = edges.iter().map(|&(u, v)| (u, v, 1)).collect();
                let graph = Graph::new(vec![vertex_weight; n as usize], edges).unwrap();
                instances.push(Instance::new(problem, graph));
            }
        }
    }
    instances.retain(|instance| instance.validate().is_ok());
    for kind in KINDS {
        for seed in 0..12 {
            instances.push(case(kind, most + 1, [3, 20, 1 << 24][seed as usize % 3], seed));
        }
    }
    instances
}

fn problems() -> Vec<Problem> {
    let mut problems = vec![
        Problem::ClusterEditing,
        Problem::SplexEditing { s: 2 },
        Problem::SplexEditing { s: 3 },
        Problem::ClusterVertexDeletion,
        Problem::CoClusterVertexDeletion,
        Problem::HighlyConnectedDeletion { max_clusters: None },
        Problem::HighlyConnectedDeletion { max_clusters: Some(3) },
        Problem::IsolatedSubgraph { size: 1 },
        Problem::IsolatedSubgraph { size: 3 },
        Problem::IsolatedSubgraph { size: 5 },
        Problem::SeededSubgraph { seeds: vec![0], extra: 3 },
        Problem::BoundedSize { budget: 5, terminals: vec![] },
        Problem::BoundedSize { budget: 7, terminals: vec![0, 1] },
        Problem::Modularity { resolution: Resolution { numerator: 1, denominator: 1 } },
        Problem::Cpm { resolution: Resolution { numerator: 2, denominator: 3 } },
    ];
    for measure in [Measure::Size, Measure::Nonedge, Measure::Nondeg] {
        let p = if measure == Measure::Size { 3 } else { 1 };
        problems.push(Problem::LocalPartition { measure, limit: Limit::Measure(p), vertex: Some(0) });
        problems.push(Problem::LocalPartition { measure, limit: Limit::Boundary(2), vertex: None });
    }
    problems
}

/// The edges of each graph on n vertices, up to isomorphism.
fn all_graphs(n: Vertex) -> Vec<Vec<(Vertex, Vertex)>> {
    let pairs: Vec<_> = (0..n).flat_map(|v| (0..v).map(move |u| (u, v))).collect();
    let bit =
        |u: Vertex, v: Vertex| 1 << pairs.iter().position(|&pair| pair == (u.min(v), u.max(v))).unwrap();
    let mut seen = vec![false; 1 << pairs.len()];
    let mut graphs = Vec::new();
    for first in 0..seen.len() {
        if !seen[first] {
            graphs.push(subset(&pairs, first));
        }
        // Swaps of two vertices lead to every relabelling.
        let mut waiting = vec![first];
        while let Some(graph) = waiting.pop() {
            if std::mem::replace(&mut seen[graph], true) {
                continue;
            }
            for other in 1..n {
                let swapped = |v| {
                    if v == 0 {
                        other
                    } else if v == other {
                        0
                    } else {
                        v
                    }
                };
                waiting.push(subset(&pairs, graph).iter().map(|&(u, v)| bit(swapped(u), swapped(v))).sum());
            }
        }
    }
    graphs
}

fn subset<T: Copy>(items: &[T], bits: usize) -> Vec<T> {
    (0..items.len()).filter(|index| bits >> index & 1 == 1).map(|index| items[index]).collect()
}

fn subsets<T: Copy>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..1 << items.len()).map(|bits| subset(items, bits))
}

fn partitions(n: Vertex) -> Vec<Vec<Vec<Vertex>>> {
    let Some(last) = n.checked_sub(1) else { return vec![Vec::new()] };
    let mut all = Vec::new();
    for smaller in partitions(last) {
        for index in 0..smaller.len() {
            let mut joined = smaller.clone();
            joined[index].push(last);
            all.push(joined);
        }
        all.push([smaller, vec![vec![last]]].concat());
    }
    all
}

/// All that the checker accepts, each with its cost.
pub fn solutions(instance: &Instance) -> Vec<(Solution, Cost)> {
    let (graph, problem) = (&instance.graph, &instance.problem);
    let mut guesses = Vec::new();
    if asks_for_partition(problem) {
        for clusters in partitions(graph.vertex_count() as Vertex) {
            let partition = Solution::from(clusters);
            let mut optional = Vec::new();
            if matches!(problem, Problem::SplexEditing { s: 2.. }) {
                let inside = pairs(instance).filter(|&(u, v)| holds(&partition, Meaning::Together(u, v)));
                optional.extend(inside.filter(|&(u, v)| !graph.adjacent(u, v)));
            }
            guesses.extend(subsets(&optional).map(|left_out| Solution { left_out, ..partition.clone() }));
        }
    } else {
        let meaning = if problem.is_one_cluster() { Meaning::Member } else { Meaning::Deleted };
        let statements: Vec<_> = graph.vertices().map(meaning).collect();
        guesses.extend(subsets(&statements).map(|chosen| decode(instance, chosen.into_iter())));
    }
    guesses.into_iter().filter_map(|guess| instance.cost(&guess).ok().map(|cost| (guess, cost))).collect()
}

pub fn holds(solution: &Solution, statement: Meaning) -> bool {
    let cluster_of = |v| solution.clusters.iter().find(|cluster| cluster.contains(&v));
    match statement {
        Meaning::Together(u, v) => cluster_of(u) == cluster_of(v),
        Meaning::Leads(u, v) => cluster_of(v).is_some_and(|cluster| cluster[0] == u),
        Meaning::LeftOut(u, v) => solution.left_out.contains(&(u, v)),
        Meaning::Deleted(v) => cluster_of(v).is_none(),
        Meaning::Member(v) => cluster_of(v).is_some(),
    }
}

pub fn optimum(instance: &Instance) -> Cost {
    brute_force(&Query::new(instance)).lower_bound.unwrap()
}

/// Holds a search to brute force. It gets no first solution, which would hide a bound that is too high.
pub fn assert_exact(instance: &Instance, search: impl Fn(&Query, &mut Progress) -> Result<(), Unknown>) {
    let best = optimum(instance);
    for at_most in [None, Some(best)] {
        let query = Query { at_most, ..Query::new(instance) };
        let answer = Progress::answer(&query, |progress| search_by_clusters(&query, progress, &search));
        let cost = answer.best.map_or(INFEASIBLE, |(_, cost)| cost);
        assert_eq!((answer.unknown, cost), (None, best), "at most {at_most:?}: {instance:?}");
        assert!(answer.lower_bound <= Some(best), "at most {at_most:?}: {instance:?}");
    }
}

#[test]
fn no_small_graph_or_partition_is_missed() {
    assert_eq!([1, 2, 3, 4, 5, 6].map(|n| all_graphs(n).len()), [1, 2, 4, 11, 34, 156]);
    assert_eq!([1, 2, 3, 4, 5, 6].map(|n| partitions(n).len()), [1, 2, 5, 15, 52, 203]);
}
