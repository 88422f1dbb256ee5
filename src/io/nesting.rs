//! The limit on brackets within brackets.

use crate::text::Error;
use crate::text::limits::MOST_NESTING;

pub fn too_deep(line: usize) -> Error {
    Error::at(line, format!("it is nested more deeply than the limit of {MOST_NESTING} levels"))
}
