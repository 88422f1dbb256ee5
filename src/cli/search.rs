//! What `solve` and `certify` share: their options, the way to a task, and the way back from an answer.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clustercert_checker::{Cost, Instance, Solution};
use serde_json::{Value, json};

use super::exit::{Error, Exit};
use super::options::{self, InstanceArguments, SearchOptions};
use super::outputs::Outputs;
use super::{fields, print, process, progress};
use crate::api;
use crate::io::{self, OutputFile, Posed, SolutionFormat};
use crate::method::{Method, Task};
use crate::report::{Figures, History, Page, Summary, listed_clusters};
use crate::run::{Answer, Failure, Proof};
use crate::stop::Stop;

#[derive(clap::Args)]
#[group(id = "solving")]
pub struct Options {
    /// The algorithm; `clustercert methods PROBLEM` lists them
    #[arg(long, default_value = "auto", help_heading = "Searching")]
    method: String,
    /// Find any solution of cost K or less, or prove that there is none
    #[arg(long, value_name = "K", allow_negative_numbers = true, help_heading = "Searching")]
    at_most: Option<String>,
    /// The chance of a miss that a randomized method may take [default: 1e-6]
    #[arg(long, value_name = "P", value_parser = probability, help_heading = "Searching")]
    failure_probability: Option<f64>,
    #[command(flatten)]
    search: SearchOptions,
    /// Write the solution, in the format that the name's ending suggests (.csv, .json, .graphml, ...)
    #[arg(long, short, value_name = "FILE", help_heading = "Writing")]
    pub output: Option<PathBuf>,
    /// The format of --output [default: labels, or vertices where a solution is a set of them]
    #[arg(long, value_name = "FORMAT", ignore_case = true, help_heading = "Writing")]
    #[arg(value_parser = options::named(SolutionFormat::NAMES), requires = "output")]
    pub output_format: Option<SolutionFormat>,
    /// Write a certificate, gzipped if the name ends in .gz. A named method's answer is proved first
    #[arg(long, value_name = "FILE", help_heading = "Writing")]
    certificate: Option<PathBuf>,
    /// Write a web page that shows the result
    #[arg(long, value_name = "FILE.html", help_heading = "Writing")]
    report: Option<PathBuf>,
}

fn probability(text: &str) -> Result<f64, &'static str> {
    let chance = text.parse().ok().filter(|chance| 0.0 < *chance && *chance < 1.0);
    chance.ok_or("expected a number between 0 and 1, such as 1e-9")
}

/// A run whose every argument has been checked.
pub struct Search<'a> {
    options: &'a Options,
    start: Instant,
    method: &'static Method,
    pub at_most: Option<Cost>,
    signal: Stop,
    threads: usize,
    history: History,
    outputs: Outputs<'a>,
    output: Option<(OutputFile, SolutionFormat)>,
    certificate: Option<OutputFile>,
    report: Option<OutputFile>,
}

/// What a command has to say.
pub struct Findings<'a> {
    pub summary: Summary,
    pub answer: Option<&'a Answer>,
    /// The user's solution, if the answer has a better one.
    pub beaten: Option<&'a Solution>,
    /// The command's own JSON fields.
    pub fields: Value,
    pub exit: Exit,
}

impl<'a> Search<'a> {
    pub fn prepare(
        arguments: &'a InstanceArguments,
        options: &'a Options,
        solution_file: Option<&'a Path>,
        json: bool,
    ) -> Result<(Self, Posed), Error> {
        let (start, signal) = (Instant::now(), process::stop_on_signal()?);
        let threads = process::start_threads(options.search.threads)?;
        let method = options::method(&arguments.problem, &options.method)?;
        let mut outputs = Outputs::new(arguments.inputs().into_iter().chain(solution_file).collect(), json)?;
        let output = outputs.reserve(options.output.as_deref())?;
        let certificate = outputs.reserve(options.certificate.as_deref())?;
        let report = outputs.reserve(options.report.as_deref())?;
        let posed = arguments.load()?;
        let at_most = api::at_most(&posed, options.at_most.as_deref())?;
        let format = |file: &OutputFile| {
            SolutionFormat::for_output(options.output_format, file.path(), &posed.instance.problem)
        };
        let output = output.map(|file| format(&file).map(|format| (file, format))).transpose()?;
        let history = History::default();
        let search = Self {
            options,
            start,
            method,
            at_most,
            signal,
            threads,
            history,
            outputs,
            output,
            certificate,
            report,
        };
        Ok((search, posed))
    }

