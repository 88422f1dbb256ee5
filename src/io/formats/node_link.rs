//! Node-link JSON, as networkx, D3 and Cytoscape write it.
//!
//! Items are handled as they are parsed, since a tree of values would take far more memory than the graph.

use std::fmt;

use clustercert_checker::{Instance, Link, Vertex};
use rustc_hash::FxHashMap;
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::declared::{Declared, SIDE_ATTRIBUTES};
use crate::request::{Builder, Direction};
use crate::text::number::Decimal;
use crate::text::{Error, Result};

type Object = Map<String, Value>;

struct Reader {
    builder: Builder,
    vertices: Declared,
    nodes: usize,
    /// In old D3 files the nodes have no ids, and links give their positions or their names.
    positions: FxHashMap<String, Vertex>,
    edges: Option<usize>,
    direction: Direction,
}

/// What a JSON value stands for.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Graph,
    Nodes,
    Edges,
    NonEdges,
    /// networkx's `adjacency_data`: a list of neighbours per node.
    Adjacency,
    /// Cytoscape's nodes and edges in one list.
    Elements,
}

pub fn parse(text: &str) -> Result<Builder> {
    crate::io::nesting::check_json(text)?;
    let mut reader = Reader {
        builder: Builder::default(),
        vertices: Declared::new(text),
        nodes: 0,
        positions: FxHashMap::default(),
        edges: None,
        direction: Direction::Undeclared,
    };
    let mut json = serde_json::Deserializer::from_str(text);
    Seed(&mut reader, Part::Graph).deserialize(&mut json).and_then(|()| json.end()).map_err(json_error)?;
    reader.edges.ok_or("this JSON has no list of `links` or `edges`")?;
    reader.builder.declare_all(reader.direction);
    reader.vertices.finish(&mut reader.builder)?;
    Ok(reader.builder)
}

pub fn json_error(error: serde_json::Error) -> Error {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let advice = if error.is_eof() { ": the file may have been cut short" } else { "" };
    Error::at(error.line().max(1), format!("{cause} (JSON, column {}){advice}", error.column()))
}

/// A vertex name as JSON gives it. A list is one of networkx's tuples, and is spelled as in Python.
pub fn name_of(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        Value::Array(items) => {
            let spelled =
                |item: &Value| item.as_str().map(|text| format!("'{text}'")).or_else(|| name_of(item));
            Some(format!("({})", items.iter().map(spelled).collect::<Option<Vec<_>>>()?.join(", ")))
        }
        _ => None,
    }
}

/// The first of `keys` that is present, in any letter case.
fn field<'a>(object: &'a Object, keys: &[&str]) -> Option<&'a Value> {
    let find =
        |key: &&str| object.iter().find(|entry| entry.0.eq_ignore_ascii_case(key) && !entry.1.is_null());
    keys.iter().find_map(find).map(|entry| entry.1)
}

fn attribute(object: &Object, keys: &[&str]) -> Option<String> {
    let object = object.get("attributes").and_then(Value::as_object).unwrap_or(object);
    field(object, keys).map(|weight| weight.as_str().map_or_else(|| weight.to_string(), String::from))
}

impl Reader {
    fn item(&mut self, part: Part, position: usize, item: &Value) -> Result<()> {
        let item = item
            .get("data")
            .filter(|data| data.is_object() && item.get("id").or(item.get("source")).is_none())
            .unwrap_or(item);
        match (part, item) {
            (Part::Nodes, Value::Object(node)) => self.node(node),
            (Part::Nodes, bare) => self.node(&Object::from_iter([("id".into(), bare.clone())])),
            (Part::Elements, Value::Object(node)) if field(node, &["source", "from"]).is_none() => {
                self.node(node)
            }
            (Part::Adjacency, Value::Array(neighbours)) if position < self.nodes => {
                for neighbour in neighbours {
                    let weight = neighbour.as_object().and_then(|edge| attribute(edge, &["weight"]));
                    let v = self.end(neighbour.get("id"))?;
                    // An undirected edge is listed at both ends.
                    if self.direction == Direction::Directed || position <= v as usize {
                        self.edge(Part::Edges, position as Vertex, v, weight)?;
                    }
                }
                Ok(())
            }
            (_, Value::Object(edge)) => {
                let u = self.end(field(edge, &["source", "from"]))?;
                let v = self.end(field(edge, &["target", "to"]))?;
                self.edge(part, u, v, attribute(edge, &["weight", "value"]))
            }
            (Part::Edges | Part::Elements, Value::Array(ends)) if (2..=3).contains(&ends.len()) => {
                let (u, v) = (self.end(ends.first())?, self.end(ends.get(1))?);
                let weight = ends.get(2).and_then(|third| match third {
                    Value::Object(attributes) => attribute(attributes, &["weight"]),
                    weight => name_of(weight),
                });
                self.edge(part, u, v, weight)
            }
            _ => Err("expected an edge with a `source` and a `target`".into()),
        }
    }

