//! Tables that are not written as rows: JSON as pandas saves it, and the vertices of a graph with their attributes.

use indexmap::IndexSet;
use serde_json::{Map, Value};

use super::SolutionFormat;
use super::columns::{self, names_clusters, names_vertices};
use super::reader::{Reader, Reading};
use crate::io::formats::graphml_vertices;
use crate::io::json::name_of;
use crate::io::table::{Field, Row};
use crate::text::Result;

/// Each row takes room for every heading, so a file cannot have any number.
const MOST_HEADINGS: usize = 1000;

/// The heading of a table's index.
const INDEX: &str = "";

#[derive(Default)]
pub struct Records {
    headings: IndexSet<String>,
    rows: Vec<Row<'static>>,
}

impl Records {
    fn push<'a>(&mut self, record: impl IntoIterator<Item = (&'a str, String)>) {
        let mut fields: Vec<Field> = Vec::new();
        for (heading, value) in record {
            if self.headings.len() < MOST_HEADINGS {
                self.headings.insert(heading.into());
            }
            let Some(column) = self.headings.get_index_of(heading) else { continue };
            fields.resize(fields.len().max(column + 1), "".into());
            // An attribute's default comes after its own value.
            if fields[column].is_empty() {
                fields[column] = value.into();
            }
        }
        self.rows.push(Row { line: 0, fields });
    }

    pub fn read(&self, reader: &Reader) -> Result<Reading> {
        let headings: Vec<Field> = self.headings.iter().map(|heading| heading.as_str().into()).collect();
        columns::read(&headings, &self.rows, reader)
    }
}

pub fn of_graphml(text: &str, reader: &Reader) -> Result<Reading> {
    let mut records = Records::default();
    for (name, attributes) in graphml_vertices(text)? {
        let attributes = attributes.iter().map(|(name, value)| (name.as_str(), value.clone()));
        records.push([("vertex", name)].into_iter().chain(attributes));
    }
    if records.headings.len() < 2 {
        return Err("its vertices have no attribute that could hold their clusters".into());
    }
    let mut reading = records.read(reader)?;
    reading.file.format = SolutionFormat::Graphml;
    Ok(reading)
}

pub fn label_of(value: &Value) -> String {
    name_of(value).unwrap_or_else(|| value.to_string())
}

fn fields(object: &Map<String, Value>) -> impl Iterator<Item = (&str, String)> {
    object.iter().map(|(key, value)| (key.as_str(), label_of(value)))
}

/// An object for each vertex.
pub fn of_list(items: &[Value]) -> Option<Records> {
    let mut records = Records::default();
    for item in items {
        records.push(fields(item.as_object()?));
    }
    (!items.is_empty()).then_some(records)
}

/// None if the object is no table.
pub fn of_object(object: &Map<String, Value>, reader: &Reader) -> Option<Records> {
    let is_wanted = |key: &String| names_clusters(key) || reader.options.cluster_column.as_ref() == Some(key);
    let list = |key: &str| object.get(key).and_then(Value::as_array);
    if let Some((headings, rows)) = list("columns").zip(list("data")) {
        of_split(headings, list("index"), rows)
    } else if let Some(records) = list("nodes").or(list("data")).and_then(|items| of_list(items)) {
        Some(records)
    } else if !object.keys().any(is_wanted) {
        of_objects_by_row(object)
    } else if object.keys().any(|key| names_vertices(key) && !is_wanted(key)) {
        of_lists_by_column(object).or_else(|| of_objects_by_column(object))
    } else {
        of_objects_by_column(object)
    }
}

fn of_split(headings: &[Value], index: Option<&Vec<Value>>, rows: &[Value]) -> Option<Records> {
    let (mut records, headings) = (Records::default(), Vec::from_iter(headings.iter().map(label_of)));
    for (position, row) in rows.iter().enumerate() {
        let name = index.and_then(|index| index.get(position)).map(|name| (INDEX, label_of(name)));
        records.push(
            name.into_iter()
                .chain(headings.iter().map(String::as_str).zip(row.as_array()?.iter().map(label_of))),
        );
    }
    Some(records)
}

fn of_objects_by_row(object: &Map<String, Value>) -> Option<Records> {
    let mut records = Records::default();
    for (name, row) in object {
        records.push([(INDEX, name.clone())].into_iter().chain(fields(row.as_object()?)));
    }
    (!object.is_empty()).then_some(records)
}

fn of_lists_by_column(object: &Map<String, Value>) -> Option<Records> {
    let columns = object
        .iter()
        .map(|(key, list)| Some((key.as_str(), list.as_array()?)))
        .collect::<Option<Vec<_>>>()?;
    let length = columns.first()?.1.len();
    if columns.iter().any(|(_, values)| values.len() != length || values.iter().any(Value::is_array)) {
        return None;
    }
    let mut records = Records::default();
    for row in 0..length {
        records.push(columns.iter().map(|(heading, values)| (*heading, label_of(&values[row]))));
    }
    Some(records)
}

fn of_objects_by_column(object: &Map<String, Value>) -> Option<Records> {
    let columns = object
        .iter()
        .map(|(key, values)| Some((key.as_str(), values.as_object()?)))
        .collect::<Option<Vec<_>>>()?;
    if columns.len() > MOST_HEADINGS || columns.iter().any(|(_, values)| values.values().any(Value::is_array))
    {
        return None;
    }
    let mut records = Records::default();
    for name in IndexSet::<&String>::from_iter(columns.iter().flat_map(|(_, values)| values.keys())) {
        let values =
            columns.iter().filter_map(|(heading, values)| Some((*heading, label_of(values.get(name)?))));
        records.push([(INDEX, name.clone())].into_iter().chain(values));
    }
    Some(records)
}
