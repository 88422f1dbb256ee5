//! Results go to standard output and notices to standard error. Unlike `println!`, neither panics.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};

use clustercert_checker::printable;
use itertools::Itertools;

use super::exit::Error;
use crate::io::write_guarded;

/// Writes to standard output. A reader that has left, such as `head`, is no error.
pub fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write_guarded(io::stdout().is_terminal(), &mut out, write).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::usage(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Text for people, and a line break.
pub fn line(text: impl Display) -> Result<(), Error> {
    stream(|out| writeln!(out, "{}", harmless(text)))
}

pub fn json(value: &impl serde::Serialize) -> Result<(), Error> {
    stream(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}

pub fn notice(text: impl Display) {
    // There is nowhere left to report that standard error has failed.
    let _ = io::stderr().write_all(format!("{}\n", harmless(text)).as_bytes());
}

pub fn notices(texts: &[String]) {
    for text in texts {
        notice(text);
    }
}

/// Names are made printable where they enter a message. This guards against any that was not.
fn harmless(text: impl Display) -> String {
    let printable_line = |line: &str| line.split('\t').map(printable).join("\t");
    text.to_string().split('\n').map(printable_line).join("\n")
}
