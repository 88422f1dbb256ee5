//! GraphML. Nested graphs are flattened.

use clustercert_checker::Vertex;
use rustc_hash::FxHashMap;

use super::attributes::{Attribute, MOST_DEFAULTS, OwnedAttribute, WeightAttribute, value};
use super::declared::{DeclaredVertices, NodeOrEdge};
use super::headings::plain_heading;
use super::xml::{Element, XmlEvent, walk};
use crate::io::read_options::ReadOptions;
use crate::request::{Builder, Direction};
use crate::text::Result;
use crate::text::number::whole;

/// The attributes that may name a vertex, the likeliest first.
const NAMES: [&str; 3] = ["name", "label", "nodelabel"];

/// A declared attribute.
#[derive(Clone)]
struct GraphmlKey {
    name: String,
    /// The kind of element that has it: `node`, `edge`, `graph` or `all`.
    owner: String,
}

/// A node or an edge that has not been closed yet.
struct GraphmlItem {
    what: NodeOrEdge,
    /// Of an edge.
    direction: Direction,
    line: usize,
    attributes: Vec<OwnedAttribute>,
}

struct GraphmlParser<'a> {
    builder: Builder,
    vertices: DeclaredVertices,
    weights: WeightAttribute<'a>,
    /// By their ids.
    keys: FxHashMap<String, GraphmlKey>,
    /// The keys that have a default, each with its value.
    defaults: Vec<(GraphmlKey, String)>,
    /// The id in the `<key>` or `<data>` that is open.
    key_id: String,
    /// How many elements are open from a `<data>` on. Those within belong to other programs.
    data_depth: usize,
    open_items: Vec<GraphmlItem>,
    /// The direction of the edges of each open graph, the outermost first.
    open_graphs: Vec<Direction>,
    has_graph: bool,
    /// Gephi and Cytoscape give a key its name as its id, and keep a vertex's name in an attribute.
    has_names_in_attributes: bool,
    labels: Vec<(Vertex, String)>,
    /// Each vertex's attributes, if they are wanted.
    vertex_attributes: Option<FxHashMap<Vertex, Vec<OwnedAttribute>>>,
}

pub fn parse(text: &str, options: &ReadOptions) -> Result<Builder> {
    let mut parser = GraphmlParser::new(text, options);
    parser.run(text)?;
    parser.weights.finish(&mut parser.builder)?;
    parser.vertices.finish(&mut parser.builder)?;
    Ok(parser.builder)
}

pub struct AttributedVertex {
    pub name: String,
    /// Its own come before the defaults.
    pub attributes: Vec<OwnedAttribute>,
}

/// The vertices in the order of their declarations.
pub fn parse_vertices(text: &str) -> Result<Vec<AttributedVertex>> {
    let options = ReadOptions::default();
    let mut parser = GraphmlParser::new(text, &options);
    parser.vertex_attributes = Some(FxHashMap::default());
    parser.run(text)?;
    let order = parser.vertices.order().to_vec();
    parser.vertices.finish(&mut parser.builder)?;
    let mut by_vertex = parser.vertex_attributes.unwrap_or_default();
    let mut vertices = Vec::new();
    for (name, v) in parser.builder.names.into_iter().zip(order) {
        let attributes = by_vertex.remove(&v).unwrap_or_default();
        vertices.push(AttributedVertex { name, attributes });
    }
    Ok(vertices)
}

/// igraph and yEd number their nodes `n0`, `n1`, ..., and nested ones `n0::n1`.
fn is_serial(id: &str) -> bool {
    id.split("::").all(|part| part.strip_prefix('n').and_then(whole).is_some())
}

impl<'a> GraphmlParser<'a> {
    fn new(text: &str, options: &'a ReadOptions) -> Self {
        Self {
            builder: Builder::default(),
            vertices: DeclaredVertices::new(text),
            weights: WeightAttribute::new(options),
            keys: FxHashMap::default(),
            defaults: Vec::new(),
            key_id: String::new(),
            data_depth: 0,
            open_items: Vec::new(),
            open_graphs: Vec::new(),
            has_graph: false,
            has_names_in_attributes: false,
            labels: Vec::new(),
            vertex_attributes: None,
        }
    }

    fn run(&mut self, text: &str) -> Result<()> {
        walk(text, |event, line| match event {
            XmlEvent::Open(element) => self.open(&element, line),
            XmlEvent::Close { name, text } => self.close(&name, text),
        })?;
        if !self.has_graph {
            return Err("there is no <graph> in it".into());
        }
        // Other ids, such as networkx's, are the user's own names.
        if self.has_names_in_attributes || self.vertices.ids().iter().all(|id| is_serial(id)) {
            for (v, label) in &self.labels {
                self.vertices.label(*v, label);
            }
        }
        Ok(())
    }

