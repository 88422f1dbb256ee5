//! Whether a table is an adjacency matrix, and where its names and entries are.
//!
//! A matrix has names above it and beside it, above it alone, or none. Names beside it must be those above
//! it. Without them, it must be square and have a trait that an edge list would hardly have.

use rustc_hash::FxHashSet;

use super::sample::{EDGE_COLUMNS, MOST_TITLE_LINES, Sample, widest};
use crate::io::table::{Field, TableRow};
use crate::text::number::{Decimal, is_missing, is_number};
use crate::text::{Error, Result, shown};

/// A smaller table, such as the edges `1 2` and `2 3`, is often symmetric by chance.
const FEWEST_ROWS_FOR_SYMMETRY: usize = 3;
/// A constant diagonal is weaker evidence, so the rows must be wider than an edge's.
const FEWEST_ROWS_FOR_A_DIAGONAL: usize = EDGE_COLUMNS + 1;

pub struct MatrixShape<'a> {
    /// The line of the first row of entries.
    pub first_line: usize,
    /// None if the vertices are numbered.
    pub names: Option<&'a [Field<'a>]>,
    pub n: usize,
    pub rows_are_named: bool,
}

/// How a table must show that it is a matrix.
#[derive(Clone, Copy, PartialEq)]
enum MatrixEvidence {
    /// It must be unlike an edge list.
    Required,
    /// The user has called it a matrix.
    Waived,
}

/// Fails if it is a matrix, but its first row and column may or may not be names.
pub fn recognise(sample: &Sample) -> Result<bool> {
    Ok(shape(sample, MatrixEvidence::Required, None)?.is_some())
}

/// The shape of a table that is known to be a matrix. `has_header` is the user's word on its first row.
pub fn find<'a>(sample: &'a Sample, has_header: Option<bool>) -> Result<MatrixShape<'a>> {
    for evidence in [MatrixEvidence::Required, MatrixEvidence::Waived] {
        if let Some(shape) = shape(sample, evidence, has_header)? {
            return Ok(shape);
        }
    }
    Err("there is no matrix in it".into())
}

/// Refuses a table that has the same names above and beside it and yet is no matrix. It is no edge list
/// either.
pub fn refuse_damaged(sample: &Sample) -> Result<()> {
    let Some((header, body)) = sample.rows.split_first() else { return Ok(()) };
    let names: FxHashSet<_> = header.fields[1..].iter().map(|name| name.to_lowercase()).collect();
    // pandas numbers the rows of an edge list, and its unnamed columns, alike.
    let may_be_from_pandas = names.len() <= EDGE_COLUMNS && names.iter().any(|name| is_number(name));
    let named_rows = body.iter().filter(|row| names.contains(&row.fields[0].to_lowercase())).count();
    let are_most_rows_named = named_rows > 1 && 2 * named_rows > body.len();
    if !header.fields[0].is_empty() || may_be_from_pandas || !are_most_rows_named {
        return Ok(());
    }

    let refusal = |line: usize, cause: &str| {
        Err(Error::at(
            line,
            format!("this looks like a matrix, but {cause}; for an edge list use --format edges"),
        ))
    };
    for row in body {
        let name = &row.fields[0];
        if !header.fields.contains(name) {
            return refusal(row.line, &format!("no column is called {}", shown(name)));
        }
        if let Some(field) = row.fields[1..].iter().find(|field| !is_entry(field)) {
            return refusal(row.line, &format!("the entry {} is not a number", shown(field)));
        }
    }
    refusal(header.line, "a row's name is repeated")
}

/// What R makes of a name above a column: `X1` of `1`, and `a.b` of `a b`.
pub fn r_heading(name: &str) -> String {
    let dotted = name.replace(|c: char| !c.is_alphanumeric() && c != '_', ".");
    if name.starts_with(char::is_alphabetic) { dotted } else { format!("X{dotted}") }
}

fn is_entry(field: &str) -> bool {
    is_number(field)
        || is_missing(field)
        || ["true", "false"].iter().any(|word| word.eq_ignore_ascii_case(field))
}

fn are_entries(fields: &[Field]) -> bool {
    fields.iter().all(|field| is_entry(field))
}

/// Whether these are the numbers from 0 or 1 on.
fn counts_up(fields: &[Field]) -> bool {
    let integer = |field: &Field| Decimal::parse(field).filter(|value| value.decimals() == 0)?.units(0);
    let counts_from =
        |start: i128| (start..).zip(fields).all(|(number, field)| integer(field) == Some(number));
    counts_from(0) || counts_from(1)
}

fn is_square(sample: &Sample, body: &[TableRow], n: usize) -> bool {
    let is_full = |row: &TableRow| row.fields.len() == n && are_entries(&row.fields);
    sample.may_have_rows(body.len(), n) && body.iter().all(is_full)
}

