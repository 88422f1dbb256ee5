//! Tests someone else's solver against certified answers, and shrinks what it gets wrong.

#[cfg(unix)]
mod command;
mod judge;
#[cfg(unix)]
mod orphans;
#[cfg(unix)]
mod process;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Duration;

use clustercert_checker::{Cost, Instance};

pub use judge::{Defect, Reply, Ruling};
#[cfg(unix)]
pub use {command::Command, process::Launcher};

use super::shrink::{Failing, SHRINKING_TIME, shrink};
use super::{Truth, parallel};
use crate::run::Failure;
use crate::stop::Stop;

/// How long the answer to a case is searched for, unless the user says otherwise.
pub const PROVING_TIME: Duration = Duration::from_secs(60);
/// Each further timeout would take as long again, and show nothing new.
const MOST_TIMEOUTS: usize = 5;

/// One run of the program.
#[derive(Clone, Debug)]
pub struct Attempt {
    pub reply: Reply,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

pub struct Case {
    pub name: String,
    pub instance: Instance,
    /// Proved when the case is run, if it is not known already.
    pub truth: Option<Truth>,
}

pub struct Difftest<'a> {
    /// Fails if the program cannot be run at all.
    pub program: &'a (dyn Fn(&Instance) -> Result<Attempt, String> + Sync),
    /// A valid but costlier answer is then a gap, and no failure.
    pub heuristic: bool,
    /// In the user's units, for a program that decides and does not optimise.
    pub at_most: Option<f64>,
    /// Whether the program is told each case's options and weights, so that shrinking may change them.
    pub free_options: bool,
    pub proving_time: Duration,
    pub threads: usize,
    pub stop: Stop,
}

#[derive(Clone, Debug)]
pub struct Evidence {
    pub defect: Defect,
    pub reason: String,
    /// What the program reached, if it got that far. `INFEASIBLE` if it said so.
    pub cost: Option<Cost>,
    pub attempt: Attempt,
    pub truth: Truth,
}

#[derive(Debug)]
pub struct Found {
    /// The case that was shrunk, with its number.
    pub origin: (usize, String),
    /// How many cases failed in this way.
    pub count: usize,
    pub smallest: Failing<Evidence>,
}

/// A heuristic's answer to one case, in the user's units.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Gap {
    pub case: String,
    pub vertices: usize,
    pub edges: usize,
    /// If not `proved`, the certified bound.
    pub optimum: f64,
    pub proved: bool,
    pub got: f64,
    pub gap: f64,
}

#[derive(Debug, Default)]
pub struct Report {
    pub cases: usize,
    pub right: usize,
    pub undecided: usize,
    /// The cases that the problem or its options do not apply to.
    pub skipped: usize,
    pub failures: BTreeMap<Defect, Found>,
    pub gaps: BTreeMap<usize, Gap>,
    /// Some cases were not run, after a signal or many timeouts.
    pub cut_short: bool,
}

