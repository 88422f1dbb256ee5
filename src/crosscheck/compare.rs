//! Runs methods on one instance and holds each to its guarantee.
//!
//! No method is trusted. The checker costs every solution, so the cheapest one refutes any larger lower
//! bound, whoever claimed it. The optimum is known once a bound that stands meets that solution.

use std::time::Duration;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Solution};
use serde_json::Value;

use super::{kernels, panics, relations};
use crate::graphs::cluster_labels;
use crate::kind::Kind;
use crate::method::{Guarantee, Method, Task};
use crate::report::Figures;
use crate::run::{self, Answer, Failure, Proof, Status};
use crate::solvers::kernel::{self, Reducer};
use crate::solvers::steps::{self, Steps};
use crate::stop::Stop;
use crate::table;

/// What randomized methods are asked for, so that a million runs are unlikely to hold one miss.
const FAILURE_PROBABILITY: f64 = 1e-9;
/// A miss counts against a method that gives it less than this chance.
const IMPLAUSIBLE: f64 = 1e-6;

#[derive(Clone)]
pub struct Panel {
    pub subjects: Vec<Method>,
    /// Asked in turn, until one finds the optimum.
    pub references: Vec<Method>,
    /// The problem's kernel, if it is under test.
    pub reducer: Option<Reducer>,
    /// For each run of a method.
    pub time_limit: Duration,
    pub stop: Stop,
}

impl Panel {
    /// The subjects against the oracles that are not among them.
    pub fn new(problem: Kind, subjects: Vec<Method>, time_limit: Duration, stop: Stop) -> Self {
        let others = ["brute-force", "sat", "ilp", "auto"].into_iter();
        let others = others.filter(|name| subjects.iter().all(|subject| subject.name != *name));
        let references = others.filter_map(|name| table::method(problem, name).copied()).collect();
        Self { subjects, references, reducer: None, time_limit, stop }
    }

    /// Those that are under test, the kernel included.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.subjects.iter().map(|method| method.name).chain(self.reducer.map(|_| kernel::NAME))
    }

    /// The named ones against a certificate, for cases that are too large for the oracles.
    pub fn narrowed(&self, problem: Kind, names: &[&str]) -> Self {
        Self {
            subjects: self.subjects.iter().copied().filter(|method| names.contains(&method.name)).collect(),
            references: table::method(problem, "auto").copied().into_iter().collect(),
            reducer: self.reducer.filter(|_| names.contains(&kernel::NAME)),
            ..self.clone()
        }
    }
}

