//! Choices of the variable to split on. Any free variable gives a sound tree; a good one gives a small tree.

use super::tuning::LEAST_SHARE_OF_GAP;
use super::{Id, Relaxation};

impl Relaxation {
    /// The free variable nearest to 1/2 among the eligible ones.
    pub fn most_fractional(&self, eligible: impl Fn(Id) -> bool) -> Option<Id> {
        let variables = 0..self.values().len() as Id;
        let free = variables.filter(|&id| self.is_free(id) && eligible(id));
        // Among whole values, the unclipped one prefers the variable that is nearest to changing.
        let distance = |id: Id| (self.unclipped_value(id) - 0.5).abs();
        free.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }

    /// The fractional variable with the largest share in the gap to a solution.
    ///
    /// In a large graph most fractional values only mix equally good solutions, and a split on one
    /// of those gains nothing.
    pub fn largest_share_of_gap(&self, solution: &[bool]) -> Option<Id> {
        let shares = self.shares_of_gap(solution);
        let mut best = None;
        let mut best_score = LEAST_SHARE_OF_GAP;
        for (id, (share, &value)) in shares.iter().zip(self.values()).enumerate() {
            let fractionality = f64::from(value * (1.0 - value));
            let score = share * fractionality.powi(2);
            if score > LEAST_SHARE_OF_GAP && score >= best_score {
                best = Some(id as Id);
                best_score = score;
            }
        }
        best
    }

    /// The gap is the sum of each row's multiplier times the slack that the solution leaves it.
    /// A variable's share is that sum over its own rows.
    fn shares_of_gap(&self, solution: &[bool]) -> Vec<f64> {
        let value = |id: Id| f64::from(u8::from(solution[id as usize]));
        let mut shares = vec![0.0; self.values().len()];
        for shard in self.shards() {
            for triangle in &shard.triangles {
                let [first, second] = triangle.legs;
                let slack = 1.0 + value(triangle.base) - value(first) - value(second);
                for id in [first, second, triangle.base] {
                    shares[id as usize] += f64::from(triangle.multiplier) * slack;
                }
            }
            for row in &shard.rows {
                let terms = row.terms(&shard.words);
                let left_side: f64 = terms.all().map(|(id, coefficient)| coefficient * value(id)).sum();
                let slack = row.limit - left_side;
                if slack > 0.0 {
                    for (id, _) in terms.all() {
                        shares[id as usize] += row.multiplier * slack;
                    }
                }
            }
        }
        shares
    }
}
