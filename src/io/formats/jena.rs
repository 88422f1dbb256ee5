//! The cost matrix of Jena's tools for weighted cluster editing: a count, a name on each line, then the
//! upper triangle, row by row.
//!
//! A positive entry is an edge and the cost of deleting it. Any other is the negated cost of inserting one.

use clustercert_checker::Vertex;

use super::lines::{expect_count, lines, vertex_count};
use crate::request::{Builder, Direction};
use crate::text::limits::MOST_EDGES;
use crate::text::names::Interner;
use crate::text::number::{Decimal, is_infinite, is_number, whole};
use crate::text::{Error, Result, shown};

/// The lines that are not blank, from the count on. A name may start as a comment does.
fn filled(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    lines(text).filter(|(_, line)| !line.is_empty()).skip_while(|(_, line)| line.starts_with(['#', '%']))
}

fn entries(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split_ascii_whitespace()
}

/// Whether the first rows of the triangle are where the count puts them. Nothing is known of the rest,
/// which may have been cut short.
pub fn recognise(text: &str) -> bool {
    /// Beyond three rows that shorten by one, no other format fits.
    const CHECKED_ROWS: usize = 3;
    let mut rest = filled(text);
    let Some(n) = rest.next().and_then(|(_, count)| whole(count)).filter(|&n| n >= 2) else { return false };
    let rows: Vec<_> = rest.skip(n).take(CHECKED_ROWS).collect();
    let fits = |(row, &(_, line)): (usize, &(usize, &str))| {
        entries(line).count() + row + 1 == n
            && entries(line).all(|entry| is_number(entry) || is_infinite(entry))
    };
    rows.len() == CHECKED_ROWS.min(n - 1) && rows.iter().enumerate().all(fits)
}

pub fn parse(text: &str) -> Result<Builder> {
    let mut rest = filled(text);
    let (header, count) = rest.next().ok_or("there is no number of vertices")?;
    let n = vertex_count(count, header)?;
    let mut names = Interner::for_text(text);
    for (place, (line, name)) in rest.by_ref().take(n).enumerate() {
        if names.vertex(name)? as usize != place {
            return Err(Error::at(line, format!("two vertices are called {}", shown(name))));
        }
    }
    expect_count("names", n, names.names.len(), header)?;
    let mut builder = Builder::of(Direction::Undirected);
    let mut row_count = 0;
    for (u, (line, row)) in (0..).zip(rest) {
        row_count += 1;
        let (found, expected) = (entries(row).count(), n.saturating_sub(row_count));
        if found != expected {
            return Err(Error::at(
                line,
                format!("this row of the triangle has {found} entries, and needs {expected}"),
            ));
        }
        for (v, entry) in (u + 1..).zip(entries(row)) {
            add_pair(&mut builder, (u, v), entry, line)?;
        }
    }
    expect_count("rows", n.saturating_sub(1), row_count, header)?;
    builder.names = names.names;
    Ok(builder)
}

fn add_pair(builder: &mut Builder, (u, v): (Vertex, Vertex), entry: &str, line: usize) -> Result<()> {
    match Decimal::parse(entry) {
        Some(cost) if cost.is_positive() => builder.weighed_edge(u, v, Some(cost), line)?,
        Some(_) if builder.non_edges.len() == MOST_EDGES => {
            return Err(Error::at(line, format!("there are more pairs than the limit of {MOST_EDGES}")));
        }
        Some(cost) => builder.non_edges.push((u, v, cost.negated())),
        None if !is_infinite(entry) => {
            return Err(Error::at(line, format!("the entry {} is not a number", shown(entry))));
        }
        None if entry.starts_with('-') => builder.spoil_weight(entry, line),
        None => builder.edge(u, v, Some(entry), line)?,
    }
    Ok(())
}
