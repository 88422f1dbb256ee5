//! Recognises graphs whose components are s-plexes, in O(s(n + m)) time and with a witness (Section 4).
//!
//! A connected graph in which some vertex of degree i misses exactly s others is forbidden. We call i
//! its critical degree. The graph is minimal if no degree is below i and every neighbour of a vertex
//! of degree i is a cut vertex, and then i is at most max(1, t), for the largest t with t(t + 1) ≤ s.
//! The paper omits the 1, which s = 1 needs, and its Algorithm A looks at the neighbours of all
//! vertices, not those of degree i.

use clustercert_checker::{Graph, Vertex};
use petgraph::algo::articulation_points::articulation_points;
use petgraph::graph::{NodeIndex, UnGraph};

use super::adjacency::AdjacencyLists;

/// The vertices, in increasing order, of a smallest-by-inclusion induced subgraph that is connected
/// and not an s-plex. None if every component of `graph` is an s-plex.
pub fn minimal_forbidden_subgraph(graph: &Graph, s: usize) -> Option<Vec<Vertex>> {
    ForbiddenSubgraph::find(&AdjacencyLists::new(graph), s).map(|found| found.vertices)
}

/// A connected induced subgraph with a vertex that misses exactly s others.
pub struct ForbiddenSubgraph {
    pub graph: AdjacencyLists,
    /// What its vertices are called in the whole graph.
    pub vertices: Vec<Vertex>,
    s: usize,
}

impl ForbiddenSubgraph {
    /// A minimal one, in which `least_degree_vertex` misses s others.
    pub fn find(graph: &AdjacencyLists, s: usize) -> Option<Self> {
        // The search leaves its removed vertices in the graph, so most vertices may be isolated.
        let isolated: Vec<bool> = graph.vertices().map(|v| graph.degree(v) == 0).collect();
        let components = graph.components(&isolated);
        let violator = components.iter().find_map(|component| graph.splex_violator(component, s))?;
        let vertices = forbidden_set_around(graph, violator, s);
        let mut found = Self { graph: graph.induced(&vertices), vertices, s };
        if found.critical_degree() > s {
            found.lower_critical_degree_to_s();
        }
        while let Some(members) = found.smaller_forbidden_set() {
            found.restrict_to(&members);
        }
        Some(found)
    }

    /// The degree i of a vertex that misses s others.
    fn critical_degree(&self) -> usize {
        self.vertices.len() - self.s - 1
    }

    fn critical_vertices(&self) -> impl Iterator<Item = Vertex> {
        self.graph.vertices().filter(|&v| self.graph.degree(v) == self.critical_degree())
    }

    pub fn least_degree_vertex(&self) -> Vertex {
        self.graph.vertices().min_by_key(|&v| self.graph.degree(v)).expect("a forbidden graph is not empty")
    }

    fn restrict_to(&mut self, members: &[Vertex]) {
        self.graph = self.graph.induced(members);
        self.vertices = members.iter().map(|&v| self.vertices[v as usize]).collect();
    }

    /// Algorithm A: a forbidden set with a lower critical degree, unless the graph is minimal.
    fn smaller_forbidden_set(&self) -> Option<Vec<Vertex>> {
        let graph = &self.graph;
        if self.critical_degree() == 1 {
            return None;
        }
        let least = self.least_degree_vertex();
        if graph.degree(least) < self.critical_degree() {
            return Some(forbidden_set_around(graph, least, self.s));
        }
        // A critical vertex that loses a neighbour still misses s others, if the rest stays connected.
        let cut_vertices = articulation_points(&UnGraph::<(), ()>::from_edges(graph.edges()));
        let mut neighbours = self.critical_vertices().flat_map(|v| graph.neighbours(v));
        let spare = *neighbours.find(|&&w| !cut_vertices.contains(&NodeIndex::new(w as usize)))?;
        Some(graph.vertices().filter(|&v| v != spare).collect())
    }

    /// Algorithm B, which does in one pass what could take Algorithm A a pass for each vertex.
    fn lower_critical_degree_to_s(&mut self) {
        if self.graph.degree(self.least_degree_vertex()) > self.s {
            let members = self.set_with_a_degree_of_at_most_s();
            self.restrict_to(&members);
        }
        let members = forbidden_set_around(&self.graph, self.least_degree_vertex(), self.s);
        self.restrict_to(&members);
    }

    /// Takes a component of the s vertices that a critical vertex misses, and drops all but one of the
    /// vertices that attach it. Its members then have at most s neighbours. The component with the
    /// fewest such vertices is taken, so that no other one is cut off.
    fn set_with_a_degree_of_at_most_s(&self) -> Vec<Vertex> {
        let graph = &self.graph;
        let v = self.critical_vertices().next().expect("some vertex misses s others");
        let mut is_close = vec![false; graph.vertex_count()];
        for u in graph.closed_neighbourhood(v) {
            is_close[u as usize] = true;
        }
        let attachments_of = |component: Vec<Vertex>| {
            let neighbours = component.iter().flat_map(|&u| graph.neighbours(u)).copied();
            let mut attachments: Vec<Vertex> = neighbours.filter(|&w| is_close[w as usize]).collect();
            attachments.sort_unstable();
            attachments.dedup();
            attachments
        };
        let all_attachments = graph.components(&is_close).into_iter().map(attachments_of);
        let fewest = all_attachments.min_by_key(Vec::len).expect("s is positive");
        let dropped = &fewest[1..];
        graph.vertices().filter(|u| dropped.binary_search(u).is_err()).collect()
    }
}

/// v, its neighbours and the s nearest others, in increasing order.
fn forbidden_set_around(graph: &AdjacencyLists, v: Vertex, s: usize) -> Vec<Vertex> {
    let mut members = graph.breadth_first(v, 1 + graph.degree(v) + s);
    members.sort_unstable();
    members
}
