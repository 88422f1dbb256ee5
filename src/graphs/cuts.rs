//! Minimum cuts of an undirected graph: the lightest of all, and the tree of those between pairs.
//!
//! petgraph has neither.

use std::collections::BinaryHeap;

use clustercert_checker::{Graph, Vertex, Weight};
use petgraph::unionfind::UnionFind;

use super::flow::FlowNetwork;
use super::subgraphs::components;
use crate::stop::{Stop, Stopped};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cut {
    pub weight: Weight,
    /// A flag per vertex. Neither side is empty.
    pub side: Vec<bool>,
}

/// A lightest cut, or `None` with fewer than two vertices.
///
/// By Nagamochi and Ibaraki's contraction. The edges at each contracted vertex are a cut of the
/// graph. Only pairs that no lighter cut than the best one separates are contracted, so a lighter
/// cut would survive until one of its sides is a single vertex.
pub fn minimum_cut(graph: &Graph, stop: &Stop) -> Result<Option<Cut>, Stopped> {
    let mut best: Option<Cut> = None;
    let mut contracted = graph.clone();
    // For each vertex of `graph`, the vertex of `contracted` that holds it.
    let mut images: Vec<Vertex> = graph.vertices().collect();
    while contracted.vertex_count() > 1 {
        stop.check()?;
        let degrees = contracted.vertices().map(|v| (contracted.weighted_degree(v), v));
        let (least_degree, lightest) = degrees.min().expect("there are vertices");
        if best.as_ref().is_none_or(|cut| least_degree < cut.weight) {
            let side = images.iter().map(|&image| image == lightest).collect();
            best = Some(Cut { weight: least_degree, side });
        }
        let bound = best.as_ref().map_or(least_degree, |cut| cut.weight);
        if bound == 0 {
            break;
        }
        let contraction = contract(&contracted, inseparable_below(&contracted, bound));
        for image in &mut images {
            *image = contraction.images[*image as usize];
        }
        contracted = contraction.graph;
    }
    Ok(best)
}

