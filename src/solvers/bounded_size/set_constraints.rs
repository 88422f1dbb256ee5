//! What the greedy cover asks of the sets that the trees offer.
//!
//! A set is *allowed* if its cut in the tree is at most ρ (budget - weight). Its *ratio* is that cut
//! per uncovered vertex. Only sets within a ceiling on the ratio are looked for, which keeps the
//! tables small. That loses nothing: the best set is within the ceiling if any is, and if none is,
//! the ceiling rises.

use clustercert_checker::Weight;
use itertools::Itertools;

use super::racke::RHO_ONE;
use super::tuning::CEILING_GROWTH;

/// The lists are by vertex.
pub struct SetConstraints {
    pub weights: Vec<Weight>,
    pub is_terminal: Vec<bool>,
    pub is_covered: Vec<bool>,
    pub budget: Weight,
    pub rho: i128,
    /// No set needs a heavier cut than that of all the leaves.
    pub heaviest_cut: Weight,
    pub ceiling: RatioCeiling,
}

impl SetConstraints {
    pub fn raise_ceiling(&mut self) {
        let uncovered = (0..self.weights.len()).filter(|&v| !self.is_covered[v]);
        let lightest_sums = lightest_sums(uncovered.map(|v| self.weights[v]), self.budget);
        self.ceiling = RatioCeiling { ratio: self.ceiling.ratio * CEILING_GROWTH, lightest_sums };
    }

    pub fn allow(&self, weight: Weight, cut: Weight) -> bool {
        let room = i128::from(self.budget - weight);
        cut <= self.heaviest_cut && i128::from(cut) * RHO_ONE <= self.rho.saturating_mul(room)
    }

    /// Whether a part with these sums might grow into a set that is allowed and within the ceiling.
    /// At best it fills its room with the lightest uncovered vertices, and cuts nothing more.
    pub fn might_allow(&self, weight: Weight, cut: Weight, uncovered: usize) -> bool {
        let lightest_sums = &self.ceiling.lightest_sums;
        if !self.ceiling.admits(cut, lightest_sums.len()) || !self.allow(weight, cut) {
            return false;
        }
        let most_added = lightest_sums.partition_point(|&sum| sum <= self.budget - weight);
        self.ceiling.admits(cut, uncovered + most_added)
    }
}

pub struct RatioCeiling {
    pub ratio: f64,
    /// Of the vertices that were uncovered when the ceiling was set.
    lightest_sums: Vec<Weight>,
}

impl RatioCeiling {
    /// No set with a cut of `least_cut` or more has a better ratio.
    pub fn lowest(
        least_cut: Weight,
        uncovered_weights: impl Iterator<Item = Weight>,
        budget: Weight,
    ) -> Self {
        let lightest_sums = lightest_sums(uncovered_weights, budget);
        let most_members = lightest_sums.len().max(1);
        Self { ratio: least_cut as f64 / most_members as f64, lightest_sums }
    }

    pub fn admits(&self, cut: Weight, uncovered: usize) -> bool {
        cut as f64 <= self.ratio * uncovered as f64
    }
}

/// The lightest of the weights, the sum of the lightest two, and so on within the budget.
fn lightest_sums(weights: impl Iterator<Item = Weight>, budget: Weight) -> Vec<Weight> {
    let mut sums = Vec::new();
    let mut sum = 0;
    for weight in weights.sorted_unstable() {
        sum += weight;
        if sum > budget {
            break;
        }
        sums.push(sum);
    }
    sums
}
