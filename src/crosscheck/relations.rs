//! Relations between the optima of two instances, which hold without any oracle's word. They also test
//! the definitions, which all methods share.

use std::cmp::Ordering;

use clustercert_checker::{Cost, INFEASIBLE, Instance, Limit, Problem};
use rand::seq::SliceRandom;

use super::compare::{Fault, Finding, Panel, Run, spell};
use super::draft::Draft;
use super::generate::complement;
use crate::kind::Kind;
use crate::method::Method;
use crate::random::seeded;
use crate::table;

/// The complement of a larger graph takes too much memory to be worth a try.
const MOST_COMPLEMENTED_VERTICES: usize = 2000;

pub fn examine(
    panel: &Panel,
    method: &Method,
    instance: &Instance,
    optimum: Cost,
    seed: u64,
) -> Vec<Finding> {
    let mut trial = Trial { panel, method, instance, seed, findings: Vec::new() };
    let draft = Draft::of(instance);

    let mut order: Vec<_> = instance.graph.vertices().collect();
    order.shuffle(&mut seeded(seed));
    trial.expect("renaming", "with the vertices in another order", draft.restricted(&order), optimum, &[]);

    if let Some(combine) = union_rule(&instance.problem) {
        let part = draft.restricted(&order[..order.len().min(3)]);
        let mut union = draft.clone();
        union.append(&part);
        let part = match part.problem {
            Problem::BoundedSize { budget, .. } => {
                Draft { problem: Problem::BoundedSize { budget, terminals: Vec::new() }, ..part }
            }
            _ => part,
        };
        let change = "beside a copy of a part of the graph";
        if let Some(added) = trial.solve("union", change, part) {
            trial.expect("union", change, union, combine(optimum, added), &[]);
        }
    }

    if let Some((kind, change, twin)) = equivalent(instance, &draft) {
        trial.expect(kind, change, twin, optimum, &[]);
    }
    if let Some(problem) = loosened(&instance.problem, instance.unit()) {
        let looser = Draft { problem, ..draft };
        trial.expect("monotonicity", "with its limit raised by 1", looser, optimum, &[Ordering::Less]);
    }
    trial.findings
}

struct Trial<'a> {
    panel: &'a Panel,
    method: &'a Method,
    instance: &'a Instance,
    seed: u64,
    findings: Vec<Finding>,
}

impl Trial<'_> {
    fn solve(&mut self, kind: &'static str, change: &str, draft: Draft) -> Option<Cost> {
        let changed = draft.finish()?;
        let method = match self.method.problems.contains(&Kind::of(&changed.problem)) {
            true => self.method,
            false => table::method(Kind::of(&changed.problem), self.method.name)?,
        };
        match Run::new(self.panel, method, &changed, None, self.seed) {
            Ok(run) => return run.optimum(),
            Err(Finding::Wrong(fault)) => self.report(kind, format!("{change}: {}", fault.message)),
            Err(_) => {}
        }
        None
    }

    /// The draft's optimum equals `expected`, or differs from it in a way that is `also` allowed.
    fn expect(&mut self, kind: &'static str, change: &str, draft: Draft, expected: Cost, also: &[Ordering]) {
        let Some(found) = self.solve(kind, change, draft) else { return };
        if found == expected || also.contains(&found.cmp(&expected)) {
            self.findings.push(Finding::Related(self.method.name));
        } else {
            let (found, expected) = (spell(self.instance, found), spell(self.instance, expected));
            self.report(kind, format!("{change}: finds {found} in place of {expected}"));
        }
    }

    fn report(&mut self, kind: &'static str, message: String) {
        self.findings.push(Finding::Wrong(Fault { method: self.method.name, kind, message }));
    }
}

/// How the optima of two graphs give that of their disjoint union, where they do.
fn union_rule(problem: &Problem) -> Option<fn(Cost, Cost) -> Cost> {
    match problem {
        Problem::ClusterEditing
        | Problem::SplexEditing { .. }
        | Problem::ClusterVertexDeletion
        | Problem::HighlyConnectedDeletion { max_clusters: None }
        | Problem::BoundedSize { .. }
        | Problem::Cpm { .. } => Some(|a, b| if a.max(b) == INFEASIBLE { INFEASIBLE } else { a + b }),
        Problem::LocalPartition { vertex: None, .. } => Some(Cost::max),
        _ => None,
    }
}

/// An instance of another problem with the same optimum.
fn equivalent(instance: &Instance, draft: &Draft) -> Option<(&'static str, &'static str, Draft)> {
    let posed = |problem| Draft { problem, ..draft.clone() };
    let complemented = |problem| {
        let graph =
            Some(&instance.graph).filter(|graph| graph.vertex_count() <= MOST_COMPLEMENTED_VERTICES)?;
        let twin = Draft { edges: complement(graph).ok()?.edges().collect(), ..posed(problem) };
        Some(("complement", "on the complement, as the other vertex deletion", twin))
    };
    match instance.problem {
        Problem::ClusterEditing => {
            Some(("one-plex", "as 1-plex editing", posed(Problem::SplexEditing { s: 1 })))
        }
        Problem::SplexEditing { s: 1 } => {
            Some(("one-plex", "as cluster editing", posed(Problem::ClusterEditing)))
        }
        Problem::ClusterVertexDeletion => complemented(Problem::CoClusterVertexDeletion),
        Problem::CoClusterVertexDeletion => complemented(Problem::ClusterVertexDeletion),
        _ => None,
    }
}

/// The problem with more solutions, at the same costs.
fn loosened(problem: &Problem, unit: i64) -> Option<Problem> {
    let mut looser = problem.clone();
    match &mut looser {
        Problem::SplexEditing { s: value }
        | Problem::HighlyConnectedDeletion { max_clusters: Some(value) }
        | Problem::LocalPartition { limit: Limit::Measure(value), .. } => *value = value.checked_add(1)?,
        Problem::BoundedSize { budget: value, .. }
        | Problem::LocalPartition { limit: Limit::Boundary(value), .. } => {
            *value = value.checked_add(unit)?
        }
        _ => return None,
    }
    Some(looser)
}
