//! networkx's and Gephi's adjacency lists: a vertex, then some or all of its neighbours.

use super::sample::Sample;
use crate::io::table::Rows;
use crate::request::Builder;
use crate::text::names::Interner;
use crate::text::{Error, Result};

/// networkx opens the file with three comments: the command that wrote it, the time, and the graph's name.
pub fn recognise(text: &str) -> bool {
    text.starts_with('#') && text.lines().take(3).any(|line| line.starts_with("# GMT "))
}

pub fn parse(text: &str) -> Result<Builder> {
    let sample = Sample::of(text)?;
    let mut names = Interner::for_text(text);
    let mut vertex = |name: &str, line: usize| names.vertex(name).map_err(|error| error.on_line(line));

    // The vertices take the order of their rows, so a first pass numbers those that head a row.
    let mut rows = Rows::new(text, sample.separator);
    while rows.advance()? {
        if !sample.is_comment(&rows) {
            vertex(&rows.fields[0], rows.line)?;
        }
    }

    let mut builder = Builder::default();
    let mut rows = Rows::new(text, sample.separator);
    while rows.advance()? {
        if sample.is_comment(&rows) {
            continue;
        }
        let u = vertex(&rows.fields[0], rows.line)?;
        for neighbour in rows.fields[1..].iter().filter(|neighbour| !neighbour.is_empty()) {
            if neighbour.starts_with('{') {
                let cause = "a multi-line adjacency list is not among the formats: use an edge list";
                return Err(Error::at(rows.line, cause));
            }
            let v = vertex(neighbour, rows.line)?;
            builder.edge(u, v, None, rows.line)?;
        }
    }
    builder.names = names.names;
    Ok(builder)
}
