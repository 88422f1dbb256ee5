//! Which of the engine's shards holds the rows around each vertex.
//!
//! A shard has a range of consecutive vertices, so that its rows share many variables.

use std::ops::Range;

use clustercert_checker::{Graph, Vertex};

use super::tuning::{MOST_SHARDS, SHARD_EDGES};

#[derive(Clone)]
pub struct ShardRanges {
    /// The first vertex of each shard, and then the number of vertices.
    starts: Vec<usize>,
}

impl ShardRanges {
    /// Cuts the vertices into ranges whose degrees have about the same sum.
    pub fn new(graph: &Graph) -> Self {
        let wanted = (graph.edge_count() / SHARD_EDGES).clamp(1, MOST_SHARDS);
        let all_degrees = 2 * graph.edge_count();
        let mut starts = vec![0];
        let mut degrees_before = 0;
        for v in graph.vertices() {
            let shards_so_far = starts.len();
            let have_their_share = degrees_before * wanted > all_degrees * shards_so_far;
            if have_their_share {
                starts.push(v as usize);
            }
            degrees_before += graph.degree(v);
        }
        starts.push(graph.vertex_count());
        Self { starts }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The vertices of each shard.
    pub fn iter(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        self.starts.windows(2).map(|ends| ends[0]..ends[1])
    }

    pub fn shard_of(&self, v: Vertex) -> usize {
        self.starts.partition_point(|&start| start <= v as usize) - 1
    }
}
