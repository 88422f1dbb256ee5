//! Judges a solution that someone else found.

use clustercert_checker::{Cost, Instance, Solution};

use super::claims::Claims;
use super::{Answer, Failure, Proof, Status};
use crate::gap::Gap;
use crate::method::{Method, Task};

/// How a given solution compares with the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// No solution is better.
    Optimal,
    /// A better solution was found.
    Suboptimal,
    /// It breaks a rule of the problem.
    Invalid,
    /// No better solution was found, and none was ruled out.
    Undecided,
    /// It is not proved best, but is within the gap of the bound.
    NearOptimal,
}

impl Verdict {
    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Suboptimal => "suboptimal",
            Self::Invalid => "invalid",
            Self::Undecided => "undecided",
            Self::NearOptimal => "near-optimal",
        }
    }
}

#[derive(Clone, Debug)]
pub enum Judgement {
    /// With the reason.
    Invalid(String),
    /// The answer holds the given solution, unless a better one was found.
    Valid { verdict: Verdict, given_cost: Cost, answer: Box<Answer> },
}

impl Judgement {
    fn of(given_cost: Cost, answer: Answer, gap: Gap) -> Self {
        let best = answer.cost.unwrap_or(given_cost);
        let verdict = match answer.lower_bound {
            Some(bound) if bound == given_cost => Verdict::Optimal,
            Some(bound) if given_cost.saturating_sub(bound) <= gap.slack(best) => Verdict::NearOptimal,
            _ if best < given_cost => Verdict::Suboptimal,
            _ => Verdict::Undecided,
        };
        Self::Valid { verdict, given_cost, answer: Box::new(answer) }
    }

    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Invalid(_) => Verdict::Invalid,
            Self::Valid { verdict, .. } => *verdict,
        }
    }
}

/// An `at_most` below the given cost ends the search at the first solution that good. Any other
/// `at_most` is met already, and changes nothing.
pub fn certify(method: &Method, task: &Task, given: &Solution, proof: Proof) -> Result<Judgement, Failure> {
    let given_cost = match task.instance.cost(given) {
        Ok(cost) => cost,
        Err(reason) => return Ok(Judgement::Invalid(reason)),
    };
    let at_most = task.at_most.filter(|&most| most < given_cost);
    let task = Task { known: Some(given), at_most, ..task.clone() };
    (task.progress)(Some(given_cost), None);
    let mut claims = search(method, &task, given_cost, proof)?;
    if let Some(gap) = narrower_gap(&task, &claims, given_cost) {
        let best = claims.cost.unwrap_or(given_cost);
        let closer =
            search(method, &Task { known: claims.valid_solution(), gap, ..task.clone() }, best, proof)?;
        if closer.outcome.lower_bound > claims.outcome.lower_bound {
            claims = closer;
        }
    }
    let answer = claims.conclude(&Task { at_most: None, ..task.clone() })?;
    Ok(Judgement::of(given_cost, answer, task.gap))
}

/// The task's known solution, which costs `known_cost`, stays unless a cheaper one is found.
fn search(method: &Method, task: &Task, known_cost: Cost, proof: Proof) -> Result<Claims, Failure> {
    let mut claims = Claims::of(method, task)?;
    if let Some(known) = task.known {
        claims.offer(known, known_cost)?;
    }
    if proof == Proof::Required
        && let Some(proved) = claims.prove(task)?
        && let (Some(better), Some(cost)) = (proved.valid_solution(), proved.cost)
        && Some(cost) < claims.cost
    {
        claims.offer(better, cost)?;
    }
    Ok(claims)
}

/// A search ends once its best solution is within the gap. If the given one is hardly worse, a
/// slightly better bound shows that it is within the gap too. This is the gap that asks for that bound.
fn narrower_gap(task: &Task, claims: &Claims, given_cost: Cost) -> Option<Gap> {
    let (best, bound) = claims.cost.zip(claims.outcome.lower_bound)?;
    let slack = task.gap.slack(best);
    let is_open = given_cost - best <= slack && given_cost.saturating_sub(bound) > slack;
    let has_ended_on_gap = task.at_most.is_none() && task.gap.covers(best, bound) && !task.stop.reached();
    (is_open && has_ended_on_gap).then(|| Gap { relative: 0.0, absolute: slack - (given_cost - best) })
}

/// Judges a valid solution by what is `known`, with no search.
pub fn judge(
    instance: &Instance,
    mut known: Answer,
    given: &Solution,
    gap: Gap,
) -> Result<Judgement, Failure> {
    let given_cost = match instance.cost(given) {
        Ok(cost) => cost,
        Err(reason) => return Ok(Judgement::Invalid(reason)),
    };
    if Some(given_cost) < known.lower_bound {
        return Err(Failure::Internal(format!("a solution of cost {given_cost} beats a proved bound")));
    }
    if known.cost.is_none_or(|cost| given_cost <= cost)
        || known.budget_excess.is_some_and(|excess| excess > 0)
    {
        known.status = if known.lower_bound == Some(given_cost) { Status::Optimal } else { Status::Feasible };
        known.solution = Some(given.clone());
        known.cost = Some(given_cost);
        known.budget_excess = None;
    }
    Ok(Judgement::of(given_cost, known, gap))
}
