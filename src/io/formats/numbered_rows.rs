//! The rows below a line of counts, each of which must hold two whole numbers and perhaps a weight.

use clustercert_checker::Vertex;

use crate::io::table::{Rows, Separator};
use crate::request::Builder;
use crate::text::Result;
use crate::text::number::whole;

/// The part of a table that follows its counts.
#[derive(Clone, Copy)]
pub struct NumberedRows<'a> {
    pub text: &'a str,
    pub separator: Separator,
    /// The last line of the counts.
    pub below: usize,
    /// No row may hold a larger number.
    pub largest_allowed: usize,
}

/// How many rows there are, and the range of their numbers.
pub struct Extent {
    pub rows: usize,
    pub least: usize,
    pub most: usize,
}

impl Extent {
    /// The number of the first vertex: 0 if some row has it, and otherwise 1.
    pub fn base(&self) -> usize {
        self.least.min(1)
    }
}

impl NumberedRows<'_> {
    /// Calls `visit` with each row's two numbers, until a row has none. Returns whether all had.
    pub fn visit(&self, mut visit: impl FnMut(usize, usize, &Rows) -> Result<()>) -> Result<bool> {
        let mut rows = Rows::new(self.text, self.separator);
        while rows.advance()? {
            if rows.commented || rows.line <= self.below {
                continue;
            }
            let ([u, v] | [u, v, _]) = &rows.fields[..] else { return Ok(false) };
            match (whole(u), whole(v)) {
                (Some(u), Some(v)) if u.max(v) <= self.largest_allowed => visit(u, v, &rows)?,
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// None unless there are rows, and all have two numbers.
    pub fn extent(&self) -> Result<Option<Extent>> {
        let mut extent = Extent { rows: 0, least: usize::MAX, most: 0 };
        let are_all_pairs = self.visit(|u, v, _| {
            extent.rows += 1;
            extent.least = extent.least.min(u).min(v);
            extent.most = extent.most.max(u).max(v);
            Ok(())
        })?;
        Ok((are_all_pairs && extent.rows > 0).then_some(extent))
    }

    /// Adds each row after the first `skipped` as an edge. The vertices count from `base`.
    pub fn add_edges(&self, builder: &mut Builder, base: usize, skipped: usize) -> Result<()> {
        let mut position = 0;
        self.visit(|u, v, row| {
            if position >= skipped {
                let weight = row.fields.get(2).map(|weight| &**weight);
                builder.edge((u - base) as Vertex, (v - base) as Vertex, weight, row.line)?;
            }
            position += 1;
            Ok(())
        })?;
        Ok(())
    }
}
