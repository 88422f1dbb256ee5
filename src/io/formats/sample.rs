//! The first rows of a table, from which its kind and its columns are judged.

use rustc_hash::FxHashSet;

use crate::io::table::{Row, Rows, SAMPLE, Separator};
use crate::text::Result;

const MOST_FIELDS: usize = 2_000_000;

pub struct Sample<'a> {
    pub text: &'a str,
    pub separator: Separator,
    /// Without the comments.
    pub rows: Vec<Row<'a>>,
    /// The comments above the first row. One of them may be the header.
    pub comments: Vec<Row<'a>>,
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
        let (mut rows, mut fields) = (Rows::new(text, separator), 0);
        while sample.rows.len() < SAMPLE && fields < MOST_FIELDS {
            if !rows.advance()? {
                sample.is_whole = true;
                break;
            }
            let list = match sample.is_comment(&rows) {
                false => &mut sample.rows,
                true if sample.rows.is_empty() && sample.comments.len() < SAMPLE => &mut sample.comments,
                true => continue,
            };
            fields += rows.fields.len();
            list.push(Row { line: rows.line, fields: rows.fields.clone() });
        }
        Ok(sample)
    }

    /// Whether a field of the first row may occur in another row too.
    pub fn recurs(&self, field: &str) -> bool {
        if self.is_whole {
            return self.rows[1..].iter().any(|row| row.fields.iter().take(2).any(|other| other == field));
        }
        memchr::memmem::find_iter(self.text.as_bytes(), field).nth(1).is_some()
    }

    pub fn is_comment(&self, rows: &Rows) -> bool {
        rows.commented && !self.tags.contains(&*rows.fields[0])
    }
}

fn is_tag(field: &str) -> bool {
    let mut characters = field.chars();
    characters.next().is_some_and(|c| c == '#' || c == '%')
        && characters.next().is_some_and(char::is_alphanumeric)
}

/// A field such as `#rust` is a name if some row has it second, or has it first with another such second.
fn tags(text: &str, separator: Separator) -> Result<FxHashSet<String>> {
    let (mut tags, bytes) = (FxHashSet::default(), text.as_bytes());
    let inside_line = |at: usize| at > 0 && b" \t,;\"".contains(&bytes[at - 1]) && is_tag(&text[at..]);
    if memchr::memchr2_iter(b'#', b'%', bytes).any(inside_line) {
        let mut rows = Rows::new(text, separator);
        while rows.advance()? {
            if let [first, second, ..] = &rows.fields[..]
                && is_tag(second)
                && (!rows.commented || is_tag(first))
            {
                tags.extend(
                    [first, second].into_iter().filter(|name| is_tag(name)).map(|name| name.to_string()),
                );
            }
        }
    }
    Ok(tags)
}
