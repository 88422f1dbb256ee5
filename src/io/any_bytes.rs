//! What must hold whatever a file holds. The fuzz targets call this too.
//!
//! The first byte of the input picks the format and the options, and a space leaves them to us.

use std::ops::RangeInclusive;
use std::path::Path;

use clustercert_checker::{Graph, Instance, Problem, Solution};

use super::graph_file::parse_graph;
use super::graph_format::GraphFormat;
use super::read_options::ReadOptions;
use super::replay::replay;
use super::solution::{SolutionFormat, SolutionOptions, interpret_solution, parse_solution, write_solution};
use super::vertex_weights::parse_vertex_weights;
use crate::kind::Kind;
use crate::request::{Comparison, Given, GivenGraph, Posed, ProblemOptions, Question, Repeats, compare};

/// A count of vertices with fewer digits is quick to read, and one with more is beyond the limit.
const DIGITS_OF_A_SLOW_COUNT: RangeInclusive<usize> = 6..=8;

/// The first byte as a number in mixed radix, each of whose digits picks one setting.
struct Selector {
    rest: usize,
}

impl Selector {
    fn new(byte: u8) -> Self {
        Self { rest: usize::from(byte.wrapping_sub(b' ')) }
    }

    /// A number below `count`.
    fn pick(&mut self, count: usize) -> usize {
        let digit = self.rest % count;
        self.rest /= count;
        digit
    }

    /// One of the formats, or none for the digit 0.
    fn pick_format<F: Copy>(&mut self, formats: &[(&str, F)]) -> Option<F> {
        let position = self.pick(formats.len() + 1).checked_sub(1)?;
        let (_, format) = formats[position];
        Some(format)
    }
}

/// Reads the bytes as a graph, under the options that the first one picks.
pub fn as_graph(input: &[u8]) {
    let Some((&first, bytes)) = input.split_first() else { return };
    if may_declare_millions(bytes) {
        return;
    }
    let mut selector = Selector::new(first);
    let format = selector.pick_format(GraphFormat::NAMES);
    // A byte has too few values to give the repeats a digit of their own.
    let variant = selector.pick(4);
    let header = [None, None, Some(true), Some(false)][variant];
    let repeats = [None, Some(Repeats::Sum)][variant % 2];
    let columns = [None, None, Some("2,1,3"), Some("a,b")][selector.pick(4)].map(String::from);
    let options = ReadOptions { format, header, columns, ..ReadOptions::default() };

    let Ok(graph) = parse_graph(bytes, "g", &options) else { return };
    assert!(graph.pairs().is_sorted_by(|a, b| a < b));
    assert!(graph.pairs().all(|(u, v)| u < v && (v as usize) < graph.names.len()));

    let plain = ProblemOptions { repeats, ..ProblemOptions::default() };
    pose(Kind::ClusterEditing, &plain, &graph).expect("what was read is a graph");
    // This may be refused, but must not panic.
    pose(Kind::BoundedSize, &ProblemOptions { budget: Some("2.5".into()), ..plain.clone() }, &graph);

    let weighted = ProblemOptions { weighted: true, ..plain };
    let as_given =
        ProblemOptions { as_given: true, resolution: Some("0.5".into()), ..ProblemOptions::default() };
    assert_replays(Kind::ClusterEditing, &weighted, &graph);
    assert_replays(Kind::Modularity, &as_given, &graph);
    assert_replays(Kind::Cpm, &as_given, &graph);
}

/// Millions of declared vertices are within the limits, and only slow the fuzzer down.
fn may_declare_millions(bytes: &[u8]) -> bool {
    let significant_digits = |number: &[u8]| number.iter().skip_while(|&&digit| digit == b'0').count();
    let mut numbers = bytes.split(|byte| !byte.is_ascii_digit());
    let has_slow_count = numbers.any(|number| DIGITS_OF_A_SLOW_COUNT.contains(&significant_digits(number)));
    let has_long_sparse6_count = bytes.windows(2).any(|two| two == b":~");
    has_slow_count || has_long_sparse6_count
}

fn pose(kind: Kind, options: &ProblemOptions, graph: &GivenGraph) -> Option<Instance> {
    let question = Question::new(kind, options).expect("the options suit the problem");
    let posed = question.pose(graph).ok()?;
    Some(posed.instance)
}

/// If the graph can be posed, the file that we write of the instance poses the same one.
fn assert_replays(kind: Kind, options: &ProblemOptions, graph: &GivenGraph) {
    let Some(instance) = pose(kind, options, graph) else { return };
    assert!(matches!(compare(&instance, graph, options), Ok(Comparison::Same(_))));
    let replay = replay(&instance);
    let file_name = format!("g.{}", replay.extension);
    let written = parse_graph(replay.text, &file_name, &ReadOptions::default());
    let again = pose(kind, options, &written.expect("we read what we write"));
    assert_eq!(again, Some(Instance { rounding: None, ..instance }));
}

/// Reads the bytes as a solution, under the options that the first one picks.
pub fn as_solution(input: &[u8]) {
    let Some((&first, bytes)) = input.split_first() else { return };
    let problems = [
        Problem::ClusterEditing,
        Problem::SplexEditing { s: 2 },
        Problem::ClusterVertexDeletion,
        Problem::CoClusterVertexDeletion,
        Problem::HighlyConnectedDeletion { max_clusters: None },
        Problem::IsolatedSubgraph { size: 3 },
    ];
    let mut selector = Selector::new(first);
    let format = selector.pick_format(SolutionFormat::NAMES);
    let problem = problems[selector.pick(problems.len())].clone();
    let graph = Graph::unweighted(5, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]).expect("a simple graph");
    let names = ["a", "b", "c", "1", "2"].map(String::from).into();
    let instance = Instance { names, ..Instance::new(problem, graph) };

    // This may be refused, but must not panic.
    _ = parse_vertex_weights(bytes.into(), &instance.names, &mut Vec::new());

    let options = SolutionOptions { format, ..SolutionOptions::default() };
    let of_a_user = interpret_solution(bytes, "s", &options, &mut Posed::of(instance.clone()), None);
    let of_a_program = parse_solution(bytes, "s", format, &instance);
    for file in [of_a_program, of_a_user].into_iter().flatten() {
        if let Given::Solution(solution) = file.given {
            assert_keeps_its_cost_as_json(&instance, &solution);
        }
    }
}

fn assert_keeps_its_cost_as_json(instance: &Instance, solution: &Solution) {
    let cost = instance.cost(solution).expect("a solution that was read is valid");
    let mut json = Vec::new();
    write_solution(instance, solution, SolutionFormat::Json, Path::new("s"), &mut json)
        .expect("memory is writable");
    match parse_solution(json, "s", None, instance).map(|file| file.given) {
        Ok(Given::Solution(again)) => assert_eq!(instance.cost(&again), Ok(cost)),
        other => panic!("we do not read what we write: {other:?}"),
    }
}
