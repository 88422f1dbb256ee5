//! What the formats of numbered vertices share: lines of words, and counts to be kept to.

use std::cmp::Ordering;

use clustercert_checker::Vertex;

use crate::text::limits::{MOST_EDGES, MOST_VERTICES};
use crate::text::memory::check_room_for;
use crate::text::number::whole;
use crate::text::{Error, Result, shown};

/// What a comment starts with.
pub const COMMENT_MARKS: [char; 2] = ['%', '#'];

#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// From 1.
    pub number: usize,
    /// Trimmed.
    pub text: &'a str,
}

impl Line<'_> {
    pub fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    pub fn is_comment(&self) -> bool {
        self.text.starts_with(COMMENT_MARKS)
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::at(self.number, cause)
    }

    /// The error that this line is not `what` it should be.
    pub fn expected(&self, what: &str) -> Error {
        self.error(format!("expected {what}, found {}", shown(self.text)))
    }
}

/// `text` ends with a line end.
pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let ends = memchr::memchr_iter(b'\n', text.as_bytes());
    let mut start = 0;
    (1..).zip(ends).map(move |(number, end)| {
        let line = Line { number, text: text[start..end].trim() };
        start = end + 1;
        line
    })
}

/// The lines that are neither blank nor comments.
pub fn content(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    lines(text).filter(|line| !line.is_blank() && !line.is_comment())
}

/// The words before any comment.
pub fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split_ascii_whitespace().take_while(|word| !word.starts_with(COMMENT_MARKS))
}

/// The first N words, with empty ones where the line has fewer.
pub fn first_words<const N: usize>(line: &str) -> [&str; N] {
    let mut words = words(line);
    std::array::from_fn(|_| words.next().unwrap_or(""))
}

fn count(word: &str, what: &str, most: usize, line: usize) -> Result<usize> {
    let cause = match whole(word) {
        Some(count) if count <= most => return Ok(count),
        Some(_) => format!("it declares {} {what}, and the limit is {most}", shown(word)),
        None => format!("expected the number of {what}, found {}", shown(word)),
    };
    Err(Error::at(line, cause))
}

/// Refuses a count beyond the limit, or beyond the memory that there is.
pub fn vertex_count(word: &str, line: usize) -> Result<usize> {
    let vertices = count(word, "vertices", MOST_VERTICES, line)?;
    check_room_for(vertices).map_err(|cause| Error::at(line, cause))?;
    Ok(vertices)
}

pub fn edge_count(word: &str, line: usize) -> Result<usize> {
    count(word, "edges", MOST_EDGES, line)
}

/// The vertex that a file numbers from 1 to n.
#[inline]
pub fn vertex(word: &str, n: usize, line: usize) -> Result<Vertex> {
    match whole(word) {
        Some(number) if (1..=n).contains(&number) => Ok(number as Vertex - 1),
        _ if word.is_empty() => Err(Error::at(line, "the line ends where a vertex should follow")),
        _ => Err(Error::at(line, format!("expected a vertex from 1 to {n}, found {}", shown(word)))),
    }
}

/// `line` is where the count was declared.
pub fn expect_count(what: &str, declared: usize, found: usize, line: usize) -> Result<()> {
    let cause = format!("it declares {declared} {what} and holds {found}");
    match found.cmp(&declared) {
        Ordering::Less => Err(Error::at(line, cause + ": the file may have been cut short")),
        Ordering::Equal => Ok(()),
        Ordering::Greater => Err(Error::at(line, cause)),
    }
}

/// Two vertices without an order, in one word that sorts quickly: by the smaller, then by the larger.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PackedPair(u64);

impl PackedPair {
    pub fn new(u: Vertex, v: Vertex) -> Self {
        Self(u64::from(u.min(v)) << Vertex::BITS | u64::from(u.max(v)))
    }

    pub fn smaller(self) -> Vertex {
        (self.0 >> Vertex::BITS) as Vertex
    }

    pub fn larger(self) -> Vertex {
        self.0 as Vertex
    }

    pub fn is_loop(self) -> bool {
        self.smaller() == self.larger()
    }
}
