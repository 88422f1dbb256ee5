//! `clustercert-check [--time-limit SECONDS] CERTIFICATE`

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const USAGE: &str = "usage: clustercert-check [--time-limit SECONDS] CERTIFICATE

Verifies a clustercert certificate, plain or gzipped (- is standard input), and prints what it proves.
Exit code: 0 if it is valid, 1 if it is not, 2 if it cannot be read, 3 if the time limit ends the check.";

/// Large enough that reads are few.
const BUFFER_BYTES: usize = 1 << 16;

/// Each is its exit code.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ExitStatus {
    Success = 0,
    Invalid = 1,
    /// Bad arguments, or a file that cannot be read.
    Unusable = 2,
    TimedOut = 3,
    /// `EX_SOFTWARE` of sysexits.h.
    Bug = 70,
}

struct Ending {
    status: ExitStatus,
    message: String,
}

impl Ending {
    fn new(status: ExitStatus, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }
}

struct CheckArguments {
    path: OsString,
    time_limit: Duration,
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let Ending { status, message } = match arguments.as_slice() {
        [flag] if flag == "--help" || flag == "-h" => Ending::new(ExitStatus::Success, USAGE),
        [flag] if flag == "--version" => {
            Ending::new(ExitStatus::Success, format!("clustercert-check {}", env!("CARGO_PKG_VERSION")))
        }
        _ => match parse(arguments) {
            Some(arguments) => check_in_time(arguments),
            None => Ending::new(ExitStatus::Unusable, USAGE),
        },
    };
    let mut out: Box<dyn Write> =
        if status == ExitStatus::Unusable { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    // The exit code carries the verdict even if nobody reads the message.
    let _ = writeln!(out, "{message}");
    ExitCode::from(status as u8)
}

fn parse(arguments: Vec<OsString>) -> Option<CheckArguments> {
    let mut paths = Vec::new();
    let mut time_limit = Duration::MAX;
    let mut arguments = arguments.into_iter();
    while let Some(argument) = arguments.next() {
        if argument == "--time-limit" {
            time_limit = parse_seconds(arguments.next()?.to_str()?)?;
        } else if let Some(value) = argument.to_str().and_then(|text| text.strip_prefix("--time-limit=")) {
            time_limit = parse_seconds(value)?;
        } else {
            paths.push(argument);
        }
    }
    let [path] = paths.try_into().ok()?;
    Some(CheckArguments { path, time_limit })
}

fn parse_seconds(text: &str) -> Option<Duration> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0)?;
    Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// The check has a thread of its own, so the limit holds whatever that is doing or waiting for.
fn check_in_time(CheckArguments { path, time_limit }: CheckArguments) -> Ending {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let ending = check_file(&path).unwrap_or_else(|error| {
            let shown = clustercert_checker::printable(&path.to_string_lossy());
            Ending::new(ExitStatus::Unusable, format!("cannot read {shown}: {error}"))
        });
        // Nobody is listening if the time limit has passed.
        let _ = sender.send(ending);
    });
    match receiver.recv_timeout(time_limit) {
        Ok(ending) => ending,
        Err(RecvTimeoutError::Timeout) => {
            Ending::new(ExitStatus::TimedOut, "undecided: the time limit ended the check")
        }
        Err(RecvTimeoutError::Disconnected) => {
            Ending::new(ExitStatus::Bug, "internal error: this is a bug in the checker")
        }
    }
}

fn check_file(path: &OsStr) -> io::Result<Ending> {
    let source: Box<dyn Read + Send> = if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut source = BufReader::with_capacity(BUFFER_BYTES, source);
    // A directory opens, and fails only when it is read. That must not pass for an invalid certificate.
    source.fill_buf()?;
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    Ok(match clustercert_checker::check(source, threads) {
        Ok(verified) => Ending::new(ExitStatus::Success, format!("valid\n{}", verified.summary())),
        Err(reason) => Ending::new(ExitStatus::Invalid, format!("invalid: {reason}")),
    })
}
