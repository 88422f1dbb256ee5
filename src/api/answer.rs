use std::fmt;
use std::sync::Arc;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Solution, Vertex, decimal};

use super::{Error, Graph, Options, Problem, Status, Verdict, names_of};
use crate::report::{Figures, Summary};
use crate::request::{self, Changes, Comparison, Finding, Given, ProblemOptions, Response};
use crate::run;

/// An exact decimal number. It prints with all its digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number(String);

impl Number {
    pub(super) fn of(instance: &Instance, cost: Cost) -> Self {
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

pub(super) fn quality(instance: &Instance, cost: Option<Cost>) -> Option<f64> {
    let figures = Figures::of(instance);
    cost.filter(|_| figures.is_quality()).map(|cost| figures.float(cost))
}

/// How weights were rounded.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rounding {
    /// To how many decimals. For modularity this may be negative, or very large.
    pub decimals: i32,
    /// No solution's cost, or quality, differs by more than this on the weights that were given.
    pub error: f64,
}

/// What a search established, or what a certificate proves.
#[derive(Clone, Debug)]
pub struct Answer(Arc<Response>);

impl Answer {
    /// `response` is not about an invalid solution.
    pub(super) fn of(response: Response) -> Self {
        Self(Arc::new(response))
    }

    fn known(&self) -> &run::Answer {
        self.0.answer().expect("only an invalid solution has no answer")
    }

    fn instance(&self) -> &Instance {
        &self.0.posed.instance
    }

    fn solution(&self) -> Option<&Solution> {
        self.0.solution()
    }

    fn finite_bound(&self) -> Option<Cost> {
        self.known().lower_bound.filter(|&bound| bound != INFEASIBLE)
    }

    fn changes(&self) -> Option<Changes> {
        Some(request::changes(self.instance(), self.solution()?))
    }

    fn named(&self, pairs: Vec<(Vertex, Vertex)>) -> Vec<(&str, &str)> {
        pairs.into_iter().map(|(u, v)| (self.instance().name(u), self.instance().name(v))).collect()
    }

    /// The problem and its options, as the command line spells them.
    pub fn problem(&self) -> String {
        self.instance().problem_with_options()
    }

    /// What is known.
    pub fn status(&self) -> Status {
        self.known().status
    }

    /// Whether the checker accepted a proof of this very cost and bound, or of infeasibility.
    pub fn certified(&self) -> bool {
        self.known().certified()
    }

    /// The text of that proof, if a search made it. [`check`](super::check) takes it.
    pub fn certificate(&self) -> Option<&[u8]> {
        self.known().certificate.as_deref()
    }

    /// The solution's cost. For modularity and CPM it is scaled: see [`Answer::quality`].
    pub fn cost(&self) -> Option<Number> {
        self.known().cost.map(|cost| Number::of(self.instance(), cost))
    }

    /// No solution costs less. None if no bound is known, or there is no solution of any cost.
    pub fn lower_bound(&self) -> Option<Number> {
        self.finite_bound().map(|bound| Number::of(self.instance(), bound))
    }

    /// Modularity and CPM: the solution's quality.
    pub fn quality(&self) -> Option<f64> {
        quality(self.instance(), self.known().cost)
    }

    /// Modularity and CPM: the most that any partition can reach, to a float's precision.
    pub fn quality_bound(&self) -> Option<f64> {
        quality(self.instance(), self.finite_bound())
    }

    /// The certified distance between the solution's value and the bound, as a share of the former.
    pub fn gap(&self) -> Option<f64> {
        self.known().gap()
    }

    /// The chance that a randomized method missed a solution, or a better one.
    pub fn failure_probability(&self) -> Option<f64> {
        self.known().failure_probability
    }

    /// The solution's clusters, by vertex name.
    pub fn clusters(&self) -> Option<Vec<Vec<&str>>> {
        let names = |members: &Vec<Vertex>| members.iter().map(|&v| self.instance().name(v)).collect();
        Some(self.solution()?.clusters.iter().map(names).collect())
    }

    /// Each vertex's position in [`Answer::clusters`]. A vertex that is deleted, or outside the one
    /// cluster, has none.
    pub fn labels(&self) -> Option<Vec<Option<usize>>> {
        Some(request::labels(self.instance(), self.solution()?))
    }

    /// The edges that the solution inserts, if the problem allows any.
    ///
    /// Past ten million, only those that cost something are given, and None if those are too many.
    pub fn inserted_edges(&self) -> Option<Vec<(&str, &str)>> {
        Some(self.named(self.changes()?.inserted_edges?))
    }

