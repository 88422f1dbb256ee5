//! GraphML. Nested graphs are flattened.

use clustercert_checker::Vertex;
use rustc_hash::FxHashMap;

use super::attributes::{WeightAttribute, value};
use super::declared::{Declared, SIDE_ATTRIBUTES};
use super::headings::plain_heading;
use super::xml::{Element, Step, walk};
use crate::io::graph_file::ReadOptions;
use crate::request::{Builder, Direction};
use crate::text::Result;
use crate::text::number::whole;

/// The attributes that may name a vertex, the likeliest first.
const NAMES: [&str; 3] = ["name", "label", "nodelabel"];
/// Every node or edge is searched for these, so a file cannot have any number.
const MOST_DEFAULTS: usize = 64;

/// Names with values.
pub type Attributes = Vec<(String, String)>;

/// A declared attribute.
#[derive(Clone)]
struct Key {
    name: String,
    owner: String,
}

/// A node or an edge that has not been closed yet.
struct Item {
    ends: (Vertex, Option<Vertex>),
    direction: Direction,
    line: usize,
    values: Attributes,
}

struct Parser<'a> {
    builder: Builder,
    vertices: Declared,
    weights: WeightAttribute<'a>,
    keys: FxHashMap<String, Key>,
    defaults: Vec<(Key, String)>,
    /// The id in the `<key>` or `<data>` that is open.
    key: String,
    /// How many elements are open from a `<data>` on. Those within belong to other programs.
    data_depth: usize,
    open: Vec<Item>,
    /// That of the edges of each open graph.
    directions: Vec<Direction>,
    graphs: usize,
    /// Gephi and Cytoscape give a key its name as its id, and keep a vertex's name in an attribute.
    names_in_attributes: bool,
    labels: Vec<(Vertex, String)>,
    /// Each vertex's attributes, if they are wanted.
    vertex_attributes: Option<FxHashMap<Vertex, Attributes>>,
}

pub fn parse(text: &str, options: &ReadOptions) -> Result<Builder> {
    let mut parser = Parser::run(text, options, None)?;
    parser.weights.finish(&mut parser.builder)?;
    parser.vertices.finish(&mut parser.builder)?;
    Ok(parser.builder)
}

/// Each vertex's name, with its attributes.
pub fn parse_vertices(text: &str) -> Result<Vec<(String, Attributes)>> {
    let options = ReadOptions::default();
    let mut parser = Parser::run(text, &options, Some(FxHashMap::default()))?;
    let mut by_vertex = parser.vertex_attributes.unwrap_or_default();
    let attributes: Vec<_> =
        parser.vertices.order().iter().map(|v| by_vertex.remove(v).unwrap_or_default()).collect();
    parser.vertices.finish(&mut parser.builder)?;
    Ok(parser.builder.names.into_iter().zip(attributes).collect())
}

impl<'a> Parser<'a> {
    fn run(
        text: &str,
        options: &'a ReadOptions,
        vertex_attributes: Option<FxHashMap<Vertex, Attributes>>,
    ) -> Result<Self> {
        let mut parser = Self {
            builder: Builder::default(),
            vertices: Declared::new(text),
            weights: WeightAttribute::new(options),
            keys: FxHashMap::default(),
            defaults: Vec::new(),
            key: String::new(),
            data_depth: 0,
            open: Vec::new(),
            directions: Vec::new(),
            graphs: 0,
            names_in_attributes: false,
            labels: Vec::new(),
            vertex_attributes,
        };
        walk(text, |step, line| match step {
            Step::Open(element) => parser.open(&element, line),
            Step::Close(name, text) => parser.close(&name, text),
        })?;
        if parser.graphs == 0 {
            return Err("there is no <graph> in it".into());
        }
        // igraph and yEd number their nodes n0, n1, ...; networkx's ids are the user's own names.
        let is_serial = |id: &String| id.split("::").all(|id| id.strip_prefix('n').and_then(whole).is_some());
        if parser.names_in_attributes || parser.vertices.ids().iter().all(is_serial) {
            for (v, label) in &parser.labels {
                parser.vertices.label(*v, label);
            }
        }
        Ok(parser)
    }

