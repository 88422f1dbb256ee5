//! Families of inequalities. A proof names a member, and the checker builds its row.
//!
//! A proof is about one solution, supposed to cost less than the claimed bound: an optimal one,
//! and among those one with the most clusters. docs/certificate.md proves each family for it.

pub mod deletion;
mod dense;
mod one_cluster;
mod pairs;

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock};

use crate::text::{Words, quoted};
use crate::{Cost, Graph, Instance, Problem, Variable, Vertex};
pub use pairs::pairs_that_may_meet;

/// No line may ask for more work than this.
const MOST_ROW_TERMS: usize = 1 << 23;

/// `Σ coefficient · variable ≤ limit`. A variable may occur more than once.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub terms: Vec<(Variable, i64)>,
    pub limit: Cost,
    /// What it took to find the terms and the limit, for the allowance.
    pub(crate) search_steps: usize,
}

impl Row {
    fn add(&mut self, coefficient: i64, variables: impl IntoIterator<Item = Variable>) {
        self.terms.extend(variables.into_iter().map(|variable| (variable, coefficient)));
    }
}

pub struct Axioms<'a> {
    pub(crate) instance: &'a Instance,
    plain_cluster_editing: bool,
    /// The solution costs less than this.
    bound: Cost,
    /// What many rows would search for again and again is found once.
    edges_in_triangles: OnceLock<Graph>,
    common_neighbour_counts: Mutex<HashMap<(Vertex, Vertex), usize>>,
}

impl<'a> Axioms<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            plain_cluster_editing: instance.is_plain_cluster_editing(),
            bound: Cost::MAX,
            edges_in_triangles: OnceLock::new(),
            common_neighbour_counts: Mutex::default(),
        }
    }

    /// The axioms of a proof that claims this lower bound.
    pub fn below(self, bound: Cost) -> Self {
        Self { bound, ..self }
    }

    /// Adds to an empty row the member of the family `name` that the remaining words describe.
    pub(crate) fn build(&self, name: &str, words: &mut Words, row: &mut Row) -> Result<(), String> {
        match name {
            "star" => self.star(words, row),
            "hub" if self.plain_cluster_editing => self.hub(words, row),
            "rank" if self.instance.problem.deletes_vertices() => self.rank(false, words, row),
            "stable" if self.instance.problem == Problem::CoClusterVertexDeletion => self.rank(true, words, row),
            "common" if matches!(self.instance.problem, Problem::HighlyConnectedDeletion { .. }) => {
                self.common(words, row)
            }
            "majority" if matches!(self.instance.problem, Problem::HighlyConnectedDeletion { .. }) => {
                self.majority(words, row)
            }
            "misses" => self.misses(self.s()?, words, row),
            "plex" => self.plex(self.s()?, words, row),
            _ => Err(format!("{} is not an axiom of {}", quoted(name), self.instance.problem.name())),
        }?;
        words.end()
    }

    /// The row that a line such as `star 0 : 1 2` names.
    pub fn row(&self, line: &str) -> Result<Row, String> {
        let (mut words, mut row) = (Words::of(line), Row::default());
        self.build(words.word()?, &mut words, &mut row).map(|()| row)
    }

    /// The row that a line of an `each` lemma names.
    pub fn cluster_row(&self, line: &str) -> Result<Row, String> {
        let (mut words, mut row) = (Words::of(line), Row::default());
        self.build_for_cluster(words.word()?, &mut words, &mut row).map(|()| row)
    }

    /// Reads vertices up to a colon. Increasing order rules out repeats.
    pub(crate) fn set(&self, words: &mut Words) -> Result<Vec<Vertex>, String> {
        let set: Vec<Vertex> = words.list()?;
        if !set.is_sorted_by(|u, v| u < v) {
            Err("a set's vertices must be in increasing order".into())
        } else if let Some(v) = set.last().filter(|&&v| v as usize >= self.instance.graph.vertex_count()) {
            Err(format!("there is no vertex number {v}"))
        } else {
            Ok(set)
        }
    }
}

fn disjoint(first: &[Vertex], second: &[Vertex]) -> Result<(), String> {
    match first.iter().find(|v| second.binary_search(v).is_ok()) {
        Some(v) => Err(format!("the sets overlap in vertex {v}")),
        None => Ok(()),
    }
}

/// Refuses a row that would speak of all pairs of this many vertices, if that is too many.
fn few_pairs(vertex_count: usize) -> Result<(), String> {
    let pairs = vertex_count.saturating_mul(vertex_count) / 2;
    (pairs <= MOST_ROW_TERMS).then_some(()).ok_or_else(|| "the row is too large".into())
}

fn pairs_within(set: &[Vertex]) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
    set.iter().enumerate().flat_map(|(i, &u)| set[i + 1..].iter().map(move |&v| (u, v)))
}
