//! Rows of fields: the shape that edge lists, matrices, labels and vertex weights share.

use std::borrow::Cow;

use crate::request::NameList;
use crate::text::limits::MOST_LINE_BYTES;
use crate::text::number::is_number;
use crate::text::{Error, Result};

pub type Field<'a> = Cow<'a, str>;

/// How many lines we look at to recognise a file.
pub const SAMPLE: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// Any run of spaces and tabs.
    Blanks,
    Byte(u8),
}

pub fn starts_comment(line: &str) -> bool {
    line.starts_with(['#', '%']) || line.starts_with("// ")
}

impl Separator {
    /// The first of tab, semicolon and comma that most of the lines hold, or else blanks.
    pub fn of(text: &str) -> Self {
        let lines = || text.lines().filter(|line| !line.trim().is_empty() && line.len() <= MOST_LINE_BYTES);
        let mut sample: Vec<_> =
            lines().filter(|line| !starts_comment(line.trim())).take(SAMPLE).map(bare).collect();
        if sample.is_empty() {
            sample.extend(lines().take(SAMPLE).map(bare));
        }
        if let [
            b's' | b'S',
            b'e' | b'E',
            b'p' | b'P',
            b'=',
            declared @ (b',' | b';' | b'\t' | b'|'),
            b'\n',
            ..,
        ] = *text.as_bytes()
        {
            return Self::Byte(declared);
        }
        sample.retain(|line| line.contains([' ', '\t', ';', ',']));
        let separates = |line: &str, mark: char| match mark {
            // Neither a decimal comma nor a separator that only ends the line counts.
            ',' if line.split(' ').count() > 2 && line.matches(',').count() == 1 => {
                line.rsplit(' ').next().is_some_and(|last| !(last.contains(',') && is_number(last)))
            }
            _ => line.trim_end_matches(mark).contains(mark),
        };
        let holding = |mark: char| sample.iter().filter(|line| separates(line, mark)).count();
        let counts = ['\t', ';', ','].map(|mark| (mark, holding(mark)));
        let most = counts.iter().map(|count| count.1).max().unwrap_or(0);
        match counts.into_iter().find(|&(_, count)| count > 0 && count + 1 >= most && 2 * count > most) {
            Some(('\t', _)) if mixes_tabs_and_spaces(&sample) => Self::Blanks,
            Some((mark, count)) if 2 * count >= sample.len() => Self::Byte(mark as u8),
            _ => Self::Blanks,
        }
    }
}

/// Whether some rows have spaces where others have tabs. A title above the tabs is no such row.
fn mixes_tabs_and_spaces(sample: &[String]) -> bool {
    let fields =
        || sample.iter().filter(|line| line.contains('\t')).flat_map(|line| line.split('\t')).map(str::trim);
    let above = sample.iter().take_while(|line| !line.contains('\t')).count();
    let is_row = |line: &String| {
        line.split(' ').take(2).any(|word| fields().any(|field| field == word))
            || line.split_whitespace().all(is_number)
    };
    let spaced_row =
        sample[..above].iter().any(is_row) || sample[above..].iter().any(|line| !line.contains('\t'));
    spaced_row && !fields().any(|field| field.contains(' '))
}

/// A line without the quoted and bracketed parts, whose punctuation separates nothing.
fn bare(line: &str) -> String {
    let (mut bare, mut closing) = (String::new(), None);
    for c in line.trim_matches([' ', '\t']).chars().take(4096) {
        match (closing, c) {
            (Some(end), _) => closing = (c != end).then_some(end),
            (None, '"' | '{' | '(') => {
                closing = Some(closer(c as u8) as char).filter(|&end| line.contains(end));
                bare.push('x');
            }
            _ => bare.push(c),
        }
    }
    bare
}

fn closer(opener: u8) -> u8 {
    match opener {
        b'{' => b'}',
        b'(' => b')',
        quote => quote,
    }
}

/// Reads row after row. Fields come trimmed and unquoted, and a row has no empty field at its end.
pub struct Rows<'a> {
    rest: &'a str,
    separator: Separator,
    csv: Option<Box<csv_core::Reader>>,
    next_line: usize,
    /// The line on which the current row starts.
    pub line: usize,
    /// The current row starts as a comment does. It may yet start with a name such as `#tag`.
    pub commented: bool,
    pub fields: Vec<Field<'a>>,
}

