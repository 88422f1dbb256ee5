//! The forms in which a solution is read and written.

use std::path::Path;
use std::str::FromStr;

use clustercert_checker::Problem;

use crate::io::source::extension;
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
        Self::NAMES.iter().find(|&&(_, format)| format == self).map_or("", |&(name, _)| name)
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
        let by_extension = Self::of_extension(&path.to_string_lossy());
        asked.or(by_extension).unwrap_or(usual).suited_to(problem)
    }

    pub(super) fn of_extension(file_name: &str) -> Option<Self> {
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

/// Whether a solution is one set of vertices: the deleted ones, or the one cluster.
pub fn is_vertex_set(problem: &Problem) -> bool {
    problem.deletes_vertices() || problem.is_one_cluster()
}
