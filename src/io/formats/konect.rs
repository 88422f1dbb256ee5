//! The two comments with which KONECT opens an edge list: the kind of network, then its counts.

use clustercert_checker::Vertex;

use super::lines::{content, first_words, lines, vertex, vertex_count};
use crate::request::{Builder, Direction, VertexSource};
use crate::text::Result;
use crate::text::limits::MOST_VERTICES;
use crate::text::number::whole;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KonectKind {
    OneMode(Direction),
    TwoMode,
}

/// The words of a comment. `position` counts the lines that are not blank, from 0.
fn comment(text: &str, position: usize) -> Option<[&str; 4]> {
    let line = lines(text).filter(|line| !line.is_blank()).nth(position)?;
    line.text.strip_prefix('%').map(first_words)
}

pub fn kind(text: &str) -> Option<KonectKind> {
    let [structure, _weights, "", _] = comment(text, 0)? else { return None };
    match structure {
        "sym" => Some(KonectKind::OneMode(Direction::Undirected)),
        "asym" => Some(KonectKind::OneMode(Direction::Directed)),
        "bip" => Some(KonectKind::TwoMode),
        _ => None,
    }
}

/// Each side counts from 1, so the vertices are named `L1`, `L2`, ... and `R1`, `R2`, ...
pub fn parse_two_mode(text: &str) -> Result<Builder> {
    let [left, right] = side_sizes(text)?;
    let n = vertex_count(&left.saturating_add(right).to_string(), 0)?;
    let mut builder = Builder::of(Direction::Undirected);
    for line in content(text) {
        let [u, v, weight] = first_words(line.text);
        let u = vertex(u, left, line.number)?;
        let v = left as Vertex + vertex(v, right, line.number)?;
        builder.edge(u, v, Some(weight), line.number)?;
    }
    let side = |letter: char, size: usize| (1..=size).map(move |number| format!("{letter}{number}"));
    builder.names = side('L', left).chain(side('R', right)).collect();
    builder.first_side = Some((0..n).map(|v| v < left).collect());
    builder.vertex_source = VertexSource::Declarations;
    let notice = "took this as a two-mode network of KONECT, with the vertices L1, ... and R1, ...";
    builder.notices.push(notice.into());
    Ok(builder)
}

/// As the second comment states them, or else as far as the edges go.
fn side_sizes(text: &str) -> Result<[usize; 2]> {
    let counts = comment(text, 1).map(|words| words.map(whole));
    if let Some([Some(_edges), Some(left), Some(right), None]) = counts {
        return Ok([left, right]);
    }
    let mut sizes = [0, 0];
    for line in content(text) {
        let ends: [&str; 2] = first_words(line.text);
        for (size, end) in sizes.iter_mut().zip(ends) {
            let v = vertex(end, MOST_VERTICES, line.number)?;
            *size = (*size).max(v as usize + 1);
        }
    }
    Ok(sizes)
}
