//! The graph formats, one file each.

mod declared;
mod lines;
mod metis;
mod node_link;
mod pace;

use std::str::FromStr;

pub use {
    metis::metis_text,
    node_link::{json_error, name_of, node_link_text},
    pace::{pace_text, write_pace},
};

use super::{
    builder::Builder,
    error::{Error, Result},
    graph_file::ReadOptions,
    names::Interner,
    suggest::choose,
    table::{Rows, Separator},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphFormat {
    Pace,
    Metis,
    Edges,
    Json,
}

impl GraphFormat {
    /// The values of `--format`.
    pub const NAMES: &[(&str, Self)] =
        &[("pace", Self::Pace), ("metis", Self::Metis), ("edges", Self::Edges), ("json", Self::Json)];

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Pace => "PACE",
            Self::Metis => "METIS",
            Self::Edges => "edge list",
            Self::Json => "node-link JSON",
        }
    }
}

impl FromStr for GraphFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        choose("graph format", name, Self::NAMES)
    }
}

pub fn parse(text: &str, extension: &str, options: &ReadOptions) -> Result<(GraphFormat, Builder)> {
    let format = options.format.unwrap_or(match extension {
        "metis" | "graph" => GraphFormat::Metis,
        "json" => GraphFormat::Json,
        _ if pace::statements(text).next().is_some_and(|(_, line)| line.starts_with("p ")) => {
            GraphFormat::Pace
        }
        _ => GraphFormat::Edges,
    });
    let builder = match format {
        GraphFormat::Pace => pace::parse(text)?,
        GraphFormat::Metis => metis::parse(text)?,
        GraphFormat::Json => node_link::parse(text)?,
        GraphFormat::Edges => {
            let (mut builder, mut names) = (Builder::default(), Interner::for_text(text));
            let mut rows = Rows::new(text, Separator::of(text));
            while rows.advance()? {
                if let ([u, v, rest @ ..], false) = (&rows.fields[..], rows.commented) {
                    builder.edge(
                        names.vertex(u)?,
                        names.vertex(v)?,
                        rest.first().map(|w| &**w),
                        rows.line,
                    )?;
                }
            }
            builder.names = names.names;
            builder
        }
    };
    Ok((format, builder))
}
