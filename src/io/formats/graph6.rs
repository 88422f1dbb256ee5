//! McKay's graph6 and sparse6: six bits to a character. Vertices count from 0.

use clustercert_checker::Vertex;

use super::lines::{content, vertex_count};
use crate::request::{Builder, Direction};
use crate::text::Result;
use crate::text::names::numbered;

const BITS_PER_CHARACTER: u32 = 6;
/// The characters that stand for the values 0 and 63.
const LOWEST: u8 = b'?';
const HIGHEST: u8 = b'~';
/// A file may hold a graph on each line. So many are enough to tell it from a list of words.
const CHECKED_LINES: usize = 10;

struct EncodedGraph<'a> {
    is_sparse: bool,
    n: u64,
    /// The characters after those of n.
    body: &'a [u8],
}

impl<'a> EncodedGraph<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let line = line.strip_prefix(">>graph6<<").or(line.strip_prefix(">>sparse6<<")).unwrap_or(line);
        let is_sparse = line.starts_with(':');
        let bytes = line.strip_prefix(':').unwrap_or(line).as_bytes();
        if !bytes.iter().all(|byte| (LOWEST..=HIGHEST).contains(byte)) {
            return None;
        }
        // n takes one character, or three after one `~`, or six after two.
        let (digits, body) = match bytes {
            [HIGHEST, HIGHEST, rest @ ..] => rest.split_at_checked(6)?,
            [HIGHEST, rest @ ..] => rest.split_at_checked(3)?,
            _ => bytes.split_at_checked(1)?,
        };
        let n = digits.iter().fold(0, |n, digit| n << BITS_PER_CHARACTER | u64::from(digit - LOWEST));
        Some(Self { is_sparse, n, body })
    }

    fn has_right_length(&self) -> bool {
        let pairs = u128::from(self.n) * u128::from(self.n.saturating_sub(1)) / 2;
        self.is_sparse || pairs.div_ceil(BITS_PER_CHARACTER.into()) == self.body.len() as u128
    }

    /// The highest bit of each character comes first.
    fn bits(&self) -> impl Iterator<Item = bool> {
        let bits_of = |value: u8| (0..BITS_PER_CHARACTER).rev().map(move |place| (value >> place) & 1 == 1);
        self.body.iter().flat_map(move |character| bits_of(character - LOWEST))
    }
}

pub fn recognise(text: &str) -> bool {
    let fits = |line: &str| {
        let has_banner = line.starts_with(">>") && line.contains("6<<");
        has_banner || EncodedGraph::of(line).is_some_and(|graph| graph.has_right_length())
    };
    content(text).next().is_some() && content(text).take(CHECKED_LINES).all(|line| fits(line.text))
}

pub fn parse(text: &str) -> Result<Builder> {
    let mut lines = content(text);
    let line = lines.next().ok_or("there is no graph in it")?;
    if let Some(second) = lines.next() {
        return Err(second.error("a second graph6 graph: a file holds one graph"));
    }
    let graph =
        EncodedGraph::of(line.text).ok_or_else(|| line.error("this is neither graph6 nor sparse6"))?;
    let n = vertex_count(&graph.n.to_string(), line.number)? as Vertex;
    if !graph.has_right_length() {
        return Err(
            line.error(format!("the length is wrong for {n} vertices: the file may have been cut short"))
        );
    }
    let mut builder = Builder::of(Direction::Undirected);
    if graph.is_sparse {
        add_sparse_edges(&mut builder, n, graph.bits(), line.number)?;
    } else {
        add_dense_edges(&mut builder, n, graph.bits(), line.number)?;
    }
    builder.names = numbered(0, n as usize);
    Ok(builder)
}

/// graph6 has a bit for each pair: the upper triangle, column by column.
fn add_dense_edges(
    builder: &mut Builder,
    n: Vertex,
    mut bits: impl Iterator<Item = bool>,
    line: usize,
) -> Result<()> {
    for v in 0..n {
        for u in 0..v {
            if bits.next() == Some(true) {
                builder.edge(u, v, None, line)?;
            }
        }
    }
    Ok(())
}

/// sparse6 keeps a current vertex v. Each item is a bit that moves v on by one, then a vertex u. If u is
/// beyond v, it becomes v, and otherwise the two are an edge. What is cut off or out of range is padding.
fn add_sparse_edges(
    builder: &mut Builder,
    n: Vertex,
    mut bits: impl Iterator<Item = bool>,
    line: usize,
) -> Result<()> {
    let bits_per_vertex = (Vertex::BITS - n.saturating_sub(1).leading_zeros()).max(1);
    let mut v = 0;
    while let Some(moves_on) = bits.next() {
        v += Vertex::from(moves_on);
        let mut u = 0;
        for _ in 0..bits_per_vertex {
            let Some(bit) = bits.next() else { return Ok(()) };
            u = u << 1 | Vertex::from(bit);
        }
        if u.max(v) >= n {
            break;
        }
        if u > v {
            v = u;
        } else {
            builder.edge(u, v, None, line)?;
        }
    }
    Ok(())
}
