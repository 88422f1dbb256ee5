//! What a move is worth in s-plex editing and in highly connected deletion.

use std::collections::BTreeSet;
use std::sync::Arc;

use clustercert_checker::{Graph, Instance, Vertex, Weight};

use super::anneal::{Moves, Partition};

/// Keeps a choice of left-out pairs. A vertex that moves gives up its own, and takes the dearest
/// that its new cluster has room for.
pub struct PlexMoves {
    instance: Arc<Instance>,
    misses: usize,
    typical_gain: f64,
    /// The other end and the cost of each vertex's left-out pairs.
    partners: Vec<Vec<(Vertex, Weight)>>,
    offered: Vec<(Vertex, Weight)>,
}

impl PlexMoves {
    pub fn new(instance: Arc<Instance>, s: usize, typical_gain: f64) -> Self {
        let partners = vec![Vec::new(); instance.graph.vertex_count()];
        Self { instance, misses: s - 1, typical_gain, partners, offered: Vec::new() }
    }
}

impl Moves for PlexMoves {
    fn gain(&mut self, partition: &Partition, v: Vertex, target: usize, _: f64) -> f64 {
        let instance = self.instance.as_ref();
        let value =
            |u: Vertex| partition.edge_to_mover[u as usize].unwrap_or_else(|| -instance.insertion_cost(u, v));
        let saved = |pairs: &[(Vertex, Weight)]| pairs.iter().map(|pair| pair.1 as f64).sum::<f64>();
        let mut gain = -partition.home(v).iter().filter(|&&u| u != v).map(|&u| value(u) as f64).sum::<f64>();
        self.offered.clear();
        for &u in partition.clusters[target].iter().filter(|&&u| u != v) {
            let (value, theirs) = (value(u), &self.partners[u as usize]);
            gain += value as f64;
            if value < 0 && (theirs.len() < self.misses || theirs.iter().any(|pair| pair.0 == v)) {
                self.offered.push((u, -value));
            }
        }
        if self.offered.len() > self.misses {
            self.offered.sort_by_key(|pair| -pair.1);
            self.offered.truncate(self.misses);
        }
        (gain + saved(&self.offered) - saved(&self.partners[v as usize])) / self.typical_gain
    }

    fn accept(&mut self, _: &Partition, v: Vertex, _: usize) {
        std::mem::swap(&mut self.offered, &mut self.partners[v as usize]);
        self.offered.iter().for_each(|&(u, _)| self.partners[u as usize].retain(|pair| pair.0 != v));
        for index in 0..self.partners[v as usize].len() {
            let (u, cost) = self.partners[v as usize][index];
            self.partners[u as usize].push((v, cost));
        }
    }
}

/// Lets clusters fall short of being highly connected, at a penalty that grows as the run cools.
pub struct ConnectedMoves {
    instance: Arc<Instance>,
    most_clusters: usize,
    /// Each vertex's number of neighbours in its cluster.
    degrees: Vec<usize>,
}

fn needed(size: usize) -> usize {
    if size > 1 { size / 2 + 1 } else { 0 }
}

impl ConnectedMoves {
    pub fn new(instance: Arc<Instance>, most_clusters: usize, partition: &Partition) -> Self {
        let (graph, labels) = (&instance.graph, &partition.labels);
        let degree =
            |v| graph.neighbours(v).iter().filter(|&&u| labels[u as usize] == labels[v as usize]).count();
        Self { degrees: graph.vertices().map(degree).collect(), instance, most_clusters }
    }

    /// The mover's neighbours among the `others`, and the shortfall that it adds by joining them.
    fn joining(&self, partition: &Partition, v: Vertex, cluster: &[Vertex], is_home: bool) -> (usize, f64) {
        let others = cluster.len() - usize::from(is_home);
        let (without, with) = (needed(others), needed(others + 1));
        let (mut neighbours, mut short_without, mut short_with) = (0, 0, 0);
        for &u in cluster.iter().filter(|&&u| u != v) {
            let adjacent = usize::from(partition.edge_to_mover[u as usize].is_some());
            let degree = self.degrees[u as usize] - if is_home { adjacent } else { 0 };
            neighbours += adjacent;
            short_without += without.saturating_sub(degree);
            short_with += with.saturating_sub(degree + adjacent);
        }
        short_with += with.saturating_sub(neighbours);
        (neighbours, (short_with * with) as f64 - (short_without * without) as f64)
    }
}

impl Moves for ConnectedMoves {
    fn gain(&mut self, partition: &Partition, v: Vertex, target: usize, progress: f64) -> f64 {
        if target == partition.labels[v as usize] {
            return f64::NEG_INFINITY;
        }
        let (lost, relieved) = self.joining(partition, v, partition.home(v), true);
        let (won, added) = self.joining(partition, v, &partition.clusters[target], false);
        let before = partition.cluster_count();
        let after = before + usize::from(partition.clusters[target].is_empty())
            - usize::from(partition.home(v).len() == 1);
        let too_many = |count: usize| count.saturating_sub(self.most_clusters) as f64;
        let penalty = 0.1 + progress * progress * progress;
        won as f64 - lost as f64 - penalty * (added - relieved + 4.0 * (too_many(after) - too_many(before)))
    }

    fn accept(&mut self, partition: &Partition, v: Vertex, target: usize) {
        self.degrees[v as usize] = 0;
        for &u in self.instance.graph.neighbours(v) {
            if partition.labels[u as usize] == target {
                self.degrees[u as usize] += 1;
                self.degrees[v as usize] += 1;
            } else if partition.labels[u as usize] == partition.labels[v as usize] {
                self.degrees[u as usize] -= 1;
            }
        }
    }

    fn repair(&self, partition: Partition) -> Vec<Vec<Vertex>> {
        let mut degrees = self.degrees.clone();
        let graph = &self.instance.graph;
        partition.into_clusters().iter().flat_map(|members| peel(graph, members, &mut degrees)).collect()
    }
}

/// Sets the loosest member aside until the rest are highly connected.
fn peel(graph: &Graph, members: &[Vertex], degrees: &mut [usize]) -> Vec<Vec<Vertex>> {
    let mut rest: BTreeSet<_> = members.iter().map(|&v| (degrees[v as usize], v)).collect();
    let mut clusters = Vec::new();
    while let Some(&(degree, v)) = rest.first().filter(|loosest| loosest.0 < needed(rest.len())) {
        rest.remove(&(degree, v));
        clusters.push(vec![v]);
        for &u in graph.neighbours(v) {
            if rest.remove(&(degrees[u as usize], u)) {
                degrees[u as usize] -= 1;
                rest.insert((degrees[u as usize], u));
            }
        }
    }
    clusters.push(rest.into_iter().map(|(_, v)| v).collect());
    clusters
}
