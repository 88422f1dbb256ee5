//! METIS: `n m [flags [weights per vertex]]`, then a line per vertex that lists its neighbours.
//!
//! Every edge is listed at both its ends. We sort the listings at the smaller ends and those at the larger
//! ends apart, and the two lists must then be equal.

use std::cmp::Ordering;

use clustercert_checker::Vertex;
use itertools::{EitherOrBoth, Itertools};

use super::lines::{
    Line, PackedPair, content, edge_count, expect_count, first_words, lines, vertex, vertex_count, words,
};
use crate::io::table::SAMPLE;
use crate::request::{Builder, Direction};
use crate::text::names::numbered;
use crate::text::number::{Decimal, whole};
use crate::text::{Error, Result};

/// Damage leaves most listings answered by the other end. With fewer for each that is not, it is no METIS.
const ANSWERED_LISTINGS_PER_UNANSWERED: usize = 4;

struct MetisHeader {
    line: usize,
    n: usize,
    m: usize,
    /// Each vertex's line starts with a size, which we skip.
    has_sizes: bool,
    weights_per_vertex: usize,
    has_edge_weights: bool,
}

impl MetisHeader {
    fn of(text: &str) -> Result<Self> {
        let line = content(text).next().ok_or("there is no line `VERTICES EDGES`")?;
        let [n, m, flags, weight_count, rest] = first_words(line.text);
        let n = vertex_count(n, line.number)?;
        let m = edge_count(m, line.number)?;
        let malformed = || line.expected("`VERTICES EDGES [FLAGS]`");
        let weight_count =
            if weight_count.is_empty() { 1 } else { whole(weight_count).ok_or_else(malformed)? };
        // The flags are up to three binary digits: for sizes, vertex weights and edge weights.
        let are_flags = flags.len() <= 3 && flags.bytes().all(|digit| b"01".contains(&digit));
        if !are_flags || !rest.is_empty() {
            return Err(malformed());
        }
        let flag = |place: usize| flags.bytes().rev().nth(place) == Some(b'1');
        Ok(Self {
            line: line.number,
            n,
            m,
            has_sizes: flag(2),
            weights_per_vertex: if flag(1) { weight_count.max(1) } else { 0 },
            has_edge_weights: flag(0),
        })
    }

    /// The lines below the header, with the blank ones.
    fn rows<'a>(&self, text: &'a str) -> impl Iterator<Item = Line<'a>> + Clone + use<'a> {
        lines(text).skip(self.line).filter(|line| !line.is_comment())
    }
}

/// An edge as one of its ends lists it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct HalfEdge {
    pair: PackedPair,
    /// Into `edge_weights`, if the file has any.
    weight_index: u32,
}

#[derive(Clone, Copy, PartialEq)]
struct ListedLoop {
    vertex: Vertex,
    weight: Option<Decimal>,
}

struct MetisParser {
    header: MetisHeader,
    builder: Builder,
    /// The line of each vertex so far.
    line_of: Vec<usize>,
    at_smaller_end: Vec<HalfEdge>,
    at_larger_end: Vec<HalfEdge>,
    loops: Vec<ListedLoop>,
    edge_weights: Vec<Decimal>,
}

pub fn parse(text: &str) -> Result<Builder> {
    let header = MetisHeader::of(text)?;
    let n = header.n;
    let rows = header.rows(text);
    // A blank line is a vertex without edges, unless the other lines already make up the count.
    let skips_blank_lines = rows.clone().filter(|row| !row.is_blank()).take(n + 1).count() == n;
    let mut parser = MetisParser {
        header,
        builder: Builder::of(Direction::Undirected),
        line_of: Vec::new(),
        at_smaller_end: Vec::new(),
        at_larger_end: Vec::new(),
        loops: Vec::new(),
        edge_weights: Vec::new(),
    };
    for row in rows {
        let has_all_vertices = parser.line_of.len() == n;
        if row.is_blank() && (skips_blank_lines || has_all_vertices) {
            continue;
        }
        if has_all_vertices {
            return Err(row.error(format!("there are more lines than the {n} vertices")));
        }
        parser.add_vertex(row)?;
    }
    parser.finish()
}

impl MetisParser {
    fn add_vertex(&mut self, row: Line) -> Result<()> {
        let u = self.line_of.len() as Vertex;
        self.line_of.push(row.number);
        let parse_weight = |word: Option<&str>| {
            word.and_then(Decimal::parse).ok_or_else(|| row.error("a weight is missing or is not a number"))
        };
        let mut words = words(row.text).skip(self.header.has_sizes.into());
        for position in 0..self.header.weights_per_vertex {
            let weight = parse_weight(words.next())?;
            if position == 0 {
                self.builder.vertex_weights.values.push((u, weight));
            }
        }
        while let Some(word) = words.next() {
            let v = vertex(word, self.header.n, row.number)?;
            let half = HalfEdge { pair: PackedPair::new(u, v), weight_index: self.edge_weights.len() as u32 };
            if self.header.has_edge_weights {
                self.edge_weights.push(parse_weight(words.next())?);
            }
            match u.cmp(&v) {
                Ordering::Less => self.at_smaller_end.push(half),
                Ordering::Greater => self.at_larger_end.push(half),
                Ordering::Equal => self.loops.push(ListedLoop { vertex: u, weight: self.weight_of(half) }),
            }
        }
        Ok(())
    }

