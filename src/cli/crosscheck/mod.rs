//! `crosscheck`: our methods against each other.

mod show;

use std::path::PathBuf;
use std::time::Duration;

use clustercert_checker::Instance;
use rand::RngCore;

use super::cases::{self, Sizes};
use super::exit::{Error, Exit};
use super::options::{self, GraphOptions, ProblemOptions, SearchOptions};
use super::print;
use super::process;
use crate::crosscheck::cases::{Series, Shard, case_random};
use crate::crosscheck::files::{self, SaveFolder};
use crate::crosscheck::generate::Weights;
use crate::crosscheck::generate::aimed::{Aim, aims};
use crate::crosscheck::{Panel, Poser, Summary, given_options};
use crate::kind::Kind;
use crate::solvers::kernel;
use crate::stop::Stop;
use crate::{request, table};

/// Each aim gets one case for this many random ones. Its cases are larger, and reach their step by design.
const CASES_PER_AIMED: usize = 10;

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
    /// The number of cases from each generator that aims at a rule [default: a tenth of --cases, or 0 if sizes are given]
    #[arg(long, value_name = "N", conflicts_with = "graph")]
    aimed: Option<usize>,
    /// Start with every graph of up to N vertices
    #[arg(long, value_name = "N", value_parser = cases::exhaustive_size())]
    all_graphs: Option<usize>,
    #[command(flatten)]
    sizes: Sizes,
    /// Whether generated cases have weights [default: sometimes]
    #[arg(long, value_name = "WHEN", value_parser = cases::weights())]
    weights: Option<Weights>,
    /// Compare only these methods with the oracles; `reduce` is the kernel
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
    let stop = process::stop_on_signal()?;
    let panels = arguments.panels(&stop)?;
    let mut folder = SaveFolder::new(arguments.save.as_deref())?;
    let threads = process::start_threads(arguments.search.threads)?;
    let (mut summaries, mut disagreements) = (Vec::new(), Vec::new());
    for (problem, panel) in panels {
        let mut summary = arguments.examine(problem, &panel, threads)?;
        summary.steps.list_all(problem, &panel);
        if !json {
            print::line(show::describe(problem, &summary))?;
        }
        for found in &summary.disagreements {
            let (value, text) = show::save(found, &mut folder)?;
            if !json {
                print::line(text)?;
            }
            disagreements.push(value);
        }
        summaries.push((problem, summary));
    }
    if json {
        print::json(&show::fields(&summaries, &disagreements))?;
    } else {
        print::line(show::totals(&summaries))?;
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
    fn panels(&self, stop: &Stop) -> Result<Vec<(Kind, Panel)>, Error> {
        let is_chosen =
            |name: &str| self.method.is_empty() || self.method.iter().any(|chosen| chosen == name);
        let time_limit = self.search.time_limit.unwrap_or(Duration::from_secs(10));
        let mut panels = Vec::new();
        for &problem in Kind::ALL.iter().filter(|&&problem| self.problem.is_none_or(|only| only == problem)) {
            let subjects = table::methods(problem).copied().filter(|method| is_chosen(method.name)).collect();
            let reducer = table::reducer(problem).filter(|_| is_chosen(kernel::NAME));
            panels.push((
                problem,
                Panel { reducer, ..Panel::new(problem, subjects, time_limit, stop.clone()) },
            ));
        }
        panels.retain(|(_, panel)| panel.names().next().is_some());
        let is_known = |name: &str| panels.iter().any(|(_, panel)| panel.names().any(|known| known == name));
        if let Some(name) = self.method.iter().find(|name| !is_known(name)) {
            if let Some(problem) = self.problem {
                request::method(problem, name)?;
            }
            return Err(Error::usage(format!("no problem has a method '{name}': see `clustercert methods`")));
        }
        for &(problem, _) in &panels {
            self.options.with(&self.reading).check(problem)?;
        }
        Ok(panels)
    }

    fn examine(&self, problem: Kind, panel: &Panel, threads: usize) -> Result<Summary, Error> {
        let (options, seed) = (self.options.with(&self.reading), self.search.seed);
        if let Some(path) = &self.graph {
            let posed = self.reading.load(path, problem, &self.options)?;
            return Ok(Summary::of(panel, 0..1, 1, |_| Some((posed.instance.clone(), seed))));
        }
        let sizes = self.sizes.range(3..=7)?;
        let weights = self.weights.unwrap_or(Weights::Sometimes);
        let poser = Poser::new(problem, &options, weights, true, *sizes.end())?;
        let poser = poser.with_varied_extras().with_zero_weights();
        let drawn = self.cases.unwrap_or(if self.all_graphs.is_some() { 0 } else { 100 });
        let series = Series::new(self.all_graphs.unwrap_or(0), drawn, sizes);
        let mut summary = Summary::of(panel, self.in_shard(series.len()), threads, |number| {
            let mut random = case_random(seed, problem, number);
            let instance = series.case(number, &mut random, |graph, random| poser.pose(graph, random))?;
            Some((instance, random.next_u64()))
        });
        let aimed =
            self.aimed.unwrap_or(if self.sizes.is_given() { 0 } else { drawn.div_ceil(CASES_PER_AIMED) });
        for aim in aims(problem) {
            let panel = panel.narrowed(problem, aim.methods);
            if panel.names().next().is_some() {
                let case = |number| self.aimed_case(problem, aim, number);
                summary.absorb_aimed(Summary::of(&panel, self.in_shard(aimed), threads, case));
            }
        }
        Ok(summary)
    }

    fn in_shard(&self, cases: usize) -> impl Iterator<Item = usize> + Send + use<> {
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        (0..cases).filter(move |&number| shard.holds(number))
    }

    /// An aimed case has options and weights of its own, so it is left out where the user's differ.
    fn aimed_case(&self, problem: Kind, aim: &Aim, number: usize) -> Option<(Instance, u64)> {
        let mut random = case_random(self.search.seed, problem, number);
        let instance = (aim.draw)(problem, number, &mut random);
        let (options, flags) = (self.options.with(&self.reading), files::graph_file(&instance).flags);
        let has_option = |(name, value): (&str, String)| {
            flags.windows(2).any(|pair| pair == [format!("--{name}"), value.clone()])
        };
        let has_right_weights = match if options.weighted { Some(Weights::Always) } else { self.weights } {
            Some(Weights::Always) => files::has_weights(&instance),
            Some(Weights::Never) => !files::has_weights(&instance),
            Some(Weights::Sometimes) | None => true,
        };
        let suits = has_right_weights && given_options(&options).into_iter().all(has_option);
        suits.then(|| (instance, random.next_u64()))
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
