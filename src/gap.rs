//! How near the two bounds must come for a search to end.

use clustercert_checker::{Cost, INFEASIBLE, Instance, Limit, Problem};

/// Where weights had to be rounded. Closing the last units of the rounded graph would cost much time,
/// and say nothing about the user's own.
const GAP_AFTER_ROUNDING: f64 = 1e-6;

/// The default lets a search go on until the bounds meet.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gap {
    /// A share of the best cost.
    pub relative: f64,
    /// A range no wider than this is enough too.
    pub absolute: Cost,
}

impl Gap {
    /// What holds unless the user names a gap.
    pub fn usual(instance: &Instance) -> Self {
        let error =
            instance.rounding_error().filter(|_| instance.rounding.is_some_and(|rounding| rounding.needed));
        let Some(error) = error.and_then(|error| error.parse::<f64>().ok()) else { return Self::default() };
        let scale = instance.quality_scale().unwrap_or(Cost::pow(10, instance.cost_decimals()));
        // The error is a certificate's own word, so it excuses only a small share of all there is to weigh.
        let absolute = (error * scale as f64).min(GAP_AFTER_ROUNDING * weight_at_stake(instance) as f64);
        Self { relative: GAP_AFTER_ROUNDING, absolute: absolute as Cost }
    }

    pub fn is_zero(self) -> bool {
        self == Self::default()
    }

    /// How far below the best cost the bound may stay.
    pub fn slack(self, best: Cost) -> Cost {
        if best == INFEASIBLE {
            return 0;
        }
        let size = best.unsigned_abs() as f64;
        let mut relative = self.relative * size;
        // The product may have been rounded up, and the gap that is reported must not exceed the wanted one.
        if relative / size > self.relative {
            relative = relative.next_down();
        }
        self.absolute.max(relative as Cost)
    }

    pub fn covers(self, best: Cost, bound: Cost) -> bool {
        best.saturating_sub(bound) <= self.slack(best)
    }
}

/// In cost units. It is 0 where the cost counts vertices, and only the limit is a weight.
fn weight_at_stake(instance: &Instance) -> Cost {
    let graph = &instance.graph;
    let links: Cost = instance.links().map(|link| Cost::from(link.2).abs()).sum();
    match instance.problem {
        Problem::LocalPartition { limit: Limit::Boundary(_), .. } => 0,
        Problem::Modularity { .. } => instance.quality_scale().unwrap_or(0),
        Problem::Cpm { resolution } => links.saturating_mul(resolution.denominator.into()),
        _ => {
            let priced =
                instance.priced_non_edges.iter().flat_map(|priced| priced.edges().map(|pair| pair.2));
            let others = priced.chain(graph.vertices().map(|v| graph.vertex_weight(v)));
            links + others.map(|weight| Cost::from(weight).abs()).sum::<Cost>()
        }
    }
}
