//! Solutions as rows of names, and which of their readings is meant.
//!
//! Two columns can be labels, edits or clusters of two. We try each reading that the rows' shape
//! allows, and take one only if no other makes sense of the file and says something else.

use clustercert_checker::Instance;

use super::{
    Given, SolutionFile, SolutionFormat as Format, is_vertex_set, nested,
    reader::{Mention, Reader, Reading},
};
use crate::io::{
    formats::{find_heading, graphml_clusters, plain_heading},
    table::{Row, Separator, all_rows},
};
use crate::text::number::{Decimal, is_number};
use crate::text::{Error, Result, shown};

const VERTEX_HEADINGS: &[&str] = &[
    "vertex",
    "node",
    "id",
    "name",
    "nodeid",
    "vertexid",
    "nodes",
    "vertices",
    "gene",
    "protein",
    "sharedname",
    "label",
];
const CLUSTER_HEADINGS: &[&str] = &[
    "cluster",
    "community",
    "modularityclass",
    "membership",
    "clusterid",
    "communityid",
    "module",
    "partition",
    "group",
    "leiden",
    "louvain",
    "mclcluster",
    "class",
    "label",
    "labels",
];
const EDIT_HEADINGS: &[[&str; 2]] = &[["source", "target"], ["from", "to"], ["u", "v"], ["node1", "node2"]];

pub fn read(text: &str, format: Option<Format>, sheet: bool, instance: &Instance) -> Result<SolutionFile> {
    let reader = Reader::new(instance, sheet);
    if format == Some(Format::Graphml) || (text.trim_start().starts_with('<') && text.contains("<graphml")) {
        let entries = graphml_clusters(text, CLUSTER_HEADINGS)?;
        let reading = reader.labels(entries.iter().map(|(name, label)| ((0, &**name), &**label)));
        return Ok(SolutionFile { format: Format::Graphml, ..reading.file });
    } else if let Some(reading) = nested::read(text, format, &reader)? {
        return Ok(reading.file);
    }
    let rows = best_rows(text, format, &reader)?;
    let table = Table::new(&rows, format, &reader);
    let mut file = match format.or(table.announced) {
        Some(format) => table.reading(format)?.file,
        None => table.only_reading()?.file,
    };
    if let Some(header) = table.header {
        file.notices.insert(0, format!("took line {} as a header", header.line));
    }
    Ok(file)
}

/// The rows under the separator that makes the most vertices of the fields.
fn best_rows<'a>(text: &'a str, format: Option<Format>, reader: &Reader) -> Result<Vec<Row<'a>>> {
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
    if !reader.knows("c") && format != Some(Format::Labels) {
        rows.retain(|row| row.fields[0] != "c" || row.fields.len() == 1);
    }
    Ok(rows)
}

struct Table<'a> {
    reader: &'a Reader<'a>,
    header: Option<&'a Row<'a>>,
    rows: &'a [Row<'a>],
    /// The format that the header speaks of.
    announced: Option<Format>,
    /// The columns of the vertex and of its label, where the header names them.
    columns: Option<(usize, usize)>,
}

