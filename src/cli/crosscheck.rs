//! `crosscheck`: our methods against each other.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;

use rand::RngCore;
use serde_json::{Value, json};

use super::cases::{self, Sizes};
use super::exit::{Error, Exit};
use super::options::{self, GraphOptions, ProblemOptions, SearchOptions};
use super::print;
use super::process;
use crate::crosscheck::cases::{Series, Shard, case_random};
use crate::crosscheck::files::{self, SaveFolder};
use crate::crosscheck::generate::Weights;
use crate::crosscheck::{Disagreement, Panel, Poser, Summary, Tally};
use crate::kind::Kind;
use crate::method::Method;
use crate::text::counted;
use crate::{request, table};

#[derive(clap::Args)]
#[command(mut_arg("time_limit", |arg| arg.help("The time for each run of a method [default: 10]")))]
pub struct Arguments {
    /// The problem [default: each in turn]
    #[arg(value_parser = options::problem_name())]
    problem: Option<Kind>,
    /// A graph file, or - for standard input [default: generated cases]
    #[arg(conflicts_with_all = ["all_graphs", "shard", "weights"], conflicts_with_all = Sizes::IDS)]
    graph: Option<PathBuf>,
    /// The number of random cases of each problem, of 3 to 7 vertices by default [default: 100, or 0 with --all-graphs]
    #[arg(long, value_name = "N", conflicts_with = "graph")]
    cases: Option<usize>,
    /// Start with every graph of up to N vertices
    #[arg(long, value_name = "N", value_parser = cases::exhaustive_size())]
    all_graphs: Option<usize>,
    #[command(flatten)]
    sizes: Sizes,
    /// Whether generated cases have weights [default: sometimes]
    #[arg(long, value_name = "WHEN", value_parser = cases::weights())]
    weights: Option<Weights>,
    /// Compare only these methods with the oracles
    #[arg(long, value_name = "M", value_delimiter = ',')]
    method: Vec<String>,
    /// Run only every N-th case, from case I on
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Save each shrunk disagreement here [default: a temporary folder]
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    #[command(flatten)]
    options: ProblemOptions,
    #[command(flatten)]
    reading: GraphOptions,
    #[command(flatten)]
    search: SearchOptions,
}

pub fn run(arguments: Arguments, json: bool) -> Result<Exit, Error> {
    let subjects = arguments.subjects()?;
    let mut folder = SaveFolder::new(arguments.save.as_deref())?;
    let threads = process::start_threads(arguments.search.threads)?;
    let stop = process::stop_on_signal()?;
    let time_limit = arguments.search.time_limit.unwrap_or(Duration::from_secs(10));
    let (mut summaries, mut disagreements) = (Vec::new(), Vec::new());
    for (problem, subjects) in subjects {
        let summary =
            arguments.examine(problem, &Panel::new(problem, subjects, time_limit, stop.clone()), threads)?;
        if !json {
            print::line(describe(problem, &summary))?;
        }
        for found in &summary.disagreements {
            let (value, text) = save(found, &mut folder)?;
            if !json {
                print::line(text)?;
            }
            disagreements.push(value);
        }
        summaries.push((problem, summary));
    }

    let total = |count: fn(&Tally) -> usize| -> usize {
        summaries.iter().flat_map(|(_, summary)| summary.tallies.values()).map(count).sum()
    };
    let cases: usize = summaries.iter().map(|(_, summary)| summary.cases).sum();
    let (compared, relations, skipped) =
        (total(|t| t.compared), total(|t| t.relations), total(|t| t.skipped));
    if json {
        let entry = |summary: &Summary| json!({"cases": summary.cases, "infeasible": summary.infeasible, "methods": summary.tallies});
        let problems: BTreeMap<_, _> =
            summaries.iter().map(|(problem, summary)| (problem.name(), entry(summary))).collect();
        print::json(&json!({
            "cases": cases,
            "compared": compared,
            "relations": relations,
            "skipped": skipped,
            "disagreements": disagreements,
            "problems": problems,
        }))?;
    } else {
        let counts = [(cases, "case"), (compared, "compared answer"), (disagreements.len(), "disagreement")];
        print::line(counts.map(|(count, noun)| counted(count, noun)).join(", "))?;
    }
    if !disagreements.is_empty() {
        return Ok(Exit::Negative);
    }
    match arguments.untested(&summaries).or(stop.reached().then(|| "the remaining cases".into())) {
        Some(what) => {
            print::notice(format_args!("undecided: nothing was compared for {what}"));
            Ok(Exit::Undecided)
        }
        None => Ok(Exit::Done),
    }
}

