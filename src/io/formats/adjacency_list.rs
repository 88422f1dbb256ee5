//! networkx's and Gephi's adjacency lists: a vertex, then some or all of its neighbours.

use super::sample::Sample;
use crate::io::table::Rows;
use crate::request::Builder;
use crate::text::names::Interner;
use crate::text::{Error, Result};

/// networkx opens the file with the command that wrote it and the time.
pub fn recognise(text: &str) -> bool {
    text.starts_with('#') && text.lines().take(3).any(|line| line.starts_with("# GMT "))
}

pub fn parse(text: &str) -> Result<Builder> {
    let sample = Sample::of(text)?;
    let (mut builder, mut names) = (Builder::default(), Interner::for_text(text));
    // The vertices take the order of their rows, so these come first.
    for heads_only in [true, false] {
        let mut rows = Rows::new(text, sample.separator);
        while rows.advance()? {
            if sample.is_comment(&rows) {
                continue;
            }
            let mut vertex = |name: &str| names.vertex(name).map_err(|error| error.on_line(rows.line));
            let u = vertex(&rows.fields[0])?;
            for neighbour in rows.fields[1..].iter().filter(|neighbour| !heads_only && !neighbour.is_empty())
            {
                if neighbour.starts_with('{') {
                    return Err(Error::at(
                        rows.line,
                        "a multi-line adjacency list is not among the formats: use an edge list",
                    ));
                }
                builder.edge(u, vertex(neighbour)?, None, rows.line)?;
            }
        }
    }
    builder.names = names.names;
    Ok(builder)
}
