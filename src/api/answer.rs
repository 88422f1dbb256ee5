use std::fmt;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Solution, Verified, Vertex, decimal};

use super::{Status, Verdict};
use crate::io::{self, Posed};
use crate::report::{Figures, Summary};
use crate::run;

/// An exact decimal number. It prints with all its digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number(String);

impl Number {
    fn of(instance: &Instance, cost: Cost) -> Self {
        Self(decimal(cost, instance.cost_decimals()))
    }

    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        self.0.parse().expect("a decimal is a float")
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad_integral(!self.0.starts_with('-'), "", self.0.trim_start_matches('-'))
    }
}

fn quality(instance: &Instance, cost: Option<Cost>) -> Option<f64> {
    let figures = Figures::of(instance);
    cost.filter(|_| figures.is_quality()).map(|cost| figures.float(cost))
}

/// What a search established, or what a certificate proves.
#[derive(Clone, Debug)]
pub struct Answer {
    instance: Instance,
    status: Status,
    solution: Option<Solution>,
    cost: Option<Cost>,
    lower_bound: Option<Cost>,
    certified: bool,
    certificate: Option<Vec<u8>>,
    failure_probability: Option<f64>,
    notices: Vec<String>,
}

impl Answer {
    pub(super) fn of_run(Posed { instance, notices, .. }: Posed, answer: run::Answer) -> Self {
        let certified = answer.certified();
        let run::Answer { status, solution, cost, lower_bound, certificate, failure_probability, .. } =
            answer;
        let lower_bound = lower_bound.filter(|&bound| bound != INFEASIBLE);
        Self {
            instance,
            status,
            solution,
            cost,
            lower_bound,
            certified,
            certificate,
            failure_probability,
            notices,
        }
    }

    pub(super) fn of_certificate(Verified { instance, solution, cost, lower_bound }: Verified) -> Self {
        let status = match cost {
            Some(cost) if cost == lower_bound => Status::Optimal,
            Some(_) => Status::Feasible,
            None if lower_bound == INFEASIBLE => Status::Infeasible,
            None => Status::Unknown,
        };
        let lower_bound = (lower_bound != INFEASIBLE).then_some(lower_bound);
        let (certificate, failure_probability, notices) = Default::default();
        Self {
            instance,
            status,
            solution,
            cost,
            lower_bound,
            certified: true,
            certificate,
            failure_probability,
            notices,
        }
    }

    /// The problem and its options, as the command line spells them.
    pub fn problem(&self) -> String {
        self.instance.problem_with_options()
    }

    /// What is known.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Whether the checker accepted a proof of this very cost and bound, or of infeasibility.
    pub fn certified(&self) -> bool {
        self.certified
    }

    /// The text of that proof, if a search made it. [`check`](super::check) takes it.
    pub fn certificate(&self) -> Option<&[u8]> {
        self.certificate.as_deref()
    }

    /// The solution's cost. For modularity and CPM it is scaled: see [`Answer::quality`].
    pub fn cost(&self) -> Option<Number> {
        self.cost.map(|cost| Number::of(&self.instance, cost))
    }

    /// No solution costs less. None if no bound is known, or there is no solution of any cost.
    pub fn lower_bound(&self) -> Option<Number> {
        self.lower_bound.map(|bound| Number::of(&self.instance, bound))
    }

    /// Modularity and CPM: the solution's quality.
    pub fn quality(&self) -> Option<f64> {
        quality(&self.instance, self.cost)
    }

    /// Modularity and CPM: the most that any partition can reach, to a float's precision.
    pub fn quality_bound(&self) -> Option<f64> {
        quality(&self.instance, self.lower_bound)
    }

    /// The chance that a randomized method missed a solution, or a better one.
    pub fn failure_probability(&self) -> Option<f64> {
        self.failure_probability
    }

    /// The solution's clusters, by vertex name.
    pub fn clusters(&self) -> Option<Vec<Vec<&str>>> {
        let names = |members: &Vec<Vertex>| members.iter().map(|&v| self.instance.name(v)).collect();
        Some(self.solution.as_ref()?.clusters.iter().map(names).collect())
    }

    /// Each vertex's position in [`Answer::clusters`]. A vertex that is deleted, or outside the one
    /// cluster, has none.
    pub fn labels(&self) -> Option<Vec<Option<usize>>> {
        Some(io::labels(&self.instance, self.solution.as_ref()?))
    }

    /// The edges that the solution inserts, if the problem allows any.
    pub fn inserted_edges(&self) -> Option<Vec<(&str, &str)>> {
        self.named(io::changes(&self.instance, self.solution.as_ref()?).inserted_edges)
    }

    /// The edges that the solution deletes, if the problem's cost counts them.
    pub fn deleted_edges(&self) -> Option<Vec<(&str, &str)>> {
        self.named(io::changes(&self.instance, self.solution.as_ref()?).deleted_edges)
    }

    /// The vertices that the solution deletes, if the problem's cost counts them.
    pub fn deleted_vertices(&self) -> Option<Vec<&str>> {
        let deleted = io::changes(&self.instance, self.solution.as_ref()?).deleted_vertices?;
        Some(deleted.into_iter().map(|v| self.instance.name(v)).collect())
    }

    fn named(&self, pairs: Option<Vec<(Vertex, Vertex)>>) -> Option<Vec<(&str, &str)>> {
        Some(pairs?.into_iter().map(|(u, v)| (self.instance.name(u), self.instance.name(v))).collect())
    }

    /// What was assumed or ignored, such as the graph's weights, in words for people.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}

/// What [`certify`](super::certify) found.
#[derive(Clone, Debug)]
pub struct Judgement {
    verdict: Verdict,
    reason: String,
    valid: Option<(Cost, Answer)>,
}

impl Judgement {
    pub(super) fn new(posed: Posed, judgement: run::Judgement) -> Self {
        let verdict = judgement.verdict();
        let reason = Summary::of_judgement(&posed.instance, &judgement).reason().to_string();
        let valid = match judgement {
            run::Judgement::Valid { given_cost, answer } => {
                Some((given_cost, Answer::of_run(posed, *answer)))
            }
            run::Judgement::Invalid(_) => None,
        };
        Self { verdict, reason, valid }
    }

    /// How the given solution compares with the best.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The verdict in a sentence: how far off the solution is, or which rule it breaks.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The given solution's cost, unless it is invalid.
    pub fn given_cost(&self) -> Option<Number> {
        self.valid.as_ref().map(|(cost, best)| Number::of(&best.instance, *cost))
    }

    /// Modularity and CPM: the given solution's quality, unless it is invalid.
    pub fn given_quality(&self) -> Option<f64> {
        self.valid.as_ref().and_then(|(cost, best)| quality(&best.instance, Some(*cost)))
    }

    /// The bound, with a better solution or else the given one. None if that is invalid.
    pub fn best(&self) -> Option<&Answer> {
        self.valid.as_ref().map(|(_, best)| best)
    }
}
