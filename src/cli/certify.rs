//! `certify`

use std::path::PathBuf;

use serde_json::json;

use super::exit::{Error, Exit};
use super::options::{self, InstanceArguments};
use super::search::{self, Findings, Search};
use super::{fields, print};
use crate::api::admitted;
use crate::io::{self, SolutionFormat};
use crate::report::{Figures, Summary};
use crate::run::{self, Judgement, Verdict};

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
    let (mut search, posed) = Search::prepare(&instance, &options, Some(&solution), json)?;
    let instance = &posed.instance;
    let file = io::read_solution(&solution, solution_format, instance)?;
    file.notices.iter().for_each(print::notice);
    let given = admitted(&posed, file.given)?;
    let judgement = match &given {
        Ok(given) => search.run(instance, |method, task, proof| run::certify(method, task, given, proof))?,
        Err(reason) => Judgement::Invalid(reason.clone()),
    };

    let (verdict, summary) = (judgement.verdict(), Summary::of_judgement(instance, &judgement));
    let (given_cost, answer) = match &judgement {
        Judgement::Valid { given_cost, answer } => (Some(*given_cost), Some(&**answer)),
        Judgement::Invalid(_) => (None, None),
    };
    let mut fields = json!({
        "verdict": verdict.name(),
        "reason": summary.reason(),
        "given_cost": fields::cost(instance, given_cost),
    });
    let figures = Figures::of(instance).precise();
    if figures.is_quality() {
        fields["given_quality"] = given_cost.map(|cost| fields::exact(figures.value(cost))).into();
    }
    let exit = match verdict {
        Verdict::Optimal => Exit::Done,
        Verdict::Suboptimal | Verdict::Invalid => Exit::Negative,
        Verdict::Undecided => Exit::Undecided,
    };
    let beaten = given.as_ref().ok().filter(|_| verdict == Verdict::Suboptimal);
    search.finish(instance, Findings { summary, answer, beaten, fields, exit })
}