    fn open(&mut self, element: &Element, line: usize) -> Result<()> {
        if self.data_depth > 0 {
            self.data_depth += 1;
            return Ok(());
        }
        match element.name.as_str() {
            "key" => self.declare_key(element)?,
            "graph" => self.open_graph(element)?,
            "node" => self.open_node(element, line)?,
            "edge" => self.open_edge(element, line)?,
            "data" => {
                self.key_id = element.get("key")?.unwrap_or_default().into();
                self.data_depth = 1;
            }
            "hyperedge" => return Err("a hyperedge is not an edge of a graph".into()),
            _ => {}
        }
        Ok(())
    }

    fn declare_key(&mut self, element: &Element) -> Result<()> {
        let id: String = element.require("id")?.into();
        let name = element.get("attr.name")?.map_or_else(|| id.clone(), String::from);
        let owner = element.get("for")?.unwrap_or("all".into()).to_lowercase();
        let is_of_nodes = owner != "edge" && owner != "graph";
        if is_of_nodes && NAMES.contains(&id.as_str()) && plain_heading(&name) == id {
            self.has_names_in_attributes = true;
        }
        self.keys.insert(id.clone(), GraphmlKey { name, owner });
        self.key_id = id;
        Ok(())
    }

    fn open_graph(&mut self, element: &Element) -> Result<()> {
        if self.has_graph && self.open_graphs.is_empty() {
            return Err("a second graph: a file holds one".into());
        }
        self.has_graph = true;
        let direction = match element.get("edgedefault")? {
            Some(kind) => Direction::declared(kind.eq_ignore_ascii_case("directed")),
            None => Direction::Undeclared,
        };
        self.open_graphs.push(direction);
        Ok(())
    }

    fn open_node(&mut self, element: &Element, line: usize) -> Result<()> {
        let what = NodeOrEdge::Node(self.vertices.declare(&element.require("id")?)?);
        self.open_items.push(GraphmlItem {
            what,
            direction: Direction::Undeclared,
            line,
            attributes: Vec::new(),
        });
        Ok(())
    }

    fn open_edge(&mut self, element: &Element, line: usize) -> Result<()> {
        let u = self.vertices.mention(&element.require("source")?, line)?;
        let v = self.vertices.mention(&element.require("target")?, line)?;
        let direction = match element.get("directed")? {
            Some(stated) => Direction::declared(stated.eq_ignore_ascii_case("true") || stated == "1"),
            None => self.open_graphs.last().copied().unwrap_or_default(),
        };
        let mut attributes = Vec::new();
        if let Some(weight) = element.get("weight")? {
            attributes.push(("weight".into(), weight.into()));
        }
        self.open_items.push(GraphmlItem { what: NodeOrEdge::Edge(u, v), direction, line, attributes });
        Ok(())
    }

    fn close(&mut self, name: &str, text: String) -> Result<()> {
        if self.data_depth > 0 {
            self.close_in_data(name, text);
            return Ok(());
        }
        match name {
            "default" if self.defaults.len() < MOST_DEFAULTS => {
                if let Some(key) = self.keys.get(&self.key_id) {
                    self.defaults.push((key.clone(), text));
                }
            }
            "graph" => _ = self.open_graphs.pop(),
            "node" | "edge" => {
                if let Some(item) = self.open_items.pop() {
                    self.add(name, &item)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Closes a `<data>`, or an element within it.
    fn close_in_data(&mut self, name: &str, text: String) {
        self.data_depth -= 1;
        let attribute = if self.data_depth == 0 {
            self.keys.get(&self.key_id).map_or(&self.key_id, |key| &key.name).as_str()
        } else if name.ends_with("nodelabel") {
            // yEd keeps a vertex's name among its graphics.
            "nodelabel"
        } else {
            return;
        };
        if let Some(item) = self.open_items.last_mut() {
            item.attributes.push((attribute.into(), text));
        }
    }

    /// `element` is `node` or `edge`.
    fn add(&mut self, element: &str, item: &GraphmlItem) -> Result<()> {
        let own = item.attributes.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        let defaults = self.defaults.iter().filter(|(key, _)| key.owner == element || key.owner == "all");
        let defaults = defaults.map(|(key, value)| (key.name.as_str(), value.as_str()));
        let attributes: Vec<Attribute> = own.chain(defaults).collect();
        match item.what {
            NodeOrEdge::Edge(u, v) => {
                self.builder.direction = item.direction;
                let weight = self.weights.pick(&attributes);
                self.builder.edge(u, v, weight, item.line)?;
            }
            NodeOrEdge::Node(v) => {
                self.vertices.note_side(v, &attributes);
                if let Some(label) = value(&attributes, &NAMES) {
                    self.labels.push((v, label.into()));
                }
                if let Some(weight) = value(&attributes, &["weight"]) {
                    self.builder.vertex_weight(v, weight.trim(), item.line);
                }
                if let Some(by_vertex) = &mut self.vertex_attributes {
                    let owned = attributes.iter().map(|&(name, value)| (name.into(), value.trim().into()));
                    by_vertex.insert(v, owned.collect());
                }
            }
        }
        Ok(())
    }
}
