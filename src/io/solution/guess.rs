//! Which reading of a solution's text is meant.
//!
//! Two columns can be labels, edits or clusters of two. We try each reading that the rows' shape
//! allows, and take one only if no other makes sense of the file and says something else.

use super::format::SolutionFormat;
use super::reader::SolutionReader;
use super::reading::SolutionReading;
use super::table::SolutionTable;
use super::{header, nested, records, rows};
use crate::io::table::TableRow;
use crate::text::Result;

pub fn read(text: &str, reader: &SolutionReader) -> Result<SolutionReading> {
    let is_graphml = text.trim_start().starts_with('<') && text.contains("<graphml");
    if is_graphml || reader.options.format == Some(SolutionFormat::Graphml) {
        return records::of_graphml(text, reader);
    }
    match nested::read(text, reader)? {
        Some(reading) => Ok(reading),
        None => read_rows(text, reader),
    }
}

fn read_rows(text: &str, reader: &SolutionReader) -> Result<SolutionReading> {
    let rows = rows::of(text, reader)?;
    let keyword_rows = rows.iter().take_while(|row| is_pajek_keyword(row, reader)).count();
    let rows = &rows[keyword_rows..];
    let implies_labels = keyword_rows > 0 || reader.options.cluster_column.is_some();
    let format = reader.options.format.or(implies_labels.then_some(SolutionFormat::Labels));

    if let Some(header) = header::find(text, rows, reader)
        && format.is_none_or(|format| format == header.format)
    {
        let table =
            SolutionTable { reader, headings: &header.headings, rows: &rows[header.rows_above_body..] };
        let mut reading = table.read_as(header.format.suited_to(&reader.instance.problem)?)?;
        reading.file.notices.insert(0, format!("took line {} as a header", header.line));
        return Ok(reading);
    }
    let table = SolutionTable { reader, headings: &[], rows };
    match format {
        Some(format) => table.read_as(format),
        None => only_reading(&table),
    }
}

/// The lines that open Pajek's .clu file.
fn is_pajek_keyword(row: &TableRow, reader: &SolutionReader) -> bool {
    let first = row.fields[0].to_lowercase();
    (first.starts_with("*vertices") || first.starts_with("*partition")) && !reader.knows(&row.fields[0])
}

/// The best reading of the rows. Fails if it is valid and has a rival.
fn only_reading(table: &SolutionTable) -> Result<SolutionReading> {
    let mut readings = Vec::new();
    for format in table.candidates() {
        readings.push(table.read_as(format)?);
    }
    let mut chosen = readings.remove(position_of_best(&readings));
    let chosen_name = chosen.file.format.name();
    if !chosen.is_valid() {
        if table.rows.is_empty() {
            let doubt = format!("it is empty; if that is the solution, say --solution-format {chosen_name}");
            chosen.doubt = Some(doubt.into());
        }
        return Ok(chosen);
    }

    let rivals = readings.iter().filter(|other| is_rival(other, &chosen));
    let mut names = vec![chosen_name];
    names.extend(rivals.map(|rival| rival.file.format.name()));
    if names.len() > 1 {
        let formats = names.join(" and as ");
        let flags = names.join(" or ");
        return Err(
            format!("it reads as {formats}, which differ: choose with --solution-format {flags}").into()
        );
    }
    Ok(chosen)
}

/// Among equally good readings, the first.
fn position_of_best(readings: &[SolutionReading]) -> usize {
    let from_best_to_worst: [fn(&SolutionReading) -> bool; 4] = [
        |reading| reading.is_valid() && reading.is_complete,
        |reading| reading.is_valid(),
        |reading| reading.is_well_formed && reading.is_complete,
        |reading| reading.larger_partition.is_some(),
    ];
    from_best_to_worst.into_iter().find_map(|is_so_good| readings.iter().position(is_so_good)).unwrap_or(0)
}

/// Wrong edits must not pass for a few labels, nor a wrong partition for right edits.
fn is_rival(other: &SolutionReading, chosen: &SolutionReading) -> bool {
    if other.is_valid() {
        other.file.given != chosen.file.given
    } else {
        other.is_well_formed && other.is_complete && !chosen.is_complete
    }
}
