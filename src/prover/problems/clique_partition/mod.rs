//! The problems where any partition is a solution and each pair in a cluster has a cost: cluster
//! editing, weighted or not, modularity and CPM.

mod affinity;
mod component;
mod hubs;
mod incumbent;
mod model;
mod moves;
mod multilevel;
mod order;
mod rounding;
#[cfg(test)]
mod tests;

use clustercert_checker::{Graph, Instance, Objective, Solution};
use rand::RngCore;

use crate::graphs::components_in_search_order;
use crate::method::{Outcome, Task};
use crate::prover::parts;
use crate::prover::threads::map_on_threads;
use crate::random::seeded;
use hubs::Hubs;

/// What all components use.
struct Shared<'a> {
    instance: &'a Instance,
    objective: Objective<'a>,
    /// Cluster editing without weights.
    is_plain: bool,
    /// Each vertex's cluster in the solution that was given.
    known: Option<Vec<u32>>,
}

pub fn prove(task: &Task) -> Outcome {
    let (instance, graph) = (task.instance, &task.instance.graph);
    let shared = Shared {
        instance,
        objective: Objective::new(instance),
        is_plain: instance.is_plain_cluster_editing(),
        known: task.known.map(|known| labels_of(graph, known)),
    };
    let is_rewarded_clique = |members: &Vec<_>| {
        members.iter().all(|&v| {
            graph.degree(v) == members.len() - 1
                && shared.objective.edge_coefficients(v).all(|(_, cost)| cost <= 0)
        })
    };
    // Joining two components never gains.
    let (settled, mut open): (Vec<_>, Vec<_>) =
        components_in_search_order(graph).into_iter().partition(is_rewarded_clique);
    // The largest comes last, so that it cannot use up the time before the others have had a turn.
    open.sort_by_key(Vec::len);
    let mut places = vec![(u32::MAX, 0); graph.vertex_count()];
    for (members, index) in open.iter().zip(0..) {
        members.iter().zip(0..).for_each(|(&v, place)| places[v as usize] = (index, place));
    }
    let mut random = seeded(task.seed);
    let jobs: Vec<_> =
        open.iter().zip(0..).map(|(members, index)| (members, index, seeded(random.next_u64()))).collect();
    let parts = map_on_threads(task.threads, jobs, |(members, index, mut random)| {
        let local = |v: u32| Some(places[v as usize]).filter(|place| place.0 == index).map(|place| place.1);
        let hubs = shared.is_plain.then(|| Hubs::of(graph, members)).flatten();
        hubs.and_then(|hubs| hubs::start(&shared, members, hubs, &task.stop, &mut random)).unwrap_or_else(
            || component::start(&shared, members, local, shared.known.as_deref(), &task.stop, random),
        )
    });
    parts::prove(task, Solution::from(settled), parts)
}

/// Each vertex's cluster, or 0 if it is in none.
fn labels_of(graph: &Graph, solution: &Solution) -> Vec<u32> {
    let mut labels = vec![0; graph.vertex_count()];
    for (cluster, label) in solution.clusters.iter().zip(0..) {
        cluster.iter().for_each(|&v| labels[v as usize] = label);
    }
    labels
}
