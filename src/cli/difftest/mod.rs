//! `difftest`: someone else's program against certified answers.

mod show;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clustercert_checker::Instance;

use super::cases::{self, Sizes};
use super::difftest_options::{Cases, Promise};
use super::exit::{Error, Exit};
use super::options::{self, GraphOptions, ProblemOptions, SearchOptions};
use super::process;
use crate::corpus::Corpus;
use crate::crosscheck::cases::numbered;
use crate::crosscheck::difftest::{Case, Command, Difftest, Launcher, Mode, PROVING_TIME, Report};
use crate::crosscheck::files::{self, SaveFolder};
use crate::crosscheck::{given_options, pose_text};
use crate::io::SolutionFormat;
use crate::kind::Kind;
use crate::request;
use crate::run::Failure;

#[derive(clap::Args)]
#[command(mut_arg("time_limit", |arg| arg.help("Our time to prove each case's answer [default: 60]")))]
pub struct Arguments {
    /// The problem that the program solves
    #[arg(value_parser = options::problem_name())]
    problem: Kind,
    #[command(flatten)]
    cases: Cases,
    /// Take the cases from a corpus, a folder of graphs or one graph
    #[arg(long, visible_alias = "corpus", value_name = "PATH")]
    #[arg(conflicts_with_all = ["all_graphs", "family"], conflicts_with_all = Sizes::IDS)]
    graphs: Option<PathBuf>,
    /// The program's time for each case
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds, default_value = "10")]
    timeout: Duration,
    /// What the program prints [default: edits, vertices or labels, by problem]
    #[arg(long, value_name = "F", value_parser = ["labels", "clusters", "edits", "vertices", "json", "cost"])]
    #[arg(conflicts_with = "kernel")]
    solution_format: Option<String>,
    #[command(flatten)]
    promise: Promise,
    /// A heuristic's time to answer after SIGTERM. The default is that of PACE 2021
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds, default_value = "30", requires = "heuristic")]
    grace: Duration,
    /// Run the program in this folder [default: the current one]
    #[arg(long, value_name = "DIR")]
    directory: Option<PathBuf>,
    /// Save each shrunk failure here [default: a temporary folder]
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// The program and its arguments. It reads a PACE graph on standard input, or at the path that
    /// replaces {graph}. The word {options} is replaced by each case's options
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
    #[command(flatten)]
    options: ProblemOptions,
    #[command(flatten)]
    reading: GraphOptions,
    #[command(flatten)]
    search: SearchOptions,
}

pub fn run(arguments: Arguments, json: bool) -> Result<Exit, Error> {
    let mut options = arguments.options.with(&arguments.reading);
    options.check(arguments.problem)?;
    options.weighted |= options.as_given;
    let mode =
        arguments.promise.mode(arguments.problem, &options, Command::takes_budget(&arguments.command))?;
    let mut folder = SaveFolder::new(arguments.save.as_deref())?;
    let stop = process::stop_on_signal()?;
    let command = Command {
        words: arguments.command.clone(),
        directory: arguments.directory()?,
        format: arguments.solution_format.as_deref().map(str::parse).transpose()?,
        timeout: arguments.timeout,
        mode,
        grace: arguments.grace,
        weighted: options.weighted,
        q: options.q.clone().filter(|_| options.p.is_some()),
        stop: stop.clone(),
        launcher: Launcher::new(),
    };
    let program = |instance: &Instance, budget| {
        SolutionFormat::suited_to(command.format(instance), &instance.problem)
            .map_err(|error| error.to_string())?;
        command.attempt(instance, budget)
    };
    let difftest = Difftest {
        program: &program,
        mode,
        at_most: command.q.as_ref().and_then(|q| q.trim().parse().ok()),
        free_options: Command::takes_options(&command.words) && given_options(&options).is_empty(),
        proving_time: arguments.search.time_limit.unwrap_or(PROVING_TIME),
        threads: process::start_threads(arguments.search.threads)?,
        stop: stop.clone(),
    };
    let report = match &arguments.graphs {
        None => arguments.cases.run(&difftest, arguments.problem, &options, arguments.search.seed)?,
        Some(folder) if Corpus::is_at(folder) => arguments.on_corpus(&difftest, &options, folder)?,
        Some(path) => arguments.on_files(&difftest, &options, path)?,
    };
    show::report(&report, &command, &mut folder, json)?;
    let needs_verdicts = mode != Mode::Heuristic { max_ratio: None };
    Ok(if !report.failures.is_empty() {
        Exit::Negative
    } else if report.cases == 0 || report.cut_short || (report.undecided > 0 && needs_verdicts) {
        Exit::Undecided
    } else {
        Exit::Done
    })
}

