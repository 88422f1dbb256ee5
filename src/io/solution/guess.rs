//! Solutions as rows of names, and which of their readings is meant.
//!
//! Two columns can be labels, edits or clusters of two. We try each reading that the rows' shape
//! allows, and take one only if no other makes sense of the file and says something else.

use rustc_hash::FxHashSet;

use super::header::{self, Header};
use super::positions::membership;
use super::reader::{Mention, Reader, Reading};
use super::{SolutionFormat as Format, columns, is_vertex_set, nested, records};
use crate::io::table::{Field, Row, Separator, all_rows};
use crate::text::number::Decimal;
use crate::text::{Error, Result, shown};

pub fn read(text: &str, reader: &Reader) -> Result<Reading> {
    let mut format = reader.options.format;
    if format == Some(Format::Graphml) || (text.trim_start().starts_with('<') && text.contains("<graphml")) {
        return records::of_graphml(text, reader);
    } else if let Some(reading) = nested::read(text, reader)? {
        return Ok(reading);
    }
    let rows = best_rows(before_links(text), reader)?;
    let keywords = rows.iter().take_while(|row| is_pajek_keyword(row, reader)).count();
    if keywords > 0 || reader.options.cluster_column.is_some() {
        format = format.or(Some(Format::Labels));
    }
    let rows = &rows[keywords..];
    let header =
        header::find(text, rows, reader).filter(|header| format.is_none_or(|format| format == header.format));
    let table = Table { reader, rows: &rows[header.as_ref().map_or(0, |header| header.rows)..], header };
    let Some(header) = &table.header else {
        return format.map_or_else(|| table.only_reading(), |format| table.reading(format));
    };
    let mut reading = table.reading(header.format.suited_to(&reader.instance.problem)?)?;
    reading.file.notices.insert(0, format!("took line {} as a header", header.line));
    Ok(reading)
}

/// Infomap's .ftree lists the links within each module after the vertices.
fn before_links(text: &str) -> &str {
    text.find("\n*Links ").map_or(text, |line_end| &text[..=line_end])
}

/// The lines that open Pajek's .clu file.
fn is_pajek_keyword(row: &Row, reader: &Reader) -> bool {
    let first = row.fields[0].to_lowercase();
    (first.starts_with("*vertices") || first.starts_with("*partition")) && !reader.knows(&row.fields[0])
}

/// The rows under the separator that makes the most vertices of the fields.
fn best_rows<'a>(text: &'a str, reader: &Reader) -> Result<Vec<Row<'a>>> {
    let usual = Separator::of(text);
    let others =
        b"\t,;".iter().filter(|&&mark| text.contains(mark as char)).map(|&mark| Separator::Byte(mark));
    // Under a tab that is not there, each line is one name, spaces and all.
    let others = others.chain([Separator::Blanks, Separator::Byte(b'\t')]).filter(|&other| other != usual);
    let score =
        |rows: &[Row]| rows.iter().flat_map(|row| &row.fields).filter(|field| reader.knows(field)).count();
    let split = |separator| all_rows(text, separator, |name| reader.knows(name));
    let mut best = split(usual);
    let mut best_score = best.as_deref().map_or(0, score);
    let is_settled = |rows: &[Row]| rows.iter().all(|row| reader.knows(&row.fields[0]));
    for other in others {
        let whole_names = other == Separator::Byte(b'\t') && usual == Separator::Blanks;
        if best.as_deref().is_ok_and(is_settled) && !whole_names {
            continue;
        }
        let Ok(rows) = split(other) else { continue };
        let all_known =
            whole_names && rows.iter().all(|row| row.fields.iter().all(|field| reader.knows(field)));
        if score(&rows) > best_score || all_known {
            (best_score, best) = (score(&rows), Ok(rows));
        }
    }
    let mut rows = best?;
    // PACE's comments.
    if !reader.knows("c") && reader.options.format != Some(Format::Labels) {
        rows.retain(|row| row.fields[0] != "c" || row.fields.len() == 1);
    }
    Ok(rows)
}

struct Table<'a> {
    reader: &'a Reader<'a>,
    header: Option<Header<'a>>,
    rows: &'a [Row<'a>],
}

fn mentions<'a>(row: &'a Row) -> impl Iterator<Item = Mention<'a>> {
    row.fields.iter().filter(|field| !field.is_empty()).map(|field| (row.line, &**field))
}

fn words<'a>(rows: &'a [Row]) -> Vec<&'a str> {
    rows.iter().flat_map(mentions).map(|mention| mention.1).collect()
}

fn has_repeats(fields: &[Field]) -> bool {
    FxHashSet::from_iter(fields).len() < fields.len()
}

impl<'a> Table<'a> {
    fn all_have(&self, width: usize) -> bool {
        self.rows.iter().all(|row| row.fields.len() == width)
    }

    /// The last columns of every row. Only a header lets an index stand before them.
    fn last_columns<const N: usize>(&self, expected: &str) -> Result<Vec<[Mention<'a>; N]>> {
        let width = self.header.as_ref().map_or(N, |header| header.headings.len().max(N));
        let mut all = Vec::new();
        for row in self.rows {
            if row.fields.len() != width {
                return Err(Error::at(
                    row.line,
                    format!("expected {expected}, found {}", shown(&row.fields.join(" "))),
                ));
            }
            all.push(std::array::from_fn(|column| (row.line, &*row.fields[width - N + column])));
        }
        Ok(all)
    }

