//! Lemmas 13, 14 and 16: the Satellite problem for each measure.
//!
//! The cluster holds a core, and each satellite (a component of the rest) wholly or not at all.
//! Satellites are not adjacent, so a table can decide them one at a time.
//!
//! Where we differ from the paper:
//! - Each table holds the least boundary of the satellites left out, which never exceeds q.
//! - The measures count adjacent pairs rather than edges, so that parallel edges do no harm.
//! - For `nondeg`, capacities are worked out after the satellites that must go have gone, and only
//!   a core vertex that could exceed its capacity gets bins.
//! - Edges of weight 0 join no satellites into one. Where they would mislead a table, `zero_weights`
//!   takes over.

mod nondeg;
mod problem;
mod table;
#[cfg(test)]
mod tests;
mod zero_weights;

use clustercert_checker::{Measure, Vertex};
use fixedbitset::FixedBitSet;
use problem::{Satellite, SatelliteProblem, satellites};

use super::context::RunContext;
use super::measurer::SetMeasurer;
use super::query::{ClusterAnswer, RestrictedQuery};

/// The satellites are the components of `selected` by edges of positive weight, and the core is all
/// other vertices.
pub fn solve(query: &RestrictedQuery, selected: &FixedBitSet, context: &mut RunContext) -> ClusterAnswer {
    let core: Vec<_> = selected.zeroes().map(|u| u as Vertex).collect();
    let core_measure = SetMeasurer::new(query.graph).measure(query.measure, &core);
    if core_measure > query.p {
        return Ok(None);
    }
    let problem = SatelliteProblem { query, core, satellites: satellites(query.graph, selected) };
    let needs_branching = problem.satellites.iter().any(|satellite| misleads_table(satellite, query.measure));
    let left_out = match query.measure {
        _ if needs_branching => zero_weights::solve(&problem, context)?,
        Measure::Size => table::solve_size(&problem, context)?,
        Measure::Nonedge => table::solve_nonedge(&problem, core_measure, context)?,
        Measure::Nondeg => nondeg::solve(&problem, context)?,
    };
    context.steps.count(match query.measure {
        _ if needs_branching => "satellite_zero_weights",
        Measure::Size => "satellite_size",
        Measure::Nonedge => "satellite_nonedge",
        Measure::Nondeg => "satellite_nondeg",
    });
    Ok(left_out.map(|left_out| problem.cluster_without(&left_out)))
}

fn misleads_table(satellite: &Satellite, measure: Measure) -> bool {
    match measure {
        Measure::Size => false,
        Measure::Nonedge => satellite.meets_another,
        // There are only q colours for the links that are cut.
        Measure::Nondeg => satellite.meets_another || satellite.has_zero_weight_link,
    }
}
