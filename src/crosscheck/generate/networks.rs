//! Arcs, loops and negative weights, for the instances of modularity and CPM.

use clustercert_checker::{Instance, Problem};
use rand::Rng;

use crate::random::Random;

/// What an instance gets beyond a simple graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extras {
    pub directed: bool,
    pub loops: bool,
    /// Only weighted CPM gets them.
    pub negative: bool,
}

impl Extras {
    /// Each in a third of the draws, which leaves simple graphs common.
    pub fn draw(random: &mut Random) -> Self {
        let mut third = || random.random_ratio(1, 3);
        Self { directed: third(), loops: third(), negative: third() }
    }
}

/// Draws nothing unless there is something to add. None if the result is not valid.
pub fn with_extras(instance: Instance, extras: Extras, random: &mut Random) -> Option<Instance> {
    if extras == Extras::default() || !instance.problem.has_quality() {
        return Some(instance);
    }
    let (unit, is_weighted) = (instance.unit(), instance.has_edge_weights());
    let weight = |random: &mut Random| if is_weighted { random.random_range(1..=3 * unit) } else { unit };
    let mut links = Vec::new();
    for (u, v, own) in instance.graph.edges() {
        match if extras.directed { random.random_range(0..3) } else { 0 } {
            0 => links.push((u, v, own)),
            1 => links.push((v, u, own)),
            _ => links.extend([(u, v, own), (v, u, weight(random))]),
        }
    }
    for v in instance.graph.vertices() {
        if extras.loops && random.random_ratio(1, 3) {
            links.push((v, v, weight(random)));
        }
    }
    if extras.negative && is_weighted && matches!(instance.problem, Problem::Cpm { .. }) {
        for (_, _, weight) in &mut links {
            *weight *= if random.random_ratio(1, 4) { -1 } else { 1 };
        }
    }
    instance.with_links(extras.directed, links).ok().filter(|instance| instance.validate().is_ok())
}
