//! From what a method says to what may be reported.

use std::time::{Duration, Instant};

use clustercert_checker::{Cost, Graph, INFEASIBLE, Instance, Problem, Solution, Weight};

use super::{Answer, Failure, Status};
use crate::kind::Kind;
use crate::method::{Guarantee, Method, Outcome, Refusal, Task};
use crate::{certificate, table};

/// A method's outcome, once the checker has costed its solution.
pub struct Claims {
    method: Method,
    pub outcome: Outcome,
    pub cost: Option<Cost>,
    /// Positive only for an approximate method's clusters, which are then no solution.
    excess: Weight,
    /// The method was stopped or gave up, so it promises nothing beyond its solution and its bound.
    cut_short: bool,
    /// The proof that `auto` was asked for was stopped.
    proof_stopped: bool,
}

impl Claims {
    pub fn of(method: &Method, task: &Task) -> Result<Self, Failure> {
        let mut outcome = (method.run)(task).map_err(|Refusal(why)| Failure::Refused(why))?;
        let cut_short = outcome.gave_up.is_some() || task.stop.reached();
        if cut_short {
            withdraw_guarantee(method.guarantee, &mut outcome);
        }
        let mut claims =
            Self { method: *method, outcome, cost: None, excess: 0, cut_short, proof_stopped: false };
        if let Some(solution) = &claims.outcome.solution {
            let costed = match method.guarantee {
                Guarantee::Approximate => cost_and_excess(task.instance, solution),
                _ => task.instance.cost(solution).map(|cost| (cost, 0)),
            };
            let (cost, excess) = costed.map_err(|why| claims.fault(&format!("is invalid: {why}")))?;
            (claims.cost, claims.excess) = (Some(cost), excess);
        }
        claims.admit(claims.valid_cost())?;
        Ok(claims)
    }

    fn fault(&self, what: &str) -> Failure {
        Failure::Internal(format!("the answer of {} {what}", self.method.name))
    }

    pub fn valid_solution(&self) -> Option<&Solution> {
        self.outcome.solution.as_ref().filter(|_| self.excess == 0)
    }

    fn valid_cost(&self) -> Option<Cost> {
        self.cost.filter(|_| self.excess == 0)
    }

    /// Fails if the lower bound rules out a solution that exists.
    fn admit(&self, cost: Option<Cost>) -> Result<(), Failure> {
        match (cost, self.outcome.lower_bound) {
            (Some(cost), Some(bound)) if cost < bound => {
                Err(self.fault(&format!("rules out a solution of cost {cost}, which exists")))
            }
            _ => Ok(()),
        }
    }

    /// Takes a valid solution in place of the method's, unless the method's is cheaper.
    pub fn offer(&mut self, solution: &Solution, cost: Cost) -> Result<(), Failure> {
        self.admit(Some(cost))?;
        if self.valid_cost().is_none_or(|own| cost <= own) {
            (self.outcome.solution, self.cost, self.excess) = (Some(solution.clone()), Some(cost), 0);
        }
        Ok(())
    }

    /// Replaces a lower bound that has no proof by the one that `auto` proves, and gives the rest
    /// of what `auto` found.
    pub fn prove(&mut self, task: &Task) -> Result<Option<Self>, Failure> {
        if self.outcome.proof.is_some() || self.method.name == "auto" {
            return Ok(None);
        }
        let problem = Kind::of(&task.instance.problem);
        let auto = table::method(problem, "auto")
            .ok_or_else(|| Failure::Refused(format!("no method writes certificates for {problem}")))?;
        let mut proved = Self::of(auto, &Task { known: self.valid_solution(), ..task.clone() })?;
        self.admit(proved.cost)?;
        proved.admit(self.valid_cost())?;
        self.proof_stopped = proved.cut_short;
        if proved.outcome.proof.is_some() {
            self.outcome.lower_bound = proved.outcome.lower_bound;
            self.outcome.proof = proved.outcome.proof.take();
        }
        Ok(Some(proved))
    }

    /// Whether an approximate method's bounds on the cost and the loads stand behind its clusters.
    fn is_approximation(&self) -> bool {
        self.method.guarantee == Guarantee::Approximate && !self.cut_short
    }

    fn status(&self, at_most: Option<Cost>) -> Status {
        let wanted = at_most.unwrap_or(INFEASIBLE - 1);
        let found = self.cost.is_some_and(|cost| cost <= wanted);
        if found && self.valid_cost().is_some() && self.cost == self.outcome.lower_bound {
            Status::Optimal
        } else if found && (self.excess > 0 || self.is_approximation()) {
            Status::Approximate
        } else if found {
            Status::Feasible
        } else if self.outcome.lower_bound.is_some_and(|bound| bound > wanted) {
            Status::Infeasible
        } else {
            Status::Unknown
        }
    }