    fn node(&mut self, node: &Object) -> Result<()> {
        let name = field(node, &["name", "label"]).and_then(name_of);
        let v = match field(node, &["id", "key"]) {
            Some(id) => {
                self.vertices.declare(&name_of(id).ok_or("a node's id is neither text nor a number")?)?
            }
            None => {
                self.positions.extend(name.clone().map(|name| (name, self.nodes as Vertex)));
                self.vertices.declare(&self.nodes.to_string())?
            }
        };
        // Cytoscape's ids are its own serial numbers.
        if let Some(name) =
            name.filter(|_| field(node, &["id", "key"]).is_none() || node.contains_key("SUID"))
        {
            self.vertices.label(v, &name);
        }
        if let Some(weight) = attribute(node, &["weight"]) {
            self.builder.vertex_weight(v, &weight, 0);
        }
        if let Some(side) = attribute(node, &SIDE_ATTRIBUTES) {
            self.vertices.side(v, &side);
        }
        self.nodes += 1;
        Ok(())
    }

    fn end(&mut self, end: Option<&Value>) -> Result<Vertex> {
        let end = end.map(|end| end.get("id").unwrap_or(end));
        if let Some(Value::String(name)) = end
            && let Some(&position) = self.positions.get(name)
        {
            return self.vertices.mention(&position.to_string(), 0);
        }
        self.vertices.mention(&end.and_then(name_of).ok_or("an edge lacks its `source` or its `target`")?, 0)
    }

    fn edge(&mut self, part: Part, u: Vertex, v: Vertex, weight: Option<String>) -> Result<()> {
        if part == Part::NonEdges {
            let cost = weight.as_deref().and_then(Decimal::parse).filter(|cost| !cost.is_negative());
            self.builder.non_edges.push((u, v, cost.ok_or("a non-edge needs a `weight` of 0 or more")?));
            return Ok(());
        }
        *self.edges.get_or_insert(0) += 1;
        self.builder.edge(u, v, weight.as_deref(), 0)
    }
}

struct Seed<'a>(&'a mut Reader, Part);

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> std::result::Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("lists of `nodes` and `links`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<(), A::Error> {
        if self.1 != Part::Graph {
            return Err(de::Error::custom("nodes and edges must come as lists"));
        }
        while let Some(key) = map.next_key::<String>()? {
            match key.to_lowercase().as_str() {
                "nodes" | "vertices" => map.next_value_seed(Seed(self.0, Part::Nodes))?,
                "links" | "edges" => map.next_value_seed(Seed(self.0, Part::Edges))?,
                "non_edges" => map.next_value_seed(Seed(self.0, Part::NonEdges))?,
                "adjacency" => map.next_value_seed(Seed(self.0, Part::Adjacency))?,
                "elements" => map.next_value_seed(Seed(self.0, Part::Graph))?,
                "directed" => self.0.direction = Direction::declared(map.next_value::<Value>()? == true),
                _ => _ = map.next_value::<IgnoredAny>()?,
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<(), A::Error> {
        let part = if self.1 == Part::Graph { Part::Elements } else { self.1 };
        if part != Part::Nodes {
            self.0.edges.get_or_insert(0);
        }
        let mut position = 0;
        while let Some(item) = items.next_element::<Value>()? {
            self.0.item(part, position, &item).map_err(de::Error::custom)?;
            position += 1;
        }
        Ok(())
    }
}

/// Non-edges with an insertion cost of their own go into a further list, `non_edges`.
pub fn node_link_text(instance: &Instance, vertex_weights: bool, edge_weights: bool) -> String {
    let name = |v: Vertex| Value::from(instance.name(v));
    let weight = |wanted: bool, units: i64| match wanted {
        true => format!(", \"weight\": {}", instance.spell_weight(units)),
        false => String::new(),
    };
    let list = |key: &str, items: Vec<String>| format!("\"{key}\": [\n{}\n]", items.join(",\n"));
    let pairs = |links: &mut dyn Iterator<Item = Link>| {
        let pair = |(u, v, w)| {
            format!("{{\"source\": {}, \"target\": {}{}}}", name(u), name(v), weight(edge_weights, w))
        };
        links.map(pair).collect()
    };
    let node =
        |v| format!("{{\"id\": {}{}}}", name(v), weight(vertex_weights, instance.graph.vertex_weight(v)));
    let mut lists = vec![
        list("nodes", instance.graph.vertices().map(node).collect()),
        list("edges", pairs(&mut instance.links())),
    ];
    if let Some(priced) = instance.priced_non_edges.as_ref().filter(|_| instance.problem.is_editing()) {
        lists.push(list("non_edges", pairs(&mut priced.edges())));
    }
    format!("{{\"directed\": {}, \"multigraph\": false, {}}}\n", instance.is_directed(), lists.join(", "))
}
