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

/// An exit code and a message.
type Ending = (u8, String);

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let (code, message) = match arguments.as_slice() {
        [flag] if flag == "--help" || flag == "-h" => (0, USAGE.into()),
        [flag] if flag == "--version" => (0, format!("clustercert-check {}", env!("CARGO_PKG_VERSION"))),
        _ => match parse(arguments) {
            Some((path, time_limit)) => check_within(path, time_limit),
            None => (2, USAGE.into()),
        },
    };
    let mut out: Box<dyn Write> = if code == 2 { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    // The exit code carries the verdict even if nobody reads the message.
    let _ = writeln!(out, "{message}");
    ExitCode::from(code)
}

/// The certificate's path and the time limit.
fn parse(arguments: Vec<OsString>) -> Option<(OsString, Duration)> {
    let (mut paths, mut time_limit) = (Vec::new(), Duration::MAX);
    let mut arguments = arguments.into_iter();
    while let Some(argument) = arguments.next() {
        if argument == "--time-limit" {
            time_limit = seconds(arguments.next()?.to_str()?)?;
        } else if let Some(value) = argument.to_str().and_then(|text| text.strip_prefix("--time-limit=")) {
            time_limit = seconds(value)?;
        } else {
            paths.push(argument);
        }
    }
    let [path] = paths.try_into().ok()?;
    Some((path, time_limit))
}

fn seconds(text: &str) -> Option<Duration> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0)?;
    Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// The check has a thread of its own, so the limit holds whatever that is doing or waiting for.
fn check_within(path: OsString, time_limit: Duration) -> Ending {
    let (sender, ending) = mpsc::channel();
    std::thread::spawn(move || {
        let shown = clustercert_checker::printable(&path.to_string_lossy());
        sender.send(check(&path).unwrap_or_else(|error| (2, format!("cannot read {shown}: {error}"))))
    });
    ending.recv_timeout(time_limit).unwrap_or_else(|error| match error {
        RecvTimeoutError::Timeout => (3, "undecided: the time limit ended the check".into()),
        RecvTimeoutError::Disconnected => (70, "internal error: this is a bug in the checker".into()),
    })
}

fn check(path: &OsStr) -> io::Result<Ending> {
    let source: Box<dyn Read + Send> = if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut source = BufReader::with_capacity(1 << 16, source);
    source.fill_buf()?;
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    Ok(match clustercert_checker::check(source, threads) {
        Ok(verified) => (0, format!("valid\n{}", verified.summary())),
        Err(reason) => (1, format!("invalid: {reason}")),
    })
}
