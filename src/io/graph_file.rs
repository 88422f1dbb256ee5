//! A graph as a file gave it, before any problem looks at it.

use std::{path::Path, str::FromStr};

use clustercert_checker::Vertex;

use super::{
    builder::Builder,
    decode::{decode, load, source_name},
    error::{Error, Result},
    formats::{self, GraphFormat},
    number::Decimal,
    suggest::choose,
};

/// What becomes of the weights of an edge that is listed more than once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeats {
    Sum,
    Max,
    Min,
}

impl FromStr for Repeats {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        choose("rule for repeats", name, &[("sum", Self::Sum), ("max", Self::Max), ("min", Self::Min)])
    }
}

/// The default recognises everything from the content.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// `--format`
    pub format: Option<GraphFormat>,
    /// `--columns A,B[,W]`, by heading or by number from 1.
    pub columns: Option<String>,
    /// `--header` or `--no-header`: whether an edge list's first row is a header.
    pub header: Option<bool>,
    /// `--repeats`
    pub repeats: Option<Repeats>,
    /// `--encoding`, such as `windows-1251`.
    pub encoding: Option<String>,
}

#[derive(Clone, Debug)]
pub struct GraphFile {
    /// What messages call the file.
    pub source: String,
    /// Distinct, in the order in which the file declares or first mentions them.
    pub names: Vec<String>,
    /// Each once, smaller end first, in increasing order.
    pub edges: Vec<(Vertex, Vertex)>,
    /// For standard error. The last one says how many vertices and edges were read.
    pub notices: Vec<String>,
    /// One per edge, if the file has any.
    pub(super) weights: Option<Vec<Decimal>>,
    /// How many edges got the weight 1 although others have their own.
    pub(super) without_weight: usize,
    /// Why the edge weights cannot be used. A problem that ignores them does not care.
    pub(super) weight_fault: Option<Error>,
    pub(super) vertex_weights: Vec<(Vertex, Decimal)>,
    pub(super) vertex_weight_fault: Option<Error>,
    /// Pairs that the file says are absent, with the cost of inserting them.
    pub(super) non_edges: Vec<(Vertex, Vertex, Decimal)>,
    /// The s of the weighted s-plex format.
    pub(super) s: Option<usize>,
}

/// Reads a file, or standard input for `-`.
pub fn read_graph(path: &Path, options: &ReadOptions) -> Result<GraphFile> {
    parse_graph(load(path)?, &source_name(path), options)
}

/// `source` names the bytes in messages. Its extension settles what the content leaves open.
pub fn parse_graph(bytes: impl Into<Vec<u8>>, source: &str, options: &ReadOptions) -> Result<GraphFile> {
    let parse = || {
        let mut notices = Vec::new();
        let text = decode(bytes.into(), options.encoding.as_deref(), &mut notices)?;
        let (format, mut builder): (_, Builder) = formats::parse(&text, &extension(source), options)?;
        drop(text);
        builder.notices.splice(..0, notices);
        Ok(builder.finish(source, format, options.repeats))
    };
    parse().map_err(|error: Error| error.in_file(source))
}

/// In lower case, looking through `.gz`.
pub(super) fn extension(file_name: &str) -> String {
    let name = file_name.to_lowercase();
    let unpacked = Path::new(name.strip_suffix(".gz").unwrap_or(&name));
    unpacked.extension().map(|extension| extension.to_string_lossy().into()).unwrap_or_default()
}
