//! The point at which rows are sought, between the best solution and the relaxation's values.
//!
//! The rows of an optimal proof are tight for an optimal solution, and so are those that are violated
//! near it. Nothing rests on the choice of the point, since the rows hold wherever they were found.

use clustercert_checker::Vertex;

use super::membership::Membership;
use super::tuning::SETTLED_TOLERANCE;
use crate::prover::models::pairs::Pairs;

pub struct SeparationPoint {
    /// A copy, since the local search may change the best solution during separation.
    best: Membership,
    /// From 0 at the best solution to 1 at the relaxation's values.
    distance: f32,
    /// If present, the point is 0 except on the pairs within this set of vertices.
    region: Option<Vec<bool>>,
}

impl SeparationPoint {
    pub fn new(best: &[u32], distance: f32) -> Self {
        Self { best: best.to_vec(), distance, region: None }
    }

    /// Keeps only the *unsettled* vertices, which are in a pair whose value is not the best solution's,
    /// and those with which they have a positive value.
    pub fn restrict_to_unsettled(&mut self, pairs: &Pairs, values: &[f32]) {
        let mut is_unsettled = vec![false; self.best.len()];
        for &(u, v, id) in pairs.all() {
            if (values[id as usize] - self.value_in_best(u, v)).abs() > SETTLED_TOLERANCE {
                is_unsettled[u as usize] = true;
                is_unsettled[v as usize] = true;
            }
        }
        let mut region = is_unsettled.clone();
        for &(u, v, id) in pairs.all() {
            if values[id as usize] > 0.0 && (is_unsettled[u as usize] || is_unsettled[v as usize]) {
                region[u as usize] = true;
                region[v as usize] = true;
            }
        }
        self.region = Some(region);
    }

    /// The point's value for a pair that has the value `relaxed` in the relaxation.
    #[inline]
    pub fn value(&self, u: Vertex, v: Vertex, relaxed: f32) -> f32 {
        match &self.region {
            Some(region) if !region[u as usize] || !region[v as usize] => 0.0,
            _ => self.distance * relaxed + (1.0 - self.distance) * self.value_in_best(u, v),
        }
    }

    #[inline]
    fn value_in_best(&self, u: Vertex, v: Vertex) -> f32 {
        f32::from(self.best[u as usize] == self.best[v as usize])
    }
}
