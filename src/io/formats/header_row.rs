//! What stands above an edge list's first edge: a title, a header, both or neither.
//!
//! A header that is read as an edge adds two vertices, and an edge that is read as a header is lost. So
//! the evidence is tried from the strongest down: a row that is evidently a header, a header in a comment,
//! the user's word that there is one, and last `first_row`, which may leave the choice to the user.

use super::first_row::{self, FirstRow};
use super::headings::{
    EDGE_NAMES, WEIGHTS, end_columns, find_heading, has_clear_ends, is_noun, named_column, plain_headings,
};
use super::sample::{EDGE_COLUMNS, MOST_TITLE_LINES, Sample, widest};
use crate::io::table::{Separator, TableRow};
use crate::text::number::{is_missing, is_number};
use crate::text::{Error, Result};

/// How far down a header may stand. Each further row is one more edge that might pass for a header.
const MOST_ROWS_TO_HEADER: usize = 10;
/// In fewer rows, one column may hold only numbers by chance.
const FEWEST_ROWS_FOR_A_NUMERIC_END: usize = 3;

/// A sample without its title, and with its header set apart.
pub struct HeaderAndBody<'s, 'a> {
    pub header: Option<TableRow<'a>>,
    /// The rows from the first edge on.
    pub body: &'s [TableRow<'a>],
}

/// `stated` is the user's word on whether there is a header, and `named` holds the headings that options
/// name.
pub fn split<'s, 'a>(
    sample: &'s Sample<'a>,
    stated: Option<bool>,
    named: &[&String],
    notices: &mut Vec<String>,
) -> Result<HeaderAndBody<'s, 'a>> {
    let rows = &sample.rows[..];
    if stated == Some(false) || rows.is_empty() {
        return Ok(HeaderAndBody { header: None, body: rows });
    }
    let position = if let Some(position) = evident_header(rows, named) {
        position
    } else if let Some(header) = header_in_comment(sample, named) {
        notices.push(header_notice(&header));
        return Ok(HeaderAndBody { header: Some(header), body: rows });
    } else if stated == Some(true) || !named.is_empty() {
        rows.iter().take(MOST_ROWS_TO_HEADER).position(|row| row.fields.len() > 1).unwrap_or(0)
    } else {
        match first_row::judge(sample) {
            FirstRow::Header => 0,
            FirstRow::Edge => return Ok(HeaderAndBody { header: None, body: below_title(rows, notices) }),
            FirstRow::Either => {
                let cause = "this may be a header or an edge: choose with --header or --no-header";
                return Err(Error::at(rows[0].line, cause));
            }
        }
    };
    let header = TableRow { line: rows[position].line, fields: rows[position].fields.clone() };
    notices.push(header_notice(&header));
    if position > 0 {
        notices.push("took the lines above the header as a title".into());
    }
    Ok(HeaderAndBody { header: Some(header), body: &rows[position + 1..] })
}

fn header_notice(header: &TableRow) -> String {
    format!("took line {} as the header (--no-header reads it as an edge)", header.line)
}

/// Whether options name some headings, and the row has them all.
fn has_named_columns(row: &TableRow, named: &[&String]) -> bool {
    !named.is_empty() && named.iter().all(|name| named_column(row, name).is_some())
}

fn recurs(name: &str, body: &[TableRow]) -> bool {
    body.iter().any(|row| row.fields.iter().take(EDGE_COLUMNS).any(|field| field == name))
}

/// The position of the first row that is evidently a header, unless the edges begin before it.
fn evident_header(rows: &[TableRow], named: &[&String]) -> Option<usize> {
    for (position, row) in rows.iter().enumerate().take(MOST_ROWS_TO_HEADER) {
        let body = &rows[position + 1..];
        if has_named_columns(row, named) || (is_header(row, body) && !is_above_clearer_header(row, body)) {
            return Some(position);
        }
        let is_as_wide_as_next = body.first().is_some_and(|next| next.fields.len() == row.fields.len());
        let is_edge = is_as_wide_as_next && row.fields.iter().take(2).any(|name| recurs(name, body));
        if is_edge && named.is_empty() {
            break;
        }
    }
    None
}

