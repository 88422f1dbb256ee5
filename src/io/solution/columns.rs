//! Which column of a table holds the vertices, and which the clusters.
//!
//! The vertices are in the column that names the most of them. For the clusters, the columns that cannot
//! hold them are set aside, and if the rest group the rows in different ways, the user must choose.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::headings;
use super::positions::membership;
use super::reader::{Mention, NO_LABEL, SolutionReader};
use super::reading::SolutionReading;
use crate::io::formats::plain_heading;
use crate::io::table::{Field, TableRow};
use crate::text::number::{Decimal, is_number, whole};
use crate::text::suggest::hint;
use crate::text::{Result, shown};

/// A table with a row for each vertex. Without a header, `headings` is empty.
pub fn read(headings: &[Field], rows: &[TableRow], reader: &SolutionReader) -> Result<SolutionReading> {
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0).max(headings.len());
    let columns: Vec<_> =
        (0..width).map(|position| TableColumn::new(position, headings, rows, reader)).collect();
    let mut unassigned: Vec<_> = columns.iter().collect();

    let asked = reader.options.cluster_column.as_deref().map(|name| find(name, &columns)).transpose()?;
    if let Some(asked) = asked {
        unassigned.retain(|column| column.position != asked.position);
    }
    let vertices = if width > 1 { vertex_column(&unassigned) } else { None };
    if let Some(vertices) = vertices {
        unassigned.retain(|column| column.position != vertices.position);
    }
    let clusters = match asked {
        Some(asked) => asked,
        None if rows.is_empty() => return Ok(reader.labels([])),
        None => cluster_column(unassigned)?,
    };

    let labels = clusters.labels();
    let mut reading = match vertices {
        Some(column) => {
            let mentions =
                rows.iter().zip(&column.values).map(|(row, name)| Mention { name, line: row.line });
            reader.labels(mentions.zip(labels))
        }
        None => membership(&labels, reader)?,
    };
    if width > 2 || vertices.is_some_and(|column| column.position > 0) {
        reading.file.notices.push(notice(vertices, clusters));
    }
    Ok(reading)
}

fn notice(vertices: Option<&TableColumn>, clusters: &TableColumn) -> String {
    let vertices =
        vertices.map_or(String::new(), |column| format!("the vertices from {} and ", column.title()));
    let level = if clusters.holds_paths() { ", at the top level" } else { "" };
    format!("took {vertices}the clusters from {}{level}", clusters.title())
}

/// Whether the column at `position` lists each of the graph's vertices, and nothing twice.
pub fn lists_all_vertices(rows: &[TableRow], position: usize, reader: &SolutionReader) -> bool {
    let column = TableColumn::new(position, &[], rows, reader);
    column.known_count == reader.vertex_count() && column.is_distinct()
}

struct TableColumn<'a> {
    position: usize,
    heading: &'a str,
    values: Vec<&'a str>,
    /// How many of the values differ.
    distinct_count: usize,
    /// How many of those are vertices.
    known_count: usize,
}

impl<'a> TableColumn<'a> {
    fn new(position: usize, headings: &'a [Field], rows: &'a [TableRow], reader: &SolutionReader) -> Self {
        let field = |fields: &'a [Field]| fields.get(position).map_or("", |field| &**field);
        let values: Vec<_> = rows.iter().map(|row| field(&row.fields)).collect();
        let distinct: FxHashSet<_> = values.iter().collect();
        let known_count = distinct.iter().filter(|value| reader.knows(value)).count();
        Self { position, heading: field(headings), distinct_count: distinct.len(), known_count, values }
    }

    fn title(&self) -> String {
        if self.heading.is_empty() { format!("column {}", self.position + 1) } else { shown(self.heading) }
    }

    fn is_distinct(&self) -> bool {
        self.distinct_count == self.values.len()
    }

    fn has_fractions(&self) -> bool {
        self.values.iter().any(|value| Decimal::parse(value).is_some_and(|number| number.decimals() > 0))
    }

    fn is_measurement(&self) -> bool {
        self.has_fractions() || headings::speaks_of_a_measurement(self.heading)
    }

    /// A heading that speaks of paths counts only above Infomap's.
    fn is_headed_as_clusters(&self) -> bool {
        headings::speaks_of_clusters(self.heading)
            && (!headings::speaks_of_paths(self.heading) || self.holds_paths())
    }

