//! The entries of an adjacency matrix, where 0 is no edge and two equal mirror images are one.

use clustercert_checker::Vertex;

use crate::io::{
    builder::{Builder, ends, pair_of},
    error::{Error, Result, shown},
    limits::MOST_EDGES,
    number::Decimal,
};

#[derive(Default)]
pub struct Entries {
    /// The pair, whether it lies below the diagonal, the line and the value.
    entries: Vec<(u64, bool, u32, Decimal)>,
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
            self.entries.push((pair_of(row, column), row > column, line as u32, number));
        }
        Ok(())
    }

    pub fn finish(mut self, builder: &mut Builder) -> Result<()> {
        self.entries.sort_unstable_by_key(|entry| (entry.0, entry.1, entry.2));
        let weighted = self.entries.iter().any(|entry| entry.3 != Decimal::ONE);
        let (mut above, mut below, mut mirrored) = (0, 0, 0);
        for same in self.entries.chunk_by(|a, b| a.0 == b.0) {
            let (u, v) = ends(same[0].0);
            let is_mirrored = matches!(same, [a, b] if a.1 != b.1 && a.3 == b.3);
            mirrored += usize::from(is_mirrored);
            for &(_, is_below, line, value) in &same[usize::from(is_mirrored)..] {
                *if is_below { &mut below } else { &mut above } += usize::from(!is_mirrored && u != v);
                builder.weighed_edge(u, v, weighted.then_some(value), line as usize)?;
            }
        }
        // One triangle alone is another way to write an undirected graph.
        if mirrored > 0 || (above > 0 && below > 0) {
            builder.arcs += above + below;
        }
        Ok(())
    }
}
