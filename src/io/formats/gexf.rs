//! Gephi's GEXF. Times and hierarchies are ignored.

use rustc_hash::FxHashMap;

use super::attributes::{Attribute, MOST_DEFAULTS, OwnedAttribute, WeightAttribute};
use super::declared::{DeclaredVertices, NodeOrEdge};
use super::xml::{Element, XmlEvent, walk};
use crate::io::read_options::ReadOptions;
use crate::request::{Builder, Direction};
use crate::text::Result;

/// A node or an edge that has not been closed yet.
struct GexfItem {
    what: NodeOrEdge,
    line: usize,
    attributes: Vec<OwnedAttribute>,
}

/// Nodes and edges number their attributes apart.
#[derive(PartialEq, Eq, Hash)]
struct AttributeId {
    is_of_edges: bool,
    id: String,
}

struct GexfParser<'a> {
    builder: Builder,
    vertices: DeclaredVertices,
    weights: WeightAttribute<'a>,
    /// Whether edges are directed unless they say otherwise. None before the graph opens.
    is_directed: Option<bool>,
    titles: FxHashMap<AttributeId, String>,
    /// Whether the latest `<attributes>` is that of the edges.
    declares_edge_attributes: bool,
    /// The title of the attribute that was declared last.
    latest_title: String,
    edge_defaults: Vec<OwnedAttribute>,
    open_items: Vec<GexfItem>,
}

pub fn parse(text: &str, options: &ReadOptions) -> Result<Builder> {
    let mut parser = GexfParser {
        builder: Builder::default(),
        vertices: DeclaredVertices::new(text),
        weights: WeightAttribute::new(options),
        is_directed: None,
        titles: FxHashMap::default(),
        declares_edge_attributes: false,
        latest_title: String::new(),
        edge_defaults: Vec::new(),
        open_items: Vec::new(),
    };
    walk(text, |event, line| match event {
        XmlEvent::Open(element) => parser.open(&element, line),
        XmlEvent::Close { name, text } => parser.close(&name, text),
    })?;
    if parser.is_directed.is_none() {
        return Err("there is no <graph> in it".into());
    }
    parser.weights.finish(&mut parser.builder)?;
    parser.vertices.finish(&mut parser.builder)?;
    Ok(parser.builder)
}

impl GexfParser<'_> {
    fn open(&mut self, element: &Element, line: usize) -> Result<()> {
        match element.name.as_str() {
            "graph" if self.is_directed.is_some() => return Err("a second graph: a file holds one".into()),
            "graph" => self.is_directed = Some(element.has("defaultedgetype", "directed")?),
            "attributes" => self.declares_edge_attributes = element.has("class", "edge")?,
            "attribute" => self.declare_attribute(element)?,
            "node" => self.open_node(element, line)?,
            "edge" => self.open_edge(element, line)?,
            "attvalue" => self.add_value(element)?,
            _ => {}
        }
        Ok(())
    }

    fn declare_attribute(&mut self, element: &Element) -> Result<()> {
        let id = element.get("id")?.unwrap_or_default();
        self.latest_title = element.get("title")?.unwrap_or(id.clone()).into();
        let id = AttributeId { is_of_edges: self.declares_edge_attributes, id: id.into() };
        self.titles.insert(id, self.latest_title.clone());
        Ok(())
    }

    fn open_node(&mut self, element: &Element, line: usize) -> Result<()> {
        let v = self.vertices.declare(&element.require("id")?)?;
        self.vertices.label(v, &element.get("label")?.unwrap_or_default());
        self.open_items.push(GexfItem { what: NodeOrEdge::Node(v), line, attributes: Vec::new() });
        Ok(())
    }

    fn open_edge(&mut self, element: &Element, line: usize) -> Result<()> {
        let u = self.vertices.mention(&element.require("source")?, line)?;
        let v = self.vertices.mention(&element.require("target")?, line)?;
        let is_directed = match element.get("type")? {
            Some(kind) => kind.eq_ignore_ascii_case("directed"),
            None => self.is_directed == Some(true),
        };
        self.builder.direction = Direction::declared(is_directed);
        let mut attributes = Vec::new();
        if let Some(weight) = element.get("weight")? {
            attributes.push(("weight".into(), weight.into()));
        }
        self.open_items.push(GexfItem { what: NodeOrEdge::Edge(u, v), line, attributes });
        Ok(())
    }

    fn add_value(&mut self, element: &Element) -> Result<()> {
        let Some(item) = self.open_items.last_mut() else { return Ok(()) };
        let id = element.get("for")?.or(element.get("id")?).unwrap_or_default();
        let key = AttributeId { is_of_edges: matches!(item.what, NodeOrEdge::Edge(..)), id: id.into() };
        let title = self.titles.get(&key).cloned().unwrap_or(key.id);
        let value = element.get("value")?.unwrap_or_default();
        item.attributes.push((title, value.into()));
        Ok(())
    }

    fn close(&mut self, name: &str, text: String) -> Result<()> {
        match name {
            "default" if self.declares_edge_attributes && self.edge_defaults.len() < MOST_DEFAULTS => {
                self.edge_defaults.push((self.latest_title.clone(), text));
            }
            "node" | "edge" => {
                if let Some(item) = self.open_items.pop() {
                    self.add(&item)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, item: &GexfItem) -> Result<()> {
        let mut attributes: Vec<_> = item.attributes.iter().map(borrowed).collect();
        match item.what {
            NodeOrEdge::Node(v) => self.vertices.note_side(v, &attributes),
            NodeOrEdge::Edge(u, v) => {
                attributes.extend(self.edge_defaults.iter().map(borrowed));
                let weight = self.weights.pick(&attributes);
                self.builder.edge(u, v, weight, item.line)?;
            }
        }
        Ok(())
    }
}

fn borrowed((name, value): &OwnedAttribute) -> Attribute<'_> {
    (name, value)
}
