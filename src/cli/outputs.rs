//! The files that a command writes beside what it prints.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use super::exit::{Error, Exit};
use super::print;
use crate::io::OutputFile;

/// Finds each place writable before the work. A failure after it does not lose the result.
pub struct Outputs<'a> {
    json: bool,
    taken: Vec<&'a Path>,
    standard_output_taken: bool,
    failures: Vec<String>,
}

#[derive(Serialize)]
struct WithError<T> {
    #[serde(flatten)]
    result: T,
    #[serde(skip_serializing_if = "String::is_empty")]
    error: String,
}

impl<'a> Outputs<'a> {
    pub fn new(inputs: Vec<&'a Path>, json: bool) -> Result<Self, Error> {
        if inputs.iter().filter(|&&path| path == Path::new("-")).count() > 1 {
            return Err(Error::usage("only one input can come from standard input"));
        }
        Ok(Self { json, taken: inputs, standard_output_taken: false, failures: Vec::new() })
    }

    pub fn reserve(&mut self, path: Option<&'a Path>) -> Result<Option<OutputFile>, Error> {
        let Some(path) = path else { return Ok(None) };
        let file = OutputFile::new(path, &self.taken)?;
        if !file.is_standard_output() {
            self.taken.push(path);
        } else if self.json || std::mem::replace(&mut self.standard_output_taken, true) {
            let rival = if self.json { "--json" } else { "another output" };
            return Err(Error::usage(format!("{} and {rival} cannot share standard output", path.display())));
        }
        Ok(Some(file))
    }

    pub fn write(&mut self, file: &OutputFile, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        self.failures.extend(file.write_with(content).err().map(|error| error.to_string()));
    }

    /// Prints the result. The text gives way to a file that went to standard output.
    pub fn finish<T: Serialize>(
        self,
        exit: Exit,
        text: impl FnOnce() -> String,
        object: impl FnOnce() -> T,
    ) -> Result<Exit, Error> {
        for failure in &self.failures {
            print::notice(format_args!("error: {failure}"));
        }
        if self.json {
            print::json(&WithError { result: object(), error: self.failures.join("; ") })?;
        } else if self.standard_output_taken {
            print::notice(text());
        } else {
            print::line(text())?;
        }
        Ok(if self.failures.is_empty() { exit } else { Exit::Usage })
    }
}
