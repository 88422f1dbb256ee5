//! An edge list of numbered vertices under a line of counts, `n m` or `n n m`, which is no edge.

use super::{
    lines::{expect_count, vertex_count},
    sample::Sample,
};
use crate::io::{
    graph_file::ReadOptions,
    table::{Field, Rows},
};
use crate::request::{Builder, VertexSource};
use crate::text::names::numbered;
use crate::text::number::whole;
use crate::text::{Error, Result};

/// None if the first row is not such counts.
pub fn parse(text: &str, sample: &Sample, options: &ReadOptions) -> Result<Option<Builder>> {
    let [first, second, ..] = &sample.rows[..] else { return Ok(None) };
    let counts = first.fields.iter().map(|field| whole(field)).collect::<Option<Vec<_>>>();
    let (n, m) = match counts.as_deref() {
        _ if options.header == Some(false) || options.columns.is_some() => return Ok(None),
        Some(&[n, m]) => (n, m),
        Some(&[n, again, m]) if n == again => (n, m),
        _ => return Ok(None),
    };
    let ends = |fields: &[Field]| match fields {
        [u, v] | [u, v, _] => whole(u).zip(whole(v)).filter(|&(u, v)| u.max(v) <= n),
        _ => None,
    };
    let (mut rows, mut found, mut least, mut most) = (Rows::new(text, sample.separator), 0, usize::MAX, 0);
    while rows.advance()? {
        if !rows.commented && rows.line > first.line {
            let Some((u, v)) = ends(&rows.fields) else { return Ok(None) };
            (found, least, most) = (found + 1, least.min(u.min(v)), most.max(u.max(v)));
        }
    }
    if found == 0 || (least == 0 && most == n) {
        return Ok(None);
    }
    // As an edge, the first row would have an end beyond all other vertices, or a shape of its own.
    let stands_out =
        (m > n && found > 2 && most >= n / 2) || first.fields.len() == 3 || second.fields.len() == 3;
    match (found == m, stands_out) {
        _ if options.header == Some(true) && found == m => {}
        (true, true) => {}
        (true, false) if options.format.is_none() && found > 2 => {
            let cause = "this may be an edge, or the numbers of vertices and edges: choose with --no-header or --header";
            return Err(Error::at(first.line, cause));
        }
        (false, true) if found < m && found > 5 && options.header.is_none() => {
            let advice = " (if this line is an edge, use --no-header)";
            expect_count("edges", m, found, first.line)
                .map_err(|error| Error { cause: error.cause + advice, ..error })?;
        }
        _ => return Ok(None),
    }
    let (mut builder, base) = (Builder::default(), least.min(1));
    builder.names = numbered(base, vertex_count(&first.fields[0], first.line)?);
    builder.vertex_source = VertexSource::Declarations;
    builder.notices.push(format!(
        "took line {} as the numbers of vertices and edges (--no-header reads it as an edge)",
        first.line
    ));
    let mut rows = Rows::new(text, sample.separator);
    while rows.advance()? {
        if let Some((u, v)) = ends(&rows.fields).filter(|_| !rows.commented && rows.line > first.line) {
            builder.edge(
                (u - base) as u32,
                (v - base) as u32,
                rows.fields.get(2).map(|weight| &**weight),
                rows.line,
            )?;
        }
    }
    Ok(Some(builder))
}
