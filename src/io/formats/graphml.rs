//! GraphML. Nested graphs are flattened.

use clustercert_checker::Vertex;
use rustc_hash::FxHashMap;

use super::{
    declared::{Declared, SIDE_ATTRIBUTES},
    headings::plain_heading,
    xml::{Element, Step, walk},
};
use crate::request::{Builder, Direction};
use crate::text::Result;
use crate::text::number::whole;

/// The attributes that may name a vertex, and those that may weigh an edge, the likeliest first.
const NAMES: [&str; 3] = ["name", "label", "nodelabel"];
const WEIGHTS: [&str; 3] = ["weight", "edgeweight", "value"];

/// A declared attribute.
struct Key {
    /// In the form of `plain_heading`.
    name: String,
    owner: String,
}

/// A node or an edge that has not been closed yet.
struct Item {
    ends: (Vertex, Option<Vertex>),
    direction: Direction,
    line: usize,
    values: Vec<(String, String)>,
}

struct Parser<'a> {
    builder: Builder,
    vertices: Declared,
    keys: FxHashMap<String, Key>,
    /// The defaults of the attributes that we use, as their owner, name and value.
    defaults: Vec<(String, String, String)>,
    /// The id in the `<key>` or `<data>` that is open.
    key: String,
    open: Vec<Item>,
    /// That of the edges of each open graph.
    directions: Vec<Direction>,
    graphs: usize,
    /// Gephi and Cytoscape give a key its name as its id, and keep a vertex's name in an attribute.
    names_in_attributes: bool,
    labels: Vec<(Vertex, String)>,
    cluster_attributes: &'a [&'a str],
    clusters: FxHashMap<Vertex, String>,
}

pub fn parse(text: &str) -> Result<Builder> {
    let mut parser = Parser::run(text, &[])?;
    parser.vertices.finish(&mut parser.builder)?;
    Ok(parser.builder)
}

/// Each vertex's name, with its value of the first of `attributes` that it has.
pub fn parse_clusters(text: &str, attributes: &[&str]) -> Result<Vec<(String, String)>> {
    let mut parser = Parser::run(text, attributes)?;
    if parser.clusters.is_empty() && !parser.vertices.order().is_empty() {
        return Err("no vertex has an attribute `cluster` or `community`".into());
    }
    let clusters: Vec<_> =
        parser.vertices.order().iter().map(|v| parser.clusters.remove(v).unwrap_or_default()).collect();
    parser.vertices.finish(&mut parser.builder)?;
    Ok(parser.builder.names.into_iter().zip(clusters).collect())
}

impl<'a> Parser<'a> {
    fn run(text: &str, cluster_attributes: &'a [&'a str]) -> Result<Self> {
        let mut parser = Self {
            builder: Builder::default(),
            vertices: Declared::new(text),
            keys: FxHashMap::default(),
            defaults: Vec::new(),
            key: String::new(),
            open: Vec::new(),
            directions: Vec::new(),
            graphs: 0,
            names_in_attributes: false,
            labels: Vec::new(),
            cluster_attributes,
            clusters: FxHashMap::default(),
        };
        walk(text, |step, line| match step {
            Step::Open(element) => parser.open(&element, line),
            Step::Close(name, text) => parser.close(&name, text),
        })?;
        if parser.graphs == 0 {
            return Err("there is no <graph> in it".into());
        }
        // igraph and yEd number their nodes n0, n1, ...; networkx's ids are the user's own names.
        let serial = parser
            .vertices
            .ids()
            .iter()
            .all(|id| id.split("::").all(|id| id.strip_prefix('n').and_then(whole).is_some()));
        if serial || parser.names_in_attributes {
            parser.labels.iter().for_each(|(v, label)| parser.vertices.label(*v, label));
        }
        Ok(parser)
    }

    fn open(&mut self, element: &Element, line: usize) -> Result<()> {
        match element.name.as_str() {
            "key" => {
                self.key = element.require("id")?.into();
                let name = plain_heading(&element.get("attr.name")?.unwrap_or(self.key.as_str().into()));
                let owner = element.get("for")?.unwrap_or("all".into()).to_lowercase();
                self.names_in_attributes |=
                    owner != "edge" && owner != "graph" && NAMES.contains(&&*name) && name == self.key;
                self.keys.insert(self.key.clone(), Key { name, owner });
            }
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
                    .map(|stated| Direction::declared(stated == "true" || stated == "1"));
                let direction = own.or(self.directions.last().copied()).unwrap_or_default();
                let values =
                    Vec::from_iter(element.get("weight")?.map(|weight| ("weight".into(), weight.into())));
                self.open.push(Item { ends: (u, Some(v)), direction, line, values });
            }
            "data" => self.key = element.get("key")?.unwrap_or_default().into(),
            "hyperedge" => return Err("a hyperedge is not an edge of a graph".into()),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, element: &str, text: String) -> Result<()> {
        match element {
            "default" => {
                if let Some(key) = self.keys.get(&self.key)
                    && (WEIGHTS.contains(&&*key.name) || self.cluster_attributes.contains(&&*key.name))
                    && !self.defaults.iter().any(|known| known.0 == key.owner && known.1 == key.name)
                    && ["node", "edge", "all"].contains(&&*key.owner)
                {
                    self.defaults.push((key.owner.clone(), key.name.clone(), text));
                }
            }
            "data" | "nodelabel" => {
                let declared = self.keys.get(&self.key).map(|key| key.name.clone());
                let name = if element == "data" {
                    declared.unwrap_or_else(|| plain_heading(&self.key))
                } else {
                    element.into()
                };
                if let Some(item) = self.open.last_mut() {
                    item.values.push((name, text));
                }
            }
            "graph" => _ = self.directions.pop(),
            "node" | "edge" => return self.open.pop().map_or(Ok(()), |item| self.add(element, &item)),
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, element: &str, item: &Item) -> Result<()> {
        let own = |name: &str| {
            item.values
                .iter()
                .find(|value| value.0 == name && !value.1.trim().is_empty())
                .map(|value| &*value.1)
        };
        let default = |name: &str| {
            self.defaults
                .iter()
                .find(|(owner, key, _)| key == name && (owner == element || owner == "all"))
                .map(|known| &*known.2)
        };
        let value = |names: &[&str]| names.iter().find_map(|name| own(name).or_else(|| default(name)));
        match item.ends {
            (u, Some(v)) => {
                self.builder.direction = item.direction;
                self.builder.edge(u, v, value(&WEIGHTS).map(str::trim), item.line)?;
            }
            (v, None) => {
                if let Some(side) = value(&SIDE_ATTRIBUTES) {
                    self.vertices.side(v, side);
                }
                self.labels.extend(value(&NAMES).map(|name| (v, name.into())));
                self.clusters
                    .extend(value(self.cluster_attributes).map(|cluster| (v, cluster.trim().into())));
                if let Some(weight) = value(&["weight"]) {
                    self.builder.vertex_weight(v, weight.trim(), item.line);
                }
            }
        }
        Ok(())
    }
}
