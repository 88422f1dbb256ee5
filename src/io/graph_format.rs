//! The graph formats and their names.

use std::str::FromStr;

use crate::text::suggest::choose;
use crate::text::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphFormat {
    Pace,
    Dimacs,
    Metis,
    Edges,
    AdjacencyList,
    Sif,
    Gml,
    Graphml,
    Gexf,
    Pajek,
    MatrixMarket,
    Graph6,
    Json,
    Matrix,
    Splex,
    Jena,
}

impl GraphFormat {
    /// The values of `--format`.
    pub const NAMES: &[(&str, Self)] = &[
        ("pace", Self::Pace),
        ("dimacs", Self::Dimacs),
        ("metis", Self::Metis),
        ("edges", Self::Edges),
        ("adjlist", Self::AdjacencyList),
        ("sif", Self::Sif),
        ("gml", Self::Gml),
        ("graphml", Self::Graphml),
        ("gexf", Self::Gexf),
        ("pajek", Self::Pajek),
        ("mtx", Self::MatrixMarket),
        ("graph6", Self::Graph6),
        ("json", Self::Json),
        ("matrix", Self::Matrix),
        ("splex", Self::Splex),
        ("jena", Self::Jena),
    ];

    /// What messages call it.
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Pace => "PACE",
            Self::Dimacs => "DIMACS",
            Self::Metis => "METIS",
            Self::Edges => "edge list",
            Self::AdjacencyList => "adjacency list",
            Self::Sif => "SIF",
            Self::Gml => "GML",
            Self::Graphml => "GraphML",
            Self::Gexf => "GEXF",
            Self::Pajek => "Pajek",
            Self::MatrixMarket => "Matrix Market",
            Self::Graph6 => "graph6",
            Self::Json => "node-link JSON",
            Self::Matrix => "adjacency matrix",
            Self::Splex => "weighted s-plex",
            Self::Jena => "Jena cost matrix",
        }
    }

    pub(super) fn has_attributes(self) -> bool {
        matches!(self, Self::Edges | Self::Gml | Self::Graphml | Self::Gexf | Self::Json)
    }
}

impl FromStr for GraphFormat {
    type Err = Error;

    /// Also takes the usual extensions and other names.
    fn from_str(name: &str) -> Result<Self> {
        let name = match name.to_lowercase().replace(['-', '_', ' '], "").as_str() {
            "gr" => "pace",
            "clq" | "col" => "dimacs",
            "csv" | "tsv" | "edgelist" | "ncol" => "edges",
            "net" => "pajek",
            "cm" => "jena",
            "matrixmarket" | "mm" => "mtx",
            "g6" | "s6" | "sparse6" => "graph6",
            "nodelink" => "json",
            "adjacency" | "adjacencymatrix" => "matrix",
            _ => name,
        };
        choose("graph format", name, Self::NAMES)
    }
}
