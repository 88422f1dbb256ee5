//! Simulated annealing over partitions. It only finds solutions, so no bound rests on it.
//!
//! A sweep visits each vertex in turn, and tries to move it to a random neighbour's cluster or to a
//! new one. A move is made unless it loses more than a random allowance, which shrinks to 0 as the
//! run cools.

use clustercert_checker::{Graph, Vertex, Weight};
use rand::Rng;

use super::tuning::{FIRST_TEMPERATURE, FROZEN_PROGRESS, MOVES_PER_VISIT, STEPS_PER_MEMBER, STEPS_PER_MOVE};
use crate::graphs::cluster_labels;
use crate::random::Random;

/// A partition, as seen from the *mover*: the vertex that is being visited.
pub struct LabelledPartition {
    /// That of each vertex's cluster.
    pub labels: Vec<usize>,
    /// By label. There is one label more than there are vertices, so one is always empty.
    pub clusters: Vec<Vec<Vertex>>,
    empty_labels: Vec<usize>,
    /// The weight of each vertex's edge to the mover, if it has one.
    pub edge_to_mover: Vec<Option<Weight>>,
}

impl LabelledPartition {
    /// Vertices that `clusters` leave out are alone.
    pub fn new(n: usize, clusters: &[Vec<Vertex>]) -> Self {
        let mut clusters = with_singletons(n, clusters);
        let labels = cluster_labels(n, &clusters).into_iter().map(|label| label as usize).collect();
        let empty_labels = (clusters.len()..=n).collect();
        clusters.resize(n + 1, Vec::new());
        Self { labels, clusters, empty_labels, edge_to_mover: vec![None; n] }
    }

    pub fn cluster_count(&self) -> usize {
        self.clusters.len() - self.empty_labels.len()
    }

    pub fn cluster_of(&self, v: Vertex) -> &[Vertex] {
        &self.clusters[self.labels[v as usize]]
    }

    pub fn into_clusters(mut self) -> Vec<Vec<Vertex>> {
        self.clusters.retain(|members| !members.is_empty());
        self.clusters
    }

    /// The label that the next new cluster gets.
    fn new_label(&self) -> usize {
        *self.empty_labels.last().expect("there are more labels than vertices")
    }

    /// `target` is the label of a cluster, or `new_label`.
    fn move_vertex(&mut self, v: Vertex, target: usize) {
        let source = self.labels[v as usize];
        if source == target {
            return;
        }
        if self.clusters[target].is_empty() {
            self.empty_labels.pop();
        }
        self.labels[v as usize] = target;
        self.clusters[target].push(v);
        self.clusters[source].retain(|&u| u != v);
        if self.clusters[source].is_empty() {
            self.empty_labels.push(source);
        }
    }
}

/// The clusters, followed by one for each of the `n` vertices that they leave out.
pub fn with_singletons(n: usize, clusters: &[Vec<Vertex>]) -> Vec<Vec<Vertex>> {
    let mut is_alone = vec![true; n];
    for &v in clusters.iter().flatten() {
        is_alone[v as usize] = false;
    }
    let singletons = (0..n as Vertex).filter(|&v| is_alone[v as usize]).map(|v| vec![v]);
    clusters.iter().cloned().chain(singletons).collect()
}

/// What a problem makes of a move.
pub trait MoveValuation: Send {
    /// What moving v to the label `target` gains, in typical gains, or `None` if that is no move.
    /// `progress` runs from 0 to 1 as the run cools.
    fn gain(&mut self, partition: &LabelledPartition, v: Vertex, target: usize, progress: f64)
    -> Option<f64>;

    /// The move that was last valued is about to be made.
    fn accept(&mut self, partition: &LabelledPartition, v: Vertex, target: usize);

    /// Turns the last partition into clusters that the problem allows.
    fn repair(&self, partition: LabelledPartition) -> Vec<Vec<Vertex>> {
        partition.into_clusters()
    }
}

/// One run, which can be paused.
pub struct DenseAnnealing {
    partition: LabelledPartition,
    moves: Box<dyn MoveValuation>,
    /// The progress rises evenly from this to 1. A later start is a cooler one.
    first_progress: f64,
    planned_visits: u64,
    visits: u64,
}

impl DenseAnnealing {
    pub fn new(
        partition: LabelledPartition,
        moves: Box<dyn MoveValuation>,
        first_progress: f64,
        sweeps: u64,
    ) -> Self {
        let planned_visits = sweeps * partition.labels.len() as u64;
        Self { partition, moves, first_progress, planned_visits, visits: 0 }
    }

    pub fn is_over(&self) -> bool {
        self.visits == self.planned_visits
    }

    /// Returns the steps that it took, which are not many more than `most_steps`.
    pub fn run(&mut self, graph: &Graph, most_steps: u64, random: &mut Random) -> u64 {
        let mut steps = 0;
        while !self.is_over() && steps < most_steps {
            let v = (self.visits % graph.vertex_count() as u64) as Vertex;
            steps += self.visit(graph, v, random);
            self.visits += 1;
        }
        steps
    }

    pub fn finish(self) -> Vec<Vec<Vertex>> {
        self.moves.repair(self.partition)
    }

    fn progress(&self) -> f64 {
        self.first_progress + (1.0 - self.first_progress) * self.visits as f64 / self.planned_visits as f64
    }

    /// Tries a few moves of v, and returns the steps that it took.
    fn visit(&mut self, graph: &Graph, v: Vertex, random: &mut Random) -> u64 {
        let progress = self.progress();
        let temperature = FIRST_TEMPERATURE * (1.0 - progress / FROZEN_PROGRESS).max(0.0);
        let partition = &mut self.partition;
        let neighbours = graph.neighbours(v);
        // Each edge is marked, and cleared again.
        let mut steps = 1 + 2 * neighbours.len() as u64;
        for (u, weight) in graph.incident(v) {
            partition.edge_to_mover[u as usize] = Some(weight);
        }
        for _ in 0..neighbours.len().min(MOVES_PER_VISIT) {
            let choice = random.random_range(0..=neighbours.len() as u32);
            let target = match neighbours.get(choice as usize) {
                Some(&u) => partition.labels[u as usize],
                None => partition.new_label(),
            };
            let members = partition.cluster_of(v).len() + partition.clusters[target].len();
            steps += STEPS_PER_MOVE + STEPS_PER_MEMBER * members as u64;
            let allowed_loss = draw_allowed_loss(temperature, random);
            let gain = self.moves.gain(partition, v, target, progress);
            if gain.is_some_and(|gain| gain >= -allowed_loss) {
                self.moves.accept(partition, v, target);
                partition.move_vertex(v, target);
            }
        }
        for &u in neighbours {
            partition.edge_to_mover[u as usize] = None;
        }
        steps
    }
}

/// Nearly the exponential distribution of the Metropolis rule. It counts leading zeros in place of
/// taking a logarithm, whose last digits differ between platforms.
fn draw_allowed_loss(temperature: f64, random: &mut Random) -> f64 {
    const NEARLY_LN_2: f64 = 0.7;
    let halvings = random.random::<u32>().leading_zeros();
    temperature * f64::from(halvings) * NEARLY_LN_2
}
