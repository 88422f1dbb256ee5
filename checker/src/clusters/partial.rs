//! A node of the cluster search: the vertices that are chosen, and the candidates that may still join.
//!
//! This is bookkeeping only. It keeps each vertex's edges to both groups counted, and can undo its changes.

use std::sync::Arc;

use super::region::Region;
use super::work::Work;
use crate::{Cost, Vertex, Weight};

/// A vertex's pairs with the chosen vertices and with the candidates.
#[derive(Clone, Default)]
pub struct Attachment {
    pub chosen_neighbours: usize,
    /// The worth of its pairs with the chosen, above what as many unpriced non-edges are worth. So only
    /// edges and priced non-edges change it.
    chosen_worth_above_missing: Cost,
    pub candidate_neighbours: usize,
    /// Of its edges to candidates.
    pub candidate_weight: Weight,
}

impl Attachment {
    /// The most neighbours that the vertex can have in the cluster, if `joining` other candidates join.
    #[inline]
    pub fn most_neighbours(&self, joining: usize) -> usize {
        self.chosen_neighbours + self.candidate_neighbours.min(joining)
    }
}

pub struct PartialCluster {
    region: Arc<Region>,
    /// For every vertex of the region.
    attachments: Vec<Attachment>,
    /// In the order of their choice.
    chosen: Vec<Vertex>,
    /// The candidates, and then the vertices that were chosen or ruled out, latest first.
    pool: Vec<Vertex>,
    candidate_count: usize,
}

impl PartialCluster {
    pub fn new(region: Arc<Region>) -> Self {
        let attachments = vec![Attachment::default(); region.vertices.len()];
        Self { region, attachments, chosen: Vec::new(), pool: Vec::new(), candidate_count: 0 }
    }

    #[inline]
    pub fn chosen(&self) -> &[Vertex] {
        &self.chosen
    }

    #[inline]
    pub fn candidates(&self) -> &[Vertex] {
        &self.pool[..self.candidate_count]
    }

    #[inline]
    pub fn attachment(&self, v: Vertex) -> &Attachment {
        &self.attachments[v as usize]
    }

    /// The weight of v's edges to the `others` chosen vertices that are not v, less the cost of its non-edges.
    #[inline]
    pub fn worth_with_chosen(&self, v: Vertex, others: usize) -> Cost {
        self.attachment(v).chosen_worth_above_missing - self.region.missing_cost * others as Cost
    }

    /// Only before anything is chosen or ruled out.
    pub fn add_candidate(&mut self, v: Vertex, work: &mut Work) {
        self.pool.push(v);
        self.restore_candidate(work);
    }

    /// Returns the vertices that had been added.
    pub fn clear(&mut self, work: &mut Work) -> impl Iterator<Item = Vertex> {
        while !self.chosen.is_empty() {
            self.backtrack(work);
        }
        for position in (0..self.candidate_count).rev() {
            self.rule_out(position, work);
        }
        self.pool.drain(..)
    }

    /// Takes a position among the candidates, which the last of them then moves to.
    pub fn rule_out(&mut self, position: usize, work: &mut Work) {
        let v = self.pool[position];
        self.candidate_count -= 1;
        self.pool.swap(position, self.candidate_count);
        self.count_as_candidate(v, -1, work);
    }

    /// Takes a position among the candidates.
    pub fn choose(&mut self, position: usize, work: &mut Work) {
        let v = self.pool[position];
        self.rule_out(position, work);
        self.chosen.push(v);
        self.count_as_chosen(v, 1, work);
    }

    /// Undoes everything since the last choice, and rules that vertex out instead.
    pub fn backtrack(&mut self, work: &mut Work) {
        let Some(last) = self.chosen.pop() else { return };
        while self.pool[self.candidate_count] != last {
            self.restore_candidate(work);
        }
        self.count_as_chosen(last, -1, work);
    }

    /// Makes a candidate of the vertex after the candidates in the pool.
    fn restore_candidate(&mut self, work: &mut Work) {
        self.count_as_candidate(self.pool[self.candidate_count], 1, work);
        self.candidate_count += 1;
    }

    /// `sign` is 1 if v becomes a candidate, and -1 if it stops being one.
    #[inline]
    fn count_as_candidate(&mut self, v: Vertex, sign: isize, work: &mut Work) {
        work.spend(1 + self.region.graph.degree(v));
        for (u, weight) in self.region.graph.incident(v) {
            let attachment = &mut self.attachments[u as usize];
            attachment.candidate_neighbours = attachment.candidate_neighbours.wrapping_add_signed(sign);
            attachment.candidate_weight += sign as Weight * weight;
        }
    }

    /// `sign` is 1 if v is chosen, and -1 if that is undone.
    fn count_as_chosen(&mut self, v: Vertex, sign: isize, work: &mut Work) {
        let region = &*self.region;
        work.spend(region.graph.degree(v) + region.priced_non_edges.degree(v));
        for (u, weight) in region.graph.incident(v) {
            let attachment = &mut self.attachments[u as usize];
            attachment.chosen_neighbours = attachment.chosen_neighbours.wrapping_add_signed(sign);
            attachment.chosen_worth_above_missing += sign as Cost * (region.missing_cost + Cost::from(weight));
        }
        for (u, cost) in region.priced_non_edges.incident(v) {
            let attachment = &mut self.attachments[u as usize];
            attachment.chosen_worth_above_missing += sign as Cost * (region.missing_cost - Cost::from(cost));
        }
    }
}
