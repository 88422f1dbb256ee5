//! A file of vertex weights.

use std::path::Path;

use clustercert_checker::Vertex;

use super::decode::{decode, load, source_name};
use super::table::{Separator, all_rows};
use crate::request::VertexWeights;
use crate::text::names::Lookup;
use crate::text::number::{Decimal, is_number};
use crate::text::{Error, Result, counted, shown};

pub fn read_vertex_weights(
    path: &Path,
    names: &[String],
    notices: &mut Vec<String>,
) -> Result<VertexWeights> {
    let source = source_name(path);
    let values = parse_vertex_weights(load(path)?, names, notices).map_err(|error| error.in_file(&source))?;
    Ok(VertexWeights { values, fault: None, source: Some(source) })
}

/// A vertex and its weight on each line, or one weight a line in vertex order.
pub fn parse_vertex_weights(
    bytes: Vec<u8>,
    names: &[String],
    notices: &mut Vec<String>,
) -> Result<Vec<(Vertex, Decimal)>> {
    let (text, lookup) = (decode(bytes, None, notices)?, Lookup::new(names));
    let is_name = |name: &str| lookup.get(name).is_some();
    let mut separator = Separator::of(&text);
    let mut rows = all_rows(&text, separator, is_name)?;
    if separator == Separator::Byte(b',') && rows.iter().skip(1).any(|row| row.fields.len() == 1) {
        separator = Separator::Blanks;
        rows = all_rows(&text, separator, is_name)?;
    }
    let is_heading = |fields: &[_]| -> bool {
        let fields: &[std::borrow::Cow<str>] = fields;
        let nameless = fields[0].is_empty() && fields.len() == 2;
        nameless || (!is_name(&fields[0]) && !fields.last().is_some_and(|last| is_number(last)))
    };
    let headings = rows.iter().take_while(|row| is_heading(&row.fields)).count();
    let numbered =
        rows[..headings].last().is_some_and(|row| row.fields.len() == 3 && row.fields[0].is_empty());
    let rows = &rows[headings..];
    let in_order = rows.iter().all(|row| row.fields.len() == 1);
    if in_order && rows.len() != names.len() {
        let (weights, vertices) = (counted(rows.len(), "weight"), counted(names.len(), "vertex"));
        return Err(format!("there are {weights} for {vertices}").into());
    }
    let entries = rows.iter().zip(0..).map(|(row, position)| {
        let (v, weight) = match &row.fields[usize::from(numbered)..] {
            [weight] if in_order => (position, weight),
            [name, weight] => (lookup.find(name).map_err(|cause| Error::at(row.line, cause))?, weight),
            _ => return Err(Error::at(row.line, "expected a vertex and its weight")),
        };
        let not_a_number = || Error::at(row.line, format!("the weight {} is not a number", shown(weight)));
        Ok((v, Decimal::parse(weight).ok_or_else(not_a_number)?))
    });
    entries.collect()
}
