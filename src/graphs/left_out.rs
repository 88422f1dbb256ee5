//! The cheapest edits that turn given clusters into s-plexes.
//!
//! Edges between clusters must go, and deleting one inside never helps. So the only choice is which
//! non-edges to leave out, at most s - 1 at each vertex: a maximum-weight b-matching.

use clustercert_checker::{Graph, Instance, Problem, Vertex};
use rustc_hash::FxHashSet;

use super::b_matching::{self, MOST_GADGET_EDGES, Pair, unit_pair};
use super::induced;

/// A solution lists its left-out pairs, and so does a certificate. This many take about a second.
const FREELY_LEFT_OUT: usize = 1 << 23;
/// Beyond that the list may grow with the graph, which serves every s up to 17.
const LEFT_OUT_PER_EDGE: usize = 8;

/// Non-edges inside clusters, with at most s - 1 at each vertex.
#[derive(Default)]
pub struct LeftOut {
    /// In increasing order.
    pub pairs: Vec<(Vertex, Vertex)>,
    /// False if a cluster was too large to be sure that no other choice saves more.
    pub is_cheapest: bool,
}

/// The pairs of [`left_out`], for a search, to which any valid choice is of use.
pub fn cheapest_left_out(instance: &Instance, clusters: &[Vec<Vertex>]) -> Vec<(Vertex, Vertex)> {
    left_out(instance, clusters).pairs
}

/// The non-edges to leave out, of greatest total insertion cost. None unless the problem is s-plex editing.
pub fn left_out(instance: &Instance, clusters: &[Vec<Vertex>]) -> LeftOut {
    let mut all = LeftOut { pairs: Vec::new(), is_cheapest: true };
    let Problem::SplexEditing { s: s @ 2.. } = instance.problem else { return all };
    if !can_list_left_out(instance, clusters) {
        return LeftOut::default();
    }
    for cluster in clusters.iter().filter(|cluster| cluster.len() > 1) {
        let mut members = cluster.clone();
        members.sort_unstable();
        let (pairs, is_cheapest) = left_out_of(instance, &members, s - 1);
        all.pairs.extend(pairs.into_iter().map(|(i, j, _)| (members[i as usize], members[j as usize])));
        all.is_cheapest &= is_cheapest;
    }
    all.pairs.sort_unstable();
    all
}

/// Whether the pairs that these clusters, or any parts of them, may leave out are few enough.
pub fn can_list_left_out(instance: &Instance, clusters: &[Vec<Vertex>]) -> bool {
    let Problem::SplexEditing { s } = instance.problem else { return true };
    let ends: usize = clusters.iter().map(|members| members.len() * (s.min(members.len()).max(1) - 1)).sum();
    let graph = &instance.graph;
    ends / 2 <= FREELY_LEFT_OUT + LEFT_OUT_PER_EDGE * graph.edge_count().max(graph.vertex_count())
}

/// Pairs of positions in `members`, and whether they are the best choice.
fn left_out_of(instance: &Instance, members: &[Vertex], allowed: usize) -> (Vec<Pair>, bool) {
    let inside = induced(&instance.graph, members);
    let priced = instance.priced_non_edges.as_ref().map(|priced| induced(priced, members));
    let priced: Vec<Pair> = priced.iter().flat_map(Graph::edges).collect();
    if priced.iter().all(|pair| pair.2 == instance.missing_cost) {
        return if instance.missing_cost == 0 {
            (Vec::new(), true)
        } else {
            at_equal_costs(&inside, allowed)
        };
    }
    let cost = |i: Vertex, j: Vertex| instance.insertion_cost(members[i as usize], members[j as usize]);
    let non_edge_count = inside.vertices().map(|v| missing(&inside, v)).sum::<usize>() / 2;
    let candidates = if instance.missing_cost == 0 {
        Some(priced)
    } else if non_edge_count <= MOST_GADGET_EDGES {
        Some(non_edges(&inside).map(|(i, j, _)| (i, j, cost(i, j))).collect())
    } else {
        None
    };
    match candidates.and_then(|pairs| b_matching::heaviest(pairs, &vec![allowed; members.len()])) {
        Some(pairs) => (pairs, true),
        None => (at_equal_costs(&inside, allowed).0, false),
    }
}

