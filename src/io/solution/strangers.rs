//! Names in a user's solution that the graph does not have.
//!
//! They may be isolated vertices, which an edge list cannot show, or indices. Failing that, a few make
//! the solution invalid, and many mean that we have not understood the file.

use clustercert_checker::Problem;

use super::naming::{Naming, VertexOrder, integer};
use super::reader::{Census, Mention, Reader, Reading};
use super::{Input, SolutionFile, guess};
use crate::request::{Posed, Repose, VertexSource};
use crate::text::number::is_number;
use crate::text::{Result, counted, shown};

/// Fewer unknown names than this are the solution's own mistakes, however short it is.
const FEWEST_FOR_MISREADING: usize = 3;

pub fn read(input: &Input, posed: &mut Posed, repose: Option<Repose>) -> Result<SolutionFile> {
    let reader = input.reader(&posed.instance, posed.vertex_source);
    let reading = guess::read(&input.text, &reader)?;
    if let Some(doubt) = reading.doubt {
        return Err(doubt);
    }
    let strangers = &reading.census.strangers;
    // Infomap's `node_id` is Pajek's number, even where the labels are other numbers.
    let has_numbers =
        posed.vertex_source == VertexSource::Numbers && input.text.contains("\n# node_id module");
    if strangers.is_empty() && !has_numbers {
        return Ok(reading.file);
    } else if posed.vertex_source == VertexSource::Mentions && reading.larger_partition.is_some() {
        return with_isolated_vertices(reading, input, posed, repose);
    } else if strangers.iter().all(|name| integer(name).is_some())
        && let Some(file) = by_indices(input, reader)?
    {
        return Ok(file);
    }
    refuse_misread(&reading)?;
    Ok(reading.file)
}

fn refuse_misread(reading: &Reading) -> Result<()> {
    let Census { vertices, strangers, .. } = &reading.census;
    if strangers.len() < FEWEST_FOR_MISREADING || strangers.len() <= *vertices {
        return Ok(());
    }
    Err(format!(
        "read as {}, most of its names are no vertices of the graph, such as {} and {}; if it is this graph's \
         solution, say what it holds with --solution-format or --cluster-column",
        reading.file.format.name(),
        shown(&strangers[0]),
        shown(&strangers[1]),
    )
    .into())
}

/// None if indices do not explain the file either.
fn by_indices(input: &Input, mut reader: Reader) -> Result<Option<SolutionFile>> {
    let names = &reader.instance.names;
    let has_numbers_as_names = names.iter().any(|name| is_number(name));
    let order = match (input.options.vertex_order, reader.vertex_source) {
        (None, VertexSource::Numbers) => Some(VertexOrder::File),
        (None, VertexSource::Declarations) if !has_numbers_as_names => Some(VertexOrder::File),
        (stated, _) => stated,
    };
    let vertices = order.unwrap_or(VertexOrder::File).vertices(names)?;
    // Among numbers, one that is out of range is more likely a mistake than the sign of indices.
    let must_name_all = has_numbers_as_names && input.options.vertex_order.is_none();
    let mut fitting = Vec::new();
    for first in [1, 0] {
        reader.naming = Naming::Indices { first, vertices: vertices.clone() };
        let Ok(reading) = guess::read(&input.text, &reader) else { continue };
        let names_all = reading.census.vertices == names.len();
        if reading.well_formed && reading.doubt.is_none() && (names_all || !must_name_all) {
            fitting.push((first, reading.file));
        }
    }
    if let [(_, one), (_, other)] = &fitting[..]
        && one.given != other.given
        && reader.vertex_source != VertexSource::Numbers
    {
        return Err(
            "its numbers may be indices that count from 0 or from 1: name the vertices instead".into()
        );
    }
    let Some((first, mut file)) = fitting.into_iter().next() else { return Ok(None) };
    let order = match order {
        Some(VertexOrder::File) => "the order of the graph's file",
        Some(VertexOrder::Numeric) => "numeric order",
        None => {
            let flag = if has_numbers_as_names { "file or numeric" } else { "file" };
            let cause =
                format!("its numbers are not the graph's names, but may be indices that count from {first}");
            return Err(format!("{cause}: if so, say of which order, with --vertex-order {flag}").into());
        }
    };
    file.notices
        .push(format!("took its numbers as indices that count the vertices from {first}, in {order}"));
    Ok(Some(file))
}

/// Leaves the isolated vertices out where that changes no cost, so that a certificate is about the graph's own file.
fn with_isolated_vertices(
    reading: Reading,
    input: &Input,
    posed: &mut Posed,
    repose: Option<Repose>,
) -> Result<SolutionFile> {
    let (strangers, groups) = (&reading.census.strangers, reading.larger_partition.unwrap_or_default());
    let in_company = groups
        .iter()
        .filter(|group| group.len() > 1)
        .flatten()
        .filter(|name| strangers.contains(*name))
        .count();
    let what = format!("{}, such as {}", counted(strangers.len(), "isolated vertex"), shown(&strangers[0]));
    let are_titles = groups.len() > 1
        && groups.iter().all(|group| group.first().is_some_and(|name| strangers.contains(name)));
    let mut groups: Vec<Vec<Mention>> =
        groups.iter().map(|group| group.iter().map(|name| (0, name.as_str())).collect()).collect();
    let notice = if is_unaffected(&posed.instance.problem, in_company == 0) {
        groups.iter_mut().for_each(|group| group.retain(|mention| !strangers.contains(mention.1)));
        format!("left out {what}, which the graph's file does not have and which cannot change the result")
    } else if in_company > 0 && are_titles {
        return Err(format!(
            "{} may be a cluster's name or an isolated vertex: list the members alone",
            shown(&strangers[0])
        )
        .into());
    } else {
        let repose = repose
            .ok_or_else(|| format!("it has {what}, of which the certificate says nothing: use `certify`"))?;
        *posed = repose.with_isolated_vertices(strangers.iter().cloned())?;
        format!("added {what}, which the graph's file does not have")
    };
    let mut file =
        input.reader(&posed.instance, posed.vertex_source).clusters(reading.file.format, &groups).file;
    file.notices.splice(..0, reading.file.notices.into_iter().chain([notice]));
    Ok(file)
}

/// Whether isolated vertices change neither the solution's cost nor the optimum.
fn is_unaffected(problem: &Problem, are_alone: bool) -> bool {
    match problem {
        Problem::Modularity { .. } => true,
        Problem::ClusterEditing | Problem::Cpm { .. } | Problem::ClusterVertexDeletion => are_alone,
        Problem::HighlyConnectedDeletion { max_clusters } => are_alone && max_clusters.is_none(),
        _ => false,
    }
}
