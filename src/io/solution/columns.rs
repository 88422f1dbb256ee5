//! Which column of a table holds the vertices, and which the clusters.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::positions::membership;
use super::reader::{NO_LABEL, Reader, Reading};
use crate::io::formats::plain_heading;
use crate::io::table::{Field, Row};
use crate::text::number::{Decimal, is_number, whole};
use crate::text::suggest::hint;
use crate::text::{Result, shown};

/// The likeliest first. An id often only counts the rows.
const VERTEX_HEADINGS: &[&str] = &[
    "vertex",
    "node",
    "name",
    "nodename",
    "vertexname",
    "nodes",
    "vertices",
    "gene",
    "protein",
    "sharedname",
    "id",
    "nodeid",
    "vertexid",
    "label",
];
/// A heading that holds one of these speaks of clusters.
const CLUSTER_WORDS: &[&str] = &[
    "cluster",
    "communit",
    "modul",
    "membership",
    "partition",
    "leiden",
    "louvain",
    "infomap",
    "walktrap",
    "path",
];
/// Headings that may be those of clusters, or of anything else.
const VAGUE_HEADINGS: &[&str] = &["group", "class", "label", "labels"];
/// A heading that holds one of these speaks of a measurement.
const MEASURE_WORDS: &[&str] = &[
    "degree",
    "size",
    "weight",
    "count",
    "coefficient",
    "score",
    "centrality",
    "betweenness",
    "closeness",
    "pagerank",
    "eccentricity",
    "triangles",
    "strength",
    "flow",
    "length",
    "probab",
];

pub fn names_vertices(heading: &str) -> bool {
    VERTEX_HEADINGS.contains(&&*plain_heading(heading))
}

/// Whether the heading may be that of clusters.
pub fn names_clusters(heading: &str) -> bool {
    let plain = plain_heading(heading);
    holds_any(&plain, CLUSTER_WORDS) || VAGUE_HEADINGS.contains(&&*plain)
}

fn holds_any(heading: &str, words: &[&str]) -> bool {
    words.iter().any(|word| heading.contains(word))
}

/// A table with a row for each vertex. Without a header, `headings` is empty.
pub fn read(headings: &[Field], rows: &[Row], reader: &Reader) -> Result<Reading> {
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0).max(headings.len());
    let columns: Vec<_> = (0..width).map(|position| Column::new(position, headings, rows, reader)).collect();
    let asked = reader.options.cluster_column.as_deref().map(|name| find(name, &columns)).transpose()?;
    let mut others: Vec<_> =
        columns.iter().filter(|column| asked.is_none_or(|asked| asked.position != column.position)).collect();
    let vertices = vertex_column(&others).filter(|_| width > 1);
    others.retain(|column| vertices.is_none_or(|vertices| vertices.position != column.position));
    let clusters = match asked {
        Some(asked) => asked,
        None if rows.is_empty() => return Ok(reader.labels([])),
        None => cluster_column(others)?,
    };
    let labels = clusters.labels();
    let mut reading = match vertices {
        Some(column) => {
            reader.labels(rows.iter().map(|row| row.line).zip(column.values.iter().copied()).zip(labels))
        }
        None => membership(&labels, reader)?,
    };
    if width > 2 || vertices.is_some_and(|column| column.position > 0) {
        let vertices =
            vertices.map_or(String::new(), |column| format!("the vertices from {} and ", column.title()));
        let level = if clusters.is_paths() { ", at the top level" } else { "" };
        reading.file.notices.push(format!("took {vertices}the clusters from {}{level}", clusters.title()));
    }
    Ok(reading)
}

/// Whether some column lists each of the graph's vertices, and none twice.
pub fn lists_all_vertices(rows: &[Row], position: usize, reader: &Reader) -> bool {
    let column = Column::new(position, &[], rows, reader);
    column.vertices == reader.vertex_count() && column.is_distinct()
}

struct Column<'a> {
    position: usize,
    heading: &'a str,
    values: Vec<&'a str>,
    /// How many of the values differ.
    distinct: usize,
    /// How many of those are vertices.
    vertices: usize,
}

impl<'a> Column<'a> {
    fn new(position: usize, headings: &'a [Field], rows: &'a [Row], reader: &Reader) -> Self {
        let field = |fields: &'a [Field]| fields.get(position).map_or("", |field| &**field);
        let values: Vec<_> = rows.iter().map(|row| field(&row.fields)).collect();
        let distinct: FxHashSet<_> = values.iter().collect();
        let vertices = distinct.iter().filter(|value| reader.knows(value)).count();
        Self { position, heading: field(headings), distinct: distinct.len(), vertices, values }
    }

