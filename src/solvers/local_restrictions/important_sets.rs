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

use super::search::Search;
use crate::graphs::flow::Network;
use crate::stop::Stopped;

pub struct ImportantSet {
    pub members: FixedBitSet,
    pub boundary: Weight,
}

/// Those with a boundary of at most `q`, in a connected graph whose weights are positive.
pub fn important_sets(
    graph: &Graph,
    v: Vertex,
    q: Weight,
    search: &mut Search,
) -> Result<Vec<ImportantSet>, Stopped> {
    let n = graph.vertex_count();
    let mut network = Network::from_graph(graph);
    let mut furthest_cut = |inside: &FixedBitSet, outside: &FixedBitSet| {
        network.reset();
        inside.ones().for_each(|u| network.add_source(u as Vertex));
        outside.ones().for_each(|u| network.add_sink(u as Vertex));
        let boundary = network.max_flow_at_most(q)?;
        let side = network.furthest_source_side();
        Some(ImportantSet { members: set_of(n, (0..n).filter(|&u| side[u])), boundary })
    };
    let only_v = set_of(n, [v as usize]);
    let (mut earlier, mut sets) = (only_v.clone(), Vec::new());
    for first in (0..n).filter(|&u| u != v as usize) {
        let mut pending = vec![(set_of(n, [first]), earlier.clone())];
        while let Some((inside, outside)) = pending.pop() {
            search.afford(sets.len() * n.div_ceil(1024))?;
            let Some(set) = furthest_cut(&inside, &outside) else { continue };
            let open = |&u: &usize| !set.members[u] && !outside[u];
            let around = set.members.ones().flat_map(|u| graph.neighbours(u as Vertex));
            if let Some(next) = around.map(|&u| u as usize).find(open) {
                let (mut with, mut without) = (set.members.clone(), outside.clone());
                with.insert(next);
                without.insert(next);
                pending.extend([(with, outside), (set.members, without)]);
            } else if furthest_cut(&set.members, &only_v).is_some_and(|own| own.members == set.members) {
                sets.push(set);
            }
        }
        earlier.insert(first);
    }
    Ok(sets)
}

fn set_of(n: usize, members: impl IntoIterator<Item = usize>) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(n);
    set.extend(members);
    set
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crosscheck::generate::random_graph;
    use crate::graphs::{Boundary, components, induced};
    use crate::random::seeded;
    use crate::stop::Stop;

    fn listed(graph: &Graph, q: Weight) -> Vec<Vec<Vertex>> {
        let sets = important_sets(graph, 0, q, &mut Search::new(&Stop::default(), None)).unwrap();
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
            let (n, q) = (graph.vertex_count() as Vertex, case % 8);
            let boundary = |set: &[Vertex]| Boundary::new(&graph).of(set);
            let subsets = (1..1 << (n - 1)).map(|bits| (1..n).filter(|u| bits >> (u - 1) & 1 == 1).collect());
            let connected: Vec<Vec<Vertex>> =
                subsets.filter(|set: &Vec<_>| components(&induced(&graph, set)).len() == 1).collect();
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
