//! What a run of `difftest` found.

use std::collections::BTreeMap;

use clustercert_checker::{Cost, INFEASIBLE, Instance};

use super::{Attempt, Defect, Mode, Ruling, Trial, judge};
use crate::crosscheck::Truth;
use crate::crosscheck::shrink::Failing;
use crate::io::SolutionFormat;

#[derive(Clone, Debug)]
pub struct Evidence {
    pub defect: Defect,
    pub reason: String,
    /// What the program reached, if it got that far. `INFEASIBLE` if it said so.
    pub cost: Option<Cost>,
    /// What the program was given, if its mode takes one.
    pub budget: Option<Cost>,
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
    /// By a format's name, how many of the failing outputs would make sense in it.
    formats: BTreeMap<&'static str, usize>,
}

impl Evidence {
    pub(super) fn of(trial: Trial) -> Option<Self> {
        let Trial { ruling, attempt, budget, truth } = trial;
        let Ruling::Wrong { defect, cost, reason } = ruling else { return None };
        Some(Self { defect, reason, cost, budget, attempt, truth })
    }
}

fn size(instance: &Instance) -> (usize, usize) {
    (instance.graph.vertex_count(), instance.graph.edge_count())
}

impl Report {
    /// The format that explains most of the failures. A few can fit any format by chance.
    pub fn likely_format(&self) -> Option<&'static str> {
        let failing: usize = self.failures.values().map(|found| found.count).sum();
        let (name, count) = self.formats.iter().max_by_key(|(_, count)| **count)?;
        (2 * count > failing).then_some(name)
    }

    pub(super) fn add_formats(&mut self, formats: Vec<SolutionFormat>) {
        for format in formats {
            *self.formats.entry(format.name()).or_default() += 1;
        }
    }

    pub(super) fn add(&mut self, origin: (usize, String), instance: Instance, trial: Trial, mode: Mode) {
        self.cases += 1;
        let (Ruling::Right(cost) | Ruling::Undecided(cost) | Ruling::Worse(cost)) = trial.ruling else {
            let evidence = Evidence::of(trial).expect("any other ruling is a failure");
            return self.add_failure(Found { origin, count: 1, smallest: Failing { instance, evidence } });
        };
        self.right += usize::from(matches!(trial.ruling, Ruling::Right(_)));
        self.undecided += usize::from(matches!(trial.ruling, Ruling::Undecided(_)));
        if mode.is_heuristic() && cost != INFEASIBLE {
            let (number, case) = origin;
            self.gaps.insert(number, Gap::new(case, &instance, &trial.truth, cost));
        }
    }

    /// Keeps the smallest case of each defect, and the first of those.
    fn add_failure(&mut self, found: Found) {
        let order = |found: &Found| (size(&found.smallest.instance), found.origin.0);
        let defect = found.smallest.evidence.defect;
        match self.failures.get_mut(&defect) {
            Some(known) if order(&found) < order(known) => *known = Found { count: known.count + 1, ..found },
            Some(known) => known.count += 1,
            None => {
                self.failures.insert(defect, found);
            }
        }
    }
}

impl Gap {
    fn new(case: String, instance: &Instance, truth: &Truth, cost: Cost) -> Self {
        // Adding 0 turns the quality -0 into 0.
        let value = |cost: Cost| cost as f64 / judge::scale(instance) + 0.0;
        let (vertices, edges) = size(instance);
        Self {
            case,
            vertices,
            edges,
            optimum: value(truth.lower_bound),
            proved: truth.is_proved(),
            got: value(cost),
            gap: value(cost - truth.lower_bound).abs(),
        }
    }
}
