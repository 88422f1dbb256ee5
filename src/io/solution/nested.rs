//! Solutions in brackets: our JSON, and the lists and dictionaries that other programs save.

use clustercert_checker::Vertex;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value};

use super::distinct_keys::DistinctKeys;
use super::format::SolutionFormat;
use super::literal;
use super::positions::membership;
use super::reader::{Mention, SolutionReader};
use super::reading::SolutionReading;
use super::records::{self, label_of};
use crate::io::json::{self, json_error, name_of};
use crate::request::Given;
use crate::text::Result;

const EXPECTED_SHAPES: &str = "expected a list of clusters, a list of labels, or a label for each vertex";
/// What JSON, or a value that Python has printed, starts with.
const OPENERS: [&str; 5] = ["[", "{", "(", "frozenset(", "array("];
/// The keys under which an object may hold its clusters, the likeliest first.
const CLUSTER_KEYS: [&str; 5] = ["clusters", "communities", "partition", "membership", "labels"];

/// None if the text is not of this kind.
pub fn read(text: &str, reader: &SolutionReader) -> Result<Option<SolutionReading>> {
    let start = json::after_comments(text);
    if start.starts_with("Clustering with ") {
        return Ok(Some(printed_by_igraph(start, reader)));
    }
    let is_bracketed = OPENERS.iter().any(|opener| start.starts_with(opener));
    let is_stated = reader.options.format == Some(SolutionFormat::Json);
    if !is_stated && (!is_bracketed || starts_with_vertex(start, reader)) {
        return Ok(None);
    }

    let standard = json::standard(text)?;
    let value: Value = match serde_json::from_str(&standard) {
        Ok(value) => {
            // serde_json keeps the last of two equal keys, which would hide an overlap.
            serde_json::from_str::<DistinctKeys>(&standard).map_err(json_error)?;
            value
        }
        Err(_) if is_bracketed => literal::parse(start)?,
        Err(error) => return Err(json_error(error)),
    };
    let mut reading = match &value {
        Value::Object(object) => read_object(object, reader)?,
        Value::Array(items) => read_list(items, reader)?,
        _ => return Err(EXPECTED_SHAPES.into()),
    };
    reading.file.format = SolutionFormat::Json;
    Ok(Some(reading))
}

/// A name such as `(0, 1)` starts with a bracket too.
fn starts_with_vertex(text: &str, reader: &SolutionReader) -> bool {
    let first_line = text.lines().next().unwrap_or("");
    let mut first_fields = ['\t', ',', ' '].into_iter().filter_map(|mark| first_line.split(mark).next());
    first_fields.any(|name| reader.knows(name))
}

/// A line of counts, then `[0] a, b, c` for each cluster, wrapped over further lines.
fn printed_by_igraph(text: &str, reader: &SolutionReader) -> SolutionReading {
    let mut groups: Vec<Vec<Mention>> = Vec::new();
    for (line, mut members) in (1..).zip(text.lines()).skip(1) {
        if let Some((_label, rest)) = members.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            groups.push(Vec::new());
            members = rest;
        }
        if let Some(group) = groups.last_mut() {
            let names = members.split(',').map(str::trim).filter(|name| !name.is_empty());
            group.extend(names.map(|name| Mention { name, line }));
        }
    }
    reader.clusters(SolutionFormat::Clusters, &groups)
}

fn names(list: &Value) -> Result<Vec<String>> {
    let names: Option<Vec<_>> = list.as_array().and_then(|items| items.iter().map(name_of).collect());
    Ok(names.ok_or("expected a list of vertex names")?)
}

fn mentions(names: &[String]) -> Vec<Mention<'_>> {
    names.iter().map(|name| Mention::without_line(name)).collect()
}

fn read_edits<'a>(
    pairs: impl Iterator<Item = &'a Value>,
    reader: &SolutionReader,
) -> Result<SolutionReading> {
    let pairs = pairs.map(names).collect::<Result<Vec<_>>>()?;
    let mut edits = Vec::new();
    for pair in &pairs {
        let [u, v] = &pair[..] else { return Err("an edit must be two vertices".into()) };
        edits.push([Mention::without_line(u), Mention::without_line(v)]);
    }
    Ok(reader.edits(&edits))
}

fn read_clusters<'a>(
    lists: impl Iterator<Item = &'a Value>,
    reader: &SolutionReader,
) -> Result<SolutionReading> {
    let lists = lists.map(names).collect::<Result<Vec<_>>>()?;
    let groups: Vec<_> = lists.iter().map(|list| mentions(list)).collect();
    Ok(reader.clusters(SolutionFormat::Json, &groups))
}

fn read_list(items: &[Value], reader: &SolutionReader) -> Result<SolutionReading> {
    let format = reader.options.format;
    if format == Some(SolutionFormat::Edits) {
        return read_edits(items.iter(), reader);
    }
    if let Some(records) = records::of_list(items) {
        return records.read(reader);
    }
    // A list within the list is one word if it is a tuple that names a vertex.
    let is_word = |item: &Value| !item.is_array() || name_of(item).is_some_and(|name| reader.knows(&name));
    if items.iter().all(is_word) && (reader.wants_vertex_set() || !items.is_empty()) {
        let words: Vec<_> = items.iter().map(label_of).collect();
        if reader.wants_vertex_set() && format != Some(SolutionFormat::Labels) {
            return Ok(reader.vertices(mentions(&words)));
        }
        let labels: Vec<_> = words.iter().map(String::as_str).collect();
        return membership(&labels, reader);
    }
    match labelled_pairs(items, reader) {
        Some(pairs) => {
            Ok(reader.labels(pairs.iter().map(|[name, label]| (Mention::without_line(name), label.as_str()))))
        }
        None => read_clusters(items.iter(), reader),
    }
}

