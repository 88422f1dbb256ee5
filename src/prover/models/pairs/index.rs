//! Finds a pair's variable: in a table for a small part, and without one for a large part.

use std::sync::Arc;

use clustercert_checker::{Graph, Vertex};
use rustc_hash::FxHashMap;

use super::tuning::{MOST_SEARCHED_NEIGHBOURS, MOST_TABLE_VERTICES};
use crate::prover::engine::Id;

#[derive(Clone)]
pub struct PairIndex {
    graph: Arc<Graph>,
    lookup: PairLookup,
    /// Each pair, smaller end first, with its variable. The edges come first.
    all: Vec<(Vertex, Vertex, Id)>,
}

/// A pair is filed under its smaller end.
#[derive(Clone)]
enum PairLookup {
    /// For u < v, entry `u·n + v` is one more than the variable. An entry for no variable is 0, rather
    /// than `None`, so that untouched pages stay unallocated.
    Table(Vec<Id>),
    Sparse {
        /// The variable of the edge to a vertex's k-th neighbour is this plus k, if that neighbour is
        /// the larger end. The sum wraps, since the smaller neighbours count in k too.
        edge_offsets: Vec<Id>,
        /// Each vertex's larger partners: all of them if it has many neighbours, else its non-edges.
        maps: Vec<FxHashMap<Vertex, Id>>,
    },
}

impl PairIndex {
    /// `edges` are in the order of `Graph::edges`, and have consecutive variables.
    pub fn new(graph: Graph, edges: Vec<(Vertex, Vertex, Id)>) -> Self {
        let lookup = if graph.vertex_count() <= MOST_TABLE_VERTICES {
            PairLookup::table(&graph, &edges)
        } else {
            PairLookup::sparse(&graph, &edges)
        };
        Self { graph: Arc::new(graph), lookup, all: edges }
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    pub fn all(&self) -> &[(Vertex, Vertex, Id)] {
        &self.all
    }

    #[inline(always)]
    pub fn get(&self, u: Vertex, v: Vertex) -> Option<Id> {
        let smaller = u.min(v);
        let larger = u.max(v);
        match &self.lookup {
            PairLookup::Table(table) => table[table_entry(&self.graph, smaller, larger)].checked_sub(1),
            PairLookup::Sparse { edge_offsets, maps } => {
                let neighbours = self.graph.neighbours(smaller);
                if neighbours.len() <= MOST_SEARCHED_NEIGHBOURS
                    && let Ok(place) = neighbours.binary_search(&larger)
                {
                    return Some(edge_offsets[smaller as usize].wrapping_add(place as Id));
                }
                maps[smaller as usize].get(&larger).copied()
            }
        }
    }

    /// The pair must be new, and so no edge.
    pub fn insert(&mut self, u: Vertex, v: Vertex, id: Id) {
        let smaller = u.min(v);
        let larger = u.max(v);
        self.all.push((smaller, larger, id));
        match &mut self.lookup {
            PairLookup::Table(table) => table[table_entry(&self.graph, smaller, larger)] = id + 1,
            PairLookup::Sparse { maps, .. } => {
                maps[smaller as usize].insert(larger, id);
            }
        }
    }

    /// Whether a pair's variable is that of an edge. The edges got theirs first.
    pub fn is_edge(&self, id: Id) -> bool {
        let edges = &self.all[..self.graph.edge_count()];
        edges.last().is_some_and(|&(_, _, last)| id <= last)
    }
}

impl PairLookup {
    fn table(graph: &Graph, edges: &[(Vertex, Vertex, Id)]) -> Self {
        let mut table = vec![0; graph.vertex_count().pow(2)];
        for &(u, v, id) in edges {
            table[table_entry(graph, u, v)] = id + 1;
        }
        Self::Table(table)
    }

    fn sparse(graph: &Graph, edges: &[(Vertex, Vertex, Id)]) -> Self {
        let mut edge_offsets = vec![0; graph.vertex_count()];
        let mut maps = vec![FxHashMap::default(); graph.vertex_count()];
        for &(u, v, id) in edges {
            // The value that stays is that of u's last edge, which goes to its last neighbour.
            let last_place = graph.degree(u) as Id - 1;
            edge_offsets[u as usize] = id.wrapping_sub(last_place);
            if graph.degree(u) > MOST_SEARCHED_NEIGHBOURS {
                maps[u as usize].insert(v, id);
            }
        }
        Self::Sparse { edge_offsets, maps }
    }
}

#[inline]
fn table_entry(graph: &Graph, smaller: Vertex, larger: Vertex) -> usize {
    smaller as usize * graph.vertex_count() + larger as usize
}
