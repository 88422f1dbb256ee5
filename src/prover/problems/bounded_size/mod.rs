//! `bounded-size`: a cluster around every vertex first, and then branch and price in each component.
//!
//! A cover by permitted clusters uncrosses into a partition. So there is a solution just if every
//! vertex has a cluster, and one vertex without a cluster proves that there is none.
//!
//! - [`component`] shares the time between the [`incumbent`], which [`anneal`] improves, and the bound;
//! - [`tree`] is the branch and price, whose [`master`] gets its columns from [`tabu`] search;
//! - [`margins`] turn floating-point prices into a bound, and [`proof`] writes the lemmas.

mod anneal;
mod component;
mod incumbent;
mod margins;
mod master;
mod proof;
mod tabu;
mod tree;
mod tuning;

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use clustercert_checker::{INFEASIBLE, Solution, Vertex, Weight};
use rand::RngCore;

use crate::certificate::Text;
use crate::graphs::{cluster_labels, components, uncross};
use crate::method::{Outcome, Task};
use crate::prover::models::one_cluster::{
    BallOutcome, BallSearch, ClusterLimits, NumberedSubgraph, terminal_flags,
};
use crate::prover::parts::{self, Part};
use crate::random::seeded;
use component::BoundedComponent;
use incumbent::BoundedIncumbent;

enum Feasibility {
    Feasible(Vec<Vec<Vertex>>),
    /// With the lemmas that some vertex has no cluster.
    Infeasible(Text),
    Undecided,
}

pub fn prove(task: &Task, budget: Weight) -> Outcome {
    let unsolved = |bound, lemmas: Text| Outcome {
        lower_bound: Some(bound),
        proof: Some(lemmas.0),
        ..Outcome::default()
    };
    match first_partition(task, budget) {
        Feasibility::Feasible(start) => prove_components(task, budget, &start),
        Feasibility::Infeasible(lemmas) => unsolved(INFEASIBLE, lemmas),
        Feasibility::Undecided => unsolved(0, Text::default()),
    }
}

fn first_partition(task: &Task, budget: Weight) -> Feasibility {
    if let Some(known) = task.known {
        return Feasibility::Feasible(known.clusters.clone());
    }
    let graph = &task.instance.graph;
    let single_load = |v: Vertex| graph.vertex_weight(v) + graph.weighted_degree(v);
    // The heaviest vertices are the likeliest to have no cluster.
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_cached_key(|&v| Reverse(single_load(v)));

    let limits = ClusterLimits { load: budget, measure: None };
    let mut balls = BallSearch::new(task.instance);
    let mut cover = Vec::new();
    let mut is_covered = vec![false; graph.vertex_count()];
    for v in order {
        if is_covered[v as usize] {
            continue;
        }
        let mut cluster = vec![v];
        if single_load(v) > budget {
            let outcome = balls.run(v, limits, u64::MAX, &task.stop, |found| {
                cluster = found.members().to_vec();
                None
            });
            match outcome {
                BallOutcome::Satisfied => {}
                BallOutcome::Refuted(lemmas) => return Feasibility::Infeasible(lemmas),
                BallOutcome::Undecided | BallOutcome::ProofTooLong => return Feasibility::Undecided,
            }
        }
        for &u in &cluster {
            is_covered[u as usize] = true;
        }
        cover.push(cluster);
    }
    Feasibility::Feasible(uncross(graph, cover))
}

/// `start` is a solution.
fn prove_components(task: &Task, budget: Weight, start: &[Vec<Vertex>]) -> Outcome {
    let graph = &task.instance.graph;
    let is_terminal = terminal_flags(task.instance);
    let labels = cluster_labels(graph.vertex_count(), start);
    let is_one_cluster = |members: &Vec<Vertex>| {
        let weight: Weight = members.iter().map(|&v| graph.vertex_weight(v)).sum();
        let terminals = members.iter().filter(|&&v| is_terminal[v as usize]).count();
        weight <= budget && terminals <= 1
    };
    let (settled, open): (Vec<_>, Vec<_>) = components(graph).into_iter().partition(is_one_cluster);

    let mut random = seeded(task.seed);
    let all_proof_bytes = AtomicUsize::new(0);
    let mut searches: Vec<Box<dyn Part + '_>> = Vec::new();
    for members in open {
        let own_labels: Vec<u32> = members.iter().map(|&v| labels[v as usize]).collect();
        let subgraph = Arc::new(NumberedSubgraph::new(graph, members, &is_terminal));
        let incumbent = BoundedIncumbent::new(subgraph, budget, &own_labels);
        searches.push(Box::new(BoundedComponent::new(
            incumbent,
            &all_proof_bytes,
            seeded(random.next_u64()),
        )));
    }
    parts::prove(task, Solution::from(settled), searches)
}
