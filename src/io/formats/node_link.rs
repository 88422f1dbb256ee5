//! Node-link JSON, as networkx, D3 and Cytoscape write it.
//!
//! Items are handled as they are parsed, since a tree of values would take far more memory than the graph.
//! Keys may come in any order, so one pass reads the nodes and another the edges.

use std::borrow::Cow;
use std::fmt;

use clustercert_checker::Vertex;
use rustc_hash::FxHashMap;
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::attributes::{Attribute, WeightAttribute, direction, value};
use super::declared::DeclaredVertices;
use crate::io::json::{json_error, name_of, standard};
use crate::io::read_options::ReadOptions;
use crate::request::{Builder, Direction};
use crate::text::number::{Decimal, float_spelled_integer};
use crate::text::{Result, shown};

type JsonObject = Map<String, Value>;
/// A key with its value as text.
type JsonAttribute<'a> = (&'a str, Cow<'a, str>);

const SOURCES: [&str; 2] = ["source", "from"];
const TARGETS: [&str; 2] = ["target", "to"];
const MISSING_END: &str = "an edge lacks its `source` or its `target`";
/// Items come without their lines. The JSON parser adds its own to an error.
const UNKNOWN_LINE: usize = 0;

/// What a JSON value stands for.
#[derive(Clone, Copy, PartialEq)]
enum JsonPart {
    Graph,
    Nodes,
    Edges,
    NonEdges,
    /// networkx's `adjacency_data`: a list of neighbours per node.
    Adjacency,
    /// Cytoscape's nodes and edges in one list.
    Elements,
}

#[derive(Clone, Copy, PartialEq)]
enum JsonPass {
    Nodes,
    Edges,
}

/// How a link refers to its ends.
#[derive(Clone, Copy, PartialEq)]
enum LinkEnds {
    Ids,
    /// In the files of old networkx, links give positions although the nodes have ids.
    Positions,
}

struct NodeLinkParser<'a> {
    builder: Builder,
    vertices: DeclaredVertices,
    weights: WeightAttribute<'a>,
    link_ends: LinkEnds,
    pass: JsonPass,
    node_count: usize,
    /// In old D3 files the nodes have no ids, and links give their positions or their names.
    /// A name that several nodes share has no position.
    position_of_name: FxHashMap<String, Option<Vertex>>,
    has_edge_list: bool,
}

pub fn parse(text: &str, options: &ReadOptions) -> Result<Builder> {
    let text = standard(text)?;
    let mut parser = NodeLinkParser::run(&text, options, LinkEnds::Ids)?;
    if parser.vertices.lacks_some()
        && let Ok(by_position) = NodeLinkParser::run(&text, options, LinkEnds::Positions)
    {
        parser = by_position;
        parser.builder.notices.push("took the ends of the links as positions in the list of nodes".into());
    }
    parser.weights.finish(&mut parser.builder)?;
    parser.vertices.finish(&mut parser.builder)?;
    Ok(parser.builder)
}

/// The first of `keys` that is present. A key spelled just so comes before one in another letter case.
fn field<'a>(object: &'a JsonObject, keys: &[&str]) -> Option<(&'a String, &'a Value)> {
    let present = || object.iter().filter(|(_, value)| !value.is_null());
    keys.iter().find_map(|&key| {
        let exact = present().find(|(name, _)| *name == key);
        exact.or_else(|| present().find(|(name, _)| name.eq_ignore_ascii_case(key)))
    })
}

/// The object's attributes, but for the `skipped` keys. Graphology keeps them in an object of their own.
fn attributes<'a>(object: &'a JsonObject, skipped: &[&String]) -> Vec<JsonAttribute<'a>> {
    let object = object.get("attributes").and_then(Value::as_object).unwrap_or(object);
    let text = |value: &'a Value| value.as_str().map_or_else(|| value.to_string().into(), Cow::from);
    let kept = object.iter().filter(|(name, value)| !value.is_null() && !skipped.contains(name));
    kept.map(|(name, value)| (name.as_str(), text(value))).collect()
}

