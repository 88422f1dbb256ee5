//! Cytoscape's SIF: a vertex, a kind of interaction, and any number of partners.

use rustc_hash::FxHashSet;

use super::{
    headings::{end_columns, plain_heading},
    sample::Sample,
};
use crate::io::table::{Rows, Separator};
use crate::request::Builder;
use crate::text::names::Interner;
use crate::text::number::{is_missing, is_number};
use crate::text::{Error, Result};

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
    let own = if text.contains('\t') { Separator::Byte(b'\t') } else { Separator::Blanks };
    let fits = |sample: &Sample| {
        let widths = || sample.rows.iter().map(|row| row.fields.len());
        widths().all(|width| width != 2) && widths().any(|width| width > 2)
    };
    Sample::split_at(text, own).ok().filter(fits).map_or_else(|| Sample::of(text), Ok)
}

/// `named` says that the file's extension is SIF's.
pub fn recognise(usual: &Sample, named: bool) -> bool {
    let has_known_kinds = |own: &Sample| {
        // In a table with another separator, `a (pp) b` is Cytoscape's name for an edge.
        let is_part_of_name = |kind: &str| kind.starts_with('(') && own.separator != usual.separator;
        let mut kinds = own.rows.iter().filter_map(|row| row.fields.get(1));
        kinds.all(|kind| KINDS.contains(&&*plain_heading(kind)) && !is_part_of_name(kind))
    };
    match sample(usual.text) {
        Ok(own) if named || has_known_kinds(&own) => fits(&own, true),
        _ => fits(usual, false),
    }
}

/// `is_likely` says that the file's name or its kinds of interaction are SIF's.
fn fits(sample: &Sample, is_likely: bool) -> bool {
    let rows = || sample.rows.iter().map(|row| &row.fields).filter(|fields| fields.len() > 1);
    let has_header = |fields: &Vec<_>| {
        let fields: &[std::borrow::Cow<str>] = fields;
        end_columns(&fields.iter().map(|field| plain_heading(field)).collect::<Vec<_>>())
            .is_some_and(|ends| ends.1)
    };
    let delimited = matches!(sample.separator, Separator::Byte(b',' | b';'));
    if rows().next().is_none_or(has_header) || rows().any(|fields| fields.len() == 2) {
        return false;
    } else if is_likely {
        return !delimited || rows().all(|fields| fields.len() == 3);
    }
    // Otherwise the partners, and not the kinds, must turn up as vertices.
    let sources: FxHashSet<_> = rows().map(|fields| &fields[0]).collect();
    let is_weight = |field: &str| is_number(field) || is_missing(field) || field.starts_with('{');
    let partners: FxHashSet<_> = rows().flat_map(|fields| &fields[2..]).collect();
    rows().all(|fields| {
        !sources.contains(&fields[1]) && !partners.contains(&fields[1]) && !is_number(&fields[1])
    }) && partners.iter().all(|partner| !is_weight(partner))
        && partners.iter().any(|partner| sources.contains(partner))
}

pub fn parse(text: &str) -> Result<Builder> {
    let sample = sample(text)?;
    let (mut builder, mut names) = (Builder::default(), Interner::for_text(text));
    let mut rows = Rows::new(text, sample.separator);
    while rows.advance()? {
        if sample.is_comment(&rows) {
            continue;
        } else if rows.fields.len() == 2 {
            return Err(Error::at(rows.line, "expected a vertex, a kind of interaction and a partner"));
        }
        let mut vertex = |name: &str| names.vertex(name).map_err(|error| error.on_line(rows.line));
        let u = vertex(&rows.fields[0])?;
        for partner in rows.fields.iter().skip(2).filter(|partner| !partner.is_empty()) {
            builder.edge(u, vertex(partner)?, None, rows.line)?;
        }
    }
    builder.names = names.names;
    Ok(builder)
}
