//! Solution files.
//!
//! `guess` and `nested` find the shape of a file, `reader` turns its names into a solution, and
//! `strangers` explains the names that are no vertices.

mod columns;
mod distinct_keys;
mod format;
mod guess;
mod header;
mod literal;
mod naming;
mod nested;
mod positions;
mod reader;
mod records;
mod strangers;
mod write;

use std::path::Path;

use clustercert_checker::Instance;

pub use format::SolutionFormat;
pub use naming::VertexOrder;
pub use write::{check_names, write_solution};

use super::decode::{decode, load, source_name};
use crate::request::{Given, Posed, Repose, VertexSource};
use crate::text::{Error, Result};
use format::{is_sheet, is_vertex_set};
use reader::Reader;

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

#[derive(Clone, Debug)]
pub struct SolutionFile {
    pub given: Given,
    pub format: SolutionFormat,
    /// For standard error.
    pub notices: Vec<String>,
}

/// Reads a user's file, or standard input for `-`. An error means unreadable or ambiguous, not invalid.
///
/// If the file names isolated vertices that count for the problem, `repose` adds them to `posed`.
pub fn read_solution(
    path: &Path,
    options: &SolutionOptions,
    posed: &mut Posed,
    repose: Option<Repose>,
) -> Result<SolutionFile> {
    interpret_solution(load(path)?, &source_name(path), options, posed, repose)
}

/// As `read_solution`. `source` names the bytes in messages, and its extension may stand in for a format.
pub fn interpret_solution(
    bytes: impl Into<Vec<u8>>,
    source: &str,
    options: &SolutionOptions,
    posed: &mut Posed,
    repose: Option<Repose>,
) -> Result<SolutionFile> {
    let read = || {
        let input = Input::new(bytes.into(), source, options, &posed.instance)?;
        let file = strangers::read(&input, posed, repose)?;
        Ok(input.with_notices(file))
    };
    read().map_err(|error: Error| error.in_file(source))
}

/// Reads the output of a program that was handed the graph, and gets no benefit of any doubt.
pub fn parse_solution(
    bytes: impl Into<Vec<u8>>,
    source: &str,
    format: Option<SolutionFormat>,
    instance: &Instance,
) -> Result<SolutionFile> {
    let parse = || {
        let options = SolutionOptions { format, cluster_column: None, vertex_order: Some(VertexOrder::File) };
        let input = Input::new(bytes.into(), source, &options, instance)?;
        let reading = guess::read(&input.text, &input.reader(instance, VertexSource::Declarations))?;
        Ok(input.with_notices(reading.file))
    };
    parse().map_err(|error: Error| error.in_file(source))
}

/// A solution's text, and what is known about it before it is read.
struct Input<'a> {
    text: String,
    source: &'a str,
    options: SolutionOptions,
    is_format_stated: bool,
    notices: Vec<String>,
}

impl<'a> Input<'a> {
    fn new(bytes: Vec<u8>, source: &'a str, options: &SolutionOptions, instance: &Instance) -> Result<Self> {
        let mut notices = Vec::new();
        let text = decode(bytes, None, &mut notices)?;
        refuse_oversized(&text, instance)?;
        let stated = options.format.map(|format| format.suited_to(&instance.problem)).transpose()?;
        let named =
            SolutionFormat::of_extension(source).and_then(|named| named.suited_to(&instance.problem).ok());
        let options = SolutionOptions { format: stated.or(named), ..options.clone() };
        Ok(Self { text, source, options, is_format_stated: stated.is_some(), notices })
    }

    fn reader<'b>(&'b self, instance: &'b Instance, vertex_source: VertexSource) -> Reader<'b> {
        Reader::new(instance, vertex_source, &self.options, is_sheet(self.source))
    }

    fn with_notices(self, mut file: SolutionFile) -> SolutionFile {
        file.notices.splice(..0, self.notices);
        if !self.is_format_stated {
            file.notices.insert(0, format!("read {} as {}", self.source, file.format.name()));
        }
        file
    }
}

/// Solutions are parsed whole, so one far larger than any could be must not get that far.
fn refuse_oversized(text: &str, instance: &Instance) -> Result<()> {
    let (n, longest) = (instance.names.len(), instance.names.iter().map(String::len).max().unwrap_or(0));
    let most = n.saturating_mul(n).saturating_mul(6 * longest + 100).saturating_add(4 << 20);
    if text.len() > most { Err("it is far larger than any solution for this graph".into()) } else { Ok(()) }
}
