//! The public API. Its types are opaque, so that everything behind them can change.

mod answer;
mod builder;
mod custom;
mod error;
mod graph;
mod options;
mod problem;
mod progress;
mod reading;
mod testing;

use std::io::BufRead;
use std::path::Path;

use crate::io;
use crate::request::{self, Given, Unchecked};

pub use crate::request::Repeats;
pub use crate::run::{Status, Verdict};
pub use answer::{Answer, Judgement, Number, Rounding};
pub use builder::GraphBuilder;
pub use custom::{LoadPartition, cluster_by_measure, partition_by_load, partition_by_measure};
pub use error::Error;
pub use graph::Graph;
pub use options::Options;
pub use problem::{Measure, Problem};
pub use progress::{Cancellation, Progress};
pub use reading::{Reading, SolutionReading};
pub use testing::{Case, Cases, Failure, Findings, crosscheck, difftest};

/// Finds a best solution. With the default options it is proved, and the proof is checked.
///
/// ```
/// use clustercert::{Graph, Options, Problem, Status, solve};
///
/// let graph = Graph::read("examples/karate.gr")?;
/// let answer = solve(&Problem::modularity(), &graph, &Options::default())?;
/// assert_eq!(answer.status(), Status::Optimal);
/// assert_eq!(format!("{:.4}", answer.quality().unwrap()), "0.4198");
/// # Ok::<(), clustercert::Error>(())
/// ```
pub fn solve(problem: &Problem, graph: &Graph, options: &Options) -> Result<Answer, Error> {
    request::solve(problem.pose(graph)?, &options.0).map(Answer::of).map_err(Error::of_run)
}

/// Judges clusters of vertex names. In a partition, a vertex that none lists is a cluster of its
/// own; in vertex deletion, it is deleted.
///
/// ```
/// use clustercert::{Graph, Options, Problem, Verdict, certify};
///
/// let graph = Graph::from_edges([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")])?;
/// let (problem, options) = (Problem::cluster_editing(), Options::default());
/// let judgement = certify(&problem, &graph, [["a", "b"], ["c", "d"]], &options)?;
/// assert_eq!(judgement.verdict(), Verdict::Suboptimal);
/// assert_eq!(judgement.given_cost().unwrap().to_string(), "2");
/// assert_eq!(judgement.best().unwrap().cost().unwrap().to_string(), "1");
/// # Ok::<(), clustercert::Error>(())
/// ```
pub fn certify(
    problem: &Problem,
    graph: &Graph,
    clusters: impl IntoIterator<Item = impl IntoIterator<Item = impl ToString>>,
    options: &Options,
) -> Result<Judgement, Error> {
    let mut posed = problem.pose(graph)?;
    let given = Given::of_clusters(&posed.instance, &names_of(clusters), &mut posed.notices);
    request::certify(posed, given, &options.0).map(Judgement::of).map_err(Error::of_run)
}

fn names_of(clusters: impl IntoIterator<Item = impl IntoIterator<Item = impl ToString>>) -> Vec<Vec<String>> {
    clusters.into_iter().map(|members| members.into_iter().map(|v| v.to_string()).collect()).collect()
}

/// As [`certify`], for a solution file of any format that the command line reads.
///
/// ```
/// use clustercert::{Graph, Options, Problem, certify_file};
///
/// let (problem, graph) = (Problem::modularity(), Graph::read("examples/karate.gr")?);
/// let judgement = certify_file(&problem, &graph, "examples/karate-split.csv", &Options::default())?;
/// assert_eq!(format!("{:.4}", judgement.given_quality().unwrap()), "0.3582");
/// # Ok::<(), clustercert::Error>(())
/// ```
pub fn certify_file(
    problem: &Problem,
    graph: &Graph,
    solution: impl AsRef<Path>,
    options: &Options,
) -> Result<Judgement, Error> {
    certify_file_with(problem, graph, solution, &SolutionReading::default(), options)
}

/// As [`certify_file`], where the file's content does not say enough.
pub fn certify_file_with(
    problem: &Problem,
    graph: &Graph,
    solution: impl AsRef<Path>,
    reading: &SolutionReading,
    options: &Options,
) -> Result<Judgement, Error> {
    let mut posed = problem.pose(graph)?;
    let repose = request::Repose { question: &problem.question()?, graph: &graph.given };
    let file = io::read_solution(solution.as_ref(), &reading.options()?, &mut posed, Some(repose))
        .map_err(Error::input)?;
    posed.notices.extend(file.notices);
    request::certify(posed, file.given, &options.0).map(Judgement::of).map_err(Error::of_run)
}

/// Verifies a certificate, plain or gzipped, with no search, and gives what it proves.
///
/// ```
/// use clustercert::{Error, Graph, Options, Problem, Status, check, solve};
///
/// let graph = Graph::from_edges([(1, 2), (2, 3)])?;
/// let answer = solve(&Problem::cluster_editing(), &graph, &Options::default())?;
/// let certificate = answer.certificate().unwrap();
/// assert_eq!(check(certificate)?.status(), Status::Optimal);
/// let half = &certificate[..certificate.len() / 2];
/// assert!(matches!(check(half), Err(Error::InvalidCertificate { .. })));
/// # Ok::<(), clustercert::Error>(())
/// ```
pub fn check(certificate: impl BufRead + Send) -> Result<Answer, Error> {
    check_with(certificate, &Options::default())
}

/// As [`check`], with the threads, the time limit and the cancellation of `options`. If one of the last
/// two ends the check, the error is [`Error::TimeLimit`].
pub fn check_with(certificate: impl BufRead + Send, options: &Options) -> Result<Answer, Error> {
    request::check(certificate, &options.0).map(Answer::of).map_err(|unchecked| match unchecked {
        Unchecked::Refused(message) => Error::InvalidCertificate { message },
        Unchecked::Stopped => Error::TimeLimit,
    })
}
