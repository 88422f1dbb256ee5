//! Files that were given in each other's place.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use clustercert_checker::MAGIC;
use flate2::read::GzDecoder;

use super::graph_file::read_graph;
use super::read_options::ReadOptions;
use super::solution::{SolutionOptions, VertexOrder, read_solution};
use crate::request::{Given, Posed, Question};

/// Whether the files make sense the other way round. It reads them again, so ask only after a failure.
pub fn are_swapped(graph: &Path, solution: &Path, question: &Question, options: &ReadOptions) -> bool {
    if !graph.is_file() || !solution.is_file() {
        return false;
    }
    let Ok(other_graph) = read_graph(solution, options) else { return false };
    let Ok(mut posed) = question.pose(&other_graph) else { return false };
    // Which order a membership list has does not matter here.
    groups_some_vertices(graph, None, &mut posed)
        || groups_some_vertices(graph, Some(VertexOrder::File), &mut posed)
}

/// Whether the file reads as a valid solution that has fewer clusters than vertices.
fn groups_some_vertices(path: &Path, vertex_order: Option<VertexOrder>, posed: &mut Posed) -> bool {
    let options = SolutionOptions { vertex_order, ..SolutionOptions::default() };
    match read_solution(path, &options, posed, None).map(|file| file.given) {
        Ok(Given::Solution(solution)) => solution.clusters.len() < posed.instance.names.len(),
        _ => false,
    }
}

/// Also looks through gzip.
pub fn starts_as_certificate(path: &Path) -> bool {
    if !path.is_file() {
        return false;
    }
    File::open(path).is_ok_and(starts_with_magic)
        || File::open(path).map(GzDecoder::new).is_ok_and(starts_with_magic)
}

fn starts_with_magic(mut source: impl Read) -> bool {
    let mut start = [0; MAGIC.len()];
    source.read_exact(&mut start).is_ok() && start == MAGIC.as_bytes()
}
