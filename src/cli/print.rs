//! Results go to standard output and notices to standard error. Unlike `println!`, neither panics.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use super::exit::Error;

/// Writes to standard output. A reader that has left, such as `head`, is no error.
pub fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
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

/// Spells out control characters, so that a name from a file cannot command the terminal.
fn harmless(text: impl Display) -> String {
    let mut shown = String::new();
    for c in text.to_string().chars() {
        if c.is_control() && c != '\n' && c != '\t' {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
