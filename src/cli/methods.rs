//! `methods`: the table of methods.

use std::fmt::Write;

use serde_json::json;

use super::exit::{Error, Exit};
use super::{options, print};
use crate::kind::Kind;
use crate::method::Guarantee;
use crate::table;

#[derive(clap::Args)]
pub struct Arguments {
    /// List only this problem's methods
    #[arg(value_parser = options::problem_name())]
    problem: Option<Kind>,
}

fn name(guarantee: Guarantee) -> &'static str {
    match guarantee {
        Guarantee::Exact => "exact",
        Guarantee::Randomized => "randomized",
        Guarantee::Feasibility => "feasibility",
        Guarantee::Approximate => "approximate",
    }
}

pub fn run(arguments: Arguments, json: bool) -> Result<Exit, Error> {
    let wanted = |problem: &Kind| arguments.problem.is_none_or(|only| only == *problem);
    let problems = Kind::ALL.iter().copied().filter(wanted);
    if json {
        let rows = problems.flat_map(|problem| {
            table::methods(problem).map(move |method| {
                let guarantee = name(method.guarantee);
                json!({"problem": problem.name(), "method": method.name, "guarantee": guarantee, "source": method.source})
            })
        });
        print::json(&rows.collect::<Vec<_>>())?;
    } else {
        let mut text = String::new();
        for problem in problems {
            let width = table::methods(problem).map(|method| method.name.len()).max().unwrap_or(0);
            let _ = writeln!(text, "\n{problem}");
            for method in table::methods(problem) {
                let _ = writeln!(
                    text,
                    "  {:width$}  {:11}  {}",
                    method.name,
                    name(method.guarantee),
                    method.source
                );
            }
        }
        print::line(text.trim())?;
    }
    Ok(Exit::Done)
}
