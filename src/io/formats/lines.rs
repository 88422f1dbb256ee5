//! What the formats of numbered vertices share: lines of words, and counts to be kept to.

use clustercert_checker::Vertex;

use crate::text::limits::{MOST_EDGES, MOST_VERTICES};
use crate::text::memory::check_room_for;
use crate::text::number::whole;
use crate::text::{Error, Result, shown};

/// Each line with its number, trimmed.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let mut start = 0;
    let lines = memchr::memchr_iter(b'\n', text.as_bytes());
    (1..).zip(lines.map(move |end| text[std::mem::replace(&mut start, end + 1)..end].trim()))
}

/// The lines that are neither blank nor comments.
pub fn content(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with(['%', '#']))
}

/// The words before any comment.
pub fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split_ascii_whitespace().take_while(|word| !word.starts_with(['%', '#']))
}

/// The first N words, with empty ones where the line has fewer.
pub fn first_words<const N: usize>(line: &str) -> [&str; N] {
    let mut words = words(line);
    std::array::from_fn(|_| words.next().unwrap_or(""))
}

fn count(word: &str, what: &str, most: usize, line: usize) -> Result<usize> {
    match whole(word) {
        Some(count) if count <= most => Ok(count),
        Some(_) => {
            Err(Error::at(line, format!("it declares {} {what}, and the limit is {most}", shown(word))))
        }
        None => Err(Error::at(line, format!("expected the number of {what}, found {}", shown(word)))),
    }
}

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
        std::cmp::Ordering::Less => Err(Error::at(line, cause + ": the file may have been cut short")),
        std::cmp::Ordering::Equal => Ok(()),
        std::cmp::Ordering::Greater => Err(Error::at(line, cause)),
    }
}

/// The two ends, smaller first, in one word that sorts quickly.
pub fn pair_of(u: Vertex, v: Vertex) -> u64 {
    u64::from(u.min(v)) << 32 | u64::from(u.max(v))
}

pub fn ends(pair: u64) -> (Vertex, Vertex) {
    ((pair >> 32) as Vertex, pair as Vertex)
}