/// Joins pairs that no cut lighter than `bound` separates; at least one, if no degree is below it.
///
/// Visit the vertices, always the one most heavily attached to those visited. If an edge raises its
/// far end's attachment to q, no cut lighter than q separates its ends.
fn inseparable_below(graph: &Graph, bound: Weight) -> UnionFind<Vertex> {
    let n = graph.vertex_count();
    let mut joined = UnionFind::new(n);
    let mut attachments = vec![0; n];
    let mut visited = vec![false; n];
    let mut queue: BinaryHeap<(Weight, Vertex)> = graph.vertices().map(|v| (0, v)).collect();
    while let Some((_, v)) = queue.pop() {
        if visited[v as usize] {
            continue;
        }
        visited[v as usize] = true;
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

struct ContractedGraph {
    graph: Graph,
    /// The new number of each old vertex.
    images: Vec<Vertex>,
}

/// Makes one vertex of each class, and one edge of those between two classes.
fn contract(graph: &Graph, classes: UnionFind<Vertex>) -> ContractedGraph {
    let roots = classes.into_labeling();
    let mut root_images = vec![0; roots.len()];
    let mut class_count = 0;
    for root in graph.vertices().filter(|&v| roots[v as usize] == v) {
        root_images[root as usize] = class_count;
        class_count += 1;
    }
    let images: Vec<Vertex> = roots.iter().map(|&root| root_images[root as usize]).collect();

    let mut between_classes = Vec::new();
    for (u, v, weight) in graph.edges() {
        let [a, b] = [u, v].map(|end| images[end as usize]);
        if a != b {
            between_classes.push((a.min(b), a.max(b), weight));
        }
    }
    between_classes.sort_unstable();
    let mut merged = Vec::new();
    for (a, b, weight) in between_classes {
        match merged.last_mut() {
            Some((last_a, last_b, total)) if *last_a == a && *last_b == b => *total += weight,
            _ => merged.push((a, b, weight)),
        }
    }
    let graph = Graph::new(vec![0; class_count as usize], merged).expect("a contracted graph is a graph");
    ContractedGraph { graph, images }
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
        let mut parents = vec![root; graph.vertex_count()];
        let mut weights = vec![0; graph.vertex_count()];
        let mut network = FlowNetwork::from_graph(graph);
        for u in graph.vertices().filter(|&u| u != root) {
            stop.check()?;
            let parent = parents[u as usize];
            network.reset();
            network.add_source(u);
            network.add_sink(parent);
            weights[u as usize] = network.max_flow(stop)?;
            // The siblings on u's side of the cut become its children.
            for &v in network.nearest_source_side() {
                if v != u && parents[v as usize] == parent {
                    parents[v as usize] = u;
                }
            }
            // If the grandparent is on that side too, u and its parent change places.
            let grandparent = parents[parent as usize];
            if network.is_on_nearest_source_side(grandparent) {
                parents[u as usize] = grandparent;
                parents[parent as usize] = u;
                weights.swap(u as usize, parent as usize);
            }
        }
        Ok(Self { parents, weights })
    }

    /// The maximal sets that no cut of at most `weight` splits, ordered as `components` orders them.
    pub fn classes_above(&self, weight: Weight) -> Vec<Vec<Vertex>> {
        let edges = (0..).zip(self.parents.iter().copied());
        let heavy_edges = edges.filter(|&(v, parent)| v != parent && self.weights[v as usize] > weight);
        let forest = Graph::unweighted(self.parents.len(), heavy_edges).expect("a forest is a graph");
        components(&forest)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::random::{Random, seeded};

    fn random_weighted_graph(random: &mut Random) -> Graph {
        let n: Vertex = random.random_range(1..9);
        let density = random.random_range(0.2..1.0);
        let mut pairs: Vec<_> = (0..n).flat_map(|u| (0..u).map(move |v| (u, v))).collect();
        pairs.retain(|_| random.random_bool(density));
        let edges = pairs.into_iter().map(|(u, v)| (u, v, random.random_range(0..5)));
        Graph::new(vec![0; n as usize], edges.collect()).unwrap()
    }

    /// A side has a bit for each vertex.
    fn holds(side: usize, v: Vertex) -> bool {
        side >> v & 1 == 1
    }

    fn side_of(members: impl Iterator<Item = Vertex>) -> usize {
        members.map(|v| 1 << v).sum()
    }

    /// The weight of every side's cut.
    fn all_cuts(graph: &Graph) -> Vec<Weight> {
        let weight_of = |side| {
            let crossing = graph.edges().filter(|&(u, v, _)| holds(side, u) != holds(side, v));
            crossing.map(|(_, _, weight)| weight).sum()
        };
        (0..1 << graph.vertex_count()).map(weight_of).collect()
    }

    fn lightest_between(cuts: &[Weight], u: Vertex, v: Vertex) -> Option<Weight> {
        let separating = (0..cuts.len()).filter(|&side| holds(side, u) && !holds(side, v));
        separating.map(|side| cuts[side]).min()
    }

    fn is_below(tree: &CutTree, v: Vertex, top: Vertex) -> bool {
        let ancestors = std::iter::successors(Some(v), |&v| Some(tree.parents[v as usize]));
        ancestors.take(tree.parents.len()).any(|ancestor| ancestor == top)
    }

    #[test]
    fn the_minimum_cut_matches_enumeration() {
        let mut random = seeded(2);
        for _ in 0..1000 {
            let graph = random_weighted_graph(&mut random);
            let cuts = all_cuts(&graph);
            let least = cuts[1..cuts.len() - 1].iter().copied().min();
            let found = minimum_cut(&graph, &Stop::default()).unwrap();
            assert_eq!(found.as_ref().map(|cut| cut.weight), least);
            if let Some(Cut { weight, side }) = found {
                assert!(side.contains(&true) && side.contains(&false));
                assert_eq!(cuts[side_of(graph.vertices().filter(|&v| side[v as usize]))], weight);
            }
        }
    }

    #[test]
    fn every_subtree_and_class_of_the_cut_tree_matches_enumeration() {
        let mut random = seeded(2);
        for _ in 0..1000 {
            let graph = random_weighted_graph(&mut random);
            let cuts = all_cuts(&graph);
            let root = random.random_range(graph.vertices());
            let tree = CutTree::new(&graph, root, &Stop::default()).unwrap();
            for v in graph.vertices().filter(|&v| v != root) {
                let subtree = side_of(graph.vertices().filter(|&u| is_below(&tree, u, v)));
                let weight = tree.weights[v as usize];
                assert_eq!(cuts[subtree], weight);
                assert_eq!(lightest_between(&cuts, v, tree.parents[v as usize]), Some(weight));
            }
            for class in tree.classes_above(3) {
                let is_joined = |&v: &Vertex| lightest_between(&cuts, class[0], v).is_none_or(|cut| cut > 3);
                assert_eq!(graph.vertices().filter(is_joined).collect::<Vec<_>>(), class);
            }
        }
    }
}
