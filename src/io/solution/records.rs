//! Tables that are not written as rows: JSON as pandas saves it, and the vertices of a graph with their
//! attributes.

use std::iter::once;

use indexmap::IndexSet;
use serde_json::{Map, Value};

use super::columns;
use super::format::SolutionFormat;
use super::headings::{may_name_clusters, names_vertices};
use super::reader::SolutionReader;
use super::reading::SolutionReading;
use crate::io::formats::graphml_vertices;
use crate::io::json::name_of;
use crate::io::table::{Field, TableRow};
use crate::text::Result;

/// Each row takes room for every heading, so a file cannot have any number.
const MOST_HEADINGS: usize = 1000;

/// The heading of a table's index.
const INDEX: &str = "";

/// A table that is put together from records, each of which has values under some headings.
#[derive(Default)]
pub struct Records {
    headings: IndexSet<String>,
    rows: Vec<TableRow<'static>>,
}

impl Records {
    fn push<'a>(&mut self, record: impl IntoIterator<Item = (&'a str, String)>) {
        let mut fields: Vec<Field> = Vec::new();
        for (heading, value) in record {
            if self.headings.len() < MOST_HEADINGS {
                self.headings.insert(heading.into());
            }
            let Some(column) = self.headings.get_index_of(heading) else { continue };
            if column >= fields.len() {
                fields.resize(column + 1, "".into());
            }
            // An attribute's default comes after its own value.
            if fields[column].is_empty() {
                fields[column] = value.into();
            }
        }
        self.rows.push(TableRow { line: 0, fields });
    }

    pub fn read(&self, reader: &SolutionReader) -> Result<SolutionReading> {
        let headings: Vec<Field> = self.headings.iter().map(|heading| heading.as_str().into()).collect();
        columns::read(&headings, &self.rows, reader)
    }
}

pub fn of_graphml(text: &str, reader: &SolutionReader) -> Result<SolutionReading> {
    let mut records = Records::default();
    for vertex in graphml_vertices(text)? {
        let attributes = vertex.attributes.iter().map(|(name, value)| (name.as_str(), value.clone()));
        records.push(once(("vertex", vertex.name)).chain(attributes));
    }
    if records.headings.len() < 2 {
        return Err("its vertices have no attribute that could hold their clusters".into());
    }
    let mut reading = records.read(reader)?;
    reading.file.format = SolutionFormat::Graphml;
    Ok(reading)
}

/// Any value can be a label.
pub fn label_of(value: &Value) -> String {
    name_of(value).unwrap_or_else(|| value.to_string())
}

fn fields(object: &Map<String, Value>) -> impl Iterator<Item = (&str, String)> {
    object.iter().map(|(key, value)| (key.as_str(), label_of(value)))
}

/// `[{"node": "a", "cluster": 0}, ...]`
pub fn of_list(items: &[Value]) -> Option<Records> {
    let mut records = Records::default();
    for item in items {
        records.push(fields(item.as_object()?));
    }
    (!items.is_empty()).then_some(records)
}

/// None if the object is no table.
pub fn of_object(object: &Map<String, Value>, reader: &SolutionReader) -> Option<Records> {
    let list = |key: &str| object.get(key).and_then(Value::as_array);
    if let (Some(headings), Some(rows)) = (list("columns"), list("data")) {
        return of_split(headings, list("index"), rows);
    }
    if let Some(records) = list("nodes").or(list("data")).and_then(|items| of_list(items)) {
        return Some(records);
    }
    let is_of_clusters =
        |key: &String| may_name_clusters(key) || reader.options.cluster_column.as_ref() == Some(key);
    let is_of_vertices = |key: &String| names_vertices(key) && !is_of_clusters(key);
    if !object.keys().any(is_of_clusters) {
        of_objects_by_row(object)
    } else if object.keys().any(is_of_vertices) {
        of_lists_by_column(object).or_else(|| of_objects_by_column(object))
    } else {
        of_objects_by_column(object)
    }
}

/// `{"columns": ["cluster"], "index": ["a", ...], "data": [[0], ...]}`
fn of_split(headings: &[Value], index: Option<&Vec<Value>>, rows: &[Value]) -> Option<Records> {
    let headings: Vec<_> = headings.iter().map(label_of).collect();
    let mut records = Records::default();
    for (position, row) in rows.iter().enumerate() {
        let name = index.and_then(|index| index.get(position)).map(|name| (INDEX, label_of(name)));
        let values = row.as_array()?.iter().map(label_of);
        let fields = headings.iter().map(String::as_str).zip(values);
        records.push(name.into_iter().chain(fields));
    }
    Some(records)
}

/// `{"a": {"cluster": 0}, ...}`
fn of_objects_by_row(object: &Map<String, Value>) -> Option<Records> {
    let mut records = Records::default();
    for (name, row) in object {
        let fields = fields(row.as_object()?);
        records.push(once((INDEX, name.clone())).chain(fields));
    }
    (!object.is_empty()).then_some(records)
}

/// `{"node": ["a", ...], "cluster": [0, ...]}`
fn of_lists_by_column(object: &Map<String, Value>) -> Option<Records> {
    let columns: Vec<_> = object.values().map(Value::as_array).collect::<Option<_>>()?;
    let length = columns.first()?.len();
    if columns.iter().any(|column| column.len() != length || column.iter().any(Value::is_array)) {
        return None;
    }
    let mut records = Records::default();
    for row in 0..length {
        let values = columns.iter().map(|column| label_of(&column[row]));
        records.push(object.keys().map(String::as_str).zip(values));
    }
    Some(records)
}

/// `{"cluster": {"a": 0, ...}}`
fn of_objects_by_column(object: &Map<String, Value>) -> Option<Records> {
    let columns: Vec<_> = object.values().map(Value::as_object).collect::<Option<_>>()?;
    if columns.len() > MOST_HEADINGS || columns.iter().any(|column| column.values().any(Value::is_array)) {
        return None;
    }
    let names: IndexSet<&String> = columns.iter().flat_map(|column| column.keys()).collect();
    let mut records = Records::default();
    for name in names {
        let mut record = vec![(INDEX, name.clone())];
        for (heading, column) in object.keys().zip(&columns) {
            if let Some(value) = column.get(name) {
                record.push((heading.as_str(), label_of(value)));
            }
        }
        records.push(record);
    }
    Some(records)
}
