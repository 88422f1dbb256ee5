//! JSON as programs and people write it, made into JSON as its standard has it.

use std::borrow::Cow;

use serde_json::Value;

use super::decode::line_at;
use super::nesting::too_deep;
use crate::text::limits::MOST_NESTING;
use crate::text::{Error, Result};

/// Python writes these bare.
const NOT_NUMBERS: [&str; 3] = ["NaN", "Infinity", "-Infinity"];

/// Quotes `NaN` and the infinities, and takes comments out. Lines keep their numbers. Refuses deep
/// nesting, for which serde_json has no limit in the parts that it skips.
pub fn standard(text: &str) -> Result<Cow<'_, str>> {
    let bytes = text.as_bytes();
    // The standard form of `text[..copied]`. Most texts need no change, and are never copied.
    let mut mended = String::new();
    let mut copied = 0;
    let mut depth = 0_usize;
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        let mut length = 1;
        let mut replacement = None;
        match byte {
            b'"' => length = string_length(&bytes[at..]),
            b'[' | b'{' if depth == MOST_NESTING => return Err(too_deep(line_at(bytes, at))),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'N' | b'I' | b'-' => {
                if let Some(word) = NOT_NUMBERS.iter().find(|word| text[at..].starts_with(**word)) {
                    length = word.len();
                    replacement = Some(format!("\"{word}\""));
                }
            }
            b'#' | b'/' => {
                if let Some(comment) = opening_comment(&text[at..]) {
                    length = comment.len();
                    replacement = Some("\n".repeat(comment.matches('\n').count()));
                }
            }
            _ => {}
        }
        if let Some(replacement) = replacement {
            mended.push_str(&text[copied..at]);
            mended.push_str(&replacement);
            copied = at + length;
        }
        at += length;
    }
    if copied == 0 {
        return Ok(Cow::Borrowed(text));
    }
    mended.push_str(&text[copied..]);
    Ok(Cow::Owned(mended))
}

/// The length of the string that starts `bytes`: with both quotation marks, or up to the end.
fn string_length(bytes: &[u8]) -> usize {
    let mut at = 1;
    while let Some(distance) = bytes.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        at += distance;
        if bytes[at] == b'"' {
            return at + 1;
        }
        // A backslash, and the character that it escapes.
        at += 2;
    }
    bytes.len()
}

/// The comment that starts `text`, if one does. One that is never closed goes on to the end.
fn opening_comment(text: &str) -> Option<&str> {
    let end = if text.starts_with('#') || text.starts_with("//") {
        text.find('\n')
    } else {
        let inside = text.strip_prefix("/*")?;
        inside.find("*/").map(|length| "/*".len() + length + "*/".len())
    };
    Some(&text[..end.unwrap_or(text.len())])
}

/// The text from its first character that is neither blank nor in a comment.
pub fn after_comments(text: &str) -> &str {
    let mut rest = text.trim_start();
    while let Some(comment) = opening_comment(rest) {
        rest = rest[comment.len()..].trim_start();
    }
    rest
}

pub fn json_error(error: serde_json::Error) -> Error {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let advice = if error.is_eof() { ": the file may have been cut short" } else { "" };
    Error::at(error.line().max(1), format!("{cause} (JSON, column {}){advice}", error.column()))
}

/// A vertex name as JSON gives it. A list is one of networkx's tuples, and is spelled as in Python.
pub fn name_of(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        Value::Array(items) => {
            let items = items.iter().map(tuple_item).collect::<Option<Vec<_>>>()?;
            Some(format!("({})", items.join(", ")))
        }
        _ => None,
    }
}

fn tuple_item(item: &Value) -> Option<String> {
    match item {
        Value::String(text) => Some(format!("'{text}'")),
        _ => name_of(item),
    }
}
