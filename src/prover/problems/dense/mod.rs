//! The problems whose clusters must be dense: s-plex editing for s ≥ 2, highly connected deletion,
//! and the isolated and the seeded subgraph.

mod anneal;
mod component;
mod moves;
mod pair_model;
mod piece;
mod pricing;
mod subgraph;
#[cfg(test)]
mod tests;

use clustercert_checker::{Graph, Objective, Problem, Solution};
use rand::RngCore;

use crate::graphs::components;
use crate::method::{Outcome, Task};
use crate::prover::parts::{self, Part};
use crate::prover::threads::map_on_threads;
use crate::random::seeded;
use component::Component;
use piece::Piece;
use subgraph::Subgraph;

pub fn prove_subgraph(task: &Task) -> Outcome {
    parts::prove(task, Solution::default(), vec![Box::new(Subgraph::new(task))])
}

pub fn prove_partition(task: &Task) -> Outcome {
    let (instance, objective) = (task.instance, Objective::new(task.instance));
    let n = instance.graph.vertex_count();
    let (most_clusters, usable) = match instance.problem {
        Problem::HighlyConnectedDeletion { max_clusters } => {
            let edges = instance.graph.edges().map(|(u, v, _)| (u, v));
            let in_triangles =
                edges.filter(|&(u, v)| instance.graph.common_neighbours(u, v).next().is_some());
            (max_clusters.filter(|&most| most < n), Graph::unweighted(n, in_triangles).ok())
        }
        _ => (None, None),
    };
    let usable = usable.as_ref().unwrap_or(&instance.graph);
    let (settled, open): (Vec<_>, Vec<_>) = match most_clusters {
        // The limit ties the components together.
        Some(_) => (Vec::new(), vec![instance.graph.vertices().collect()]),
        None => components(usable)
            .into_iter()
            .partition(|members| members.iter().all(|&v| usable.degree(v) + 1 == members.len())),
    };
    let mut labels = vec![0; n];
    for (label, members) in task.known.iter().flat_map(|known| &known.clusters).enumerate() {
        members.iter().for_each(|&v| labels[v as usize] = label);
    }
    let mut random = seeded(task.seed);
    let jobs: Vec<_> = open.into_iter().map(|members| (members, seeded(random.next_u64()))).collect();
    let parts = map_on_threads(task.threads, jobs, |(members, random)| {
        let piece = Piece::new(instance, &objective, &members, most_clusters);
        let known = task.known.map(|_| {
            let mut order: Vec<_> = (0..members.len() as u32).collect();
            let label = |v: &u32| labels[members[*v as usize] as usize];
            order.sort_by_key(label);
            order.chunk_by(|u, v| label(u) == label(v)).map(<[_]>::to_vec).collect()
        });
        Box::new(Component::new(instance, &objective, piece, known, random)) as Box<dyn Part>
    });
    parts::prove(task, Solution::from(settled), parts)
}
