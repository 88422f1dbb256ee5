//! Moves of whole groups of vertices, and the best of two partitions. These are heuristics.
//!
//! The groups are found as in Traag, Waltman and van Eck, "From Louvain to Leiden: guaranteeing
//! well-connected communities": each cluster is clustered again from single vertices.

use petgraph::unionfind::UnionFind;

use super::affinity::Affinity;
use super::membership::{Membership, common_refinement, compact, singletons};
use super::moves::VertexMover;
use super::tuning::{
    CLOCK_INTERVAL, LEAST_RUN_ATTRACTIONS, MOST_VERTICES_FOR_GROUP_MOVES, NEGLIGIBLE_SAVING_DIVISOR,
    RUN_BUDGET, VERTICES_PER_RUN,
};
use crate::random::Random;
use crate::stop::Stop;

/// One descent from single vertices, and then moves of groups unless the graph is huge.
pub fn quick_solution(affinity: &Affinity, random: &mut Random, stop: &Stop) -> Membership {
    let n = affinity.vertex_count();
    let membership = descended(affinity, singletons(n), random, stop);
    if n > MOST_VERTICES_FOR_GROUP_MOVES {
        return membership;
    }
    move_groups(affinity, membership, random, stop)
}

/// The best of several runs, region by region.
pub fn thorough_solution(affinity: &Affinity, random: &mut Random, stop: &Stop) -> Membership {
    let n = affinity.vertex_count();
    let most_runs = 1 + RUN_BUDGET / affinity.attraction_count().max(LEAST_RUN_ATTRACTIONS);
    let runs = (n / VERTICES_PER_RUN).clamp(1, most_runs);
    let mut best = singletons(n);
    for _ in 0..runs {
        if stop.reached() {
            break;
        }
        let new = run_from_singletons(affinity, random, stop);
        // Groups on which both agree can be moved as one.
        let mixed = move_groups(affinity, common_refinement(&best, &new), random, stop);
        combine(affinity, &mut best, &new);
        combine(affinity, &mut best, &mixed);
    }
    best
}

/// Repeats the moves of groups until they save next to nothing.
fn run_from_singletons(affinity: &Affinity, random: &mut Random, stop: &Stop) -> Membership {
    let negligible = affinity.low_temperature() / NEGLIGIBLE_SAVING_DIVISOR;
    let mut membership = move_groups(affinity, singletons(affinity.vertex_count()), random, stop);
    while !stop.reached() {
        let moved = move_groups(affinity, membership.clone(), random, stop);
        let saving = combine(affinity, &mut membership, &moved);
        if saving <= negligible {
            break;
        }
    }
    membership
}

/// Moves vertices, then ever larger groups. The result costs no more than `start`.
pub fn move_groups(affinity: &Affinity, start: Membership, random: &mut Random, stop: &Stop) -> Membership {
    // The current level is `affinity` at first, and then a contraction of the last level.
    let mut contracted: Option<Affinity> = None;
    // The level's vertex that holds each original vertex, and the cluster of each of the level's vertices.
    let mut holders = singletons(affinity.vertex_count());
    let mut clusters = start;
    loop {
        let level = contracted.as_ref().unwrap_or(affinity);
        clusters = descended(level, clusters, random, stop);
        let mut groups = groups_within_clusters(level, &clusters, random, stop);
        let count = compact(&mut groups);
        if count == level.vertex_count() || stop.reached() {
            return holders.iter().map(|&holder| clusters[holder as usize]).collect();
        }

        let mut clusters_of_groups = vec![0; count];
        for (&group, &cluster) in groups.iter().zip(&clusters) {
            clusters_of_groups[group as usize] = cluster;
        }
        compact(&mut clusters_of_groups);
        clusters = clusters_of_groups;
        for holder in &mut holders {
            *holder = groups[*holder as usize];
        }
        contracted = Some(level.contract(&groups, count));
    }
}

fn descended(affinity: &Affinity, start: Membership, random: &mut Random, stop: &Stop) -> Membership {
    let mut mover = VertexMover::new(affinity, start);
    mover.descend(random, stop);
    mover.into_membership()
}

/// Starts from single vertices, and lets each that is still alone join a group of its own cluster.
fn groups_within_clusters(
    affinity: &Affinity,
    clusters: &[u32],
    random: &mut Random,
    stop: &Stop,
) -> Membership {
    let mut mover = VertexMover::new(affinity, singletons(affinity.vertex_count()));
    for (visits, v) in mover.shuffled_vertices(random).into_iter().enumerate() {
        if visits.is_multiple_of(CLOCK_INTERVAL) && stop.reached() {
            break;
        }
        if mover.is_alone(v) {
            // A group has the number of its first vertex, which never leaves it.
            let is_in_own_cluster = |group: u32| clusters[group as usize] == clusters[v as usize];
            mover.move_to_best(v, |group, gain| if is_in_own_cluster(group) { gain } else { f64::MIN });
        }
    }
    mover.into_membership()
}

/// Takes the cheaper partition in each region, and `new` in a tie. Returns how much that saves.
///
/// A *region* is a smallest set of vertices that is a union of clusters in both partitions. The cost is
/// a sum over clusters, so each region can choose by itself.
pub fn combine(affinity: &Affinity, best: &mut Membership, new: &[u32]) -> f64 {
    // The clusters of `best` keep their numbers here, and those of `new` follow from n on.
    let n = affinity.vertex_count();
    let mut overlaps = UnionFind::<u32>::new(2 * n);
    for (&best_cluster, &new_cluster) in best.iter().zip(new) {
        overlaps.union(best_cluster, n as u32 + new_cluster);
    }
    let regions = overlaps.into_labeling();
    let (regions_of_best, regions_of_new) = regions.split_at(n);

    let mut savings = vec![0.0; 2 * n];
    for (&region, cost) in regions_of_best.iter().zip(affinity.cluster_costs(best)) {
        savings[region as usize] += cost;
    }
    for (&region, cost) in regions_of_new.iter().zip(affinity.cluster_costs(new)) {
        savings[region as usize] -= cost;
    }

    for (cluster, &new_cluster) in best.iter_mut().zip(new) {
        let region = regions_of_best[*cluster as usize];
        if savings[region as usize] >= 0.0 {
            *cluster = n as u32 + new_cluster;
        }
    }
    compact(best);
    savings.iter().filter(|&&saving| saving > 0.0).sum()
}
