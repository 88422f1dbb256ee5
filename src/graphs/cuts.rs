//! Minimum cuts of an undirected graph: the lightest of all, and the tree of those between pairs.

use std::collections::BinaryHeap;

use clustercert_checker::{Graph, Vertex, Weight};
use petgraph::unionfind::UnionFind;

use super::flow::Network;
use crate::stop::{Stop, Stopped};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cut {
    pub weight: Weight,
    /// A flag per vertex. Neither side is empty.
    pub side: Vec<bool>,
}

/// A lightest cut, or `None` with fewer than two vertices.
///
/// By Nagamochi and Ibaraki's contraction: visit the vertices, always the one most heavily attached
/// to those visited. If an edge raises its far end's attachment to q, no cut lighter than q
/// separates its ends, so it is contracted once a cut of weight at most q is known.
pub fn minimum_cut(graph: &Graph, stop: &Stop) -> Result<Option<Cut>, Stopped> {
    let mut best: Option<Cut> = None;
    let mut groups: Vec<Vertex> = graph.vertices().collect();
    let mut graph = graph.clone();
    while graph.vertex_count() > 1 {
        stop.check()?;
        let degrees = graph.vertices().map(|v| (graph.weighted_degree(v), v));
        let (weight, lightest) = degrees.min().expect("there are vertices");
        let known = best.take().filter(|cut| cut.weight <= weight);
        let lighter = || Cut { weight, side: groups.iter().map(|&group| group == lightest).collect() };
        let bound = best.insert(known.unwrap_or_else(lighter)).weight;
        if bound == 0 {
            break;
        }
        let numbers;
        (graph, numbers) = contract(&graph, inseparable_below(&graph, bound));
        groups.iter_mut().for_each(|group| *group = numbers[*group as usize]);
    }
    Ok(best)
}

/// Joins pairs that no cut lighter than `bound` separates; at least one, if no degree is below it.
fn inseparable_below(graph: &Graph, bound: Weight) -> UnionFind<Vertex> {
    let n = graph.vertex_count();
    let mut joined = UnionFind::new(n);
    let (mut attachments, mut visited) = (vec![0; n], vec![false; n]);
    let mut queue: BinaryHeap<(Weight, Vertex)> = graph.vertices().map(|v| (0, v)).collect();
    while let Some((_, v)) = queue.pop() {
        if std::mem::replace(&mut visited[v as usize], true) {
            continue;
        }
        for (u, weight) in graph.incident(v).filter(|&(u, _)| !visited[u as usize]) {
            attachments[u as usize] += weight;
            queue.push((attachments[u as usize], u));
            if attachments[u as usize] >= bound {
                joined.union(u, v);
            }
        }
    }
    joined
}

/// The graph with each class as one vertex, and each old vertex's new number.
fn contract(graph: &Graph, classes: UnionFind<Vertex>) -> (Graph, Vec<Vertex>) {
    let roots = classes.into_labeling();
    let mut numbers = vec![0; roots.len()];
    let mut count = 0;
    for root in graph.vertices().filter(|&v| roots[v as usize] == v) {
        numbers[root as usize] = count;
        count += 1;
    }
    let numbers: Vec<Vertex> = roots.iter().map(|&root| numbers[root as usize]).collect();
    let renamed = graph.edges().map(|(u, v, weight)| (numbers[u as usize], numbers[v as usize], weight));
    let mut edges: Vec<_> =
        renamed.filter(|(u, v, _)| u != v).map(|(u, v, weight)| (u.min(v), u.max(v), weight)).collect();
    edges.sort_unstable();
    let parallel = edges.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
    let merged = parallel.map(|run| (run[0].0, run[0].1, run.iter().map(|edge| edge.2).sum())).collect();
    (Graph::new(vec![0; count as usize], merged).expect("a contraction of a graph is a graph"), numbers)
}

/// A Gomory-Hu tree: the subtree of each vertex is one side of a minimum cut between that vertex
/// and its parent. The lightest edge on the path between two vertices is a minimum cut between them.
#[derive(Clone, Debug)]
pub struct CutTree {
    /// The root is its own parent.
    pub parents: Vec<Vertex>,
    /// The weight of the edge from each vertex to its parent; 0 at the root.
    pub weights: Vec<Weight>,
}