    fn title(&self) -> String {
        if self.heading.is_empty() { format!("column {}", self.position + 1) } else { shown(self.heading) }
    }

    fn is_distinct(&self) -> bool {
        self.distinct == self.values.len()
    }

    fn has_fractions(&self) -> bool {
        self.values.iter().any(|value| Decimal::parse(value).is_some_and(|number| number.decimals() > 0))
    }

    fn is_measurement(&self) -> bool {
        self.has_fractions() || holds_any(&plain_heading(self.heading), MEASURE_WORDS)
    }

    fn speaks_of_clusters(&self) -> bool {
        let heading = plain_heading(self.heading);
        holds_any(&heading, CLUSTER_WORDS) && (!heading.contains("path") || self.is_paths())
    }

    /// Infomap's `1:2:5` is the fifth member of the second module within the first.
    fn is_paths(&self) -> bool {
        let is_path =
            |value: &&str| value.contains(':') && value.split(':').all(|step| whole(step).is_some());
        self.is_distinct() && self.values.iter().all(is_path)
    }

    fn labels(&self) -> Vec<&'a str> {
        let top = |path: &&'a str| path.split(':').next().unwrap_or(path);
        if self.is_paths() { self.values.iter().map(top).collect() } else { self.values.clone() }
    }

    /// Equal for columns that group the rows alike.
    fn grouping(&self) -> Vec<usize> {
        let mut labels = IndexSet::new();
        self.labels().into_iter().map(|label| labels.insert_full(label).0).collect()
    }

    /// A different value in each row makes a name or a rank, unless the heading says otherwise.
    fn may_hold_clusters(&self) -> bool {
        let is_empty = self.values.iter().all(|value| NO_LABEL.contains(value));
        let is_telling = self.speaks_of_clusters() || !self.is_distinct() || self.is_paths();
        is_telling && !is_empty && !self.is_measurement()
    }
}

fn find<'a, 'b>(name: &str, columns: &'a [Column<'b>]) -> Result<&'a Column<'b>> {
    let by_heading = || columns.iter().find(|column| column.heading == name);
    let by_number = || columns.get(whole(name)?.checked_sub(1)?);
    let loosely = || columns.iter().find(|column| column.heading.eq_ignore_ascii_case(name));
    by_heading().or_else(by_number).or_else(loosely).ok_or_else(|| {
        let advice = hint(name, columns.iter().map(|column| column.heading));
        format!("--cluster-column: there is no column {} among its {}{advice}", shown(name), columns.len())
            .into()
    })
}

/// None if only the rows' positions can say whose they are.
fn vertex_column<'a, 'b>(columns: &[&'a Column<'b>]) -> Option<&'a Column<'b>> {
    let may_hold_vertices = |column: &&Column| {
        let is_index = column.position == 0 && column.heading.is_empty();
        let is_of_vertices =
            2 * column.vertices > column.values.len() || (column.is_distinct() && !column.has_fractions());
        let is_of_others = column.speaks_of_clusters()
            || column.is_paths()
            || holds_any(&plain_heading(column.heading), MEASURE_WORDS);
        is_index || names_vertices(column.heading) || (is_of_vertices && !is_of_others)
    };
    let rank = |column: &&Column| {
        let heading = plain_heading(column.heading);
        let by_heading = VERTEX_HEADINGS.iter().rev().position(|known| *known == heading);
        (
            column.vertices,
            by_heading,
            !heading.is_empty(),
            column.distinct,
            std::cmp::Reverse(column.position),
        )
    };
    columns.iter().copied().filter(may_hold_vertices).max_by_key(rank)
}

fn cluster_column<'a, 'b>(mut columns: Vec<&'a Column<'b>>) -> Result<&'a Column<'b>> {
    // With nothing else to choose, a different number in each row makes single clusters.
    if let [only] = columns[..]
        && !only.is_measurement()
        && only.values.iter().all(|value| is_number(value))
    {
        return Ok(only);
    }
    columns.retain(|column| column.may_hold_clusters());
    if columns.iter().any(|column| column.speaks_of_clusters()) {
        columns.retain(|column| column.speaks_of_clusters());
    }
    let first = *columns.first().ok_or("no column looks like clusters: name it with --cluster-column")?;
    let grouping = first.grouping();
    match columns.iter().find(|other| other.grouping() != grouping) {
        None => Ok(first),
        Some(other) => {
            let (first, other) = (first.title(), other.title());
            Err(format!(
                "the clusters may be in {first} or in {other}, which differ: choose with --cluster-column"
            )
            .into())
        }
    }
}
