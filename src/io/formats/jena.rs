//! The cost matrix of Jena's tools for weighted cluster editing: a count, a name on each line, then the
//! upper triangle, row by row.
//!
//! A positive entry is an edge and the cost of deleting it. Any other is the negated cost of inserting one.

use clustercert_checker::Vertex;

use super::lines::{Line, expect_count, lines, vertex_count};
use crate::request::{Builder, Direction};
use crate::text::limits::MOST_EDGES;
use crate::text::names::Interner;
use crate::text::number::{Decimal, is_infinite, is_number, whole};
use crate::text::{Error, Result, shown};

/// Beyond three rows that shorten by one, no other format fits.
const CHECKED_ROWS: usize = 3;

/// The lines that are not blank, from the count on. A name may start as a comment does.
fn filled_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    lines(text).filter(|line| !line.is_blank()).skip_while(Line::is_comment)
}

fn entries(row: Line<'_>) -> impl Iterator<Item = &str> {
    row.text.split_ascii_whitespace()
}

/// Whether the first rows of the triangle are where the count puts them. Nothing is known of the rest,
/// which may have been cut short.
pub fn recognise(text: &str) -> bool {
    let mut lines = filled_lines(text);
    let Some(n @ 2..) = lines.next().and_then(|count| whole(count.text)) else { return false };
    let rows: Vec<_> = lines.skip(n).take(CHECKED_ROWS).collect();
    let fits = |u: usize, row: Line| {
        entries(row).count() + u + 1 == n && entries(row).all(|entry| is_number(entry) || is_infinite(entry))
    };
    rows.len() == CHECKED_ROWS.min(n - 1) && rows.iter().enumerate().all(|(u, &row)| fits(u, row))
}

pub fn parse(text: &str) -> Result<Builder> {
    let mut lines = filled_lines(text);
    let header = lines.next().ok_or("there is no number of vertices")?;
    let n = vertex_count(header.text, header.number)?;
    let mut names = Interner::for_text(text);
    for (position, name) in lines.by_ref().take(n).enumerate() {
        let v = names.vertex(name.text)?;
        if v as usize != position {
            return Err(name.error(format!("two vertices are called {}", shown(name.text))));
        }
    }
    expect_count("names", n, names.names.len(), header.number)?;

    let mut builder = Builder::of(Direction::Undirected);
    let mut row_count = 0;
    for (u, row) in (0..).zip(lines) {
        row_count += 1;
        let found = entries(row).count();
        let expected = n.saturating_sub(row_count);
        if found != expected {
            return Err(
                row.error(format!("this row of the triangle has {found} entries, and needs {expected}"))
            );
        }
        for (v, entry) in (u + 1..).zip(entries(row)) {
            add_pair(&mut builder, u, v, entry, row.number)?;
        }
    }
    expect_count("rows", n.saturating_sub(1), row_count, header.number)?;
    builder.names = names.names;
    Ok(builder)
}

fn add_pair(builder: &mut Builder, u: Vertex, v: Vertex, entry: &str, line: usize) -> Result<()> {
    match Decimal::parse(entry) {
        Some(cost) if cost.is_positive() => builder.weighed_edge(u, v, Some(cost), line)?,
        Some(_) if builder.non_edges.len() == MOST_EDGES => {
            return Err(Error::at(line, format!("there are more pairs than the limit of {MOST_EDGES}")));
        }
        Some(cost) => builder.non_edges.push((u, v, cost.negated())),
        None if !is_infinite(entry) => {
            return Err(Error::at(line, format!("the entry {} is not a number", shown(entry))));
        }
        // An infinity still says whether the pair is an edge. It is refused only if the weights are used.
        None if entry.starts_with('-') => builder.spoil_weight(entry, line),
        None => builder.edge(u, v, Some(entry), line)?,
    }
    Ok(())
}