impl Difftest<'_> {
    pub fn run(
        &self,
        cases: usize,
        case: impl Fn(usize) -> Result<Option<Case>, Failure> + Sync,
    ) -> Result<Report, Failure> {
        let report = Mutex::new(Report::default());
        let lock = || report.lock().expect("counting does not panic");
        let test = |number| {
            let Some(Case { name, instance, truth }) = case(number)? else {
                lock().skipped += 1;
                return Ok(());
            };
            if let Some((ruling, attempt, truth)) = self.trial(&instance, truth)? {
                self.record(&mut lock(), (number, name), instance, ruling, attempt, truth);
            }
            Ok(())
        };
        let failure = parallel::for_each(0..cases, self.threads, |number| {
            let timeouts = lock().failures.get(&Defect::Timeout).map_or(0, |found| found.count);
            if self.stop.reached() || timeouts >= MOST_TIMEOUTS {
                return ControlFlow::Break(None);
            }
            test(number).map_or_else(|failure| ControlFlow::Break(Some(failure)), ControlFlow::Continue)
        });
        if let Some(failure) = failure.flatten() {
            return Err(failure);
        }
        let mut report = std::mem::take(&mut *lock());
        report.cut_short = report.cases + report.skipped < cases;
        parallel::for_each(report.failures.values_mut(), self.threads, |found| {
            found.smallest = self.shrunk(found.smallest.clone());
            ControlFlow::<()>::Continue(())
        });
        Ok(report)
    }

    /// None after a signal, which makes the program's answer meaningless.
    fn trial(
        &self,
        instance: &Instance,
        truth: Option<Truth>,
    ) -> Result<Option<(Ruling, Attempt, Truth)>, Failure> {
        let attempt = (self.program)(instance).map_err(Failure::Refused)?;
        let truth = truth.map_or_else(|| Truth::prove(instance, self.proving_time, &self.stop), Ok);
        if self.stop.reached() {
            return Ok(None);
        }
        let truth = truth?;
        let at_most = self.at_most.map(|most| (most * judge::scale(instance) + 1e-6).floor() as Cost);
        Ok(Some((judge::judge(instance, at_most, &truth, &attempt.reply)?, attempt, truth)))
    }

    /// The cost of a heuristic's answer that is merely worse than the best.
    fn excused(&self, ruling: &Ruling, truth: &Truth) -> Option<Cost> {
        match *ruling {
            Ruling::Wrong { defect: Defect::Suboptimal | Defect::WrongClaim, cost: Some(cost), .. } => {
                let worse = cost > truth.upper_bound() && cost != clustercert_checker::INFEASIBLE;
                Some(cost).filter(|_| self.heuristic && worse)
            }
            _ => None,
        }
    }

    fn record(
        &self,
        report: &mut Report,
        origin: (usize, String),
        instance: Instance,
        ruling: Ruling,
        attempt: Attempt,
        truth: Truth,
    ) {
        report.cases += 1;
        let size = |instance: &Instance| (instance.graph.vertex_count(), instance.graph.edge_count());
        let cost = match (self.excused(&ruling, &truth), ruling) {
            (Some(cost), _) => cost,
            (None, Ruling::Right(cost)) => {
                report.right += 1;
                cost
            }
            (None, Ruling::Undecided(cost)) => {
                report.undecided += 1;
                cost
            }
            (None, Ruling::Wrong { defect, cost, reason }) => {
                let smallest =
                    Failing { instance, evidence: Evidence { defect, reason, cost, attempt, truth } };
                let known = report.failures.remove(&defect);
                let count = known.as_ref().map_or(0, |known| known.count) + 1;
                let both = known.into_iter().chain([Found { origin, count, smallest }]);
                let least = both.min_by_key(|found| (size(&found.smallest.instance), found.origin.0));
                report.failures.extend(least.map(|found| (defect, Found { count, ..found })));
                return;
            }
        };
        if self.heuristic && cost != clustercert_checker::INFEASIBLE {
            // Adding 0 turns the quality -0 into 0.
            let value = |cost: Cost| cost as f64 / judge::scale(&instance) + 0.0;
            let ((vertices, edges), proved) = (size(&instance), truth.is_proved());
            let (optimum, got, gap) =
                (value(truth.lower_bound), value(cost), value(cost - truth.lower_bound).abs());
            report.gaps.insert(origin.0, Gap { case: origin.1, vertices, edges, optimum, proved, got, gap });
        }
    }

    fn shrunk(&self, start: Failing<Evidence>) -> Failing<Evidence> {
        let (problem, missing_cost) = (start.instance.problem.clone(), start.instance.missing_cost);
        let wanted = start.evidence.defect;
        shrink(start, &self.stop.within(SHRINKING_TIME), |instance| {
            if !self.free_options && (&instance.problem, instance.missing_cost) != (&problem, missing_cost) {
                return None;
            }
            let (ruling, attempt, truth) = self.trial(instance, None).ok()??;
            match (self.excused(&ruling, &truth), ruling) {
                (None, Ruling::Wrong { defect, cost, reason }) if defect == wanted => {
                    Some(Evidence { defect, reason, cost, attempt, truth })
                }
                _ => None,
            }
        })
    }
}
