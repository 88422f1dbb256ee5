//! What a move is worth in highly connected deletion.
//!
//! Few single moves lead from one highly connected set to another. So annealing lets clusters fall
//! short, at a penalty that grows as the run cools, and peels what is still short at the end. A
//! cluster's *deficiency* is the number of neighbours that its members lack, times the number that
//! each needs, since peeling a member off loses about that many edges.

use std::collections::BTreeSet;
use std::sync::Arc;

use clustercert_checker::{Graph, Instance, Vertex};

use super::anneal::{LabelledPartition, MoveValuation};
use super::tuning::{DEFICIENCY_PER_EXTRA_CLUSTER, FIRST_PENALTY};

pub struct ConnectedMoves {
    instance: Arc<Instance>,
    most_clusters: usize,
    /// Each vertex's number of neighbours in its cluster.
    inner_degrees: Vec<usize>,
}

/// How a cluster with the mover differs from the same cluster without it.
struct MoverEffect {
    edges: usize,
    deficiency: f64,
}

impl ConnectedMoves {
    pub fn new(instance: Arc<Instance>, most_clusters: usize, partition: &LabelledPartition) -> Self {
        let graph = &instance.graph;
        let label = |v: Vertex| partition.labels[v as usize];
        let inner_degree = |v| graph.neighbours(v).iter().filter(|&&u| label(u) == label(v)).count();
        let inner_degrees = graph.vertices().map(inner_degree).collect();
        Self { instance, most_clusters, inner_degrees }
    }

    /// The effect of the mover v on the cluster with this label, whether or not it is in it now.
    fn effect(&self, partition: &LabelledPartition, v: Vertex, label: usize) -> MoverEffect {
        let cluster = &partition.clusters[label];
        let holds_mover = partition.labels[v as usize] == label;
        let size_without = cluster.len() - usize::from(holds_mover);
        let needed_without = needed_degree(size_without);
        let needed_with = needed_degree(size_without + 1);
        let mut edges = 0;
        let mut lacking_without = 0;
        let mut lacking_with = 0;
        for &u in cluster.iter().filter(|&&u| u != v) {
            let edges_to_mover = usize::from(partition.edge_to_mover[u as usize].is_some());
            let degree_without =
                self.inner_degrees[u as usize] - if holds_mover { edges_to_mover } else { 0 };
            edges += edges_to_mover;
            lacking_without += needed_without.saturating_sub(degree_without);
            lacking_with += needed_with.saturating_sub(degree_without + edges_to_mover);
        }
        // The mover may lack neighbours too.
        lacking_with += needed_with.saturating_sub(edges);
        let deficiency = (lacking_with * needed_with) as f64 - (lacking_without * needed_without) as f64;
        MoverEffect { edges, deficiency }
    }

    /// How the move changes the number of clusters beyond the limit.
    fn change_in_extra_clusters(&self, partition: &LabelledPartition, v: Vertex, target: usize) -> f64 {
        let opened = usize::from(partition.clusters[target].is_empty());
        let closed = usize::from(partition.cluster_of(v).len() == 1);
        let before = partition.cluster_count();
        let after = before + opened - closed;
        let extra = |count: usize| count.saturating_sub(self.most_clusters) as f64;
        extra(after) - extra(before)
    }
}

impl MoveValuation for ConnectedMoves {
    fn gain(
        &mut self,
        partition: &LabelledPartition,
        v: Vertex,
        target: usize,
        progress: f64,
    ) -> Option<f64> {
        let source = partition.labels[v as usize];
        if source == target {
            return None;
        }
        let on_source = self.effect(partition, v, source);
        let on_target = self.effect(partition, v, target);
        let edges_won = on_target.edges as f64 - on_source.edges as f64;
        let extra_clusters = self.change_in_extra_clusters(partition, v, target);
        let deficiency_added =
            on_target.deficiency - on_source.deficiency + DEFICIENCY_PER_EXTRA_CLUSTER * extra_clusters;
        let penalty = FIRST_PENALTY + progress * progress * progress;
        Some(edges_won - penalty * deficiency_added)
    }

    fn accept(&mut self, partition: &LabelledPartition, v: Vertex, target: usize) {
        let source = partition.labels[v as usize];
        self.inner_degrees[v as usize] = 0;
        for &u in self.instance.graph.neighbours(v) {
            if partition.labels[u as usize] == target {
                self.inner_degrees[u as usize] += 1;
                self.inner_degrees[v as usize] += 1;
            } else if partition.labels[u as usize] == source {
                self.inner_degrees[u as usize] -= 1;
            }
        }
    }

    fn repair(&self, partition: LabelledPartition) -> Vec<Vec<Vertex>> {
        let mut inner_degrees = self.inner_degrees.clone();
        let mut clusters = Vec::new();
        for members in partition.into_clusters() {
            clusters.extend(peel(&self.instance.graph, &members, &mut inner_degrees));
        }
        clusters
    }
}

/// The neighbours that each member of a highly connected set of this size has in it, at least.
fn needed_degree(size: usize) -> usize {
    if size > 1 { size / 2 + 1 } else { 0 }
}

/// Sets the member of least degree apart until the rest are highly connected, and returns all pieces.
fn peel(graph: &Graph, members: &[Vertex], inner_degrees: &mut [usize]) -> Vec<Vec<Vertex>> {
    let mut rest: BTreeSet<_> = members.iter().map(|&v| (inner_degrees[v as usize], v)).collect();
    let mut clusters = Vec::new();
    while let Some(&(least_degree, v)) = rest.first() {
        if least_degree >= needed_degree(rest.len()) {
            break;
        }
        rest.pop_first();
        clusters.push(vec![v]);
        for &u in graph.neighbours(v) {
            let was_in_rest = rest.remove(&(inner_degrees[u as usize], u));
            if was_in_rest {
                inner_degrees[u as usize] -= 1;
                rest.insert((inner_degrees[u as usize], u));
            }
        }
    }
    clusters.push(rest.into_iter().map(|(_, v)| v).collect());
    clusters
}
