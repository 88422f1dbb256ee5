//! What `solve` and `certify` share: their options, the way to settings, and the way back from a response.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clustercert_checker::printable;

use super::exit::{Error, Exit};
use super::options::{self, InstanceArguments, SearchOptions};
use super::outputs::Outputs;
use super::{print, process, progress};
use crate::io::{self, OutputFile, SolutionFormat};
use crate::kind::Kind;
use crate::report::{self, Figures, Page, Summary, fields};
use crate::request::{self, Posed, Response, Settings};
use crate::run::Failure;
use crate::text;

pub const WHOLE_SOLUTION: &str = "--output FILE or --json gives the whole solution.";

#[derive(clap::Args)]
#[group(id = "solving")]
pub struct Options {
    /// The algorithm; `clustercert methods PROBLEM` lists them
    #[arg(long, default_value = "auto", help_heading = "Searching")]
    method: String,
    /// Find any solution of cost K or less, or prove that there is none
    #[arg(long, value_name = "K", allow_negative_numbers = true, help_heading = "Searching")]
    at_most: Option<String>,
    /// Stop once the certified gap is at most G times the best value found [default: 0, or 1e-6 if
    /// the weights had to be rounded]
    #[arg(long, value_name = "G", value_parser = request::parse_gap, help_heading = "Searching")]
    #[arg(allow_negative_numbers = true)]
    gap: Option<f64>,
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

impl Options {
    pub fn settings(&self, problem: Kind) -> text::Result<Settings> {
        Ok(Settings {
            threads: request::thread_count(self.search.threads)?,
            method: Some(request::method(problem, &self.method)?.name.into()),
            prove: self.certificate.is_some(),
            at_most: self.at_most.clone(),
            gap: self.gap,
            failure_probability: self.failure_probability,
            time_limit: self.search.time_limit,
            seed: self.search.seed,
            ..Settings::default()
        })
    }
}

fn probability(text: &str) -> Result<f64, &'static str> {
    let chance = text.parse().ok().filter(|chance| 0.0 < *chance && *chance < 1.0);
    chance.ok_or("expected a number between 0 and 1, such as 1e-9")
}

/// A run whose every argument has been checked.
pub struct Search<'a> {
    start: Instant,
    settings: Settings,
    outputs: Outputs<'a>,
    output: Option<OutputFile>,
    output_format: Option<SolutionFormat>,
    certificate: Option<OutputFile>,
    report: Option<OutputFile>,
}

impl<'a> Search<'a> {
    pub fn prepare(
        arguments: &'a InstanceArguments,
        options: &'a Options,
        solution_file: Option<&'a Path>,
        json: bool,
    ) -> Result<Self, Error> {
        let start = Instant::now();
        let stop = process::stop_on_signal()?;
        process::start_threads(options.search.threads)?;
        let settings = Settings { stop, ..options.settings(arguments.problem)? };
        let mut outputs = Outputs::new(arguments.inputs().into_iter().chain(solution_file).collect(), json)?;
        let output = outputs.reserve(options.output.as_deref())?;
        let certificate = outputs.reserve(options.certificate.as_deref())?;
        let report = outputs.reserve(options.report.as_deref())?;
        Ok(Self {
            start,
            settings,
            outputs,
            output,
            output_format: options.output_format,
            certificate,
            report,
        })
    }

    /// Runs the search, writes the files and prints the result.
    pub fn run(
        mut self,
        posed: Posed,
        search: impl FnOnce(Posed, &Settings) -> Result<Response, Failure>,
    ) -> Result<Exit, Error> {
        let format = self.output.as_ref().map(|file| self.format_of(file, &posed)).transpose()?;
        let figures = Figures::of(&posed.instance);
        let mut response = progress::watch(figures, &self.settings, |settings| search(posed, settings))?;
        if response.stopped {
            print::notice(if self.settings.stop.reached() {
                "interrupted"
            } else {
                "reached the time limit"
            });
        }
        response.elapsed = self.start.elapsed();
        let summary = Summary::of(&response);
        self.write_files(&summary, &response, format);
        self.outputs.finish(
            Exit::of(&response),
            || report::text(&summary, &response, WHOLE_SOLUTION),
            || fields::with_solution(fields::of(&response), &response),
        )
    }

    /// Refuses what could not be written, before any time is spent.
    fn format_of(&self, output: &OutputFile, posed: &Posed) -> Result<SolutionFormat, Error> {
        let format = SolutionFormat::for_output(self.output_format, output.path(), &posed.instance.problem)?;
        io::check_names(&posed.instance.names, format)?;
        Ok(format)
    }

    fn write_files(&mut self, summary: &Summary, response: &Response, format: Option<SolutionFormat>) {
        let skip = |file: &OutputFile, what: &str| {
            print::notice(format_args!("did not write {}: there is no {what}", file.path().display()));
        };
        match (&self.certificate, response.answer().and_then(|answer| answer.certificate.as_ref())) {
            (Some(file), Some(text)) => self.outputs.write(file, |out| out.write_all(text)),
            (Some(file), None) => skip(file, "proof"),
            (None, _) => {}
        }
        match (self.output.as_ref().zip(format), response.solution()) {
            (Some((file, format)), Some(solution)) => {
                let mut instance = Cow::Borrowed(&response.posed.instance);
                if file.is_terminal() && format != SolutionFormat::Json {
                    instance.to_mut().names = instance.names.iter().map(|name| printable(name)).collect();
                }
                self.outputs
                    .write(file, |out| io::write_solution(&instance, solution, format, file.path(), out));
            }
            (Some((file, _)), None) => skip(file, "solution"),
            (None, _) => {}
        }
        if let Some(file) = &self.report {
            let page = Page { summary, response: Some(response) };
            self.outputs.write(file, |out| out.write_all(page.html().as_bytes()));
        }
    }
}
