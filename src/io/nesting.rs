//! The limit on brackets within brackets.

use super::decode::line_at;
use crate::text::limits::MOST_NESTING;
use crate::text::{Error, Result};

pub fn too_deep(line: usize) -> Error {
    Error::at(line, format!("it is nested more deeply than the limit of {MOST_NESTING} levels"))
}

/// serde_json has no limit for the parts that it skips.
pub fn check_json(text: &str) -> Result<()> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'[' | b'{' if depth == MOST_NESTING => return Err(too_deep(line_at(text.as_bytes(), offset))),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}
