//! From a file to a graph.

use std::path::Path;

use super::decode::decode;
use super::formats;
use super::read_options::ReadOptions;
use super::source::{extension, load, source_name};
use super::spelling::{lookalike_notice, unite_numbers};
use super::vertex_weights::read_vertex_weights;
use crate::request::{GivenGraph, VertexSource};
use crate::text::Result;

/// Reads a file, or standard input for `-`.
pub fn read_graph(path: &Path, options: &ReadOptions) -> Result<GivenGraph> {
    parse_graph(load(path)?, &source_name(path), options)
}

/// `source` names the bytes in messages. Its extension settles what the content leaves open.
pub fn parse_graph(bytes: impl Into<Vec<u8>>, source: &str, options: &ReadOptions) -> Result<GivenGraph> {
    let mut graph = graph_of(bytes.into(), source, options).map_err(|error| error.in_file(source))?;
    if let Some(path) = &options.vertex_weights {
        graph.vertex_weights = read_vertex_weights(path, &graph.names, &mut graph.notices)?;
    }
    Ok(graph)
}

fn graph_of(bytes: Vec<u8>, source: &str, options: &ReadOptions) -> Result<GivenGraph> {
    let mut decoding_notices = Vec::new();
    let text = decode(bytes, options.encoding.as_deref(), &mut decoding_notices)?;
    let (format, mut builder) = formats::parse(&text, &extension(source), options)?;
    // The text may be large, and sorting the edges needs room too.
    drop(text);
    builder.notices.splice(..0, decoding_notices);
    if builder.vertex_source == VertexSource::Mentions {
        unite_numbers(&mut builder);
    }
    builder.notices.extend(lookalike_notice(&builder.names));
    Ok(builder.finish(source, Some(format.title())))
}