/// A pair for each vertex, as `dict.items()` gives them. Clusters of two would be half as many.
fn labelled_pairs(items: &[Value], reader: &SolutionReader) -> Option<Vec<[String; 2]>> {
    let as_pair = |item: &Value| <[String; 2]>::try_from(names(item).ok()?).ok();
    let pairs: Vec<_> = items.iter().map(as_pair).collect::<Option<_>>()?;
    let vertices: FxHashSet<_> = pairs.iter().filter_map(|[name, _]| reader.get(name)).collect();
    (vertices.len() == reader.vertex_count() && vertices.len() > 1).then_some(pairs)
}

fn is_nested(value: &Value) -> bool {
    value.is_array() || value.is_object()
}

fn read_object(object: &Map<String, Value>, reader: &SolutionReader) -> Result<SolutionReading> {
    if let Some(records) = records::of_object(object, reader) {
        return records.read(reader);
    }
    let is_same_problem = object.get("problem").is_none_or(|name| name == reader.instance.problem.name());
    let clusters = CLUSTER_KEYS.into_iter().find_map(|key| object.get(key).filter(|value| is_nested(value)));
    let by_changes = read_changes(object, is_same_problem, clusters.is_some(), reader)?;
    let by_clusters = match clusters {
        // Under our own key, pairs are clusters of two and never a vertex with its label.
        Some(Value::Array(items)) if object.contains_key("clusters") && items.iter().all(Value::is_array) => {
            Some(read_clusters(items.iter(), reader)?)
        }
        Some(Value::Array(items)) => Some(read_list(items, reader)?),
        Some(Value::Object(inner)) => Some(read_object(inner, reader)?),
        _ => None,
    };
    match (by_changes, by_clusters) {
        (Some(by_changes), Some(by_clusters)) if is_same_problem => agreed(by_changes, by_clusters),
        (Some(reading), _) | (_, Some(reading)) => Ok(reading),
        (None, None) => read_dictionary(object, reader),
    }
}

/// The lists of deleted vertices or of edited pairs in our JSON, if it has those that the problem goes by.
fn read_changes(
    object: &Map<String, Value>,
    is_same_problem: bool,
    has_clusters: bool,
    reader: &SolutionReader,
) -> Result<Option<SolutionReading>> {
    let problem = &reader.instance.problem;
    if let Some(deleted @ Value::Array(_)) = object.get("deleted_vertices")
        && problem.deletes_vertices()
    {
        let deleted = names(deleted)?;
        return Ok(Some(reader.vertices(mentions(&deleted))));
    }
    let inserted = object.get("inserted_edges").and_then(Value::as_array);
    let deleted = object.get("deleted_edges").and_then(Value::as_array);
    let goes_by_edits = if has_clusters {
        // Only the edits say which pairs an s-plex leaves out.
        problem.is_editing() && inserted.is_some()
    } else {
        inserted.is_some() || deleted.is_some()
    };
    if !goes_by_edits || !is_same_problem || reader.wants_vertex_set() {
        return Ok(None);
    }
    read_edits(inserted.into_iter().chain(deleted).flatten(), reader).map(Some)
}

/// An object without any key that we know: clusters by their labels, or labels by their vertices.
fn read_dictionary(object: &Map<String, Value>, reader: &SolutionReader) -> Result<SolutionReading> {
    if object.contains_key("status") && object.contains_key("problem") {
        return Err("this result holds no solution".into());
    }
    if object.values().all(Value::is_array) {
        return read_clusters(object.values(), reader);
    }
    if object.values().any(is_nested) {
        return Err(EXPECTED_SHAPES.into());
    }
    let labels: Vec<_> = object.values().map(label_of).collect();
    let vertices = object.keys().map(|name| Mention::without_line(name));
    Ok(reader.labels(vertices.zip(labels.iter().map(String::as_str))))
}

/// Someone may have changed one half of our JSON and not the other. A half that is invalid is the answer.
fn agreed(by_changes: SolutionReading, by_clusters: SolutionReading) -> Result<SolutionReading> {
    let Given::Solution(changed) = &by_changes.file.given else { return Ok(by_changes) };
    let Given::Solution(clustered) = &by_clusters.file.given else { return Ok(by_clusters) };
    // An s-plex need not be connected, so the edits may split a cluster further.
    let may_be_split = !clustered.left_out.is_empty();
    if changed.clusters == clustered.clusters
        || (may_be_split && refines(&changed.clusters, &clustered.clusters))
    {
        return Ok(by_changes);
    }
    Err("its `clusters` and its lists of changes differ: remove one of the two".into())
}

/// Whether each of the `fine` clusters lies within one of the `coarse` ones.
fn refines(fine: &[Vec<Vertex>], coarse: &[Vec<Vertex>]) -> bool {
    let mut cluster_of = FxHashMap::default();
    for (label, members) in coarse.iter().enumerate() {
        cluster_of.extend(members.iter().map(|&v| (v, label)));
    }
    fine.iter().all(|members| members.iter().all(|v| cluster_of.get(v) == cluster_of.get(&members[0])))
}
