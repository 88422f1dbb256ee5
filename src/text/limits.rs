//! The most that we read. docs/files.md states the same numbers.

pub const MOST_VERTICES: usize = 20_000_000;
pub const MOST_EDGES: usize = 50_000_000;
/// Of a file, both before and after unpacking.
pub const MOST_BYTES: usize = 768 << 20;
/// A gzip file may always unpack to this size, and beyond it only by `MOST_UNPACKING_RATIO`.
pub const FREELY_UNPACKED_BYTES: usize = 64 << 20;
pub const MOST_UNPACKING_RATIO: usize = 100;
/// For the formats that are made of lines of fields.
pub const MOST_LINE_BYTES: usize = 16 << 20;
pub const MOST_NESTING: usize = 100;
