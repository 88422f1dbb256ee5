//! A bare membership list, in which a label's position says whose it is.

use clustercert_checker::Vertex;

use super::SolutionFormat;
use super::naming::{VertexOrder, integer};
use super::reader::{Reader, Reading};
use crate::request::VertexSource;
use crate::text::names::numbered;
use crate::text::{Result, counted, shown};

/// How many names a message shows of an order.
const SHOWN_NAMES: usize = 4;

pub fn membership(labels: &[&str], reader: &Reader) -> Result<Reading> {
    let names = &reader.instance.names;
    if labels.len() != names.len() {
        return Ok(with_gaps(labels, reader).unwrap_or_else(|| of_wrong_length(labels, reader)));
    } else if let Some(order) = reader.options.vertex_order {
        return Ok(in_order(labels, &order.vertices(names)?, reader));
    }
    let mut reading = in_order(labels, &VertexOrder::File.vertices(names)?, reader);
    let start = Vec::from_iter(names.iter().take(SHOWN_NAMES).map(|name| shown(name))).join(", ");
    match VertexOrder::Numeric.vertices(names) {
        _ if reader.vertex_source == VertexSource::Numbers => {}
        Ok(numeric) if numeric.is_sorted() => {}
        Ok(numeric) => {
            let cause = format!(
                "the labels may follow the vertices' numbers, or the order in which the graph's file names them \
                 ({start}, ...): choose with --vertex-order numeric or file"
            );
            if in_order(labels, &numeric, reader).file.given != reading.file.given {
                reading.doubt = Some(cause.into());
            }
        }
        Err(_) => reading.file.notices.push(format!(
            "took the labels in the order in which the graph file names its vertices ({start}, ...); \
             for any other order, put the vertex before each label"
        )),
    }
    Ok(reading)
}

fn in_order(labels: &[&str], vertices: &[Vertex], reader: &Reader) -> Reading {
    let names = vertices.iter().map(|&v| (0, reader.instance.name(v)));
    // These are the names themselves, so no apostrophe in them is a guard.
    let by_name = Reader::new(reader.instance, reader.vertex_source, reader.options, false);
    by_name.labels(names.zip(labels.iter().copied()))
}

/// igraph and SciPy make a vertex of every number up to the largest in an edge list.
fn with_gaps(labels: &[&str], reader: &Reader) -> Option<Reading> {
    let order = reader.options.vertex_order;
    if reader.vertex_source != VertexSource::Mentions || order == Some(VertexOrder::File) {
        return None;
    }
    let numbers: Vec<usize> =
        reader.instance.names.iter().map(|name| integer(name)).collect::<Option<_>>()?;
    let (&smallest, &largest) = numbers.iter().min().zip(numbers.iter().max())?;
    let first = match labels.len().checked_sub(largest)? {
        0 if smallest > 0 => 1,
        1 => 0,
        2.. if smallest == 0 && order.is_some() => 0,
        _ => return None,
    };
    let names = numbered(first, labels.len());
    let mut reading = reader.labels(names.iter().map(|name| (0, name.as_str())).zip(labels.iter().copied()));
    reading.file.notices.push(format!("took the labels as those of the numbers from {first} on"));
    reading.larger_partition.is_some().then_some(reading)
}

fn of_wrong_length(labels: &[&str], reader: &Reader) -> Reading {
    let (labels, vertices) = (counted(labels.len(), "label"), counted(reader.vertex_count(), "vertex"));
    let reason = format!("the file has {labels} for {vertices}");
    let doubt =
        format!("{reason}, so their positions do not say whose they are: put the vertex before each label");
    Reading { doubt: Some(doubt.into()), ..Reading::malformed(SolutionFormat::Labels, reason) }
}
