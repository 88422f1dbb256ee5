//! A partition as the cluster of each vertex.

use clustercert_checker::{Solution, Vertex};
use rustc_hash::FxHashMap;

/// For each vertex, the number of its cluster, which is below the number of vertices.
pub type Membership = Vec<u32>;

/// Each vertex is alone.
pub fn singletons(n: usize) -> Membership {
    (0..n as u32).collect()
}

/// One more than the highest number of a cluster.
pub fn number_limit(membership: &[u32]) -> usize {
    membership.iter().max().map_or(0, |&highest| highest as usize + 1)
}

/// Renumbers the clusters from 0 in order of first use, and returns how many there are.
pub fn compact(membership: &mut [u32]) -> usize {
    let mut new_numbers = vec![None; number_limit(membership)];
    let mut count = 0;
    for cluster in membership {
        if let Some(number) = new_numbers[*cluster as usize] {
            *cluster = number;
        } else {
            new_numbers[*cluster as usize] = Some(count);
            *cluster = count;
            count += 1;
        }
    }
    count as usize
}

/// The partition in which two vertices are together if they are so in both.
pub fn common_refinement(first: &[u32], second: &[u32]) -> Membership {
    // Each of its clusters is numbered by its first vertex.
    let mut numbers = FxHashMap::default();
    let mut refinement = Vec::with_capacity(first.len());
    for (v, both_clusters) in (0..).zip(first.iter().zip(second)) {
        let number = *numbers.entry(both_clusters).or_insert(v);
        refinement.push(number);
    }
    refinement
}

/// The partition of `members`, by their places, that a partition of the whole graph gives.
pub fn restricted(whole: &[u32], members: &[Vertex]) -> Membership {
    let clusters: Vec<_> = members.iter().map(|&v| whole[v as usize]).collect();
    let mut sorted = clusters.clone();
    sorted.sort_unstable();
    // A cluster's first place in the sorted list is a number that is low enough.
    clusters.iter().map(|cluster| sorted.partition_point(|other| other < cluster) as u32).collect()
}

/// `vertices` has the instance's number of each vertex.
pub fn to_solution(membership: &[u32], vertices: &[Vertex]) -> Solution {
    let mut clusters = vec![Vec::new(); membership.len()];
    for (&v, &number) in vertices.iter().zip(membership) {
        clusters[number as usize].push(v);
    }
    clusters.retain(|cluster| !cluster.is_empty());
    clusters.into()
}
