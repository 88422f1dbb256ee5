//! `certify`

use std::path::{Path, PathBuf};

use super::exit::{Error, Exit};
use super::options::{self, InstanceArguments, SolutionOptions};
use super::search::{self, Search};
use super::{print, process};
use crate::io::{self, SolutionFormat};
use crate::request::{self, Given, Posed, Question, Repose};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    options: search::Options,
    #[command(flatten, next_help_heading = None)]
    instance: InstanceArguments,
    /// The solution to judge: labels, clusters, edits, vertices or JSON; - for standard input
    #[arg(help_heading = None)]
    solution: PathBuf,
    #[command(flatten)]
    solution_options: SolutionOptions,
}

pub fn run(mut arguments: Arguments, json: bool) -> Result<Exit, Error> {
    let options = &mut arguments.options;
    let ending = options.output.as_ref().and_then(|path| path.extension()?.to_str());
    if ending.is_none_or(|ending| ending.parse::<SolutionFormat>().is_err()) {
        options.output_format = options.output_format.or(arguments.solution_options.solution_format);
    }
    let Arguments { options, instance, solution, .. } = &arguments;
    let search = Search::prepare(instance, options, Some(solution), json)?;
    let question = instance.question()?;
    let read = arguments.read(&question);
    let has_failed = matches!(read, Err(_) | Ok((_, Given::Invalid { .. })));
    if has_failed && io::are_swapped(&instance.graph, solution, &question, &instance.graph_options.reading())
    {
        let (graph, solution) = (solution.display(), instance.graph.display());
        return Err(format!(
            "the files seem swapped: name the graph {graph} first, and then the solution {solution}"
        )
        .into());
    }
    let (posed, given) = read?;
    search.run(posed, |posed, settings| request::certify(posed, given, settings))
}

impl Arguments {
    fn read(&self, question: &Question) -> Result<(Posed, Given), Error> {
        let graph = self.instance.graph_options.read(&self.instance.graph)?;
        let mut posed = options::pose(question, &graph)?;
        let repose = Repose { question, graph: &graph };
        let given = read_given(&self.solution, &self.solution_options, &mut posed, Some(repose))?;
        Ok((posed, given))
    }
}

/// Prints the notices, and adds them to the others.
pub fn read_given(
    path: &Path,
    options: &SolutionOptions,
    posed: &mut Posed,
    repose: Option<Repose>,
) -> Result<Given, Error> {
    let file = process::while_reading(path, || io::read_solution(path, &options.reading(), posed, repose))?;
    print::notices(&file.notices);
    posed.notices.extend(file.notices);
    Ok(file.given)
}
