//! Moves of whole groups of vertices, and the best of two partitions.
//!
//! The groups are found as in Traag, Waltman and van Eck, "From Louvain to Leiden: guaranteeing
//! well-connected communities": each cluster is clustered again from single vertices.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::affinity::{Affinity, CLOCK_INTERVAL, Labels, compact};
use super::moves::Mover;
use crate::random::Random;
use crate::stop::Stop;

pub fn singletons(n: usize) -> Labels {
    (0..n as u32).collect()
}

/// With `thorough`, the best of several runs, each repeated until it gains nothing.
pub fn first_solution(affinity: &Affinity, thorough: bool, random: &mut Random, stop: &Stop) -> Labels {
    if !thorough {
        let mut mover = Mover::new(affinity, singletons(affinity.len()));
        mover.descend(random, stop);
        return if affinity.len() > 1 << 17 {
            mover.labels
        } else {
            move_groups(affinity, mover.labels, random, stop)
        };
    }
    let mut best = singletons(affinity.len());
    for _ in (0..(affinity.len() / 64).clamp(1, 1 + (1 << 18) / affinity.link_count().max(1 << 13)))
        .take_while(|_| !stop.reached())
    {
        let mut labels = move_groups(affinity, singletons(affinity.len()), random, stop);
        while !stop.reached() {
            let moved = move_groups(affinity, labels.clone(), random, stop);
            if combine(affinity, &mut labels, &moved) <= affinity.heat() / 1000.0 {
                break;
            }
        }
        // Groups on which both agree can be moved as one.
        let mixed = move_groups(affinity, common_refinement(&best, &labels), random, stop);
        combine(affinity, &mut best, &labels);
        combine(affinity, &mut best, &mixed);
    }
    best
}

fn common_refinement(first: &[u32], second: &[u32]) -> Labels {
    let mut numbers = FxHashMap::default();
    first.iter().zip(second).zip(0..).map(|(both, v)| *numbers.entry(both).or_insert(v)).collect()
}

/// Moves vertices, then ever larger groups. The result costs no more than `labels`.
pub fn move_groups(affinity: &Affinity, labels: Labels, random: &mut Random, stop: &Stop) -> Labels {
    let mut group_of = singletons(affinity.len());
    let (mut coarse, mut labels): (Option<Affinity>, _) = (None, labels);
    loop {
        let level = coarse.as_ref().unwrap_or(affinity);
        let mut mover = Mover::new(level, labels);
        mover.descend(random, stop);
        labels = mover.labels;
        let mut groups = refine(level, &labels, random, stop);
        let count = compact(&mut groups);
        if count == level.len() || stop.reached() {
            return group_of.iter().map(|&group| labels[group as usize]).collect();
        }
        let mut group_labels = vec![0; count];
        groups.iter().zip(&labels).for_each(|(&group, &label)| group_labels[group as usize] = label);
        compact(&mut group_labels);
        group_of.iter_mut().for_each(|group| *group = groups[*group as usize]);
        (coarse, labels) = (Some(level.contract(&groups, count)), group_labels);
    }
}

/// Lets each vertex that is still alone join a group of its own cluster.
fn refine(affinity: &Affinity, labels: &[u32], random: &mut Random, stop: &Stop) -> Labels {
    let mut mover = Mover::new(affinity, singletons(affinity.len()));
    for vertices in mover.shuffled(random).chunks(CLOCK_INTERVAL).take_while(|_| !stop.reached()) {
        for &v in vertices {
            if mover.is_alone(v) {
                // A group is labelled by its founder, who never leaves it.
                mover.place(
                    v,
                    |group, gain| if labels[group as usize] == labels[v as usize] { gain } else { f64::MIN },
                );
            }
        }
    }
    mover.labels
}

/// Takes the cheaper partition in each region where the two differ, and `new` in a tie. Returns
/// how much that saves against `best`.
pub fn combine(affinity: &Affinity, best: &mut Labels, new: &[u32]) -> f64 {
    let n = affinity.len();
    let mut regions = UnionFind::<u32>::new(2 * n);
    for (&ours, &theirs) in best.iter().zip(new) {
        regions.union(ours, n as u32 + theirs);
    }
    let regions = regions.into_labeling();
    let mut savings = vec![0.0; 2 * n];
    let costs = affinity
        .cluster_costs(best)
        .into_iter()
        .chain(affinity.cluster_costs(new).into_iter().map(|cost| -cost));
    regions.iter().zip(costs).for_each(|(&region, cost)| savings[region as usize] += cost);
    for (ours, &theirs) in best.iter_mut().zip(new) {
        if savings[regions[*ours as usize] as usize] >= 0.0 {
            *ours = n as u32 + theirs;
        }
    }
    compact(best);
    savings.iter().filter(|&&saving| saving > 0.0).sum()
}
