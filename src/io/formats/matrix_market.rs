//! Matrix Market: a banner, the sizes, then the entries with their places or column by column.

use clustercert_checker::Vertex;

use super::{
    entries::Entries,
    lines::{content, expect_count, first_words, lines, vertex, vertex_count, words},
};
use crate::request::{Builder, Direction};
use crate::text::names::numbered;
use crate::text::number::whole;
use crate::text::{Error, Result, shown};

pub fn parse(text: &str) -> Result<Builder> {
    let banners = lines(text).take(100).map(|(number, line)| (number, line.to_lowercase()));
    let (top, banner) = { banners }.find(|(_, line)| line.starts_with("%%matrixmarket")).unwrap_or_default();
    let says = |word: &str| banner.split_ascii_whitespace().any(|said| said == word);
    if let Some(kind) = ["complex", "skew-symmetric", "vector"].into_iter().find(|kind| says(kind)) {
        return Err(Error::at(top, format!("a {kind} matrix is not a graph")));
    }
    let mut rows = content(text);
    let (header, sizes) = rows.next().ok_or("there is no line with the matrix's sizes")?;
    let [height, width, count] = first_words(sizes);
    let n = vertex_count(height, header)?;
    if vertex_count(width, header)? != n {
        return Err(Error::at(
            header,
            format!("a matrix of {height} rows and {width} columns is not square"),
        ));
    }
    let (mut entries, mut found) = (Entries::default(), 0);
    let lower_half = says("symmetric") || says("hermitian");
    let declared = if says("array") {
        let all = n as Vertex;
        let mut places = (0..all)
            .flat_map(|column| (if lower_half { column } else { 0 }..all).map(move |row| (row, column)));
        for (number, line) in rows {
            for value in words(line) {
                places.next().map_or(Ok(()), |(row, column)| entries.add(row, column, value, number))?;
                found += 1;
            }
        }
        if lower_half { n.saturating_mul(n + 1) / 2 } else { n.saturating_mul(n) }
    } else {
        for (number, line) in rows {
            let value = match first_words(line) {
                [_, _, "", _] if says("pattern") || banner.is_empty() => "1",
                [_, _, value, ""] if !value.is_empty() => value,
                _ => {
                    return Err(Error::at(
                        number,
                        format!("expected a row, a column and a value, found {}", shown(line)),
                    ));
                }
            };
            let [row, column] = first_words(line);
            entries.add(vertex(row, n, number)?, vertex(column, n, number)?, value, number)?;
            found += 1;
        }
        whole(count).ok_or_else(|| Error::at(header, "expected the numbers of rows, columns and entries"))?
    };
    expect_count("entries", declared, found, header)?;
    let mut builder = Builder::default();
    entries.finish(&mut builder, lower_half.then_some(Direction::Undirected))?;
    builder.names = numbered(1, n);
    Ok(builder)
}
