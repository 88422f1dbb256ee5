//! The problems where any partition is a solution and each pair in a cluster has a cost: cluster
//! editing, weighted or not, modularity and CPM.

mod affinity;
mod model;
mod moves;
mod multilevel;

use clustercert_checker::{Objective, Solution};
use rand::RngCore;

use super::parts::{self, Part, map_on_threads};
use crate::graphs::components;
use crate::method::{Outcome, Task};
use crate::random::seeded;
use model::Component;

pub fn prove(task: &Task) -> Outcome {
    let (graph, objective) = (&task.instance.graph, Objective::new(task.instance));
    let is_rewarded_clique = |members: &Vec<_>| {
        members.iter().all(|&v| {
            graph.degree(v) == members.len() - 1 && objective.edge_coefficients(v).all(|(_, cost)| cost <= 0)
        })
    };
    // Joining two components never gains.
    let (settled, open): (Vec<_>, Vec<_>) = components(graph).into_iter().partition(is_rewarded_clique);
    let known = task.known.map(|known| {
        let mut labels = vec![0; graph.vertex_count()];
        known
            .clusters
            .iter()
            .zip(0..)
            .for_each(|(cluster, label)| cluster.iter().for_each(|&v| labels[v as usize] = label));
        labels
    });
    let mut places = vec![(usize::MAX, 0); graph.vertex_count()];
    for (index, members) in open.iter().enumerate() {
        members.iter().zip(0..).for_each(|(&v, place)| places[v as usize] = (index, place));
    }
    let mut random = seeded(task.seed);
    let jobs: Vec<_> = open
        .into_iter()
        .enumerate()
        .map(|(index, members)| (index, members, seeded(random.next_u64())))
        .collect();
    let parts = map_on_threads(task.threads, jobs, |(index, members, random)| {
        let local = |v: u32| Some(places[v as usize]).filter(|place| place.0 == index).map(|place| place.1);
        Box::new(Component::new(task, &objective, members, local, known.as_deref(), random)) as Box<dyn Part>
    });
    parts::prove(task, Solution::from(settled), parts)
}
