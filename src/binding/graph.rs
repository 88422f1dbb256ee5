//! A graph from arrays or from a file, and an instance's graph as JSON.

use std::fmt::Write;
use std::path::Path;

use clustercert_checker::{Instance, Vertex};
use serde_json::{Value, json};

use super::keywords::{self, Keywords};
use super::{Error, Result};
use crate::cli::options::GraphOptions;
use crate::io;
use crate::request::{Builder, Direction, GivenGraph, VertexSource, VertexWeights};
use crate::text::limits::MOST_VERTICES;
use crate::text::number::Decimal;
use crate::text::shown;

#[derive(Clone, Debug)]
pub struct Graph(pub(super) GivenGraph);

pub enum Weights {
    None,
    /// Each counts as the shortest decimal that gives that float.
    Floats(Vec<f64>),
    /// An empty text is a missing weight.
    Texts(Vec<String>),
}

/// A graph whose vertices are positions in `names`.
pub struct Edges {
    /// Distinct, and not empty.
    pub names: Vec<String>,
    pub sources: Vec<Vertex>,
    pub targets: Vec<Vertex>,
    pub weights: Weights,
    /// None if the object does not say.
    pub directed: Option<bool>,
    /// If the graph is said to have two modes.
    pub first_side: Option<Vec<bool>>,
}

impl Graph {
    /// Of the keywords, which are those of reading a graph, `vertex_weights` does not count.
    pub fn read(path: &Path, keywords: &Keywords) -> Result<Self> {
        let reading = keywords::parse::<GraphOptions>(keywords)?.reading();
        Ok(Self(io::read_graph(path, &io::ReadOptions { vertex_weights: None, ..reading })?))
    }

    pub fn of(edges: Edges) -> Result<Self> {
        edges.check()?;
        let mut builder = Builder::of(edges.directed.map_or(Direction::Undeclared, Direction::declared));
        builder.vertex_source = VertexSource::Declarations;
        let mut spelling = String::new();
        for (position, (&u, &v)) in edges.sources.iter().zip(&edges.targets).enumerate() {
            let text = edges.weights.spell(position, &mut spelling);
            let weight = Decimal::parse(text);
            if weight.is_none() && !text.is_empty() {
                let [u, v] = [u, v].map(|end| shown(&edges.names[end as usize]));
                builder.spoil_weights(
                    format!("the edge {u} {v} weighs {}, which is no finite number", shown(text)).into(),
                );
            }
            builder.weighed_edge(u, v, weight, 0)?;
        }
        builder.first_side = edges.first_side.filter(|sides| builder.is_split_by(sides));
        builder.names = edges.names;
        Ok(Self(builder.finish("the graph", None)))
    }

    /// One for each vertex, or an empty text. They replace any that the graph has.
    pub fn weigh_vertices(&mut self, weights: &[String], are_asked_for: bool) {
        let mut builder = Builder::default();
        for (v, weight) in
            (0..).zip(weights).take(self.0.names.len()).filter(|(_, weight)| !weight.is_empty())
        {
            builder.vertex_weight(v, weight, 0);
        }
        let source = are_asked_for.then(|| "the vertex weights".into());
        self.0.vertex_weights = VertexWeights { source, ..builder.vertex_weights };
    }

    pub fn read_vertex_weights(&mut self, path: &Path) -> Result<()> {
        self.0.vertex_weights = io::read_vertex_weights(path, &self.0.names, &mut self.0.notices)?;
        Ok(())
    }

    pub fn names(&self) -> &[String] {
        &self.0.names
    }

    pub fn has_arcs(&self) -> bool {
        self.0.arc_count() > 0
    }

    pub fn has_weights(&self) -> bool {
        self.0.has_edge_weights()
    }
}

impl Edges {
    fn check(&self) -> Result<()> {
        let (n, m) = (self.names.len(), self.sources.len());
        let weight_count = match &self.weights {
            Weights::None => m,
            Weights::Floats(weights) => weights.len(),
            Weights::Texts(weights) => weights.len(),
        };
        let fit = self.targets.len() == m
            && weight_count == m
            && self.first_side.as_ref().is_none_or(|sides| sides.len() == n)
            && self.sources.iter().chain(&self.targets).all(|&v| (v as usize) < n);
        if n > MOST_VERTICES {
            Err(Error::Input(format!("there are more vertices than the limit of {MOST_VERTICES}")))
        } else if !fit {
            Err(Error::Input("the graph's arrays do not fit together".into()))
        } else {
            Ok(())
        }
    }
}

impl Weights {
    fn spell<'a>(&'a self, position: usize, buffer: &'a mut String) -> &'a str {
        match self {
            Self::None => "",
            Self::Texts(weights) => &weights[position],
            Self::Floats(weights) => {
                buffer.clear();
                write!(buffer, "{:e}", weights[position]).expect("a string takes any text");
                buffer
            }
        }
    }
}

/// `vertices`, `directed`, `edges` as `[u, v, weight]`, and `vertex_weights` if the problem has them.
/// In editing, a negative weight is the cost of inserting that pair.
pub(super) fn as_json(instance: &Instance) -> Value {
    let (graph, problem) = (&instance.graph, &instance.problem);
    let number = |units| instance.spell_weight(units).parse::<serde_json::Number>().ok();
    let priced = instance.priced_non_edges.iter().filter(|_| problem.is_editing());
    let non_edges = priced.flat_map(|priced| priced.edges()).map(|(u, v, cost)| (u, v, -cost));
    let edges = instance.links().chain(non_edges).map(|(u, v, weight)| json!([u, v, number(weight)]));
    let vertex_weights = graph.vertices().map(|v| number(graph.vertex_weight(v)));
    json!({
        "vertices": graph.vertex_count(),
        "directed": instance.is_directed(),
        "edges": Value::from_iter(edges),
        "vertex_weights": problem.uses_vertex_weights().then(|| Vec::from_iter(vertex_weights)),
    })
}
