//! Names in a user's solution that the graph does not have.
//!
//! They may be isolated vertices, which an edge list cannot show, or indices. Failing that, a few make
//! the solution invalid, and many mean that we have not understood the file.

use clustercert_checker::Problem;

use super::guess;
use super::input::SolutionInput;
use super::naming::{Naming, integer};
use super::options::VertexOrder;
use super::reader::{Mention, SolutionReader};
use super::reading::{NamesMet, SolutionFile, SolutionReading};
use crate::request::{Posed, Repose, VertexSource};
use crate::text::number::is_number;
use crate::text::{Result, counted, shown};

/// Fewer unknown names than this are the solution's own mistakes, however short it is.
const FEWEST_FOR_MISREADING: usize = 3;

pub fn read(input: &SolutionInput, posed: &mut Posed, repose: Option<Repose>) -> Result<SolutionFile> {
    let reader = input.reader(&posed.instance, posed.vertex_source);
    let reading = guess::read(&input.text, &reader)?;
    if let Some(doubt) = reading.doubt {
        return Err(doubt);
    }
    let unknown = &reading.names.unknown;
    // Infomap's `node_id` is Pajek's number, even where the labels are other numbers.
    let has_pajek_numbers =
        posed.vertex_source == VertexSource::Numbers && input.text.contains("\n# node_id module");
    if unknown.is_empty() && !has_pajek_numbers {
        return Ok(reading.file);
    }
    if posed.vertex_source == VertexSource::Mentions && reading.larger_partition.is_some() {
        return with_isolated_vertices(reading, input, posed, repose);
    }
    if unknown.iter().all(|name| integer(name).is_some())
        && let Some(file) = by_indices(input, reader)?
    {
        return Ok(file);
    }
    refuse_misread(&reading)?;
    Ok(reading.file)
}

fn refuse_misread(reading: &SolutionReading) -> Result<()> {
    let NamesMet { vertices, unknown, .. } = &reading.names;
    if unknown.len() < FEWEST_FOR_MISREADING || unknown.len() <= *vertices {
        return Ok(());
    }
    let cause = format!(
        "read as {}, most of its names are no vertices of the graph, such as {} and {}; if it is this graph's \
         solution, say what it holds with --solution-format or --cluster-column",
        reading.file.format.name(),
        shown(&unknown[0]),
        shown(&unknown[1]),
    );
    Err(cause.into())
}

/// A file whose numbers are taken as indices.
struct IndexedFile {
    first_index: usize,
    file: SolutionFile,
}

/// None if indices do not explain the file either.
fn by_indices(input: &SolutionInput, mut reader: SolutionReader) -> Result<Option<SolutionFile>> {
    let names = &reader.instance.names;
    let has_numbers_as_names = names.iter().any(|name| is_number(name));
    // None if the user must say.
    let order = match (input.options.vertex_order, reader.vertex_source) {
        (None, VertexSource::Numbers) => Some(VertexOrder::File),
        (None, VertexSource::Declarations) if !has_numbers_as_names => Some(VertexOrder::File),
        (stated, _) => stated,
    };
    let vertices = order.unwrap_or(VertexOrder::File).vertices(names)?;
    // Among numbers, one that is out of range is more likely a mistake than the sign of indices.
    let must_name_all = has_numbers_as_names && input.options.vertex_order.is_none();
    let mut fitting = Vec::new();
    for first_index in [1, 0] {
        reader.naming = Naming::Indices { first: first_index, vertices: vertices.clone() };
        let Ok(reading) = guess::read(&input.text, &reader) else { continue };
        let names_all = reading.names.vertices == names.len();
        if reading.is_well_formed && reading.doubt.is_none() && (names_all || !must_name_all) {
            fitting.push(IndexedFile { first_index, file: reading.file });
        }
    }
    // A graph's file that numbers its vertices does so from 1, which settles it.
    if let [from_1, from_0] = &fitting[..]
        && from_1.file.given != from_0.file.given
        && reader.vertex_source != VertexSource::Numbers
    {
        let cause = "its numbers may be indices that count from 0 or from 1: name the vertices instead";
        return Err(cause.into());
    }

    let Some(IndexedFile { first_index, mut file }) = fitting.into_iter().next() else { return Ok(None) };
    let order = match order {
        Some(VertexOrder::File) => "the order of the graph's file",
        Some(VertexOrder::Numeric) => "numeric order",
        None => {
            let choices = if has_numbers_as_names { "file or numeric" } else { "file" };
            let cause = format!(
                "its numbers are not the graph's names, but may be indices that count from {first_index}"
            );
            return Err(format!("{cause}: if so, say of which order, with --vertex-order {choices}").into());
        }
    };
    let notice =
        format!("took its numbers as indices that count the vertices from {first_index}, in {order}");
    file.notices.push(notice);
    Ok(Some(file))
}

/// Adds the unknown names to the graph as isolated vertices. Where that would change no cost, it leaves them
/// out of the solution instead, so that a certificate is about the graph's own file.
fn with_isolated_vertices(
    reading: SolutionReading,
    input: &SolutionInput,
    posed: &mut Posed,
    repose: Option<Repose>,
) -> Result<SolutionFile> {
    let isolated = &reading.names.unknown;
    let mut clusters = reading.larger_partition.unwrap_or_default();
    let is_isolated = |name: &String| isolated.contains(name);
    let are_alone = !clusters.iter().any(|cluster| cluster.len() > 1 && cluster.iter().any(is_isolated));
    let head_every_cluster =
        clusters.len() > 1 && clusters.iter().all(|cluster| cluster.first().is_some_and(is_isolated));
    let example = shown(&isolated[0]);
    let what = format!("{}, such as {example}", counted(isolated.len(), "isolated vertex"));

    let mut notices = reading.file.notices;
    if is_unaffected(&posed.instance.problem, are_alone) {
        for cluster in &mut clusters {
            cluster.retain(|name| !is_isolated(name));
        }
        notices.push(format!(
            "left out {what}, which the graph's file does not have and which cannot change the result"
        ));
    } else if head_every_cluster && !are_alone {
        let cause =
            format!("{example} may be a cluster's name or an isolated vertex: list the members alone");
        return Err(cause.into());
    } else if let Some(repose) = repose {
        *posed = repose.with_isolated_vertices(isolated.iter().cloned())?;
        notices.push(format!("added {what}, which the graph's file does not have"));
    } else {
        return Err(format!("it has {what}, of which the certificate says nothing: use `certify`").into());
    }

    let groups: Vec<Vec<_>> = clusters
        .iter()
        .map(|cluster| cluster.iter().map(|name| Mention::without_line(name)).collect())
        .collect();
    let reader = input.reader(&posed.instance, posed.vertex_source);
    let mut file = reader.clusters(reading.file.format, &groups).file;
    file.notices.splice(..0, notices);
    Ok(file)
}

/// Whether isolated vertices change neither the solution's cost nor the optimum. `are_alone` says that the
/// solution gives each a cluster of its own.
fn is_unaffected(problem: &Problem, are_alone: bool) -> bool {
    match problem {
        // A vertex of degree 0 adds nothing to any cluster's term.
        Problem::Modularity { .. } => true,
        Problem::ClusterEditing | Problem::Cpm { .. } | Problem::ClusterVertexDeletion => are_alone,
        Problem::HighlyConnectedDeletion { max_clusters } => are_alone && max_clusters.is_none(),
        _ => false,
    }
}
