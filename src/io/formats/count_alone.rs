//! An edge list of numbered vertices under a count that has a line to itself.
//!
//! The count is that of the vertices or of the edges, or one line has each. In the NDE format (nodes,
//! degrees, edges), a row for each vertex with its degree comes before the edges.

use clustercert_checker::Vertex;

use super::lines::vertex_count;
use super::numbered_rows::NumberedRows;
use super::sample::Sample;
use crate::io::read_options::ReadOptions;
use crate::io::table::TableRow;
use crate::request::{Builder, VertexSource};
use crate::text::names::numbered;
use crate::text::number::whole;
use crate::text::{Error, Result};

/// None if the file does not open with such counts.
pub fn parse(sample: &Sample, options: &ReadOptions) -> Result<Option<Builder>> {
    let counts: Vec<_> = sample.rows.iter().take(2).map_while(lone_count).collect();
    if counts.is_empty() {
        return Ok(None);
    }
    let first_line = sample.rows[0].line;
    let last_line = sample.rows[counts.len() - 1].line;
    let rows = NumberedRows {
        text: sample.text,
        separator: sample.separator,
        below: last_line,
        largest_allowed: Vertex::MAX as usize - 1,
    };
    let Some(extent) = rows.extent()? else { return Ok(None) };
    if options.header == Some(false) || options.columns.is_some() {
        return Ok(None);
    }

    if let [n] = counts[..]
        && extent.rows > n
        && let Some(base) = base_of_degrees(rows, n)?
    {
        let mut builder = with_vertices(base, n, last_line)?;
        rows.add_edges(&mut builder, base, n)?;
        let notice =
            format!("took the {n} rows below the count as degrees (--no-header reads them as edges)");
        builder.notices.push(notice);
        return Ok(Some(builder));
    }

    let fewest_vertices = extent.most + 1 - extent.base();
    let is_stated = options.header == Some(true);
    let (n, what) = match counts[..] {
        [n, m] if m == extent.rows && n >= fewest_vertices => (n, "numbers of vertices and edges"),
        [n] if n == fewest_vertices || (n > fewest_vertices && is_stated) => (n, "number of vertices"),
        [m] if m == extent.rows && m > extent.most => (fewest_vertices, "number of edges"),
        [count] if count > fewest_vertices && options.format.is_none() => {
            let cause = "this may be a vertex without edges, or the number of vertices: \
                         choose with --no-header or --header";
            return Err(Error::at(first_line, cause));
        }
        _ => return Ok(None),
    };
    let mut builder = with_vertices(extent.base(), n, last_line)?;
    rows.add_edges(&mut builder, extent.base(), 0)?;
    builder.notices.push(format!("took line {first_line} as the {what} (--no-header reads it as a vertex)"));
    Ok(Some(builder))
}

fn lone_count(row: &TableRow) -> Option<usize> {
    match &row.fields[..] {
        [count] => whole(count),
        _ => None,
    }
}

/// The number of the first vertex, 0 or 1, if the first n rows name every vertex once, with the degree that
/// the other rows give it.
fn base_of_degrees(rows: NumberedRows, n: usize) -> Result<Option<usize>> {
    // By the number of the vertex.
    let mut stated = vec![None; n + 1];
    let mut found = vec![0; n + 1];
    let mut position = 0;
    let mut is_consistent = true;
    rows.visit(|u, v, _| {
        let states_degree = position < n;
        if states_degree && u <= n && stated[u].is_none() {
            stated[u] = Some(v);
        } else if !states_degree && u.max(v) <= n {
            found[u] += 1;
            found[v] += 1;
        } else {
            is_consistent = false;
        }
        position += 1;
        Ok(())
    })?;
    let base = if stated[0].is_some() { 0 } else { 1 };
    let names_every_vertex = stated[base..base + n].iter().all(Option::is_some);
    let degrees_agree = (0..=n).all(|v| stated[v].unwrap_or(0) == found[v]);
    Ok((is_consistent && names_every_vertex && degrees_agree).then_some(base))
}

/// A graph of n vertices, which count from `base` and are declared on `line`.
fn with_vertices(base: usize, n: usize, line: usize) -> Result<Builder> {
    let mut builder = Builder::default();
    builder.names = numbered(base, vertex_count(&n.to_string(), line)?);
    builder.vertex_source = VertexSource::Declarations;
    Ok(builder)
}
