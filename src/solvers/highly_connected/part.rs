//! Parts of the input graph, and what it means for one to be highly connected.

use clustercert_checker::{Cost, Graph, Vertex};

use super::partitions::CostedPartition;
use crate::graphs::{components, induced};

/// The neighbours that each member of a highly connected set of this size needs inside it.
pub fn least_degree(size: usize) -> usize {
    if size == 1 { 0 } else { size / 2 + 1 }
}

/// A subgraph that remembers what the input calls its vertices.
#[derive(Clone)]
pub struct GraphPart {
    pub graph: Graph,
    /// The input's number of each vertex. They increase.
    pub originals: Vec<Vertex>,
}

impl GraphPart {
    /// The graph without its weights.
    pub fn whole(graph: &Graph) -> Self {
        Self { graph: edges_where(graph, |_, _| true), originals: graph.vertices().collect() }
    }

    /// The union of parts that share no vertex.
    pub fn disjoint_union(parts: &[Self]) -> Self {
        let mut originals: Vec<Vertex> = parts.iter().flat_map(|part| &part.originals).copied().collect();
        originals.sort_unstable();
        let mut edges = Vec::new();
        for part in parts {
            let number = |v: Vertex| originals.partition_point(|&u| u < part.originals[v as usize]) as Vertex;
            edges.extend(part.graph.edges().map(|(u, v, _)| (number(u), number(v))));
        }
        let graph = Graph::unweighted(originals.len(), edges).expect("the parts are disjoint");
        Self { graph, originals }
    }

    pub fn size(&self) -> usize {
        self.originals.len()
    }

    pub fn originals_of(&self, members: &[Vertex]) -> Vec<Vertex> {
        members.iter().map(|&v| self.originals[v as usize]).collect()
    }

    /// `members` are in increasing order.
    pub fn induced(&self, members: &[Vertex]) -> Self {
        Self { graph: induced(&self.graph, members), originals: self.originals_of(members) }
    }

    pub fn keep_vertices(&self, keep: impl Fn(Vertex) -> bool) -> Self {
        let members: Vec<Vertex> = self.graph.vertices().filter(|&v| keep(v)).collect();
        self.induced(&members)
    }

    /// `keep` is given the smaller end first.
    pub fn keep_edges(&self, keep: impl Fn(Vertex, Vertex) -> bool) -> Self {
        Self { graph: edges_where(&self.graph, keep), originals: self.originals.clone() }
    }

    pub fn components(&self) -> Vec<Self> {
        components(&self.graph).iter().map(|members| self.induced(members)).collect()
    }

    /// Removes vertices with fewer than `degree` neighbours until there are none.
    pub fn peeled(&self, degree: usize) -> Self {
        let graph = &self.graph;
        let mut degrees_left: Vec<usize> = graph.vertices().map(|v| graph.degree(v)).collect();
        let mut leaving: Vec<Vertex> = graph.vertices().filter(|&v| graph.degree(v) < degree).collect();
        while let Some(v) = leaving.pop() {
            for &u in graph.neighbours(v) {
                if degrees_left[u as usize] == degree {
                    leaving.push(u);
                }
                degrees_left[u as usize] -= 1;
            }
        }
        self.keep_vertices(|v| degrees_left[v as usize] >= degree)
    }

    pub fn is_highly_connected(&self) -> bool {
        let needed = least_degree(self.size());
        self.graph.vertices().all(|v| self.graph.degree(v) >= needed)
    }

    /// Makes clusters of these disjoint sets. Returns them with the cost of cutting them off, and the
    /// part that is left.
    pub fn cut_off(&self, sets: &[Vec<Vertex>]) -> (CostedPartition, Self) {
        let mut set_of = vec![None; self.size()];
        for (index, set) in sets.iter().enumerate() {
            for &v in set {
                set_of[v as usize] = Some(index);
            }
        }
        let cut_edges = self.graph.edges().filter(|&(u, v, _)| set_of[u as usize] != set_of[v as usize]);
        let cost = cut_edges.count() as Cost;
        let clusters = sets.iter().map(|set| self.originals_of(set)).collect();
        let rest = self.keep_vertices(|v| set_of[v as usize].is_none());
        (CostedPartition { clusters, cost }, rest)
    }

    /// Every vertex on its own.
    pub fn singletons(&self) -> CostedPartition {
        let clusters = self.originals.iter().map(|&v| vec![v]).collect();
        CostedPartition { clusters, cost: self.graph.edge_count() as Cost }
    }

    /// A lower bound on the clusters of any partition.
    ///
    /// A vertex is alone, or in a cluster of under twice its degree. With only these limits on size,
    /// it is best to give the vertex with the lowest limit a full cluster of the next lowest, and so on.
    pub fn fewest_clusters(&self) -> usize {
        let size_limit = |v: Vertex| (2 * self.graph.degree(v)).max(2) - 1;
        let mut size_limits: Vec<usize> = self.graph.vertices().map(size_limit).collect();
        size_limits.sort_unstable();
        let mut placed = 0;
        let mut clusters = 0;
        while placed < size_limits.len() {
            placed += size_limits[placed];
            clusters += 1;
        }
        clusters
    }
}

fn edges_where(graph: &Graph, keep: impl Fn(Vertex, Vertex) -> bool) -> Graph {
    let edges = graph.edges().map(|(u, v, _)| (u, v)).filter(|&(u, v)| keep(u, v));
    Graph::unweighted(graph.vertex_count(), edges).expect("a subgraph of a graph is a graph")
}
