//! The cheapest edits that turn given clusters into s-plexes.
//!
//! Edges between clusters must go, and deleting one inside never helps. So the only choice is which
//! non-edges to leave out, at most s - 1 at each vertex: a maximum-weight b-matching.

use clustercert_checker::{Graph, Instance, Problem, Vertex};
use rustc_hash::FxHashSet;

use super::b_matching::{self, MOST_GADGET_EDGES, WeightedPair};
use super::subgraphs::induced;

/// A solution lists its left-out pairs, and so does a certificate. This many take about a second.
const FREELY_LEFT_OUT: usize = 1 << 23;
/// Beyond that the list may grow with the graph, which serves every s up to 17.
const LEFT_OUT_PER_EDGE: usize = 8;
/// How many times more candidates each vertex gets when a b-matching falls short. A larger factor
/// takes fewer matchings, of which the last may be needlessly large.
const CANDIDATE_GROWTH: usize = 4;

/// Non-edges inside clusters, with at most s - 1 at each vertex.
#[derive(Default)]
pub struct LeftOut {
    /// In increasing order.
    pub pairs: Vec<(Vertex, Vertex)>,
    /// False if a cluster was too large to be sure that no other choice saves more.
    pub is_cheapest: bool,
}

/// Pairs within one cluster, whose members are numbered by their positions.
struct ChosenPairs {
    pairs: Vec<WeightedPair>,
    /// Whether no other choice is better, for certain.
    is_best: bool,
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
        return LeftOut { pairs: Vec::new(), is_cheapest: false };
    }
    for cluster in clusters.iter().filter(|cluster| cluster.len() > 1) {
        let mut members = cluster.clone();
        members.sort_unstable();
        let chosen = left_out_of_cluster(instance, &members, s - 1);
        for pair in chosen.pairs {
            all.pairs.push((members[pair.u as usize], members[pair.v as usize]));
        }
        all.is_cheapest &= chosen.is_best;
    }
    all.pairs.sort_unstable();
    all
}

/// Whether the pairs that these clusters, or any parts of them, may leave out are few enough.
pub fn can_list_left_out(instance: &Instance, clusters: &[Vec<Vertex>]) -> bool {
    let Problem::SplexEditing { s } = instance.problem else { return true };
    let most_ends = |members: &Vec<Vertex>| members.len() * s.min(members.len()).saturating_sub(1);
    let most_pairs = clusters.iter().map(most_ends).sum::<usize>() / 2;
    let graph_size = instance.graph.edge_count().max(instance.graph.vertex_count());
    most_pairs <= FREELY_LEFT_OUT + LEFT_OUT_PER_EDGE * graph_size
}

/// Each of the `members`, which are in increasing order, may miss `allowed` others.
fn left_out_of_cluster(instance: &Instance, members: &[Vertex], allowed: usize) -> ChosenPairs {
    let inside = induced(&instance.graph, members);
    let mut priced = Vec::new();
    if let Some(priced_non_edges) = &instance.priced_non_edges {
        for (u, v, weight) in induced(priced_non_edges, members).edges() {
            priced.push(WeightedPair { u, v, weight });
        }
    }
    let costs_are_equal = priced.iter().all(|pair| pair.weight == instance.missing_cost);
    if costs_are_equal && instance.missing_cost == 0 {
        return ChosenPairs { pairs: Vec::new(), is_best: true };
    }
    if costs_are_equal {
        return at_equal_costs(&inside, allowed);
    }

    let non_edge_count = inside.vertices().map(|v| non_degree(&inside, v)).sum::<usize>() / 2;
    let with_cost = |pair: WeightedPair| {
        let weight = instance.insertion_cost(members[pair.u as usize], members[pair.v as usize]);
        WeightedPair { weight, ..pair }
    };
    let candidates = if instance.missing_cost == 0 {
        // Leaving out any other pair saves nothing.
        Some(priced)
    } else if non_edge_count <= MOST_GADGET_EDGES {
        Some(non_edges(&inside).map(with_cost).collect())
    } else {
        None
    };
    let room = vec![allowed; members.len()];
    match candidates.and_then(|pairs| b_matching::heaviest(pairs, &room)) {
        Some(pairs) => ChosenPairs { pairs, is_best: true },
        None => ChosenPairs { is_best: false, ..at_equal_costs(&inside, allowed) },
    }
}

/// The number of v's non-neighbours.
fn non_degree(graph: &Graph, v: Vertex) -> usize {
    graph.vertex_count() - 1 - graph.degree(v)
}

fn non_edges(graph: &Graph) -> impl Iterator<Item = WeightedPair> + '_ {
    let n = graph.vertex_count() as Vertex;
    let pairs = graph.vertices().flat_map(move |u| (u + 1..n).map(move |v| WeightedPair::unit(u, v)));
    pairs.filter(|pair| !graph.adjacent(pair.u, pair.v))
}

