//! METIS: `n m [flags [weights per vertex]]`, then a line per vertex that lists its neighbours.

use std::fmt::Write as _;

use clustercert_checker::{Graph, Vertex};

use super::lines::{edge_count, expect_count, first_words, lines, pair_of, vertex, vertex_count, words};
use crate::io::table::SAMPLE;
use crate::request::{Builder, Direction};
use crate::text::names::numbered;
use crate::text::number::{Decimal, whole};
use crate::text::{Error, Result, shown};

struct Header {
    line: usize,
    n: usize,
    m: usize,
    has_sizes: bool,
    weights_per_vertex: usize,
    has_edge_weights: bool,
}

fn header(text: &str) -> Result<Header> {
    let (line, start) = super::lines::content(text).next().ok_or("there is no line `VERTICES EDGES`")?;
    let [n, m, flags, constraints, rest] = first_words(start);
    let (n, m) = (vertex_count(n, line)?, edge_count(m, line)?);
    let constraints = if constraints.is_empty() { Some(1) } else { whole(constraints) };
    let valid = flags.len() <= 3 && flags.bytes().all(|digit| b"01".contains(&digit)) && rest.is_empty();
    let Some(constraints) = constraints.filter(|_| valid) else {
        return Err(Error::at(line, format!("expected `VERTICES EDGES [FLAGS]`, found {}", shown(start))));
    };
    let flag = |place: usize| flags.bytes().rev().nth(place) == Some(b'1');
    let weights_per_vertex = if flag(1) { constraints.max(1) } else { 0 };
    Ok(Header { line, n, m, has_sizes: flag(2), weights_per_vertex, has_edge_weights: flag(0) })
}

pub fn parse(text: &str) -> Result<Builder> {
    let header = header(text)?;
    let rows = rows(text, &header);
    // A blank line is a vertex without edges, unless the other lines already make up the count.
    let filled = rows.clone().filter(|(_, line)| !line.is_empty());
    if filled.clone().take(header.n + 1).count() == header.n {
        parse_rows(&header, filled)
    } else {
        parse_rows(&header, rows)
    }
}

fn parse_rows<'a>(header: &Header, rows: impl Iterator<Item = (usize, &'a str)>) -> Result<Builder> {
    let (mut builder, n) = (Builder::of(Direction::Undirected), header.n);
    // Each edge as its smaller end lists it, and as its larger end does.
    let (mut upward, mut downward, mut weights) = (Vec::new(), Vec::new(), Vec::new());
    let (mut line_of, mut loops) = (Vec::new(), Vec::new());
    for (number, line) in rows {
        if line_of.len() == n {
            match line.is_empty() {
                true => continue,
                false => {
                    return Err(Error::at(number, format!("there are more lines than the {n} vertices")));
                }
            }
        }
        let u = line_of.len() as Vertex;
        line_of.push(number);
        let mut words = words(line).skip(header.has_sizes.into());
        let weight = |word: Option<&str>| {
            word.and_then(Decimal::parse)
                .ok_or_else(|| Error::at(number, "a weight is missing or is not a number"))
        };
        for constraint in 0..header.weights_per_vertex {
            let weight = weight(words.next())?;
            builder.vertex_weights.values.extend((constraint == 0).then_some((u, weight)));
        }
        while let Some(word) = words.next() {
            let (v, index) = (vertex(word, n, number)?, weights.len() as u32);
            if header.has_edge_weights {
                weights.push(weight(words.next())?);
            }
            match u.cmp(&v) {
                std::cmp::Ordering::Less => upward.push((pair_of(u, v), index)),
                std::cmp::Ordering::Greater => downward.push((pair_of(u, v), index)),
                std::cmp::Ordering::Equal => loops.push((u, weights.get(index as usize).copied())),
            }
        }
    }
    // Editors strip the blank lines of the last vertices, so only missing edges show a cut.
    let listed = upward.len() + downward.len();
    if header.weights_per_vertex > 0 || listed + 2 * loops.len() < 2 * header.m {
        expect_count("vertices", n, line_of.len(), header.line)?;
    }
    upward.sort_unstable();
    downward.sort_unstable();
    for position in 0..upward.len().max(downward.len()) {
        let [up, down] =
            [&upward, &downward].map(|side| side.get(position).copied().unwrap_or((u64::MAX, 0)));
        let pair = up.0.min(down.0);
        let (u, v) = ((pair >> 32) as usize, pair as u32 as usize);
        if up.0 != down.0 {
            let (from, to) = if up.0 < down.0 { (u, v) } else { (v, u) };
            let cause = format!("vertex {} lists {}, which does not list it back", from + 1, to + 1);
            return Err(Error::at(line_of[from], cause));
        }
        let [weight, back] = [up, down].map(|side| weights.get(side.1 as usize).copied());
        if weight != back {
            builder.spoil_weights(Error::at(
                line_of[v],
                format!("the edge {} {} has two weights", u + 1, v + 1),
            ));
        }
        builder.weighed_edge(u as Vertex, v as Vertex, weight, line_of[u])?;
    }
    if !(upward.len()..=upward.len() + loops.len()).contains(&header.m) {
        expect_count("edges", header.m, upward.len(), header.line)?;
    }
    // Some programs list a loop at both its ends, and the header counts it once.
    let is_doubled = loops.chunks(2).all(|two| matches!(two, [a, b] if a == b));
    let step = if is_doubled && header.m == upward.len() + loops.len() / 2 { 2 } else { 1 };
    for &(v, weight) in loops.iter().step_by(step) {
        builder.weighed_edge(v, v, weight, line_of[v as usize])?;
    }
    if header.weights_per_vertex > 1 {
        builder
            .notices
            .push(format!("took the first of each vertex's {} weights", header.weights_per_vertex));
    }
    builder.names = numbered(1, n);
    Ok(builder)
}