impl Arguments {
    fn directory(&self) -> Result<PathBuf, String> {
        let given = self.directory.as_deref().unwrap_or(Path::new("."));
        let directory = given.canonicalize().map_err(|error| files::trouble(given, error))?;
        if directory.is_dir() { Ok(directory) } else { Err(files::trouble(given, "it is not a folder")) }
    }

    /// A program that is not told each case's options gets the corpus's graphs with the user's options.
    fn on_corpus(
        &self,
        difftest: &Difftest,
        options: &request::ProblemOptions,
        folder: &Path,
    ) -> Result<Report, Error> {
        let corpus = Corpus::open(folder).map_err(Error::usage)?;
        let numbers = (0..corpus.recipe.count).filter(|&number| corpus.problem(number) == self.problem);
        let numbers: Vec<_> = numbers.take(self.cases.count.unwrap_or(usize::MAX)).collect();
        if numbers.is_empty() {
            return Err(Error::usage(files::trouble(folder, format!("it has no case of {}", self.problem))));
        }
        let case = |i: usize| -> Result<_, String> {
            let stored = corpus.load(numbers[i])?;
            let lacks_flag = (files::has_weights(&stored.instance) && !options.weighted)
                || (stored.instance.is_directed() && !options.directed && !options.as_given)
                || (stored.instance.has_loops() && !options.loops && !options.as_given);
            if lacks_flag {
                return Ok(None);
            }
            let instance = match difftest.free_options {
                true => stored.instance.clone(),
                false => {
                    let file = files::graph_file(&stored.instance);
                    let source = format!("{}.{}", corpus.name(numbers[i]), file.extension);
                    let posed = pose_text(self.problem, options, file.text, &source);
                    posed.map_err(|error| files::trouble(Path::new(&source), error.cause))?
                }
            };
            let instance = numbered(instance);
            let truth = (instance == stored.instance).then_some(stored.truth);
            Ok(Some(Case { name: corpus.name(numbers[i]), instance, truth }))
        };
        Ok(difftest.run(numbers.len(), |i| case(i).map_err(Failure::Refused))?)
    }

    fn on_files(
        &self,
        difftest: &Difftest,
        options: &request::ProblemOptions,
        path: &Path,
    ) -> Result<Report, Error> {
        let mut paths = cases::graph_paths(path)?;
        paths.sort_by_cached_key(|path| path.metadata().map_or(0, |file| file.len()));
        paths.truncate(self.cases.count.unwrap_or(usize::MAX));
        let case = |path: &Path| -> Result<_, String> {
            let instance = cases::load(path, self.problem, &self.options, &self.reading)?;
            if files::has_weights(&instance) && !options.weighted {
                return Err(files::trouble(
                    path,
                    "it has weights: add --weighted to give them to the program",
                ));
            }
            let name = path.file_name().unwrap_or_default().to_string_lossy().into();
            Ok(Some(Case { name, instance: numbered(instance), truth: None }))
        };
        Ok(difftest.run(paths.len(), |i| case(&paths[i]).map_err(Failure::Refused))?)
    }
}
