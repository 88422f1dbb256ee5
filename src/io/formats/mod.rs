//! The graph formats, one file each, and what several of them share.

mod adjacency_list;
mod attributes;
mod columns;
mod count_alone;
mod counted_edges;
mod declared;
mod detect;
mod edge_rows;
mod edge_weights;
mod edges;
mod entries;
mod first_row;
mod gexf;
mod gml;
mod graph6;
mod graphml;
mod headings;
mod jena;
mod konect;
mod lines;
mod lookalikes;
mod matrix;
mod matrix_market;
mod metis;
mod node_link;
mod pace;
mod pajek;
mod sample;
mod sif;
mod splex;
mod xml;

use std::str::FromStr;

pub use {
    graphml::parse_vertices as graphml_vertices, headings::plain_heading, metis::metis_text,
    node_link::node_link_text, pace::pace_text,
};

use super::graph_file::ReadOptions;
use crate::request::{Builder, VertexSource};
use crate::text::{Error, Result, suggest::choose};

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

    fn has_attributes(self) -> bool {
        matches!(self, Self::Edges | Self::Gml | Self::Graphml | Self::Gexf | Self::Json)
    }

    fn parse(self, text: &str, options: &ReadOptions) -> Result<Builder> {
        let mut builder = match self {
            Self::Pace | Self::Dimacs => pace::parse(text),
            Self::Metis => metis::parse(text),
            Self::Edges => edges::parse(text, options),
            Self::AdjacencyList => adjacency_list::parse(text),
            Self::Sif => sif::parse(text),
            Self::Gml => gml::parse(text, options),
            Self::Graphml => graphml::parse(text, options),
            Self::Gexf => gexf::parse(text, options),
            Self::Pajek => pajek::parse(text),
            Self::MatrixMarket => matrix_market::parse(text),
            Self::Graph6 => graph6::parse(text),
            Self::Json => node_link::parse(text, options),
            Self::Matrix => matrix::parse(text, options),
            Self::Splex => splex::parse(text),
            Self::Jena => jena::parse(text),
        }?;
        match self {
            // These say for themselves whether the file lists its vertices.
            Self::Edges
            | Self::Sif
            | Self::Gml
            | Self::Graphml
            | Self::Gexf
            | Self::Json
            | Self::AdjacencyList => {}
            Self::Pajek => builder.vertex_source = VertexSource::Numbers,
            _ => builder.vertex_source = VertexSource::Declarations,
        }
        Ok(builder)
    }
}

impl FromStr for GraphFormat {
    type Err = Error;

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

/// `extension` settles what the content leaves open.
pub fn parse(text: &str, extension: &str, options: &ReadOptions) -> Result<(GraphFormat, Builder)> {
    if text.trim().is_empty() {
        return Err("there is nothing in it".into());
    }
    let (format, mut builder) = match options.format {
        Some(format) => (format, format.parse(text, options)?),
        None => detect::parse(text, extension, options)?,
    };
    if options.columns.is_some() && format != GraphFormat::Edges {
        return Err(format!("--columns is for edge lists, and this is {}", format.title()).into());
    } else if options.weight_attribute.is_some() && !format.has_attributes() {
        return Err(
            format!("--weight-attribute: {} has no attributes; use --weighted", format.title()).into()
        );
    } else if options.header.is_some() && format != GraphFormat::Edges && format != GraphFormat::Matrix {
        builder.notices.push("ignored --header or --no-header, which are for edge lists".into());
    }
    Ok((format, builder))
}
