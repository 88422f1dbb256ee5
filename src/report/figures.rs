//! Costs and bounds as people know them: exact decimals, or for modularity and CPM the quality.

use clustercert_checker::{Cost, INFEASIBLE, Instance, Problem, decimal};

#[derive(Clone, Copy, Debug)]
pub struct Figures {
    /// "cost", "modularity" or "quality".
    pub noun: &'static str,
    /// A quality is `-cost / scale`.
    scale: Option<Cost>,
    decimals: u32,
}

impl Figures {
    const FEWEST_DECIMALS: u32 = 4;
    const MOST_DECIMALS: u32 = 15;

    pub fn of(instance: &Instance) -> Self {
        let (noun, decimals) = match instance.problem {
            Problem::Modularity { .. } => ("modularity", Self::FEWEST_DECIMALS),
            Problem::Cpm { .. } => ("quality", Self::FEWEST_DECIMALS),
            _ => ("cost", instance.cost_decimals()),
        };
        Self { noun, scale: instance.quality_scale(), decimals }
    }

    /// With enough decimals that no two of these costs look the same.
    pub fn telling_apart(mut self, costs: &[Option<Cost>]) -> Self {
        let costs = costs.iter().flatten().copied().filter(|&cost| cost != INFEASIBLE);
        let pairs: Vec<_> = costs.clone().flat_map(|a| costs.clone().map(move |b| (a, b))).collect();
        while self.is_quality()
            && self.decimals < Self::MOST_DECIMALS
            && pairs.iter().any(|&(a, b)| a != b && self.value(a) == self.value(b))
        {
            self.decimals += 1;
        }
        self
    }

    /// With as many decimals as a program can use.
    pub fn precise(self) -> Self {
        Self { decimals: if self.is_quality() { Self::MOST_DECIMALS } else { self.decimals }, ..self }
    }

    pub fn is_quality(&self) -> bool {
        self.scale.is_some()
    }

    /// A quality is rounded to the nearest.
    pub fn value(&self, cost: Cost) -> String {
        self.spell(cost, |rest, scale| 2 * rest >= scale)
    }

    /// A bound on the quality is rounded up, so that it stays true. One that a solution of `cost`
    /// attains is that solution's quality, and is spelled like it.
    pub fn bound(&self, bound: Cost, cost: Option<Cost>) -> String {
        if cost == Some(bound) { self.value(bound) } else { self.spell(bound, |rest, _| rest > 0) }
    }

    /// The nearest float to what `value` spells.
    pub fn float(&self, cost: Cost) -> f64 {
        self.precise().value(cost).parse().expect("a decimal is a float")
    }

    pub fn bound_noun(&self) -> &'static str {
        if self.is_quality() { "upper bound" } else { "lower bound" }
    }

    /// The distance between two costs, and its share of the second: "3 (6.00 %)".
    pub fn distance(&self, other: Cost, base: Cost) -> String {
        self.spell_distance(other, base, |size| self.value(size))
    }

    /// As `distance`, but rounded up.
    pub fn distance_at_most(&self, other: Cost, base: Cost) -> String {
        self.spell_distance(other, base, |size| self.bound(size, None))
    }

    fn spell_distance(&self, other: Cost, base: Cost, spell: impl Fn(Cost) -> String) -> String {
        let size = other.abs_diff(base).min(Cost::MAX as u128) as Cost;
        let absolute = spell(if self.is_quality() { -size } else { size });
        match 100.0 * size as f64 / base.unsigned_abs() as f64 {
            percent if !percent.is_finite() => absolute,
            percent if percent < 0.01 => format!("{absolute} (under 0.01 %)"),
            percent if percent >= 10.0 => format!("{absolute} ({percent:.0} %)"),
            percent => format!("{absolute} ({percent:.2} %)"),
        }
    }

    /// By long division, since the cost times a power of ten may overflow.
    fn spell(&self, cost: Cost, rounds_up: fn(Cost, Cost) -> bool) -> String {
        let Some(scale) = self.scale else { return decimal(cost, self.decimals) };
        let quality = cost.saturating_neg();
        let (mut units, mut rest, mut decimals) = (quality.div_euclid(scale), quality.rem_euclid(scale), 0);
        while decimals < self.decimals && units.unsigned_abs() < 1 << 120 && rest < 1 << 123 {
            (units, rest, decimals) = (10 * units + 10 * rest / scale, 10 * rest % scale, decimals + 1);
        }
        decimal(units + Cost::from(rounds_up(rest, scale)), decimals)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const THIRDS: Figures = Figures { noun: "quality", scale: Some(3_000_000), decimals: 4 };

    #[test]
    fn a_bound_is_rounded_outward_and_a_value_to_the_nearest() {
        assert_eq!(THIRDS.value(-1_000_000), "0.3333");
        assert_eq!(THIRDS.bound(-1_000_000, None), "0.3334");
        assert_eq!(THIRDS.bound(-1_000_000, Some(-1_000_000)), "0.3333");
        assert_eq!(THIRDS.value(2_000_000), "-0.6667");
        assert_eq!(THIRDS.bound(2_000_000, None), "-0.6666");
        assert_eq!(THIRDS.bound(-1_500_000, None), "0.5");
    }

    #[test]
    fn close_qualities_get_more_decimals() {
        let figures = THIRDS.telling_apart(&[Some(-1_000_000), None, Some(-1_000_003)]);
        assert_eq!([figures.value(-1_000_000), figures.value(-1_000_003)], ["0.333333", "0.333334"]);
    }

    #[test]
    fn extreme_bounds_do_not_overflow() {
        let whole = Figures { scale: Some(1), ..THIRDS }.precise();
        assert_eq!(whole.bound(Cost::MIN, None), Cost::MAX.to_string());
    }
}
