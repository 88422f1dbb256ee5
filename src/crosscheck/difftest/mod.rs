//! Tests someone else's solver against certified answers, and shrinks what it gets wrong.

#[cfg(unix)]
mod command;
mod judge;
mod kernel;
#[cfg(unix)]
mod orphans;
#[cfg(unix)]
mod process;
mod reading;
mod report;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Duration;

use clustercert_checker::{Cost, Instance};

pub use judge::{Defect, Reply, Ruling};
pub use kernel::read as read_kernel;
pub use report::{Evidence, Found, Gap, Report};
#[cfg(unix)]
pub use {
    command::{Command, spell_budget},
    process::Launcher,
};

use super::shrink::{Failing, SHRINKING_TIME, shrink};
use super::{Truth, parallel};
use crate::io::SolutionFormat;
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

/// What the program promises.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Exact,
    /// A valid but costlier answer is a gap, and no failure unless it is beyond the ratio.
    Heuristic {
        max_ratio: Option<f64>,
    },
    /// Given a budget, it finds a solution within it or says that there is none.
    Decide,
    /// Given a budget, it gives an instance with the same answer or says that there is no solution.
    Kernel,
}

impl Mode {
    pub fn is_heuristic(self) -> bool {
        matches!(self, Self::Heuristic { .. })
    }

    pub fn takes_budget(self) -> bool {
        matches!(self, Self::Decide | Self::Kernel)
    }
}

/// Gets a budget if the mode takes one. Fails if the program cannot be run at all.
pub type Program<'a> = &'a (dyn Fn(&Instance, Option<Cost>) -> Result<Attempt, String> + Sync);

pub struct Difftest<'a> {
    pub program: Program<'a>,
    pub mode: Mode,
    /// In the user's units: a limit on the cost that the problem's own options set for every case.
    pub at_most: Option<f64>,
    /// Whether the program is told each case's options and weights, so that shrinking may change them.
    pub free_options: bool,
    pub proving_time: Duration,
    pub threads: usize,
    pub stop: Stop,
}

/// One judged run of the program.
struct Trial {
    ruling: Ruling,
    attempt: Attempt,
    budget: Option<Cost>,
    truth: Truth,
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
            if let Some(trial) = self.trial(&instance, truth)? {
                let formats = self.other_formats(&instance, &trial);
                let mut report = lock();
                report.add_formats(formats);
                report.add((number, name), instance, trial, self.mode);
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

    /// Of a case's runs, the first that fails, or else one that is undecided. None after a signal,
    /// which makes the program's answer meaningless.
    fn trial(&self, instance: &Instance, truth: Option<Truth>) -> Result<Option<Trial>, Failure> {
        let run = |budget| (self.program)(instance, budget).map_err(Failure::Refused);
        // A program that cannot start should not wait for a long proof, unless its budgets need that.
        let mut early = if self.mode.takes_budget() { None } else { Some(run(None)?) };
        let truth = truth.map_or_else(|| Truth::prove(instance, self.proving_time, &self.stop), Ok);
        if self.stop.reached() {
            return Ok(None);
        }
        let truth = truth?;
        let mut worst = None;
        for budget in self.budgets(instance, &truth) {
            let attempt = early.take().map_or_else(|| run(budget), Ok)?;
            let ruling = self.rule(instance, budget, &truth, &attempt.reply);
            if self.stop.reached() {
                return Ok(None);
            }
            let trial = Trial { ruling: ruling?, attempt, budget, truth: truth.clone() };
            match trial.ruling {
                Ruling::Wrong { .. } => return Ok(Some(trial)),
                Ruling::Undecided(_) => worst = Some(trial),
                Ruling::Right(_) | Ruling::Worse(_) => worst = worst.or(Some(trial)),
            }
        }
        Ok(worst)
    }

    /// The least budget that is known to have a solution, and the greatest that is known to have none.
    /// No program is expected to take a negative one.
    fn budgets(&self, instance: &Instance, truth: &Truth) -> Vec<Option<Cost>> {
        if !self.mode.takes_budget() {
            return vec![None];
        }
        let graph = &instance.graph;
        let charges: Cost = graph.vertices().map(|v| Cost::from(graph.vertex_weight(v))).sum();
        let everything = Cost::from(graph.total_weight()) + charges;
        // Without a solution, this is a budget that any solution would meet.
        let enough = truth.cost.unwrap_or(everything);
        let mut budgets = vec![Some(enough)];
        if (1..=enough).contains(&truth.lower_bound) {
            budgets.push(Some(truth.lower_bound - 1));
        }
        budgets
    }

    fn rule(
        &self,
        instance: &Instance,
        budget: Option<Cost>,
        truth: &Truth,
        reply: &Reply,
    ) -> Result<Ruling, Failure> {
        if let (Reply::Kernel { instance: kernel, budget: left }, Some(budget)) = (reply, budget) {
            let of_kernel = Truth::prove(kernel, self.proving_time, &self.stop)?;
            let answers = truth.has_solution_within(budget).zip(of_kernel.has_solution_within(*left));
            return Ok(kernel::judge(answers, kernel, *left, truth));
        }
        let limit = self.at_most.map(|most| (most * judge::scale(instance) + 1e-6).floor() as Cost);
        let ruling = judge::judge(instance, budget.or(limit), truth, reply)?;
        Ok(match self.mode {
            Mode::Heuristic { max_ratio } => judge::excuse(instance, truth, max_ratio, ruling),
            _ => ruling,
        })
    }

    /// The formats in which an output that failed would make sense.
    fn other_formats(&self, instance: &Instance, trial: &Trial) -> Vec<SolutionFormat> {
        let Ruling::Wrong { defect, .. } = trial.ruling else { return Vec::new() };
        if self.mode == Mode::Kernel || matches!(defect, Defect::Crash | Defect::Timeout) {
            return Vec::new();
        }
        let readings = reading::every_reading(instance, &trial.attempt.stdout).into_iter();
        let sensible = readings.filter(|reading| {
            let ruling = self.rule(instance, trial.budget, &trial.truth, &reading.reply);
            matches!(ruling, Ok(Ruling::Right(_))) || (defect == Defect::Invalid && reading.is_whole_solution)
        });
        sensible.map(|reading| reading.format).collect()
    }

    fn shrunk(&self, start: Failing<Evidence>) -> Failing<Evidence> {
        let (problem, missing_cost) = (start.instance.problem.clone(), start.instance.missing_cost);
        let wanted = start.evidence.defect;
        shrink(start, &self.stop.within(SHRINKING_TIME), |instance| {
            if !self.free_options && (&instance.problem, instance.missing_cost) != (&problem, missing_cost) {
                return None;
            }
            Evidence::of(self.trial(instance, None).ok()??).filter(|evidence| evidence.defect == wanted)
        })
    }
}