impl Arguments {
    /// The problems to run, each with its methods under test.
    fn subjects(&self) -> Result<Vec<(Kind, Vec<Method>)>, Error> {
        let problems = Kind::ALL.iter().filter(|&&problem| self.problem.is_none_or(|only| only == problem));
        let chosen =
            |method: &Method| self.method.is_empty() || self.method.iter().any(|name| name == method.name);
        let mut subjects: Vec<(_, Vec<_>)> = problems
            .map(|&problem| (problem, table::methods(problem).copied().filter(chosen).collect()))
            .collect();
        subjects.retain(|(_, methods)| !methods.is_empty());
        for name in &self.method {
            if let Some(problem) = self.problem {
                request::method(problem, name)?;
            } else if subjects.iter().flat_map(|(_, methods)| methods).all(|method| method.name != name) {
                return Err(Error::usage(format!(
                    "no problem has a method '{name}': see `clustercert methods`"
                )));
            }
        }
        for &(problem, _) in &subjects {
            self.options.with(&self.reading).check(problem)?;
        }
        Ok(subjects)
    }

    fn examine(&self, problem: Kind, panel: &Panel, threads: usize) -> Result<Summary, Error> {
        let (options, seed) = (self.options.with(&self.reading), self.search.seed);
        if let Some(path) = &self.graph {
            let posed = self.reading.load(path, problem, &self.options)?;
            return Ok(Summary::of(panel, 0..1, 1, |_| Some((posed.instance.clone(), seed))));
        }
        let sizes = self.sizes.range(3..=7)?;
        let weights = self.weights.unwrap_or(Weights::Sometimes);
        let poser = Poser::new(problem, &options, weights, true, *sizes.end())?.with_varied_extras();
        let drawn = self.cases.unwrap_or(if self.all_graphs.is_some() { 0 } else { 100 });
        let series = Series::new(self.all_graphs.unwrap_or(0), drawn, sizes);
        let numbers = (0..series.len()).filter(|&number| self.shard.unwrap_or(Shard::WHOLE).holds(number));
        Ok(Summary::of(panel, numbers, threads, |number| {
            let mut random = case_random(seed, problem, number);
            Some((
                series.case(number, &mut random, |graph, random| poser.pose(graph, random))?,
                random.next_u64(),
            ))
        }))
    }

    /// A problem, or a method that was asked for, of which no answer was compared.
    fn untested(&self, summaries: &[(Kind, Summary)]) -> Option<String> {
        let idle = |summary: &Summary| summary.tallies.values().all(|tally| tally.compared == 0);
        let problem =
            summaries.iter().find(|(_, summary)| idle(summary)).map(|(problem, _)| problem.to_string());
        let method =
            self.method.iter().find(|name| summaries.iter().all(|(_, summary)| summary.compared(name) == 0));
        problem.or(method.cloned())
    }
}

fn describe(problem: Kind, summary: &Summary) -> String {
    let mut text =
        format!("{problem}: {}, {} infeasible\n", counted(summary.cases, "case"), summary.infeasible);
    let _ = writeln!(text, "  {:34}  compared  relations  skipped  wrong", "method");
    for (method, Tally { compared, relations, skipped, wrong }) in &summary.tallies {
        let _ = writeln!(text, "  {method:34}  {compared:8}  {relations:9}  {skipped:7}  {wrong:5}");
    }
    text
}

/// Gives the disagreement as JSON and as text.
fn save(found: &Disagreement, folder: &mut SaveFolder) -> Result<(Value, String), Error> {
    let (instance, fault) = (&found.smallest.instance, &found.smallest.evidence);
    let (problem, graph) = (instance.problem.name(), files::graph_file(instance));
    let saved = folder.case(&format!("{problem}-{}-{}", fault.method, fault.kind), &graph)?;
    let file = saved.write(graph.extension, &graph.text)?;
    let words = [
        "clustercert",
        "crosscheck",
        problem,
        &file,
        "--method",
        fault.method,
        "--seed",
        &found.seed.to_string(),
    ];
    let replay = files::shell_line(&[&words.map(String::from)[..], &graph.flags].concat());
    saved.write("sh", format!("{replay}\n"))?;
    let text = format!(
        "disagreement ({}): {}: {}\n{}replay: {replay}\n",
        fault.kind,
        fault.method,
        fault.message,
        files::excerpt(graph.text.as_bytes()),
    );
    let value = json!({
        "problem": problem,
        "method": fault.method,
        "kind": fault.kind,
        "reason": fault.message,
        "graph": {"vertices": instance.graph.vertex_count(), "edges": instance.graph.edge_count()},
        "file": file,
        "replay": replay,
    });
    Ok((value, text))
}
