//! The certified answer to an instance, which outside programs are held to and a corpus stores.

use std::time::Duration;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Solution, Verified};

use crate::kind::Kind;
use crate::method::Task;
use crate::run::{self, Failure, Proof};
use crate::stop::Stop;
use crate::table;

#[derive(Clone, Debug)]
pub struct Truth {
    pub solution: Option<Solution>,
    pub cost: Option<Cost>,
    pub lower_bound: Cost,
    pub certificate: Vec<u8>,
}

impl Truth {
    /// Searches on one thread and with one seed, so that a finished proof depends on the instance alone.
    pub fn prove(instance: &Instance, time_limit: Duration, stop: &Stop) -> Result<Self, Failure> {
        let problem = Kind::of(&instance.problem);
        let unproved = || Failure::Refused(format!("no method wrote a certificate for this {problem} case"));
        let auto = table::method(problem, "auto").ok_or_else(unproved)?;
        let task = Task { stop: stop.within(time_limit), ..Task::new(instance) };
        let answer = run::solve(auto, &task, Proof::Required)?;
        let (certificate, lower_bound) = answer.certificate.zip(answer.lower_bound).ok_or_else(unproved)?;
        Ok(Self { solution: answer.solution, cost: answer.cost, lower_bound, certificate })
    }

    /// What the checker finds in a certificate.
    pub fn check(certificate: Vec<u8>) -> Result<(Instance, Self), String> {
        let Verified { instance, solution, cost, lower_bound, .. } =
            clustercert_checker::check(certificate.as_slice(), 1)?;
        Ok((instance, Self { solution, cost, lower_bound, certificate }))
    }

    /// The cost of the best solution known, or `INFEASIBLE`.
    pub fn upper_bound(&self) -> Cost {
        self.cost.unwrap_or(INFEASIBLE)
    }

    /// None if the certified range leaves it open.
    pub fn has_solution_within(&self, budget: Cost) -> Option<bool> {
        let is_found = self.cost.is_some_and(|cost| cost <= budget);
        (is_found || self.lower_bound > budget).then_some(is_found)
    }

    pub fn is_proved(&self) -> bool {
        self.lower_bound == self.upper_bound()
    }

    pub fn status(&self) -> &'static str {
        match (self.is_proved(), self.cost) {
            (true, Some(_)) => "optimal",
            (true, None) => "infeasible",
            (false, Some(_)) => "feasible",
            (false, None) => "unknown",
        }
    }
}
