//! Solution files.
//!
//! `guess` finds the shape of a file: rows (`rows`, `header`, `table`, `columns`), brackets (`nested`) or
//! records (`records`). `reader` turns the names in that shape into a `SolutionReading`, and
//! `unknown_names` explains those that are no vertices.

mod columns;
mod distinct_keys;
mod format;
mod guess;
mod header;
mod headings;
mod input;
mod literal;
mod naming;
mod nested;
mod options;
mod positions;
mod reader;
mod reading;
mod records;
mod rows;
mod sheet;
mod table;
mod unknown_names;
mod write;

use std::path::Path;

use clustercert_checker::Instance;

pub use format::SolutionFormat;
pub use options::{SolutionOptions, VertexOrder};
pub use reading::SolutionFile;
pub use write::{check_names, write_solution};

use super::source::{load, source_name};
use crate::request::{Posed, Repose, VertexSource};
use crate::text::{Error, Result};
use input::SolutionInput;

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
    let in_source = |error: Error| error.in_file(source);
    let input = SolutionInput::new(bytes.into(), source, options, &posed.instance).map_err(in_source)?;
    let file = unknown_names::read(&input, posed, repose).map_err(in_source)?;
    Ok(input.with_notices(file))
}

/// Reads the output of a program that was handed the graph, and gets no benefit of any doubt.
pub fn parse_solution(
    bytes: impl Into<Vec<u8>>,
    source: &str,
    format: Option<SolutionFormat>,
    instance: &Instance,
) -> Result<SolutionFile> {
    let in_source = |error: Error| error.in_file(source);
    let options = SolutionOptions { format, cluster_column: None, vertex_order: Some(VertexOrder::File) };
    let input = SolutionInput::new(bytes.into(), source, &options, instance).map_err(in_source)?;
    let reader = input.reader(instance, VertexSource::Declarations);
    let reading = guess::read(&input.text, &reader).map_err(in_source)?;
    Ok(input.with_notices(reading.file))
}
