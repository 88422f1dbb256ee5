//! An adjacency matrix as a table, with names above it and beside it, above it alone, or none.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{edge_weights::Commas, entries::Entries, lines::expect_count, sample::Sample};
use crate::io::graph_file::ReadOptions;
use crate::io::table::{Field, Row, Rows};
use crate::request::Builder;
use crate::text::names::numbered;
use crate::text::number::{Decimal, is_infinite, is_missing, is_number};
use crate::text::{Error, Result, counted, shown};

/// How many rows of title may stand above the matrix.
const TITLE_ROWS: usize = 3;

struct Shape<'a> {
    /// The line of the first row of entries.
    first_line: usize,
    /// None if the vertices are numbered.
    names: Option<&'a [Field<'a>]>,
    n: usize,
    rows_are_named: bool,
}

/// Fails if it is a matrix, but its first row and column may or may not be names.
pub fn recognise(sample: &Sample) -> Result<bool> {
    Ok(shape(sample, false, None)?.is_some())
}

/// Refuses a table that has the same names above and beside it and yet is no matrix. It is no edge list either.
pub fn refuse_damaged(sample: &Sample) -> Result<()> {
    /// pandas numbers the rows of an edge list, and up to this many unnamed columns, alike.
    const MOST_EDGE_COLUMNS: usize = 3;
    let Some((header, body)) = sample.rows.split_first() else { return Ok(()) };
    let names: FxHashSet<_> = header.fields[1..].iter().map(|name| name.to_lowercase()).collect();
    let is_telling = names.len() > MOST_EDGE_COLUMNS || !names.iter().any(|name| is_number(name));
    let named_rows = body.iter().filter(|row| names.contains(&row.fields[0].to_lowercase())).count();
    if !header.fields[0].is_empty() || !is_telling || named_rows < 2 || 2 * named_rows <= body.len() {
        return Ok(());
    }
    let fault = body.iter().find_map(|row| {
        let cause = if !header.fields.contains(&row.fields[0]) {
            format!("no column is called {}", shown(&row.fields[0]))
        } else {
            format!(
                "the entry {} is not a number",
                shown(row.fields[1..].iter().find(|field| !is_entry(field))?)
            )
        };
        Some((row.line, cause))
    });
    let (line, cause) = fault.unwrap_or((header.line, "a row's name is repeated".into()));
    Err(Error::at(
        line,
        format!("this looks like a matrix, but {cause}; for an edge list use --format edges"),
    ))
}

fn is_entry(field: &str) -> bool {
    is_number(field)
        || is_missing(field)
        || ["true", "false"].iter().any(|word| word.eq_ignore_ascii_case(field))
}

/// R turns the heading `1` into `X1`, and `a b` into `a.b`.
fn heading_of(name: &str) -> String {
    let dotted = name.replace(|c: char| !c.is_alphanumeric() && c != '_', ".");
    if name.starts_with(char::is_alphabetic) { dotted } else { format!("X{dotted}") }
}

/// `stated` says that the user called it a matrix, so that less evidence is needed. `has_header` is the
/// user's word on its first row.
fn shape<'a>(sample: &'a Sample, stated: bool, has_header: Option<bool>) -> Result<Option<Shape<'a>>> {
    let rows = &sample.rows[..];
    let Some(first) = rows.first() else { return Ok(None) };
    // A row as wide as the matrix is no title.
    let is_title =
        |top: usize| rows[..top].iter().all(|title| title.fields.len() != rows[rows.len() - 1].fields.len());
    let tops = (0..rows.len().min(TITLE_ROWS + 1)).filter(|&top| has_header != Some(false) && is_title(top));
    let labelled = { tops }.find_map(|top| labelled(&rows[top], &rows[top + 1..], stated));
    let is_all_numbers = first.fields.iter().all(|field| is_number(field));
    // A symmetric matrix has its first row as its first column, just as one with names has.
    let could_be_bare = is_all_numbers && has_header.is_none() && is_square(sample, rows, first.fields.len());
    match labelled {
        Some(_) if could_be_bare && counts_up(&first.fields[1..]) => Err(Error::at(
            first.line,
            "this row may be names or entries: choose with --format matrix and --header or --no-header",
        )),
        Some(labelled) if !could_be_bare => Ok(Some(labelled)),
        _ => Ok(bare(sample, stated, has_header)),
    }
}

/// Whether these are the numbers from 0 or 1 on.
fn counts_up(fields: &[Field]) -> bool {
    let value = |field: &Field| Decimal::parse(field).filter(|value| value.decimals() == 0)?.units(0);
    [0, 1].into_iter().any(|start| fields.iter().map(value).eq((start..).take(fields.len()).map(Some)))
}

fn is_square(sample: &Sample, body: &[Row], n: usize) -> bool {
    let is_full = |row: &Row| row.fields.len() == n && row.fields.iter().all(|field| is_entry(field));
    body.iter().all(is_full) && if sample.is_whole { body.len() == n } else { body.len() < n }
}