/// The pairs to leave out. Searches for those, or for those to insert, whichever are fewer.
///
/// A vertex *needs* as many insertions as it misses beyond what is allowed. An insertion serves one
/// end or both, so the fewest are a largest b-matching within the needs, and one for each need left.
fn at_equal_costs(inside: &Graph, allowed: usize) -> ChosenPairs {
    let non_degrees = inside.vertices().map(|v| non_degree(inside, v));
    let room: Vec<_> = non_degrees.clone().map(|missed| missed.min(allowed)).collect();
    let mut needs: Vec<_> = non_degrees.map(|missed| missed.saturating_sub(allowed)).collect();
    if room.iter().sum::<usize>() <= needs.iter().sum() {
        return largest_b_matching(inside, &room);
    }
    let serving_both = largest_b_matching(inside, &needs);
    for pair in &serving_both.pairs {
        needs[pair.u as usize] -= 1;
        needs[pair.v as usize] -= 1;
    }
    let inserted: FxHashSet<WeightedPair> = serving_both.pairs.into_iter().collect();
    let mut left_out = Vec::new();
    for pair in non_edges(inside).filter(|pair| !inserted.contains(pair)) {
        let ends = [pair.u as usize, pair.v as usize];
        if ends.iter().all(|&end| needs[end] == 0) {
            left_out.push(pair);
        } else {
            for end in ends {
                needs[end] = needs[end].saturating_sub(1);
            }
        }
    }
    ChosenPairs { pairs: left_out, is_best: serving_both.is_best }
}

/// Among the non-edges. It is a largest one if it fills all the room, or was chosen from all of them.
fn largest_b_matching(inside: &Graph, room: &[usize]) -> ChosenPairs {
    let most_pairs = room.iter().sum::<usize>() / 2;
    let mut best = b_matching::greedy_among_non_edges(inside, room);
    let with_room: Vec<Vertex> = inside.vertices().filter(|&v| room[v as usize] > 0).collect();
    // A few candidates at each vertex mostly fill every slot, which spares listing them all.
    let mut per_vertex = room.iter().max().map_or(1, |most| most + 1);
    while best.len() < most_pairs {
        let candidates = some_non_edges(inside, &with_room, per_vertex);
        let Some(chosen) = candidates.and_then(|pairs| b_matching::heaviest(pairs, room)) else {
            return ChosenPairs { pairs: best, is_best: false };
        };
        if chosen.len() > best.len() {
            best = chosen;
        }
        if per_vertex >= with_room.len() {
            break;
        }
        per_vertex *= CANDIDATE_GROWTH;
    }
    ChosenPairs { pairs: best, is_best: true }
}

/// Each of `vertices` with its next `per_vertex` non-neighbours among them, in a circle. None if
/// those are too many.
fn some_non_edges(inside: &Graph, vertices: &[Vertex], per_vertex: usize) -> Option<Vec<WeightedPair>> {
    let mut pairs = Vec::new();
    for (position, &u) in vertices.iter().enumerate() {
        let others = vertices[position + 1..].iter().chain(&vertices[..position]);
        let non_neighbours = others.filter(|&&v| !inside.adjacent(u, v));
        pairs.extend(non_neighbours.take(per_vertex).map(|&v| WeightedPair::unit(u, v)));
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
    use crate::random::seeded;

    fn all_pairs(n: Vertex) -> impl Iterator<Item = (Vertex, Vertex)> {
        (0..n).flat_map(move |u| (u + 1..n).map(move |v| (u, v)))
    }

    fn cost_as_one_cluster(instance: &Instance) -> Cost {
        let clusters = vec![instance.graph.vertices().collect()];
        let LeftOut { pairs, is_cheapest } = left_out(instance, &clusters);
        assert!(is_cheapest);
        instance.cost(&Solution { left_out: pairs, clusters }).unwrap()
    }

    /// The weight of a heaviest b-matching, by taking and leaving each pair.
    fn most_saved(pairs: &[WeightedPair], room: &mut [usize]) -> Weight {
        let Some((pair, rest)) = pairs.split_first() else { return 0 };
        let without = most_saved(rest, room);
        let ends = [pair.u as usize, pair.v as usize];
        if ends.iter().any(|&end| room[end] == 0) {
            return without;
        }
        for end in ends {
            room[end] -= 1;
        }
        let with = pair.weight + most_saved(rest, room);
        for end in ends {
            room[end] += 1;
        }
        with.max(without)
    }

    #[test]
    fn agrees_with_trying_every_subset() {
        let mut random = seeded(2);
        for case in 0..3000 {
            let n = random.random_range(1..=8);
            let s = random.random_range(1..=6);
            let (edges, missing): (Vec<_>, Vec<_>) = all_pairs(n).partition(|_| random.random_bool(0.45));
            let graph = Graph::unweighted(n as usize, edges).unwrap();
            let mut instance = Instance::new(Problem::SplexEditing { s }, graph);
            if case % 2 == 1 {
                let mut priced = Vec::new();
                for &(u, v) in &missing {
                    let cost = random.random_range(-3..12);
                    if cost >= 0 {
                        priced.push((u, v, cost));
                    }
                }
                instance.priced_non_edges = Some(Graph::new(vec![0; n as usize], priced).unwrap());
                instance.missing_cost = random.random_range(0..6);
            }
            let with_cost = |(u, v)| WeightedPair { u, v, weight: instance.insertion_cost(u, v) };
            let pairs: Vec<_> = missing.into_iter().map(with_cost).collect();
            let inserting_all: Weight = pairs.iter().map(|pair| pair.weight).sum();
            let least = inserting_all - most_saved(&pairs, &mut vec![s - 1; n as usize]);
            assert_eq!(cost_as_one_cluster(&instance), least.into(), "{instance:?}");
        }
    }

    #[test]
    fn large_clusters_whose_slots_cannot_all_be_filled() {
        // The non-edges are a complete bipartite graph, so its smaller side limits what is left out.
        let graph = Graph::unweighted(300, all_pairs(300).filter(|&(u, v)| (u < 100) == (v < 100))).unwrap();
        let two_cliques = Instance::new(Problem::SplexEditing { s: 3 }, graph);
        assert_eq!(cost_as_one_cluster(&two_cliques), 100 * 200 - 200);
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
