//! b-matchings: sets of pairs with at most `room[v]` of them at each vertex v.

use std::collections::BinaryHeap;

use clustercert_checker::{Graph, Vertex, Weight};

use super::matching::heaviest_matching;

/// The smaller end first, and the pair's weight.
pub type Pair = (Vertex, Vertex, Weight);

/// A plain matching on more edges than this takes gigabytes, or many seconds.
pub const MOST_GADGET_EDGES: usize = 1 << 22;

/// A heaviest b-matching among `pairs`, or None if it would take too much memory to find.
///
/// It becomes a plain matching with `room[v]` slots for each vertex and two joined ends for each
/// pair, each end joined to its vertex's slots. A pair whose ends both take a slot counts twice, and
/// any other pair once.
pub fn heaviest(mut pairs: Vec<Pair>, room: &[usize]) -> Option<Vec<Pair>> {
    pairs.retain(|pair| pair.2 > 0);
    let mut degrees = vec![0; room.len()];
    for &(u, v, _) in &pairs {
        degrees[u as usize] += 1;
        degrees[v as usize] += 1;
    }
    let is_short = |v: Vertex| degrees[v as usize] > room[v as usize];
    let (contested, mut chosen): (Vec<_>, Vec<_>) =
        pairs.into_iter().partition(|&(u, v, _)| is_short(u) || is_short(v));
    let slots_at = |v: Vertex| if is_short(v) { room[v as usize] } else { 1 };
    let gadget_edges: usize = contested.iter().map(|&(u, v, _)| 1 + slots_at(u) + slots_at(v)).sum();
    if gadget_edges > MOST_GADGET_EDGES {
        return None;
    }

    let end_count = 2 * contested.len();
    let mut node_count = end_count;
    let mut first_slots = vec![None; room.len()];
    let mut edges: Vec<_> =
        contested.iter().enumerate().map(|(p, pair)| (2 * p, 2 * p + 1, pair.2)).collect();
    for (p, &(u, v, weight)) in contested.iter().enumerate() {
        for (end, member) in [(2 * p, u), (2 * p + 1, v)] {
            // A member with room for all its pairs gives each a slot of its own.
            if first_slots[member as usize].is_none() || !is_short(member) {
                first_slots[member as usize] = Some(node_count);
                node_count += slots_at(member);
            }
            let first = first_slots[member as usize].expect("the member has slots");
            edges.extend((first..first + slots_at(member)).map(|slot| (end, slot, weight)));
        }
    }
    let mate = heaviest_matching(node_count, &edges, contested.len());
    let in_slot = |end: usize| mate[end].is_some_and(|mate| mate >= end_count);
    for (p, &pair) in contested.iter().enumerate() {
        if in_slot(2 * p) && in_slot(2 * p + 1) {
            chosen.push(pair);
        }
    }
    Some(chosen)
}

/// A b-matching of non-edges, each of weight 1. Where non-edges abound, it uses all the room.
///
/// As in the construction of Havel and Hakimi, the vertex with the most room takes the partners with
/// the most room. What room is left is then used by splitting chosen pairs.
pub fn greedy_among_non_edges(graph: &Graph, room: &[usize]) -> Vec<Pair> {
    let mut queue: BinaryHeap<(usize, Vertex)> =
        room.iter().copied().zip(0..).filter(|&(room, _)| room > 0).collect();
    let mut chosen = Vec::new();
    // A vertex stands here once for each unit of room that it has left.
    let mut unused = Vec::new();
    let mut passed = Vec::new();
    while let Some((mut wanted, u)) = queue.pop() {
        while wanted > 0
            && let Some((mut left, v)) = queue.pop()
        {
            if !graph.adjacent(u, v) {
                chosen.push(unit_pair(u, v));
                wanted -= 1;
                left -= 1;
            }
            passed.push((left, v));
        }
        queue.extend(passed.drain(..).filter(|&(left, _)| left > 0));
        unused.extend(std::iter::repeat_n(u, wanted));
    }
    for ends in unused.chunks_exact(2) {
        if !split_a_pair(graph, &mut chosen, ends[0], ends[1]) {
            break;
        }
    }
    chosen
}

/// Replaces a chosen pair ab by ua and vb, if there is one that allows it.
fn split_a_pair(graph: &Graph, chosen: &mut Vec<Pair>, u: Vertex, v: Vertex) -> bool {
    let (free_for_u, free_for_v) = (free_partners(graph, chosen, u), free_partners(graph, chosen, v));
    for position in 0..chosen.len() {
        let (first, second, _) = chosen[position];
        for (a, b) in [(first, second), (second, first)] {
            // The pair uv itself, from both ends, would be chosen twice.
            if free_for_u[a as usize] && free_for_v[b as usize] && (a, b) != (v, u) {
                chosen[position] = unit_pair(u, a);
                chosen.push(unit_pair(v, b));
                return true;
            }
        }
    }
    false
}

/// For each vertex, whether its pair with v is a non-edge that is not chosen.
fn free_partners(graph: &Graph, chosen: &[Pair], v: Vertex) -> Vec<bool> {
    let mut is_free = vec![true; graph.vertex_count()];
    is_free[v as usize] = false;
    for &u in graph.neighbours(v) {
        is_free[u as usize] = false;
    }
    for &(a, b, _) in chosen.iter().filter(|pair| pair.0 == v || pair.1 == v) {
        is_free[a as usize] = false;
        is_free[b as usize] = false;
    }
    is_free
}

pub fn unit_pair(u: Vertex, v: Vertex) -> Pair {
    (u.min(v), u.max(v), 1)
}