fn missing(graph: &Graph, v: Vertex) -> usize {
    graph.vertex_count() - 1 - graph.degree(v)
}

fn non_edges(graph: &Graph) -> impl Iterator<Item = Pair> + '_ {
    let later = move |u: Vertex| (u + 1..graph.vertex_count() as Vertex).map(move |v| unit_pair(u, v));
    graph.vertices().flat_map(later).filter(|&(u, v, _)| !graph.adjacent(u, v))
}

/// Chooses the pairs to leave out or those to insert, whichever are fewer.
///
/// A vertex *needs* as many insertions as it misses beyond what is allowed. An insertion serves one
/// end or both, so the fewest are a largest b-matching within the needs, and one for each need left.
fn at_equal_costs(inside: &Graph, allowed: usize) -> (Vec<Pair>, bool) {
    let room: Vec<_> = inside.vertices().map(|v| missing(inside, v).min(allowed)).collect();
    let mut needs: Vec<_> = inside.vertices().map(|v| missing(inside, v).saturating_sub(allowed)).collect();
    if room.iter().sum::<usize>() <= needs.iter().sum() {
        return largest_b_matching(inside, &room);
    }
    let (inserted, is_largest) = largest_b_matching(inside, &needs);
    for &(u, v, _) in &inserted {
        needs[u as usize] -= 1;
        needs[v as usize] -= 1;
    }
    let inserted: FxHashSet<Pair> = inserted.into_iter().collect();
    let mut left_out = Vec::new();
    for (u, v, weight) in non_edges(inside).filter(|pair| !inserted.contains(pair)) {
        if needs[u as usize] == 0 && needs[v as usize] == 0 {
            left_out.push((u, v, weight));
        }
        needs[u as usize] = needs[u as usize].saturating_sub(1);
        needs[v as usize] = needs[v as usize].saturating_sub(1);
    }
    (left_out, is_largest)
}

/// Among the non-edges. Also says whether none is larger.
fn largest_b_matching(inside: &Graph, room: &[usize]) -> (Vec<Pair>, bool) {
    let most = room.iter().sum::<usize>() / 2;
    let mut best = b_matching::greedy_among_non_edges(inside, room);
    let open: Vec<Vertex> = inside.vertices().filter(|&v| room[v as usize] > 0).collect();
    // A few candidates at each vertex mostly fill every slot, which spares listing them all.
    let mut reach = room.iter().max().map_or(1, |most| most + 1);
    while best.len() < most {
        let Some(pairs) = candidates(inside, &open, reach) else { return (best, false) };
        let Some(chosen) = b_matching::heaviest(pairs, room) else { return (best, false) };
        if chosen.len() > best.len() {
            best = chosen;
        }
        if reach >= open.len() {
            break;
        }
        reach *= 4;
    }
    (best, true)
}

