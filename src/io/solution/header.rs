//! The line above a solution's rows, and what it says about them.

use super::columns::lists_all_vertices;
use super::format::SolutionFormat;
use super::headings::{may_name_clusters, names_vertices};
use super::reader::SolutionReader;
use crate::io::formats::plain_heading;
use crate::io::table::{Field, TableRow};
use crate::text::number::{is_number, whole};

const EDIT_HEADINGS: &[[&str; 2]] = &[["source", "target"], ["from", "to"], ["u", "v"], ["node1", "node2"]];
/// A title of so many lines may stand above a header. With more, rows of unknown names could be lost as one.
const MOST_TITLE_LINES: usize = 4;

pub struct SolutionHeader<'a> {
    pub line: usize,
    /// Never empty.
    pub headings: Vec<Field<'a>>,
    /// The format that it speaks of.
    pub format: SolutionFormat,
    /// The title's and its own. A header in a comment is no row.
    pub rows_above_body: usize,
}

pub fn find<'a>(text: &'a str, rows: &[TableRow<'a>], reader: &SolutionReader) -> Option<SolutionHeader<'a>> {
    for (position, row) in rows.iter().enumerate().take(MOST_TITLE_LINES + 1) {
        let body = &rows[position + 1..];
        if !may_be_header(row, body, reader) {
            break;
        }
        if is_title(row, body, reader) {
            continue;
        }
        if let Some(format) = announced_format(row, body, reader) {
            let mut headings = row.fields.clone();
            // R's write.table puts no heading above the row names.
            if !body.is_empty() && have_width(body, headings.len() + 1) {
                headings.insert(0, "".into());
            }
            return Some(SolutionHeader { line: row.line, headings, format, rows_above_body: position + 1 });
        }
    }
    in_comment(text, rows.first()?)
}

fn have_width(rows: &[TableRow], width: usize) -> bool {
    rows.iter().all(|row| row.fields.len() == width)
}

/// A title is narrower than the row of usual headings below it.
fn is_title(row: &TableRow, below: &[TableRow], reader: &SolutionReader) -> bool {
    let Some((next, body)) = below.split_first() else { return false };
    let has_usual_heading = next.fields.iter().any(|field| names_vertices(field) || may_name_clusters(field));
    has_usual_heading && row.fields.len() < next.fields.len() && may_be_header(next, body, reader)
}

fn may_be_header(row: &TableRow, body: &[TableRow], reader: &SolutionReader) -> bool {
    // What we write is a header even if the graph has vertices of these names.
    let is_ours =
        row.fields == ["vertex", "cluster"] || (reader.is_sheet && row.fields == ["source", "target"]);
    let is_unknown_word = |field: &Field| !reader.knows(field) && !is_number(field);
    is_ours
        || has_index(row)
        || numbers_the_columns(row, body, reader)
        || row.fields.iter().all(is_unknown_word)
}

/// pandas and R leave the heading of their index empty.
fn has_index(row: &TableRow) -> bool {
    row.fields[0].is_empty() && row.fields.len() > 1
}

/// pandas numbers the columns that have no names. Such a row is a header if the body is whole without it.
fn numbers_the_columns(row: &TableRow, body: &[TableRow], reader: &SolutionReader) -> bool {
    let counts_up = row.fields.iter().enumerate().all(|(position, field)| whole(field) == Some(position));
    if !reader.is_sheet || !counts_up {
        return false;
    }
    let n = reader.vertex_count();
    match row.fields.len() {
        // One label too many may also be that of a number which the edge list skips.
        1 => body.len() == n && !(reader.knows("0") && reader.knows(&n.to_string())),
        width => (0..width).any(|position| lists_all_vertices(body, position, reader)),
    }
}

/// None if the row is no header after all.
fn announced_format(row: &TableRow, body: &[TableRow], reader: &SolutionReader) -> Option<SolutionFormat> {
    let headings: Vec<_> = row.fields.iter().map(|field| plain_heading(field)).collect();
    let width = headings.len();
    let after_index = &headings[usize::from(has_index(row))..];
    if EDIT_HEADINGS.iter().any(|ends| after_index == ends) {
        return Some(SolutionFormat::Edits);
    }

    let has_clusters = headings.iter().any(|heading| may_name_clusters(heading));
    let has_vertices = headings.iter().any(|heading| names_vertices(heading));
    let is_one_list = (has_index(row) && width == 2) || (width == 1 && has_vertices);
    if reader.wants_vertex_set() && is_one_list && !has_clusters {
        return Some(SolutionFormat::Vertices);
    }

    // Rows may be one field wider, for R's row names.
    let is_table = body.iter().all(|row| row.fields.len() <= width + 1);
    let has_usual_headings = has_clusters || (width > 1 && has_vertices);
    let heads_labels =
        has_index(row) || (is_table && (has_usual_headings || labels_all_vertices(body, width, reader)));
    heads_labels.then_some(SolutionFormat::Labels)
}

/// Whether the body gives every vertex a label, so that `width` words above it can only be its header.
fn labels_all_vertices(body: &[TableRow], width: usize, reader: &SolutionReader) -> bool {
    if body.len() < reader.vertex_count() {
        return false;
    }
    if width == 1 && have_width(body, 1) {
        return !reader.wants_vertex_set() && body.iter().all(|row| is_number(&row.fields[0]));
    }
    let fits = body.iter().any(|row| row.fields.len() == width) || (width == 1 && have_width(body, 2));
    fits && (0..=width).any(|position| lists_all_vertices(body, position, reader))
}

/// Infomap and NumPy write their header as a comment, just above the first row.
fn in_comment<'a>(text: &'a str, first: &TableRow) -> Option<SolutionHeader<'a>> {
    let line = first.line - 1;
    let comment = text.lines().nth(line.checked_sub(1)?)?.strip_prefix('#')?;
    let headings: Vec<Field> =
        comment.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).map(Field::from).collect();
    let fits = headings.len() > 1 && headings.len() == first.fields.len();
    let has_vertices = headings.iter().any(|heading| names_vertices(heading));
    let has_clusters = headings.iter().any(|heading| may_name_clusters(heading));
    let header = SolutionHeader { line, headings, format: SolutionFormat::Labels, rows_above_body: 0 };
    (fits && has_vertices && has_clusters).then_some(header)
}
