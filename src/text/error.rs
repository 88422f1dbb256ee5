//! Errors that name the file, the line and the cause.

use std::fmt;

/// Unreadable input, an unwritable output or a wrong option: always bad usage, never a verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub file: Option<String>,
    pub line: Option<usize>,
    pub cause: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Line 0 is an unknown line.
    pub fn at(line: usize, cause: impl Into<String>) -> Self {
        Self::from(cause.into()).on_line(line)
    }

    pub fn on_line(mut self, line: usize) -> Self {
        self.line = self.line.or(Some(line).filter(|&line| line > 0));
        self
    }

    pub fn in_file(mut self, file: &str) -> Self {
        self.file.get_or_insert_with(|| file.into());
        self
    }
}

impl From<String> for Error {
    fn from(cause: String) -> Self {
        Self { file: None, line: None, cause }
    }
}

impl From<&str> for Error {
    fn from(cause: &str) -> Self {
        cause.to_string().into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.file.as_deref().map(clustercert_checker::printable), self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

/// A user's text inside a message: quoted, short, and without control characters.
pub fn shown(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    let start: String = text.chars().take(MOST_CHARACTERS).collect();
    let ellipsis = if start.len() < text.len() { "..." } else { "" };
    format!("`{}{ellipsis}`", clustercert_checker::printable(&start))
}

/// "1 loop", "2 loops".
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix("vertex")) {
        (1, _) => format!("1 {noun}"),
        (_, Some(adjective)) => format!("{count} {adjective}vertices"),
        (_, None) => format!("{count} {noun}s"),
    }
}
