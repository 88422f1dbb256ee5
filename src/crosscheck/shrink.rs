//! Makes a failing instance smaller for as long as it still fails.
//!
//! This is delta debugging (Zeller and Hildebrandt, "Simplifying and isolating failure-inducing input")
//! on vertices and edges, followed by contractions, simpler weights and smaller options. Unless it is
//! stopped, no single one of these steps applies to the result.

use std::time::Duration;

use clustercert_checker::{Instance, Limit, Problem, Vertex, Weight};

use super::draft::{Draft, Edge};
use crate::stop::Stop;

/// For each failure.
pub const SHRINKING_TIME: Duration = Duration::from_secs(60);

/// An instance, and what went wrong on it.
#[derive(Clone, Debug)]
pub struct Failing<T> {
    pub instance: Instance,
    pub evidence: T,
}

pub fn shrink<T>(start: Failing<T>, stop: &Stop, fails: impl FnMut(&Instance) -> Option<T>) -> Failing<T> {
    let mut search = Search { draft: Draft::of(&start.instance), best: start, fails, stop };
    loop {
        let before = search.draft.clone();
        search.remove_runs(|draft| draft.vertex_weights.len(), without_vertices);
        search.remove_runs(|draft| draft.edges.len(), |draft, run| drop(draft.edges.drain(run)));
        search.remove_runs(
            |draft| draft.priced_non_edges.len(),
            |draft, run| drop(draft.priced_non_edges.drain(run)),
        );
        search.contract_edges();
        search.simplify_weights();
        search.lower_options();
        if search.draft == before {
            return search.best;
        }
    }
}

type Run = std::ops::Range<usize>;

struct Search<'a, T, F> {
    best: Failing<T>,
    draft: Draft,
    fails: F,
    stop: &'a Stop,
}

impl<T, F: FnMut(&Instance) -> Option<T>> Search<'_, T, F> {
    /// Keeps the edit if it changes something and the failure stays.
    fn attempt(&mut self, edit: impl FnOnce(&mut Draft)) -> bool {
        if self.stop.reached() {
            return false;
        }
        let mut draft = self.draft.clone();
        edit(&mut draft);
        let seedless = matches!(&draft.problem, Problem::SeededSubgraph { seeds, .. } if seeds.is_empty());
        if draft == self.draft || draft.vertex_weights.is_empty() || seedless {
            return false;
        }
        let Some(instance) = draft.finish() else { return false };
        let Some(evidence) = (self.fails)(&instance) else { return false };
        self.draft = Draft::of(&instance);
        self.best = Failing { instance, evidence };
        true
    }

    /// Tries to remove halves, then quarters, and in the end single items.
    fn remove_runs(&mut self, count: fn(&Draft) -> usize, remove: fn(&mut Draft, Run)) {
        let mut length = count(&self.draft);
        while length > 0 {
            let mut end = count(&self.draft);
            while end > 0 {
                let start = end.saturating_sub(length);
                self.attempt(|draft| remove(draft, start..end));
                end = start;
            }
            length /= 2;
        }
    }

    /// Shortens the paths and cycles that no removal can.
    fn contract_edges(&mut self) {
        let mut next = 0;
        while let Some(&(kept, gone, _)) = self.draft.edges.get(next) {
            next += usize::from(!self.attempt(|draft| {
                let moved = |v: Vertex| if v == gone { kept } else { v };
                let merged = |&(u, v, w): &Edge| (moved(u).min(moved(v)), moved(u).max(moved(v)), w);
                draft.edges = draft.edges.iter().map(merged).filter(|edge| edge.0 != edge.1).collect();
                draft.edges.sort_unstable();
                draft.edges.dedup_by_key(|edge| (edge.0, edge.1));
                draft.priced_non_edges.retain(|&(u, v, _)| u != kept && v != kept);
                without_vertices(draft, gone as usize..gone as usize + 1);
            }));
        }
    }

    /// Moves each weight towards the one that an unweighted graph would have.
    fn simplify_weights(&mut self) {
        let unit = self.best.instance.unit();
        let vertex_default = if let Problem::BoundedSize { .. } = self.draft.problem { unit } else { 0 };
        self.attempt(|draft| {
            for (_, _, weight) in &mut draft.edges {
                *weight = unit;
            }
        });
        self.attempt(|draft| draft.vertex_weights.fill(vertex_default));
        self.approach(unit, |draft| &mut draft.missing_cost);
        for i in 0..self.draft.edges.len() {
            self.approach(unit, |draft| &mut draft.edges[i].2);
        }
        for i in 0..self.draft.priced_non_edges.len() {
            self.approach(unit, |draft| &mut draft.priced_non_edges[i].2);
        }
        for v in 0..self.draft.vertex_weights.len() {
            self.approach(vertex_default, |draft| &mut draft.vertex_weights[v]);
        }
    }

    fn approach(&mut self, goal: Weight, weight: impl Fn(&mut Draft) -> &mut Weight) {
        let mut step = goal - *weight(&mut self.draft);
        while step != 0 && *weight(&mut self.draft) != goal {
            self.attempt(|draft| *weight(draft) += step);
            step /= 2;
        }
    }

    fn lower_options(&mut self) {
        self.attempt(|draft| match &mut draft.problem {
            Problem::HighlyConnectedDeletion { max_clusters } => *max_clusters = None,
            Problem::BoundedSize { terminals, .. } => terminals.clear(),
            _ => {}
        });
        self.attempt(|draft| match &mut draft.problem {
            Problem::SplexEditing { s: value }
            | Problem::IsolatedSubgraph { size: value }
            | Problem::HighlyConnectedDeletion { max_clusters: Some(value) } => {
                *value -= usize::from(*value > 1)
            }
            Problem::SeededSubgraph { extra: value, .. }
            | Problem::LocalPartition { limit: Limit::Measure(value), .. } => {
                *value = value.saturating_sub(1)
            }
            Problem::BoundedSize { budget: value, .. }
            | Problem::LocalPartition { limit: Limit::Boundary(value), .. } => *value -= (*value + 7) / 8,
            _ => {}
        });
    }
}

fn without_vertices(draft: &mut Draft, run: Run) {
    let kept = (0..draft.vertex_weights.len()).filter(|v| !run.contains(v));
    *draft = draft.restricted(&kept.map(|v| v as Vertex).collect::<Vec<_>>());
}
