//! `generate`: one graph of a family, or all small graphs.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser};
use clustercert_checker::{Cost, Graph, Instance, Weight};
use rand::Rng;
use serde_json::json;

use super::exit::{Error, Exit};
use super::{cases, options, print};
use crate::crosscheck::files;
use crate::crosscheck::generate::{
    self, FAMILIES, MOST_EXHAUSTIVE_VERTICES, MOST_POSED_VERTICES, Shape, Weights, instance_on,
    with_zero_weights,
};
use crate::io::OutputFile;
use crate::kind::Kind;
use crate::random::{Random, seeded};

const ALL_GRAPHS: &str = "all-graphs";

fn family_name() -> PossibleValuesParser {
    let all =
        PossibleValue::new(ALL_GRAPHS).help("every graph of that size up to isomorphism, as lines of graph6");
    FAMILIES.iter().map(|family| PossibleValue::new(family.name).help(family.about)).chain([all]).into()
}

#[derive(clap::Args)]
pub struct Arguments {
    /// The kind of graph
    #[arg(value_parser = family_name())]
    family: String,
    /// The number of vertices, noise vertices included [default: 20, or 5 for all-graphs]
    #[arg(long, short = 'n', value_name = "N")]
    vertices: Option<usize>,
    /// The chance that two vertices are adjacent, where the family leaves that open
    #[arg(long, value_name = "P", default_value_t = Shape::of(0).density)]
    density: f64,
    /// random: the exact number of edges
    #[arg(long, value_name = "M", conflicts_with = "density")]
    edges: Option<usize>,
    /// The size of each planted set or component
    #[arg(long, value_name = "N", default_value_t = Shape::of(0).cluster_size)]
    cluster_size: usize,
    /// planted-splexes: each member misses at most S - 1 others
    #[arg(long, default_value_t = Shape::of(0).s)]
    s: usize,
    /// Flip exactly K pairs: about half are deletions
    #[arg(long, value_name = "K", default_value_t = 0)]
    noise_edits: usize,
    /// Leave exactly K vertices out of the family's graph, and join each to others at random
    #[arg(long, value_name = "K", default_value_t = 0)]
    noise_vertices: usize,
    /// Take the complement, after the noise
    #[arg(long)]
    complement: bool,
    /// Number the vertices in random order
    #[arg(long)]
    shuffle: bool,
    /// Give each edge a weight from 1 to W
    #[arg(long, value_name = "W", conflicts_with = "problem", value_parser = clap::value_parser!(Weight).range(1..))]
    max_weight: Option<Weight>,
    /// Also draw this problem's options, terminals included, near where its answer changes
    #[arg(long, value_parser = options::problem_name())]
    problem: Option<Kind>,
    /// Whether to draw that problem's weights too [default: never]
    #[arg(long, value_name = "WHEN", requires = "problem", value_parser = cases::weights())]
    weights: Option<Weights>,
    /// Give a quarter of the edges the weight 0, if that problem has edge weights and is not editing
    #[arg(long, requires = "problem")]
    zero_weights: bool,
    /// Seeds every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write the graph here, in place of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(arguments: Arguments, json: bool) -> Result<Exit, Error> {
    let output = OutputFile::new(arguments.output.as_deref().unwrap_or(Path::new("-")), &[])?;
    let mut result = json!({"family": arguments.family});
    let text = match generate::family(&arguments.family) {
        None => {
            let n = arguments.vertices.unwrap_or(5);
            if n > MOST_EXHAUSTIVE_VERTICES {
                return Err(Error::usage(format!(
                    "{ALL_GRAPHS} goes up to {MOST_EXHAUSTIVE_VERTICES} vertices"
                )));
            }
            let graphs = generate::all_graphs(n);
            result["graphs"] = graphs.len().into();
            graphs.iter().map(graph6).collect()
        }
        Some(family) => {
            let mut random = seeded(arguments.seed);
            let graph = family.graph(&arguments.shape()?, &mut random)?;
            result["graph"] = json!({"vertices": graph.vertex_count(), "edges": graph.edge_count()});
            match arguments.posed(&graph, &mut random)? {
                None => files::graph_text(arguments.weighed(graph, &mut random)?),
                Some((instance, optimum)) => {
                    let (problem, file) = (instance.problem.name(), files::graph_file(&instance));
                    (result["problem"], result["options"]) = (json!(problem), json!(file.flags));
                    let mut posing = [&[problem.to_string()], &file.flags[..]].concat().join(" ");
                    if let Some(optimum) = optimum {
                        result["optimum"] = json!(optimum);
                        posing += &format!(" has the optimum {optimum}");
                    }
                    print::notice(&posing);
                    format!("c {posing}\n{}", file.text)
                }
            }
        }
    };
    if json && output.is_standard_output() {
        result["text"] = text.into();
    } else {
        output.write(text.as_bytes())?;
        result["file"] = output.path().to_string_lossy().into();
    }
    if json {
        print::json(&result)?;
    }
    Ok(Exit::Done)
}

