//! Matrix Market: a banner, the sizes, then the entries with their places or column by column.

use clustercert_checker::Vertex;

use super::entries::MatrixEntries;
use super::lines::{Line, content, expect_count, first_words, lines, vertex, vertex_count, words};
use crate::request::{Builder, Direction};
use crate::text::names::numbered;
use crate::text::number::whole;
use crate::text::{Error, Result};

/// The banner belongs on the first line. It is sought further down, but not through a whole file that has
/// none.
const MOST_LINES_TO_BANNER: usize = 100;

/// What the line `%%MatrixMarket ...` says.
struct Banner {
    /// Every entry is listed, column by column, without its place.
    is_array: bool,
    /// Only the lower triangle is listed.
    is_symmetric: bool,
    /// An entry may be a place without a value.
    is_pattern: bool,
}

impl Banner {
    fn of(text: &str) -> Result<Self> {
        for line in lines(text).take(MOST_LINES_TO_BANNER) {
            let banner = line.text.to_lowercase();
            if !banner.starts_with("%%matrixmarket") {
                continue;
            }
            let says = |word: &str| banner.split_ascii_whitespace().any(|said| said == word);
            if let Some(kind) = ["complex", "skew-symmetric", "vector"].into_iter().find(|kind| says(kind)) {
                return Err(Error::at(line.number, format!("a {kind} matrix is not a graph")));
            }
            return Ok(Self {
                is_array: says("array"),
                is_symmetric: says("symmetric") || says("hermitian"),
                is_pattern: says("pattern"),
            });
        }
        Ok(Self { is_array: false, is_symmetric: false, is_pattern: true })
    }
}

pub fn parse(text: &str) -> Result<Builder> {
    let banner = Banner::of(text)?;
    let mut lines = content(text);
    let sizes = lines.next().ok_or("there is no line with the matrix's sizes")?;
    let [height, width, count] = first_words(sizes.text);
    let n = vertex_count(height, sizes.number)?;
    if vertex_count(width, sizes.number)? != n {
        return Err(sizes.error(format!("a matrix of {height} rows and {width} columns is not square")));
    }

    let mut entries = MatrixEntries::default();
    if banner.is_array {
        let found = add_array(&mut entries, lines, n as Vertex, &banner)?;
        let expected = if banner.is_symmetric { n.saturating_mul(n + 1) / 2 } else { n.saturating_mul(n) };
        expect_count("entries", expected, found, sizes.number)?;
    } else {
        let found = add_coordinates(&mut entries, lines, n, &banner)?;
        let declared =
            whole(count).ok_or_else(|| sizes.error("expected the numbers of rows, columns and entries"))?;
        expect_count("entries", declared, found, sizes.number)?;
    }
    let mut builder = Builder::default();
    entries.finish(&mut builder, banner.is_symmetric.then_some(Direction::Undirected))?;
    builder.names = numbered(1, n);
    Ok(builder)
}

/// Returns how many values there were, with any that have no place.
fn add_array<'a>(
    entries: &mut MatrixEntries,
    lines: impl Iterator<Item = Line<'a>>,
    n: Vertex,
    banner: &Banner,
) -> Result<usize> {
    let mut places = (0..n).flat_map(|column| {
        let first_row = if banner.is_symmetric { column } else { 0 };
        (first_row..n).map(move |row| (row, column))
    });
    let mut found = 0;
    for line in lines {
        for value in words(line.text) {
            if let Some((row, column)) = places.next() {
                entries.add(row, column, value, line.number)?;
            }
            found += 1;
        }
    }
    Ok(found)
}

/// Returns how many entries there were.
fn add_coordinates<'a>(
    entries: &mut MatrixEntries,
    lines: impl Iterator<Item = Line<'a>>,
    n: usize,
    banner: &Banner,
) -> Result<usize> {
    let mut found = 0;
    for line in lines {
        let [row, column, value, rest] = first_words(line.text);
        let value = if value.is_empty() && banner.is_pattern { "1" } else { value };
        if value.is_empty() || !rest.is_empty() {
            return Err(line.expected("a row, a column and a value"));
        }
        let row = vertex(row, n, line.number)?;
        let column = vertex(column, n, line.number)?;
        entries.add(row, column, value, line.number)?;
        found += 1;
    }
    Ok(found)
}
