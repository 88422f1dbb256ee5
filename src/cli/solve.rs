//! `solve`

use super::exit::{Error, Exit};
use super::options::{self, InstanceArguments};
use super::search::{self, Search};
use crate::io::SolutionFormat;
use crate::request;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    options: search::Options,
    /// As --output-format; without --output, prints the solution alone
    #[arg(long, value_name = "FORMAT", ignore_case = true, hide_possible_values = true)]
    #[arg(value_parser = options::named(SolutionFormat::NAMES), help_heading = "Writing")]
    solution_format: Option<SolutionFormat>,
    #[command(flatten, next_help_heading = None)]
    instance: InstanceArguments,
}

pub fn run(
    Arguments { mut options, solution_format, instance }: Arguments,
    json: bool,
) -> Result<Exit, Error> {
    options.output_format = options.output_format.or(solution_format);
    if solution_format.is_some() && !json {
        options.output.get_or_insert_with(|| "-".into());
    }
    let search = Search::prepare(&instance, &options, None, json)?;
    search.run(instance.load()?, request::solve)
}
