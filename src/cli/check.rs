//! `check`

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clustercert_checker::{Graph, INFEASIBLE, Instance, Problem, Verified, Vertex, Weight, decimal};
use rustc_hash::FxHashMap;
use serde_json::json;

use super::exit::{Error, Exit};
use super::fields;
use super::options::{self, GraphOptions, ProblemOptions};
use super::outputs::Outputs;
use super::process;
use crate::io::counted;
use crate::report::{Page, Summary};

#[derive(clap::Args)]
pub struct Arguments {
    /// A certificate, plain or gzipped, or - for standard input
    certificate: PathBuf,
    /// Also verify that it is about this graph. Repeat any --threshold or --columns that `solve` had
    #[arg(long, value_name = "FILE")]
    graph: Option<PathBuf>,
    /// Write a web page that shows what it proves
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = options::positive)]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    graph_options: GraphOptions,
}

pub fn run(arguments: Arguments, json: bool) -> Result<Exit, Error> {
    let Arguments { certificate, graph, report, threads, graph_options } = &arguments;
    let start = Instant::now();
    let inputs = [Some(certificate), graph.as_ref(), graph_options.vertex_weights.as_ref()];
    let mut outputs = Outputs::new(inputs.into_iter().flatten().map(PathBuf::as_path).collect(), json)?;
    let report = outputs.reserve(report.as_deref())?;
    let source =
        open(certificate).map_err(|error| format!("{}: cannot be read: {error}", certificate.display()))?;
    let mut checked = clustercert_checker::check(source, process::start_threads(*threads)?);
    if let (Ok(verified), Some(path)) = (&checked, graph)
        && let Some(difference) =
            difference(&verified.instance, &load_like(&verified.instance, path, graph_options)?)
    {
        checked =
            Err(format!("the certificate is about another graph than {}: {difference}", path.display()));
    }

    let (mut summary, exit) = match &checked {
        Ok(verified) => (Summary::of_certificate(verified), Exit::Done),
        Err(reason) => (Summary::of_refused_certificate(reason), Exit::Negative),
    };
    if let (Ok(_), Some(path)) = (&checked, graph) {
        summary.add("same graph as", path.display());
    }
    if let Some(file) = &report {
        let best = checked
            .as_ref()
            .ok()
            .and_then(|verified| Some((&verified.instance, verified.solution.as_ref()?)));
        let page = Page { summary: &summary, best, given: None, history: None };
        outputs.write(file, |out| out.write_all(page.html().as_bytes()));
    }
    let object = || {
        let mut object = json!({"valid": checked.is_ok(), "reason": summary.reason()});
        (object["problem"], object["cost"], object["lower_bound"]) = Default::default();
        if let Ok(Verified { instance, cost, lower_bound, .. }) = &checked {
            object["problem"] = instance.problem.name().into();
            object["options"] =
                instance.problem_with_options().split_once(' ').map_or("", |(_, rest)| rest).into();
            object["graph"] = fields::size(&instance.graph);
            fields::add_range(&mut object, instance, *cost, Some(*lower_bound));
            object["optimal"] = (*cost == Some(*lower_bound)).into();
            object["infeasible"] = (*lower_bound == INFEASIBLE).into();
        }
        object["seconds"] = fields::seconds(start.elapsed());
        object
    };
    outputs.finish(exit, || summary.to_string(), object)
}

fn open(path: &Path) -> io::Result<impl BufRead + Send> {
    let source: Box<dyn Read + Send> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut source = BufReader::with_capacity(1 << 16, source);
    // What cannot be read at all is no verdict on a certificate.
    source.fill_buf()?;
    Ok(source)
}

/// Reads a graph with the weights that `claimed` uses, under a problem that treats them alike and
/// whose options fit any graph.
fn load_like(claimed: &Instance, path: &Path, options: &GraphOptions) -> Result<Instance, Error> {
    let (zero, none) = (Some("0".to_string()), ProblemOptions::default());
    let edge_weights = claimed.has_edge_weights() || claimed.priced_non_edges.is_some();
    let (problem, problem_options, weighted) = match claimed.problem {
        Problem::BoundedSize { .. } => ("bounded-size", ProblemOptions { budget: zero, ..none }, false),
        Problem::IsolatedSubgraph { .. } => {
            let charged = claimed.graph.vertices().any(|v| claimed.graph.vertex_weight(v) != 0);
            ("isolated-subgraph", ProblemOptions { size: Some(1), ..none }, charged)
        }
        _ if claimed.problem.is_editing() => ("cluster-editing", none, edge_weights),
        _ => ("cpm", ProblemOptions { resolution: zero, ..none }, edge_weights),
    };
    let options = GraphOptions { weighted: options.weighted || weighted, ..options.clone() };
    Ok(options.load(path, problem, &problem_options)?.instance)
}

/// The first way in which two graphs differ. Vertices go by name, in any order.
fn difference(claimed: &Instance, read: &Instance) -> Option<String> {
    let size = |graph: &Graph| {
        format!("{} and {}", counted(graph.vertex_count(), "vertex"), counted(graph.edge_count(), "edge"))
    };
    if size(&claimed.graph) != size(&read.graph) {
        return Some(format!("it has {}, and the file has {}", size(&claimed.graph), size(&read.graph)));
    }
    let positions: FxHashMap<&str, Vertex> = read.names.iter().map(String::as_str).zip(0..).collect();
    let spelled = |weight: Weight, of: &Instance| decimal(weight.into(), of.decimals);
    let unequal = |what: &dyn Fn() -> String, ours: Weight, theirs: Option<Weight>| match theirs {
        Some(theirs)
            if i128::from(ours) * i128::from(read.unit())
                == i128::from(theirs) * i128::from(claimed.unit()) =>
        {
            None
        }
        Some(theirs) => Some(format!(
            "{} weighs {}, and in the file {}",
            what(),
            spelled(ours, claimed),
            spelled(theirs, read)
        )),
        None => Some(format!("{} is not in the file", what())),
    };
    let mut image = Vec::new();
    for v in claimed.graph.vertices() {
        let theirs = positions.get(claimed.name(v)).copied();
        let weight = theirs.map(|theirs| read.graph.vertex_weight(theirs));
        if let Some(fault) =
            unequal(&|| format!("its vertex {}", claimed.name(v)), claimed.graph.vertex_weight(v), weight)
        {
            return Some(fault);
        }
        image.extend(theirs);
    }
    let pairs = |kind: &str, ours: Option<&Graph>, theirs: Option<&Graph>| {
        let differing = ours.into_iter().flat_map(Graph::edges).find_map(|(u, v, weight)| {
            let counterpart = theirs.and_then(|theirs| theirs.weight(image[u as usize], image[v as usize]));
            unequal(&|| format!("its {kind} {} - {}", claimed.name(u), claimed.name(v)), weight, counterpart)
        });
        let fewer = ours.map_or(0, Graph::edge_count) < theirs.map_or(0, Graph::edge_count);
        differing.or_else(|| fewer.then(|| format!("the file has more {kind}s")))
    };
    pairs("edge", Some(&claimed.graph), Some(&read.graph)).or_else(|| {
        pairs("priced non-edge", claimed.priced_non_edges.as_ref(), read.priced_non_edges.as_ref())
    })
}
