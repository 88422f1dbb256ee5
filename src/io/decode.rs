//! From bytes to text in which every line ends with one `\n`.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::unpack::unpacked;
use crate::text::{Error, Result, shown};

/// How many bytes we look at to recognise UTF-16 without a byte-order mark.
const UTF16_SAMPLE_BYTES: usize = 4096;
/// Some characters put a zero byte on the other side, so one side need only have this many times more.
const UTF16_LEAST_IMBALANCE: usize = 4;
/// Zero bytes that are further apart than this, on average, are damage and not UTF-16.
const UTF16_MOST_BYTES_PER_ZERO: usize = 32;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// `label` is the user's word for the text's encoding. A byte-order mark overrules it.
pub fn decode(bytes: Vec<u8>, label: Option<&str>, notices: &mut Vec<String>) -> Result<String> {
    let mut bytes = unpacked(bytes)?;
    let encoding = if let Some((marked, mark_length)) = Encoding::for_bom(&bytes) {
        bytes.drain(..mark_length);
        Some(marked)
    } else if let Some(label) = label {
        Some(encoding_called(label)?)
    } else {
        unmarked_utf16(&bytes).or_else(|| declared_in_xml(&bytes))
    };
    let text = match encoding {
        Some(encoding) => decode_as(encoding, bytes)?,
        None => decode_unlabelled(bytes, notices)?,
    };
    let text = tidied(text);
    match memchr::memchr(0, text.as_bytes()) {
        Some(zero) => Err(Error::at(line_at(text.as_bytes(), zero), "a zero byte: this is not a text file")),
        None => Ok(text),
    }
}

/// The number of the line that holds the byte at `offset`.
pub fn line_at(bytes: &[u8], offset: usize) -> usize {
    let before = &bytes[..offset.min(bytes.len())];
    1 + memchr::memchr_iter(b'\n', before).count()
}

fn encoding_called(label: &str) -> Result<&'static Encoding> {
    let unknown = || format!("there is no encoding {}; try windows-1251 or shift_jis", shown(label));
    Ok(Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(unknown)?)
}

/// In UTF-16, separators and line ends put zero bytes at even places, or at odd ones.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(UTF16_SAMPLE_BYTES)];
    let zeros_from = |first: usize| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let even = zeros_from(0);
    let odd = zeros_from(1);
    let is_one_sided = even.max(odd) > 1 + UTF16_LEAST_IMBALANCE * even.min(odd);
    let is_frequent = even.max(odd) * UTF16_MOST_BYTES_PER_ZERO > sample.len();
    let encoding = if odd > even { UTF_16LE } else { UTF_16BE };
    (is_one_sided && is_frequent).then_some(encoding)
}

/// The legacy encoding that an XML declaration names.
fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let attribute_start = memchr::memmem::find(declaration, b"encoding")?;
    let label = declaration[attribute_start..].split(|byte| b"\"'".contains(byte)).nth(1)?;
    let encoding = Encoding::for_label(label)?;
    let is_legacy = encoding.output_encoding() != UTF_8;
    // Editors that save as UTF-8 leave the declaration as it was.
    (is_legacy && std::str::from_utf8(bytes).is_err()).then_some(encoding)
}

fn decode_as(encoding: &'static Encoding, bytes: Vec<u8>) -> Result<String> {
    if encoding == UTF_8 {
        return String::from_utf8(bytes).map_err(|error| not_utf8(&error));
    }
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes) {
        Some(text) => Ok(text.into_owned()),
        None => Err(format!("this is not valid {} text", encoding.name()).into()),
    }
}

/// As UTF-8, or else as Windows-1252.
fn decode_unlabelled(bytes: Vec<u8>, notices: &mut Vec<String>) -> Result<String> {
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Ok(text),
        Err(error) => error,
    };
    // A code page would garble the names that are UTF-8, and so split their vertices.
    if is_mostly_utf8(error.as_bytes()) {
        return Err(not_utf8(&error));
    }
    notices.push("the text is not UTF-8: read it as Windows-1252 (--encoding names another)".into());
    let (text, _had_errors) = WINDOWS_1252.decode_without_bom_handling(error.as_bytes());
    Ok(text.into_owned())
}

/// Whether the valid characters beyond ASCII are at least as many as the invalid sequences.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let characters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let valid = characters.filter(|c| !c.is_ascii()).count();
    let invalid = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    valid >= invalid
}

fn not_utf8(error: &std::string::FromUtf8Error) -> Error {
    let line = line_at(error.as_bytes(), error.utf8_error().valid_up_to());
    Error::at(line, "this is not valid UTF-8 text; name its encoding with --encoding")
}

/// Takes out what editors and other programs leave around the content.
fn tidied(mut text: String) -> String {
    // DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.contains('\r') {
        text = with_plain_line_ends(&text);
    }
    // Joined files keep their byte-order marks.
    if text.contains(BYTE_ORDER_MARK) {
        text = text.replace(BYTE_ORDER_MARK, "");
    }
    // Text that was copied from Markdown keeps its fence.
    if text.starts_with("```")
        && let Some(inside) = text.trim_end().strip_suffix("```")
        && let Some(start) = inside.find('\n')
    {
        text = inside[start..].into();
    }
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    text
}

fn with_plain_line_ends(text: &str) -> String {
    let mut plain = String::with_capacity(text.len() + 1);
    let mut rest = text;
    while let Some(end) = memchr::memchr(b'\r', rest.as_bytes()) {
        plain.push_str(&rest[..end]);
        plain.push('\n');
        let ending_length = match rest.as_bytes()[end..] {
            // Python's csv module on Windows writes this.
            [b'\r', b'\r', b'\n', ..] => 3,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        rest = &rest[end + ending_length..];
    }
    plain + rest
}
