//! A `rank` or `stable` row, as docs/certificate/vertex-deletion.md defines them.

use clustercert_checker::Vertex;

use super::graph::DeletionGraph;
use crate::certificate::Text;
use crate::prover::engine::{NewRow, Relaxation};

/// The subsets whose greatest weight is a row's limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RankAxiom {
    /// Those that are a solution by themselves.
    Rank = 0,
    /// Those without edges. No keepable edge may join two of the row's vertices.
    Stable = 1,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct RankTerm {
    pub vertex: Vertex,
    pub weight: u32,
}

/// `Σ weight · kept ≤ limit`.
#[derive(Clone)]
pub struct RankRow {
    pub axiom: RankAxiom,
    /// In increasing order, and each with a weight above 0.
    pub vertices: Vec<Vertex>,
    pub weights: Vec<u32>,
    /// The proof does not state it, so it must be no less than what the checker finds.
    pub limit: u32,
}

impl RankRow {
    pub fn new(axiom: RankAxiom, mut terms: Vec<RankTerm>, limit: u32) -> Self {
        terms.retain(|term| term.weight > 0);
        terms.sort_unstable();
        let (vertices, weights) = terms.into_iter().map(|term| (term.vertex, term.weight)).unzip();
        Self { axiom, vertices, weights, limit }
    }

    /// The distance from the point to the row's half-space, or a negative number.
    pub fn violation(&self, values: &[f32]) -> f32 {
        let mut sum = 0.0;
        let mut squared_norm = 0.0;
        for (&v, &weight) in self.vertices.iter().zip(&self.weights) {
            let weight = weight as f32;
            sum += values[v as usize] * weight;
            squared_norm += weight * weight;
        }
        (sum - self.limit as f32) / f32::sqrt(squared_norm)
    }

    /// The relaxation's variables must be the vertices, in order.
    pub fn add_to(&self, relaxation: &mut Relaxation) {
        let mut plus = Vec::new();
        let mut weighted = Vec::new();
        for (&v, &weight) in self.vertices.iter().zip(&self.weights) {
            if weight == 1 {
                plus.push(v);
            } else {
                weighted.push((v, i64::from(weight)));
            }
        }
        relaxation.add_row(NewRow {
            label: &self.label(),
            plus: &plus,
            weighted: &weighted,
            limit: self.limit.into(),
            ..NewRow::default()
        });
    }

    /// What the engine keeps of a row in order to write it: the axiom, the vertices and the weights.
    pub fn label(&self) -> Vec<u32> {
        [&[self.axiom as u32], self.vertices.as_slice(), self.weights.as_slice()].concat()
    }
}

/// Writes the axiom that a [`RankRow::label`] stands for.
pub fn write_axiom(deletion: &DeletionGraph, label: &[u32], text: &mut Text) {
    let (&axiom, terms) = label.split_first().expect("a label starts with its axiom");
    let (vertices, weights) = terms.split_at(terms.len() / 2);
    text.word(if axiom == RankAxiom::Stable as u32 { "stable" } else { "rank" });
    text.numbers(vertices.iter().map(|&v| deletion.originals[v as usize]));
    text.word(":").numbers(weights.iter().copied());
}
