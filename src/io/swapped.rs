//! Files that were given in each other's place.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use clustercert_checker::MAGIC;
use flate2::read::GzDecoder;

use super::{ReadOptions, SolutionOptions, VertexOrder, read_graph, read_solution};
use crate::request::{Given, Question};

/// Whether the files make sense the other way round. It reads them again, so ask only after a failure.
pub fn are_swapped(graph: &Path, solution: &Path, question: &Question, options: &ReadOptions) -> bool {
    if !graph.is_file() || !solution.is_file() {
        return false;
    }
    let Ok(mut posed) = read_graph(solution, options).and_then(|graph| question.pose(&graph)) else {
        return false;
    };
    let vertex_count = posed.instance.names.len();
    let groups_something = |clusters: usize| clusters < vertex_count;
    let is_solution = |options: &SolutionOptions, posed: &mut _| {
        let given = read_solution(graph, options, posed, None).map(|file| file.given);
        matches!(given, Ok(Given::Solution(solution)) if groups_something(solution.clusters.len()))
    };
    // Which order a membership list has does not matter here.
    let in_file_order =
        SolutionOptions { vertex_order: Some(VertexOrder::File), ..SolutionOptions::default() };
    is_solution(&SolutionOptions::default(), &mut posed) || is_solution(&in_file_order, &mut posed)
}

pub fn starts_as_certificate(path: &Path) -> bool {
    let starts = |mut source: Box<dyn Read>| {
        let mut start = [0; MAGIC.len()];
        source.read_exact(&mut start).is_ok() && start == MAGIC.as_bytes()
    };
    let open = || File::open(path).ok();
    path.is_file()
        && (open().is_some_and(|file| starts(Box::new(file)))
            || open().is_some_and(|file| starts(Box::new(GzDecoder::new(file)))))
}