    /// The edges that the solution deletes, if the problem's cost counts them.
    pub fn deleted_edges(&self) -> Option<Vec<(&str, &str)>> {
        Some(self.named(self.changes()?.deleted_edges?))
    }

    /// The vertices that the solution deletes, if the problem's cost counts them.
    pub fn deleted_vertices(&self) -> Option<Vec<&str>> {
        Some(self.changes()?.deleted_vertices?.into_iter().map(|v| self.instance().name(v)).collect())
    }

    /// What was assumed or ignored, such as the graph's weights, in words for people.
    pub fn notices(&self) -> &[String] {
        &self.0.posed.notices
    }

    /// Which of `weights`, `directions`, `loops` and `repeats` the graph had and the problem left out.
    pub fn ignored(&self) -> Vec<&'static str> {
        self.0.posed.ignored_names()
    }

    /// None if the weights are exactly those that were given.
    pub fn rounding(&self) -> Option<Rounding> {
        let error = self.instance().rounding_error()?.parse().ok()?;
        Some(Rounding { decimals: self.instance().rounding?.decimals, error })
    }

    /// Verifies that this answer is about `graph`, by names, edges and weights in any order, and gives
    /// what it leaves out of that graph, as [`Answer::ignored`] does. A difference is [`Error::Mismatch`].
    ///
    /// ```
    /// use clustercert::{Error, Graph, Options, Problem, check, solve};
    ///
    /// let graph = Graph::from_weighted_edges([("a", "b", 1.0 / 3.0), ("b", "c", 0.7), ("c", "c", 1.0)])?;
    /// let answer = solve(&Problem::modularity().weighted(), &graph, &Options::default())?;
    /// let proved = check(answer.certificate().unwrap())?;
    /// assert_eq!(proved.compare(&graph)?, ["loops"]);
    /// let other = Graph::from_weighted_edges([("a", "b", 0.33), ("b", "c", 0.7)])?;
    /// assert!(matches!(proved.compare(&other), Err(Error::Mismatch { .. })));
    /// # Ok::<(), clustercert::Error>(())
    /// ```
    pub fn compare(&self, graph: &Graph) -> Result<Vec<&'static str>, Error> {
        match request::compare(self.instance(), &graph.given, &ProblemOptions::default())
            .map_err(Error::input)?
        {
            Comparison::Same(posed) => Ok(posed.ignored_names()),
            Comparison::Different(message) => Err(Error::Mismatch { message }),
        }
    }

    /// As [`Answer::compare`], but the answer must be about this very `problem` on the graph. That is
    /// needed where a threshold, or the largest or smallest of repeated edges, was taken.
    pub fn compare_as(&self, problem: &Problem, graph: &Graph) -> Result<Vec<&'static str>, Error> {
        let posed = problem.pose(graph)?;
        match request::difference(self.instance(), &posed.instance) {
            Some(message) => Err(Error::Mismatch { message }),
            None => Ok(posed.ignored_names()),
        }
    }

    /// Judges clusters as [`certify`](super::certify) does, by this answer's bound and with no search.
    /// Of the options, only the gap counts.
    pub fn judge(
        &self,
        clusters: impl IntoIterator<Item = impl IntoIterator<Item = impl ToString>>,
        options: &Options,
    ) -> Result<Judgement, Error> {
        let mut known = Response::clone(&self.0);
        let given = Given::of_clusters(self.instance(), &names_of(clusters), &mut known.posed.notices);
        request::judge(known, given, &options.0).map(Judgement::of).map_err(Error::of_run)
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
    pub(super) fn of(response: Response) -> Self {
        let reason = Summary::of(&response).reason().to_string();
        match response.finding {
            Finding::Judged { judgement: run::Judgement::Valid { verdict, given_cost, .. }, .. } => {
                Self { verdict, reason, valid: Some((given_cost, Answer::of(response))) }
            }
            _ => Self { verdict: Verdict::Invalid, reason, valid: None },
        }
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
        self.valid.as_ref().map(|(cost, best)| Number::of(best.instance(), *cost))
    }

    /// Modularity and CPM: the given solution's quality, unless it is invalid.
    pub fn given_quality(&self) -> Option<f64> {
        self.valid.as_ref().and_then(|(cost, best)| quality(best.instance(), Some(*cost)))
    }

    /// The bound, with a better solution or else the given one. None if that is invalid.
    pub fn best(&self) -> Option<&Answer> {
        self.valid.as_ref().map(|(_, best)| best)
    }
}
