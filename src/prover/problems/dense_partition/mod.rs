//! Partitions into dense clusters: s-plex editing for s ≥ 2, and highly connected deletion.
//!
//! No cluster need span two components of the *usable* edges, which are those that a cluster can hold.
//! So each component is a part, with a [`subinstance`] of its own. A [`portfolio`] divides its time
//! among [`anneal`]ing, column generation and the [`pair_model`].

mod anneal;
mod connected_moves;
mod pair_model;
mod plex_moves;
mod portfolio;
mod subinstance;
#[cfg(test)]
mod tests;
mod tuning;

use clustercert_checker::{Graph, Instance, Objective, Problem, Solution, Vertex};
use rand::RngCore;

use crate::graphs::{cluster_labels, components};
use crate::method::{Outcome, Task};
use crate::prover::parts::{self, Part};
use crate::prover::threads::map_on_threads;
use crate::random::seeded;
use portfolio::DensePortfolio;
use subinstance::DenseSubinstance;

pub fn prove(task: &Task) -> Outcome {
    let instance = task.instance;
    let objective = Objective::new(instance);
    let n = instance.graph.vertex_count();
    let most_clusters = match instance.problem {
        Problem::HighlyConnectedDeletion { max_clusters } => max_clusters.filter(|&most| most < n),
        _ => None,
    };
    let (cliques, open) = match most_clusters {
        // The limit ties the components together.
        Some(_) => (Vec::new(), vec![instance.graph.vertices().collect()]),
        None => cliques_and_other_components(instance),
    };

    let mut random = seeded(task.seed);
    let mut jobs = Vec::new();
    for members in open {
        jobs.push((members, seeded(random.next_u64())));
    }
    let known_labels = task.known.map(|known| cluster_labels(n, &known.clusters));
    let parts = map_on_threads(task.threads, jobs, |(members, random)| {
        let subinstance = DenseSubinstance::new(instance, &objective, &members, most_clusters);
        let known = known_labels.as_ref().map(|labels| clusters_within(&members, labels));
        Box::new(DensePortfolio::new(instance, &objective, subinstance, known, random)) as Box<dyn Part>
    });
    parts::prove(task, Solution::from(cliques), parts)
}

/// The components of the usable edges. One that is a clique is a cluster as it stands.
fn cliques_and_other_components(instance: &Instance) -> (Vec<Vec<Vertex>>, Vec<Vec<Vertex>>) {
    let usable = match instance.problem {
        // Adjacent members of a highly connected set have a common neighbour.
        Problem::HighlyConnectedDeletion { .. } => &edges_in_triangles(&instance.graph),
        _ => &instance.graph,
    };
    let is_clique = |members: &Vec<Vertex>| members.iter().all(|&v| usable.degree(v) + 1 == members.len());
    components(usable).into_iter().partition(is_clique)
}

fn edges_in_triangles(graph: &Graph) -> Graph {
    let edges = graph.edges().map(|(u, v, _)| (u, v));
    let in_triangles = edges.filter(|&(u, v)| graph.common_neighbours(u, v).next().is_some());
    Graph::unweighted(graph.vertex_count(), in_triangles).expect("these are edges of a graph")
}

/// The clusters that `labels` make of a component, as positions in `members`.
fn clusters_within(members: &[Vertex], labels: &[u32]) -> Vec<Vec<Vertex>> {
    let label = |position: &Vertex| labels[members[*position as usize] as usize];
    let mut positions: Vec<Vertex> = (0..members.len() as Vertex).collect();
    positions.sort_by_key(label);
    positions.chunk_by(|a, b| label(a) == label(b)).map(<[_]>::to_vec).collect()
}
