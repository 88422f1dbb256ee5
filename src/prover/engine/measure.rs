//! The sums behind a bound, with the multipliers rounded as the proof will state them.

use clustercert_checker::Cost;

use super::Id;
use super::shard::Shard;

/// A lower bound on the excess at a node.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bound {
    pub value: f64,
    /// The whole number that the checker will accept.
    pub proved: Cost,
}

/// A multiplier in the proof's units.
#[inline]
pub fn whole(multiplier: f64, unit: f64) -> f64 {
    // Adding 2^52 rounds without a call to the maths library, and larger numbers are whole anyway.
    const WHOLE: f64 = (1u64 << 52) as f64;
    (multiplier * unit + WHOLE) - WHOLE
}

#[derive(Clone, Default)]
pub struct Sums {
    /// `Aᵀy`
    pub loads: Vec<f64>,
    /// `y·r`
    pub limits: f64,
    /// The sum of the sizes of all that was added.
    pub magnitude: f64,
}

impl Sums {
    pub fn reset(&mut self, variables: usize) {
        self.loads.clear();
        self.loads.resize(variables, 0.0);
        (self.limits, self.magnitude) = (0.0, 0.0);
    }

    pub fn add(&mut self, shard: &Shard, unit: f64) {
        let (loads, mut limits) = (self.loads.as_mut_slice(), 0.0);
        for triangle in &shard.triangles {
            let multiplier = whole(triangle.multiplier.into(), unit);
            triangle.legs.iter().for_each(|&id| loads[id as usize] += multiplier);
            loads[triangle.base as usize] -= multiplier;
            limits += multiplier;
        }
        let mut magnitude = 4.0 * limits;
        for head in shard.heads.iter().filter(|head| head.multiplier > 0.0) {
            let (multiplier, terms) = (whole(head.multiplier, unit), head.terms(&shard.words));
            terms.plus.iter().for_each(|&id| loads[id as usize] += multiplier);
            terms.minus.iter().for_each(|&id| loads[id as usize] -= multiplier);
            let mut size = (terms.plus.len() + terms.minus.len()) as f64 + head.limit.abs();
            for (id, coefficient) in terms.weighted() {
                loads[id as usize] += multiplier * coefficient;
                size += coefficient.abs();
            }
            limits += multiplier * head.limit;
            magnitude += multiplier * size;
        }
        self.limits += limits;
        self.magnitude += magnitude;
    }
}

/// The bound in integers, for numbers that floating point would round.
pub fn exact_total(mut reduced: Vec<Cost>, shards: &[Shard], fixed: &[(Id, bool)], unit: f64) -> Cost {
    let mut total = -reduced.iter().map(|&cost| cost.min(0)).sum::<Cost>();
    for shard in shards {
        for triangle in &shard.triangles {
            let multiplier = whole(triangle.multiplier.into(), unit) as Cost;
            triangle.legs.iter().for_each(|&id| reduced[id as usize] += multiplier);
            reduced[triangle.base as usize] -= multiplier;
            total -= multiplier;
        }
        for head in &shard.heads {
            let multiplier = whole(head.multiplier, unit) as Cost;
            for (id, coefficient) in head.terms(&shard.words).all() {
                reduced[id as usize] += multiplier * Cost::from(coefficient as i64);
            }
            total -= multiplier * head.limit as Cost;
        }
    }
    for &(id, value) in fixed {
        total += Cost::from(value) * std::mem::take(&mut reduced[id as usize]);
    }
    total + reduced.iter().map(|&cost| cost.min(0)).sum::<Cost>()
}
