//! The instance on some of the vertices, numbered from 0, and the worth of its partitions.

use std::sync::Arc;

use clustercert_checker::{Cost, Instance, Objective, Problem, Region, Vertex, Work};

use super::anneal::{Annealing, Moves, Partition};
use super::moves::{ConnectedMoves, PlexMoves};
use crate::graphs::{cheapest_left_out, induced};

#[derive(Clone)]
pub struct Piece {
    pub region: Arc<Region>,
    /// Has only the edges that a cluster can hold.
    pub instance: Arc<Instance>,
    pub most_clusters: usize,
    /// The mean weight of an edge, and at least 1.
    pub typical_gain: f64,
}

/// Disjoint clusters of two or more, each with its gain. Every other vertex is alone.
#[derive(Clone, Default)]
pub struct Packed {
    pub clusters: Vec<Vec<Vertex>>,
    pub gains: Vec<Cost>,
}

impl Packed {
    pub fn gain(&self) -> Cost {
        self.gains.iter().sum()
    }
}

impl Piece {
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
        Self {
            typical_gain: (region.graph.total_weight() as f64 / region.graph.edge_count() as f64).max(1.0),
            most_clusters: most_clusters.unwrap_or(vertices.len()),
            region: Arc::new(region),
            instance: Arc::new(instance),
        }
    }

    pub fn len(&self) -> usize {
        self.region.vertices.len()
    }

    /// A partition's excess is this less its gain.
    pub fn weight(&self) -> Cost {
        self.region.graph.total_weight().into()
    }

    /// `None` for highly connected deletion.
    pub fn s(&self) -> Option<usize> {
        if let Problem::SplexEditing { s } = self.instance.problem { Some(s) } else { None }
    }

    pub fn is_within_limit(&self, packed: &Packed) -> bool {
        self.len() - packed.clusters.iter().map(|members| members.len() - 1).sum::<usize>()
            <= self.most_clusters
    }

    /// The clusters must be ones that the problem allows. Those that gain nothing are dissolved.
    pub fn pack(&self, clusters: Vec<Vec<Vertex>>) -> Packed {
        let mut packed = Packed::default();
        for mut members in clusters.into_iter().filter(|members| members.len() > 1) {
            members.sort_unstable();
            let gain = self
                .region
                .gain(&members, 0, &mut Work::new(2000))
                .unwrap_or_else(|_| self.large_gain(&members));
            if gain > 0 {
                packed.clusters.push(members);
                packed.gains.push(gain);
            }
        }
        packed
    }

    fn large_gain(&self, members: &[Vertex]) -> Cost {
        let (instance, inside) = (&self.instance, induced(&self.instance.graph, members));
        if self.s().is_none() {
            return inside.total_weight().into();
        }
        let priced = instance.priced_non_edges.as_ref().map(|priced| induced(priced, members));
        let (priced_count, priced_cost) =
            priced.map_or((0, 0), |priced| (priced.edge_count(), priced.total_weight()));
        let others = members.len() * (members.len() - 1) / 2 - inside.edge_count() - priced_count;
        let left_out = cheapest_left_out(instance, &[members.to_vec()]);
        let saved: Cost = left_out.iter().map(|&(u, v)| Cost::from(instance.insertion_cost(u, v))).sum();
        Cost::from(inside.total_weight() - priced_cost) - others as Cost * Cost::from(instance.missing_cost)
            + saved
    }

    /// Starts from `clusters`, with the run's progress at `start`.
    pub fn annealing(&self, clusters: &[Vec<Vertex>], start: f64, sweeps: u64) -> Annealing {
        let (partition, instance) = (Partition::new(self.len(), clusters), self.instance.clone());
        let moves: Box<dyn Moves> = match self.s() {
            Some(s) => Box::new(PlexMoves::new(instance, s, self.typical_gain)),
            None => Box::new(ConnectedMoves::new(instance, self.most_clusters, &partition)),
        };
        Annealing::new(partition, moves, 0.6, start, sweeps)
    }

    /// Splits each cluster's gain among its members, by the weight of their edges in it.
    pub fn shares(&self, packed: &Packed) -> Vec<f64> {
        let mut shares = vec![0.0; self.len()];
        for (members, &gain) in packed.clusters.iter().zip(&packed.gains) {
            let inside = induced(&self.instance.graph, members);
            for (i, &v) in (0..).zip(members) {
                shares[v as usize] =
                    gain as f64 * inside.weighted_degree(i) as f64 / (2 * inside.total_weight()) as f64;
            }
        }
        shares
    }
}
