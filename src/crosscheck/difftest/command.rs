//! An outside program: what it is given, and what its output means.

use std::ffi::OsString;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use clustercert_checker::{Cost, Instance, decimal};

use super::process::{End, Finished, Launcher, Limits};
use super::{Attempt, Defect, Mode, Reply, kernel, reading};
use crate::crosscheck::files;
use crate::io::{Replay, SolutionFormat};
use crate::stop::Stop;

pub struct Command {
    /// `{graph}` stands for the graph's path, the word `{options}` for the problem's options, and
    /// `{k}` for the budget, if the mode takes one.
    pub words: Vec<OsString>,
    /// Where the program runs. Absolute.
    pub directory: PathBuf,
    /// If None, the problem's customary one.
    pub format: Option<SolutionFormat>,
    pub timeout: Duration,
    pub mode: Mode,
    /// How long a heuristic may take to answer after SIGTERM.
    pub grace: Duration,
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

    pub fn takes_budget(words: &[OsString]) -> bool {
        words.iter().any(|word| word.to_str().is_some_and(|text| text.contains("{k}")))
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

    pub fn attempt(&self, instance: &Instance, budget: Option<Cost>) -> Result<Attempt, String> {
        let input = self.input(instance);
        let unwritable = |error| files::trouble(&std::env::temp_dir(), error);
        let mut file =
            tempfile::Builder::new().prefix("clustercert-").suffix(".gr").tempfile().map_err(unwritable)?;
        file.write_all(input.text.as_bytes()).map_err(unwritable)?;
        let (mut words, mut by_path) = (Vec::new(), false);
        for word in &self.words {
            match word.to_str() {
                Some("{options}") => words.extend(input.flags.iter().map(OsString::from)),
                Some(text) => {
                    by_path |= text.contains("{graph}");
                    let text =
                        budget.map_or(text.into(), |k| text.replace("{k}", &spell_budget(instance, k)));
                    words.push(text.replace("{graph}", &file.path().to_string_lossy()).into());
                }
                None => words.push(word.clone()),
            }
        }
        // A file never blocks us, as a pipe does that the program does not read.
        let stdin = if by_path { Stdio::null() } else { File::open(file.path()).map_err(unwritable)?.into() };
        let graph = &instance.graph;
        let output_bytes = (1 << 20) + 64 * (graph.vertex_count() + graph.edge_count());
        let grace = self.mode.is_heuristic().then_some(self.grace);
        let limits = Limits { time: self.timeout, grace, output_bytes };
        let Finished { end, stdout, stderr } = self
            .launcher
            .run(&words, &self.directory, stdin, limits, &self.stop)
            .map_err(|error| format!("cannot start {}: {error}", self.words[0].display()))?;
        let read = || match self.mode {
            Mode::Kernel => kernel::read(instance, self.weighted, &stdout),
            _ => reading::interpret(instance, self.format(instance), &stdout),
        };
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

/// What replaces `{k}`.
pub fn spell_budget(instance: &Instance, budget: Cost) -> String {
    decimal(budget, instance.cost_decimals())
}
