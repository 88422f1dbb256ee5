//! The two comments with which KONECT opens an edge list: the kind of network, then its counts.

use clustercert_checker::Vertex;

use super::lines::{content, first_words, lines, vertex, vertex_count};
use crate::request::{Builder, Direction, VertexSource};
use crate::text::Result;
use crate::text::limits::MOST_VERTICES;
use crate::text::number::whole;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    OneMode(Direction),
    TwoMode,
}

/// The words of the comment on this line, counted from 0.
fn comment(text: &str, position: usize) -> Option<[&str; 4]> {
    Some(first_words(lines(text).filter(|(_, line)| !line.is_empty()).nth(position)?.1.strip_prefix('%')?))
}

pub fn kind(text: &str) -> Option<Kind> {
    match comment(text, 0)? {
        ["sym", _, "", _] => Some(Kind::OneMode(Direction::Undirected)),
        ["asym", _, "", _] => Some(Kind::OneMode(Direction::Directed)),
        ["bip", _, "", _] => Some(Kind::TwoMode),
        _ => None,
    }
}

/// Each side counts from 1, so the vertices are named `L1`, `L2`, ... and `R1`, `R2`, ...
pub fn parse_two_mode(text: &str) -> Result<Builder> {
    let [left, right] = side_sizes(text)?;
    let mut builder = Builder::of(Direction::Undirected);
    for (number, line) in content(text) {
        let [u, v, weight] = first_words(line);
        builder.edge(
            vertex(u, left, number)?,
            left as Vertex + vertex(v, right, number)?,
            Some(weight),
            number,
        )?;
    }
    let side = |letter: char, size: usize| (1..=size).map(move |number| format!("{letter}{number}"));
    builder.names = side('L', left).chain(side('R', right)).collect();
    builder.first_side = Some((0..left + right).map(|v| v < left).collect());
    builder.vertex_source = VertexSource::Declarations;
    builder
        .notices
        .push("took this as a two-mode network of KONECT, with the vertices L1, ... and R1, ...".into());
    Ok(builder)
}

/// As the second comment states them, or else as far as the edges go.
fn side_sizes(text: &str) -> Result<[usize; 2]> {
    let mut sizes = [0, 0];
    match comment(text, 1).map(|words| words.map(whole)) {
        Some([Some(_), Some(left), Some(right), None]) => sizes = [left, right],
        _ => {
            for (number, line) in content(text) {
                let ends: [&str; 2] = first_words(line);
                for (size, end) in sizes.iter_mut().zip(ends) {
                    *size = (*size).max(vertex(end, MOST_VERTICES, number)? as usize + 1);
                }
            }
        }
    }
    vertex_count(&sizes[0].saturating_add(sizes[1]).to_string(), 0).map(|_| sizes)
}
