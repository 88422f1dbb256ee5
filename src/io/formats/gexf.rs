//! Gephi's GEXF. Times and hierarchies are ignored.

use clustercert_checker::Vertex;
use rustc_hash::FxHashMap;

use super::attributes::{WeightAttribute, value};
use super::declared::{Declared, SIDE_ATTRIBUTES};
use super::xml::{Element, Step, walk};
use crate::io::graph_file::ReadOptions;
use crate::request::{Builder, Direction};
use crate::text::Result;

/// A node, or an edge with its second end, that has not been closed yet.
struct Item {
    ends: (Vertex, Option<Vertex>),
    line: usize,
    values: Vec<(String, String)>,
}

struct Parser<'a> {
    builder: Builder,
    vertices: Declared,
    weights: WeightAttribute<'a>,
    /// Whether edges are directed unless they say otherwise. None before the graph opens.
    directed: Option<bool>,
    /// Each declared attribute's title, by whether it is one of edges and by its id.
    titles: FxHashMap<(bool, String), String>,
    declares_edge_attributes: bool,
    /// The title of the attribute that was declared last.
    latest_title: String,
    edge_defaults: Vec<(String, String)>,
    open: Vec<Item>,
}

pub fn parse(text: &str, options: &ReadOptions) -> Result<Builder> {
    let mut parser = Parser {
        builder: Builder::default(),
        vertices: Declared::new(text),
        weights: WeightAttribute::new(options),
        directed: None,
        titles: FxHashMap::default(),
        declares_edge_attributes: false,
        latest_title: String::new(),
        edge_defaults: Vec::new(),
        open: Vec::new(),
    };
    walk(text, |step, line| match step {
        Step::Open(element) => parser.open(&element, line),
        Step::Close(name, text) => parser.close(&name, text),
    })?;
    parser.directed.ok_or("there is no <graph> in it")?;
    parser.weights.finish(&mut parser.builder)?;
    parser.vertices.finish(&mut parser.builder)?;
    Ok(parser.builder)
}

impl Parser<'_> {
    fn open(&mut self, element: &Element, line: usize) -> Result<()> {
        match element.name.as_str() {
            "graph" if self.directed.is_some() => return Err("a second graph: a file holds one".into()),
            "graph" => self.directed = Some(element.has("defaultedgetype", "directed")?),
            "attributes" => self.declares_edge_attributes = element.has("class", "edge")?,
            "attribute" => {
                let id = element.get("id")?.unwrap_or_default();
                self.latest_title = element.get("title")?.unwrap_or(id.clone()).into();
                self.titles.insert((self.declares_edge_attributes, id.into()), self.latest_title.clone());
            }
            "node" => {
                let v = self.vertices.declare(&element.require("id")?)?;
                self.vertices.label(v, &element.get("label")?.unwrap_or_default());
                self.open.push(Item { ends: (v, None), line, values: Vec::new() });
            }
            "edge" => {
                let u = self.vertices.mention(&element.require("source")?, line)?;
                let v = self.vertices.mention(&element.require("target")?, line)?;
                let is_arc = element.get("type")?.map(|kind| kind.eq_ignore_ascii_case("directed"));
                self.builder.direction = Direction::declared(is_arc.or(self.directed) == Some(true));
                let own = element.get("weight")?.map(|weight| ("weight".into(), weight.into()));
                self.open.push(Item { ends: (u, Some(v)), line, values: Vec::from_iter(own) });
            }
            "attvalue" => {
                let Some(item) = self.open.last_mut() else { return Ok(()) };
                let id = element.get("for")?.or(element.get("id")?).unwrap_or_default();
                let key = (item.ends.1.is_some(), id.into_owned());
                let title = self.titles.get(&key).cloned().unwrap_or(key.1);
                item.values.push((title, element.get("value")?.unwrap_or_default().into()));
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, element: &str, text: String) -> Result<()> {
        /// Every edge is searched for these, so a file cannot have any number.
        const MOST_DEFAULTS: usize = 64;
        match element {
            "default" if self.declares_edge_attributes && self.edge_defaults.len() < MOST_DEFAULTS => {
                self.edge_defaults.push((self.latest_title.clone(), text));
            }
            "node" | "edge" => return self.open.pop().map_or(Ok(()), |item| self.add(&item)),
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, item: &Item) -> Result<()> {
        let defaults = self.edge_defaults.iter().filter(|_| item.ends.1.is_some());
        let attributes: Vec<_> =
            item.values.iter().chain(defaults).map(|(name, value)| (&**name, &**value)).collect();
        match item.ends {
            (u, Some(v)) => self.builder.edge(u, v, self.weights.pick(&attributes), item.line)?,
            (v, None) => self.vertices.side(v, value(&attributes, &SIDE_ATTRIBUTES)),
        }
        Ok(())
    }
}
