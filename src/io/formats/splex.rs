//! The weighted s-plex format: `s n m l`, then l lines `u v present weight`, of which m are edges.

use super::lines::{Line, PackedPair, content, edge_count, expect_count, first_words, vertex, vertex_count};
use crate::io::table::SAMPLE;
use crate::request::{Builder, Direction};
use crate::text::names::numbered;
use crate::text::number::{Decimal, whole};
use crate::text::{Error, Result, shown};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ListedPair {
    pair: PackedPair,
    line: usize,
}

/// Whether the counts are possible and the first rows keep to them.
pub fn recognise(text: &str) -> bool {
    let mut lines = content(text);
    let Some(header) = lines.next() else { return false };
    let [Some(s), Some(n), Some(m), Some(l), None] = first_words(header.text).map(whole) else {
        return false;
    };
    let all_pairs = n.saturating_mul(n.saturating_sub(1)) / 2;
    let is_vertex = |word: &str| whole(word).is_some_and(|v| (1..=n).contains(&v));
    // A row that is cut short still counts, so that the parser can name the damage.
    let is_pair = |line: Line| match first_words(line.text) {
        [u, v, "0" | "1" | "", _, ""] => is_vertex(u) && (v.is_empty() || is_vertex(v)),
        _ => false,
    };
    s > 0 && m <= l && l <= all_pairs && lines.take(SAMPLE).all(is_pair)
}

pub fn parse(text: &str) -> Result<Builder> {
    let mut lines = content(text);
    let header = lines.next().ok_or("there is no line `S VERTICES EDGES LINES`")?;
    let [s, n, m, l] = first_words(header.text);
    let n = vertex_count(n, header.number)?;
    let m = edge_count(m, header.number)?;
    let l = edge_count(l, header.number)?;
    let s = whole(s).ok_or_else(|| header.error(format!("expected s, found {}", shown(s))))?;

    let mut builder = Builder::of(Direction::Undirected);
    let mut listed = Vec::new();
    for line in lines {
        let [u, v, present, weight, rest] = first_words(line.text);
        let weight = Decimal::parse(weight).filter(|weight| !weight.is_negative());
        let ("0" | "1", Some(weight), "") = (present, weight, rest) else {
            return Err(line.expected("two vertices, 0 or 1, and a weight of 0 or more"));
        };
        let u = vertex(u, n, line.number)?;
        let v = vertex(v, n, line.number)?;
        listed.push(ListedPair { pair: PackedPair::new(u, v), line: line.number });
        if present == "1" || u == v {
            builder.weighed_edge(u, v, Some(weight), line.number)?;
        } else {
            builder.non_edges.push((u, v, weight));
        }
    }
    expect_count("pairs", l, listed.len(), header.number)?;
    expect_count("edges", m, listed.len() - builder.non_edges.len(), header.number)?;
    listed.sort_unstable();
    if let Some([first, again]) = listed.windows(2).find(|two| two[0].pair == two[1].pair) {
        return Err(Error::at(again.line, format!("this pair is on line {} already", first.line)));
    }
    builder.s = Some(s);
    builder.names = numbered(1, n);
    Ok(builder)
}
