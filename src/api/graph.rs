use std::path::Path;

use petgraph::visit::{EdgeRef, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use super::{Error, GraphBuilder, Reading};
use crate::io;
use crate::request::{Direction, GivenGraph, default_notices};

/// A graph with named vertices. It keeps all that it was given: weights, loops, directions and repeated
/// edges. A [`Problem`](super::Problem) takes it as a simple undirected graph unless it is told otherwise.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(super) given: GivenGraph,
    edge_count: usize,
    notices: Vec<String>,
}

impl Graph {
    pub(super) fn of(given: GivenGraph) -> Self {
        let notices = [given.notices.clone(), default_notices(&given)].concat();
        let edge_count = given.pairs().count();
        Self { given, edge_count, notices }
    }

    /// Reads a file of any format that the command line recognises, plain or gzipped.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_with(path, &Reading::default())
    }

    /// As [`Graph::read`], with options for what the content should not decide.
    pub fn read_with(path: impl AsRef<Path>, reading: &Reading) -> Result<Self, Error> {
        io::read_graph(path.as_ref(), &reading.options()?).map(Self::of).map_err(Error::input)
    }

    /// As [`Graph::read`], from a file's content.
    ///
    /// ```
    /// let graph = clustercert::Graph::parse("p cep 3 1\n1 2\n")?;
    /// assert_eq!((graph.vertex_count(), graph.edge_count()), (3, 1));
    /// # Ok::<(), clustercert::Error>(())
    /// ```
    pub fn parse(content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::parse_with(content, &Reading::default())
    }

    /// As [`Graph::read_with`], from a file's content.
    pub fn parse_with(content: impl Into<Vec<u8>>, reading: &Reading) -> Result<Self, Error> {
        io::parse_graph(content, "the graph", &reading.options()?).map(Self::of).map_err(Error::input)
    }

    /// The vertices are the edges' ends, in the order of their first mention. As in an edge list, no
    /// direction is declared.
    pub fn from_edges<V: ToString>(edges: impl IntoIterator<Item = (V, V)>) -> Result<Self, Error> {
        let mut builder = GraphBuilder::default();
        for (u, v) in edges {
            builder.add(&u.to_string(), &v.to_string(), None, Direction::Undeclared);
        }
        builder.build()
    }

    /// As [`Graph::from_edges`]. A weight counts exactly as it prints, so `0.1` is one tenth.
    pub fn from_weighted_edges<V: ToString, W: ToString>(
        edges: impl IntoIterator<Item = (V, V, W)>,
    ) -> Result<Self, Error> {
        let mut builder = GraphBuilder::default();
        for (u, v, weight) in edges {
            builder.add(&u.to_string(), &v.to_string(), Some(&weight.to_string()), Direction::Undeclared);
        }
        builder.build()
    }

    /// Takes any of petgraph's graphs. A vertex is named by its node's index. No direction is declared, so
    /// the arcs of a directed graph count only with [`Problem::directed`](super::Problem::directed).
    ///
    /// ```
    /// use clustercert::{Graph, Options, Problem, solve};
    ///
    /// let edges = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)];
    /// let graph = Graph::from_petgraph(&petgraph::graph::UnGraph::<(), ()>::from_edges(edges))?;
    /// let labels = solve(&Problem::cluster_editing(), &graph, &Options::default())?.labels().unwrap();
    /// assert!(labels[0] == labels[2] && labels[2] != labels[3]);
    /// # Ok::<(), clustercert::Error>(())
    /// ```
    pub fn from_petgraph<G>(graph: G) -> Result<Self, Error>
    where
        G: IntoNodeIdentifiers + IntoEdgeReferences + NodeIndexable,
    {
        Self::from_visited(graph, |_| None)
    }

    /// As [`Graph::from_petgraph`], with each edge's `weight` as in [`Graph::from_weighted_edges`].
    ///
    /// ```
    /// use clustercert::{Graph, Options, Problem, solve};
    ///
    /// let path = petgraph::graph::UnGraph::<(), f64>::from_edges([(0, 1, 2.5), (1, 2, 0.1)]);
    /// let graph = Graph::from_weighted_petgraph(&path, |edge| *edge.weight())?;
    /// let answer = solve(&Problem::cluster_editing().weighted(), &graph, &Options::default())?;
    /// assert_eq!(answer.cost().unwrap().to_string(), "0.1");
    /// # Ok::<(), clustercert::Error>(())
    /// ```
    pub fn from_weighted_petgraph<G, W: ToString>(
        graph: G,
        mut weight: impl FnMut(G::EdgeRef) -> W,
    ) -> Result<Self, Error>
    where
        G: IntoNodeIdentifiers + IntoEdgeReferences + NodeIndexable,
    {
        Self::from_visited(graph, |edge| Some(weight(edge).to_string()))
    }

    fn from_visited<G>(graph: G, mut weight: impl FnMut(G::EdgeRef) -> Option<String>) -> Result<Self, Error>
    where
        G: IntoNodeIdentifiers + IntoEdgeReferences + NodeIndexable,
    {
        let name = |node| graph.to_index(node).to_string();
        let mut builder = GraphBuilder::default();
        for node in graph.node_identifiers() {
            builder.vertex(name(node));
        }
        for edge in graph.edge_references() {
            builder.add(
                &name(edge.source()),
                &name(edge.target()),
                weight(edge).as_deref(),
                Direction::Undeclared,
            );
        }
        builder.build()
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.given.names.len()
    }

    /// The number of edges of the simple undirected graph.
    pub fn edge_count(&self) -> usize {
        self.edge_count
    }

    /// The vertices' names, in the order of [`Answer::labels`](super::Answer::labels).
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.given.names.iter().map(String::as_str)
    }

    /// What reading guessed, and what the simple graph drops or merges, in words for people.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}
