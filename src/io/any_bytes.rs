//! What must hold whatever a file holds. The fuzz targets call this too.
//!
//! The first byte of the input picks the format and the options, and a space leaves them to us.

use std::path::Path;

use clustercert_checker::{Graph, Instance, Problem};

use crate::io::interpret_solution;
use crate::io::vertex_weights::parse_vertex_weights;
use crate::io::{
    GraphFormat, ReadOptions, SolutionFormat, SolutionOptions, parse_graph, parse_solution, replay,
    write_solution,
};
use crate::kind::Kind;
use crate::request::{Comparison, Given, GivenGraph, Posed, ProblemOptions, Question, Repeats, compare};

fn pose(kind: Kind, options: &ProblemOptions, graph: &GivenGraph) -> Option<Instance> {
    Some(Question::new(kind, options).expect("the options suit the problem").pose(graph).ok()?.instance)
}

pub fn as_graph(input: &[u8]) {
    let Some((&choice, bytes)) = input.split_first() else { return };
    // Millions of declared vertices are within the limits, and only slow the search down.
    let is_long_number =
        |word: &[u8]| (6..=8).contains(&word.iter().skip_while(|&&digit| digit == b'0').count());
    if bytes.split(|byte| !byte.is_ascii_digit()).any(is_long_number)
        || bytes.windows(2).any(|two| two == b":~")
    {
        return;
    }
    let choice = usize::from(choice.wrapping_sub(b' '));
    let formats = GraphFormat::NAMES.len() + 1;
    let (format, choice) = (choice % formats, choice / formats);
    let options = ReadOptions {
        format: GraphFormat::NAMES.get(format.wrapping_sub(1)).map(|named| named.1),
        header: [None, None, Some(true), Some(false)][choice % 4],
        columns: [None, None, Some("2,1,3"), Some("a,b")][choice / 4].map(String::from),
        ..ReadOptions::default()
    };
    let Ok(graph) = parse_graph(bytes, "g", &options) else { return };
    assert!(graph.pairs().is_sorted_by(|a, b| a < b));
    assert!(graph.pairs().all(|(u, v)| u < v && (v as usize) < graph.names.len()));
    let plain =
        ProblemOptions { repeats: (choice % 2 == 1).then_some(Repeats::Sum), ..ProblemOptions::default() };
    pose(Kind::ClusterEditing, &plain, &graph).expect("what was read is a graph");
    pose(Kind::BoundedSize, &ProblemOptions { budget: Some("2.5".into()), ..plain.clone() }, &graph);
    let weighted = ProblemOptions { weighted: true, ..plain };
    let as_given =
        ProblemOptions { as_given: true, resolution: Some("0.5".into()), ..ProblemOptions::default() };
    for (kind, options) in
        [(Kind::ClusterEditing, &weighted), (Kind::Modularity, &as_given), (Kind::Cpm, &as_given)]
    {
        let Some(instance) = pose(kind, options, &graph) else { continue };
        assert!(matches!(compare(&instance, &graph, options), Ok(Comparison::Same(_))));
        let replay = replay(&instance);
        let written = parse_graph(replay.text, &format!("g.{}", replay.extension), &ReadOptions::default());
        let again = pose(kind, options, &written.expect("we read what we write"));
        assert_eq!(again, Some(Instance { rounding: None, ..instance }));
    }
}

pub fn as_solution(input: &[u8]) {
    let Some((&choice, bytes)) = input.split_first() else { return };
    let choice = usize::from(choice.wrapping_sub(b' '));
    let problems = [
        Problem::ClusterEditing,
        Problem::SplexEditing { s: 2 },
        Problem::ClusterVertexDeletion,
        Problem::CoClusterVertexDeletion,
        Problem::HighlyConnectedDeletion { max_clusters: None },
        Problem::IsolatedSubgraph { size: 3 },
    ];
    let graph = Graph::unweighted(5, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]).expect("a simple graph");
    let names = ["a", "b", "c", "1", "2"].map(String::from).into();
    let instance = Instance { names, ..Instance::new(problems[choice / 8 % problems.len()].clone(), graph) };
    let format = SolutionFormat::NAMES.get((choice % 8).wrapping_sub(1)).map(|named| named.1);
    _ = parse_vertex_weights(bytes.into(), &instance.names, &mut Vec::new());
    let options = SolutionOptions { format, ..SolutionOptions::default() };
    let of_a_user = interpret_solution(bytes, "s", &options, &mut Posed::of(instance.clone()), None);
    for file in [parse_solution(bytes, "s", format, &instance), of_a_user].into_iter().flatten() {
        let Given::Solution(solution) = file.given else { continue };
        let cost = instance.cost(&solution).expect("a solution that was read is valid");
        let mut json = Vec::new();
        write_solution(&instance, &solution, SolutionFormat::Json, Path::new("s"), &mut json)
            .expect("memory is writable");
        match parse_solution(json, "s", None, &instance).map(|file| file.given) {
            Ok(Given::Solution(again)) => assert_eq!(instance.cost(&again), Ok(cost)),
            other => panic!("we do not read what we write: {other:?}"),
        }
    }
}
