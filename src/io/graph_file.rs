//! From a file to a graph.

use std::path::{Path, PathBuf};

use super::decode::{decode, load, source_name};
use super::formats::{self, GraphFormat};
use super::spelling::{lookalikes, unite_numbers};
use super::vertex_weights::read_vertex_weights;
use crate::request::{GivenGraph, VertexSource};
use crate::text::{Error, Result};

/// The default recognises everything from the content.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// `--format`
    pub format: Option<GraphFormat>,
    /// `--columns A,B[,W]`, by heading or by number from 1.
    pub columns: Option<String>,
    /// `--header` or `--no-header`: whether an edge list's first row is a header.
    pub header: Option<bool>,
    /// `--encoding`, such as `windows-1251`.
    pub encoding: Option<String>,
    /// `--weight-attribute`: the attribute or column that holds the edge weights.
    pub weight_attribute: Option<String>,
    /// `--vertex-weights`, which replace those of the graph's file.
    pub vertex_weights: Option<PathBuf>,
}

/// Reads a file, or standard input for `-`.
pub fn read_graph(path: &Path, options: &ReadOptions) -> Result<GivenGraph> {
    parse_graph(load(path)?, &source_name(path), options)
}

/// `source` names the bytes in messages. Its extension settles what the content leaves open.
pub fn parse_graph(bytes: impl Into<Vec<u8>>, source: &str, options: &ReadOptions) -> Result<GivenGraph> {
    let parse = || {
        let mut notices = Vec::new();
        let text = decode(bytes.into(), options.encoding.as_deref(), &mut notices)?;
        let (format, mut builder) = formats::parse(&text, &extension(source), options)?;
        drop(text);
        builder.notices.splice(..0, notices);
        if builder.vertex_source == VertexSource::Mentions {
            unite_numbers(&mut builder);
        }
        builder.notices.extend(lookalikes(&builder.names));
        Ok(builder.finish(source, Some(format.title())))
    };
    let mut graph: GivenGraph = parse().map_err(|error: Error| error.in_file(source))?;
    if let Some(path) = &options.vertex_weights {
        graph.vertex_weights = read_vertex_weights(path, &graph.names, &mut graph.notices)?;
    }
    Ok(graph)
}

/// In lower case, looking through `.gz`.
pub(super) fn extension(file_name: &str) -> String {
    let name = file_name.to_lowercase();
    let unpacked = Path::new(name.strip_suffix(".gz").unwrap_or(&name));
    unpacked.extension().map(|extension| extension.to_string_lossy().into()).unwrap_or_default()
}
