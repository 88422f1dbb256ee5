//! The entries of an adjacency matrix, where 0 is no edge and two equal mirror images are one.

use clustercert_checker::Vertex;

use super::lines::{ends, pair_of};
use crate::request::{Builder, Direction};
use crate::text::limits::MOST_EDGES;
use crate::text::number::Decimal;
use crate::text::{Error, Result, shown};

/// Sums of 32-bit floats in another order agree to about this many digits.
const SINGLE_NOISE_DIGITS: f64 = 6.0;
/// Where 64-bit floats cancel, what is left lies this many digits below the largest entry.
const DOUBLE_NOISE_DIGITS: f64 = 14.0;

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
        let is_noisy = self.drop_noise();
        if is_noisy {
            builder
                .notices
                .push("took the matrix as symmetric, which it is but for the last digits of floats".into());
        }
        let weighted = self.entries.iter().any(|entry| entry.value != Decimal::ONE);
        let lone =
            if is_noisy { Direction::Undirected } else { lone.unwrap_or_else(|| self.apparent_direction()) };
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

    /// If mirror images differ, and only by floating-point noise, makes each equal to the one above the diagonal.
    fn drop_noise(&mut self) -> bool {
        let largest = self.entries.iter().filter_map(|entry| entry.value.log10()).fold(f64::MIN, f64::max);
        let is_dust = |value: Decimal| value.log10().is_none_or(|log| log < largest - DOUBLE_NOISE_DIGITS);
        let mut has_noise = false;
        for same in self.entries.chunk_by(|a, b| a.pair == b.pair) {
            match same {
                [only] if ends(only.pair).0 == ends(only.pair).1 => {}
                _ if is_mirrored(same) => {}
                [only] if is_dust(only.value) => has_noise = true,
                [a, b] if a.is_below != b.is_below && differ_by_noise(a.value, b.value, is_dust) => {
                    has_noise = true
                }
                _ => return false,
            }
        }
        for same in self.entries.chunk_by_mut(|a, b| a.pair == b.pair) {
            let above = same[0].value;
            for entry in same {
                entry.value = above;
            }
        }
        has_noise
    }

    /// One triangle alone is another way to write an undirected graph.
    fn apparent_direction(&self) -> Direction {
        let is_above = |entry: &Entry| !entry.is_below && ends(entry.pair).0 != ends(entry.pair).1;
        let uses_both = self.entries.iter().any(is_above) && self.entries.iter().any(|entry| entry.is_below);
        if uses_both { Direction::Directed } else { Direction::Undeclared }
    }
}

fn differ_by_noise(first: Decimal, second: Decimal, is_dust: impl Fn(Decimal) -> bool) -> bool {
    let Some(difference) = first.plus(second.negated()) else { return false };
    let are_floats = first.decimals().max(second.decimals()) > 0;
    let is_small = difference.log10() < first.log10().map(|log| log - SINGLE_NOISE_DIGITS);
    are_floats && (is_small || is_dust(difference))
}

fn is_mirrored(same_pair: &[Entry]) -> bool {
    matches!(same_pair, [a, b] if a.is_below != b.is_below && a.value == b.value)
}
