//! The entries of an adjacency matrix, where 0 is no edge and two equal mirror images are one.

use clustercert_checker::Vertex;

use super::lines::PackedPair;
use crate::request::{Builder, Direction};
use crate::text::limits::MOST_EDGES;
use crate::text::number::Decimal;
use crate::text::{Error, Result, shown};

/// Sums of 32-bit floats in another order agree to about this many digits.
const SINGLE_NOISE_DIGITS: f64 = 6.0;
/// Where 64-bit floats cancel, what is left lies this many digits below the largest entry.
const DOUBLE_NOISE_DIGITS: f64 = 14.0;

struct MatrixEntry {
    pair: PackedPair,
    is_below_diagonal: bool,
    line: u32,
    value: Decimal,
}

impl MatrixEntry {
    fn is_above_diagonal(&self) -> bool {
        !self.is_below_diagonal && !self.pair.is_loop()
    }

    fn row_and_column(&self) -> (Vertex, Vertex) {
        if self.is_below_diagonal {
            (self.pair.larger(), self.pair.smaller())
        } else {
            (self.pair.smaller(), self.pair.larger())
        }
    }
}

/// The entries that are not 0.
#[derive(Default)]
pub struct MatrixEntries {
    entries: Vec<MatrixEntry>,
}

impl MatrixEntries {
    pub fn add(&mut self, row: Vertex, column: Vertex, text: &str, line: usize) -> Result<()> {
        let not_a_number = || Error::at(line, format!("the entry {} is not a number", shown(text)));
        let value = match text {
            "0" | "FALSE" | "False" | "false" => return Ok(()),
            "1" | "TRUE" | "True" | "true" => Decimal::ONE,
            _ => Decimal::parse(text).ok_or_else(not_a_number)?,
        };
        if self.entries.len() == 2 * MOST_EDGES {
            return Err(Error::at(line, format!("there are more edges than the limit of {MOST_EDGES}")));
        }
        if value != Decimal::ZERO {
            let pair = PackedPair::new(row, column);
            self.entries.push(MatrixEntry {
                pair,
                is_below_diagonal: row > column,
                line: line as u32,
                value,
            });
        }
        Ok(())
    }

    /// `stated` is the direction of an entry without a mirror image, if the file states it.
    pub fn finish(mut self, builder: &mut Builder, stated: Option<Direction>) -> Result<()> {
        self.entries.sort_unstable_by_key(|entry| (entry.pair, entry.is_below_diagonal, entry.line));
        let unmirrored_direction = if self.is_symmetric_but_for_noise() {
            self.copy_upper_values();
            let notice = "took the matrix as symmetric, which it is but for the last digits of floats";
            builder.notices.push(notice.into());
            Direction::Undirected
        } else {
            stated.unwrap_or_else(|| self.apparent_direction())
        };

        let is_weighted = self.entries.iter().any(|entry| entry.value != Decimal::ONE);
        for of_one_pair in self.by_pair() {
            let (direction, edges) = if is_mirrored(of_one_pair) {
                (Direction::Undirected, &of_one_pair[1..])
            } else if of_one_pair[0].pair.is_loop() {
                (Direction::Undeclared, of_one_pair)
            } else {
                (unmirrored_direction, of_one_pair)
            };
            builder.direction = direction;
            for entry in edges {
                let (row, column) = entry.row_and_column();
                builder.weighed_edge(row, column, is_weighted.then_some(entry.value), entry.line as usize)?;
            }
        }
        Ok(())
    }

    /// The entries must be sorted.
    fn by_pair(&self) -> impl Iterator<Item = &[MatrixEntry]> {
        self.entries.chunk_by(|a, b| a.pair == b.pair)
    }

    /// Whether some mirror images differ, and all only by floating-point noise.
    fn is_symmetric_but_for_noise(&self) -> bool {
        let largest = self.entries.iter().filter_map(|entry| entry.value.log10()).fold(f64::MIN, f64::max);
        let is_negligible =
            |value: Decimal| value.log10().is_none_or(|log| log < largest - DOUBLE_NOISE_DIGITS);
        let mut has_noise = false;
        for of_one_pair in self.by_pair() {
            let is_noise = match of_one_pair {
                [only] if only.pair.is_loop() => continue,
                _ if is_mirrored(of_one_pair) => continue,
                // Its mirror image is 0.
                [only] => is_negligible(only.value),
                [a, b] if a.is_below_diagonal != b.is_below_diagonal => {
                    differ_by_noise(a.value, b.value, is_negligible)
                }
                _ => false,
            };
            if !is_noise {
                return false;
            }
            has_noise = true;
        }
        has_noise
    }

    /// Gives each entry the value of its mirror image above the diagonal, which is sorted before it.
    fn copy_upper_values(&mut self) {
        for of_one_pair in self.entries.chunk_by_mut(|a, b| a.pair == b.pair) {
            if let [above, below] = of_one_pair {
                below.value = above.value;
            }
        }
    }

    /// One triangle alone is another way to write an undirected graph.
    fn apparent_direction(&self) -> Direction {
        let uses_upper = self.entries.iter().any(MatrixEntry::is_above_diagonal);
        let uses_lower = self.entries.iter().any(|entry| entry.is_below_diagonal);
        if uses_upper && uses_lower { Direction::Directed } else { Direction::Undeclared }
    }
}

fn differ_by_noise(first: Decimal, second: Decimal, is_negligible: impl Fn(Decimal) -> bool) -> bool {
    let Some(difference) = first.plus(second.negated()) else { return false };
    let are_floats = first.decimals().max(second.decimals()) > 0;
    let is_in_last_digits = difference.log10() < first.log10().map(|log| log - SINGLE_NOISE_DIGITS);
    are_floats && (is_in_last_digits || is_negligible(difference))
}

fn is_mirrored(of_one_pair: &[MatrixEntry]) -> bool {
    matches!(of_one_pair, [a, b] if a.is_below_diagonal != b.is_below_diagonal && a.value == b.value)
}
