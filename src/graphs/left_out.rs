//! The cheapest edits that turn given clusters into s-plexes.
//!
//! Edges between clusters must go, and deleting one inside never helps. So the only choice is which
//! non-edges to leave out, at most s - 1 at each vertex: a maximum-weight b-matching. It becomes a
//! plain matching with s - 1 slots per vertex and two joined ends per pair, each end joined to its
//! vertex's slots. A pair whose ends both take a slot counts twice, and any other pair once.

use clustercert_checker::{Instance, Problem, Vertex, Weight};

use super::induced;
use super::matching::heaviest_matching;

/// Two positions in a cluster, and what inserting that pair costs.
type Pair = (usize, usize, Weight);

/// The non-edges inside `clusters` to leave out, at most s - 1 at each vertex, of greatest total
/// insertion cost. In increasing order, and none unless the problem is s-plex editing.
pub fn cheapest_left_out(instance: &Instance, clusters: &[Vec<Vertex>]) -> Vec<(Vertex, Vertex)> {
    let Problem::SplexEditing { s: s @ 2.. } = instance.problem else { return Vec::new() };
    let mut left_out = Vec::new();
    for cluster in clusters {
        let mut members = cluster.clone();
        members.sort_unstable();
        let pairs = left_out_of(instance, &members, s - 1);
        left_out.extend(pairs.into_iter().map(|(i, j, _)| (members[i], members[j])));
    }
    left_out.sort_unstable();
    left_out
}

fn left_out_of(instance: &Instance, members: &[Vertex], allowed: usize) -> Vec<Pair> {
    let (size, inside) = (members.len(), induced(&instance.graph, members));
    let priced = instance.priced_non_edges.as_ref().map(|priced| induced(priced, members));
    let uniform = priced.iter().flat_map(|priced| priced.edges()).all(|edge| edge.2 == instance.missing_cost);
    let most = inside.vertices().map(|v| allowed.min(size - 1 - inside.degree(v))).sum::<usize>() / 2;
    // At equal costs, a few pairs per vertex mostly fill every slot, which spares listing them all.
    let mut reach = if uniform { allowed.saturating_add(1) } else { size };
    loop {
        let mut pairs = Vec::new();
        for i in (0..size).filter(|&i| inside.degree(i as Vertex) + 1 < size) {
            let missing = (i + 1..size).chain(0..i).filter(|&j| !inside.adjacent(i as Vertex, j as Vertex));
            let priced = missing
                .take(reach)
                .map(|j| (i.min(j), i.max(j), instance.insertion_cost(members[i], members[j])));
            pairs.extend(priced);
        }
        pairs.sort_unstable();
        pairs.dedup();
        let chosen = heaviest_b_matching(size, pairs, allowed);
        if reach >= size || chosen.len() == most || instance.missing_cost == 0 {
            return chosen;
        }
        reach *= 4;
    }
}

fn heaviest_b_matching(size: usize, mut pairs: Vec<Pair>, allowed: usize) -> Vec<Pair> {
    pairs.retain(|pair| pair.2 > 0);
    let mut degrees = vec![0; size];
    pairs.iter().flat_map(|&(i, j, _)| [i, j]).for_each(|end| degrees[end] += 1);
    let (mut chosen, contested): (Vec<_>, Vec<_>) =
        pairs.into_iter().partition(|&(i, j, _)| degrees[i].max(degrees[j]) <= allowed);
    if contested.is_empty() {
        return chosen;
    }
    let first_slot = 2 * contested.len();
    let mut next_private = first_slot + size * allowed;
    let mut edges: Vec<_> =
        contested.iter().enumerate().map(|(p, pair)| (2 * p, 2 * p + 1, pair.2)).collect();
    for (p, &(i, j, weight)) in contested.iter().enumerate() {
        for (end, member) in [(2 * p, i), (2 * p + 1, j)] {
            if degrees[member] > allowed {
                edges.extend((0..allowed).map(|slot| (end, first_slot + member * allowed + slot, weight)));
            } else {
                // This member has room for all its pairs, so each gets a slot of its own.
                edges.push((end, next_private, weight));
                next_private += 1;
            }
        }
    }
    let mate = heaviest_matching(next_private, &edges, contested.len());
    let in_slot = |end: usize| mate[end].is_some_and(|mate| mate >= first_slot);
    chosen
        .extend((0..contested.len()).filter(|p| in_slot(2 * p) && in_slot(2 * p + 1)).map(|p| contested[p]));
    chosen
}

#[cfg(test)]
mod tests {
    use clustercert_checker::{Cost, Graph, Solution};
    use rand::Rng;

    use super::*;

    fn all_pairs(n: Vertex) -> impl Iterator<Item = (Vertex, Vertex)> {
        (0..n).flat_map(move |u| (u + 1..n).map(move |v| (u, v)))
    }

    fn cost_as_one_cluster(instance: &Instance) -> Cost {
        let clusters = vec![instance.graph.vertices().collect()];
        instance.cost(&Solution { left_out: cheapest_left_out(instance, &clusters), clusters }).unwrap()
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
            let (n, s) = (random.random_range(1..=8), random.random_range(1..=4));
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
}
