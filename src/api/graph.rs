use std::path::Path;

use indexmap::IndexSet;
use petgraph::visit::{EdgeRef, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};
use serde::Serialize;

use super::Error;
use crate::io::{self, GraphFile, GraphFormat, ReadOptions};

/// An undirected graph with named vertices, and perhaps weights.
///
/// However it is made, loops are dropped, directions ignored and repeated edges merged.
#[derive(Clone, Debug)]
pub struct Graph(pub(super) GraphFile);

#[derive(Serialize)]
struct Link {
    source: String,
    target: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<String>,
}

impl Link {
    fn new(source: impl ToString, target: impl ToString, weight: Option<String>) -> Self {
        Self { source: source.to_string(), target: target.to_string(), weight }
    }
}

impl Graph {
    /// Reads a file of any format that the command line recognises, plain or gzipped.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        io::read_graph(path.as_ref(), &ReadOptions::default()).map(Self).map_err(Error::input)
    }

    /// As [`Graph::read`], from a file's content.
    ///
    /// ```
    /// let graph = clustercert::Graph::parse("p cep 3 1\n1 2\n")?;
    /// assert_eq!((graph.vertex_count(), graph.edge_count()), (3, 1));
    /// # Ok::<(), clustercert::Error>(())
    /// ```
    pub fn parse(content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        io::parse_graph(content, "the graph", &ReadOptions::default()).map(Self).map_err(Error::input)
    }

    /// The vertices are the edges' ends, in the order of their first mention.
    pub fn from_edges<V: ToString>(edges: impl IntoIterator<Item = (V, V)>) -> Result<Self, Error> {
        Self::from_links([], edges.into_iter().map(|(u, v)| Link::new(u, v, None)))
    }

    /// As [`Graph::from_edges`]. A weight counts exactly as it prints, so `0.1` is one tenth.
    pub fn from_weighted_edges<V: ToString, W: ToString>(
        edges: impl IntoIterator<Item = (V, V, W)>,
    ) -> Result<Self, Error> {
        Self::from_links(
            [],
            edges.into_iter().map(|(u, v, weight)| Link::new(u, v, Some(weight.to_string()))),
        )
    }

    /// Takes any of petgraph's graphs. A vertex is named by its node's index.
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
        let link = |edge: G::EdgeRef| {
            Link::new(graph.to_index(edge.source()), graph.to_index(edge.target()), weight(edge))
        };
        let names = graph.node_identifiers().map(|node| graph.to_index(node).to_string());
        Self::from_links(names, graph.edge_references().map(link))
    }

    /// By way of node-link JSON, so that one reader normalises and limits every graph.
    fn from_links(
        names: impl IntoIterator<Item = String>,
        links: impl Iterator<Item = Link>,
    ) -> Result<Self, Error> {
        #[derive(Serialize)]
        struct NodeLink<'a> {
            nodes: Vec<&'a String>,
            links: &'a [Link],
        }
        let (names, links): (Vec<_>, Vec<_>) = (names.into_iter().collect(), links.collect());
        let nodes: IndexSet<_> =
            names.iter().chain(links.iter().flat_map(|link| [&link.source, &link.target])).collect();
        let text = serde_json::to_vec(&NodeLink { nodes: nodes.into_iter().collect(), links: &links })
            .map_err(Error::input)?;
        let options = ReadOptions { format: Some(GraphFormat::Json), ..ReadOptions::default() };
        io::parse_graph(text, "the graph", &options).map(Self).map_err(Error::input)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.0.names.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.0.edges.len()
    }

    /// The vertices' names, in the order of [`Answer::labels`](super::Answer::labels).
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.names.iter().map(String::as_str)
    }

    /// What reading guessed, dropped or merged, in words for people.
    pub fn notices(&self) -> &[String] {
        &self.0.notices
    }
}