pub fn metis_text(graph: &Graph, vertex_weights: bool, edge_weights: bool) -> String {
    let (n, m) = (graph.vertex_count(), graph.edge_count());
    let mut text = format!("{n} {m} 0{}{}\n", u8::from(vertex_weights), u8::from(edge_weights));
    for v in graph.vertices() {
        let mut numbers = Vec::from_iter(vertex_weights.then(|| graph.vertex_weight(v)));
        for (u, weight) in graph.incident(v) {
            numbers.push(i64::from(u) + 1);
            numbers.extend(edge_weights.then_some(weight));
        }
        _ = writeln!(text, "{}", numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(" "));
    }
    text
}

/// How many edges near the start are listed at both ends, and how many at one. None if too many are at one.
/// This tells a file that is damaged or cut short from an edge list.
pub fn mirrored_edges(text: &str) -> Option<(usize, usize)> {
    let header = header(text).ok()?;
    let leading = header.weights_per_vertex.saturating_add(header.has_sizes.into());
    let mut neighbours = Vec::new();
    for (number, line) in rows(text, &header).take(SAMPLE) {
        let listed = words(line).skip(leading).step_by(1 + usize::from(header.has_edge_weights)).take(SAMPLE);
        let mut listed =
            listed.map(|word| vertex(word, header.n, number).ok()).collect::<Option<Vec<_>>>()?;
        listed.sort_unstable();
        neighbours.push(listed);
    }
    let (mut mirrored, mut one_sided) = (0, 0);
    for (listed, u) in neighbours.iter().zip(0..) {
        for back in listed.iter().filter(|&&v| v != u).filter_map(|&v| neighbours.get(v as usize)) {
            *if back.binary_search(&u).is_ok() { &mut mirrored } else { &mut one_sided } += 1;
        }
    }
    (mirrored >= 4 * one_sided).then_some((mirrored / 2, one_sided))
}

fn rows<'a>(text: &'a str, header: &Header) -> impl Iterator<Item = (usize, &'a str)> + Clone + use<'a> {
    lines(text).skip(header.line).filter(|(_, line)| !line.starts_with(['%', '#']))
}
