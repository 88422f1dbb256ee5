//! An edge list of numbered vertices under a count that has a line to itself.
//!
//! The count is that of the vertices or of the edges, or one line has each. In the NDE format (nodes,
//! degrees, edges), a row for each vertex with its degree comes before the edges.

use clustercert_checker::Vertex;

use super::lines::vertex_count;
use super::sample::Sample;
use crate::io::graph_file::ReadOptions;
use crate::io::table::Rows;
use crate::request::{Builder, VertexSource};
use crate::text::names::numbered;
use crate::text::number::whole;
use crate::text::{Error, Result};

/// What the rows below the counts hold, if they are all edges of numbered vertices.
struct Body {
    rows: usize,
    least: usize,
    most: usize,
}

/// None if the file does not open with such counts.
pub fn parse(sample: &Sample, options: &ReadOptions) -> Result<Option<Builder>> {
    let lone = sample.rows.iter().take(2).map_while(|row| match &row.fields[..] {
        [count] => Some((whole(count)?, row.line)),
        _ => None,
    });
    let counts: Vec<_> = lone.collect();
    let (Some(&(first, first_line)), Some(&(_, last_line))) = (counts.first(), counts.last()) else {
        return Ok(None);
    };
    let is_overruled = options.header == Some(false) || options.columns.is_some();
    let Some(body) = survey(sample, last_line)?.filter(|_| !is_overruled) else { return Ok(None) };
    if let [(n, _)] = counts[..]
        && let Some(builder) = parse_with_degrees(sample, n, last_line, &body)?
    {
        return Ok(Some(builder));
    }
    let base = body.least.min(1);
    let needed = body.most + 1 - base;
    let is_certain = options.header == Some(true);
    let (n, what) = match counts[..] {
        [(n, _), (m, _)] if m == body.rows && n >= needed => (n, "numbers of vertices and edges"),
        [(n, _)] if n == needed || (n > needed && is_certain) => (n, "number of vertices"),
        [(m, _)] if m == body.rows && m > body.most => (needed, "number of edges"),
        [_] if first > needed && options.format.is_none() => {
            let cause = "this may be a vertex without edges, or the number of vertices: choose with --no-header or --header";
            return Err(Error::at(first_line, cause));
        }
        _ => return Ok(None),
    };
    let mut builder = edges_below(sample, last_line, 0, base, n)?;
    builder.notices.push(format!("took line {first_line} as the {what} (--no-header reads it as a vertex)"));
    Ok(Some(builder))
}

/// Calls `visit` with the two numbers of each row below a line, until a row has none. Returns whether all had.
fn each_pair(
    sample: &Sample,
    below: usize,
    mut visit: impl FnMut(usize, usize, &Rows) -> Result<()>,
) -> Result<bool> {
    let mut rows = Rows::new(sample.text, sample.separator);
    while rows.advance()? {
        if rows.commented || rows.line <= below {
            continue;
        }
        let ([u, v] | [u, v, _]) = &rows.fields[..] else { return Ok(false) };
        let Some((u, v)) = whole(u).zip(whole(v)).filter(|&(u, v)| u.max(v) < Vertex::MAX as usize) else {
            return Ok(false);
        };
        visit(u, v, &rows)?;
    }
    Ok(true)
}

fn survey(sample: &Sample, below: usize) -> Result<Option<Body>> {
    let mut body = Body { rows: 0, least: usize::MAX, most: 0 };
    let are_all_pairs = each_pair(sample, below, |u, v, _| {
        body = Body { rows: body.rows + 1, least: body.least.min(u.min(v)), most: body.most.max(u.max(v)) };
        Ok(())
    })?;
    Ok((are_all_pairs && body.rows > 0).then_some(body))
}

/// None unless the first n rows name every vertex once, with the degree that the other rows give it.
fn parse_with_degrees(sample: &Sample, n: usize, below: usize, body: &Body) -> Result<Option<Builder>> {
    if body.rows <= n {
        return Ok(None);
    }
    // By the number of the vertex, which counts from 0 or from 1.
    let (mut stated, mut found) = (vec![None; n + 1], vec![0; n + 1]);
    let (mut position, mut is_consistent) = (0, true);
    each_pair(sample, below, |u, v, _| {
        if position < n && u <= n {
            is_consistent &= stated[u].replace(v).is_none();
        } else if position >= n && u.max(v) <= n {
            found[u] += 1;
            found[v] += 1;
        } else {
            is_consistent = false;
        }
        position += 1;
        Ok(())
    })?;
    let base = usize::from(stated[0].is_none());
    let agree = (0..=n).all(|v| stated[v].unwrap_or(0) == found[v])
        && stated[base..base + n].iter().all(Option::is_some);
    if !is_consistent || !agree {
        return Ok(None);
    }
    let mut builder = edges_below(sample, below, n, base, n)?;
    builder
        .notices
        .push(format!("took the {n} rows below the count as degrees (--no-header reads them as edges)"));
    Ok(Some(builder))
}

/// The n vertices count from `base`.
fn edges_below(sample: &Sample, below: usize, mut skipped: usize, base: usize, n: usize) -> Result<Builder> {
    let mut builder = Builder::default();
    builder.names = numbered(base, vertex_count(&n.to_string(), below)?);
    builder.vertex_source = VertexSource::Declarations;
    each_pair(sample, below, |u, v, row| match skipped.checked_sub(1) {
        Some(rest) => {
            skipped = rest;
            Ok(())
        }
        None => builder.edge(
            (u - base) as Vertex,
            (v - base) as Vertex,
            row.fields.get(2).map(|w| &**w),
            row.line,
        ),
    })?;
    Ok(builder)
}
