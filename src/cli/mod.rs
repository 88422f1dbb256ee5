//! The command line: arguments, printing and exit codes. Each command has a file, with its
//! `Arguments` and a `run(arguments, json)`.

mod cases;
mod certify;
pub mod check;
mod corpus;
mod crosscheck;
#[cfg(unix)]
mod difftest;
pub mod difftest_options;
mod exit;
mod export;
mod generate;
mod manual;
mod methods;
pub mod options;
mod outputs;
mod print;
mod process;
pub mod progress;
mod reduce;
pub mod search;
mod solve;

use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use serde_json::json;

use exit::{Error, Exit};

const EXIT_CODES: &str = "\
Exit codes:
  0   done: a solution as good as the method promises, a valid certificate, no disagreement
  1   a negative verdict: infeasible, not optimal, invalid, or a disagreement
  2   bad usage, unreadable input or unwritable output
  3   undecided: stopped early, or a randomized search found nothing
  70  a bug in clustercert";

/// Graph clustering whose answers come with a proof
#[derive(Parser)]
#[command(name = "clustercert", version, after_help = EXIT_CODES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON value and nothing else
    #[arg(long, global = true, help_heading = None, display_order = 900)]
    json: bool,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is one value in a run")]
enum Command {
    /// Find a best solution, and prove it
    Solve(solve::Arguments),

    /// Judge a solution: optimal, how far off, or invalid and why
    Certify(certify::Arguments),

    /// Verify a certificate, with no search, and say what it proves
    Check(check::Arguments),

    /// Compare the methods with each other, on a graph or on generated cases
    Crosscheck(crosscheck::Arguments),

    /// Test another program against proved answers, and shrink what fails
    #[cfg(unix)]
    Difftest(difftest::Arguments),

    /// Write a generated graph
    Generate(generate::Arguments),

    /// Make or re-check a folder of certified instances
    Corpus(corpus::Arguments),

    /// Shrink a graph to its kernel for a budget, in the editing and deletion problems
    Reduce(reduce::Arguments),

    /// Write the SAT or ILP encoding for outside solvers
    Export(export::Arguments),

    /// List the methods, with their guarantees and sources
    Methods(methods::Arguments),

    /// Print a shell's completion script
    Completions(manual::Completions),

    /// Print the manual page
    Man,
}

fn dispatch(Cli { command, json }: Cli) -> Result<Exit, Error> {
    match command {
        Command::Solve(arguments) => solve::run(arguments, json),
        Command::Certify(arguments) => certify::run(arguments, json),
        Command::Check(arguments) => check::run(arguments, json),
        Command::Crosscheck(arguments) => crosscheck::run(arguments, json),
        #[cfg(unix)]
        Command::Difftest(arguments) => difftest::run(arguments, json),
        Command::Generate(arguments) => generate::run(arguments, json),
        Command::Corpus(arguments) => corpus::run(arguments, json),
        Command::Reduce(arguments) => reduce::run(arguments, json),
        Command::Export(arguments) => export::run(arguments, json),
        Command::Methods(arguments) => methods::run(arguments, json),
        Command::Completions(arguments) => manual::completions(arguments, json),
        Command::Man => manual::man(json),
    }
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect()))
}

/// Runs the program, whose name is the first argument, and gives its exit code.
pub fn run(arguments: Vec<OsString>) -> u8 {
    process::survive_file_size_limit();
    let wants_json = arguments.iter().take_while(|&word| word != "--").any(|word| word == "--json");
    #[cfg(target_os = "linux")]
    crate::allocator::PRINTS_JSON.store(wants_json, std::sync::atomic::Ordering::Relaxed);
    let (json, message, exit) = match Cli::try_parse_from(&arguments) {
        Ok(cli) => {
            match (
                cli.json,
                catch_unwind(AssertUnwindSafe(|| dispatch(cli))).unwrap_or_else(|_| Err(Error::bug())),
            ) {
                (_, Ok(exit)) => return exit as u8,
                (json, Err(Error { exit, message })) => {
                    print::notice(format_args!("error: {message}"));
                    (json, message, exit)
                }
            }
        }
        Err(refusal) => {
            let _ = refusal.print();
            if !refusal.use_stderr() {
                return Exit::Done as u8;
            }
            (
                wants_json,
                refusal.to_string().trim_start_matches("error: ").trim_end().to_string(),
                Exit::Usage,
            )
        }
    };
    if json {
        // The error is on standard error already, should this fail too.
        let _ = print::json(&json!({"error": message}));
    }
    exit as u8
}