/// A matrix whose rows have no names.
fn bare<'a>(sample: &'a Sample, stated: bool, has_header: Option<bool>) -> Option<Shape<'a>> {
    let (rows, n) = (&sample.rows[..], sample.rows[0].fields.len());
    let looks_named = match rows[0].fields.iter().all(|field| is_entry(field)) {
        true => rows.len() == n + 1 || (!sample.is_whole && counts_up(&rows[0].fields)),
        false => true,
    };
    let named = has_header.unwrap_or(looks_named);
    let body = &rows[usize::from(named)..];
    let value = |i: usize, j: usize| Decimal::parse(&body[i].fields[j]);
    let cells = || (0..body.len()).flat_map(|i| (0..body.len()).map(move |j| (i, j)));
    let symmetric = || cells().all(|(i, j)| value(i, j) == value(j, i));
    let even_diagonal = || (0..body.len()).all(|i| value(i, i) == value(0, 0));
    // No edge list has fractions for its vertices.
    let has_fractions =
        || cells().any(|(i, j)| j < 2 && value(i, j).is_some_and(|value| value.decimals() > 0));
    let convincing = || {
        is_square(sample, body, n)
            && ((n > 2 && symmetric()) || (n > 3 && even_diagonal()) || (n > 1 && !named && has_fractions()))
    };
    let names = named.then_some(&rows[0].fields[..]);
    (stated || convincing()).then_some(Shape {
        first_line: body.first()?.line,
        names,
        n,
        rows_are_named: false,
    })
}

fn labelled<'a>(header: &'a Row, body: &[Row], stated: bool) -> Option<Shape<'a>> {
    let widest = body.iter().map(|row| row.fields.len()).max()?;
    let has_corner = header.fields[0].is_empty() || widest <= header.fields.len();
    let names = &header.fields[usize::from(has_corner)..];
    let known: FxHashSet<&str> = names.iter().map(|name| &**name).collect();
    let mut seen = FxHashSet::default();
    let fits = |row: &Row| {
        let name = &*row.fields[0];
        (known.contains(name) || known.contains(&*heading_of(name))) && seen.insert(name.to_string())
    };
    let all_entries = body.iter().all(|row| row.fields[1..].iter().all(|field| is_entry(field)));
    // Three short rows of an edge list can have this shape by chance.
    let convincing = header.fields[0].is_empty()
        || (all_entries
            && widest == names.len() + 1
            && (names.len() > 3 || (body.len() == names.len() && !names.iter().any(|name| is_number(name)))))
        || (all_entries && names.len() == 3 && body.len() == 3 && widest == 4);
    let convincing = convincing && (names.len() > 1 || header.fields[0].is_empty());
    let index_column = names.len() <= 3 && !all_entries;
    (body.iter().all(fits) && (stated || (convincing && !index_column))).then_some(Shape {
        first_line: body[0].line,
        names: Some(names),
        n: names.len(),
        rows_are_named: true,
    })
}

pub fn parse(text: &str, options: &ReadOptions) -> Result<Builder> {
    let sample = Sample::of(text)?;
    let shape = match shape(&sample, false, options.header)? {
        Some(shape) => shape,
        None => shape(&sample, true, options.header)?.ok_or("there is no matrix in it")?,
    };
    let (mut builder, n) = (Builder::default(), shape.n);
    let header_line =
        sample.rows.iter().map(|row| row.line).take_while(|&line| line < shape.first_line).last();
    let header_line = header_line.unwrap_or(shape.first_line);
    let mut columns = FxHashMap::default();
    for (name, column) in shape.names.unwrap_or_default().iter().zip(0..) {
        if name.is_empty() || columns.insert(&**name, column).is_some() {
            return Err(Error::at(header_line, format!("column {} has no name of its own", column + 1)));
        }
    }
    builder.names = shape
        .names
        .map_or_else(|| numbered(1, n), |names| names.iter().map(|name| name.to_string()).collect());
    let (mut entries, mut spelling, mut filled) = (Entries::default(), Commas::default(), vec![false; n]);
    let (mut rows, mut found, mut gaps, mut widths) = (Rows::new(text, sample.separator), 0, 0, Vec::new());
    while rows.advance()? {
        if rows.line < shape.first_line
            || (sample.is_comment(&rows) && !columns.contains_key(&*rows.fields[0]))
        {
            continue;
        }
        let (line, name, values) =
            (rows.line, &*rows.fields[0], &rows.fields[usize::from(shape.rows_are_named)..]);
        let row = match shape.rows_are_named {
            true => columns.get(name).or_else(|| columns.get(&*heading_of(name))).copied(),
            false => (found < n).then_some(found as u32),
        };
        let Some(row) = row.filter(|&row| !std::mem::replace(&mut filled[row as usize], true)) else {
            return Err(Error::at(line, "this row matches no column, or one that has a row already"));
        };
        if values.len() > n {
            return Err(Error::at(line, format!("this row has {} entries, for {n} columns", values.len())));
        } else if shape.rows_are_named && !columns.contains_key(name) {
            builder.names[row as usize] = name.into();
        }
        for (value, column) in values.iter().zip(0..).filter(|(value, _)| !value.is_empty()) {
            if is_infinite(value) {
                return Err(Error::at(line, format!("the entry {} is not a finite number", shown(value))));
            } else if is_missing(value) {
                gaps += 1;
            } else {
                spelling.note(value, line);
                entries.add(row, column, value, line)?;
            }
        }
        widths.push((values.len(), line));
        found += 1;
    }
    expect_count("rows", n, found, header_line)?;
    if let [full @ .., (last, line)] = &widths[..]
        && *last < n - 1
        && !full.is_empty()
        && full.iter().all(|&(width, _)| width == n)
    {
        return Err(Error::at(
            *line,
            format!("this row has {last} of {n} entries: the file may have been cut short"),
        ));
    }
    builder.notices.extend((gaps > 0).then(|| format!("took {} as no edge", counted(gaps, "missing value"))));
    if !shape.rows_are_named {
        builder
            .notices
            .push("took this as an adjacency matrix (--format edges reads it as an edge list)".into());
    }
    if let Some(fault) = spelling.fault(sample.separator) {
        builder.spoil_weights(fault);
    }
    entries.finish(&mut builder, None)?;
    Ok(builder)
}
