//! Turns a cover by clusters into a partition.
//!
//! A symmetric submodular boundary f has f(A - B) + f(B - A) <= f(A) + f(B), so one of two
//! overlapping sets can give up the overlap without its boundary growing. Each part that comes out
//! is therefore a subset of its own set of the cover, with no larger a boundary.
//!
//! This is Lemma 1 of both Lokshtanov and Marx, "Clustering with local restrictions", and Khandekar
//! et al., "Bounded size graph clustering". We add the sets one at a time to a growing partition, so
//! only pairs that overlap are looked at, and of each pair only the smaller set is evaluated.

use clustercert_checker::{Graph, Vertex, Weight};

/// Uncrosses for the graph's own boundary. The parts are sorted, and ordered by their first vertex.
pub fn uncross(graph: &Graph, cover: Vec<Vec<Vertex>>) -> Vec<Vec<Vertex>> {
    let mut boundary = Boundary::new(graph);
    uncross_by(graph.vertex_count(), cover, |set| boundary.of(set))
}

/// Uncrosses sets of `0..n` for any symmetric submodular `boundary`, which is given sorted sets.
pub fn uncross_by<T: PartialOrd>(
    n: usize,
    cover: Vec<Vec<Vertex>>,
    mut boundary: impl FnMut(&[Vertex]) -> T,
) -> Vec<Vec<Vertex>> {
    let mut parts: Vec<Vec<Vertex>> = Vec::new();
    let mut part_of: Vec<Option<usize>> = vec![None; n];
    for mut set in cover {
        set.sort_unstable();
        let mut overlapped: Vec<usize> = set.iter().filter_map(|&v| part_of[v as usize]).collect();
        overlapped.sort_unstable();
        overlapped.dedup();
        for index in overlapped {
            let part = &mut parts[index];
            if part.len() < set.len() {
                make_disjoint(part, &mut set, &mut boundary);
            } else {
                make_disjoint(&mut set, part, &mut boundary);
            }
        }
        for &v in &set {
            part_of[v as usize] = Some(parts.len());
        }
        parts.push(set);
    }
    parts.retain(|part| !part.is_empty());
    parts.sort_unstable();
    parts
}

/// Takes the overlap from `smaller` if its boundary does not grow by that, and otherwise from
/// `larger`, whose boundary then cannot.
fn make_disjoint<T: PartialOrd>(
    smaller: &mut Vec<Vertex>,
    larger: &mut Vec<Vertex>,
    boundary: &mut impl FnMut(&[Vertex]) -> T,
) {
    let rest: Vec<_> = smaller.iter().copied().filter(|v| larger.binary_search(v).is_err()).collect();
    if rest.is_empty() || boundary(&rest) <= boundary(smaller) {
        *smaller = rest;
    } else {
        larger.retain(|v| smaller.binary_search(v).is_err());
    }
}

/// Measures the boundaries of many sets, each in time proportional to its members' degrees.
pub struct Boundary<'a> {
    graph: &'a Graph,
    /// All false between calls.
    inside: Vec<bool>,
}

impl<'a> Boundary<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, inside: vec![false; graph.vertex_count()] }
    }

    /// The weight of the edges that leave `set`.
    pub fn of(&mut self, set: &[Vertex]) -> Weight {
        for &v in set {
            self.inside[v as usize] = true;
        }
        let edges = set.iter().flat_map(|&v| self.graph.incident(v));
        let leaving = edges.filter(|&(u, _)| !self.inside[u as usize]);
        let weight = leaving.map(|(_, weight)| weight).sum();
        for &v in set {
            self.inside[v as usize] = false;
        }
        weight
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::random::seeded;

    #[test]
    fn two_copies_of_a_set_leave_one() {
        let graph = Graph::unweighted(1, []).unwrap();
        assert_eq!(uncross(&graph, vec![vec![0], vec![0]]), [[0]]);
    }

    #[test]
    fn each_part_lies_in_a_set_with_no_smaller_boundary() {
        let mut random = seeded(1);
        for _ in 0..2000 {
            let n = random.random_range(1..10);
            let mut edges = Vec::new();
            for v in 0..n {
                for u in 0..v {
                    let weight = random.random_range(0..4);
                    if random.random_bool(0.5) {
                        edges.push((u, v, weight));
                    }
                }
            }
            let graph = Graph::new(vec![0; n as usize], edges).unwrap();
            let mut cover: Vec<Vec<Vertex>> = Vec::new();
            for v in 0..n {
                cover.push((0..n).filter(|&u| u == v || random.random_bool(0.3)).collect());
            }
            let parts = uncross(&graph, cover.clone());
            let mut listed = parts.concat();
            listed.sort_unstable();
            assert!(listed.into_iter().eq(0..n), "{cover:?} became {parts:?}");
            let mut boundary = Boundary::new(&graph);
            for part in &parts {
                let mut supersets = cover.iter().filter(|set| part.iter().all(|v| set.contains(v)));
                assert!(supersets.any(|set| boundary.of(part) <= boundary.of(set)), "{graph:?} {cover:?}");
            }
            let total = |sets: &[Vec<Vertex>]| -> Weight {
                sets.iter().map(|set| Boundary::new(&graph).of(set)).sum()
            };
            assert!(total(&parts) <= total(&cover));
        }
    }
}