impl<'a> Rows<'a> {
    /// `text` ends with a line end.
    pub fn new(text: &'a str, separator: Separator) -> Self {
        let declares = text.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="))
            && text.as_bytes().get(5) == Some(&b'\n');
        let (rest, next_line) = if declares { (&text[6..], 2) } else { (text, 1) };
        Self { rest, separator, csv: None, next_line, line: 0, commented: false, fields: Vec::new() }
    }

    /// Moves to the next row that is not empty. False at the end.
    pub fn advance(&mut self) -> Result<bool> {
        while !self.rest.is_empty() {
            self.line = self.next_line;
            self.next_line += 1;
            let end = memchr::memchr(b'\n', self.rest.as_bytes()).unwrap_or(self.rest.len());
            if end > MOST_LINE_BYTES {
                return Err(too_long(self.line));
            }
            self.commented = starts_comment(self.rest[..end].trim_ascii_start());
            self.fields.clear();
            let end = match self.separator {
                Separator::Blanks => {
                    split_blanks(&self.rest[..end], &mut self.fields);
                    end
                }
                Separator::Byte(mark) => self.split_delimited(mark, end)?,
            };
            self.rest = self.rest.get(end + 1..).unwrap_or("");
            while self.fields.last().is_some_and(|field| field.is_empty()) {
                self.fields.pop();
            }
            if !self.fields.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Returns where the row ends, which is past `end` if a quoted field holds line ends.
    fn split_delimited(&mut self, mark: u8, mut end: usize) -> Result<usize> {
        let text = self.rest;
        let bytes = text.as_bytes();
        if memchr::memchr3(b'"', b'{', b'(', &bytes[..end]).is_none() {
            split_plain(&text[..end], mark, &mut self.fields);
            return Ok(end);
        }
        let mut start = 0;
        while start <= end {
            start += bytes[start..end].iter().take_while(|&&byte| byte == b' ').count();
            let field_end =
                |from: usize| from + bytes[from..end].iter().take_while(|&&byte| byte != mark).count();
            if bytes.get(start) == Some(&b'"') && (!self.commented || text[start + 1..end].contains('"')) {
                let (field, length) =
                    self.quoted(&text[start..if self.commented { end } else { text.len() }], mark)?;
                start += length;
                if start > end + 1 {
                    self.next_line += field.matches('\n').count();
                    end = start - 1 + memchr::memchr(b'\n', &bytes[start - 1..]).unwrap_or(0);
                }
                self.fields.push(field);
            } else {
                let stop = field_end(start + group_length(&text[start..end]).unwrap_or(0));
                self.fields.push(trimmed(&text[start..stop]).into());
                start = stop + 1;
            }
        }
        Ok(end)
    }

    /// The quoted field that starts `text`, and its length with the separator after it.
    fn quoted(&mut self, text: &'a str, mark: u8) -> Result<(Field<'a>, usize)> {
        let bytes = text.as_bytes();
        if let Some(close) = memchr::memchr(b'"', &bytes[1..]).map(|inner| inner + 1) {
            let after = close + 1 + bytes[close + 1..].iter().take_while(|&&byte| byte == b' ').count();
            if bytes.get(after).is_none_or(|&byte| byte == mark || byte == b'\n') {
                return Ok((text[1..close].into(), after + 1));
            }
        }
        let csv =
            self.csv.get_or_insert_with(|| Box::new(csv_core::ReaderBuilder::new().delimiter(mark).build()));
        csv.reset();
        let (mut field, mut length, mut buffer) = (Vec::new(), 0, [0; 256]);
        while length < bytes.len() && length <= MOST_LINE_BYTES {
            let (state, read, written) = csv.read_field(&bytes[length..], &mut buffer);
            length += read;
            field.extend_from_slice(&buffer[..written]);
            if let csv_core::ReadFieldResult::Field { .. } = state {
                let closed = text[..length - 1].trim_end().ends_with('"');
                if closed || !field.contains(&b'\n') {
                    return Ok((String::from_utf8_lossy(&field).into_owned().into(), length));
                }
                break;
            }
        }
        match self.commented {
            true => Ok((text.into(), text.len() + 1)),
            false => Err(Error::at(self.line, "a quotation mark opens a field and nothing closes it")),
        }
    }
}

/// The usual row has no quotation mark or bracket that could hide a separator, and takes one pass.
fn split_plain<'a>(line: &'a str, mark: u8, fields: &mut Vec<Field<'a>>) {
    let mut start = 0;
    for (position, byte) in line.bytes().enumerate() {
        if byte == mark {
            fields.push(trimmed(&line[start..position]).into());
            start = position + 1;
        }
    }
    fields.push(trimmed(&line[start..]).into());
}

/// As `str::trim`, but quick for the usual field, which has nothing to lose.
fn trimmed(field: &str) -> &str {
    match field.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => field,
        _ => field.trim(),
    }
}

