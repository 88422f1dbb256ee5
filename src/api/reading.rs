use std::path::PathBuf;

use super::Error;
use crate::io::ReadOptions;

/// How to read a file. The default recognises everything from its content.
///
/// ```
/// use clustercert::{Graph, Reading};
///
/// let graph = Graph::parse_with("1999,a,b\n2001,b,c\n", &Reading::default().columns("2,3"))?;
/// assert!(graph.names().eq(["a", "b", "c"]));
/// # Ok::<(), clustercert::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reading {
    format: Option<String>,
    options: ReadOptions,
}

impl Reading {
    /// The graph's format, by the name that `--format` takes.
    pub fn format(self, name: impl Into<String>) -> Self {
        Self { format: Some(name.into()), ..self }
    }

    /// The columns of a table that hold the two ends and perhaps the weight, by heading or by number
    /// from 1, between commas.
    pub fn columns(mut self, list: impl Into<String>) -> Self {
        self.options.columns = Some(list.into());
        self
    }

    /// Whether the first row of an edge list is a header.
    pub fn header(mut self, is_header: bool) -> Self {
        self.options.header = Some(is_header);
        self
    }

    /// The text's encoding, such as `windows-1251`.
    pub fn encoding(mut self, name: impl Into<String>) -> Self {
        self.options.encoding = Some(name.into());
        self
    }

    /// A file with a vertex and its weight on each line.
    pub fn vertex_weights(mut self, path: impl Into<PathBuf>) -> Self {
        self.options.vertex_weights = Some(path.into());
        self
    }

    pub(super) fn options(&self) -> Result<ReadOptions, Error> {
        let format = self.format.as_deref().map(str::parse).transpose().map_err(Error::input)?;
        Ok(ReadOptions { format, ..self.options.clone() })
    }
}
