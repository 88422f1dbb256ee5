//! Solutions in brackets: our JSON, and the lists and dictionaries that other programs save.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value};

use super::distinct_keys::DistinctKeys;
use super::positions::membership;
use super::reader::{Mention, Reader, Reading};
use super::records::{self, label_of};
use super::{SolutionFormat as Format, is_vertex_set, literal};
use crate::io::json::{self, json_error, name_of};
use crate::request::Given;
use crate::text::{Error, Result};

const SHAPES: &str = "expected a list of clusters, a list of labels, or a label for each vertex";

/// None if the text is not of this kind.
pub fn read(text: &str, reader: &Reader) -> Result<Option<Reading>> {
    let format = reader.options.format;
    let start = json::after_comments(text);
    if start.starts_with("Clustering with ") {
        return Ok(Some(printed_by_igraph(start, reader)));
    }
    let first_names = start.lines().next().unwrap_or("");
    let is_name = ['\t', ',', ' ']
        .iter()
        .any(|&mark| first_names.split(mark).next().is_some_and(|name| reader.knows(name)));
    let bracketed = ["[", "{", "(", "frozenset(", "array("].iter().any(|opener| start.starts_with(opener));
    if format != Some(Format::Json) && (!bracketed || is_name) {
        return Ok(None);
    }
    let standard = json::standard(text)?;
    let value = match serde_json::from_str(&standard) {
        // serde_json keeps the last of two equal keys, which would hide an overlap.
        Ok(value) => serde_json::from_str::<DistinctKeys>(&standard).map(|_| value).map_err(json_error)?,
        Err(error) if !bracketed => return Err(json_error(error)),
        Err(_) => literal::parse(start)?,
    };
    let mut reading = match &value {
        Value::Object(object) => object_reading(object, format, reader)?,
        Value::Array(items) => list_reading(items, format, reader)?,
        _ => return Err(SHAPES.into()),
    };
    reading.file.format = Format::Json;
    Ok(Some(reading))
}

/// A line of counts, then `[0] a, b, c` for each cluster, wrapped over further lines.
fn printed_by_igraph(text: &str, reader: &Reader) -> Reading {
    let mut groups: Vec<Vec<Mention>> = Vec::new();
    for (number, line) in (1..).zip(text.lines()).skip(1) {
        let numbered = line.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        groups.extend(numbered.map(|_| Vec::new()));
        let names = numbered
            .map_or(line, |(_, names)| names)
            .split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty());
        if let Some(group) = groups.last_mut() {
            group.extend(names.map(|name| (number, name)));
        }
    }
    reader.clusters(Format::Clusters, &groups)
}

fn names(list: &Value) -> Result<Vec<String>> {
    let names = list.as_array().and_then(|items| items.iter().map(name_of).collect());
    names.ok_or_else(|| Error::from("expected a list of vertex names"))
}

fn mentions(names: &[String]) -> Vec<Mention<'_>> {
    names.iter().map(|name| (0, name.as_str())).collect()
}

fn edits<'a>(pairs: impl Iterator<Item = &'a Value>, reader: &Reader) -> Result<Reading> {
    let pairs = pairs.map(names).collect::<Result<Vec<_>>>()?;
    let pairs =
        pairs.iter().map(|pair| mentions(pair).try_into().map_err(|_| "an edit must be two vertices".into()));
    Ok(reader.edits(&pairs.collect::<Result<Vec<_>>>()?))
}

fn clusters<'a>(lists: impl Iterator<Item = &'a Value>, reader: &Reader) -> Result<Reading> {
    let groups = lists.map(names).collect::<Result<Vec<_>>>()?;
    Ok(reader.clusters(Format::Json, &groups.iter().map(|group| mentions(group)).collect::<Vec<_>>()))
}

fn list_reading(items: &[Value], format: Option<Format>, reader: &Reader) -> Result<Reading> {
    let vertex_set = is_vertex_set(&reader.instance.problem);
    let is_vertex = |item: &Value| !item.is_array() || name_of(item).is_some_and(|name| reader.knows(&name));
    if format == Some(Format::Edits) {
        edits(items.iter(), reader)
    } else if let Some(records) = records::of_list(items) {
        records.read(reader)
    } else if items.iter().all(is_vertex) && (vertex_set || !items.is_empty()) {
        let words: Vec<_> = items.iter().map(label_of).collect();
        match vertex_set && format != Some(Format::Labels) {
            true => Ok(reader.vertices(mentions(&words))),
            false => membership(&words.iter().map(String::as_str).collect::<Vec<_>>(), reader),
        }
    } else if let Some(pairs) = labelled_pairs(items, reader) {
        Ok(reader.labels(pairs.iter().map(|[name, label]| ((0, &**name), &**label))))
    } else {
        clusters(items.iter(), reader)
    }
}

