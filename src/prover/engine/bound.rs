//! The sums behind a bound, with the multipliers rounded as the proof will state them.
//!
//! The bound on the excess is `Σ min(0, reduced cost) - y·r - Σ min(0, cost)`, except that a fixed
//! variable counts its reduced cost times its value. In the proof's units every term is a whole
//! number. Floating point adds those exactly while they are small, and integers take over beyond.
//! So the checker arrives at the very same number.

use clustercert_checker::Cost;

use super::relaxation::Fixing;
use super::shard::Shard;

/// Whole numbers add exactly in an `f64` up to 2^53. A bound adds each cost twice, and the sum of
/// the sizes is itself rounded, so two bits are kept in hand.
pub const MOST_EXACT_MAGNITUDE: f64 = (1u64 << 51) as f64;

/// A lower bound on the excess at a node.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bound {
    pub value: f64,
    /// The whole number that the checker will accept.
    pub proved: Cost,
}

impl Bound {
    /// An excess is a whole number, so a bound on it may be rounded up.
    pub fn from_fraction(numerator: Cost, denominator: Cost) -> Self {
        Self {
            value: numerator as f64 / denominator as f64,
            proved: (numerator + denominator - 1).div_euclid(denominator),
        }
    }
}

/// A multiplier as the proof states it: a whole number of its units.
#[inline]
pub fn in_proof_units(multiplier: f64, unit: f64) -> f64 {
    // Adding 2^52 rounds without a call to the maths library, and larger numbers are whole anyway.
    const NO_FRACTION_BITS: f64 = (1u64 << 52) as f64;
    (multiplier * unit + NO_FRACTION_BITS) - NO_FRACTION_BITS
}

/// `min(0, value)`, without the care for NaN that keeps `f64::min` from being vectorised.
#[inline]
pub fn negative_part(value: f64) -> f64 {
    if value < 0.0 { value } else { 0.0 }
}

/// Some of the rows, each times its multiplier, added up.
#[derive(Clone, Default)]
pub struct RowSum {
    /// `Aᵀy`
    pub coefficients: Vec<f64>,
    /// `y·r`
    pub limit: f64,
    /// The sum of the sizes of all that was added.
    pub magnitude: f64,
}

impl RowSum {
    pub fn reset(&mut self, variables: usize) {
        self.coefficients.clear();
        self.coefficients.resize(variables, 0.0);
        self.limit = 0.0;
        self.magnitude = 0.0;
    }

    pub fn add(&mut self, shard: &Shard, unit: f64) {
        let coefficients = self.coefficients.as_mut_slice();
        let mut limit = 0.0;
        for triangle in &shard.triangles {
            let multiplier = in_proof_units(triangle.multiplier.into(), unit);
            for leg in triangle.legs {
                coefficients[leg as usize] += multiplier;
            }
            coefficients[triangle.base as usize] -= multiplier;
            limit += multiplier;
        }
        // A triangle has three terms and a limit, each of size 1.
        let mut magnitude = 4.0 * limit;
        for row in shard.rows.iter().filter(|row| row.multiplier > 0.0) {
            let multiplier = in_proof_units(row.multiplier, unit);
            let terms = row.terms(&shard.words);
            for &id in terms.plus {
                coefficients[id as usize] += multiplier;
            }
            for &id in terms.minus {
                coefficients[id as usize] -= multiplier;
            }
            let mut size = (terms.plus.len() + terms.minus.len()) as f64 + row.limit.abs();
            for (id, coefficient) in terms.weighted() {
                coefficients[id as usize] += multiplier * coefficient;
                size += coefficient.abs();
            }
            limit += multiplier * row.limit;
            magnitude += multiplier * size;
        }
        self.limit += limit;
        self.magnitude += magnitude;
    }
}

/// The bound in the proof's units, for numbers that floating point would round.
pub fn bound_in_integers(costs: Vec<Cost>, shards: &[Shard], fixed: &[Fixing], unit: f64) -> Cost {
    let mut total = -sum_of_negatives(&costs);
    let mut reduced_costs = costs;
    for shard in shards {
        for triangle in &shard.triangles {
            let multiplier = in_proof_units(triangle.multiplier.into(), unit) as Cost;
            for leg in triangle.legs {
                reduced_costs[leg as usize] += multiplier;
            }
            reduced_costs[triangle.base as usize] -= multiplier;
            total -= multiplier;
        }
        for row in &shard.rows {
            let multiplier = in_proof_units(row.multiplier, unit) as Cost;
            for (id, coefficient) in row.terms(&shard.words).all() {
                reduced_costs[id as usize] += multiplier * Cost::from(coefficient as i64);
            }
            total -= multiplier * row.limit as Cost;
        }
    }
    for &(id, value) in fixed {
        if value {
            total += reduced_costs[id as usize];
        }
        reduced_costs[id as usize] = 0;
    }
    total + sum_of_negatives(&reduced_costs)
}

fn sum_of_negatives(costs: &[Cost]) -> Cost {
    costs.iter().map(|&cost| cost.min(0)).sum()
}
