//! Tables of numbers that an edge list's reading would not explain whole.

use super::sample::{EDGE_COLUMNS, Sample};
use crate::io::table::{Separator, TableRow};
use crate::text::number::{Decimal, is_number, whole};
use crate::text::{Error, Result};

/// Refuses what may be a hypergraph, an adjacency list or a matrix of data, which the user must then name.
pub fn refuse(sample: &Sample) -> Result<()> {
    let rows = &sample.rows[..];
    if rows.len() < 2 || !rows.iter().flat_map(|row| &row.fields).all(|field| is_number(field)) {
        return Ok(());
    }
    let cause = if is_hypergraph(sample) {
        "this may be a hypergraph, which is not among the formats; for an edge list use --format edges"
    } else if is_ragged_list_of_vertices(sample) {
        "rows of two and of three numbers may be a hypergraph, an adjacency list, or edges of which only some \
         have weights: use --format adjlist or --format edges"
    } else if is_table_of_values(rows) {
        "this table of numbers is not square, and its first columns are no vertices; if they are, use --columns 1,2"
    } else if is_wide_square(sample) {
        "this square table may be a matrix or an edge list: use --format matrix, or --columns 1,2"
    } else {
        return Ok(());
    };
    Err(Error::at(rows[0].line, cause))
}

fn whole_numbers(row: &TableRow) -> Option<Vec<usize>> {
    row.fields.iter().map(|field| whole(field)).collect()
}

/// hMETIS: `NETS VERTICES [FORMAT]`, a line for each net, and in formats 10 and 11 one for each vertex.
/// In formats 1 and 11, a net's line starts with its weight.
fn is_hypergraph(sample: &Sample) -> bool {
    let counts = whole_numbers(&sample.rows[0]).unwrap_or_default();
    let body = &sample.rows[1..];
    let (nets, vertices, format) = match counts[..] {
        [nets, vertices] => (nets, vertices, 0),
        [nets, vertices, format @ (0 | 1 | 10 | 11)] => (nets, vertices, format),
        _ => return false,
    };
    let vertex_lines = if matches!(format, 10 | 11) { vertices } else { 0 };
    let first_pin = if matches!(format, 1 | 11) { 1 } else { 0 };
    let is_vertex = |pin: &usize| (1..=vertices).contains(pin);
    let is_net =
        |row: &TableRow| whole_numbers(row).is_some_and(|net| net[first_pin..].iter().all(is_vertex));
    let has_right_length = sample.may_have_rows(body.len(), nets.saturating_add(vertex_lines));
    let is_unlike_edges = body.iter().any(|row| row.fields.len() != counts.len());
    has_right_length && is_unlike_edges && body.iter().take(nets).all(is_net)
}

/// Whether rows differ in width, and every third number could be a vertex.
fn is_ragged_list_of_vertices(sample: &Sample) -> bool {
    // An empty last field is a weight that is missing.
    if let Separator::Byte(mark) = sample.separator
        && memchr::memmem::find(sample.text.as_bytes(), &[mark, b'\n']).is_some()
    {
        return false;
    }
    let body: Option<Vec<_>> = sample.rows[1..].iter().map(whole_numbers).collect();
    let Some(body) = body else { return false };
    // A first row of two numbers may hold counts, and so shows nothing.
    let has_pair = body.iter().any(|row| row.len() == 2);
    let starts_with_triple = whole_numbers(&sample.rows[0]).is_some_and(|row| row.len() == 3);
    let has_triple = starts_with_triple || body.iter().any(|row| row.len() == 3);
    let repeats_an_end = body.iter().any(|row| matches!(row[..], [u, v, third] if third == u || third == v));
    has_pair && has_triple && !repeats_an_end
}

/// Whether there are more columns than an edge has, and the first two hold fractions or only 0 and 1.
fn is_table_of_values(rows: &[TableRow]) -> bool {
    if rows.iter().any(|row| row.fields.len() <= EDGE_COLUMNS) {
        return false;
    }
    let ends = || rows.iter().flat_map(|row| &row.fields[..2]).filter_map(|field| Decimal::parse(field));
    ends().any(|end| end.decimals() > 0) || ends().all(|end| end == Decimal::ZERO || end == Decimal::ONE)
}

fn is_wide_square(sample: &Sample) -> bool {
    let height = sample.rows.len();
    sample.is_whole && height > EDGE_COLUMNS && sample.rows.iter().all(|row| row.fields.len() == height)
}