impl Arguments {
    fn shape(&self) -> Result<Shape, Error> {
        let &Self {
            density, edges, cluster_size, s, noise_edits, noise_vertices, complement, shuffle, ..
        } = self;
        let vertices = self.vertices.unwrap_or(20);
        if edges.is_some() && self.family != "random" {
            return Err(Error::usage("--edges is for the family random"));
        } else if self.problem.is_some() && vertices > MOST_POSED_VERTICES {
            return Err(Error::usage(format!("--problem takes at most {MOST_POSED_VERTICES} vertices")));
        }
        Ok(Shape {
            vertices,
            density,
            edges,
            cluster_size,
            s,
            noise_edits,
            noise_vertices,
            complement,
            shuffle,
        })
    }

    fn weighed(&self, graph: Graph, random: &mut Random) -> Result<Graph, String> {
        let Some(most) = self.max_weight else { return Ok(graph) };
        let edges = graph.edges().map(|(u, v, _)| (u, v, random.random_range(1..=most))).collect();
        Graph::new(graph.vertices().map(|v| graph.vertex_weight(v)).collect(), edges)
    }

    /// The problem that was asked for or, for a reduction's unchanged graph, its own with the optimum.
    fn posed(&self, graph: &Graph, random: &mut Random) -> Result<Option<(Instance, Option<Cost>)>, Error> {
        if let Some(problem) = self.problem {
            let instance = instance_on(problem, graph, self.weights.unwrap_or(Weights::Never), random);
            let instance = instance.ok_or_else(|| format!("{problem} is not defined on this graph"))?;
            let instance = if self.zero_weights { with_zero_weights(instance, random) } else { instance };
            return Ok(Some((instance, None)));
        } else if self.noise_edits > 0
            || self.noise_vertices > 0
            || self.complement
            || self.max_weight.is_some()
        {
            return Ok(None);
        }
        let shape = Shape { shuffle: false, ..self.shape()? };
        let Some(family) = generate::family(&self.family).filter(|family| family.share == 0) else {
            return Ok(None);
        };
        let stated =
            generate::stated_optimum(family.name, &shape, &family.graph(&shape, &mut seeded(self.seed))?);
        Ok(stated.map(|(problem, optimum)| (Instance::new(problem, graph.clone()), Some(optimum))))
    }
}

/// For at most 62 vertices.
fn graph6(graph: &Graph) -> String {
    let bits: Vec<_> =
        graph.vertices().flat_map(|v| (0..v).map(move |u| u8::from(graph.adjacent(u, v)))).collect();
    let groups = bits.chunks(6).map(|group| group.iter().enumerate().map(|(i, bit)| bit << (5 - i)).sum());
    let values = std::iter::once(graph.vertex_count() as u8).chain(groups);
    values.map(|value| char::from(63 + value)).chain(['\n']).collect()
}
