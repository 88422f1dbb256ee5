//! b-matchings: sets of pairs with at most `room[v]` of them at each vertex v.
//!
//! A heaviest one is found as a plain matching in a gadget graph. That has `room[v]` *slots* for each
//! vertex, and two joined *ends* for each pair, each end joined to its vertex's slots. All edges of a
//! pair have its weight. A pair whose ends both take a slot counts twice, and any other pair once, so
//! a heaviest matching makes the pairs of the first kind a heaviest b-matching.

use std::collections::BinaryHeap;

use clustercert_checker::{Graph, Vertex, Weight};

use super::matching::heaviest_matching;

/// A plain matching on more edges than this takes gigabytes, or many seconds.
pub const MOST_GADGET_EDGES: usize = 1 << 22;

/// `u` is the smaller end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WeightedPair {
    pub u: Vertex,
    pub v: Vertex,
    pub weight: Weight,
}

impl WeightedPair {
    pub fn unit(a: Vertex, b: Vertex) -> Self {
        Self { u: a.min(b), v: a.max(b), weight: 1 }
    }
}

/// A heaviest b-matching among `pairs`, or None if it would take too much memory to find.
pub fn heaviest(mut pairs: Vec<WeightedPair>, room: &[usize]) -> Option<Vec<WeightedPair>> {
    pairs.retain(|pair| pair.weight > 0);
    let mut degrees = vec![0; room.len()];
    for pair in &pairs {
        degrees[pair.u as usize] += 1;
        degrees[pair.v as usize] += 1;
    }
    let lacks_room = |v: Vertex| degrees[v as usize] > room[v as usize];
    // A pair whose vertices both have room for all their pairs is simply taken.
    let (contested, mut chosen): (Vec<_>, Vec<_>) =
        pairs.into_iter().partition(|pair| lacks_room(pair.u) || lacks_room(pair.v));
    // A vertex with room for all its pairs gives each a slot of its own, which takes fewer edges.
    let slot_count = |v: Vertex| if lacks_room(v) { room[v as usize] } else { 1 };
    let edge_count: usize = contested.iter().map(|pair| 1 + slot_count(pair.u) + slot_count(pair.v)).sum();
    if edge_count > MOST_GADGET_EDGES {
        return None;
    }

    // The ends of pair i are the nodes 2i and 2i + 1, and the slots come after all ends.
    let end_count = 2 * contested.len();
    let mut edges = Vec::with_capacity(edge_count);
    for (i, pair) in contested.iter().enumerate() {
        edges.push((2 * i, 2 * i + 1, pair.weight));
    }
    let mut node_count = end_count;
    let mut first_slots = vec![None; room.len()];
    for (i, pair) in contested.iter().enumerate() {
        for (end, v) in [(2 * i, pair.u), (2 * i + 1, pair.v)] {
            if first_slots[v as usize].is_none() || !lacks_room(v) {
                first_slots[v as usize] = Some(node_count);
                node_count += slot_count(v);
            }
            let first_slot = first_slots[v as usize].expect("the vertex has slots");
            for slot in first_slot..first_slot + slot_count(v) {
                edges.push((end, slot, pair.weight));
            }
        }
    }

    // The search starts with the two ends of each pair matched to each other.
    let mates = heaviest_matching(node_count, &edges, contested.len());
    let is_in_slot = |end: usize| mates[end].is_some_and(|mate| mate >= end_count);
    for (i, &pair) in contested.iter().enumerate() {
        if is_in_slot(2 * i) && is_in_slot(2 * i + 1) {
            chosen.push(pair);
        }
    }
    Some(chosen)
}

/// A b-matching of non-edges, each of weight 1. Where non-edges abound, it uses all the room.
///
/// As in the construction of Havel and Hakimi, the vertex with the most room takes the partners with
/// the most room. What room is left is then used by splitting chosen pairs.
pub fn greedy_among_non_edges(graph: &Graph, room: &[usize]) -> Vec<WeightedPair> {
    let mut by_room: BinaryHeap<(usize, Vertex)> =
        room.iter().copied().zip(0..).filter(|&(room, _)| room > 0).collect();
    let mut chosen = Vec::new();
    // A vertex stands here once for each unit of room that it has left.
    let mut unused = Vec::new();
    // Those that u has looked at stay out of the queue until u is done, so that none comes twice.
    let mut looked_at = Vec::new();
    while let Some((mut room_of_u, u)) = by_room.pop() {
        while room_of_u > 0
            && let Some((mut room_of_v, v)) = by_room.pop()
        {
            if !graph.adjacent(u, v) {
                chosen.push(WeightedPair::unit(u, v));
                room_of_u -= 1;
                room_of_v -= 1;
            }
            if room_of_v > 0 {
                looked_at.push((room_of_v, v));
            }
        }
        by_room.extend(looked_at.drain(..));
        unused.extend(std::iter::repeat_n(u, room_of_u));
    }
    for ends in unused.chunks_exact(2) {
        let was_split = split_a_pair(graph, &mut chosen, ends[0], ends[1]);
        if !was_split {
            break;
        }
    }
    chosen
}

/// Replaces a chosen pair ab by ua and vb, if there is one that allows it.
fn split_a_pair(graph: &Graph, chosen: &mut Vec<WeightedPair>, u: Vertex, v: Vertex) -> bool {
    let free_for_u = free_partners(graph, chosen, u);
    let free_for_v = free_partners(graph, chosen, v);
    for position in 0..chosen.len() {
        let pair = chosen[position];
        for (a, b) in [(pair.u, pair.v), (pair.v, pair.u)] {
            // The pair uv itself, from both ends, would be chosen twice.
            if free_for_u[a as usize] && free_for_v[b as usize] && (a, b) != (v, u) {
                chosen[position] = WeightedPair::unit(u, a);
                chosen.push(WeightedPair::unit(v, b));
                return true;
            }
        }
    }
    false
}

/// For each vertex, whether its pair with v is a non-edge that is not chosen.
fn free_partners(graph: &Graph, chosen: &[WeightedPair], v: Vertex) -> Vec<bool> {
    let mut is_free = vec![true; graph.vertex_count()];
    is_free[v as usize] = false;
    for &u in graph.neighbours(v) {
        is_free[u as usize] = false;
    }
    for pair in chosen.iter().filter(|pair| pair.u == v || pair.v == v) {
        is_free[pair.u as usize] = false;
        is_free[pair.v as usize] = false;
    }
    is_free
}
