//! Node-link JSON, as networkx, D3 and Cytoscape write it.
//!
//! Items are handled as they are parsed, since a tree of values would take far more memory than the graph.
//! Keys may come in any order, so one pass reads the nodes and another the edges.

use std::borrow::Cow;
use std::fmt;

use clustercert_checker::{Instance, Link, Vertex};
use rustc_hash::FxHashMap;
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::attributes::{WeightAttribute, value};
use super::declared::{Declared, SIDE_ATTRIBUTES};
use crate::io::graph_file::ReadOptions;
use crate::io::json::{json_error, name_of, standard};
use crate::request::{Builder, Direction};
use crate::text::Result;
use crate::text::number::{Decimal, float_spelled_integer};

type Object = Map<String, Value>;

const SOURCES: [&str; 2] = ["source", "from"];
const TARGETS: [&str; 2] = ["target", "to"];

struct Reader<'a> {
    builder: Builder,
    vertices: Declared,
    weights: WeightAttribute<'a>,
    nodes: usize,
    /// In old D3 files the nodes have no ids, and links give their positions or their names.
    positions: FxHashMap<String, Vertex>,
    /// In those of old networkx, links give positions although the nodes have ids.
    ends_are_positions: bool,
    reads_nodes: bool,
    has_edge_list: bool,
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

pub fn parse(text: &str, options: &ReadOptions) -> Result<Builder> {
    let text = standard(text)?;
    let mut reader = Reader::run(&text, options, false)?;
    if reader.vertices.lacks_some()
        && let Ok(by_position) = Reader::run(&text, options, true)
    {
        reader = by_position;
        reader.builder.notices.push("took the ends of the links as positions in the list of nodes".into());
    }
    reader.weights.finish(&mut reader.builder)?;
    reader.vertices.finish(&mut reader.builder)?;
    Ok(reader.builder)
}

/// The first of `keys` that is present. A key spelled just so comes before one in another letter case.
fn field<'a>(object: &'a Object, keys: &[&str]) -> Option<(&'a String, &'a Value)> {
    let present = || object.iter().filter(|(_, value)| !value.is_null());
    keys.iter().find_map(|&key| {
        present()
            .find(|(name, _)| *name == key)
            .or_else(|| present().find(|(name, _)| name.eq_ignore_ascii_case(key)))
    })
}

/// The object's attributes as text, but for the `skipped` keys. Graphology keeps them in an object of their own.
fn attributes<'a>(object: &'a Object, skipped: &[&String]) -> Vec<(&'a str, Cow<'a, str>)> {
    let object = object.get("attributes").and_then(Value::as_object).unwrap_or(object);
    let text = |value: &'a Value| value.as_str().map_or_else(|| value.to_string().into(), Cow::from);
    let kept = object.iter().filter(|(name, value)| !value.is_null() && !skipped.contains(name));
    kept.map(|(name, value)| (name.as_str(), text(value))).collect()
}

fn borrowed<'a>(attributes: &'a [(&'a str, Cow<'a, str>)]) -> Vec<(&'a str, &'a str)> {
    attributes.iter().map(|(name, value)| (*name, &**value)).collect()
}

/// To Python, 2.0 and 2 are the same node.
fn id_of(value: &Value) -> Option<String> {
    let name = name_of(value)?;
    Some(float_spelled_integer(&name).filter(|_| value.is_number()).unwrap_or(name))
}

impl<'a> Reader<'a> {
    fn run(text: &str, options: &'a ReadOptions, ends_are_positions: bool) -> Result<Self> {
        let mut reader = Self {
            builder: Builder::default(),
            vertices: Declared::new(text),
            weights: WeightAttribute::new(options),
            nodes: 0,
            positions: FxHashMap::default(),
            ends_are_positions,
            reads_nodes: true,
            has_edge_list: false,
        };
        for reads_nodes in [true, false] {
            reader.reads_nodes = reads_nodes;
            let mut json = serde_json::Deserializer::from_str(text);
            Seed(&mut reader, Part::Graph)
                .deserialize(&mut json)
                .and_then(|()| json.end())
                .map_err(json_error)?;
        }
        if reader.has_edge_list {
            Ok(reader)
        } else {
            Err("this JSON has no list of `links` or `edges`".into())
        }
    }

    fn item(&mut self, part: Part, position: usize, item: &Value) -> Result<()> {
        let is_wrapper = item.get("id").or(item.get("source")).is_none();
        let item = item.get("data").filter(|data| data.is_object() && is_wrapper).unwrap_or(item);
        let is_element_node = item.as_object().is_some_and(|object| field(object, &SOURCES).is_none());
        let is_node = part == Part::Nodes || (part == Part::Elements && is_element_node);
        match (part, item) {
            _ if is_node != self.reads_nodes => Ok(()),
            (_, Value::Object(node)) if is_node => self.node(node),
            (Part::Nodes, bare) => self.node(&Object::from_iter([("id".into(), bare.clone())])),
            (Part::Adjacency, Value::Array(neighbours)) if position < self.nodes => {
                neighbours.iter().try_for_each(|neighbour| self.neighbour(position as Vertex, neighbour))
            }
            (_, Value::Object(edge)) => {
                let ends = field(edge, &SOURCES).zip(field(edge, &TARGETS));
                let (source, target) = ends.ok_or("an edge lacks its `source` or its `target`")?;
                let (u, v) = (self.end(source.1)?, self.end(target.1)?);
                self.edge(part, u, v, &attributes(edge, &[source.0, target.0]))
            }
            (Part::Edges | Part::Elements, Value::Array(ends)) if (2..=3).contains(&ends.len()) => {
                let (u, v) = (self.end(&ends[0])?, self.end(&ends[1])?);
                match ends.get(2) {
                    Some(Value::Object(edge)) => self.edge(part, u, v, &attributes(edge, &[])),
                    weight => self.builder.edge(u, v, weight.and_then(name_of).as_deref(), 0),
                }
            }
            _ => Err("expected an edge with a `source` and a `target`".into()),
        }
    }

