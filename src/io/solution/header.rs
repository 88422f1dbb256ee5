//! The line above a solution's rows, and what it says about them.

use super::columns::{lists_all_vertices, names_clusters, names_vertices};
use super::reader::Reader;
use super::{SolutionFormat as Format, is_vertex_set};
use crate::io::formats::plain_heading;
use crate::io::table::{Field, Row};
use crate::text::number::{is_number, whole};

const EDIT_HEADINGS: &[[&str; 2]] = &[["source", "target"], ["from", "to"], ["u", "v"], ["node1", "node2"]];
/// A title of so many lines may stand above a header.
const MOST_TITLE_LINES: usize = 4;

pub struct Header<'a> {
    pub line: usize,
    pub headings: Vec<Field<'a>>,
    /// The format that it speaks of.
    pub format: Format,
    /// How many rows are not the table's body.
    pub rows: usize,
}

pub fn find<'a>(text: &'a str, rows: &[Row<'a>], reader: &Reader) -> Option<Header<'a>> {
    for (position, row) in rows.iter().enumerate().take(MOST_TITLE_LINES + 1) {
        let body = &rows[position + 1..];
        if !may_be_header(row, body, reader) {
            break;
        } else if stands_above_header(row, body, reader) {
            continue;
        } else if let Some(format) = announced(row, body, reader) {
            let mut headings = row.fields.clone();
            // R's write.table puts no heading above the row names.
            if !body.is_empty() && body.iter().all(|row| row.fields.len() == headings.len() + 1) {
                headings.insert(0, "".into());
            }
            return Some(Header { line: row.line, headings, format, rows: position + 1 });
        }
    }
    in_comment(text, rows.first()?)
}

/// A title is narrower than the row of usual headings below it.
fn stands_above_header(row: &Row, body: &[Row], reader: &Reader) -> bool {
    let Some((next, rest)) = body.split_first() else { return false };
    let is_usual = next.fields.iter().any(|field| names_vertices(field) || names_clusters(field));
    is_usual && row.fields.len() < next.fields.len() && may_be_header(next, rest, reader)
}

fn may_be_header(row: &Row, body: &[Row], reader: &Reader) -> bool {
    let is_ours =
        row.fields == ["vertex", "cluster"] || (reader.is_sheet && row.fields == ["source", "target"]);
    let is_unknown = |field: &Field| !reader.knows(field) && !is_number(field);
    is_ours || has_index(row) || counts_columns(row, body, reader) || row.fields.iter().all(is_unknown)
}

/// pandas and R leave the heading of their index empty.
fn has_index(row: &Row) -> bool {
    row.fields[0].is_empty() && row.fields.len() > 1
}

/// pandas numbers the columns that have no names.
fn counts_columns(row: &Row, body: &[Row], reader: &Reader) -> bool {
    let (n, width) = (reader.vertex_count(), row.fields.len());
    let counts = row.fields.iter().enumerate().all(|(position, field)| whole(field) == Some(position));
    let is_superfluous = match width {
        // One label too many may also be that of a number which the edge list skips.
        1 => body.len() == n && !(reader.knows("0") && reader.knows(&n.to_string())),
        _ => (0..width).any(|position| lists_all_vertices(body, position, reader)),
    };
    reader.is_sheet && counts && is_superfluous
}

fn announced(row: &Row, body: &[Row], reader: &Reader) -> Option<Format> {
    let headings: Vec<_> = row.fields.iter().map(|field| plain_heading(field)).collect();
    let width = headings.len();
    let is_set = is_vertex_set(&reader.instance.problem);
    let has_clusters = headings.iter().any(|heading| names_clusters(heading));
    let has_vertices = headings.iter().any(|heading| names_vertices(heading));
    let is_table = body.iter().all(|row| row.fields.len() <= width + 1);
    let has_row_for_each = is_table && body.len() >= reader.vertex_count();
    let lists_vertices = || (0..=width).any(|position| lists_all_vertices(body, position, reader));
    if EDIT_HEADINGS.iter().any(|ends| headings[usize::from(has_index(row))..] == *ends) {
        Some(Format::Edits)
    } else if is_set && !has_clusters && ((has_index(row) && width == 2) || (width == 1 && has_vertices)) {
        Some(Format::Vertices)
    } else if has_index(row) || (is_table && (has_clusters || (width > 1 && has_vertices))) {
        Some(Format::Labels)
    } else if has_row_for_each && width == 1 && body.iter().all(|row| row.fields.len() == 1) {
        (!is_set && body.iter().all(|row| is_number(&row.fields[0]))).then_some(Format::Labels)
    } else {
        let fits = body.iter().any(|row| row.fields.len() == width)
            || width == 1 && body.iter().all(|row| row.fields.len() == 2);
        (has_row_for_each && fits && lists_vertices()).then_some(Format::Labels)
    }
}

/// Infomap and NumPy write their header as a comment.
fn in_comment<'a>(text: &'a str, first: &Row) -> Option<Header<'a>> {
    let line = first.line - 1;
    let comment = text.lines().nth(line.checked_sub(1)?)?.strip_prefix('#')?;
    let headings: Vec<Field> =
        comment.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).map(Field::from).collect();
    let has = |is_known: fn(&str) -> bool| headings.iter().any(|heading| is_known(heading));
    let is_header = headings.len() == first.fields.len()
        && headings.len() > 1
        && has(names_vertices)
        && has(names_clusters);
    is_header.then_some(Header { line, headings, format: Format::Labels, rows: 0 })
}
