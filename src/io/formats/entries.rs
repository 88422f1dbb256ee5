//! The entries of an adjacency matrix, where 0 is no edge and two equal mirror images are one.

use clustercert_checker::Vertex;

use super::lines::{ends, pair_of};
use crate::request::{Builder, Direction};
use crate::text::limits::MOST_EDGES;
use crate::text::number::Decimal;
use crate::text::{Error, Result, shown};

struct Entry {
    pair: u64,
    /// Of the diagonal.
    is_below: bool,
    line: u32,
    value: Decimal,
}

#[derive(Default)]
pub struct Entries {
    entries: Vec<Entry>,
}

impl Entries {
    pub fn add(&mut self, row: Vertex, column: Vertex, value: &str, line: usize) -> Result<()> {
        let number = match value {
            "0" | "FALSE" | "False" | "false" => return Ok(()),
            "1" | "TRUE" | "True" | "true" => Some(Decimal::ONE),
            _ => Decimal::parse(value),
        };
        let number =
            number.ok_or_else(|| Error::at(line, format!("the entry {} is not a number", shown(value))))?;
        if self.entries.len() == 2 * MOST_EDGES {
            return Err(Error::at(line, format!("there are more edges than the limit of {MOST_EDGES}")));
        } else if number != Decimal::ZERO {
            let pair = pair_of(row, column);
            self.entries.push(Entry { pair, is_below: row > column, line: line as u32, value: number });
        }
        Ok(())
    }

    /// `lone` is the direction of an entry without a mirror image, if the file states it.
    pub fn finish(mut self, builder: &mut Builder, lone: Option<Direction>) -> Result<()> {
        self.entries.sort_unstable_by_key(|entry| (entry.pair, entry.is_below, entry.line));
        let weighted = self.entries.iter().any(|entry| entry.value != Decimal::ONE);
        let lone = lone.unwrap_or_else(|| self.apparent_direction());
        for same in self.entries.chunk_by(|a, b| a.pair == b.pair) {
            let (low, high) = ends(same[0].pair);
            let (direction, listed) = match is_mirrored(same) {
                true => (Direction::Undirected, &same[1..]),
                false if low == high => (Direction::Undeclared, same),
                false => (lone, same),
            };
            builder.direction = direction;
            for entry in listed {
                let (row, column) = if entry.is_below { (high, low) } else { (low, high) };
                builder.weighed_edge(row, column, weighted.then_some(entry.value), entry.line as usize)?;
            }
        }
        Ok(())
    }

    /// One triangle alone is another way to write an undirected graph.
    fn apparent_direction(&self) -> Direction {
        let is_above = |entry: &Entry| !entry.is_below && ends(entry.pair).0 != ends(entry.pair).1;
        let uses_both = self.entries.iter().any(is_above) && self.entries.iter().any(|entry| entry.is_below);
        if uses_both { Direction::Directed } else { Direction::Undeclared }
    }
}

fn is_mirrored(same_pair: &[Entry]) -> bool {
    matches!(same_pair, [a, b] if a.is_below != b.is_below && a.value == b.value)
}
