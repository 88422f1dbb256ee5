//! Families of inequalities. A proof names a member, and the checker builds its row.
//!
//! A proof is about one solution, supposed to cost less than the claimed bound: an optimal one,
//! and among those one with the most clusters. We call it *the solution*, and every row holds for it.
//!
//! `x_uv` is 1 if u and v share a cluster. `x(S:T)` sums x over the pairs between the sets S and T,
//! and `x(S)` over the pairs inside S.

mod bits;
mod deletion;
mod dense;
mod hub;
mod one_cluster;
pub mod rank_search;
mod row;
mod star;

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock};

use crate::text::{Words, quoted};
use crate::{Cost, Graph, Instance, Problem, Variable, Vertex};
use hub::SpareBlocks;
pub use row::Row;

pub struct Axioms<'a> {
    pub(crate) instance: &'a Instance,
    /// The solution costs less than this.
    claimed_bound: Cost,
    spare_blocks: SpareBlocks,

    // Facts about the instance that many rows ask for, and that are found only once.
    is_plain_cluster_editing: bool,
    edges_in_triangles: OnceLock<Graph>,
    common_neighbour_counts: Mutex<HashMap<(Vertex, Vertex), usize>>,
}

impl<'a> Axioms<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            claimed_bound: Cost::MAX,
            spare_blocks: SpareBlocks::default(),
            is_plain_cluster_editing: instance.is_plain_cluster_editing(),
            edges_in_triangles: OnceLock::new(),
            common_neighbour_counts: Mutex::default(),
        }
    }

    /// The axioms of a proof that claims this lower bound.
    pub fn below(self, claimed_bound: Cost) -> Self {
        Self { claimed_bound, ..self }
    }

    /// The member of a family that `words` describe, if the instance's problem has that family.
    pub(crate) fn build(&self, family: &str, words: &mut Words) -> Result<Row, String> {
        match (family, &self.instance.problem) {
            ("star", _) => self.star(words),
            ("hub", _) if self.is_plain_cluster_editing => self.hub(words),
            ("hub", Problem::ClusterEditing) => {
                Err("hub is not an axiom of cluster-editing unless every edit costs 1".into())
            }
            ("rank", problem) if problem.deletes_vertices() => self.rank(words),
            ("stable", Problem::CoClusterVertexDeletion) => self.stable(words),
            ("common", Problem::HighlyConnectedDeletion { .. }) => self.common(words),
            ("majority", Problem::HighlyConnectedDeletion { .. }) => self.majority(words),
            ("misses", &Problem::SplexEditing { s }) => self.misses(s, words),
            ("plex", &Problem::SplexEditing { s }) => self.plex(s, words),
            ("misses" | "plex", _) => Err("this axiom is about s-plexes".into()),
            (_, problem) => Err(format!("{} is not an axiom of {}", quoted(family), problem.name())),
        }
    }

    /// For tests: the row that a line such as `star 0 : 1 2` names.
    pub fn row(&self, line: &str) -> Result<Row, String> {
        let mut words = Words::of(line);
        let row = self.build(words.word()?, &mut words)?;
        words.end()?;
        Ok(row)
    }

    /// For tests: the row that a line of an `each` lemma names.
    pub fn cluster_row(&self, line: &str) -> Result<Row, String> {
        let mut words = Words::of(line);
        let row = self.build_for_cluster(words.word()?, &mut words)?;
        words.end()?;
        Ok(row)
    }

    /// Reads vertices up to a colon. Increasing order rules out repeats.
    pub(crate) fn read_set(&self, words: &mut Words) -> Result<Vec<Vertex>, String> {
        let set: Vec<Vertex> = words.list()?;
        if !set.is_sorted_by(|u, v| u < v) {
            return Err("a set's vertices must be in increasing order".into());
        }
        if let Some(&last) = set.last()
            && last as usize >= self.instance.graph.vertex_count()
        {
            return Err(format!("there is no vertex number {last}"));
        }
        Ok(set)
    }

    pub(crate) fn read_variable(&self, words: &mut Words) -> Result<Variable, String> {
        Variable::read(words.word()?, self.instance.graph.vertex_count())
    }
}