fn too_long(line: usize) -> Error {
    Error::at(line, format!("the line is longer than the limit of {} MiB", MOST_LINE_BYTES >> 20))
}

/// The length of the Python tuple or dictionary that starts `text`. networkx writes both unquoted.
fn group_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    match *bytes.first()? {
        b'{' if bytes.get(1).is_some_and(|next| b"'\"".contains(next)) => {
            text.trim_end().ends_with('}').then_some(text.trim_end().len())
        }
        b'(' => bytes.iter().take(200).position(|&byte| byte == b')').map(|close| close + 1),
        _ => None,
    }
}

/// Splits at blanks that are outside quotation marks. A lone `#` starts a comment.
pub fn split_blanks<'a>(line: &'a str, fields: &mut Vec<Field<'a>>) {
    let (bytes, mut start) = (line.as_bytes(), 0);
    let ends_word = |at: usize| bytes.get(at).is_none_or(u8::is_ascii_whitespace);
    while let Some(&first) = bytes.get(start) {
        if first.is_ascii_whitespace() {
            start += 1;
            continue;
        } else if first == b'#' && !fields.is_empty() && ends_word(start + 1) && start + 1 < bytes.len() {
            return;
        }
        let closes = |&at: &usize| bytes[at] == b'"' && ends_word(at + 1);
        let close =
            if first == b'"' { (start + 1..bytes.len().min(start + 4096)).find(closes) } else { None };
        let mut stop =
            close.unwrap_or(start + group_length(&line[start..]).map_or(0, |length| length - 1)) + 1;
        while !ends_word(stop) {
            stop += 1;
        }
        fields.push(match close.map(|close| &line[start + 1..close]) {
            Some(inner) if inner.contains('"') => inner.replace("\"\"", "\"").replace("\\\"", "\"").into(),
            Some(inner) => inner.into(),
            None => trimmed(&line[start..stop]).into(),
        });
        start = stop;
    }
}

/// The items of an option such as `--seeds A,B`, where quotation marks protect commas.
pub fn split_list(list: &str) -> Result<Vec<String>> {
    let text = format!(",{list}\n");
    let mut rows = Rows::new(&text, Separator::Byte(b','));
    rows.advance().map_err(|error| error.cause)?;
    Ok(rows.fields.iter().filter(|field| !field.is_empty()).map(|field| field.to_string()).collect())
}

/// The vertices of an option such as `--seeds A,B`.
pub fn name_list(typed: &str) -> NameList {
    NameList { names: split_list(typed).unwrap_or_else(|_| vec![typed.into()]), typed: Some(typed.into()) }
}

/// A field as we write it: quoted if any reading of a table could take it for something else.
pub fn quoted(field: &str) -> Field<'_> {
    let plain = !field.contains(['"', ',', ';', '\t', '\n', '\r', ' '])
        && !field.starts_with(['#', '%', '{', '(', '['])
        && field.trim() == field;
    if plain { field.into() } else { format!("\"{}\"", field.replace('"', "\"\"")).into() }
}

pub struct TableRow<'a> {
    pub line: usize,
    pub fields: Vec<Field<'a>>,
}

/// Every row but the comments. A row whose first field `is_name` is no comment.
pub fn all_rows<'a>(
    text: &'a str,
    separator: Separator,
    is_name: impl Fn(&str) -> bool,
) -> Result<Vec<TableRow<'a>>> {
    let (mut rows, mut all) = (Rows::new(text, separator), Vec::new());
    while rows.advance()? {
        if !rows.commented || (rows.fields[0].len() > 1 && is_name(&rows.fields[0])) {
            all.push(TableRow { line: rows.line, fields: rows.fields.clone() });
        }
    }
    Ok(all)
}