impl CutTree {
    /// By Gusfield's method, with n - 1 flows and no contraction. Rehanging earlier vertices too is
    /// what makes the subtrees true cuts, rather than only the values right.
    pub fn new(graph: &Graph, root: Vertex, stop: &Stop) -> Result<Self, Stopped> {
        let (mut parents, mut weights) = (vec![root; graph.vertex_count()], vec![0; graph.vertex_count()]);
        let mut network = Network::from_graph(graph);
        for u in graph.vertices().filter(|&u| u != root) {
            stop.check()?;
            let t = parents[u as usize];
            network.reset();
            network.add_source(u);
            network.add_sink(t);
            weights[u as usize] = network.max_flow(stop)?;
            for &v in network.nearest_source_side() {
                if v != u && parents[v as usize] == t {
                    parents[v as usize] = u;
                }
            }
            if network.is_on_nearest_source_side(parents[t as usize]) {
                parents[u as usize] = std::mem::replace(&mut parents[t as usize], u);
                weights.swap(u as usize, t as usize);
            }
        }
        Ok(Self { parents, weights })
    }

    /// The maximal sets that no cut of at most `weight` splits, ordered as `components` orders them.
    pub fn classes_above(&self, weight: Weight) -> Vec<Vec<Vertex>> {
        let edges = (0..).zip(self.parents.iter().copied());
        let heavy = edges.filter(|&(v, parent)| v != parent && self.weights[v as usize] > weight);
        super::components(&Graph::unweighted(self.parents.len(), heavy).expect("a forest is a graph"))
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn the_minimum_cut_and_every_subtree_match_enumeration() {
        let mut random = crate::random::seeded(2);
        for _ in 0..1000 {
            let n: u32 = random.random_range(1..9);
            let density = random.random_range(0.2..1.0);
            let pairs = (0..n).flat_map(|u| (0..u).map(move |v| (u, v)));
            let pairs: Vec<_> = pairs.filter(|_| random.random_bool(density)).collect();
            let edges = pairs.into_iter().map(|(u, v)| (u, v, random.random_range(0..5)));
            let graph = Graph::new(vec![0; n as usize], edges.collect()).unwrap();
            let cut = |side: u32| -> Weight {
                graph.edges().filter(|(u, v, _)| (side >> u ^ side >> v) & 1 == 1).map(|edge| edge.2).sum()
            };
            let cuts: Vec<Weight> = (0..1 << n).map(cut).collect();
            let found = minimum_cut(&graph, &Stop::default()).unwrap();
            assert_eq!(found.as_ref().map(|cut| cut.weight), (1..(1 << n) - 1).map(cut).min());
            if let Some(Cut { weight, side }) = found {
                assert!(side.contains(&true) && side.contains(&false));
                assert_eq!(cut((0..n).map(|v| u32::from(side[v as usize]) << v).sum()), weight);
            }
            let between = |u: u32, v: u32| {
                (0..1 << n).filter(|side| side >> u & 1 > side >> v & 1).map(|side: usize| cuts[side]).min()
            };
            let root = random.random_range(0..n);
            let tree = CutTree::new(&graph, root, &Stop::default()).unwrap();
            let ancestors = |v| std::iter::successors(Some(v), |&v| Some(tree.parents[v as usize]));
            for v in (0..n).filter(|&v| v != root) {
                let subtree = (0..n).filter(|&u| ancestors(u).take(n as usize).any(|above| above == v));
                assert_eq!(cut(subtree.map(|u| 1 << u).sum()), tree.weights[v as usize]);
                assert_eq!(between(v, tree.parents[v as usize]), Some(tree.weights[v as usize]));
            }
            for class in tree.classes_above(3) {
                let joined = (0..n).filter(|&v| between(class[0], v).is_none_or(|weight| weight > 3));
                assert_eq!(joined.collect::<Vec<_>>(), class);
            }
        }
    }
}
