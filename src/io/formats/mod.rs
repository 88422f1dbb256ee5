//! The graph formats, one file each, and what several of them share.
//!
//! `detect` recognises a text's format, and `parsers` hands the text to that format's file.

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
mod header_row;
mod headings;
mod jena;
mod konect;
mod lines;
mod lookalikes;
mod matrix;
mod matrix_market;
mod matrix_shape;
mod metis;
mod node_link;
mod numbered_rows;
mod pace;
mod pajek;
mod parsers;
mod sample;
mod sif;
mod signatures;
mod splex;
mod write;
mod xml;

pub use graphml::parse_vertices as graphml_vertices;
pub use headings::plain_heading;
pub use write::{WrittenWeights, metis_text, node_link_text, pace_text};

use super::graph_format::GraphFormat;
use super::read_options::ReadOptions;
use crate::request::Builder;
use crate::text::Result;

/// `extension` settles what the content leaves open.
pub fn parse(text: &str, extension: &str, options: &ReadOptions) -> Result<(GraphFormat, Builder)> {
    if text.trim().is_empty() {
        return Err("there is nothing in it".into());
    }
    let (format, mut builder) = match options.format {
        Some(format) => (format, parsers::parse_as(format, text, options)?),
        None => detect::parse(text, extension, options)?,
    };
    let title = format.title();
    if options.columns.is_some() && format != GraphFormat::Edges {
        return Err(format!("--columns is for edge lists, and this is {title}").into());
    }
    if options.weight_attribute.is_some() && !format.has_attributes() {
        return Err(format!("--weight-attribute: {title} has no attributes; use --weighted").into());
    }
    if options.header.is_some() && !matches!(format, GraphFormat::Edges | GraphFormat::Matrix) {
        builder.notices.push("ignored --header or --no-header, which are for edge lists".into());
    }
    Ok((format, builder))
}
