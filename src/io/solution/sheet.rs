//! Files that a spreadsheet may open, where a name must not pass for a formula.
//!
//! We guard such a name by writing an apostrophe before it, and take that off again when we read it.

use crate::io::source::extension;

/// Whether a spreadsheet is likely to open the file.
pub fn is_sheet(file_name: &str) -> bool {
    matches!(extension(file_name).as_str(), "csv" | "tsv")
}

/// Whether a spreadsheet would run the field, or we would take its apostrophe for our own guard.
pub fn needs_guard(field: &str) -> bool {
    field.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// The name behind the apostrophe, if that can be our guard.
pub fn unguarded(field: &str) -> Option<&str> {
    field.strip_prefix('\'').filter(|name| needs_guard(name))
}
