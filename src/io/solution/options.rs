//! What the user may say about how a solution's file is read.

use std::str::FromStr;

use clustercert_checker::Vertex;

use super::format::SolutionFormat;
use crate::text::number::Decimal;
use crate::text::suggest::choose;
use crate::text::{Error, Result, shown};

/// The default recognises everything from the content.
#[derive(Clone, Debug, Default)]
pub struct SolutionOptions {
    /// `--solution-format`
    pub format: Option<SolutionFormat>,
    /// `--cluster-column`, by heading or by number from 1.
    pub cluster_column: Option<String>,
    /// `--vertex-order`
    pub vertex_order: Option<VertexOrder>,
}

/// What positions and indices refer to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VertexOrder {
    /// The order in which the graph's file declares its vertices, or first mentions them.
    File,
    /// The names are numbers, in increasing order.
    Numeric,
}

impl VertexOrder {
    /// The values of `--vertex-order`.
    pub const NAMES: &[(&str, Self)] = &[("file", Self::File), ("numeric", Self::Numeric)];

    /// The vertices with these names, in this order.
    pub(super) fn vertices(self, names: &[String]) -> Result<Vec<Vertex>> {
        let mut vertices: Vec<_> = (0..names.len() as Vertex).collect();
        if self == Self::Numeric {
            let numbers = names.iter().map(|name| as_number(name)).collect::<Result<Vec<_>>>()?;
            vertices.sort_by_key(|&v| numbers[v as usize]);
        }
        Ok(vertices)
    }
}

fn as_number(name: &str) -> Result<Decimal> {
    Decimal::parse(name).ok_or_else(|| {
        format!("--vertex-order numeric needs numbers, and the graph has the vertex {}", shown(name)).into()
    })
}

impl FromStr for VertexOrder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        choose("vertex order", name, Self::NAMES)
    }
}
