//! `certify`

use std::path::{Path, PathBuf};

use super::exit::{Error, Exit};
use super::options::{self, InstanceArguments};
use super::print;
use super::search::{self, Search};
use crate::io::{self, SolutionFormat};
use crate::request::{self, Given, Posed};

#[derive(clap::Args)]
pub struct Arguments {
    /// The format of SOLUTION, where its content should not decide
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    #[arg(value_parser = options::named(SolutionFormat::NAMES))]
    solution_format: Option<SolutionFormat>,
    #[command(flatten)]
    options: search::Options,
    #[command(flatten, next_help_heading = None)]
    instance: InstanceArguments,
    /// The solution to judge: labels, clusters, edits, vertices or JSON; - for standard input
    #[arg(help_heading = None)]
    solution: PathBuf,
}

pub fn run(arguments: Arguments, json: bool) -> Result<Exit, Error> {
    let Arguments { solution_format, mut options, instance, solution } = arguments;
    let ending = options.output.as_ref().and_then(|path| path.extension()?.to_str());
    if ending.is_none_or(|ending| ending.parse::<SolutionFormat>().is_err()) {
        options.output_format = options.output_format.or(solution_format);
    }
    let (search, mut posed) = Search::prepare(&instance, &options, Some(&solution), json)?;
    let given = read_given(&solution, solution_format, &mut posed)?;
    search.run(posed, |posed, settings| request::certify(posed, given, settings))
}

/// Prints the notices, and adds them to the others.
pub fn read_given(path: &Path, format: Option<SolutionFormat>, posed: &mut Posed) -> Result<Given, Error> {
    let file = io::read_solution(path, format, &posed.instance)?;
    print::notices(&file.notices);
    posed.notices.extend(file.notices);
    Ok(file.given)
}
