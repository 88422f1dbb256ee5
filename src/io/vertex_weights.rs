//! A file of vertex weights.

use std::path::Path;

use clustercert_checker::Vertex;

use super::decode::decode;
use super::source::{load, source_name};
use super::table::{Separator, TableRow, all_rows};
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
    let text = decode(bytes, None, notices)?;
    let lookup = Lookup::new(names);
    let rows = rows(&text, &lookup)?;
    let heading_count = rows.iter().take_while(|row| is_heading(row, &lookup)).count();
    let (headings, body) = rows.split_at(heading_count);
    // pandas and R number the rows, in a first column without a heading.
    let has_index = headings.last().is_some_and(|row| row.fields.len() == 3 && row.fields[0].is_empty());
    let is_in_order = body.iter().all(|row| row.fields.len() == 1);
    if is_in_order && body.len() != names.len() {
        let weights = counted(body.len(), "weight");
        let vertices = counted(names.len(), "vertex");
        return Err(format!("there are {weights} for {vertices}").into());
    }

    let mut weights = Vec::new();
    for (position, row) in (0..).zip(body) {
        let (v, weight) = match &row.fields[usize::from(has_index)..] {
            [weight] if is_in_order => (position, weight),
            [name, weight] => (lookup.find(name).map_err(|cause| Error::at(row.line, cause))?, weight),
            _ => return Err(Error::at(row.line, "expected a vertex and its weight")),
        };
        let Some(weight) = Decimal::parse(weight) else {
            return Err(Error::at(row.line, format!("the weight {} is not a number", shown(weight))));
        };
        weights.push((v, weight));
    }
    Ok(weights)
}

fn rows<'a>(text: &'a str, lookup: &Lookup) -> Result<Vec<TableRow<'a>>> {
    let is_name = |name: &str| lookup.get(name).is_some();
    let separator = Separator::of(text);
    let rows = all_rows(text, separator, is_name)?;
    // If some rows have no comma, those in the others are decimal commas.
    if separator == Separator::Byte(b',') && rows.iter().skip(1).any(|row| row.fields.len() == 1) {
        return all_rows(text, Separator::Blanks, is_name);
    }
    Ok(rows)
}

fn is_heading(row: &TableRow, lookup: &Lookup) -> bool {
    let fields = &row.fields;
    // pandas heads a series with `,0`.
    let is_of_series = fields[0].is_empty() && fields.len() == 2;
    let starts_with_vertex = lookup.get(&fields[0]).is_some();
    let ends_with_number = fields.last().is_some_and(|last| is_number(last));
    is_of_series || (!starts_with_vertex && !ends_with_number)
}