    /// Infomap's `1:2:5` is the fifth member of the second module within the first.
    fn holds_paths(&self) -> bool {
        let is_path =
            |value: &&str| value.contains(':') && value.split(':').all(|step| whole(step).is_some());
        self.is_distinct() && self.values.iter().all(is_path)
    }

    fn labels(&self) -> Vec<&'a str> {
        let top_module = |path: &&'a str| path.split(':').next().unwrap_or(path);
        if self.holds_paths() { self.values.iter().map(top_module).collect() } else { self.values.clone() }
    }

    /// The labels, numbered as they first appear. Columns that group the rows alike give the same.
    fn numbered_labels(&self) -> Vec<usize> {
        let mut seen = IndexSet::new();
        let mut numbers = Vec::new();
        for label in self.labels() {
            let (number, _) = seen.insert_full(label);
            numbers.push(number);
        }
        numbers
    }

    fn may_hold_vertices(&self) -> bool {
        let is_index = self.position == 0 && self.heading.is_empty();
        if is_index || headings::names_vertices(self.heading) {
            return true;
        }
        let is_mostly_vertices = 2 * self.known_count > self.values.len();
        let may_be_names = self.is_distinct() && !self.has_fractions();
        let is_something_else = self.is_headed_as_clusters()
            || self.holds_paths()
            || headings::speaks_of_a_measurement(self.heading);
        (is_mostly_vertices || may_be_names) && !is_something_else
    }

    /// A different value in each row makes a name or a rank, unless the heading says otherwise.
    fn may_hold_clusters(&self) -> bool {
        let is_empty = self.values.iter().all(|value| NO_LABEL.contains(value));
        let may_be_labels = self.is_headed_as_clusters() || !self.is_distinct() || self.holds_paths();
        may_be_labels && !is_empty && !self.is_measurement()
    }
}

/// The column of `--cluster-column`.
fn find<'a, 'b>(name: &str, columns: &'a [TableColumn<'b>]) -> Result<&'a TableColumn<'b>> {
    let by_heading = columns.iter().find(|column| column.heading == name);
    let by_number = whole(name).and_then(|number| columns.get(number.checked_sub(1)?));
    let in_any_case = columns.iter().find(|column| column.heading.eq_ignore_ascii_case(name));
    by_heading.or(by_number).or(in_any_case).ok_or_else(|| {
        let advice = hint(name, columns.iter().map(|column| column.heading));
        let count = columns.len();
        format!("--cluster-column: there is no column {} among its {count}{advice}", shown(name)).into()
    })
}

/// How likely a column is to hold the vertices. Each field only breaks the ties of those before it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct VertexColumnRank {
    known_count: usize,
    heading_rank: Option<usize>,
    has_heading: bool,
    distinct_count: usize,
    position: Reverse<usize>,
}

/// None if only the rows' positions can say whose they are.
fn vertex_column<'a, 'b>(columns: &[&'a TableColumn<'b>]) -> Option<&'a TableColumn<'b>> {
    let candidates = columns.iter().copied().filter(|column| column.may_hold_vertices());
    candidates.max_by_key(|column| VertexColumnRank {
        known_count: column.known_count,
        heading_rank: headings::vertex_heading_rank(column.heading),
        has_heading: !plain_heading(column.heading).is_empty(),
        distinct_count: column.distinct_count,
        position: Reverse(column.position),
    })
}

fn cluster_column<'a, 'b>(mut columns: Vec<&'a TableColumn<'b>>) -> Result<&'a TableColumn<'b>> {
    // With nothing else to choose, a different number in each row makes single clusters.
    if let [only] = columns[..]
        && !only.is_measurement()
        && only.values.iter().all(|value| is_number(value))
    {
        return Ok(only);
    }
    columns.retain(|column| column.may_hold_clusters());
    if columns.iter().any(|column| column.is_headed_as_clusters()) {
        columns.retain(|column| column.is_headed_as_clusters());
    }
    let first = *columns.first().ok_or("no column looks like clusters: name it with --cluster-column")?;
    let labels = first.numbered_labels();
    if let Some(other) = columns.iter().find(|other| other.numbered_labels() != labels) {
        let choices = format!("in {} or in {}", first.title(), other.title());
        return Err(
            format!("the clusters may be {choices}, which differ: choose with --cluster-column").into()
        );
    }
    Ok(first)
}
