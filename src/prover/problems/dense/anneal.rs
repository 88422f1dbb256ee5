//! Simulated annealing over partitions: a vertex moves to a neighbour's cluster, or to its own.

use clustercert_checker::{Graph, Vertex, Weight};
use rand::Rng;

use crate::random::Random;

/// A partition, as seen from the vertex that is about to move.
pub struct Partition {
    pub labels: Vec<usize>,
    /// By label. There is one label more than there are vertices, so one is always empty.
    pub clusters: Vec<Vec<Vertex>>,
    empty: Vec<usize>,
    /// The weight of each vertex's edge to the mover, if it has one.
    pub edge_to_mover: Vec<Option<Weight>>,
}

impl Partition {
    /// Vertices that `clusters` leave out are alone.
    pub fn new(n: usize, clusters: &[Vec<Vertex>]) -> Self {
        let (mut labels, mut clusters) = (vec![usize::MAX; n], clusters.to_vec());
        for (label, members) in clusters.iter().enumerate() {
            members.iter().for_each(|&v| labels[v as usize] = label);
        }
        for (v, label) in (0..).zip(&mut labels).filter(|(_, label)| **label == usize::MAX) {
            *label = clusters.len();
            clusters.push(vec![v]);
        }
        let empty = (clusters.len()..=n).collect();
        clusters.resize(n + 1, Vec::new());
        Self { labels, clusters, empty, edge_to_mover: vec![None; n] }
    }

    pub fn cluster_count(&self) -> usize {
        self.clusters.len() - self.empty.len()
    }

    pub fn home(&self, v: Vertex) -> &[Vertex] {
        &self.clusters[self.labels[v as usize]]
    }

    pub fn into_clusters(mut self) -> Vec<Vec<Vertex>> {
        self.clusters.retain(|members| !members.is_empty());
        self.clusters
    }

    /// An empty `target` is the last of the empty labels.
    fn relabel(&mut self, v: Vertex, target: usize) {
        let source = std::mem::replace(&mut self.labels[v as usize], target);
        if source != target {
            if self.clusters[target].is_empty() {
                self.empty.pop();
            }
            self.clusters[target].push(v);
            self.clusters[source].retain(|&u| u != v);
            if self.clusters[source].is_empty() {
                self.empty.push(source);
            }
        }
    }
}

/// What a problem makes of a move.
pub trait Moves: Send {
    /// What moving v gains, in typical edges. `progress` runs from 0 to 1 as the run cools.
    fn gain(&mut self, partition: &Partition, v: Vertex, target: usize, progress: f64) -> f64;

    /// The move that was last weighed is about to be made.
    fn accept(&mut self, partition: &Partition, v: Vertex, target: usize);

    /// Turns the last partition into permitted clusters.
    fn repair(&self, partition: Partition) -> Vec<Vec<Vertex>> {
        partition.into_clusters()
    }
}

/// One run, which can be paused.
pub struct Annealing {
    partition: Partition,
    moves: Box<dyn Moves>,
    /// The first temperature. It falls evenly to 0 at nine tenths of the run.
    heat: f64,
    /// Where the run's progress starts.
    start: f64,
    proposals: u64,
    made: u64,
}

impl Annealing {
    pub fn new(partition: Partition, moves: Box<dyn Moves>, heat: f64, start: f64, sweeps: u64) -> Self {
        Self { proposals: sweeps * partition.labels.len() as u64, partition, moves, heat, start, made: 0 }
    }

    pub fn is_over(&self) -> bool {
        self.made == self.proposals
    }

    /// Returns the steps that it took, which are not many more than `most`.
    pub fn run(&mut self, graph: &Graph, most: u64, random: &mut Random) -> u64 {
        let (partition, mut steps) = (&mut self.partition, 0);
        while self.made < self.proposals && steps < most {
            let v = (self.made % graph.vertex_count() as u64) as Vertex;
            let progress = self.start + (1.0 - self.start) * self.made as f64 / self.proposals as f64;
            let temperature = self.heat * (1.0 - progress / 0.9).max(0.0);
            self.made += 1;
            graph.incident(v).for_each(|(u, weight)| partition.edge_to_mover[u as usize] = Some(weight));
            for _ in 0..graph.degree(v).min(3) {
                let neighbour =
                    graph.neighbours(v).get(random.random_range(0..=graph.degree(v) as u32) as usize);
                let target = neighbour
                    .map_or(partition.empty[partition.empty.len() - 1], |&u| partition.labels[u as usize]);
                steps += 20 + 2 * (partition.home(v).len() + partition.clusters[target].len()) as u64;
                // Nearly the exponential distribution, with arithmetic that is the same everywhere.
                let allowed = temperature * f64::from(random.random::<u32>().leading_zeros()) * 0.7;
                if self.moves.gain(partition, v, target, progress) >= -allowed {
                    self.moves.accept(partition, v, target);
                    partition.relabel(v, target);
                }
            }
            graph.neighbours(v).iter().for_each(|&u| partition.edge_to_mover[u as usize] = None);
            steps += 1 + 2 * graph.degree(v) as u64;
        }
        steps
    }

    pub fn finish(self) -> Vec<Vec<Vertex>> {
        self.moves.repair(self.partition)
    }
}
