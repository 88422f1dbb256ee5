//! The instance on one part's vertices, numbered from 0, and what its partitions gain.
//!
//! A cluster's *gain* is the weight of its usable edges, less the cost of the edges that it must
//! insert. A partition's excess is the weight of all usable edges, less its clusters' gains.

use std::sync::Arc;

use clustercert_checker::{Cost, Graph, Instance, Objective, Problem, Region, Vertex, Work};

use super::anneal::{DenseAnnealing, LabelledPartition, MoveValuation};
use super::connected_moves::ConnectedMoves;
use super::plex_moves::PlexMoves;
use super::tuning::SMALL_CLUSTER_STEPS;
use crate::graphs::{cheapest_left_out, induced};
use crate::prover::models::columns::ValuedCluster;

/// What each cluster must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Density {
    /// After the edits, each member misses at most s - 1 others.
    Plex { s: usize },
    /// Each member is adjacent to more than half of the cluster.
    HighlyConnected,
}

#[derive(Clone)]
pub struct DenseSubinstance {
    /// The same vertices and edges, as the checker's enumeration reads them.
    pub region: Arc<Region>,
    /// Has only the usable edges.
    pub instance: Arc<Instance>,
    pub density: Density,
    pub most_clusters: usize,
    /// The mean weight of an edge, and at least 1.
    pub typical_gain: f64,
}

/// Disjoint clusters of two or more, each with its gain. Every other vertex is alone.
#[derive(Clone, Default)]
pub struct ValuedPartition {
    pub clusters: Vec<ValuedCluster>,
}

impl ValuedPartition {
    pub fn gain(&self) -> Cost {
        self.clusters.iter().map(|cluster| cluster.gain).sum()
    }

    pub fn member_lists(&self) -> Vec<Vec<Vertex>> {
        self.clusters.iter().map(|cluster| cluster.members.clone()).collect()
    }
}

impl DenseSubinstance {
    /// `vertices` are in increasing order, and no usable edge leaves them.
    pub fn new(
        whole: &Instance,
        objective: &Objective,
        vertices: &[Vertex],
        most_clusters: Option<usize>,
    ) -> Self {
        let region = Region::new(whole, objective, vertices).expect("no cluster leaves a component");
        let instance = Instance {
            problem: whole.problem.clone(),
            graph: region.graph.clone(),
            names: Vec::new(),
            priced_non_edges: whole.priced_non_edges.as_ref().map(|priced| induced(priced, vertices)),
            network: None,
            ..*whole
        };
        let density = match whole.problem {
            Problem::SplexEditing { s } => Density::Plex { s },
            _ => Density::HighlyConnected,
        };
        let mean_weight = region.graph.total_weight() as f64 / region.graph.edge_count() as f64;
        Self {
            region: Arc::new(region),
            instance: Arc::new(instance),
            density,
            most_clusters: most_clusters.unwrap_or(vertices.len()),
            typical_gain: mean_weight.max(1.0),
        }
    }

    /// The whole instance's number of each vertex.
    pub fn vertices(&self) -> &[Vertex] {
        &self.region.vertices
    }

    pub fn vertex_count(&self) -> usize {
        self.vertices().len()
    }

    /// The usable edges.
    pub fn graph(&self) -> &Graph {
        &self.instance.graph
    }

    /// That of the usable edges.
    pub fn weight(&self) -> Cost {
        self.graph().total_weight().into()
    }

    /// A cluster of k vertices makes k - 1 merges, and it takes this many to meet the limit on clusters.
    pub fn least_merges(&self) -> usize {
        self.vertex_count() - self.most_clusters
    }

    pub fn is_within_limit(&self, partition: &ValuedPartition) -> bool {
        let merges: usize = partition.clusters.iter().map(|cluster| cluster.members.len() - 1).sum();
        merges >= self.least_merges()
    }

