//! McKay's graph6 and sparse6: six bits to a character. Vertices count from 0.

use clustercert_checker::Vertex;

use super::lines::{content, vertex_count};
use crate::request::{Builder, Direction};
use crate::text::names::numbered;
use crate::text::{Error, Result};

struct Encoded<'a> {
    sparse: bool,
    n: u64,
    body: &'a [u8],
}

impl<'a> Encoded<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let line = line.strip_prefix(">>graph6<<").or(line.strip_prefix(">>sparse6<<")).unwrap_or(line);
        let (sparse, bytes) = (line.starts_with(':'), line.strip_prefix(':').unwrap_or(line).as_bytes());
        if !bytes.iter().all(|byte| (b'?'..=b'~').contains(byte)) {
            return None;
        }
        let (size, body) = match bytes {
            [b'~', b'~', rest @ ..] => rest.split_at_checked(6)?,
            [b'~', rest @ ..] => rest.split_at_checked(3)?,
            _ => bytes.split_at_checked(1)?,
        };
        Some(Self { sparse, n: size.iter().fold(0, |n, byte| n << 6 | u64::from(byte - b'?')), body })
    }

    fn has_right_length(&self) -> bool {
        let pairs = u128::from(self.n) * u128::from(self.n.saturating_sub(1)) / 2;
        self.sparse || pairs.div_ceil(6) == self.body.len() as u128
    }

    fn bits(&self) -> impl Iterator<Item = bool> {
        self.body.iter().flat_map(|byte| (0..6).rev().map(move |place| (byte - b'?') >> place & 1 == 1))
    }
}

pub fn recognise(text: &str) -> bool {
    let fits = |line: &str| {
        line.starts_with(">>") && line.contains("6<<")
            || Encoded::of(line).is_some_and(|graph| graph.has_right_length())
    };
    content(text).next().is_some() && content(text).take(10).all(|(_, line)| fits(line))
}

pub fn parse(text: &str) -> Result<Builder> {
    let mut lines = content(text);
    let (number, line) = lines.next().ok_or("there is no graph in it")?;
    if let Some((second, _)) = lines.next() {
        return Err(Error::at(second, "a second graph6 graph: a file holds one graph"));
    }
    let graph = Encoded::of(line).ok_or_else(|| Error::at(number, "this is neither graph6 nor sparse6"))?;
    let n = vertex_count(&graph.n.to_string(), number)? as Vertex;
    if !graph.has_right_length() {
        return Err(Error::at(
            number,
            format!("the length is wrong for {n} vertices: the file may have been cut short"),
        ));
    }
    let (mut builder, mut bits) = (Builder::of(Direction::Undirected), graph.bits());
    if graph.sparse {
        let width = (Vertex::BITS - n.saturating_sub(1).leading_zeros()).max(1);
        let mut v = 0;
        while let Some(step) = bits.next() {
            let Some(u) = (0..width).try_fold(0, |u, _| Some(u << 1 | Vertex::from(bits.next()?))) else {
                break;
            };
            v += Vertex::from(step);
            if u.max(v) >= n {
                break;
            } else if u > v {
                v = u;
            } else {
                builder.edge(u, v, None, number)?;
            }
        }
    } else {
        let pairs = (0..n).flat_map(|v| (0..v).map(move |u| (u, v)));
        pairs
            .zip(bits)
            .filter(|(_, bit)| *bit)
            .try_for_each(|((u, v), _)| builder.edge(u, v, None, number))?;
    }
    builder.names = numbered(0, n as usize);
    Ok(builder)
}
