//! Finds a pair's variable: in a table for a small part, and without one for a large part.

use std::sync::Arc;

use clustercert_checker::{Graph, Vertex};
use rustc_hash::FxHashMap;

use crate::prover::engine::Id;

const MOST_TABLE_VERTICES: usize = 3500;
const MOST_SEARCHED_NEIGHBOURS: usize = 32;

#[derive(Clone)]
enum Lookup {
    /// One more than the variable, so that untouched pages stay unallocated.
    Table(Vec<Id>),
    Lists {
        /// The variable of a vertex's k-th neighbour is this plus k, if that neighbour comes later.
        edge_offsets: Vec<Id>,
        /// Each vertex's later partners: all of them if it has many neighbours, else its non-edges.
        maps: Vec<FxHashMap<Vertex, Id>>,
    },
}

#[derive(Clone)]
pub struct PairIndex {
    graph: Arc<Graph>,
    lookup: Lookup,
    all: Vec<(Vertex, Vertex, Id)>,
}

impl PairIndex {
    /// `add_edge` must return consecutive variables.
    pub fn new(graph: Arc<Graph>, mut add_edge: impl FnMut(Vertex, Vertex) -> Id) -> Self {
        let n = graph.vertex_count();
        let all: Vec<_> = graph.edges().map(|(u, v, _)| (u, v, add_edge(u, v))).collect();
        let lookup = if n <= MOST_TABLE_VERTICES {
            let mut table = vec![0; n * n];
            all.iter().for_each(|&(u, v, id)| table[u as usize * n + v as usize] = id + 1);
            Lookup::Table(table)
        } else {
            let mut edge_offsets = vec![0; n];
            // The last of a vertex's edges in this order goes to its last neighbour.
            all.iter().for_each(|&(u, _, id)| {
                edge_offsets[u as usize] = id.wrapping_sub(graph.degree(u) as Id - 1)
            });
            let mut maps = vec![FxHashMap::default(); n];
            for &(u, v, id) in all.iter().filter(|edge| graph.degree(edge.0) > MOST_SEARCHED_NEIGHBOURS) {
                maps[u as usize].insert(v, id);
            }
            Lookup::Lists { edge_offsets, maps }
        };
        Self { graph, lookup, all }
    }

    #[inline]
    pub fn get(&self, u: Vertex, v: Vertex) -> Option<Id> {
        let (u, v) = (u.min(v), u.max(v));
        match &self.lookup {
            Lookup::Table(table) => table[u as usize * self.graph.vertex_count() + v as usize].checked_sub(1),
            Lookup::Lists { edge_offsets, maps } => {
                let few = Some(self.graph.neighbours(u)).filter(|all| all.len() <= MOST_SEARCHED_NEIGHBOURS);
                match few.and_then(|neighbours| neighbours.binary_search(&v).ok()) {
                    Some(position) => Some(edge_offsets[u as usize].wrapping_add(position as Id)),
                    None => maps[u as usize].get(&v).copied(),
                }
            }
        }
    }

    pub fn insert(&mut self, u: Vertex, v: Vertex, id: Id) {
        let (u, v) = (u.min(v), u.max(v));
        self.all.push((u, v, id));
        match &mut self.lookup {
            Lookup::Table(table) => table[u as usize * self.graph.vertex_count() + v as usize] = id + 1,
            Lookup::Lists { maps, .. } => drop(maps[u as usize].insert(v, id)),
        }
    }

    /// Of a pair's variable.
    pub fn is_edge(&self, id: Id) -> bool {
        self.all[..self.graph.edge_count()].last().is_some_and(|last| id <= last.2)
    }

    pub fn all(&self) -> &[(Vertex, Vertex, Id)] {
        &self.all
    }
}
