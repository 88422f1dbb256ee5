//! A program that prints a kernel: an instance and a budget with the same answer as its input.

use clustercert_checker::{Cost, Instance, Limit, Problem, Vertex, decimal};

use super::reading::says_infeasible;
use super::{Defect, Reply, Ruling};
use crate::crosscheck::{Truth, spell};
use crate::io::{self, GraphFormat, ReadOptions};
use crate::kind::Kind;
use crate::request::{NameList, ProblemOptions, Question};
use crate::text::{Error, Result, shown};

/// A kernel may have gadgets of its own. But one line could declare more vertices than can be solved.
const MOST_ADDED_VERTICES: usize = 10_000;

/// `weighted` says whether the program's input had weights.
pub fn read(input: &Instance, weighted: bool, output: &[u8]) -> Reply {
    let text = String::from_utf8_lossy(output);
    if says_infeasible(&text) {
        return Reply::Infeasible;
    }
    parse(input, weighted, &text).unwrap_or_else(|error| Reply::Failed(Defect::Invalid, error.to_string()))
}

fn parse(input: &Instance, weighted: bool, text: &str) -> Result<Reply> {
    let lines_with = |start: &'static [&str]| {
        let lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        lines.filter_map(move |words| Some(words.strip_prefix(start)?.to_vec())).collect::<Vec<_>>()
    };
    let [budget] = lines_with(&["c", "budget"]).concat()[..] else {
        return Err("its output needs one line `c budget K`, or to be `infeasible`".into());
    };
    let most = input.graph.vertex_count() + MOST_ADDED_VERTICES;
    let declared = lines_with(&["p"]).concat().get(1).and_then(|count| count.parse::<usize>().ok());
    if declared.is_some_and(|vertices| vertices > most) {
        return Err(format!("its kernel has more than {most} vertices").into());
    }
    let has_vertex_weights = !lines_with(&["n"]).is_empty();
    let options = options_of(input, weighted && (input.problem.uses_edge_weights() || has_vertex_weights));
    let reading = ReadOptions { format: Some(GraphFormat::Pace), ..ReadOptions::default() };
    let graph = io::parse_graph(text.to_string(), "its output", &reading)?;
    let mut posed = Question::new(Kind::of(&input.problem), &options)?.pose(&graph)?;
    // A rule that takes a cluster lowers their limit, and says so as `reduce` does.
    if let Problem::HighlyConnectedDeletion { max_clusters } = &mut posed.instance.problem
        && let [.., "--max-clusters", limit] = lines_with(&["c", "kernel", "of"]).concat()[..]
    {
        *max_clusters = Some(limit.parse().map_err(|_| unusable("limit on the clusters", limit))?);
    }
    let budget = posed.cost(budget).map_err(|_| unusable("budget", budget))?;
    Ok(Reply::Kernel { instance: Box::new(posed.instance), budget })
}

fn unusable(what: &str, word: &str) -> Error {
    format!("its {what} is {}, which is no number that it can be", shown(word)).into()
}

/// The options that pose the input's problem on another graph. Marked vertices keep their numbers.
fn options_of(input: &Instance, weighted: bool) -> ProblemOptions {
    let amount = |units: i64| Some(decimal(units.into(), input.decimals));
    let names = |vertices: &[Vertex]| Some(NameList::of(vertices.iter().map(|&v| input.name(v))));
    let mut options = ProblemOptions { weighted, ..ProblemOptions::default() };
    if weighted && input.problem.is_editing() {
        options.missing_cost = amount(input.missing_cost);
    }
    match &input.problem {
        Problem::SplexEditing { s } => options.s = Some(*s),
        Problem::HighlyConnectedDeletion { max_clusters } => options.max_clusters = *max_clusters,
        Problem::IsolatedSubgraph { size } => options.size = Some(*size),
        Problem::SeededSubgraph { seeds, extra } => {
            options.seeds = names(seeds);
            options.extra = Some(*extra);
        }
        Problem::LocalPartition { measure, limit, vertex } => {
            options.measure = Some(*measure);
            options.vertex = vertex.map(|v| input.name(v).into());
            match *limit {
                Limit::Measure(p) => options.p = Some(p),
                Limit::Boundary(q) => options.q = amount(q),
            }
        }
        Problem::BoundedSize { budget, terminals } => {
            options.budget = amount(*budget);
            options.terminals = names(terminals);
        }
        _ => {}
    }
    options
}

/// `answers` say whether the input and the kernel have a solution within their budgets, if both are known.
pub fn judge(answers: Option<(bool, bool)>, kernel: &Instance, left: Cost, truth: &Truth) -> Ruling {
    let Some((of_input, of_kernel)) = answers else { return Ruling::Undecided(truth.upper_bound()) };
    if of_input == of_kernel {
        return Ruling::Right(truth.upper_bound());
    }
    let left = spell(kernel, left);
    let reason = match of_input {
        true => format!("there is a solution, and its kernel has none of {left} or less"),
        false => format!("there is no solution, and its kernel has one of {left} or less"),
    };
    Ruling::Wrong { defect: Defect::WrongClaim, cost: None, reason }
}