fn borrowed<'a>(attributes: &'a [JsonAttribute<'a>]) -> Vec<Attribute<'a>> {
    attributes.iter().map(|(name, value)| (*name, &**value)).collect()
}

/// To Python, 2.0 and 2 are the same node.
fn id_of(value: &Value) -> Option<String> {
    let name = name_of(value)?;
    if value.is_number() { float_spelled_integer(&name).or(Some(name)) } else { Some(name) }
}

fn direction_of(value: &Value) -> Result<Direction> {
    match value {
        Value::Null => Ok(Direction::Undirected),
        Value::String(text) => direction(text),
        // R writes a single value as a list of one.
        Value::Array(items) if items.len() == 1 => direction_of(&items[0]),
        other => direction(&other.to_string()),
    }
}

/// Cytoscape wraps each node and edge in `{"data": ...}`.
fn unwrapped(item: &Value) -> &Value {
    match item.get("data") {
        Some(data) if data.is_object() && item.get("id").is_none() && item.get("source").is_none() => data,
        _ => item,
    }
}

impl<'a> NodeLinkParser<'a> {
    fn run(text: &str, options: &'a ReadOptions, link_ends: LinkEnds) -> Result<Self> {
        let mut parser = Self {
            builder: Builder::default(),
            vertices: DeclaredVertices::new(text),
            weights: WeightAttribute::new(options),
            link_ends,
            pass: JsonPass::Nodes,
            node_count: 0,
            position_of_name: FxHashMap::default(),
            has_edge_list: false,
        };
        for pass in [JsonPass::Nodes, JsonPass::Edges] {
            parser.pass = pass;
            let mut json = serde_json::Deserializer::from_str(text);
            let visitor = PartVisitor { parser: &mut parser, part: JsonPart::Graph };
            visitor.deserialize(&mut json).map_err(json_error)?;
            json.end().map_err(json_error)?;
        }
        if !parser.has_edge_list {
            return Err("this JSON has no list of `links` or `edges`".into());
        }
        Ok(parser)
    }

    /// Handles the item at `position` in a list, if it belongs to this pass.
    fn add_item(&mut self, part: JsonPart, position: usize, item: &Value) -> Result<()> {
        let item = unwrapped(item);
        let is_node = match part {
            JsonPart::Nodes => true,
            JsonPart::Elements => item.as_object().is_some_and(|object| field(object, &SOURCES).is_none()),
            _ => false,
        };
        match (self.pass, item) {
            (JsonPass::Nodes, Value::Object(node)) if is_node => self.add_node(node),
            (JsonPass::Nodes, id) if is_node => {
                self.add_node(&JsonObject::from_iter([("id".into(), id.clone())]))
            }
            (JsonPass::Edges, _) if !is_node => self.add_edges(part, position, item),
            _ => Ok(()),
        }
    }

    fn add_node(&mut self, node: &JsonObject) -> Result<()> {
        let name = field(node, &["name", "label"]).and_then(|(_, name)| name_of(name));
        let id = field(node, &["id", "key"]).map(|(_, id)| id);
        let v = match id {
            Some(id) => self.declare_by_id(id)?,
            None => self.declare_by_position(name.as_deref())?,
        };
        // Cytoscape's ids are its own serial numbers.
        if let Some(name) = name
            && (id.is_none() || node.contains_key("SUID"))
        {
            self.vertices.label(v, &name);
        }
        let attributes = attributes(node, &[]);
        let attributes = borrowed(&attributes);
        if let Some(weight) = value(&attributes, &["weight"]) {
            self.builder.vertex_weight(v, weight, UNKNOWN_LINE);
        }
        self.vertices.note_side(v, &attributes);
        self.node_count += 1;
        Ok(())
    }

    fn declare_by_id(&mut self, id: &Value) -> Result<Vertex> {
        let spelled = name_of(id).ok_or("a node's id is neither text nor a number")?;
        let plain = id_of(id).unwrap_or_default();
        let v = self.vertices.declare(&plain)?;
        if plain != spelled {
            self.vertices.label(v, &spelled);
        }
        Ok(v)
    }

    fn declare_by_position(&mut self, name: Option<&str>) -> Result<Vertex> {
        if let Some(name) = name {
            let entry = self.position_of_name.entry(name.into());
            entry.and_modify(|position| *position = None).or_insert(Some(self.node_count as Vertex));
        }
        self.vertices.declare(&self.node_count.to_string())
    }

    /// The item is one edge, as an object or as a list, or all the neighbours of the node at `position`.
    fn add_edges(&mut self, part: JsonPart, position: usize, item: &Value) -> Result<()> {
        match (part, item) {
            (JsonPart::Adjacency, Value::Array(neighbours)) if position < self.node_count => {
                for neighbour in neighbours {
                    self.add_neighbour(position as Vertex, neighbour)?;
                }
                Ok(())
            }
            (_, Value::Object(edge)) => {
                let (source_key, source) = field(edge, &SOURCES).ok_or(MISSING_END)?;
                let (target_key, target) = field(edge, &TARGETS).ok_or(MISSING_END)?;
                let u = self.vertex_of_end(source)?;
                let v = self.vertex_of_end(target)?;
                self.add_pair(part, u, v, &attributes(edge, &[source_key, target_key]))
            }
            (JsonPart::Edges | JsonPart::Elements, Value::Array(edge)) if (2..=3).contains(&edge.len()) => {
                let u = self.vertex_of_end(&edge[0])?;
                let v = self.vertex_of_end(&edge[1])?;
                match edge.get(2) {
                    Some(Value::Object(third)) => self.add_pair(part, u, v, &attributes(third, &[])),
                    weight => self.builder.edge(u, v, weight.and_then(name_of).as_deref(), UNKNOWN_LINE),
                }
            }
            _ => Err("expected an edge with a `source` and a `target`".into()),
        }
    }

    fn add_neighbour(&mut self, u: Vertex, neighbour: &Value) -> Result<()> {
        let expected = "expected a neighbour with an `id`";
        let edge = neighbour.as_object().ok_or(expected)?;
        let (id_key, id) = field(edge, &["id"]).ok_or(expected)?;
        let v = self.vertex_of_end(id)?;
        // An undirected edge is listed at both ends.
        if self.builder.direction == Direction::Directed || u <= v {
            self.add_pair(JsonPart::Edges, u, v, &attributes(edge, &[id_key]))?;
        }
        Ok(())
    }

    fn vertex_of_end(&mut self, end: &Value) -> Result<Vertex> {
        // D3's layouts put the whole node in place of its id.
        let end = end.get("id").unwrap_or(end);
        if self.link_ends == LinkEnds::Positions {
            return match end.as_u64() {
                Some(position) if position < self.node_count as u64 => Ok(position as Vertex),
                _ => Err("this end is no position".into()),
            };
        }
        if let Some((name, position)) =
            end.as_str().and_then(|name| self.position_of_name.get_key_value(name))
        {
            let cause =
                || format!("a link ends at {}, which several nodes are called: give them ids", shown(name));
            return position.ok_or_else(|| cause().into());
        }
        let id = if self.node_count > 0 { id_of(end) } else { name_of(end) };
        self.vertices.mention(&id.ok_or(MISSING_END)?, UNKNOWN_LINE)
    }

    /// Adds an edge, or a non-edge with the cost of inserting it.
    fn add_pair(&mut self, part: JsonPart, u: Vertex, v: Vertex, attributes: &[JsonAttribute]) -> Result<()> {
        let weight = self.weights.pick(&borrowed(attributes));
        if part != JsonPart::NonEdges {
            return self.builder.edge(u, v, weight, UNKNOWN_LINE);
        }
        let cost = weight.and_then(Decimal::parse).filter(|cost| !cost.is_negative());
        let cost = cost.ok_or("a non-edge needs a `weight` of 0 or more")?;
        self.builder.non_edges.push((u, v, cost));
        Ok(())
    }
}

/// Has serde hand one part of the file to the parser, item by item.
struct PartVisitor<'a, 'b> {
    parser: &'a mut NodeLinkParser<'b>,
    part: JsonPart,
}

impl<'de> DeserializeSeed<'de> for PartVisitor<'_, '_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> std::result::Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for PartVisitor<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("lists of `nodes` and `links`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<(), A::Error> {
        if self.part != JsonPart::Graph {
            return Err(de::Error::custom("nodes and edges must come as lists"));
        }
        while let Some(key) = map.next_key::<String>()? {
            let part = match (key.to_lowercase().as_str(), self.parser.pass) {
                ("nodes" | "vertices", JsonPass::Nodes) => JsonPart::Nodes,
                ("links" | "edges", JsonPass::Edges) => JsonPart::Edges,
                ("non_edges", JsonPass::Edges) => JsonPart::NonEdges,
                ("adjacency", JsonPass::Edges) => JsonPart::Adjacency,
                ("elements", _) => JsonPart::Graph,
                ("directed", JsonPass::Nodes) => {
                    self.parser.builder.direction =
                        direction_of(&map.next_value()?).map_err(de::Error::custom)?;
                    continue;
                }
                _ => {
                    map.next_value::<IgnoredAny>()?;
                    continue;
                }
            };
            map.next_value_seed(PartVisitor { parser: &mut *self.parser, part })?;
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<(), A::Error> {
        let part = if self.part == JsonPart::Graph { JsonPart::Elements } else { self.part };
        self.parser.has_edge_list |= part != JsonPart::Nodes;
        let mut position = 0;
        while let Some(item) = items.next_element::<Value>()? {
            self.parser.add_item(part, position, &item).map_err(de::Error::custom)?;
            position += 1;
        }
        Ok(())
    }
}
