//! What a move is worth in s-plex editing.
//!
//! A cluster keeps its edges and inserts its non-edges, but each member may leave out s - 1 of those.
//! The best choice of left-out pairs takes a matching, so annealing keeps a greedy one: a vertex that
//! moves gives up its own pairs, and takes the dearest that its new cluster has room for. A move within
//! a cluster just chooses them again. The final clusters are valued exactly, so nothing rests on this.

use std::cmp::Reverse;
use std::sync::Arc;

use clustercert_checker::{Instance, Vertex, Weight};

use super::anneal::{LabelledPartition, MoveValuation};

/// A non-edge that is not inserted, as seen from one of its ends.
#[derive(Clone, Copy)]
struct LeftOutPair {
    other_end: Vertex,
    /// What inserting it would cost.
    saving: Weight,
}

pub struct PlexMoves {
    instance: Arc<Instance>,
    /// s - 1, the most left-out pairs at a vertex.
    most_left_out: usize,
    typical_gain: f64,
    left_out_at: Vec<Vec<LeftOutPair>>,
    /// The pairs that the mover would leave out after the move that was last valued.
    proposed: Vec<LeftOutPair>,
}

impl PlexMoves {
    pub fn new(instance: Arc<Instance>, s: usize, typical_gain: f64) -> Self {
        let left_out_at = vec![Vec::new(); instance.graph.vertex_count()];
        Self { instance, most_left_out: s - 1, typical_gain, left_out_at, proposed: Vec::new() }
    }

    /// What having u with the mover v gains: their edge's weight, or minus the cost of inserting one.
    fn pair_gain(&self, partition: &LabelledPartition, u: Vertex, v: Vertex) -> Weight {
        partition.edge_to_mover[u as usize].unwrap_or_else(|| -self.instance.insertion_cost(u, v))
    }

    /// Whether u can leave out its pair with the mover v, once v has given up its present pairs.
    fn has_room(&self, u: Vertex, v: Vertex) -> bool {
        let pairs = &self.left_out_at[u as usize];
        pairs.len() < self.most_left_out || pairs.iter().any(|pair| pair.other_end == v)
    }
}

impl MoveValuation for PlexMoves {
    fn gain(&mut self, partition: &LabelledPartition, v: Vertex, target: usize, _: f64) -> Option<f64> {
        let left_behind = partition.cluster_of(v).iter().filter(|&&u| u != v);
        let lost: f64 = left_behind.map(|&u| self.pair_gain(partition, u, v) as f64).sum();
        let mut gain = -lost;
        self.proposed.clear();
        for &u in partition.clusters[target].iter().filter(|&&u| u != v) {
            let pair_gain = self.pair_gain(partition, u, v);
            gain += pair_gain as f64;
            if pair_gain < 0 && self.has_room(u, v) {
                self.proposed.push(LeftOutPair { other_end: u, saving: -pair_gain });
            }
        }
        if self.proposed.len() > self.most_left_out {
            self.proposed.sort_by_key(|pair| Reverse(pair.saving));
            self.proposed.truncate(self.most_left_out);
        }
        gain += total_saving(&self.proposed);
        gain -= total_saving(&self.left_out_at[v as usize]);
        Some(gain / self.typical_gain)
    }

    fn accept(&mut self, _: &LabelledPartition, v: Vertex, _: usize) {
        while let Some(given_up) = self.left_out_at[v as usize].pop() {
            self.left_out_at[given_up.other_end as usize].retain(|pair| pair.other_end != v);
        }
        for &pair in &self.proposed {
            self.left_out_at[v as usize].push(pair);
            self.left_out_at[pair.other_end as usize].push(LeftOutPair { other_end: v, ..pair });
        }
    }
}

fn total_saving(pairs: &[LeftOutPair]) -> f64 {
    pairs.iter().map(|pair| pair.saving as f64).sum()
}