    fn open(&mut self, element: &Element, line: usize) -> Result<()> {
        if self.data_depth > 0 {
            self.data_depth += 1;
            return Ok(());
        }
        match element.name.as_str() {
            "key" => self.declare_key(element)?,
            "graph" => {
                self.graphs += usize::from(self.directions.is_empty());
                if self.graphs > 1 {
                    return Err("a second graph: a file holds one".into());
                }
                let stated = element.get("edgedefault")?.map(|kind| kind.eq_ignore_ascii_case("directed"));
                self.directions.push(stated.map_or(Direction::Undeclared, Direction::declared));
            }
            "node" => {
                let v = self.vertices.declare(&element.require("id")?)?;
                self.open.push(Item {
                    ends: (v, None),
                    direction: Direction::Undeclared,
                    line,
                    values: Vec::new(),
                });
            }
            "edge" => {
                let u = self.vertices.mention(&element.require("source")?, line)?;
                let v = self.vertices.mention(&element.require("target")?, line)?;
                let own = element
                    .get("directed")?
                    .map(|stated| stated.eq_ignore_ascii_case("true") || stated == "1");
                let direction =
                    own.map(Direction::declared).or(self.directions.last().copied()).unwrap_or_default();
                let values =
                    Vec::from_iter(element.get("weight")?.map(|weight| ("weight".into(), weight.into())));
                self.open.push(Item { ends: (u, Some(v)), direction, line, values });
            }
            "data" => {
                self.key = element.get("key")?.unwrap_or_default().into();
                self.data_depth = 1;
            }
            "hyperedge" => return Err("a hyperedge is not an edge of a graph".into()),
            _ => {}
        }
        Ok(())
    }

    fn declare_key(&mut self, element: &Element) -> Result<()> {
        self.key = element.require("id")?.into();
        let name = element.get("attr.name")?.map_or_else(|| self.key.clone(), String::from);
        let owner = element.get("for")?.unwrap_or("all".into()).to_lowercase();
        let is_of_nodes = owner != "edge" && owner != "graph";
        self.names_in_attributes |=
            is_of_nodes && NAMES.contains(&&*self.key) && plain_heading(&name) == self.key;
        self.keys.insert(self.key.clone(), Key { name, owner });
        Ok(())
    }

    fn close(&mut self, element: &str, text: String) -> Result<()> {
        if self.data_depth > 0 {
            self.data_depth -= 1;
            let name = match self.data_depth {
                0 => self.keys.get(&self.key).map_or(&self.key, |key| &key.name),
                // yEd's.
                _ if element.ends_with("nodelabel") => "nodelabel",
                _ => return Ok(()),
            };
            if let Some(item) = self.open.last_mut() {
                item.values.push((name.into(), text));
            }
            return Ok(());
        }
        match element {
            "default" if self.defaults.len() < MOST_DEFAULTS => {
                self.defaults.extend(self.keys.get(&self.key).map(|key| (key.clone(), text)));
            }
            "graph" => _ = self.directions.pop(),
            "node" | "edge" => return self.open.pop().map_or(Ok(()), |item| self.add(element, &item)),
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, element: &str, item: &Item) -> Result<()> {
        let own = item.values.iter().map(|(name, value)| (&**name, &**value));
        let defaults = self.defaults.iter().filter(|(key, _)| key.owner == element || key.owner == "all");
        let attributes: Vec<_> = own.chain(defaults.map(|(key, value)| (&*key.name, &**value))).collect();
        let (v, other_end) = item.ends;
        if let Some(target) = other_end {
            self.builder.direction = item.direction;
            return self.builder.edge(v, target, self.weights.pick(&attributes), item.line);
        }
        self.vertices.side(v, value(&attributes, &SIDE_ATTRIBUTES));
        self.labels.extend(value(&attributes, &NAMES).map(|name| (v, name.into())));
        if let Some(weight) = value(&attributes, &["weight"]) {
            self.builder.vertex_weight(v, weight.trim(), item.line);
        }
        if let Some(all) = &mut self.vertex_attributes {
            all.insert(
                v,
                attributes.iter().map(|&(name, value)| (name.into(), value.trim().into())).collect(),
            );
        }
        Ok(())
    }
}