/// A pair for each vertex, as `dict.items()` gives them. Clusters of two would be half as many.
fn labelled_pairs(items: &[Value], reader: &Reader) -> Option<Vec<[String; 2]>> {
    let pair = |item: &Value| <[String; 2]>::try_from(names(item).ok()?).ok();
    let pairs: Vec<_> = items.iter().map(pair).collect::<Option<_>>()?;
    let vertices: FxHashSet<_> = pairs.iter().filter_map(|[name, _]| reader.get(name)).collect();
    (vertices.len() == reader.vertex_count() && vertices.len() > 1).then_some(pairs)
}

fn object_reading(object: &Map<String, Value>, format: Option<Format>, reader: &Reader) -> Result<Reading> {
    if let Some(records) = records::of_object(object, reader) {
        return records.read(reader);
    }
    let problem = &reader.instance.problem;
    let list = |key: &str| object.get(key).and_then(Value::as_array);
    let wrapped = ["clusters", "communities", "partition", "membership", "labels"]
        .into_iter()
        .find_map(|key| object.get(key).filter(|value| value.is_array() || value.is_object()));
    let edit_lists = [list("inserted_edges"), list("deleted_edges")];
    // Only the edits say which pairs an s-plex leaves out.
    let by_edits = edit_lists.iter().any(Option::is_some)
        && !is_vertex_set(problem)
        && (wrapped.is_none() || (problem.is_editing() && edit_lists[0].is_some()));
    let same_problem = object.get("problem").is_none_or(|name| name == problem.name());
    let deleted = object.get("deleted_vertices").filter(|list| list.is_array() && problem.deletes_vertices());
    let changes = match deleted {
        Some(deleted) => Some(reader.vertices(mentions(&names(deleted)?))),
        None if by_edits && same_problem => Some(edits(edit_lists.into_iter().flatten().flatten(), reader)?),
        None => None,
    };
    let grouped = match wrapped {
        Some(Value::Array(items)) if object.contains_key("clusters") && items.iter().all(Value::is_array) => {
            Some(clusters(items.iter(), reader)?)
        }
        Some(Value::Array(items)) => Some(list_reading(items, format, reader)?),
        Some(Value::Object(inner)) => Some(object_reading(inner, format, reader)?),
        _ => None,
    };
    match (changes, grouped) {
        (Some(changes), Some(grouped)) if same_problem => agreed(changes, grouped),
        (Some(reading), _) | (_, Some(reading)) => Ok(reading),
        _ if object.contains_key("status") && object.contains_key("problem") => {
            Err("this result holds no solution".into())
        }
        _ if object.values().all(Value::is_array) => clusters(object.values(), reader),
        _ if object.values().any(|value| value.is_array() || value.is_object()) => Err(SHAPES.into()),
        _ => {
            let labels: Vec<_> = object.values().map(label_of).collect();
            Ok(reader.labels(object.keys().zip(&labels).map(|(name, label)| ((0, &**name), &**label))))
        }
    }
}

/// Someone may have changed one half of our JSON and not the other.
fn agreed(changes: Reading, grouped: Reading) -> Result<Reading> {
    let (Given::Solution(ours), Given::Solution(theirs)) = (&changes.file.given, &grouped.file.given) else {
        return Ok(if matches!(changes.file.given, Given::Solution(_)) { grouped } else { changes });
    };
    // An s-plex need not be connected, so the edits may split a cluster further.
    let mut cluster_of = FxHashMap::default();
    for (label, members) in theirs.clusters.iter().enumerate() {
        cluster_of.extend(members.iter().map(|&v| (v, label)));
    }
    let within_one =
        |members: &Vec<_>| members.iter().all(|v| cluster_of.get(v) == cluster_of.get(&members[0]));
    let split = !theirs.left_out.is_empty() && ours.clusters.iter().all(within_one);
    match ours.clusters == theirs.clusters || split {
        true => Ok(changes),
        false => Err("its `clusters` and its lists of changes differ: remove one of the two".into()),
    }
}