fn shape<'a>(
    sample: &'a Sample,
    evidence: MatrixEvidence,
    has_header: Option<bool>,
) -> Result<Option<MatrixShape<'a>>> {
    let rows = &sample.rows[..];
    let Some(first) = rows.first() else { return Ok(None) };
    if has_header != Some(false)
        && let Some(named) = with_row_names_below_title(rows, evidence)
    {
        // A symmetric matrix has its first row as its first column, just as one with names has.
        let may_have_no_names = has_header.is_none()
            && first.fields.iter().all(|field| is_number(field))
            && is_square(sample, rows, first.fields.len());
        if !may_have_no_names {
            return Ok(Some(named));
        }
        if counts_up(&first.fields[1..]) {
            let cause =
                "this row may be names or entries: choose with --format matrix and --header or --no-header";
            return Err(Error::at(first.line, cause));
        }
    }
    Ok(without_row_names(sample, evidence, has_header))
}

fn with_row_names_below_title<'a>(rows: &'a [TableRow], evidence: MatrixEvidence) -> Option<MatrixShape<'a>> {
    let matrix_width = rows.last()?.fields.len();
    for (position, header) in rows.iter().enumerate().take(MOST_TITLE_LINES + 1) {
        if let Some(shape) = with_row_names(header, &rows[position + 1..], evidence) {
            return Some(shape);
        }
        // A row as wide as the matrix is no title.
        if header.fields.len() == matrix_width {
            break;
        }
    }
    None
}

fn with_row_names<'a>(
    header: &'a TableRow,
    body: &[TableRow],
    evidence: MatrixEvidence,
) -> Option<MatrixShape<'a>> {
    let first_line = body.first()?.line;
    let has_empty_corner = header.fields[0].is_empty();
    let has_corner = has_empty_corner || widest(body) <= header.fields.len();
    let names = &header.fields[usize::from(has_corner)..];
    if !names_distinct_columns(body, names) {
        return None;
    }
    if evidence == MatrixEvidence::Required && !is_unlike_edges(names, body, has_empty_corner) {
        return None;
    }
    Some(MatrixShape { first_line, names: Some(names), n: names.len(), rows_are_named: true })
}

/// Whether each row starts with one of the `names`, and no two with the same.
fn names_distinct_columns(body: &[TableRow], names: &[Field]) -> bool {
    let known: FxHashSet<&str> = names.iter().map(|name| &**name).collect();
    let mut seen = FxHashSet::default();
    for row in body {
        let name = &*row.fields[0];
        let is_known = known.contains(name) || known.contains(r_heading(name).as_str());
        if !is_known || !seen.insert(name) {
            return false;
        }
    }
    true
}

/// A few short rows of an edge list can start with the fields of the first row by chance.
fn is_unlike_edges(names: &[Field], body: &[TableRow], has_empty_corner: bool) -> bool {
    let n = names.len();
    let holds_entries = body.iter().all(|row| are_entries(&row.fields[1..]));
    if has_empty_corner {
        // Otherwise it is an edge list with an index, as pandas writes it.
        return holds_entries || n > EDGE_COLUMNS;
    }
    if !holds_entries || widest(body) != n + 1 {
        return false;
    }
    // The smaller it is, the more we ask.
    match n {
        0 | 1 => false,
        2 => body.len() == n && !names.iter().any(|name| is_number(name)),
        3 => body.len() == n,
        _ => true,
    }
}

fn without_row_names<'a>(
    sample: &'a Sample,
    evidence: MatrixEvidence,
    has_header: Option<bool>,
) -> Option<MatrixShape<'a>> {
    let first = &sample.rows[0].fields[..];
    let n = first.len();
    let has_extra_row = sample.rows.len() == n + 1;
    let looks_named = !are_entries(first) || has_extra_row || (!sample.is_whole && counts_up(first));
    let is_named = has_header.unwrap_or(looks_named);
    let body = &sample.rows[usize::from(is_named)..];
    let first_line = body.first()?.line;
    let is_matrix = evidence == MatrixEvidence::Waived
        || (is_square(sample, body, n) && has_matrix_trait(body, n, is_named));
    is_matrix.then_some(MatrixShape {
        first_line,
        names: is_named.then_some(first),
        n,
        rows_are_named: false,
    })
}

/// `body` holds the first rows of a square of n by n entries.
fn has_matrix_trait(body: &[TableRow], n: usize, is_named: bool) -> bool {
    let value = |i: usize, j: usize| Decimal::parse(&body[i].fields[j]);
    let cells = || (0..body.len()).flat_map(|i| (0..body.len()).map(move |j| (i, j)));
    if n >= FEWEST_ROWS_FOR_SYMMETRY && cells().all(|(i, j)| value(i, j) == value(j, i)) {
        return true;
    }
    if n >= FEWEST_ROWS_FOR_A_DIAGONAL && (0..body.len()).all(|i| value(i, i) == value(0, 0)) {
        return true;
    }
    // No edge list has fractions for its vertices.
    let is_fraction = |i: usize, j: usize| value(i, j).is_some_and(|value| value.decimals() > 0);
    n > 1 && !is_named && cells().any(|(i, j)| j < 2 && is_fraction(i, j))
}