    fn reading(&self, format: Format) -> Result<Reading> {
        let (reader, rows) = (self.reader, self.rows);
        Ok(match format {
            Format::Labels => self.labels()?,
            Format::Edits => reader.edits(&self.last_columns("two vertices")?),
            Format::Vertices if self.header.is_some() => {
                reader.vertices(self.last_columns::<1>("a vertex")?.concat())
            }
            Format::Vertices => reader.vertices(rows.iter().flat_map(mentions).collect()),
            Format::Cost => match Vec::from_iter(words(rows).into_iter().map(Decimal::parse))[..] {
                [Some(cost)] => reader.cost(cost),
                _ => return Err(Error::at(rows.first().map_or(1, |row| row.line), "expected one number")),
            },
            _ => reader.clusters(format, &Vec::from_iter(rows.iter().map(|row| mentions(row).collect()))),
        })
    }

    fn labels(&self) -> Result<Reading> {
        let (reader, rows) = (self.reader, self.rows);
        let headings = self.header.as_ref().map_or(&[][..], |header| &header.headings);
        let is_one_line = headings.is_empty() && rows.len() == 1 && rows[0].fields.len() > 2;
        if reader.options.cluster_column.is_some() || headings.len() > 1 {
            columns::read(headings, rows, reader)
        } else if !rows.is_empty() && (self.all_have(1) || is_one_line) {
            membership(&words(rows), reader)
        } else if self.is_transposed() {
            Ok(reader.labels(mentions(&rows[0]).zip(words(&rows[1..]))))
        } else if self.is_unusual_table() {
            columns::read(&[], rows, reader)
        } else {
            let pairs = self.last_columns("a vertex and its cluster")?;
            Ok(reader.labels(pairs.into_iter().map(|[vertex, label]| (vertex, label.1))))
        }
    }

    /// The vertices in one row, and their labels in the next.
    fn is_transposed(&self) -> bool {
        let [names, labels] = self.rows else { return false };
        let n = self.reader.vertex_count();
        let are_names =
            !has_repeats(&names.fields) && names.fields.iter().all(|name| self.reader.knows(name));
        n > 2 && self.all_have(n) && are_names && has_repeats(&labels.fields)
    }

    /// A row for each vertex, with further columns or with the cluster first.
    fn is_unusual_table(&self) -> bool {
        let width = self.rows.first().map_or(0, |row| row.fields.len());
        let lists_all = |position| columns::lists_all_vertices(self.rows, position, self.reader);
        self.all_have(width) && (0..width).any(lists_all) && (width > 2 || !lists_all(0))
    }

    /// The formats that the rows' shape allows, the likeliest first.
    fn candidates(&self) -> Vec<Format> {
        let problem = &self.reader.instance.problem;
        let takes_edits = Format::customary(problem) == Format::Edits;
        if is_vertex_set(problem) {
            match self.rows.len() {
                0 | 1 => vec![Format::Vertices],
                _ if self.all_have(1) => vec![Format::Vertices],
                _ if self.all_have(2) => vec![Format::Labels, Format::Vertices, Format::Clusters],
                _ => vec![Format::Vertices, Format::Clusters],
            }
        } else if self.rows.is_empty() {
            vec![if takes_edits { Format::Edits } else { Format::Clusters }]
        } else if self.all_have(2) {
            let mut formats = vec![Format::Labels, Format::Clusters];
            if takes_edits {
                formats.insert(usize::from(self.pairs_look_like_labels()), Format::Edits);
            }
            formats
        } else if self.all_have(1) {
            vec![Format::Labels, Format::Clusters]
        } else if self.is_membership_line() || self.is_transposed() || self.is_unusual_table() {
            vec![Format::Labels]
        } else {
            vec![Format::Clusters]
        }
    }

    /// Nine vertices in ten come first in a row, or most of what comes second is no vertex.
    fn pairs_look_like_labels(&self) -> bool {
        let firsts: FxHashSet<_> = self.rows.iter().map(|row| &row.fields[0]).collect();
        let seconds_known = self.rows.iter().filter(|row| self.reader.knows(&row.fields[1])).count();
        10 * firsts.len() >= 9 * self.reader.vertex_count() || 2 * seconds_known < self.rows.len()
    }

    /// One line in which a word stands twice on average.
    fn is_membership_line(&self) -> bool {
        let [row] = self.rows else { return false };
        2 * FxHashSet::from_iter(&row.fields).len() <= row.fields.len() + 1
    }

    fn only_reading(&self) -> Result<Reading> {
        let mut readings =
            self.candidates().into_iter().map(|format| self.reading(format)).collect::<Result<Vec<_>>>()?;
        let preferences: [fn(&Reading) -> bool; 4] = [
            |reading| reading.is_valid() && reading.complete,
            |reading| reading.is_valid(),
            |reading| reading.well_formed && reading.complete,
            |reading| reading.larger_partition.is_some(),
        ];
        let best = preferences.into_iter().find_map(|is_preferred| readings.iter().position(is_preferred));
        let mut chosen = readings.remove(best.unwrap_or(0));
        if self.rows.is_empty() && !chosen.is_valid() {
            chosen.doubt = Some(
                format!(
                    "it is empty; if that is the solution, say --solution-format {}",
                    chosen.file.format.name()
                )
                .into(),
            );
        }
        // Wrong edits must not pass for a few labels, nor a wrong partition for right edits.
        let is_rival = |other: &&Reading| match other.is_valid() {
            true => other.file.given != chosen.file.given,
            false => other.well_formed && other.complete && !chosen.complete,
        };
        let mut names = vec![chosen.file.format.name()];
        names.extend(readings.iter().filter(is_rival).map(|other| other.file.format.name()));
        if names.len() > 1 && chosen.is_valid() {
            let (readings, flags) = (names.join(" and as "), names.join(" or "));
            return Err(format!(
                "it reads as {readings}, which differ: choose with --solution-format {flags}"
            )
            .into());
        }
        Ok(chosen)
    }
}
