//! Each format's parser.

use super::{
    adjacency_list, edges, gexf, gml, graph6, graphml, jena, matrix, matrix_market, metis, node_link, pace,
    pajek, sif, splex,
};
use crate::io::graph_format::GraphFormat;
use crate::io::read_options::ReadOptions;
use crate::request::{Builder, VertexSource};
use crate::text::Result;

pub fn parse_as(format: GraphFormat, text: &str, options: &ReadOptions) -> Result<Builder> {
    let mut builder = match format {
        GraphFormat::Pace | GraphFormat::Dimacs => pace::parse(text)?,
        GraphFormat::Metis => metis::parse(text)?,
        GraphFormat::Edges => edges::parse(text, options)?,
        GraphFormat::AdjacencyList => adjacency_list::parse(text)?,
        GraphFormat::Sif => sif::parse(text)?,
        GraphFormat::Gml => gml::parse(text, options)?,
        GraphFormat::Graphml => graphml::parse(text, options)?,
        GraphFormat::Gexf => gexf::parse(text, options)?,
        GraphFormat::Pajek => pajek::parse(text)?,
        GraphFormat::MatrixMarket => matrix_market::parse(text)?,
        GraphFormat::Graph6 => graph6::parse(text)?,
        GraphFormat::Json => node_link::parse(text, options)?,
        GraphFormat::Matrix => matrix::parse(text, options)?,
        GraphFormat::Splex => splex::parse(text)?,
        GraphFormat::Jena => jena::parse(text)?,
    };
    match format {
        // These say for themselves whether the file lists its vertices.
        GraphFormat::Edges
        | GraphFormat::Sif
        | GraphFormat::Gml
        | GraphFormat::Graphml
        | GraphFormat::Gexf
        | GraphFormat::Json
        | GraphFormat::AdjacencyList => {}
        GraphFormat::Pajek => builder.vertex_source = VertexSource::Numbers,
        _ => builder.vertex_source = VertexSource::Declarations,
    }
    Ok(builder)
}