    /// Whether all vertices together are worth trying as a cluster, and are allowed as one.
    pub fn is_dense_as_a_whole(&self) -> bool {
        let n = self.vertex_count();
        let least_degree = match self.density {
            // Edits make any set an s-plex, but a vertex with fewer edges than insertions is better alone.
            Density::Plex { s } => n.saturating_sub(s) / 2,
            Density::HighlyConnected => n / 2 + 1,
        };
        self.graph().vertices().all(|v| self.graph().degree(v) >= least_degree)
    }

    /// The clusters must be ones that the problem allows. Those that gain nothing are dissolved.
    pub fn evaluate(&self, clusters: Vec<Vec<Vertex>>) -> ValuedPartition {
        let mut partition = ValuedPartition::default();
        for mut members in clusters.into_iter().filter(|members| members.len() > 1) {
            members.sort_unstable();
            let gain_if_small = self.region.gain(&members, 0, &mut Work::new(SMALL_CLUSTER_STEPS));
            let gain = gain_if_small.unwrap_or_else(|_| self.gain_of_large_cluster(&members));
            if gain > 0 {
                partition.clusters.push(ValuedCluster { members, gain });
            }
        }
        partition
    }

    fn gain_of_large_cluster(&self, members: &[Vertex]) -> Cost {
        let inside = induced(self.graph(), members);
        let edge_weight = Cost::from(inside.total_weight());
        match self.density {
            Density::HighlyConnected => edge_weight,
            Density::Plex { .. } => {
                edge_weight - self.cost_of_all_insertions(members, &inside) + self.saved_by_left_out(members)
            }
        }
    }

    /// What it costs to make a clique of `members`, whose edges are `inside`.
    fn cost_of_all_insertions(&self, members: &[Vertex], inside: &Graph) -> Cost {
        let non_edges = members.len() * (members.len() - 1) / 2 - inside.edge_count();
        let priced = self.instance.priced_non_edges.as_ref().map(|priced| induced(priced, members));
        let priced_count = priced.as_ref().map_or(0, Graph::edge_count);
        let priced_cost = priced.as_ref().map_or(0, Graph::total_weight);
        Cost::from(priced_cost) + (non_edges - priced_count) as Cost * Cost::from(self.instance.missing_cost)
    }

    /// The cost of the insertions that an s-plex on `members` can best do without.
    fn saved_by_left_out(&self, members: &[Vertex]) -> Cost {
        let left_out = cheapest_left_out(&self.instance, &[members.to_vec()]);
        left_out.iter().map(|&(u, v)| Cost::from(self.instance.insertion_cost(u, v))).sum()
    }

    /// A run of annealing from `clusters`, which starts at this progress between 0 and 1.
    pub fn annealing(&self, clusters: &[Vec<Vertex>], first_progress: f64, sweeps: u64) -> DenseAnnealing {
        let partition = LabelledPartition::new(self.vertex_count(), clusters);
        let instance = self.instance.clone();
        let moves: Box<dyn MoveValuation> = match self.density {
            Density::Plex { s } => Box::new(PlexMoves::new(instance, s, self.typical_gain)),
            Density::HighlyConnected => {
                Box::new(ConnectedMoves::new(instance, self.most_clusters, &partition))
            }
        };
        DenseAnnealing::new(partition, moves, first_progress, sweeps)
    }

    /// A price for each vertex, at which the partition's clusters have a surplus of 0. Each one's gain
    /// is divided among its members by the weight of their edges in it.
    pub fn vertex_prices(&self, partition: &ValuedPartition) -> Vec<f64> {
        let mut prices = vec![0.0; self.vertex_count()];
        for ValuedCluster { members, gain } in &partition.clusters {
            let inside = induced(self.graph(), members);
            let degree_sum = (2 * inside.total_weight()) as f64;
            for (position, &v) in (0..).zip(members) {
                prices[v as usize] = *gain as f64 * inside.weighted_degree(position) as f64 / degree_sum;
            }
        }
        prices
    }
}
