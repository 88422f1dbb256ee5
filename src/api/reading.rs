use std::path::PathBuf;

use super::Error;
use crate::io::{ReadOptions, SolutionOptions};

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

    /// The edge attribute or column that holds the weights. The problem says whether they are used.
    pub fn weight_attribute(mut self, name: impl Into<String>) -> Self {
        self.options.weight_attribute = Some(name.into());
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

/// How to read a solution's file. The default recognises everything from its content.
///
/// ```
/// use clustercert::{Graph, Options, Problem, SolutionReading, certify_file_with};
///
/// let (problem, graph) = (Problem::modularity(), Graph::read("examples/karate.gr")?);
/// let reading = SolutionReading::default().cluster_column("2");
/// let judgement = certify_file_with(&problem, &graph, "examples/karate-split.csv", &reading, &Options::default())?;
/// assert_eq!(format!("{:.4}", judgement.given_quality().unwrap()), "0.3582");
/// # Ok::<(), clustercert::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SolutionReading {
    format: Option<String>,
    cluster_column: Option<String>,
    vertex_order: Option<String>,
}

impl SolutionReading {
    /// The format, by the name that `--solution-format` takes.
    pub fn format(self, name: impl Into<String>) -> Self {
        Self { format: Some(name.into()), ..self }
    }

    /// The column or attribute that holds the clusters, by heading or by number from 1.
    pub fn cluster_column(self, name: impl Into<String>) -> Self {
        Self { cluster_column: Some(name.into()), ..self }
    }

    /// `file` or `numeric`: what the positions of a membership list, or indices in place of names, refer to.
    pub fn vertex_order(self, name: impl Into<String>) -> Self {
        Self { vertex_order: Some(name.into()), ..self }
    }

    pub(super) fn options(&self) -> Result<SolutionOptions, Error> {
        Ok(SolutionOptions {
            format: self.format.as_deref().map(str::parse).transpose().map_err(Error::input)?,
            cluster_column: self.cluster_column.clone(),
            vertex_order: self.vertex_order.as_deref().map(str::parse).transpose().map_err(Error::input)?,
        })
    }
}