/// Whether the next row is the header, and this one a title that happens to look like one.
fn is_above_clearer_header(row: &TableRow, below: &[TableRow]) -> bool {
    let Some((next, body)) = below.split_first() else { return false };
    next.fields != row.fields && has_clear_ends(next) && is_header(next, body)
}

fn is_header(row: &TableRow, below: &[TableRow]) -> bool {
    let fields = &row.fields;
    // Joined files repeat their header, and a row of one field only names a vertex.
    let body: Vec<_> =
        below.iter().filter(|other| other.fields != *fields && other.fields.len() > 1).collect();
    let width = body.iter().map(|row| row.fields.len()).max().unwrap_or(fields.len());
    // One heading may be missing, as above R's row names. So may those of the columns that we do not use.
    let is_too_narrow = fields.len() < 2 || (fields.len() + 1 < width && fields.len() < EDGE_COLUMNS);
    let has_dictionary = fields.iter().any(|field| field.starts_with('{'));
    if is_too_narrow || has_dictionary {
        return false;
    }

    let headings = plain_headings(row);
    let has_index =
        fields[0].is_empty() && fields.len() > 2 && body.iter().all(|row| !row.fields[0].is_empty());
    let is_from_cytoscape =
        find_heading(&headings, &["interaction"]).is_some() && find_heading(&headings, EDGE_NAMES).is_some();
    if has_index || is_from_cytoscape {
        return true;
    }
    let ends = end_columns(&headings);
    if let Some(ends) = ends
        && ends.are_clear
    {
        // Words of a sentence are further apart than its rows are wide.
        return body.is_empty() || ends.columns.iter().all(|&column| column < width);
    }

    let could_be_edge =
        fields.iter().any(|field| is_number(field)) || fields.last().is_some_and(|last| is_missing(last));
    let could_be_title = fields.len() > width && ends.is_none();
    if could_be_edge || could_be_title {
        return false;
    }

    let [a, b] = ends.map_or([0, 1], |ends| ends.columns).map(|column| &*fields[column]);
    let vertices = || body.iter().flat_map(|row| row.fields.iter().take(2)).map(|name| &**name);
    if vertices().any(|name| !name.is_empty() && (name == a || name == b)) {
        // A heading is also a vertex, so only that of the weights can still show a header.
        let has_weights = width > 2 && is_numeric_column(&body, width - 1);
        return fields.len() == width && has_weights && find_heading(&headings, WEIGHTS).is_some();
    }
    if has_words_above_numbers(fields.len(), &body) {
        return true;
    }
    let are_usual_words = ends.is_some() || (is_noun(&headings[0]) && is_noun(&headings[1]));
    are_usual_words && !body.is_empty() && !vertices().any(|name| is_of_one_series(a, name))
}

/// Whether the column has values, and all are numbers.
fn is_numeric_column(body: &[&TableRow], column: usize) -> bool {
    let cells = body.iter().filter_map(|row| row.fields.get(column));
    let mut values = cells.filter(|value| !is_missing(value)).peekable();
    values.peek().is_some() && values.all(|value| is_number(value))
}

/// Whether a row of `width` words stands above columns of numbers.
fn has_words_above_numbers(width: usize, body: &[&TableRow]) -> bool {
    let is_numeric = |column: usize| is_numeric_column(body, column);
    let numeric_ends = (0..2).filter(|&column| is_numeric(column)).count();
    (2..width).any(is_numeric)
        || numeric_ends == 2
        || (numeric_ends == 1 && body.len() >= FEWEST_ROWS_FOR_A_NUMERIC_END)
}

/// As `node1` and `node7` are, or `u` and `w`. Then the supposed heading is a vertex like the other.
fn is_of_one_series(heading: &str, vertex: &str) -> bool {
    fn stem(name: &str) -> &str {
        name.trim_end_matches(|c: char| c.is_ascii_digit())
    }
    let is_letter = |name: &str| name.len() == 1 && !is_number(name);
    let is_numbered = stem(heading) != heading;
    (is_numbered && stem(vertex) == stem(heading)) || (is_letter(heading) && is_letter(vertex))
}

