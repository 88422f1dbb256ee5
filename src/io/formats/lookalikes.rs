//! Tables of numbers that an edge list's reading would not explain whole.

use rustc_hash::FxHashSet;

use super::sample::Sample;
use crate::io::table::{Row, Separator};
use crate::text::number::{Decimal, is_number, whole};
use crate::text::{Error, Result};

/// An edge list without a header has at most this many columns that we use.
const USED_COLUMNS: usize = 3;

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
    } else if sample.is_whole
        && rows.len() > USED_COLUMNS
        && rows.iter().all(|row| row.fields.len() == rows.len())
    {
        "this square table may be a matrix or an edge list: use --format matrix, or --columns 1,2"
    } else {
        return Ok(());
    };
    Err(Error::at(rows[0].line, cause))
}

fn numbers(row: &Row) -> Option<Vec<usize>> {
    row.fields.iter().map(|field| whole(field)).collect()
}

/// hMETIS: `NETS VERTICES [FORMAT]`, a line for each net, and in formats 10 and 11 one for each vertex.
fn is_hypergraph(sample: &Sample) -> bool {
    let (counts, body) = (numbers(&sample.rows[0]).unwrap_or_default(), &sample.rows[1..]);
    let (nets, vertices, format) = match counts[..] {
        [nets, vertices] => (nets, vertices, 0),
        [nets, vertices, format @ (0 | 1 | 10 | 11)] => (nets, vertices, format),
        _ => return false,
    };
    let lines = nets.saturating_add(if format >= 10 { vertices } else { 0 });
    let weight_columns = format % 2;
    let is_net = |row: &Row| {
        numbers(row).is_some_and(|pins| pins[weight_columns..].iter().all(|pin| (1..=vertices).contains(pin)))
    };
    let has_right_length = if sample.is_whole { body.len() == lines } else { body.len() < lines };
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
    // The first row may hold counts.
    let Some(rows) = sample.rows[1..].iter().map(numbers).collect::<Option<Vec<_>>>() else { return false };
    let first_width =
        Some(sample.rows[0].fields.len()).filter(|&width| width == 3 && numbers(&sample.rows[0]).is_some());
    let widths: FxHashSet<_> = rows.iter().map(Vec::len).chain(first_width).collect();
    let repeats_an_end = |row: &Vec<usize>| row.len() == 3 && row[..2].contains(&row[2]);
    widths.contains(&2) && widths.contains(&3) && !rows.iter().any(repeats_an_end)
}

/// Whether there are more columns than an edge has, and the first two hold fractions or only 0 and 1.
fn is_table_of_values(rows: &[Row]) -> bool {
    let ends =
        || rows.iter().flat_map(|row| row.fields.iter().take(2)).filter_map(|field| Decimal::parse(field));
    let is_wide = rows.iter().all(|row| row.fields.len() > USED_COLUMNS);
    is_wide
        && (ends().any(|end| end.decimals() > 0)
            || ends().all(|end| end == Decimal::ZERO || end == Decimal::ONE))
}