    fn weight_of(&self, half: HalfEdge) -> Option<Decimal> {
        self.edge_weights.get(half.weight_index as usize).copied()
    }

    fn finish(mut self) -> Result<Builder> {
        let MetisHeader { line, n, m, weights_per_vertex, .. } = self.header;
        // Editors strip the blank lines of the last vertices, so only missing edges or weights show a cut.
        let listings = self.at_smaller_end.len() + self.at_larger_end.len() + 2 * self.loops.len();
        if weights_per_vertex > 0 || listings < 2 * m {
            expect_count("vertices", n, self.line_of.len(), line)?;
        }
        let edge_count = self.add_edges()?;
        // The header may or may not count the loops.
        if !(edge_count..=edge_count + self.loops.len()).contains(&m) {
            expect_count("edges", m, edge_count, line)?;
        }
        self.add_loops(edge_count)?;
        if weights_per_vertex > 1 {
            self.builder
                .notices
                .push(format!("took the first of each vertex's {weights_per_vertex} weights"));
        }
        self.builder.names = numbered(1, n);
        Ok(self.builder)
    }

    /// Joins the halves of the edges that are no loops, and returns how many edges they make.
    fn add_edges(&mut self) -> Result<usize> {
        let mut at_smaller_end = std::mem::take(&mut self.at_smaller_end);
        let mut at_larger_end = std::mem::take(&mut self.at_larger_end);
        at_smaller_end.sort_unstable();
        at_larger_end.sort_unstable();
        for halves in at_smaller_end.iter().zip_longest(&at_larger_end) {
            // Where the lists first differ, the lesser pair is missing from the other list.
            match halves {
                EitherOrBoth::Both(&half, &back) if half.pair == back.pair => self.add_edge(half, back)?,
                EitherOrBoth::Both(half, back) if half.pair < back.pair => {
                    return Err(self.unanswered(half.pair.smaller(), half.pair.larger()));
                }
                EitherOrBoth::Left(half) => {
                    return Err(self.unanswered(half.pair.smaller(), half.pair.larger()));
                }
                EitherOrBoth::Both(_, back) | EitherOrBoth::Right(back) => {
                    return Err(self.unanswered(back.pair.larger(), back.pair.smaller()));
                }
            }
        }
        Ok(at_smaller_end.len())
    }

    fn add_edge(&mut self, half: HalfEdge, back: HalfEdge) -> Result<()> {
        let u = half.pair.smaller();
        let v = half.pair.larger();
        let weight = self.weight_of(half);
        if weight != self.weight_of(back) {
            let cause = format!("the edge {} {} has two weights", u + 1, v + 1);
            self.builder.spoil_weights(Error::at(self.line_of[v as usize], cause));
        }
        self.builder.weighed_edge(u, v, weight, self.line_of[u as usize])
    }

    fn unanswered(&self, from: Vertex, to: Vertex) -> Error {
        let cause = format!("vertex {} lists {}, which does not list it back", from + 1, to + 1);
        Error::at(self.line_of[from as usize], cause)
    }

    fn add_loops(&mut self, edge_count: usize) -> Result<()> {
        // Some programs list a loop at both its ends, and the header counts it once.
        let come_in_twos = self.loops.chunks(2).all(|two| matches!(two, [a, b] if a == b));
        let are_listed_twice = come_in_twos && self.header.m == edge_count + self.loops.len() / 2;
        let step = if are_listed_twice { 2 } else { 1 };
        for &ListedLoop { vertex, weight } in self.loops.iter().step_by(step) {
            self.builder.weighed_edge(vertex, vertex, weight, self.line_of[vertex as usize])?;
        }
        Ok(())
    }
}

/// How many edges among the first vertices are listed at both ends, and how many at one.
#[derive(Clone, Copy)]
pub struct Mirroring {
    pub mirrored: usize,
    pub one_sided: usize,
}

/// Tells a file that is damaged or cut short from an edge list. None if the rows are no lists of vertices, or
/// too many edges are one-sided.
pub fn mirroring(text: &str) -> Option<Mirroring> {
    let header = MetisHeader::of(text).ok()?;
    let leading_words = header.weights_per_vertex.saturating_add(header.has_sizes.into());
    let words_per_neighbour = if header.has_edge_weights { 2 } else { 1 };
    let mut neighbours = Vec::new();
    for row in header.rows(text).take(SAMPLE) {
        let mut listed = Vec::new();
        for word in words(row.text).skip(leading_words).step_by(words_per_neighbour).take(SAMPLE) {
            listed.push(vertex(word, header.n, row.number).ok()?);
        }
        listed.sort_unstable();
        neighbours.push(listed);
    }

    let mut answered = 0;
    let mut unanswered = 0;
    for (u, listed) in (0..).zip(&neighbours) {
        for &v in listed.iter().filter(|&&v| v != u) {
            match neighbours.get(v as usize) {
                Some(back) if back.binary_search(&u).is_ok() => answered += 1,
                Some(_) => unanswered += 1,
                None => {}
            }
        }
    }
    let may_be_metis = answered >= ANSWERED_LISTINGS_PER_UNANSWERED * unanswered;
    may_be_metis.then_some(Mirroring { mirrored: answered / 2, one_sided: unanswered })
}
