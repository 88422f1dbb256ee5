//! Keyword arguments, read as the command line's options of the same names.

use clap::{Args, Command, FromArgMatches};

use super::{Error, Result};
use crate::cli::options::{GraphOptions, ProblemOptions, SolutionOptions};
use crate::cli::{difftest_options, search};

/// Each keyword with its value as the command line spells it, or None for a flag that is set.
pub type Keywords = Vec<(String, Option<String>)>;

/// What takes keywords.
#[derive(Clone, Copy, Debug)]
pub enum Call {
    Solve,
    Certify,
    Check,
    Difftest,
    /// The options of a graph alone.
    Read,
}

#[derive(Args)]
pub(super) struct Solve {
    #[command(flatten)]
    pub problem: ProblemOptions,
    #[command(flatten)]
    pub graph: GraphOptions,
    #[command(flatten)]
    pub search: search::Options,
}

#[derive(Args)]
pub(super) struct Certify {
    #[command(flatten)]
    pub solve: Solve,
    #[command(flatten)]
    pub solution: SolutionOptions,
}

#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    pub checking: crate::cli::check::Checking,
    #[command(flatten)]
    pub graph: GraphOptions,
    #[command(flatten)]
    pub solution: SolutionOptions,
}

#[derive(Args)]
pub(super) struct Difftest {
    #[command(flatten)]
    pub cases: difftest_options::Cases,
    #[command(flatten)]
    pub promise: difftest_options::Promise,
    #[command(flatten)]
    pub problem: ProblemOptions,
    #[command(flatten)]
    pub graph: GraphOptions,
    #[command(flatten)]
    pub search: crate::cli::options::SearchOptions,
}

impl Call {
    /// Each keyword, and whether it takes a value other than true or false.
    pub fn keywords(self) -> Vec<(String, bool)> {
        let command = match self {
            Self::Solve => command::<Solve>(),
            Self::Certify => command::<Certify>(),
            Self::Check => command::<Check>(),
            Self::Read => command::<GraphOptions>(),
            Self::Difftest => command::<Difftest>(),
        };
        let options = command.get_arguments().filter_map(|option| Some((option.get_long()?, option)));
        options.map(|(flag, option)| (flag.replace('-', "_"), option.get_action().takes_values())).collect()
    }
}

fn command<T: Args>() -> Command {
    let bare = Command::new("clustercert").no_binary_name(true).disable_help_flag(true);
    // Some options require a solution, which a call gives as an argument.
    T::augment_args(bare.arg(clap::Arg::new("solution")))
}

pub(super) fn parse<T: Args + FromArgMatches>(keywords: &Keywords) -> Result<T> {
    let mut words = vec!["solution".to_string()];
    for (keyword, value) in keywords {
        let flag = keyword.replace('_', "-");
        words.push(value.as_ref().map_or_else(|| format!("--{flag}"), |value| format!("--{flag}={value}")));
    }
    let matches = command::<T>().try_get_matches_from(words).map_err(refusal)?;
    T::from_arg_matches(&matches).map_err(refusal)
}

/// The cause and any hint, without the usage that follows them.
fn refusal(error: clap::Error) -> Error {
    let text = error.to_string();
    let cause = text.split("\nUsage:").next().unwrap_or(&text).trim_start_matches("error: ");
    Error::Input(cause.split_whitespace().collect::<Vec<_>>().join(" "))
}
