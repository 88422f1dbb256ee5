//! The problems where any partition is a solution and each pair in a cluster has a cost: cluster
//! editing, weighted or not, modularity and CPM.
//!
//! Only edges can have a negative cost, so joining two components never gains, and each is a part of
//! its own. The bound comes from the rows of [`pairs`](crate::prover::models::pairs).
//!
//! - [`component`] starts a component's search, and [`hubs`] puts a stage before it if there are huge hubs.
//! - [`set_up`] builds the relaxation, with the vertices in the [`order`] that makes separation fast.
//! - [`model`] is what the engine calls in each round. It seeks rows at a [`point`] near the [`incumbent`].
//! - Solutions come from [`rounding`], [`moves`] of vertices and [`multilevel`] moves of groups. Those
//!   see a partition as a [`membership`], and the costs as an [`affinity`] and a [`repulsion`].

mod affinity;
mod component;
mod hubs;
mod incumbent;
mod input;
mod membership;
mod model;
mod moves;
mod multilevel;
mod order;
mod point;
mod repulsion;
mod rounding;
mod set_up;
#[cfg(test)]
mod tests;
mod tuning;

use clustercert_checker::{Solution, Vertex};
use rand::RngCore;

use crate::graphs::components_in_search_order;
use crate::method::{Outcome, Task};
use crate::prover::parts::{self, Part};
use crate::prover::threads::map_on_threads;
use crate::random::{Random, seeded};
use crate::stop::Stop;
use hubs::HugeHubs;
use input::PartitionInput;

pub fn prove(task: &Task) -> Outcome {
    let input = PartitionInput::new(task);
    let graph = &task.instance.graph;
    let components = components_in_search_order(graph).into_iter();
    let (settled, mut open): (Vec<_>, Vec<_>) = components.partition(|members| is_settled(&input, members));
    // The largest comes last, so that it cannot use up the time before the others have had a turn.
    open.sort_by_key(Vec::len);
    let places = component_places(graph.vertex_count(), open.iter().chain(&settled));

    let mut random = seeded(task.seed);
    let mut jobs = Vec::new();
    for (number, members) in (0..).zip(&open) {
        jobs.push(ComponentJob { number, members, random: seeded(random.next_u64()) });
    }
    let parts = map_on_threads(task.threads, jobs, |job| start_part(&input, job, &places, &task.stop));
    parts::prove(task, Solution::from(settled), parts)
}

/// Whether a component is a clique in which no edge costs anything. As one cluster it has no excess.
fn is_settled(input: &PartitionInput, members: &[Vertex]) -> bool {
    members.iter().all(|&v| {
        let is_next_to_all = input.instance.graph.degree(v) == members.len() - 1;
        is_next_to_all && input.objective.edge_coefficients(v).all(|(_, cost)| cost <= 0)
    })
}

/// A vertex's component, and its place among the members.
#[derive(Clone, Copy, Default)]
struct ComponentPlace {
    component: u32,
    place: Vertex,
}

/// One table serves all components, of which there may be very many.
fn component_places<'a>(n: usize, components: impl Iterator<Item = &'a Vec<Vertex>>) -> Vec<ComponentPlace> {
    let mut places = vec![ComponentPlace::default(); n];
    for (component, members) in (0..).zip(components) {
        for (place, &v) in (0..).zip(members) {
            places[v as usize] = ComponentPlace { component, place };
        }
    }
    places
}

struct ComponentJob<'a> {
    number: u32,
    members: &'a [Vertex],
    random: Random,
}

fn start_part<'a>(
    input: &'a PartitionInput,
    job: ComponentJob,
    places: &[ComponentPlace],
    stop: &Stop,
) -> Box<dyn Part + 'a> {
    let ComponentJob { number, members, mut random } = job;
    if input.is_unweighted_editing
        && let Some(huge_hubs) = HugeHubs::among(&input.instance.graph, members)
        && let Ok(part) = hubs::start(input, members, huge_hubs, stop, &mut random)
    {
        return part;
    }
    let place_of = |v: Vertex| {
        let ComponentPlace { component, place } = places[v as usize];
        (component == number).then_some(place)
    };
    component::start(input, members, place_of, input.known.as_deref(), stop, random)
}