/// Each open vertex with its next `reach` open non-neighbours, in a circle. None if those are too many.
fn candidates(inside: &Graph, open: &[Vertex], reach: usize) -> Option<Vec<Pair>> {
    let mut pairs = Vec::new();
    for (position, &u) in open.iter().enumerate() {
        let others = open[position + 1..].iter().chain(&open[..position]);
        pairs.extend(others.filter(|&&v| !inside.adjacent(u, v)).take(reach).map(|&v| unit_pair(u, v)));
        if pairs.len() > MOST_GADGET_EDGES {
            return None;
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    Some(pairs)
}

#[cfg(test)]
mod tests {
    use clustercert_checker::{Cost, Solution, Weight};
    use rand::Rng;

    use super::*;

    fn all_pairs(n: Vertex) -> impl Iterator<Item = (Vertex, Vertex)> {
        (0..n).flat_map(move |u| (u + 1..n).map(move |v| (u, v)))
    }

    fn cost_as_one_cluster(instance: &Instance) -> Cost {
        let clusters = vec![instance.graph.vertices().collect()];
        let LeftOut { pairs, is_cheapest } = left_out(instance, &clusters);
        assert!(is_cheapest);
        instance.cost(&Solution { left_out: pairs, clusters }).unwrap()
    }

    fn most_saved(pairs: &[(Vertex, Vertex, Weight)], room: &mut [usize]) -> Weight {
        let Some((&(u, v, weight), rest)) = pairs.split_first() else { return 0 };
        let (ends, mut best) = ([u as usize, v as usize], most_saved(rest, room));
        if ends.iter().all(|&end| room[end] > 0) {
            ends.iter().for_each(|&end| room[end] -= 1);
            best = best.max(weight + most_saved(rest, room));
            ends.iter().for_each(|&end| room[end] += 1);
        }
        best
    }

    #[test]
    fn agrees_with_trying_every_subset() {
        let mut random = crate::random::seeded(2);
        for case in 0..3000 {
            let (n, s) = (random.random_range(1..=8), random.random_range(1..=6));
            let (edges, missing): (Vec<_>, Vec<_>) = all_pairs(n).partition(|_| random.random_bool(0.45));
            let mut instance =
                Instance::new(Problem::SplexEditing { s }, Graph::unweighted(n as usize, edges).unwrap());
            if case % 2 == 1 {
                let priced = missing
                    .iter()
                    .map(|&(u, v)| (u, v, random.random_range(-3..12)))
                    .filter(|pair| pair.2 >= 0);
                instance.priced_non_edges = Some(Graph::new(vec![0; n as usize], priced.collect()).unwrap());
                instance.missing_cost = random.random_range(0..6);
            }
            let pairs: Vec<_> = missing.iter().map(|&(u, v)| (u, v, instance.insertion_cost(u, v))).collect();
            let least = pairs.iter().map(|pair| pair.2).sum::<Weight>()
                - most_saved(&pairs, &mut vec![s - 1; n as usize]);
            assert_eq!(cost_as_one_cluster(&instance), least.into(), "{instance:?}");
        }
    }

    #[test]
    fn large_clusters_whose_slots_cannot_all_be_filled() {
        // The non-edges are a complete bipartite graph, so its smaller side limits what is left out.
        let graph = Graph::unweighted(300, all_pairs(300).filter(|&(u, v)| (u < 100) == (v < 100))).unwrap();
        assert_eq!(
            cost_as_one_cluster(&Instance::new(Problem::SplexEditing { s: 3 }, graph)),
            100 * 200 - 200
        );
        let empty = Instance::new(Problem::SplexEditing { s: 4 }, Graph::unweighted(3001, []).unwrap());
        assert_eq!(cost_as_one_cluster(&empty), 3001 * 1500 - 3001 * 3 / 2);
    }

    fn path(n: Vertex, s: usize) -> Instance {
        let graph = Graph::unweighted(n as usize, (1..n).map(|v| (v - 1, v))).unwrap();
        Instance::new(Problem::SplexEditing { s }, graph)
    }

    #[test]
    fn a_path_gets_the_degree_that_any_s_asks_for() {
        for s in [2, 150, 300, 450, 597, 598] {
            assert_eq!(cost_as_one_cluster(&path(600, s)), (600 - s as Cost) * 300 - 599);
        }
        assert_eq!(cost_as_one_cluster(&path(600, 600)), 0);
    }

    #[test]
    fn billions_of_pairs_are_not_listed() {
        let instance = path(60_000, 60_000);
        let chosen = left_out(&instance, &[instance.graph.vertices().collect()]);
        assert!(chosen.pairs.is_empty() && !chosen.is_cheapest);
    }
}
