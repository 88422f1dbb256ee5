//! Parts of a graph, their partitions, and how those of separate parts add up.

use clustercert_checker::{Cost, Graph, Instance, Problem, Vertex};

use crate::graphs::{components, induced};

/// A subgraph that remembers what the input calls its vertices.
#[derive(Clone)]
pub struct Part {
    pub graph: Graph,
    pub originals: Vec<Vertex>,
}

impl Part {
    /// The graph without its weights.
    pub fn whole(graph: &Graph) -> Self {
        Self { graph: edges_where(graph, |_, _| true), originals: graph.vertices().collect() }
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
        self.induced(&self.graph.vertices().filter(|&v| keep(v)).collect::<Vec<_>>())
    }

    pub fn keep_edges(&self, keep: impl Fn(Vertex, Vertex) -> bool) -> Self {
        Self { graph: edges_where(&self.graph, keep), originals: self.originals.clone() }
    }

    pub fn components(&self) -> Vec<Self> {
        components(&self.graph).iter().map(|members| self.induced(members)).collect()
    }

    pub fn is_highly_connected(&self) -> bool {
        self.size() == 1 || self.graph.vertices().all(|v| 2 * self.graph.degree(v) > self.size())
    }

    /// Makes clusters of these disjoint sets: the cost of cutting them off, and what is left.
    pub fn cut_off(&self, sets: &[Vec<Vertex>]) -> (Partition, Self) {
        let mut labels = vec![None; self.size()];
        for (label, set) in sets.iter().enumerate() {
            set.iter().for_each(|&v| labels[v as usize] = Some(label));
        }
        let cost = self.graph.edges().filter(|&(u, v, _)| labels[u as usize] != labels[v as usize]).count();
        let clusters = sets.iter().map(|set| self.originals_of(set)).collect();
        (Partition { clusters, cost: cost as Cost }, self.keep_vertices(|v| labels[v as usize].is_none()))
    }

    /// Every vertex on its own.
    pub fn dissolved(&self) -> Partition {
        let clusters = self.originals.iter().map(|&v| vec![v]).collect();
        Partition { clusters, cost: self.graph.edge_count() as Cost }
    }

    /// A lower bound on the clusters of any partition: a vertex's cluster is under twice its degree.
    pub fn fewest_clusters(&self) -> usize {
        let mut rooms: Vec<_> =
            self.graph.vertices().map(|v| (2 * self.graph.degree(v)).max(2) - 1).collect();
        rooms.sort_unstable();
        let (mut placed, mut clusters) = (0, 0);
        while let Some(room) = rooms.get(placed) {
            placed += room;
            clusters += 1;
        }
        clusters
    }
}

fn edges_where(graph: &Graph, keep: impl Fn(Vertex, Vertex) -> bool) -> Graph {
    let edges = graph.edges().map(|(u, v, _)| (u, v)).filter(|&(u, v)| keep(u, v));
    Graph::unweighted(graph.vertex_count(), edges).expect("a subgraph of a graph is a graph")
}

pub fn max_clusters(instance: &Instance) -> Option<usize> {
    match instance.problem {
        Problem::HighlyConnectedDeletion { max_clusters } => max_clusters,
        _ => None,
    }
}

/// Highly connected sets of the input's vertices, and the edges deleted to get them.
#[derive(Clone, Debug, Default)]
pub struct Partition {
    pub clusters: Vec<Vec<Vertex>>,
    pub cost: Cost,
}

impl Partition {
    pub fn absorb(&mut self, other: &Self) {
        self.clusters.extend_from_slice(&other.clusters);
        self.cost += other.cost;
    }
}

#[derive(Clone, Copy)]
pub struct Allowance {
    pub cost: Cost,
    pub clusters: Option<usize>,
}

impl Allowance {
    /// What is left after spending this much, unless it is overspent.
    pub fn less(self, cost: Cost, clusters: usize) -> Option<Self> {
        let clusters = match self.clusters {
            Some(most) => Some(most.checked_sub(clusters)?),
            None => None,
        };
        (cost <= self.cost).then(|| Self { cost: self.cost - cost, clusters })
    }

    /// The most that any partition of the frontier leaves for the other vertices.
    pub fn after(self, frontier: &Frontier) -> Option<Self> {
        let partitions = frontier.0.iter();
        let fewest = partitions.clone().map(|partition| partition.clusters.len()).min()?;
        self.less(partitions.map(|partition| partition.cost).min()?, fewest)
    }

    fn admits(self, partition: &Partition) -> bool {
        self.less(partition.cost, partition.clusters.len()).is_some()
    }
}

/// The partitions of one vertex set that are worth keeping: the cheapest and, where the number of
/// clusters is limited, the dearer ones that have fewer.
#[derive(Clone, Default)]
pub struct Frontier(pub Vec<Partition>);

impl From<Partition> for Frontier {
    fn from(partition: Partition) -> Self {
        Self(vec![partition])
    }
}

impl Frontier {
    pub fn offer(&mut self, partition: Partition, allowance: Allowance) {
        let beats = |a: &Partition, b: &Partition| {
            a.cost <= b.cost && (allowance.clusters.is_none() || a.clusters.len() <= b.clusters.len())
        };
        if allowance.admits(&partition) && !self.0.iter().any(|kept| beats(kept, &partition)) {
            self.0.retain(|kept| !beats(&partition, kept));
            self.0.push(partition);
        }
    }

    /// The frontier of the union of two disjoint vertex sets.
    pub fn plus(self, other: &Self, allowance: Allowance) -> Self {
        let mut sum = Self::default();
        for ours in self.0 {
            // `repeat_n` moves its last item, so the common case of one choice copies nothing.
            for (mut both, theirs) in std::iter::repeat_n(ours, other.0.len()).zip(&other.0) {
                both.absorb(theirs);
                sum.offer(both, allowance);
            }
        }
        sum
    }

    pub fn cheapest(self) -> Option<Partition> {
        self.0.into_iter().min_by_key(|partition| partition.cost)
    }
}
