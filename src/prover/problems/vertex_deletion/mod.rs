//! Cluster and co-cluster vertex deletion, by rank rows on the kept vertices.
//!
//! Deleting more vertices from a solution leaves a solution. So on any small set of vertices, the kept
//! ones weigh no more than the heaviest solution of that set by itself: a rank [`row`].
//!
//! - this file chooses the [`graph`]s to work on, each of which is one lemma;
//! - [`component`] proves such a lemma, with the engine on a [`model`];
//! - [`obstacles`] are the cheap rows, and [`local_cuts`] the strong ones, each found in a [`region`];
//! - [`simplex`] solves the linear program of a local cut;
//! - [`kept`] is the local search.

mod component;
mod graph;
mod kept;
mod local_cuts;
mod model;
mod obstacles;
mod region;
mod row;
mod simplex;
mod tuning;

use clustercert_checker::{Graph, Problem, Solution, Vertex};
use rand::RngCore;

use crate::graphs::{components, induced};
use crate::method::{Outcome, Task};
use crate::prover::parts;
use crate::prover::threads::map_on_threads;
use crate::random::{Random, seeded};
use graph::{DeletionGraph, KeptShape};
use kept::KeptSet;

pub fn prove(task: &Task) -> Outcome {
    let graph = &task.instance.graph;
    let random = seeded(task.seed);
    let mut start = vec![false; graph.vertex_count()];
    if let Some(known) = task.known {
        for &v in known.clusters.iter().flatten() {
            start[v as usize] = true;
        }
    }
    if task.instance.problem == Problem::ClusterVertexDeletion {
        prove_components(task, graph, KeptShape::Cliques, &start, random)
    } else if 2 * graph.edge_count() >= pair_count(graph) {
        prove_components(task, &complement(graph), KeptShape::Cliques, &start, random)
    } else {
        prove_sparse_co_cluster(task, &start, random)
    }
}

/// The complement of a sparse graph may be too large to build. But few edges have enough neighbours to
/// be in a better solution than a good one, so that is found first.
fn prove_sparse_co_cluster(task: &Task, known: &[bool], mut random: Random) -> Outcome {
    let graph = &task.instance.graph;
    let mut whole = DeletionGraph::new(graph.clone(), graph.vertices().collect(), KeptShape::Multipartite);
    let start = first_multipartite(task, &whole, known, &mut random);
    whole.find_keepable_edges(start.iter().filter(|&&is_kept| is_kept).count());

    let starts_without_edges =
        KeptSet::from_flags(graph, KeptShape::Multipartite, &start).clusters().count() == 1;
    let are_most_edges_keepable = 2 * whole.keepable_edge_count() > graph.edge_count();
    if starts_without_edges && whole.keepable_edge_count() == 0 {
        // The problem is vertex cover, and all that is kept is one cluster.
        let mut outcome = prove_components(task, graph, KeptShape::Stable, &start, random);
        if let Some(solution) = &mut outcome.solution {
            let mut kept = solution.clusters.concat();
            kept.sort_unstable();
            solution.clusters = vec![kept];
        }
        outcome
    } else if are_most_edges_keepable && pair_count(graph) <= tuning::MOST_PAIRS_TO_COMPLEMENT {
        prove_components(task, &complement(graph), KeptShape::Cliques, &start, random)
    } else {
        parts::prove(task, Solution::default(), vec![component::part(whole, start, random, &task.stop)])
    }
}

/// A good solution that is no smaller than `known`.
fn first_multipartite(task: &Task, whole: &DeletionGraph, known: &[bool], random: &mut Random) -> Vec<bool> {
    let sweeps = (tuning::FIRST_ANNEAL_MOVES / known.len()).min(tuning::FIRST_ANNEAL_MOST_SWEEPS);
    let stable = KeptSet::by_degree(&whole.graph, KeptShape::Stable).anneal(sweeps, random, &task.stop);
    let better = whole.combine(&stable, known);
    KeptSet::from_flags(&whole.graph, whole.shape, &better).anneal(sweeps, random, &task.stop)
}

/// For a shape that a set has just if it has it in each component.
fn prove_components(
    task: &Task,
    graph: &Graph,
    shape: KeptShape,
    start: &[bool],
    mut random: Random,
) -> Outcome {
    let is_clique = |members: &[Vertex]| members.iter().all(|&v| graph.degree(v) == members.len() - 1);
    let mut all_kept = Vec::new();
    let mut jobs = Vec::new();
    for members in components(graph) {
        if members.len() == 1 || (shape == KeptShape::Cliques && is_clique(&members)) {
            all_kept.push(members);
        } else {
            jobs.push((members, seeded(random.next_u64())));
        }
    }
    let searches = map_on_threads(task.threads, jobs, |(members, random)| {
        let own_start = members.iter().map(|&v| start[v as usize]).collect();
        let deletion = DeletionGraph::new(induced(graph, &members), members, shape);
        component::part(deletion, own_start, random, &task.stop)
    });
    parts::prove(task, Solution::from(all_kept), searches)
}

fn pair_count(graph: &Graph) -> usize {
    graph.vertex_count() * graph.vertex_count().saturating_sub(1) / 2
}

fn complement(graph: &Graph) -> Graph {
    let pairs = graph.vertices().flat_map(|v| (0..v).map(move |u| (u, v)));
    let non_edges = pairs.filter(|&(u, v)| !graph.adjacent(v, u));
    Graph::unweighted(graph.vertex_count(), non_edges).expect("a complement is a graph")
}
