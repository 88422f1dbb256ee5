//! The weighted s-plex format: `s n m l`, then l lines `u v present weight`.

use super::lines::{content, edge_count, expect_count, first_words, pair_of, vertex, vertex_count};
use crate::io::table::SAMPLE;
use crate::request::{Builder, Direction};
use crate::text::names::numbered;
use crate::text::number::{Decimal, whole};
use crate::text::{Error, Result, shown};

/// Whether the counts are possible and the first rows keep to them.
pub fn recognise(text: &str) -> bool {
    let mut rows = content(text).map(|(_, line)| first_words::<5>(line));
    let Some([Some(s), Some(n), Some(m), Some(l), None]) = rows.next().map(|row| row.map(whole)) else {
        return false;
    };
    let is_vertex = |word: &str| whole(word).is_some_and(|v| (1..=n).contains(&v));
    let is_pair = |row: [&str; 5]| matches!(row, [u, v, "0" | "1" | "", _, ""] if is_vertex(u) && (v.is_empty() || is_vertex(v)));
    s > 0 && m <= l && l <= n.saturating_mul(n.saturating_sub(1)) / 2 && rows.take(SAMPLE).all(is_pair)
}

pub fn parse(text: &str) -> Result<Builder> {
    let mut rows = content(text);
    let (header, counts) = rows.next().ok_or("there is no line `S VERTICES EDGES LINES`")?;
    let [s, n, m, l] = first_words(counts);
    let (n, m, l) = (vertex_count(n, header)?, edge_count(m, header)?, edge_count(l, header)?);
    let (mut builder, mut pairs) = (Builder::of(Direction::Undirected), Vec::new());
    builder.s = Some(whole(s).ok_or_else(|| Error::at(header, format!("expected s, found {}", shown(s))))?);
    for (number, line) in rows {
        let [u, v, present, weight, rest] = first_words(line);
        let weight = Decimal::parse(weight).filter(|weight| !weight.is_negative());
        let ("0" | "1", Some(weight), "") = (present, weight, rest) else {
            let expected = "two vertices, 0 or 1, and a weight of 0 or more";
            return Err(Error::at(number, format!("expected {expected}, found {}", shown(line))));
        };
        let (u, v) = (vertex(u, n, number)?, vertex(v, n, number)?);
        pairs.push((pair_of(u, v), number));
        if present == "1" || u == v {
            builder.weighed_edge(u, v, Some(weight), number)?;
        } else {
            builder.non_edges.push((u, v, weight));
        }
    }
    expect_count("pairs", l, pairs.len(), header)?;
    expect_count("edges", m, pairs.len() - builder.non_edges.len(), header)?;
    pairs.sort_unstable();
    if let Some(twice) = pairs.windows(2).find(|two| two[0].0 == two[1].0) {
        return Err(Error::at(twice[1].1, format!("this pair is on line {} already", twice[0].1)));
    }
    builder.names = numbered(1, n);
    Ok(builder)
}
