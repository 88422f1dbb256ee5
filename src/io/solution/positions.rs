//! A bare membership list, in which a label's position says whose it is.

use clustercert_checker::Vertex;
use itertools::Itertools;

use super::format::SolutionFormat;
use super::naming::integer;
use super::options::VertexOrder;
use super::reader::{Mention, SolutionReader};
use super::reading::{NamesMet, SolutionReading};
use crate::request::VertexSource;
use crate::text::names::numbered;
use crate::text::{Result, counted, shown};

/// How many names a message shows of an order.
const SHOWN_NAMES: usize = 4;

/// Without the user's word, the order is that of the graph's file. The reading is in doubt if numeric order
/// would give another solution.
pub fn membership(labels: &[&str], reader: &SolutionReader) -> Result<SolutionReading> {
    let names = &reader.instance.names;
    if labels.len() != names.len() {
        return Ok(with_gaps(labels, reader).unwrap_or_else(|| of_wrong_length(labels, reader)));
    }
    if let Some(order) = reader.options.vertex_order {
        return Ok(in_order(labels, &order.vertices(names)?, reader));
    }
    let mut reading = in_order(labels, &VertexOrder::File.vertices(names)?, reader);
    // Such a file numbers its vertices, whatever it calls them.
    if reader.vertex_source == VertexSource::Numbers {
        return Ok(reading);
    }
    let start = names.iter().take(SHOWN_NAMES).map(|name| shown(name)).join(", ");
    let Ok(numeric) = VertexOrder::Numeric.vertices(names) else {
        reading.file.notices.push(format!(
            "took the labels in the order in which the graph file names its vertices ({start}, ...); \
             for any other order, put the vertex before each label"
        ));
        return Ok(reading);
    };
    if !numeric.is_sorted() && in_order(labels, &numeric, reader).file.given != reading.file.given {
        let doubt = format!(
            "the labels may follow the vertices' numbers, or the order in which the graph's file names them \
             ({start}, ...): choose with --vertex-order numeric or file"
        );
        reading.doubt = Some(doubt.into());
    }
    Ok(reading)
}

fn in_order(labels: &[&str], vertices: &[Vertex], reader: &SolutionReader) -> SolutionReading {
    let mentions = vertices.iter().map(|&v| Mention::without_line(reader.instance.name(v)));
    // These are the names themselves, so no apostrophe in them is a guard.
    let is_sheet = false;
    let by_name = SolutionReader::new(reader.instance, reader.vertex_source, reader.options, is_sheet);
    by_name.labels(mentions.zip(labels.iter().copied()))
}

/// igraph and SciPy make a vertex of every number up to the largest in an edge list.
fn with_gaps(labels: &[&str], reader: &SolutionReader) -> Option<SolutionReading> {
    let order = reader.options.vertex_order;
    if reader.vertex_source != VertexSource::Mentions || order == Some(VertexOrder::File) {
        return None;
    }
    let numbers: Vec<usize> =
        reader.instance.names.iter().map(|name| integer(name)).collect::<Option<_>>()?;
    let smallest = *numbers.iter().min()?;
    let largest = *numbers.iter().max()?;
    let first = match labels.len().checked_sub(largest)? {
        0 if smallest > 0 => 1,
        1 => 0,
        // The last vertices may be isolated too, but it takes the user's word to believe that.
        2.. if smallest == 0 && order.is_some() => 0,
        _ => return None,
    };
    let names = numbered(first, labels.len());
    let mentions = names.iter().map(|name| Mention::without_line(name));
    let mut reading = reader.labels(mentions.zip(labels.iter().copied()));
    reading.file.notices.push(format!("took the labels as those of the numbers from {first} on"));
    reading.larger_partition.is_some().then_some(reading)
}

fn of_wrong_length(labels: &[&str], reader: &SolutionReader) -> SolutionReading {
    let labels = counted(labels.len(), "label");
    let vertices = counted(reader.vertex_count(), "vertex");
    let reason = format!("the file has {labels} for {vertices}");
    let doubt =
        format!("{reason}, so their positions do not say whose they are: put the vertex before each label");
    let reading = SolutionReading::new(SolutionFormat::Labels, Err(reason), NamesMet::default());
    SolutionReading { doubt: Some(doubt.into()), ..reading }
}
