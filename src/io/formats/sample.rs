//! The first rows of a table, from which its kind and its columns are judged.

use rustc_hash::FxHashSet;

use crate::io::table::{Rows, SAMPLE, Separator, TableRow};
use crate::text::Result;
use crate::text::number::{is_missing, is_number};

/// The columns that an edge uses: its two ends and its weight.
pub const EDGE_COLUMNS: usize = 3;
/// How many lines of title may stand above a file's content. With more, edges could be lost as a title.
pub const MOST_TITLE_LINES: usize = 3;
/// Bounds the sample's memory where the rows are very wide, as a matrix's are.
const MOST_FIELDS: usize = 2_000_000;

pub struct Sample<'a> {
    pub text: &'a str,
    pub separator: Separator,
    /// Without the comments.
    pub rows: Vec<TableRow<'a>>,
    /// The comments above the first row. One of them may be the header.
    pub comments: Vec<TableRow<'a>>,
    /// There are no more rows.
    pub is_whole: bool,
    /// The vertex names that look like the start of a comment.
    tags: FxHashSet<String>,
}

impl<'a> Sample<'a> {
    pub fn of(text: &'a str) -> Result<Self> {
        Self::split_at(text, Separator::of(text))
    }

    pub fn split_at(text: &'a str, separator: Separator) -> Result<Self> {
        let tags = tags(text, separator)?;
        let mut sample =
            Self { text, separator, rows: Vec::new(), comments: Vec::new(), is_whole: false, tags };
        let mut rows = Rows::new(text, separator);
        let mut field_count = 0;
        while sample.rows.len() < SAMPLE && field_count < MOST_FIELDS {
            if !rows.advance()? {
                sample.is_whole = true;
                break;
            }
            let list = if !sample.is_comment(&rows) {
                &mut sample.rows
            } else if sample.rows.is_empty() && sample.comments.len() < SAMPLE {
                &mut sample.comments
            } else {
                continue;
            };
            list.push(TableRow { line: rows.line, fields: rows.fields.clone() });
            field_count += rows.fields.len();
        }
        Ok(sample)
    }

    /// Whether a field of the first row may occur in another row too.
    pub fn recurs(&self, field: &str) -> bool {
        if self.is_whole {
            return self.rows[1..].iter().any(|row| row.fields.iter().take(2).any(|other| other == field));
        }
        // The rest is not split into rows yet, so any second occurrence counts.
        memchr::memmem::find_iter(self.text.as_bytes(), field).nth(1).is_some()
    }

    /// Whether the file can have `expected` rows of which the sample has `sampled`.
    pub fn may_have_rows(&self, sampled: usize, expected: usize) -> bool {
        if self.is_whole { sampled == expected } else { sampled < expected }
    }

    /// Whether the current one of the `rows` is a comment.
    pub fn is_comment(&self, rows: &Rows) -> bool {
        rows.commented && !self.tags.contains(&*rows.fields[0])
    }
}

/// The most fields that a row has.
pub fn widest(rows: &[TableRow]) -> usize {
    rows.iter().map(|row| row.fields.len()).max().unwrap_or(0)
}

/// A number, a missing value, or networkx's dictionary of attributes.
pub fn may_be_weight(field: &str) -> bool {
    is_number(field) || is_missing(field) || field.starts_with('{')
}

fn is_tag(field: &str) -> bool {
    field.strip_prefix(['#', '%']).is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

/// A field such as `#rust` is a name if some row has it second, or has it first with another such second.
fn tags(text: &str, separator: Separator) -> Result<FxHashSet<String>> {
    let mut tags = FxHashSet::default();
    // This quick search spares most files a further pass over their rows.
    let bytes = text.as_bytes();
    let starts_later_tag = |at: usize| at > 0 && b" \t,;\"".contains(&bytes[at - 1]) && is_tag(&text[at..]);
    if !memchr::memchr2_iter(b'#', b'%', bytes).any(starts_later_tag) {
        return Ok(tags);
    }
    let mut rows = Rows::new(text, separator);
    while rows.advance()? {
        let [first, second, ..] = &rows.fields[..] else { continue };
        if is_tag(second) && is_tag(first) {
            tags.insert(first.to_string());
            tags.insert(second.to_string());
        } else if is_tag(second) && !rows.commented {
            tags.insert(second.to_string());
        }
    }
    Ok(tags)
}
