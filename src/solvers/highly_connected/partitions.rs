//! Partitions of parts of the graph, and how those of separate parts add up.
//!
//! With a limit on the clusters, the cheapest partition of one part may leave too few for the others.
//! So a search returns a Pareto front of cost against clusters. Without a limit that is one partition.

use clustercert_checker::{Cost, Instance, Problem, Vertex};

pub fn max_clusters(instance: &Instance) -> Option<usize> {
    match instance.problem {
        Problem::HighlyConnectedDeletion { max_clusters } => max_clusters,
        _ => None,
    }
}

/// Highly connected sets of the input's vertices, and what it costs to get them.
#[derive(Clone, Debug, Default)]
pub struct CostedPartition {
    pub clusters: Vec<Vec<Vertex>>,
    pub cost: Cost,
}

impl CostedPartition {
    /// Adds a partition of other vertices.
    pub fn absorb(&mut self, other: &Self) {
        self.clusters.extend_from_slice(&other.clusters);
        self.cost += other.cost;
    }
}

/// The most that a partition may cost, and the most clusters that it may have.
#[derive(Clone, Copy)]
pub struct PartitionAllowance {
    pub cost: Cost,
    /// `None` for any number.
    pub clusters: Option<usize>,
}

impl PartitionAllowance {
    /// What is left after spending this much, unless it is overspent.
    pub fn spend(self, cost: Cost, clusters: usize) -> Option<Self> {
        if cost > self.cost {
            return None;
        }
        let clusters = match self.clusters {
            Some(most) => Some(most.checked_sub(clusters)?),
            None => None,
        };
        Some(Self { cost: self.cost - cost, clusters })
    }

    pub fn covers(self, cost: Cost, clusters: usize) -> bool {
        self.spend(cost, clusters).is_some()
    }

    /// The most that any partition of the front leaves for the other vertices.
    pub fn after(self, front: &PartitionFront) -> Option<Self> {
        let least_cost = front.partitions.iter().map(|partition| partition.cost).min()?;
        let fewest_clusters = front.partitions.iter().map(|partition| partition.clusters.len()).min()?;
        self.spend(least_cost, fewest_clusters)
    }
}

/// The partitions of one vertex set that are worth keeping: the cheapest and, where the number of
/// clusters is limited, the dearer ones that have fewer. The default has none: there is no solution.
#[derive(Clone, Default)]
pub struct PartitionFront {
    pub partitions: Vec<CostedPartition>,
}

impl From<CostedPartition> for PartitionFront {
    fn from(partition: CostedPartition) -> Self {
        Self { partitions: vec![partition] }
    }
}

impl PartitionFront {
    /// Keeps the partition if it is within the allowance and no other dominates it.
    pub fn offer(&mut self, partition: CostedPartition, allowance: PartitionAllowance) {
        if !allowance.covers(partition.cost, partition.clusters.len()) {
            return;
        }
        let dominates = |a: &CostedPartition, b: &CostedPartition| {
            a.cost <= b.cost && (allowance.clusters.is_none() || a.clusters.len() <= b.clusters.len())
        };
        if !self.partitions.iter().any(|kept| dominates(kept, &partition)) {
            self.partitions.retain(|kept| !dominates(&partition, kept));
            self.partitions.push(partition);
        }
    }

    pub fn offer_all(&mut self, other: Self, allowance: PartitionAllowance) {
        for partition in other.partitions {
            self.offer(partition, allowance);
        }
    }

    /// The front of the union of two disjoint vertex sets.
    pub fn plus(self, other: &Self, allowance: PartitionAllowance) -> Self {
        let mut sum = Self::default();
        for ours in self.partitions {
            // `repeat_n` moves its last item, so the common case of one choice copies nothing.
            let copies = std::iter::repeat_n(ours, other.partitions.len());
            for (mut both, theirs) in copies.zip(&other.partitions) {
                both.absorb(theirs);
                sum.offer(both, allowance);
            }
        }
        sum
    }

    pub fn cheapest(self) -> Option<CostedPartition> {
        self.partitions.into_iter().min_by_key(|partition| partition.cost)
    }
}
