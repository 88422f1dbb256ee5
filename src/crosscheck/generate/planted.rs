//! Disjoint sets of one kind. With k noise edits or noise vertices, the optimum of the matching problem
//! is at most k, at sizes that no oracle reaches.

use clustercert_checker::{Graph, Vertex};
use rand::Rng;
use rand::seq::SliceRandom;

use super::families::{Pair, Shape, affordable, all_pairs, pair_count};
use crate::random::Random;

pub fn cliques(shape: &Shape, _: &mut Random) -> Result<Graph, String> {
    blocks(shape, |size| all_pairs(size).collect())
}

pub fn splexes(shape: &Shape, random: &mut Random) -> Result<Graph, String> {
    // Missing fewer than half of the others keeps a set connected.
    blocks(shape, |size| thinned_clique(size, (shape.s - 1).min((size - 1) / 2), random))
}

pub fn highly_connected(shape: &Shape, random: &mut Random) -> Result<Graph, String> {
    blocks(shape, |size| match size {
        1 | 2 => Vec::new(),
        _ => thinned_clique(size, size - 1 - (size / 2 + 1), random),
    })
}

pub fn components(shape: &Shape, random: &mut Random) -> Result<Graph, String> {
    blocks(shape, |size| {
        let parents: Vec<_> = (0..size as Vertex).map(|v| random.random_range(0..v.max(1))).collect();
        all_pairs(size)
            .filter(|&(u, v)| parents[v as usize] == u || random.random_bool(shape.density))
            .collect()
    })
}

/// Consecutive sets of the shape's cluster size, each with the edges that `inside` gives for its size.
fn blocks(shape: &Shape, mut inside: impl FnMut(usize) -> Vec<Pair>) -> Result<Graph, String> {
    let (n, size) = (shape.vertices, shape.cluster_size);
    affordable((n / size) as u64 * pair_count(size.min(n)) + pair_count(n % size))?;
    let mut edges = Vec::new();
    for first in (0..n).step_by(size) {
        let shifted = |(u, v): Pair| (first as Vertex + u, first as Vertex + v, 1);
        edges.extend(inside(size.min(n - first)).into_iter().map(shifted));
    }
    Graph::new(vec![0; n], edges)
}

/// Drops random edges of a clique for as long as no member misses more than `most_missed` others.
fn thinned_clique(size: usize, most_missed: usize, random: &mut Random) -> Vec<Pair> {
    let mut pairs: Vec<_> = all_pairs(size).collect();
    pairs.shuffle(random);
    let mut missed = vec![0; size];
    pairs.retain(|&(u, v)| {
        let dropped = missed[u as usize].max(missed[v as usize]) < most_missed;
        missed[u as usize] += usize::from(dropped);
        missed[v as usize] += usize::from(dropped);
        !dropped
    });
    pairs
}
