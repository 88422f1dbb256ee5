//! An edge list of numbered vertices under a line of counts, `n m` or `n n m`, which is no edge.
//!
//! The line is taken as counts if they are right and it would be an odd edge. If they are only right, the
//! user must choose. If it is only odd, and edges are missing, the file may have been cut short.

use super::lines::{expect_count, vertex_count};
use super::numbered_rows::NumberedRows;
use super::sample::Sample;
use crate::io::read_options::ReadOptions;
use crate::request::{Builder, VertexSource};
use crate::text::names::numbered;
use crate::text::number::whole;
use crate::text::{Error, Result};

/// Above fewer edges, the first row is often their count by chance.
const FEWEST_EDGES_FOR_A_COUNT: usize = 3;
/// It takes more edges still to refuse a file for a count that is wrong.
const FEWEST_EDGES_FOR_A_CUT: usize = 6;

/// None if the first row is not such counts.
pub fn parse(sample: &Sample, options: &ReadOptions) -> Result<Option<Builder>> {
    if options.header == Some(false) || options.columns.is_some() {
        return Ok(None);
    }
    let text = sample.text;
    let [first, second, ..] = &sample.rows[..] else { return Ok(None) };
    let counts: Option<Vec<_>> = first.fields.iter().map(|field| whole(field)).collect();
    let (n, m) = match counts.as_deref() {
        Some(&[n, m]) => (n, m),
        Some(&[n, again, m]) if n == again => (n, m),
        _ => return Ok(None),
    };
    let rows = NumberedRows { text, separator: sample.separator, below: first.line, largest_allowed: n };
    let Some(extent) = rows.extent()? else { return Ok(None) };
    // The numbers from 0 to n are one too many.
    if extent.least == 0 && extent.most == n {
        return Ok(None);
    }

    // As an edge, the first row would have an end beyond all other vertices, or a shape of its own.
    let has_enough_edges = extent.rows >= FEWEST_EDGES_FOR_A_COUNT;
    let has_far_end = m > n && has_enough_edges && extent.most >= n / 2;
    let is_odd_edge = has_far_end || first.fields.len() == 3 || second.fields.len() == 3;
    if extent.rows != m {
        let seems_cut_short = is_odd_edge && (FEWEST_EDGES_FOR_A_CUT..m).contains(&extent.rows);
        if seems_cut_short
            && options.header.is_none()
            && let Err(mut error) = expect_count("edges", m, extent.rows, first.line)
        {
            error.cause += " (if this line is an edge, use --no-header)";
            return Err(error);
        }
        return Ok(None);
    }
    if !is_odd_edge && options.header != Some(true) {
        if has_enough_edges && options.format.is_none() {
            let cause = "this may be an edge, or the numbers of vertices and edges: \
                         choose with --no-header or --header";
            return Err(Error::at(first.line, cause));
        }
        return Ok(None);
    }

    let mut builder = Builder::default();
    builder.names = numbered(extent.base(), vertex_count(&first.fields[0], first.line)?);
    builder.vertex_source = VertexSource::Declarations;
    builder.notices.push(format!(
        "took line {} as the numbers of vertices and edges (--no-header reads it as an edge)",
        first.line
    ));
    rows.add_edges(&mut builder, extent.base(), 0)?;
    Ok(Some(builder))
}
