//! Theorem 5: the important sets, of which at most 4^q hold any one vertex.
//!
//! A connected set that avoids v is important if no connected proper superset avoids v with a
//! boundary as small. An important set contains the furthest minimum cut between any of its subsets
//! and any vertices that it avoids, by submodularity. So we take that cut and branch on a neighbour
//! of it: inside, which raises the flow, or outside, which fixes an edge of the boundary.
//!
//! The paper deletes the edge; putting its far end on v's side does as much. The leaves of the
//! branching include sets that are not important, so each is tested. Each set is reached only from
//! its first vertex, so none is listed twice.

use clustercert_checker::{Graph, Vertex, Weight};
use fixedbitset::FixedBitSet;

use super::context::RunContext;
use super::tuning::VERTICES_PER_TABLE_ENTRY;
use crate::graphs::flow::FlowNetwork;
use crate::stop::Stopped;

pub struct ImportantSet {
    pub members: FixedBitSet,
    pub boundary: Weight,
}

/// A node of the branching, which stands for the sets that hold `inside` and avoid `outside`.
struct DecidedVertices {
    inside: FixedBitSet,
    outside: FixedBitSet,
}

/// Those with a boundary of at most `q`, in a connected graph whose weights are positive.
pub fn important_sets(
    graph: &Graph,
    v: Vertex,
    q: Weight,
    context: &mut RunContext,
) -> Result<Vec<ImportantSet>, Stopped> {
    let n = graph.vertex_count();
    let entries_per_set = n.div_ceil(VERTICES_PER_TABLE_ENTRY);
    let mut network = FlowNetwork::from_graph(graph);
    let only_v = set_of(n, [v as usize]);
    let mut v_and_earlier = only_v.clone();
    let mut sets = Vec::new();
    for first in (0..n).filter(|&u| u != v as usize) {
        let mut pending =
            vec![DecidedVertices { inside: set_of(n, [first]), outside: v_and_earlier.clone() }];
        while let Some(DecidedVertices { inside, outside }) = pending.pop() {
            context.check_table_size(sets.len() * entries_per_set)?;
            let Some(set) = furthest_cut(&mut network, &inside, &outside, q) else { continue };
            if let Some(next) = undecided_neighbour(graph, &set.members, &outside) {
                let mut taken = DecidedVertices { inside: set.members.clone(), outside: outside.clone() };
                taken.inside.insert(next);
                pending.push(taken);
                let mut refused = DecidedVertices { inside: set.members, outside };
                refused.outside.insert(next);
                pending.push(refused);
                continue;
            }
            // A set is important exactly if it is its own furthest minimum cut from v.
            let furthest = furthest_cut(&mut network, &set.members, &only_v, q);
            if furthest.is_some_and(|furthest| furthest.members == set.members) {
                sets.push(set);
            }
        }
        v_and_earlier.insert(first);
    }
    Ok(sets)
}

/// The largest set of least boundary that holds `inside` and avoids `outside`, unless that is above `q`.
fn furthest_cut(
    network: &mut FlowNetwork,
    inside: &FixedBitSet,
    outside: &FixedBitSet,
    q: Weight,
) -> Option<ImportantSet> {
    network.reset();
    for u in inside.ones() {
        network.add_source(u as Vertex);
    }
    for u in outside.ones() {
        network.add_sink(u as Vertex);
    }
    let boundary = network.max_flow_at_most(q)?;
    let side = network.furthest_source_side();
    let members = set_of(side.len(), (0..side.len()).filter(|&u| side[u]));
    Some(ImportantSet { members, boundary })
}

fn undecided_neighbour(graph: &Graph, inside: &FixedBitSet, outside: &FixedBitSet) -> Option<usize> {
    let neighbours = inside.ones().flat_map(|u| graph.neighbours(u as Vertex));
    neighbours.map(|&u| u as usize).find(|&u| !inside[u] && !outside[u])
}

fn set_of(n: usize, members: impl IntoIterator<Item = usize>) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(n);
    set.extend(members);
    set
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::crosscheck::generate::random_graph;
    use crate::graphs::{Boundary, components, induced};
    use crate::random::seeded;
    use crate::stop::Stop;

    fn listed(graph: &Graph, q: Weight) -> Vec<Vec<Vertex>> {
        let sets = important_sets(graph, 0, q, &mut RunContext::new(&Stop::default(), None)).unwrap();
        let mut sets: Vec<Vec<_>> =
            sets.iter().map(|set| set.members.ones().map(|u| u as Vertex).collect()).collect();
        sets.sort();
        sets
    }

    #[test]
    fn a_leaf_of_the_branching_that_a_superset_beats_is_dropped() {
        let graph = Graph::unweighted(5, [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (1, 4), (2, 4)]).unwrap();
        assert_eq!(listed(&graph, 3), [vec![1, 2, 3, 4], vec![3], vec![4]]);
    }

    #[test]
    fn the_list_matches_the_definition_and_the_bound_on_its_length() {
        let mut random = seeded(3);
        for case in 0..200 {
            let graph = random_graph(8, &mut random);
            let graph = induced(&graph, &components(&graph)[0]);
            let n = graph.vertex_count() as Vertex;
            let q = case % 8;
            let boundary = |set: &[Vertex]| Boundary::new(&graph).of(set);
            let is_connected = |set: &Vec<Vertex>| components(&induced(&graph, set)).len() == 1;
            let connected = (1..n).powerset().filter(is_connected).collect_vec();
            let beats = |other: &Vec<Vertex>, set: &Vec<Vertex>| {
                other != set && set.iter().all(|u| other.contains(u)) && boundary(other) <= boundary(set)
            };
            let mut expected = connected.clone();
            expected.retain(|set| boundary(set) <= q && !connected.iter().any(|other| beats(other, set)));
            expected.sort();
            assert_eq!(listed(&graph, q), expected, "{graph:?} {q}");
            for u in 1..n {
                let holding = expected.iter().filter(|set| set.contains(&u));
                assert!(holding.map(|set| 0.25_f64.powi(boundary(set) as i32)).sum::<f64>() <= 1.0);
            }
        }
    }
}