    pub fn conclude(mut self, task: &Task) -> Result<Answer, Failure> {
        let status = self.status(task.at_most);
        if status == Status::Infeasible {
            (self.outcome.solution, self.cost, self.excess) = (None, None, 0);
        }
        let range = self.valid_cost().zip(self.outcome.lower_bound).filter(|_| task.at_most.is_none());
        let within_gap = range.is_some_and(|(cost, bound)| bound < cost && task.gap.covers(cost, bound));
        let complete = match status {
            Status::Optimal | Status::Infeasible => true,
            Status::Approximate => !self.cut_short,
            Status::Unknown => false,
            Status::Feasible => match self.method.guarantee {
                _ if task.at_most.is_some() || within_gap => true,
                Guarantee::Exact | Guarantee::Approximate => false,
                Guarantee::Randomized => !self.cut_short && !self.proof_stopped,
                Guarantee::Feasibility => true,
            },
        };
        let (certificate, check_time) = self.checked_certificate(task)?.unzip();
        let in_doubt = matches!(status, Status::Feasible | Status::Unknown);
        Ok(Answer {
            status,
            solution: self.outcome.solution,
            cost: self.cost,
            lower_bound: self.outcome.lower_bound,
            complete,
            within_gap,
            check_time,
            certificate,
            budget_excess: (status == Status::Approximate || self.excess > 0).then_some(self.excess),
            failure_probability: self.outcome.failure_probability.filter(|_| in_doubt),
            facts: self.outcome.facts,
        })
    }

    fn checked_certificate(&mut self, task: &Task) -> Result<Option<(Vec<u8>, Duration)>, Failure> {
        let (Some(proof), Some(bound)) = (self.outcome.proof.take(), self.outcome.lower_bound) else {
            return Ok(None);
        };
        let text = certificate::assemble(task.instance, self.valid_solution().zip(self.cost), bound, &proof);
        drop(proof);
        let start = Instant::now();
        let verified = clustercert_checker::check(text.as_slice(), task.threads)
            .map_err(|why| self.fault(&format!("has a proof that the checker refuses: {why}")))?;
        let same_claim = (verified.cost, verified.lower_bound) == (self.valid_cost(), bound);
        if !same_claim || !same_instance(&verified.instance, task.instance) {
            return Err(self.fault("has a certificate that proves something else"));
        }
        drop(verified);
        Ok(Some((text, start.elapsed())))
    }
}

/// Has the outcome of a run that was cut short say so. An exact method's range says it already.
fn withdraw_guarantee(guarantee: Guarantee, outcome: &mut Outcome) {
    if guarantee == Guarantee::Randomized {
        outcome.failure_probability = Some(1.0);
    }
    let needs_words = matches!(guarantee, Guarantee::Randomized | Guarantee::Approximate);
    let stopped = needs_words.then(|| "the method was stopped, so its guarantee does not hold".into());
    if let Some(reason) = outcome.gave_up.take().or(stopped) {
        outcome.facts.push(("reason", reason.into()));
    }
}

/// The cost of clusters that keep every rule but the budget, and how far they exceed it.
fn cost_and_excess(instance: &Instance, solution: &Solution) -> Result<(Cost, Weight), String> {
    let Problem::BoundedSize { budget, terminals } = &instance.problem else {
        return instance.cost(solution).map(|cost| (cost, 0));
    };
    let problem = Problem::BoundedSize { budget: Weight::MAX, terminals: terminals.clone() };
    let cost = Instance { problem, ..instance.clone() }.cost(solution)?;
    let graph = &instance.graph;
    let mut labels = vec![0; graph.vertex_count()];
    let mut loads = vec![0; solution.clusters.len()];
    for (label, members) in solution.clusters.iter().enumerate() {
        for &v in members {
            labels[v as usize] = label;
            loads[label] += graph.vertex_weight(v);
        }
    }
    for (u, v, weight) in graph.edges() {
        let (ours, theirs) = (labels[u as usize], labels[v as usize]);
        if ours != theirs {
            loads[ours] += weight;
            loads[theirs] += weight;
        }
    }
    Ok((cost, loads.into_iter().map(|load| load.saturating_sub(*budget)).fold(0, Weight::max)))
}

/// Equal in all that the problem looks at.
fn same_instance(a: &Instance, b: &Instance) -> bool {
    let priced =
        |instance: &'_ Instance| instance.priced_non_edges.iter().flat_map(Graph::edges).collect::<Vec<_>>();
    (&a.problem, &a.graph, &a.names, a.grid()) == (&b.problem, &b.graph, &b.names, b.grid())
        && (&a.network, a.rounding) == (&b.network, b.rounding)
        && (!a.problem.is_editing() || (a.missing_cost, priced(a)) == (b.missing_cost, priced(b)))
}