    pub fn run<T: Send>(
        &mut self,
        instance: &Instance,
        work: impl FnOnce(&Method, &Task, Proof) -> Result<T, Failure> + Send,
    ) -> Result<T, Error> {
        let (options, defaults) = (self.options, Task::new(instance));
        let stop = options.search.limited(&self.signal);
        let proof = if self.certificate.is_some() { Proof::Required } else { Proof::IfOffered };
        let (result, history) = progress::watch(Figures::of(instance), &stop, |progress| {
            let task = Task {
                at_most: self.at_most,
                stop: stop.clone(),
                seed: options.search.seed,
                threads: self.threads,
                failure_probability: options.failure_probability.unwrap_or(defaults.failure_probability),
                progress,
                ..defaults
            };
            // From outside the pool, every parallel loop would put this thread to sleep and wake it.
            let method = self.method;
            rayon::scope(|_| work(method, &task, proof))
        });
        self.history = history;
        if stop.reached() {
            print::notice(if self.signal.reached() { "interrupted" } else { "reached the time limit" });
        }
        Ok(result?)
    }

    /// Writes the files and prints the result.
    pub fn finish(mut self, instance: &Instance, findings: Findings) -> Result<Exit, Error> {
        let Findings { mut summary, answer, beaten, fields, exit } = findings;
        let solution = answer.and_then(|answer| answer.solution.as_ref());
        let elapsed = self.start.elapsed();
        if let Some(answer) = answer {
            summary.add("method", self.method.name);
            summary.add_facts(&answer.facts);
            summary.add("time", format!("{:.2} s", elapsed.as_secs_f64()));
            self.history.finish(answer.cost, answer.lower_bound);
        }
        let skip = |file: &OutputFile, what: &str| {
            print::notice(format_args!("did not write {}: there is no {what}", file.path().display()));
        };
        match (&self.certificate, answer.and_then(|answer| answer.certificate.as_ref())) {
            (Some(file), Some(text)) => self.outputs.write(file, |out| out.write_all(text)),
            (Some(file), None) => skip(file, "proof"),
            (None, _) => {}
        }
        match (&self.output, solution) {
            (Some((file, format)), Some(solution)) => {
                self.outputs
                    .write(file, |out| io::write_solution(instance, solution, *format, file.path(), out));
            }
            (Some((file, _)), None) => skip(file, "solution"),
            (None, _) => {}
        }
        if let Some(file) = &self.report {
            let (best, history) =
                (solution.map(|best| (instance, best)), Some((&self.history, Figures::of(instance))));
            let page = Page { summary: &summary, best, given: beaten, history };
            self.outputs.write(file, |out| out.write_all(page.html().as_bytes()));
        }
        let text = || match solution {
            Some(solution) if beaten.is_some() => {
                format!("{summary}\n\nThe better solution has {}", listed_clusters(instance, solution))
            }
            Some(solution) => format!("{summary}\n\n{}", listed_clusters(instance, solution)),
            None => summary.to_string(),
        };
        self.outputs.finish(exit, text, || {
            let mut object = json!({
                "problem": instance.problem.name(),
                "method": self.method.name,
                "seconds": fields::seconds(elapsed),
                "graph": fields::size(&instance.graph),
            });
            fields.as_object().into_iter().flatten().for_each(|(key, value)| object[key] = value.clone());
            fields::add_answer(&mut object, instance, answer);
            fields::with_solution(object, instance, solution)
        })
    }
}