impl<'a> Table<'a> {
    fn new(rows: &'a [Row<'a>], format: Option<Format>, reader: &'a Reader<'a>) -> Self {
        let mut table = Self { reader, header: None, rows, announced: None, columns: None };
        let vertex_set = is_vertex_set(&reader.instance.problem);
        // A title may stand above the header.
        for (position, row) in rows.iter().enumerate().take(5) {
            let headings: Vec<_> = row.fields.iter().map(|field| plain_heading(field)).collect();
            let find = |known: &[&str]| find_heading(&headings, known);
            let (body, width) = (&rows[position + 1..], headings.len());
            let unknown = |field: &str| !reader.knows(field) && !is_number(field);
            let sheet_index = row.fields[0].is_empty() && width > 1;
            let ours =
                row.fields == ["vertex", "cluster"] || (reader.guarded && row.fields == ["source", "target"]);
            if !(ours || sheet_index || row.fields.iter().all(|field| unknown(field))) {
                break;
            }
            let known_in = |column: usize| {
                body.iter()
                    .filter(|row| row.fields.get(column).is_some_and(|field| reader.knows(field)))
                    .count()
            };
            let numbers_last = !body.is_empty()
                && body.iter().all(|row| row.fields.len() == width && is_number(&row.fields[width - 1]));
            let label = find(CLUSTER_HEADINGS);
            if EDIT_HEADINGS.iter().any(|ends| headings[usize::from(sheet_index)..] == *ends) {
                table.announced = Some(Format::Edits).filter(|_| !vertex_set);
                table.columns = Some((width - 2, width - 1));
            } else if vertex_set
                && label.is_none()
                && (sheet_index || (width == 1 && find(VERTEX_HEADINGS).is_some()))
            {
                table.announced = Some(Format::Vertices);
                table.columns = Some((width - 1, width - 1));
            } else if label.is_some()
                || sheet_index
                || (width == 2
                    && (find(VERTEX_HEADINGS).is_some()
                        || (numbers_last && body.len() == reader.instance.names.len())))
            {
                let label = label.unwrap_or(width - 1);
                let rank = |&column: &usize| {
                    (
                        known_in(column),
                        !headings[column].is_empty(),
                        VERTEX_HEADINGS.contains(&&*headings[column]),
                        width - column,
                    )
                };
                table.announced = Some(Format::Labels);
                table.columns = (0..width)
                    .filter(|&column| column != label)
                    .max_by_key(rank)
                    .map(|vertex| (vertex, label));
            } else if width == 1 && numbers_last && !vertex_set && body.len() == reader.instance.names.len() {
                table.announced = Some(Format::Labels);
            } else {
                continue;
            }
            if format.is_none_or(|format| Some(format) == table.announced) {
                (table.header, table.rows) = (Some(row), body);
            } else {
                table.columns = None;
            }
            break;
        }
        table
    }

    fn mentions(row: &'a Row) -> impl Iterator<Item = Mention<'a>> {
        row.fields.iter().filter(|field| !field.is_empty()).map(|field| (row.line, &**field))
    }

    /// The two columns that matter, of every row.
    fn pairs(&self, expected: &str) -> Result<Vec<[Mention<'a>; 2]>> {
        let pair = |row: &'a Row| {
            let field = |column: usize| (row.line, row.fields.get(column).map_or("", |field| &**field));
            match self.columns {
                Some((first, second)) => Ok([field(first), field(second)]),
                None if row.fields.len() == 2 => Ok([field(0), field(1)]),
                None => Err(Error::at(
                    row.line,
                    format!("expected {expected}, found {}", shown(&row.fields.join(" "))),
                )),
            }
        };
        self.rows.iter().map(pair).collect()
    }

    fn reading(&self, format: Format) -> Result<Reading> {
        let (reader, rows) = (self.reader, self.rows);
        let all = || rows.iter().flat_map(Self::mentions);
        let in_order = self.columns.is_none()
            && !rows.is_empty()
            && (rows.iter().all(|row| row.fields.len() == 1)
                || (rows.len() == 1 && rows[0].fields.len() > 2));
        Ok(match format {
            Format::Labels if in_order => {
                reader.membership(&all().map(|mention| mention.1).collect::<Vec<_>>())
            }
            Format::Labels => reader.labels(
                self.pairs("a vertex and its cluster")?.into_iter().map(|[vertex, label]| (vertex, label.1)),
            ),
            Format::Edits => reader.edits(&self.pairs("two vertices")?),
            Format::Vertices if self.columns.is_some() => {
                reader.vertices(self.pairs("a vertex")?.into_iter().map(|pair| pair[0]).collect())
            }
            Format::Vertices => reader.vertices(all().collect()),
            Format::Cost => match (all().next().and_then(|word| Decimal::parse(word.1)), all().count()) {
                (Some(cost), 1) => reader.cost(cost),
                _ => return Err(Error::at(rows.first().map_or(1, |row| row.line), "expected one number")),
            },
            _ => reader
                .clusters(format, &rows.iter().map(|row| Self::mentions(row).collect()).collect::<Vec<_>>()),
        })
    }

    /// The formats that the rows' shape allows, the likeliest first.
    fn candidates(&self) -> Vec<Format> {
        let (problem, n) = (&self.reader.instance.problem, self.reader.instance.names.len());
        let all_have = |width: usize| self.rows.iter().all(|row| row.fields.len() == width);
        let takes_edits = Format::customary(problem) == Format::Edits;
        if is_vertex_set(problem) {
            match self.rows.len() {
                0 | 1 => vec![Format::Vertices],
                _ if all_have(1) => vec![Format::Vertices],
                _ if all_have(2) => vec![Format::Labels, Format::Vertices, Format::Clusters],
                _ => vec![Format::Vertices, Format::Clusters],
            }
        } else if self.rows.is_empty() {
            vec![if takes_edits { Format::Edits } else { Format::Clusters }]
        } else if all_have(2) {
            let firsts: rustc_hash::FxHashSet<_> = self.rows.iter().map(|row| &row.fields[0]).collect();
            let mut formats = vec![Format::Labels, Format::Clusters];
            let seconds_known = self.rows.iter().filter(|row| self.reader.knows(&row.fields[1])).count();
            let like_labels = 10 * firsts.len() >= 9 * n || 2 * seconds_known < self.rows.len();
            if takes_edits {
                formats.insert(usize::from(like_labels), Format::Edits);
            }
            formats
        } else if all_have(1) {
            vec![Format::Labels, Format::Clusters]
        } else {
            let mut labels = self.rows[0].fields.iter().collect::<Vec<_>>();
            labels.sort_unstable();
            labels.dedup();
            let membership =
                self.rows.len() == 1 && self.rows[0].fields.len() == n && 2 * labels.len() <= n + 1;
            vec![if membership { Format::Labels } else { Format::Clusters }]
        }
    }

    fn only_reading(&self) -> Result<Reading> {
        let mut readings =
            self.candidates().into_iter().map(|format| self.reading(format)).collect::<Result<Vec<_>>>()?;
        let valid = |reading: &Reading| matches!(reading.file.given, Given::Solution(_));
        let chosen = readings.iter().position(|reading| valid(reading) && reading.complete);
        let chosen = chosen.or_else(|| readings.iter().position(valid));
        let chosen =
            chosen.or_else(|| readings.iter().position(|reading| reading.well_formed && reading.complete));
        let chosen = readings.remove(chosen.unwrap_or(0));
        // Wrong edits must not pass for a few labels, nor a wrong partition for right edits.
        let rivals = |other: &&Reading| match valid(other) {
            true => other.file.given != chosen.file.given,
            false => other.well_formed && other.complete && !chosen.complete,
        };
        let mut names = vec![chosen.file.format.name()];
        names.extend(readings.iter().filter(rivals).map(|other| other.file.format.name()));
        if names.len() > 1 && valid(&chosen) {
            let (readings, flags) = (names.join(" and as "), names.join(" or "));
            return Err(format!(
                "it reads as {readings}, which differ: choose with --solution-format {flags}"
            )
            .into());
        }
        Ok(chosen)
    }
}
