//! Splits a solution's text into rows. The graph's names tell which separator is meant.

use super::format::SolutionFormat;
use super::reader::SolutionReader;
use crate::io::table::{Separator, TableRow, all_rows};
use crate::text::Result;

const TAB: Separator = Separator::Byte(b'\t');

/// The rows that hold the solution, with any header.
pub fn of<'a>(text: &'a str, reader: &SolutionReader) -> Result<Vec<TableRow<'a>>> {
    let mut rows = under_best_separator(before_links(text), reader)?;
    // PACE's comments.
    if !reader.knows("c") && reader.options.format != Some(SolutionFormat::Labels) {
        rows.retain(|row| row.fields[0] != "c" || row.fields.len() == 1);
    }
    Ok(rows)
}

/// Infomap's .ftree lists the links within each module after the vertices.
fn before_links(text: &str) -> &str {
    text.find("\n*Links ").map_or(text, |line_end| &text[..=line_end])
}

/// The rows under the separator that makes the most vertices of the fields.
fn under_best_separator<'a>(text: &'a str, reader: &SolutionReader) -> Result<Vec<TableRow<'a>>> {
    let split = |separator| all_rows(text, separator, |name| reader.knows(name));
    let known_fields = |rows: &[TableRow]| {
        rows.iter().flat_map(|row| &row.fields).filter(|field| reader.knows(field)).count()
    };
    let start_with_vertices = |rows: &[TableRow]| rows.iter().all(|row| reader.knows(&row.fields[0]));

    let usual = Separator::of(text);
    let mut best = split(usual);
    let mut most_known = best.as_deref().map_or(0, known_fields);
    let present =
        b"\t,;".iter().filter(|&&mark| text.contains(mark as char)).map(|&mark| Separator::Byte(mark));
    // Under a tab that is not there, each line is one name, spaces and all.
    for other in present.chain([Separator::Blanks, TAB]).filter(|&other| other != usual) {
        // The words of a name may be vertices too, so this is tried even if the blanks seem to fit.
        let keeps_names_whole = other == TAB && usual == Separator::Blanks;
        if !keeps_names_whole && best.as_deref().is_ok_and(start_with_vertices) {
            continue;
        }
        let Ok(rows) = split(other) else { continue };
        let known = known_fields(&rows);
        let field_count: usize = rows.iter().map(|row| row.fields.len()).sum();
        if known > most_known || (keeps_names_whole && known == field_count) {
            most_known = known;
            best = Ok(rows);
        }
    }
    best
}
