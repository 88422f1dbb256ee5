//! What the user may say about how a graph's file is read.

use std::path::PathBuf;

use super::graph_format::GraphFormat;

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
