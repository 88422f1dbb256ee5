//! Cluster and co-cluster vertex deletion, by rank rows on the kept vertices.

mod component;
mod kept;
mod model;
mod piece;
mod rank;

use clustercert_checker::{Graph, Problem, Solution, Vertex};
use rand::RngCore;

use crate::graphs::{components, induced};
use crate::method::{Outcome, Task};
use crate::prover::parts;
use crate::prover::threads::map_on_threads;
use crate::random::{Random, seeded};
use kept::Kept;
use piece::{Piece, Shape};

/// A complement with this many pairs may be built, however sparse the graph.
const FREE_PAIRS: usize = 1 << 21;
/// About the number of moves in the first anneals.
const FIRST_MOVES: usize = 1 << 17;

pub fn prove(task: &Task) -> Outcome {
    let (graph, mut random) = (&task.instance.graph, seeded(task.seed));
    let mut start = vec![false; graph.vertex_count()];
    task.known.iter().flat_map(|known| known.clusters.concat()).for_each(|v| start[v as usize] = true);
    let pairs = graph.vertex_count() * graph.vertex_count().saturating_sub(1) / 2;
    if task.instance.problem == Problem::ClusterVertexDeletion {
        return by_components(task, graph, Shape::Cliques, &start, random);
    } else if 2 * graph.edge_count() >= pairs {
        return by_components(task, &complement(graph), Shape::Cliques, &start, random);
    }
    let mut whole = Piece::new(graph.clone(), graph.vertices().collect(), Shape::Multipartite);
    let (start, is_stable) = first_multipartite(&whole, &start, task, &mut random);
    whole.find_keepable_edges(start.iter().filter(|&&kept| kept).count());
    if is_stable && whole.keepable.is_empty() {
        let mut outcome = by_components(task, graph, Shape::Stable, &start, random);
        if let Some(solution) = &mut outcome.solution {
            solution.clusters = vec![solution.clusters.concat()];
            solution.clusters[0].sort_unstable();
        }
        outcome
    } else if 2 * whole.keepable.len() > graph.edge_count() && pairs <= FREE_PAIRS {
        by_components(task, &complement(graph), Shape::Cliques, &start, random)
    } else {
        parts::prove(task, Solution::default(), vec![component::part(whole, start, random, &task.stop)])
    }
}

/// A good solution that is no smaller than `known`, and whether it has only one part.
fn first_multipartite(whole: &Piece, known: &[bool], task: &Task, random: &mut Random) -> (Vec<bool>, bool) {
    let sweeps = (FIRST_MOVES / known.len()).min(20);
    let stable = Kept::by_degree(&whole.graph, Shape::Stable).anneal(sweeps, random, &task.stop);
    let best = Kept::of(&whole.graph, whole.shape, &whole.combine(&stable, known));
    let best = best.anneal(sweeps, random, &task.stop);
    let is_stable = Kept::of(&whole.graph, whole.shape, &best).clusters().count() == 1;
    (best, is_stable)
}

fn by_components(task: &Task, graph: &Graph, shape: Shape, start: &[bool], mut random: Random) -> Outcome {
    let is_settled = |members: &Vec<Vertex>| {
        members.len() == 1
            || shape == Shape::Cliques && members.iter().all(|&v| graph.degree(v) == members.len() - 1)
    };
    let (settled, open): (Vec<_>, Vec<_>) = components(graph).into_iter().partition(is_settled);
    let jobs: Vec<_> = open.into_iter().map(|members| (members, seeded(random.next_u64()))).collect();
    let parts = map_on_threads(task.threads, jobs, |(members, random)| {
        let start = members.iter().map(|&v| start[v as usize]).collect();
        component::part(Piece::new(induced(graph, &members), members, shape), start, random, &task.stop)
    });
    parts::prove(task, Solution::from(settled), parts)
}

fn complement(graph: &Graph) -> Graph {
    let pairs = graph.vertices().flat_map(|v| (0..v).map(move |u| (u, v)));
    Graph::unweighted(graph.vertex_count(), pairs.filter(|&(u, v)| !graph.adjacent(v, u)))
        .expect("a complement is a graph")
}