    fn node(&mut self, node: &Object) -> Result<()> {
        let name = field(node, &["name", "label"]).and_then(|(_, name)| name_of(name));
        let id = field(node, &["id", "key"]).map(|(_, id)| id);
        let v = match id {
            Some(id) => {
                let spelled = name_of(id).ok_or("a node's id is neither text nor a number")?;
                let v = self.vertices.declare(&id_of(id).unwrap_or_default())?;
                if self.vertices.ids()[v as usize] != spelled {
                    self.vertices.label(v, &spelled);
                }
                v
            }
            None => {
                self.positions.extend(name.clone().map(|name| (name, self.nodes as Vertex)));
                self.vertices.declare(&self.nodes.to_string())?
            }
        };
        // Cytoscape's ids are its own serial numbers.
        if let Some(name) = name.filter(|_| id.is_none() || node.contains_key("SUID")) {
            self.vertices.label(v, &name);
        }
        let attributes = attributes(node, &[]);
        let attributes = borrowed(&attributes);
        if let Some(weight) = value(&attributes, &["weight"]) {
            self.builder.vertex_weight(v, weight, 0);
        }
        self.vertices.side(v, value(&attributes, &SIDE_ATTRIBUTES));
        self.nodes += 1;
        Ok(())
    }

    fn neighbour(&mut self, u: Vertex, neighbour: &Value) -> Result<()> {
        let edge = neighbour.as_object().ok_or("expected a neighbour with an `id`")?;
        let (key, id) = field(edge, &["id"]).ok_or("expected a neighbour with an `id`")?;
        let v = self.end(id)?;
        // An undirected edge is listed at both ends.
        if self.builder.direction == Direction::Directed || u <= v {
            self.edge(Part::Edges, u, v, &attributes(edge, &[key]))?;
        }
        Ok(())
    }

    fn end(&mut self, end: &Value) -> Result<Vertex> {
        let end = end.get("id").unwrap_or(end);
        if self.ends_are_positions {
            let position = end.as_u64().filter(|&position| position < self.nodes as u64);
            return Ok(position.ok_or("this end is no position")? as Vertex);
        } else if let Some(&position) = end.as_str().and_then(|name| self.positions.get(name)) {
            return Ok(position);
        }
        let id = if self.nodes > 0 { id_of(end) } else { name_of(end) };
        self.vertices.mention(&id.ok_or("an edge lacks its `source` or its `target`")?, 0)
    }

    fn edge(&mut self, part: Part, u: Vertex, v: Vertex, attributes: &[(&str, Cow<str>)]) -> Result<()> {
        let weight = self.weights.pick(&borrowed(attributes));
        if part != Part::NonEdges {
            return self.builder.edge(u, v, weight, 0);
        }
        let cost = weight.and_then(Decimal::parse).filter(|cost| !cost.is_negative());
        self.builder.non_edges.push((u, v, cost.ok_or("a non-edge needs a `weight` of 0 or more")?));
        Ok(())
    }
}

struct Seed<'a, 'b>(&'a mut Reader<'b>, Part);

impl<'de> DeserializeSeed<'de> for Seed<'_, '_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> std::result::Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Seed<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("lists of `nodes` and `links`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<(), A::Error> {
        let Self(reader, Part::Graph) = self else {
            return Err(de::Error::custom("nodes and edges must come as lists"));
        };
        while let Some(key) = map.next_key::<String>()? {
            match (key.to_lowercase().as_str(), reader.reads_nodes) {
                ("nodes" | "vertices", true) => map.next_value_seed(Seed(reader, Part::Nodes))?,
                ("links" | "edges", false) => map.next_value_seed(Seed(reader, Part::Edges))?,
                ("non_edges", false) => map.next_value_seed(Seed(reader, Part::NonEdges))?,
                ("adjacency", false) => map.next_value_seed(Seed(reader, Part::Adjacency))?,
                ("elements", _) => map.next_value_seed(Seed(reader, Part::Graph))?,
                ("directed", true) => {
                    reader.builder.direction = Direction::declared(map.next_value::<Value>()? == true)
                }
                _ => _ = map.next_value::<IgnoredAny>()?,
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<(), A::Error> {
        let part = if self.1 == Part::Graph { Part::Elements } else { self.1 };
        self.0.has_edge_list |= part != Part::Nodes;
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
