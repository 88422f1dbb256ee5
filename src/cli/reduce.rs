//! `reduce`

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clustercert_checker::{Cost, Instance};
use serde_json::{Value, json};

use super::exit::{Error, Exit};
use super::options::InstanceArguments;
use super::outputs::Outputs;
use crate::io;
use crate::kind::Kind;
use crate::report::fields;
use crate::solvers::kernel::Kernel;
use crate::solvers::steps::Steps;
use crate::table;
use crate::text::counted;

#[derive(clap::Args)]
pub struct Arguments {
    /// The budget: the kernel has a solution within what is left of it exactly if the graph has one of cost K or less
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    at_most: String,
    /// Write the kernel here, in PACE format [default: standard output, or nowhere with --json]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    instance: InstanceArguments,
}

pub fn run(arguments: Arguments, json: bool) -> Result<Exit, Error> {
    let mut outputs = Outputs::new(arguments.instance.inputs(), json)?;
    let output = outputs.reserve(arguments.output.as_deref().or((!json).then_some(Path::new("-"))))?;
    let posed = arguments.instance.load()?;
    let (instance, at_most) = (&posed.instance, posed.cost(&arguments.at_most)?);
    let problem = Kind::of(&instance.problem);
    let Some(reducer) = table::reducer(problem) else {
        let others = "the two editing problems, the two vertex deletions and highly-connected-deletion";
        return Err(Error::usage(format!("{problem} has no kernel here; {others} have")));
    };
    let kernel = (reducer.reduce)(instance, at_most, &mut Steps::default())?;
    let mut object = json!({
        "problem": instance.problem.name(),
        "at_most": fields::cost(instance, Some(at_most)),
        "status": "infeasible",
        "budget": null,
        "kernel": null,
    });
    fields::add_posing(&mut object, &posed);
    let Kernel::Reduced { instance: kernel, budget } = kernel else {
        let text = format!("Infeasible: there is no solution of cost {} or less.", object["at_most"]);
        return outputs.finish(Exit::Negative, || text, || object);
    };
    if let Some(file) = &output {
        outputs.write(file, |out| out.write_all(pace_with_comments(&kernel, budget).as_bytes()));
    }
    let (graph, left) = (&kernel.graph, fields::cost(&kernel, Some(budget)));
    let (vertices, edges) = (counted(graph.vertex_count(), "vertex"), counted(graph.edge_count(), "edge"));
    let text = format!("The kernel has {vertices} and {edges}, and the budget that is left is {left}.");
    outputs.finish(
        Exit::Done,
        || text,
        || {
            (object["status"], object["budget"], object["kernel"]) =
                ("reduced".into(), left, fields::size(graph));
            object["kernel_problem"] = kernel.problem_with_options().into();
            object["kernel_vertices"] = json!(kernel.names);
            object["kernel_edges"] =
                graph.edges().map(|(u, v, _)| json!([kernel.name(u), kernel.name(v)])).collect();
            object
        },
    )
}

/// The comments give the problem, the budget and the vertices' names.
fn pace_with_comments(kernel: &Instance, budget: Cost) -> String {
    let (problem, budget) = (kernel.problem_with_options(), fields::cost(kernel, Some(budget)));
    let mut text = format!("c kernel of {problem}\nc budget {budget}\n");
    for (number, name) in (1..).zip(&kernel.names) {
        let _ = writeln!(text, "c vertex {number} is {}", Value::from(name.as_str()));
    }
    text + &io::replay(&Instance::new(kernel.problem.clone(), kernel.graph.clone())).text
}
