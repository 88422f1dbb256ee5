//! `export`: the oracles' encodings for outside solvers, and the SAT oracle's proof.

use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clustercert_oracles::{Export, Format, Query, Unknown, write_lrat};
use serde_json::json;

use super::exit::{Error, Exit};
use super::options::{self, InstanceArguments};
use super::outputs::Outputs;
use super::print;
use crate::io::OutputFile;
use crate::report::fields;
use crate::text::counted;

#[derive(clap::Args)]
pub struct Arguments {
    /// The format: cnf asks for a solution, and the others for a best one
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Target,
    /// Allow only solutions of cost K or less
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    at_most: Option<String>,
    /// Write the encoding here [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// With --to cnf: solve the formula and, if it has no model, write the LRAT proof here
    #[arg(long, value_name = "FILE")]
    lrat: Option<PathBuf>,
    /// Give up on the proof after this long
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds, requires = "lrat")]
    time_limit: Option<Duration>,
    #[command(flatten)]
    instance: InstanceArguments,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// DIMACS clauses
    Cnf,
    /// MaxSAT, with a `p wcnf` header
    Wcnf,
    /// MaxSAT in the form of the Evaluations since 2022, with `h` for a hard clause
    #[value(name = "wcnf-2022")]
    Wcnf2022,
    /// An integer program in CPLEX's LP format
    Lp,
    /// A pseudo-Boolean program
    Opb,
}

pub fn run(arguments: Arguments, json: bool) -> Result<Exit, Error> {
    let deadline = arguments.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    let (format, name, constraint) = match arguments.to {
        Target::Cnf => (Format::Cnf, "cnf", "clause"),
        Target::Wcnf => (Format::Wcnf, "wcnf", "clause"),
        Target::Wcnf2022 => (Format::Wcnf2022, "wcnf-2022", "clause"),
        Target::Lp => (Format::Lp, "lp", "row"),
        Target::Opb => (Format::Opb, "opb", "row"),
    };
    if arguments.lrat.is_some() && format != Format::Cnf {
        return Err(Error::usage("--lrat needs --to cnf"));
    }
    let mut outputs = Outputs::new(arguments.instance.inputs(), json)?;
    let output = outputs.reserve(arguments.output.as_deref().or((!json).then_some(Path::new("-"))))?;
    let lrat = outputs.reserve(arguments.lrat.as_deref())?;
    let posed = arguments.instance.load()?;
    let at_most = posed.at_most(arguments.at_most.as_deref())?;
    let query = Query { at_most, ..Query::new(&posed.instance) };
    let export = Export::new(&query, format).map_err(|why| Error::usage(format!("cannot export: {why}")))?;
    if format == Format::Cnf && at_most.is_none() {
        print::notice("without --at-most, the formula asks for a solution of any cost");
    }

    let (variables, constraints) = export.size();
    let mut object = json!({
        "problem": posed.instance.problem.name(),
        "format": name,
        "at_most": fields::cost(&posed.instance, at_most),
        "variables": variables,
        "constraints": constraints,
    });
    fields::add_posing(&mut object, &posed);
    if let Some(file) = &output {
        outputs.write(file, |out| export.write(out));
        object["output"] = file.path().display().to_string().into();
    } else {
        let mut text = Vec::new();
        export.write(&mut text).map_err(Error::usage)?;
        object["text"] = String::from_utf8_lossy(&text).into();
    }
    let (variables, constraints) = (counted(variables, "variable"), counted(constraints, constraint));
    let (mut exit, mut text) = (Exit::Done, format!("The encoding has {variables} and {constraints}."));
    if let Some(file) = &lrat {
        let (status, reason);
        (exit, status, reason) = keep_proof(&Query { deadline, ..query }, file, &mut outputs)?;
        text = format!("{text}\n{reason}");
        (object["status"], object["reason"]) = (status.into(), reason.into());
    }
    let with_map = || {
        let entry = |(variable, meaning, vertices)| json!({"variable": variable, "meaning": meaning, "vertices": vertices});
        object["map"] = export.map().into_iter().map(entry).collect();
        object
    };
    outputs.finish(exit, || text, with_map)
}

/// The exit code, the formula's status, and a sentence about the proof.
fn keep_proof(
    query: &Query,
    file: &OutputFile,
    outputs: &mut Outputs,
) -> Result<(Exit, &'static str, String), Error> {
    // Steps are written as they are found, before it is known whether they will end in a proof.
    let mut steps = tempfile::tempfile()
        .map_err(|error| Error::usage(format!("cannot make a temporary file: {error}")))?;
    Ok(match write_lrat(query, &mut steps) {
        Ok(true) => {
            outputs.write(file, |out| steps.rewind().and_then(|()| io::copy(&mut steps, out)).map(drop));
            (Exit::Done, "unsatisfiable", "It has no model, and the proof of that was checked.".into())
        }
        Ok(false) => (Exit::Negative, "satisfiable", "It has a model, so there is no proof to write.".into()),
        Err(Unknown::Fault(why)) => return Err(Error::usage(why)),
        Err(why) => (Exit::Undecided, "unknown", format!("No proof was written: {why}.")),
    })
}