/// The last of the comments above the rows that reads as a header, as in SNAP's and STRING's files.
fn header_in_comment<'a>(sample: &Sample<'a>, named: &[&String]) -> Option<TableRow<'a>> {
    let width = widest(&sample.rows);
    let fits = |header: &TableRow| {
        let Some(ends) = end_columns(&plain_headings(header)) else { return false };
        let [source, target] = ends.columns;
        match sample.separator {
            // A sentence such as "edges from a to b" is no header.
            Separator::Blanks => header.fields.len() == width && source + 1 == target,
            Separator::Byte(_) => header.fields.len() >= width,
        }
    };
    let mut candidates = sample.comments.iter().rev().map(|comment| uncommented(comment, sample.separator));
    candidates.find(|header| has_named_columns(header, named) || fits(header))
}

fn uncommented<'a>(comment: &TableRow<'a>, separator: Separator) -> TableRow<'a> {
    let mut fields = comment.fields.clone();
    let first = fields[0].trim_start_matches(['#', '%', ' ']).trim_matches('"').to_string();
    if first.is_empty() && separator == Separator::Blanks {
        fields.remove(0);
    } else {
        fields[0] = first.into();
    }
    TableRow { line: comment.line, fields }
}

/// The edges among `rows`, which have no header. A notice says where that is open to doubt.
fn below_title<'s, 'a>(rows: &'s [TableRow<'a>], notices: &mut Vec<String>) -> &'s [TableRow<'a>] {
    let title_length = title_length(rows);
    let edges = &rows[title_length..];
    let line = edges[0].line;
    if title_length > 0 {
        notices.push(format!("took what stands above line {line} as a title (--no-header reads it)"));
    } else if resembles_header(&edges[0], &edges[1..]) {
        notices.push(format!("took line {line} as an edge (--header reads it as a header)"));
    }
    edges
}

fn resembles_header(first: &TableRow, body: &[TableRow]) -> bool {
    let is_new_word = |name: &str| !is_number(name) && !recurs(name, body);
    let stands_apart =
        body.len() > 1 && first.fields.len() > 1 && first.fields.iter().all(|name| is_new_word(name));
    stands_apart || end_columns(&plain_headings(first)).is_some()
}

/// How many of the first rows are prose above rows of one width. At least two rows stay below a title.
fn title_length(rows: &[TableRow]) -> usize {
    let width = rows.last().map_or(0, |last| last.fields.len());
    if width < 2 {
        return 0;
    }
    let positions = 0..rows.len().min(MOST_TITLE_LINES);
    let length = positions.take_while(|&at| is_prose(&rows[at], &rows[at + 1..], width)).count();
    let edges = &rows[length..];
    let are_regular = edges.iter().all(|row| row.fields.len() <= width.max(EDGE_COLUMNS));
    if are_regular && edges.len() > 1 { length } else { 0 }
}

/// `width` is that of the edges' rows.
fn is_prose(row: &TableRow, below: &[TableRow], width: usize) -> bool {
    let fields = &row.fields;
    if fields.len() == width || is_number(&fields[0]) || recurs(&fields[0], below) {
        return false;
    }
    match fields.len() {
        1 => fields[0].contains(' ') || ends_in_numbered_rows(below),
        2 => {
            let has_gap_below = below.first().is_some_and(|next| next.line > row.line + 1);
            ends_in_numbered_rows(below) || (has_gap_below && !recurs(&fields[1], below))
        }
        _ => fields.len() > width || !is_number(&fields[2]),
    }
}

/// Whether the rows start with numbers, but for the first, which may be more prose. At least two must.
fn ends_in_numbered_rows(rows: &[TableRow]) -> bool {
    let Some(spare) = rows.len().checked_sub(2) else { return false };
    rows[spare.min(MOST_ROWS_TO_HEADER)..].iter().all(|row| is_number(&row.fields[0]))
}
