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
    let (mut mended, mut copied) = (String::new(), 0);
    let (mut at, mut depth) = (0, 0_usize);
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
                    (length, replacement) = (word.len(), Some(format!("\"{word}\"")));
                }
            }
            b'#' | b'/' => {
                if let Some(comment) = opening_comment(&text[at..]) {
                    (length, replacement) = (comment.len(), Some("\n".repeat(comment.matches('\n').count())));
                }
            }
            _ => {}
        }
        if let Some(replacement) = replacement {
            mended.extend([&text[copied..at], &replacement]);
            copied = at + length;
        }
        at += length;
    }
    Ok(if copied == 0 { text.into() } else { (mended + &text[copied..]).into() })
}

/// With both quotation marks, or up to the end.
fn string_length(bytes: &[u8]) -> usize {
    let mut at = 1;
    while let Some(next) = bytes.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        if bytes[at + next] == b'"' {
            return at + next + 1;
        }
        at += next + 2;
    }
    bytes.len()
}

fn opening_comment(text: &str) -> Option<&str> {
    let end = if text.starts_with('#') || text.starts_with("//") {
        text.find('\n')
    } else {
        text.strip_prefix("/*")?.find("*/").map(|inside| "/*".len() + inside + "*/".len())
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
            let spelled =
                |item: &Value| item.as_str().map(|text| format!("'{text}'")).or_else(|| name_of(item));
            Some(format!("({})", items.iter().map(spelled).collect::<Option<Vec<_>>>()?.join(", ")))
        }
        _ => None,
    }
}
