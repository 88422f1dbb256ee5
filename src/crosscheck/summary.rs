//! Examines many cases, counts what was compared, and shrinks what went wrong.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Mutex;

use clustercert_checker::{INFEASIBLE, Instance};

use super::compare::{Examination, Fault, Finding, Panel, examine};
use super::parallel;
use super::shrink::{Failing, SHRINKING_TIME, shrink};
use crate::kind::Kind;
use crate::solvers::kernel;
use crate::table;

/// Counts of one method's answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Tally {
    pub compared: usize,
    pub relations: usize,
    pub skipped: usize,
    pub wrong: usize,
}

/// For each method, how often each of its rules and cases was reached.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[serde(transparent)]
pub struct StepCounts {
    pub by_method: BTreeMap<&'static str, BTreeMap<String, u64>>,
}

impl StepCounts {
    /// Lists every step of the panel's methods, so that those which are not reached show as 0.
    pub fn list_all(&mut self, problem: Kind, panel: &Panel) {
        for method in panel.names() {
            for step in table::known_steps(problem, method) {
                self.add(method, step, 0);
            }
        }
    }

    pub fn absorb(&mut self, other: &Self) {
        for (method, counts) in &other.by_method {
            for (step, &times) in counts {
                self.add(method, step, times);
            }
        }
    }

    fn add(&mut self, method: &'static str, step: &str, times: u64) {
        *self.by_method.entry(method).or_default().entry(step.into()).or_default() += times;
    }
}

#[derive(Clone, Debug)]
pub struct Disagreement {
    pub case: usize,
    /// The seed that the methods were given.
    pub seed: u64,
    pub smallest: Failing<Fault>,
}

#[derive(Debug, Default)]
pub struct Summary {
    pub cases: usize,
    pub infeasible: usize,
    /// Further cases, which were built to reach particular steps.
    pub aimed: usize,
    /// The kernel has one too, under its name.
    pub tallies: BTreeMap<&'static str, Tally>,
    pub steps: StepCounts,
    /// One for each method and kind of fault.
    pub disagreements: Vec<Disagreement>,
}

impl Summary {
    /// `case` gives the instance of a number, with the methods' seed.
    pub fn of(
        panel: &Panel,
        numbers: impl Iterator<Item = usize> + Send,
        threads: usize,
        case: impl Fn(usize) -> Option<(Instance, u64)> + Sync,
    ) -> Self {
        let summary = Mutex::new(Self::default());
        parallel::for_each(numbers, threads, |number| {
            if panel.stop.reached() {
                return ControlFlow::Break(());
            }
            if let Some((instance, seed)) = case(number) {
                let examination = examine(panel, &instance, seed);
                summary.lock().expect("counting does not panic").add(number, seed, &instance, examination);
            }
            ControlFlow::Continue(())
        });
        let mut summary = summary.into_inner().expect("counting does not panic");
        summary
            .disagreements
            .sort_by_key(|found| (found.smallest.evidence.method, found.smallest.evidence.kind));
        summary.disagreements = summary.disagreements.into_iter().map(|found| found.shrunk(panel)).collect();
        summary
    }

    pub fn absorb_aimed(&mut self, aimed: Self) {
        self.aimed += aimed.cases;
        self.steps.absorb(&aimed.steps);
        for (method, more) in aimed.tallies {
            let tally = self.tallies.entry(method).or_default();
            tally.compared += more.compared;
            tally.relations += more.relations;
            tally.skipped += more.skipped;
            tally.wrong += more.wrong;
        }
        for found in aimed.disagreements {
            if !self.disagreements.iter().any(|known| known.is_like(&found.smallest.evidence)) {
                self.disagreements.push(found);
            }
        }
    }

    pub fn compared(&self, method: &str) -> usize {
        self.tallies.get(method).map_or(0, |tally| tally.compared)
    }

    fn add(&mut self, case: usize, seed: u64, instance: &Instance, examination: Examination) {
        self.cases += 1;
        self.infeasible += usize::from(examination.optimum == Some(INFEASIBLE));
        for (method, counts) in &examination.steps {
            for (step, times) in counts.as_object().into_iter().flatten() {
                let is_known =
                    || table::known_steps(Kind::of(&instance.problem), method).contains(&step.as_str());
                debug_assert!(is_known(), "{method} does not list its step {step}");
                self.steps.add(method, step, times.as_u64().unwrap_or(0));
            }
        }
        for finding in examination.findings {
            match finding {
                Finding::Agreed(method) => self.tallies.entry(method).or_default().compared += 1,
                Finding::Skipped(method) => self.tallies.entry(method).or_default().skipped += 1,
                Finding::Related(method) => self.tallies.entry(method).or_default().relations += 1,
                Finding::Wrong(evidence) => {
                    self.tallies.entry(evidence.method).or_default().wrong += 1;
                    let known = self.disagreements.iter().position(|known| known.is_like(&evidence));
                    let smallest = Failing { instance: instance.clone(), evidence };
                    let found = Disagreement { case, seed, smallest };
                    match known {
                        Some(i) if case < self.disagreements[i].case => self.disagreements[i] = found,
                        Some(_) => {}
                        None => self.disagreements.push(found),
                    }
                }
            }
        }
    }
}

impl Disagreement {
    fn is_like(&self, fault: &Fault) -> bool {
        let own = &self.smallest.evidence;
        (own.method, own.kind) == (fault.method, fault.kind)
    }

    fn shrunk(self, panel: &Panel) -> Self {
        let methods = panel.subjects.iter().chain(&panel.references).copied();
        let (subjects, mut references): (Vec<_>, Vec<_>) =
            methods.partition(|method| method.name == self.smallest.evidence.method);
        references.sort_by_key(|method| method.name != "brute-force");
        let reducer = panel.reducer.filter(|_| self.smallest.evidence.method == kernel::NAME);
        let narrowed = Panel { subjects, references, reducer, ..panel.clone() };
        let smallest = shrink(self.smallest.clone(), &panel.stop.within(SHRINKING_TIME), |instance| {
            examine(&narrowed, instance, self.seed).findings.into_iter().find_map(|finding| match finding {
                Finding::Wrong(fault) if self.is_like(&fault) => Some(fault),
                _ => None,
            })
        });
        Self { smallest, ..self }
    }
}

/// For the methods' own tests: panics, with a shrunk case, unless the method keeps its guarantee against
/// brute force on these instances of one problem.
#[cfg(test)]
pub fn assert_agrees(method: &crate::method::Method, instances: impl IntoIterator<Item = Instance>) -> Tally {
    let instances: Vec<_> = instances.into_iter().collect();
    let problem = Kind::of(&instances[0].problem);
    let panel = Panel::new(problem, vec![*method], std::time::Duration::MAX, crate::stop::Stop::default());
    let summary = Summary::of(&panel, 0..instances.len(), 1, |i| Some((instances[i].clone(), i as u64)));
    assert!(summary.disagreements.is_empty(), "{:?}", summary.disagreements);
    assert!(summary.compared(method.name) > 0, "{} answered nothing", method.name);
    summary.tallies[method.name]
}
