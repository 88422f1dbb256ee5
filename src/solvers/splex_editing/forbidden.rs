//! Recognises graphs whose components are s-plexes, in O(s(n + m)) time and with a witness (Section 4).
//!
//! A connected graph in which some vertex of degree i misses exactly s others is forbidden. It is
//! minimal if no degree is below i and every neighbour of a vertex of degree i is a cut vertex, and
//! then i is at most max(1, t), for the largest t with t(t + 1) ≤ s. The paper omits the 1, which
//! s = 1 needs, and its Algorithm A looks at the neighbours of all vertices, not those of degree i.

use clustercert_checker::{Graph, Vertex};
use petgraph::algo::articulation_points::articulation_points;
use petgraph::graph::{NodeIndex, UnGraph};

use super::adjacency::Adjacency;

/// The vertices, in increasing order, of a smallest-by-inclusion induced subgraph that is connected
/// and not an s-plex. None if every component of `graph` is an s-plex.
pub fn minimal_forbidden_subgraph(graph: &Graph, s: usize) -> Option<Vec<Vertex>> {
    Forbidden::find(&Adjacency::new(graph), s).map(|found| found.vertices)
}

/// A connected induced subgraph with a vertex that misses exactly s others.
pub struct Forbidden {
    pub graph: Adjacency,
    /// What its vertices are called in the whole graph.
    pub vertices: Vec<Vertex>,
    s: usize,
}

impl Forbidden {
    /// A minimal one, in which `loosest` misses s others.
    pub fn find(graph: &Adjacency, s: usize) -> Option<Self> {
        let isolated = graph.0.iter().map(Vec::is_empty).collect();
        let loosest = graph.components(isolated).find_map(|component| graph.too_loose(&component, s))?;
        let vertices = surroundings(graph, loosest, s);
        let mut found = Self { graph: graph.induced(&vertices), vertices, s };
        if found.level() > s {
            found.shrink_quickly();
        }
        while found.shrink() {}
        Some(found)
    }

    /// The degree i of a vertex that misses s others.
    fn level(&self) -> usize {
        self.vertices.len() - self.s - 1
    }

    pub fn loosest(&self) -> Vertex {
        self.graph.vertices().min_by_key(|&v| self.graph.degree(v)).expect("a forbidden graph is not empty")
    }

    fn keep(&mut self, members: &[Vertex]) {
        self.graph = self.graph.induced(members);
        self.vertices = members.iter().map(|&v| self.vertices[v as usize]).collect();
    }

    fn keep_around_loosest(&mut self) {
        self.keep(&surroundings(&self.graph, self.loosest(), self.s));
    }

    /// Algorithm A: lowers the level, or says that the graph is minimal.
    fn shrink(&mut self) -> bool {
        let (graph, level) = (&self.graph, self.level());
        if level == 1 {
            return false;
        } else if graph.degree(self.loosest()) < level {
            self.keep_around_loosest();
            return true;
        }
        let cut_vertices = articulation_points(&UnGraph::<(), ()>::from_edges(
            graph.to_graph().edges().map(|(u, v, _)| (u, v)),
        ));
        let mut neighbours = graph.vertices().filter(|&v| graph.degree(v) == level).flat_map(|v| graph.of(v));
        let Some(&spare) = neighbours.find(|&&w| !cut_vertices.contains(&NodeIndex::new(w as usize))) else {
            return false;
        };
        self.keep(&Vec::from_iter(graph.vertices().filter(|&v| v != spare)));
        true
    }

    /// Algorithm B: lowers the level to at most s. It leaves some of the s far vertices attached by
    /// one cut vertex only, so that they have at most s neighbours.
    fn shrink_quickly(&mut self) {
        let graph = &self.graph;
        if graph.degree(self.loosest()) > self.s {
            let v =
                graph.vertices().find(|&v| graph.degree(v) == self.level()).expect("some vertex misses s");
            let mut close = vec![false; graph.0.len()];
            graph.of(v).iter().chain([&v]).for_each(|&u| close[u as usize] = true);
            let attachments = graph.components(close.clone()).map(|far| {
                let mut attached = vec![false; close.len()];
                far.iter().flat_map(|&u| graph.of(u)).for_each(|&w| attached[w as usize] = close[w as usize]);
                attached
            });
            let mut dropped =
                attachments.min_by_key(|set| set.iter().filter(|&&is| is).count()).expect("s is positive");
            *dropped.iter_mut().find(|is| **is).expect("the graph is connected") = false;
            self.keep(&Vec::from_iter(graph.vertices().filter(|&u| !dropped[u as usize])));
        }
        self.keep_around_loosest();
    }
}

/// v, its neighbours and the s nearest others, in increasing order.
fn surroundings(graph: &Adjacency, v: Vertex, s: usize) -> Vec<Vertex> {
    let mut members = graph.breadth_first(v, 1 + graph.degree(v) + s, &mut vec![false; graph.0.len()]);
    members.sort_unstable();
    members
}