/// A way in which a method was wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub method: &'static str,
    /// Stays the same while the instance is shrunk.
    pub kind: &'static str,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// An answer of this method agrees with another method's.
    Agreed(&'static str),
    /// The method refused or gave up, or no other method found the optimum.
    Skipped(&'static str),
    /// This method's answers for two related instances fit together.
    Related(&'static str),
    Wrong(Fault),
}

pub struct Examination {
    pub findings: Vec<Finding>,
    /// `INFEASIBLE` if there is no solution.
    pub optimum: Option<Cost>,
    /// For each run that counts its steps: the method, and the counts as JSON.
    pub steps: Vec<(&'static str, Value)>,
}

/// One call of a method that gave an answer.
pub struct Run {
    method: Method,
    at_most: Option<Cost>,
    answer: Answer,
    /// It ran out of time, or said why it went no further.
    gave_up: bool,
}

impl Run {
    pub fn new(
        panel: &Panel,
        method: &Method,
        instance: &Instance,
        at_most: Option<Cost>,
        seed: u64,
    ) -> Result<Self, Finding> {
        let stop = panel.stop.within(panel.time_limit);
        let task =
            Task { at_most, seed, stop, failure_probability: FAILURE_PROBABILITY, ..Task::new(instance) };
        match panics::catch(|| run::solve(method, &task, Proof::IfOffered)) {
            Ok(Ok(answer)) => {
                let gave_up = task.stop.reached() || answer.facts.iter().any(|(name, _)| *name == "reason");
                Ok(Self { method: *method, at_most, answer, gave_up })
            }
            Ok(Err(Failure::Refused(_))) => Err(Finding::Skipped(method.name)),
            Ok(Err(Failure::Internal(why))) => Err(wrong(method, at_most, instance, "invalid", &why)),
            Err(message) => Err(wrong(method, at_most, instance, "panic", &message)),
        }
    }

    fn steps(&self) -> Option<(&'static str, Value)> {
        let (_, counts) = self.answer.facts.iter().find(|(name, _)| *name == steps::FIELD)?;
        Some((self.method.name, counts.clone()))
    }

    fn valid_cost(&self) -> Option<Cost> {
        self.answer.cost.filter(|_| self.answer.budget_excess.unwrap_or(0) == 0)
    }

    /// The optimum, if this run claims to know it.
    pub fn optimum(&self) -> Option<Cost> {
        self.answer.lower_bound.filter(|&bound| bound == self.valid_cost().unwrap_or(INFEASIBLE))
    }

    /// Whether the answer keeps the method's promise, which cannot be told of a run that gave up.
    fn keeps_promise(&self, instance: &Instance, optimum: Cost) -> Result<bool, (&'static str, String)> {
        let answer = &self.answer;
        if self.method.name == "auto" && answer.complete && !answer.certified() {
            return Err(("uncertified", "gives no certificate".into()));
        }
        let wanted = self.at_most.unwrap_or(optimum.min(INFEASIBLE - 1));
        let missed = optimum <= wanted && self.valid_cost().is_none_or(|cost| cost > wanted);
        let miss = || {
            let found = spell(instance, self.valid_cost().unwrap_or(INFEASIBLE));
            Err(("miss", format!("finds {found}, and the optimum is {}", spell(instance, optimum))))
        };
        match self.method.guarantee {
            Guarantee::Randomized if !self.gave_up => {
                let chance = answer.failure_probability.unwrap_or(FAILURE_PROBABILITY);
                if missed && chance < IMPLAUSIBLE { miss() } else { Ok(!missed) }
            }
            Guarantee::Exact if missed && !self.gave_up && answer.status == Status::Feasible => miss(),
            Guarantee::Approximate if optimum != INFEASIBLE && answer.complete && !self.gave_up => {
                self.within_bounds(instance, optimum).map_err(|why| ("approximation", why))?;
                Ok(true)
            }
            Guarantee::Approximate => Ok(answer.complete && !self.gave_up),
            _ => Ok(answer.complete),
        }
    }

    fn within_bounds(&self, instance: &Instance, optimum: Cost) -> Result<(), String> {
        let fact = |wanted: &str| {
            let value = self.answer.facts.iter().find(|(name, _)| *name == wanted);
            value.and_then(|(_, value)| value.as_f64()).ok_or(format!("does not report {wanted}"))
        };
        let (Some(solution), Some(cost)) = (&self.answer.solution, self.answer.cost) else {
            return Err("gives no clusters".into());
        };
        let exceeds = |value: f64, bound: f64| value > bound * (1.0 + 1e-9);
        let load = largest_load(instance, solution) as f64 / instance.unit() as f64;
        let (reported, load_bound, factor) =
            (fact("largest_load")?, fact("load_bound")?, fact("cost_factor")?);
        fact("rho")?;
        if exceeds(load, reported) || exceeds(reported, load) {
            Err(format!("reports a largest load of {reported}, and it is {load}"))
        } else if exceeds(load, load_bound) {
            Err(format!("has a cluster of load {load}, above its bound of {load_bound}"))
        } else if exceeds(cost as f64, factor * optimum as f64) {
            let (cost, optimum) = (spell(instance, cost), spell(instance, optimum));
            Err(format!("finds {cost}, more than {factor} times the optimum of {optimum}"))
        } else {
            Ok(())
        }
    }
}

fn largest_load(instance: &Instance, solution: &Solution) -> Cost {
    let graph = &instance.graph;
    let labels = cluster_labels(graph.vertex_count(), &solution.clusters);
    let share = |&v: &u32| {
        let leaving = graph.incident(v).filter(|&(u, _)| labels[u as usize] != labels[v as usize]);
        Cost::from(graph.vertex_weight(v) + leaving.map(|(_, weight)| weight).sum::<i64>())
    };
    solution.clusters.iter().map(|members| members.iter().map(share).sum()).max().unwrap_or(0)
}

/// A cost as the user knows it.
pub fn spell(instance: &Instance, cost: Cost) -> String {
    let figures = Figures::of(instance).telling_apart(&[Some(cost), Some(cost - 1)]);
    if cost == INFEASIBLE {
        "no solution".into()
    } else {
        format!("{} {}", figures.noun, figures.value(cost))
    }
}

fn wrong(
    method: &Method,
    at_most: Option<Cost>,
    instance: &Instance,
    kind: &'static str,
    what: &str,
) -> Finding {
    let asked = at_most.map(|most| format!("asked for {} or better: ", spell(instance, most)));
    Finding::Wrong(Fault { method: method.name, kind, message: asked.unwrap_or_default() + what })
}

/// Optimises with every subject, asks those that decide for the optimum and for one less, tries the
/// relations on one of them, and tests the kernel.
pub fn examine(panel: &Panel, instance: &Instance, seed: u64) -> Examination {
    let mut findings = Vec::new();
    let mut ask = |method: &Method, at_most| {
        Run::new(panel, method, instance, at_most, seed).map_err(|finding| findings.push(finding)).ok()
    };
    let mut runs: Vec<_> = panel.subjects.iter().filter_map(|method| ask(method, None)).collect();
    let subjects = runs.len();
    for method in &panel.references {
        runs.extend(ask(method, None));
        if runs[subjects..].iter().any(|run| run.optimum().is_some()) {
            break;
        }
    }
    if let Some(best) = runs.iter().filter_map(Run::valid_cost).min() {
        let decides = |run: &&Run| matches!(run.method.guarantee, Guarantee::Exact | Guarantee::Randomized);
        let deciders = runs[..subjects].iter().filter(decides).filter(|run| !run.gave_up);
        let questions: Vec<_> =
            deciders.flat_map(|run| [(run.method, best), (run.method, best - 1)]).collect();
        runs.extend(questions.iter().filter_map(|(method, at_most)| ask(method, Some(*at_most))));
    }

    let cheapest = runs.iter().filter_map(|run| Some((run.valid_cost()?, run.method.name))).min();
    let (best, finder) = cheapest.unwrap_or((INFEASIBLE, ""));
    let provers: Vec<_> =
        runs.iter().filter(|run| run.answer.lower_bound == Some(best)).map(|run| run.method.name).collect();
    for run in &runs {
        let name = run.method.name;
        let verdict = match run.answer.lower_bound {
            Some(bound) if bound > best => {
                let claim = match bound {
                    INFEASIBLE => "says that there is no solution".into(),
                    _ => format!("says that nothing is better than {}", spell(instance, bound)),
                };
                Err(("false-bound", format!("{claim}, and {finder} finds {}", spell(instance, best))))
            }
            _ if provers.is_empty() => Ok(false),
            _ => run.keeps_promise(instance, best),
        };
        findings.push(match verdict {
            Ok(true) if provers.iter().any(|&prover| prover != name) => Finding::Agreed(name),
            Ok(_) => Finding::Skipped(name),
            Err((kind, what)) => wrong(&run.method, run.at_most, instance, kind, &what),
        });
    }

    let right: Vec<_> = runs[..subjects].iter().filter(|run| run.optimum() == Some(best)).collect();
    if let Some(run) = right.get((seed % right.len().max(1) as u64) as usize) {
        findings.extend(relations::examine(panel, &run.method, instance, best, seed));
    }
    let optimum = (!provers.is_empty()).then_some(best);
    let mut steps: Vec<_> = runs.iter().filter_map(Run::steps).collect();
    if let Some((reducer, optimum)) = panel.reducer.zip(optimum) {
        for budget in kernels::budgets(instance, optimum) {
            let mut reached = Steps::default();
            findings.push(kernels::examine(panel, reducer, instance, optimum, budget, &mut reached));
            steps.push((kernel::NAME, reached.fact().1));
        }
    }
    Examination { findings, optimum, steps }
}
