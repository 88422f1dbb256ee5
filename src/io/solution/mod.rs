//! Solution files.

mod distinct_keys;
mod guess;
mod literal;
mod nested;
mod reader;
mod write;

use std::{path::Path, str::FromStr};

use clustercert_checker::{Instance, Problem};

pub use write::write_solution;

use super::{
    decode::{decode, load, source_name},
    graph_file::extension,
};
use crate::request::Given;
use crate::text::suggest::choose;
use crate::text::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolutionFormat {
    Labels,
    Clusters,
    Edits,
    Vertices,
    Json,
    Cost,
    /// The graph, with the cluster as a vertex attribute.
    Graphml,
}

impl SolutionFormat {
    /// The values of `--solution-format`.
    pub const NAMES: &[(&str, Self)] = &[
        ("labels", Self::Labels),
        ("clusters", Self::Clusters),
        ("edits", Self::Edits),
        ("vertices", Self::Vertices),
        ("json", Self::Json),
        ("cost", Self::Cost),
        ("graphml", Self::Graphml),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|named| named.1 == self).map_or("", |named| named.0)
    }

    /// What `difftest` expects of a program.
    pub fn customary(problem: &Problem) -> Self {
        if problem.is_editing() || matches!(problem, Problem::HighlyConnectedDeletion { .. }) {
            Self::Edits
        } else if is_vertex_set(problem) {
            Self::Vertices
        } else {
            Self::Labels
        }
    }

    /// The format to write: the one asked for, else the extension's, else labels or vertices.
    /// Refuses one that cannot hold a solution of the problem, so call it before solving.
    pub fn for_output(asked: Option<Self>, path: &Path, problem: &Problem) -> Result<Self> {
        let usual = if is_vertex_set(problem) { Self::Vertices } else { Self::Labels };
        asked.or_else(|| Self::of_extension(&path.to_string_lossy())).unwrap_or(usual).suited_to(problem)
    }

    fn of_extension(file_name: &str) -> Option<Self> {
        match extension(file_name).as_str() {
            "mcl" => Some(Self::Clusters),
            extension => extension.parse().ok(),
        }
    }

    /// Refuses a format that cannot hold a solution of the problem.
    pub fn suited_to(self, problem: &Problem) -> Result<Self> {
        let (name, other) = match self {
            Self::Edits if is_vertex_set(problem) => ("edits", "vertices"),
            Self::Vertices if !is_vertex_set(problem) => ("vertices", "labels or clusters"),
            _ => return Ok(self),
        };
        Err(format!("a solution of {} is not a list of {name}: use {other}", problem.name()).into())
    }
}

impl FromStr for SolutionFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        choose("solution format", name, Self::NAMES)
    }
}

fn is_vertex_set(problem: &Problem) -> bool {
    problem.deletes_vertices() || problem.is_one_cluster()
}

#[derive(Clone, Debug)]
pub struct SolutionFile {
    pub given: Given,
    pub format: SolutionFormat,
    /// For standard error.
    pub notices: Vec<String>,
}

/// Reads a file, or standard input for `-`. An error means unreadable or ambiguous, not invalid.
pub fn read_solution(
    path: &Path,
    format: Option<SolutionFormat>,
    instance: &Instance,
) -> Result<SolutionFile> {
    parse_solution(load(path)?, &source_name(path), format, instance)
}

/// `source` names the bytes in messages. An extension such as `.edits` stands in for `format`.
pub fn parse_solution(
    bytes: impl Into<Vec<u8>>,
    source: &str,
    format: Option<SolutionFormat>,
    instance: &Instance,
) -> Result<SolutionFile> {
    let parse = || {
        let mut notices = Vec::new();
        let text = decode(bytes.into(), None, &mut notices)?;
        refuse_oversized(&text, instance)?;
        let format = format.map(|format| format.suited_to(&instance.problem)).transpose()?;
        let named =
            SolutionFormat::of_extension(source).and_then(|named| named.suited_to(&instance.problem).ok());
        let mut file = guess::read(&text, format.or(named), is_sheet(source), instance)?;
        file.notices.splice(..0, notices);
        if format.is_none() {
            file.notices.insert(0, format!("read {source} as {}", file.format.name()));
        }
        Ok(file)
    };
    parse().map_err(|error: Error| error.in_file(source))
}

/// Whether a spreadsheet is likely to open the file.
fn is_sheet(file_name: &str) -> bool {
    matches!(extension(file_name).as_str(), "csv" | "tsv")
}

/// Solutions are parsed whole, so one far larger than any could be must not get that far.
fn refuse_oversized(text: &str, instance: &Instance) -> Result<()> {
    let (n, longest) = (instance.names.len(), instance.names.iter().map(String::len).max().unwrap_or(0));
    let most = n.saturating_mul(n).saturating_mul(6 * longest + 100).saturating_add(4 << 20);
    if text.len() > most { Err("it is far larger than any solution for this graph".into()) } else { Ok(()) }
}
