//! An outside program: what it is given, and what its output means.

use std::ffi::OsString;
use std::fs::File;
use std::io::Write;
use std::process::Stdio;
use std::time::Duration;

use clustercert_checker::Instance;
use serde_json::Value;

use super::process::{End, Finished, Launcher, Limits};
use super::{Attempt, Defect, Reply};
use crate::crosscheck::files;
use crate::io::{Replay, SolutionFormat};
use crate::stop::Stop;

/// How long a heuristic may take to answer after SIGTERM.
const GRACE: Duration = Duration::from_secs(5);

pub struct Command {
    /// `{graph}` stands for the graph's path, and the word `{options}` for the problem's options.
    pub words: Vec<OsString>,
    /// If None, the problem's customary one.
    pub format: Option<SolutionFormat>,
    pub timeout: Duration,
    pub heuristic: bool,
    /// Weights are written even where they all are 1, so that the program meets one format.
    pub weighted: bool,
    /// The q that `local-partition` was given beside p, which its instance does not hold.
    pub q: Option<String>,
    pub stop: Stop,
    pub launcher: Launcher,
}

impl Command {
    pub fn takes_options(words: &[OsString]) -> bool {
        words.iter().any(|word| word == "{options}")
    }

    pub fn format(&self, instance: &Instance) -> SolutionFormat {
        self.format.unwrap_or(SolutionFormat::customary(&instance.problem))
    }

    /// What the program reads, for an instance whose vertices are named 1, 2, ...
    pub fn input(&self, instance: &Instance) -> Replay {
        let mut file = files::graph_file(instance);
        if self.weighted {
            file.text = files::weighted_pace(instance);
            file.flags.retain(|flag| flag != "--weighted");
            file.flags.insert(0, "--weighted".into());
        }
        file.flags.extend(self.q.iter().flat_map(|q| ["--q".into(), q.clone()]));
        file
    }

    pub fn attempt(&self, instance: &Instance) -> Result<Attempt, String> {
        let input = self.input(instance);
        let unwritable = |error| files::trouble(&std::env::temp_dir(), error);
        let mut file =
            tempfile::Builder::new().prefix("clustercert-").suffix(".gr").tempfile().map_err(unwritable)?;
        file.write_all(input.text.as_bytes()).map_err(unwritable)?;
        let (mut words, mut by_path) = (Vec::new(), false);
        for word in &self.words {
            match word.to_str() {
                Some("{options}") => words.extend(input.flags.iter().map(OsString::from)),
                Some(text) if text.contains("{graph}") => {
                    words.push(text.replace("{graph}", &file.path().to_string_lossy()).into());
                    by_path = true;
                }
                _ => words.push(word.clone()),
            }
        }
        // A file never blocks us, as a pipe does that the program does not read.
        let stdin = if by_path { Stdio::null() } else { File::open(file.path()).map_err(unwritable)?.into() };
        let graph = &instance.graph;
        let output_bytes = (1 << 20) + 64 * (graph.vertex_count() + graph.edge_count());
        let limits = Limits { time: self.timeout, grace: self.heuristic.then_some(GRACE), output_bytes };
        let Finished { end, stdout, stderr } = self
            .launcher
            .run(&words, stdin, limits, &self.stop)
            .map_err(|error| format!("cannot start {}: {error}", self.words[0].display()))?;
        let read = || interpret(instance, self.format(instance), &stdout);
        let reply = match end {
            End::Exited(status) | End::Terminated(status) if status.success() => read(),
            // Like ours, a program may report infeasibility with exit code 1.
            End::Exited(status) if status.code() == Some(1) && matches!(read(), Reply::Infeasible) => {
                Reply::Infeasible
            }
            End::Exited(status) => Reply::Failed(Defect::Crash, format!("it ended with {status}")),
            End::Terminated(_) if !stdout.is_empty() => read(),
            End::Terminated(_) | End::TimedOut | End::Interrupted => Reply::Failed(
                Defect::Timeout,
                format!("it gave no answer in {} s", self.timeout.as_secs_f64()),
            ),
            End::Flooded => {
                Reply::Failed(Defect::Invalid, format!("it printed more than {output_bytes} bytes"))
            }
        };
        Ok(Attempt { reply, stdout, stderr })
    }
}

fn interpret(instance: &Instance, format: SolutionFormat, output: &[u8]) -> Reply {
    let text = String::from_utf8_lossy(output);
    let is_comment = |line: &&str| line.is_empty() || line.starts_with('#') || line.starts_with("c ");
    let statements: Vec<_> = text.lines().map(str::trim).filter(|line| !is_comment(line)).take(2).collect();
    let object = serde_json::from_str::<Value>(&text).ok().filter(|_| format == SolutionFormat::Json);
    let field = |name: &str| object.as_ref().and_then(|object| object.get(name));
    let invalid = |reason: String| Reply::Failed(Defect::Invalid, reason);
    if matches!(statements[..], [word] if word.eq_ignore_ascii_case("infeasible"))
        || field("status").is_some_and(|status| status == "infeasible")
    {
        return Reply::Infeasible;
    }
    if format == SolutionFormat::Cost {
        let value = statements.first().and_then(|word| word.parse::<f64>().ok());
        let value = value.filter(|value| value.is_finite() && statements.len() == 1);
        return value.map_or_else(|| invalid("its output is not one number".into()), Reply::Value);
    }
    let stated =
        field(if instance.quality_scale().is_some() { "quality" } else { "cost" }).and_then(Value::as_f64);
    Reply::read(output, "its output", format, instance, stated)
}
