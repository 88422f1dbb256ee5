//! What each row of an edge list says, before its names are looked up.

use super::columns::{Layout, interaction, too_wide, without_remark};
use super::sample::Sample;
use crate::io::table::{Field, Rows, Separator};
use crate::text::number::{is_missing, is_number, whole};
use crate::text::{Error, Result};

/// Enough rows to be worth waking another thread for, and few enough to stay in the cache.
const BATCH_ROWS: usize = 4096;

pub struct EdgeRow<'a> {
    /// The second is empty if the row only names a vertex.
    pub ends: [Field<'a>; 2],
    pub weight: Field<'a>,
    pub line: usize,
}

impl EdgeRow<'_> {
    pub fn is_edge(&self) -> bool {
        !self.ends[1].is_empty()
    }
}

/// What the rows say beside their edges.
#[derive(Default)]
pub struct Remarks {
    /// The lines that were skipped as comments, and might have been edges.
    pub lookalikes: Vec<usize>,
    /// The first line whose weight has a decimal comma that was taken for a separator.
    pub split_weight: Option<usize>,
}

/// Delivers the rows in batches, until `deliver` returns false.
pub fn split<'a>(
    text: &'a str,
    sample: &Sample,
    layout: &Layout<'a>,
    mut deliver: impl FnMut(Vec<EdgeRow<'a>>) -> bool,
) -> Result<Remarks> {
    let mut splitter = RowSplitter { layout, separator: sample.separator, remarks: Remarks::default() };
    let mut rows = Rows::new(text, sample.separator);
    let mut batch = Vec::new();
    while rows.advance()? {
        if sample.is_comment(&rows) {
            splitter.skip_comment(&rows, sample);
        } else if rows.line >= layout.first_line && layout.header.as_ref() != Some(&rows.fields) {
            batch.push(splitter.row(&rows.fields, rows.line).map_err(|error| error.on_line(rows.line))?);
        }
        if batch.len() == BATCH_ROWS {
            let wants_more = deliver(batch);
            if !wants_more {
                return Ok(splitter.remarks);
            }
            batch = Vec::with_capacity(BATCH_ROWS);
        }
    }
    deliver(batch);
    Ok(splitter.remarks)
}

struct RowSplitter<'a, 'b> {
    layout: &'b Layout<'a>,
    separator: Separator,
    remarks: Remarks,
}

impl<'a> RowSplitter<'a, '_> {
    fn skip_comment(&mut self, rows: &Rows, sample: &Sample) {
        let spaced = rows.fields[0].len() < 2 || rows.fields[0][1..].starts_with([' ', '#', '%', '/']);
        let is_header = self.layout.header.is_some() && rows.line < self.layout.first_line;
        let same_width = sample.rows.last().is_some_and(|row| row.fields.len() == rows.fields.len());
        if !spaced && !is_header && same_width {
            self.remarks.lookalikes.push(rows.line);
        }
    }

    fn row(&mut self, fields: &[Field<'a>], line: usize) -> Result<EdgeRow<'a>> {
        let Layout { ends, weight, widest, header, .. } = self.layout;
        let is_plain = header.is_none() && widest.is_some();
        let may_have_remark = is_plain || (self.separator == Separator::Blanks && ends[1] < 2);
        let fields = if may_have_remark { without_remark(fields) } else { fields };
        let cell = |column: usize| fields.get(column).cloned().unwrap_or_default();
        let weight = weight.map(cell).unwrap_or_default();
        self.check_width(fields, &weight, line)?;
        let [u, v] = if ends[0] == ends[1] {
            let name = cell(ends[0]);
            let ends = interaction(&name).ok_or("expected an edge's name, as in `a (interacts with) b`")?;
            ends.map(|name| name.to_string().into())
        } else {
            [cell(ends[0]), cell(ends[1])]
        };
        if u.is_empty() || (v.is_empty() && fields.len() > ends[0] + 1) {
            return Err(Error::from("one end of the edge is missing"));
        }
        Ok(EdgeRow { ends: [u, v], weight, line })
    }

    fn check_width(&mut self, fields: &[Field], weight: &str, line: usize) -> Result<()> {
        let Some(widest) = self.layout.widest else { return Ok(()) };
        if fields.len() > widest {
            let is_split_number = self.separator == Separator::Byte(b',')
                && fields.len() == widest + 1
                && self.layout.weight == Some(widest - 1)
                && fields[widest - 1..].iter().all(|half| whole(half.trim_start_matches('-')).is_some());
            if !is_split_number {
                return Err(too_wide(line, fields.len()));
            }
            self.remarks.split_weight.get_or_insert(line);
        }
        let is_past_header = self.layout.header.as_ref().is_some_and(|header| fields.len() > header.len());
        if is_past_header && !is_number(weight) && !is_missing(weight) && !weight.starts_with('{') {
            return Err(too_wide(line, fields.len()));
        }
        Ok(())
    }
}
