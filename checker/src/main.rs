//! `clustercert-check CERTIFICATE`

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::ExitCode;

const USAGE: &str = "usage: clustercert-check CERTIFICATE

Verifies a clustercert certificate, plain or gzipped (- is standard input), and prints what it proves.
Exit code: 0 if it is valid, 1 if it is not, 2 if it cannot be read.";

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let (code, message) = match arguments.as_slice() {
        [flag] if flag == "--help" || flag == "-h" => (0, USAGE.into()),
        [flag] if flag == "--version" => (0, format!("clustercert-check {}", env!("CARGO_PKG_VERSION"))),
        [path] => check(path).unwrap_or_else(|error| (2, format!("cannot read {}: {error}", path.display()))),
        _ => (2, USAGE.into()),
    };
    let mut out: Box<dyn Write> = if code == 2 { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    // The exit code carries the verdict even if nobody reads the message.
    let _ = writeln!(out, "{message}");
    ExitCode::from(code)
}

fn check(path: &std::ffi::OsStr) -> io::Result<(u8, String)> {
    let source: Box<dyn Read + Send> = if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut source = BufReader::with_capacity(1 << 16, source);
    source.fill_buf()?;
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    Ok(match clustercert_checker::check(source, threads) {
        Ok(verified) => (0, format!("valid\n{}", verified.summary())),
        Err(reason) => (1, format!("invalid: {reason}")),
    })
}
