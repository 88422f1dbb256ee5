//! `solve` and `certify`, and the response that they share with `check`.

use std::time::{Duration, Instant};

use clustercert_checker::{Cost, Graph, Instance, Problem, Solution, Vertex, decimal};

use super::given::Given;
use super::history::History;
use super::pose::Posed;
use super::settings::{Course, Settings};
use crate::graphs::{can_list_left_out, components, induced};
use crate::run::{self, Answer, Failure, Judgement};
use crate::solvers::splex_editing::minimal_forbidden_subgraph;

#[derive(Clone, Debug)]
pub enum Finding {
    Solved {
        answer: Answer,
        at_most: Option<Cost>,
    },
    /// What a certificate proves.
    Checked(Answer),
    /// `given` is None if it is invalid.
    Judged {
        judgement: Judgement,
        given: Option<Solution>,
    },
}

#[derive(Clone, Debug)]
pub struct Response {
    pub posed: Posed,
    pub finding: Finding,
    /// None if there was no search, but a certificate.
    pub method: Option<&'static str>,
    pub history: History,
    /// The time limit or a signal came before the end.
    pub stopped: bool,
    pub elapsed: Duration,
}

impl Response {
    fn of_search(posed: Posed, finding: Finding, course: Course, start: Instant) -> Self {
        let Course { method, history, stopped } = course;
        let mut response =
            Self { posed, finding, method: Some(method), history, stopped, elapsed: start.elapsed() };
        if let Some((cost, bound)) = response.answer().map(|answer| (answer.cost, answer.lower_bound)) {
            response.history.finish(cost, bound);
        }
        response
    }

    /// The bound and the best solution known. None if a given solution was invalid.
    pub fn answer(&self) -> Option<&Answer> {
        match &self.finding {
            Finding::Solved { answer, .. } | Finding::Checked(answer) => Some(answer),
            Finding::Judged { judgement: Judgement::Valid { answer, .. }, .. } => Some(answer),
            Finding::Judged { judgement: Judgement::Invalid(_), .. } => None,
        }
    }

    pub fn solution(&self) -> Option<&Solution> {
        self.answer()?.solution.as_ref()
    }

    /// The given solution, if a better one is known.
    pub fn beaten(&self) -> Option<&Solution> {
        match &self.finding {
            Finding::Judged { judgement: Judgement::Valid { given_cost, answer, .. }, given } => {
                given.as_ref().filter(|_| answer.cost < Some(*given_cost))
            }
            _ => None,
        }
    }
}

pub fn solve(posed: Posed, settings: &Settings) -> Result<Response, Failure> {
    let start = Instant::now();
    refuse_unlistable(&posed.instance)?;
    let (finding, course) = settings.run(&posed, |method, task, proof| {
        Ok(Finding::Solved { answer: run::solve(method, task, proof)?, at_most: task.at_most })
    })?;
    Ok(Response::of_search(posed, finding, course, start))
}

pub fn certify(posed: Posed, given: Given, settings: &Settings) -> Result<Response, Failure> {
    let start = Instant::now();
    refuse_unlistable(&posed.instance)?;
    let given = admitted(&posed, given)?;
    let (judgement, course) = settings.run(&posed, |method, task, proof| match &given {
        Ok(given) => run::certify(method, task, given, proof),
        Err(reason) => Ok(Judgement::Invalid(reason.clone())),
    })?;
    Ok(Response::of_search(posed, Finding::Judged { judgement, given: given.ok() }, course, start))
}

/// A solution of s-plex editing names each pair that a cluster lacks.
fn refuse_unlistable(instance: &Instance) -> Result<(), Failure> {
    match instance.problem {
        Problem::SplexEditing { s: s @ 2.. }
            if !can_list_left_out(instance, &components(&instance.graph)) =>
        {
            Err(Failure::Refused(format!(
                "--s {s} is too large for this graph: its clusters could lack more pairs than a solution can list"
            )))
        }
        _ => Ok(()),
    }
}

/// A solution to judge, or why it is invalid. The outer error means that it is no solution at all.
pub(super) fn admitted(posed: &Posed, given: Given) -> Result<Result<Solution, String>, Failure> {
    let instance = &posed.instance;
    Ok(match given {
        Given::Cost(_) => {
            return Err(Failure::Refused("a cost alone cannot be judged: give the solution".into()));
        }
        Given::TooLarge(reason) => return Err(Failure::Refused(reason.into())),
        Given::Invalid { reason, edited } => {
            Err(reason + &forbidden_subgraph(instance, edited).unwrap_or_default())
        }
        // With both p and q, the limit on the cost is a rule of the problem.
        Given::Solution(solution) => {
            match posed.at_most.and_then(|limit| Some((instance.cost(&solution).ok()?, limit))) {
                Some((cost, limit)) if cost > limit => {
                    let [cost, limit] = [cost, limit].map(|value| decimal(value, instance.cost_decimals()));
                    Err(format!("a cluster has boundary {cost}, and the limit is {limit}"))
                }
                _ => Ok(solution),
            }
        }
    })
}

/// A sentence on a smallest part of the edited graph that is connected and no s-plex.
fn forbidden_subgraph(instance: &Instance, edited: Option<Graph>) -> Option<String> {
    const MOST_EDGES: usize = 40;
    let (Problem::SplexEditing { s: s @ 2.. }, edited) = (&instance.problem, edited?) else { return None };
    let members = minimal_forbidden_subgraph(&edited, *s)?;
    let name = |position: Vertex| instance.printable_name(members[position as usize]);
    let subgraph = induced(&edited, &members);
    let vertices: Vec<_> = subgraph.vertices().map(name).collect();
    let edges: Vec<_> =
        subgraph.edges().take(MOST_EDGES).map(|(u, v, _)| format!("{} - {}", name(u), name(v))).collect();
    let more = if subgraph.edge_count() > MOST_EDGES { " and more" } else { "" };
    let (vertices, edges) = (vertices.join(", "), edges.join(", "));
    Some(format!(". A minimal forbidden subgraph has the vertices {vertices} and the edges {edges}{more}"))
}
