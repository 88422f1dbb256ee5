//! `corpus build` and `corpus verify`: ground truth on disk.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Value, json};

use super::cases::{self, Sizes};
use super::exit::{Error, Exit};
use super::options::{self, GraphOptions, ProblemOptions, SearchOptions};
use super::print;
use super::process;
use crate::corpus::{self, Build, Corpus, Counts, Source, Unopened, Verification};
use crate::crosscheck::cases::Shard;
use crate::crosscheck::generate::{Family, Weights};
use crate::crosscheck::{Poser, given_options};
use crate::kind::Kind;
use crate::request;
use crate::text::counted;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Make instances, each with its answer and certificate, or finish or extend an earlier build
    Build(Box<BuildArguments>),
    /// Check every file of a corpus, with no search
    Verify {
        /// The corpus
        dir: PathBuf,
        /// The number of threads [default: all cores]
        #[arg(long, value_name = "N", value_parser = options::positive)]
        threads: Option<NonZeroUsize>,
    },
}

#[derive(clap::Args)]
#[command(mut_arg("time_limit", |arg| arg.help("The time for each case [default: 60]")))]
struct BuildArguments {
    /// A new or empty folder, or one that holds part of this corpus
    dir: PathBuf,
    /// The problems, which the cases take in turn [default: all]
    #[arg(long, value_delimiter = ',', value_parser = options::problem_name())]
    problem: Vec<Kind>,
    /// The number of cases, of 6 to 12 vertices by default. A higher one extends a corpus
    #[arg(long, value_name = "N", default_value = "110", value_parser = options::positive)]
    count: NonZeroUsize,
    /// The families of graphs, which each problem takes in turn [default: a mix]
    #[arg(long, value_delimiter = ',', value_parser = cases::family())]
    family: Vec<&'static Family>,
    #[command(flatten)]
    sizes: Sizes,
    /// Whether generated cases have weights
    #[arg(long, value_name = "WHEN", value_parser = cases::weights(), default_value = "never")]
    weights: Weights,
    /// Label the graphs in this folder, and generate none
    #[arg(long, value_name = "FOLDER", requires = "problem")]
    #[arg(conflicts_with_all = ["count", "family", "weights"], conflicts_with_all = Sizes::IDS)]
    graphs: Option<PathBuf>,
    /// Build only every N-th case, from case I on
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    options: ProblemOptions,
    #[command(flatten)]
    reading: GraphOptions,
    #[command(flatten)]
    search: SearchOptions,
}

pub fn run(arguments: Arguments, json: bool) -> Result<Exit, Error> {
    match arguments.action {
        Action::Build(arguments) => build(&arguments, json),
        Action::Verify { dir, threads } => verify(&dir, process::start_threads(threads)?, json),
    }
}

fn build(arguments: &BuildArguments, json: bool) -> Result<Exit, Error> {
    let chosen = |problem: &Kind| arguments.problem.is_empty() || arguments.problem.contains(problem);
    let problems: Vec<_> = Kind::ALL.iter().copied().filter(chosen).collect();
    let options = arguments.options.with(&arguments.reading);
    if options.p.is_some() && options.q.is_some() {
        return Err(Error::usage("a corpus holds optima: give --p or --q, and the other is the cost"));
    }
    let read =
        |problem: Kind, path: &Path| cases::load(path, problem, &arguments.options, &arguments.reading);
    let source = match &arguments.graphs {
        Some(folder) => {
            let paths = cases::graph_paths(folder)?;
            // Wrong options would otherwise leave a recipe that refuses the corrected command.
            problems.iter().try_for_each(|&problem| read(problem, &paths[0]).map(drop))?;
            Source::Files { paths, read: &read }
        }
        None => {
            let sizes = arguments.sizes.range(6..=12)?;
            let poser =
                |&problem: &Kind| Poser::new(problem, &options, arguments.weights, true, *sizes.end());
            let posers = problems.iter().map(poser).collect::<Result<_, _>>()?;
            let (count, families) = (arguments.count.get(), arguments.family.clone());
            Source::Generated { count, seed: arguments.search.seed, families, sizes, posers }
        }
    };
    let build = Build {
        problems,
        source,
        options: arguments.recorded(&options),
        shard: arguments.shard.unwrap_or(Shard::WHOLE),
        time_limit: arguments.search.time_limit.unwrap_or(Duration::from_secs(60)),
        threads: process::start_threads(arguments.search.threads)?,
        stop: process::stop_on_signal()?,
    };
    let built = build.run(&arguments.dir)?;
    if json {
        let mut value = json!(built.counts);
        (value["kept"], value["complete"]) = (built.kept.into(), built.complete.into());
        print::json(&value)?;
    } else {
        let state = match (built.complete, built.interrupted) {
            (true, _) => "the corpus is complete",
            (false, true) => "stopped: the same command builds the rest",
            (false, false) => "this shard is done, and the last shard to finish writes the index",
        };
        print::line(format_args!("{}; {} already there\n{state}", describe(built.counts), built.kept))?;
    }
    Ok(if built.interrupted || built.counts.unproved > 0 { Exit::Undecided } else { Exit::Done })
}

impl BuildArguments {
    /// The options that decide what the cases are.
    fn recorded(&self, options: &request::ProblemOptions) -> Value {
        let GraphOptions { format, columns, header, no_header, encoding, repeats, .. } = &self.reading;
        let reading = [
            ("format", format.map(|format| format!("{format:?}").to_lowercase())),
            ("columns", columns.clone()),
            ("header", (*header || *no_header).then(|| header.to_string())),
            ("encoding", encoding.clone()),
            ("repeats", repeats.map(|rule| format!("{rule:?}").to_lowercase())),
            ("loops", options.loops.then(|| true.to_string())),
            ("directed", options.directed.then(|| true.to_string())),
            ("as-given", options.as_given.then(|| true.to_string())),
        ];
        let reading = reading.into_iter().filter_map(|(name, value)| Some((name, value?)));
        let weights = if options.weighted { Weights::Always } else { self.weights };
        let weights = ("weights", format!("{weights:?}").to_lowercase());
        given_options(options).into_iter().chain(reading).chain([weights]).collect()
    }
}

fn verify(folder: &Path, threads: usize, json: bool) -> Result<Exit, Error> {
    let Verification { counts, fault_count, faults } = match Corpus::open(folder) {
        Ok(corpus) => corpus::verify(&corpus, threads),
        Err(Unopened::Foreign(why)) => return Err(Error::usage(why)),
        Err(Unopened::Damaged(why)) => {
            Verification { fault_count: 1, faults: [(0, why)].into(), ..Default::default() }
        }
    };
    if json {
        let mut value = json!(counts);
        (value["valid"], value["fault_count"]) = ((fault_count == 0).into(), fault_count.into());
        value["faults"] = faults.into_values().collect();
        print::json(&value)?;
    } else if fault_count == 0 {
        print::line(format_args!("valid: {}", describe(counts)))?;
    } else {
        faults.values().try_for_each(print::line)?;
        print::line(format_args!(
            "invalid: {}, {}",
            counted(fault_count, "fault"),
            counted(counts.cases, "sound case")
        ))?;
    }
    Ok(if fault_count == 0 { Exit::Done } else { Exit::Negative })
}

fn describe(Counts { cases, optimal, infeasible, unproved }: Counts) -> String {
    format!(
        "{}: {optimal} optimal, {infeasible} infeasible, {unproved} with only a range",
        counted(cases, "case")
    )
}
