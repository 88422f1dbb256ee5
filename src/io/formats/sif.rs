//! Cytoscape's SIF: a vertex, a kind of interaction, and any number of partners.

use rustc_hash::FxHashSet;

use super::headings::{has_clear_ends, plain_heading};
use super::sample::{Sample, may_be_weight};
use crate::io::table::{Rows, Separator, TableRow};
use crate::request::Builder;
use crate::text::names::Interner;
use crate::text::number::is_number;
use crate::text::{Error, Result};

/// The usual kinds of interaction, as plain headings.
const KINDS: &[&str] = &[
    "pp",
    "pd",
    "pr",
    "rc",
    "cr",
    "gl",
    "pm",
    "mp",
    "ppi",
    "interacts",
    "interactswith",
    "interaction",
    "activates",
    "inhibits",
    "binds",
    "incomplexwith",
    "controlsexpressionof",
    "controlsstatechangeof",
];

/// SIF splits at tabs if it has any and otherwise at spaces, whatever else its names hold. A table of
/// three columns with another separator is taken too.
fn sample(text: &str) -> Result<Sample<'_>> {
    let separator = if text.contains('\t') { Separator::Byte(b'\t') } else { Separator::Blanks };
    match Sample::split_at(text, separator) {
        Ok(sample) if has_sif_widths(&sample.rows) => Ok(sample),
        _ => Sample::of(text),
    }
}

/// A row is a vertex alone, or has at least one partner. Some row must have one.
fn has_sif_widths(rows: &[TableRow]) -> bool {
    rows.iter().all(|row| row.fields.len() != 2) && rows.iter().any(|row| row.fields.len() > 2)
}

/// The rows that are more than a vertex alone.
fn interactions<'a>(sample: &'a Sample) -> impl Iterator<Item = &'a TableRow<'a>> {
    sample.rows.iter().filter(|row| row.fields.len() > 1)
}

/// `usual` is the text as any other table would be split.
pub fn recognise(usual: &Sample, has_sif_extension: bool) -> bool {
    match sample(usual.text) {
        Ok(own) if has_sif_extension || has_known_kinds(&own, usual.separator) => {
            // With commas or semicolons, a wider table is more likely an edge list with further columns.
            let is_csv = matches!(own.separator, Separator::Byte(b',' | b';'));
            has_sif_shape(&own) && (!is_csv || interactions(&own).all(|row| row.fields.len() == 3))
        }
        _ => has_sif_shape(usual) && has_kinds_between_vertices(usual),
    }
}

fn has_known_kinds(own: &Sample, usual_separator: Separator) -> bool {
    // In a table with another separator, `a (pp) b` is Cytoscape's name for an edge.
    let is_part_of_name = |kind: &str| kind.starts_with('(') && own.separator != usual_separator;
    let is_known = |kind: &str| KINDS.contains(&plain_heading(kind).as_str()) && !is_part_of_name(kind);
    interactions(own).all(|row| is_known(&row.fields[1]))
}

/// SIF has no header.
fn has_sif_shape(sample: &Sample) -> bool {
    has_sif_widths(&sample.rows) && !interactions(sample).next().is_some_and(has_clear_ends)
}

/// Whether the partners, and not the kinds, turn up as vertices.
fn has_kinds_between_vertices(sample: &Sample) -> bool {
    let sources: FxHashSet<&str> = interactions(sample).map(|row| &*row.fields[0]).collect();
    let partners: FxHashSet<&str> =
        interactions(sample).flat_map(|row| &row.fields[2..]).map(|partner| &**partner).collect();
    let may_be_kind =
        |field: &str| !sources.contains(field) && !partners.contains(field) && !is_number(field);
    interactions(sample).all(|row| may_be_kind(&row.fields[1]))
        && !partners.iter().any(|partner| may_be_weight(partner))
        && !partners.is_disjoint(&sources)
}

pub fn parse(text: &str) -> Result<Builder> {
    let sample = sample(text)?;
    let mut builder = Builder::default();
    let mut names = Interner::for_text(text);
    let mut rows = Rows::new(text, sample.separator);
    while rows.advance()? {
        if sample.is_comment(&rows) {
            continue;
        }
        if rows.fields.len() == 2 {
            return Err(Error::at(rows.line, "expected a vertex, a kind of interaction and a partner"));
        }
        let mut vertex = |name: &str| names.vertex(name).map_err(|error| error.on_line(rows.line));
        let u = vertex(&rows.fields[0])?;
        for partner in rows.fields.iter().skip(2).filter(|partner| !partner.is_empty()) {
            let v = vertex(partner)?;
            builder.edge(u, v, None, rows.line)?;
        }
    }
    builder.names = names.names;
    Ok(builder)
}
