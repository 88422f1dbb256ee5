//! `bounded-size`: a cluster around every vertex first, and then branch and price in each component.

mod anneal;
mod component;
mod master;
mod tabu;
mod tree;

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use clustercert_checker::{INFEASIBLE, Solution, Vertex, Weight};
use rand::RngCore;

use crate::graphs::{components, uncross};
use crate::method::{Outcome, Task};
use crate::prover::models::one_cluster::{Ground, Limits, Seeker, Verdict};
use crate::prover::parts::{self, Part};
use crate::random::seeded;
use anneal::Incumbent;
use component::Component;

pub fn prove(task: &Task, budget: Weight) -> Outcome {
    let (graph, is_terminal) = (&task.instance.graph, Ground::terminal_flags(task.instance));
    let start =
        match task.known.map_or_else(|| first_partition(task, budget), |known| Ok(known.clusters.clone())) {
            Ok(start) => start,
            Err(outcome) => return *outcome,
        };
    let mut labels = vec![0; graph.vertex_count()];
    start
        .iter()
        .zip(0..)
        .for_each(|(cluster, label)| cluster.iter().for_each(|&v| labels[v as usize] = label));
    let fits = |members: &Vec<Vertex>| {
        members.iter().map(|&v| graph.vertex_weight(v)).sum::<Weight>() <= budget
            && members.iter().filter(|&&v| is_terminal[v as usize]).count() <= 1
    };
    let (settled, open): (Vec<_>, Vec<_>) = components(graph).into_iter().partition(fits);
    let (mut random, proof_bytes) = (seeded(task.seed), AtomicUsize::new(0));
    let part = |members: Vec<Vertex>| {
        let labels = members.iter().map(|&v| labels[v as usize]).collect();
        let ground = Arc::new(Ground::new(graph, members, &is_terminal));
        let incumbent = Incumbent::new(ground, budget, labels);
        Box::new(Component::new(incumbent, &proof_bytes, seeded(random.next_u64()))) as Box<dyn Part>
    };
    parts::prove(task, Solution::from(settled), open.into_iter().map(part).collect())
}

/// Any solution, or else the outcome: a vertex that has no cluster, or nothing if time ran out.
fn first_partition(task: &Task, budget: Weight) -> Result<Vec<Vec<Vertex>>, Box<Outcome>> {
    let (graph, mut seeker) = (&task.instance.graph, Seeker::new(task.instance));
    let alone = |v: Vertex| graph.vertex_weight(v) + graph.weighted_degree(v);
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_cached_key(|&v| -alone(v));
    let (mut cover, mut covered) = (Vec::new(), vec![false; order.len()]);
    for v in order {
        if covered[v as usize] {
            continue;
        }
        let mut cluster = vec![v];
        if alone(v) > budget {
            let verdict =
                seeker.seek(v, Limits { load: budget, measure: None }, u64::MAX, &task.stop, |found| {
                    cluster.clone_from(&found.members);
                    None
                });
            let unsolved = |bound, proof| {
                Err(Box::new(Outcome { lower_bound: Some(bound), proof: Some(proof), ..Outcome::default() }))
            };
            match verdict {
                Verdict::Satisfied => {}
                Verdict::Refuted(proof) => return unsolved(INFEASIBLE, proof.0),
                Verdict::Undecided | Verdict::TooLong => return unsolved(0, Vec::new()),
            }
        }
        cluster.iter().for_each(|&u| covered[u as usize] = true);
        cover.push(cluster);
    }
    Ok(uncross(graph, cover))
}
