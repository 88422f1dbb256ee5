//! The `subgraph` rule, for the problems whose solution is one highly connected set of a given size.
//!
//! The cost is written as a price for each member, less a multiple of the set's gain. The search then
//! finds every set that could cost less than the bound, and the lemma holds if none does.

use std::io::BufRead;
use std::sync::Arc;

use super::region::Region;
use super::search::{ClusterSearch, Goal, MOST_PRICE};
use super::work::Work;
use crate::number::add;
use crate::text::Lines;
use crate::{Abort, Cost, Instance, Objective, Problem, Vertex};

/// Checks, up to the line `end`, that the one cluster gives `part` an excess of at least `least`.
pub fn check_subgraph(
    instance: &Instance,
    objective: &Objective,
    part: &[Vertex],
    least: Cost,
    lines: &mut Lines<impl BufRead>,
    abort: &Abort,
) -> Result<(), String> {
    if part.len() != instance.graph.vertex_count() {
        return Err("the lemma must be about every vertex".into());
    }
    let region = Arc::new(Region::new(instance, objective, part)?);
    let bound = add(objective.floor(), least)?;
    let (mut search, goal) = cheaper_subgraphs(instance, region.clone(), bound)?;
    let mut work = Work::read(lines, "end", abort)?;
    // No subgraph costs less than nothing.
    if bound <= 0 {
        return Ok(());
    }
    while search.next_case(&mut work)? {
        while let Some(members) = search.next_cluster(&goal, &mut work)? {
            if region.gain(&members, 0, &mut work)? > goal.harmless_gain(&members) {
                return Err(format!("the cluster {members:?} costs less than {bound}"));
            }
        }
    }
    Ok(())
}

/// The search of a region with every vertex, and the goal of all solutions that cost less than `bound`.
///
/// The steps depend on both, so the prover takes them from here.
pub fn cheaper_subgraphs(
    instance: &Instance,
    region: Arc<Region>,
    bound: Cost,
) -> Result<(ClusterSearch, Goal), String> {
    let graph = &instance.graph;
    // Every cost is in this range, so the same solutions are cheaper, and the search cannot overflow.
    let bound = bound.clamp(0, MOST_PRICE);
    match &instance.problem {
        &Problem::IsolatedSubgraph { size } => {
            // The members' degrees count each edge of the boundary once, and each edge inside twice.
            let price = |v| Cost::from(graph.weighted_degree(v) + graph.vertex_weight(v));
            let goal = Goal { scale: 2, prices: graph.vertices().map(price).collect(), threshold: -bound };
            Ok((ClusterSearch::new(region, size..=size, None), goal))
        }
        Problem::SeededSubgraph { seeds, extra } => {
            // The cost is the weight of all edges less the gain. A seed is worth more than all edges
            // together, so a set that lacks one falls short.
            let total_weight = Cost::from(graph.total_weight());
            let seed_worth = total_weight + 1;
            let mut prices = vec![0; graph.vertex_count()];
            for &seed in seeds {
                prices[seed as usize] = -seed_worth;
            }
            let harmless_gain = (total_weight - bound).max(-1);
            let goal = Goal { scale: 1, prices, threshold: seed_worth * seeds.len() as Cost + harmless_gain };
            let size = seeds.len().saturating_add(*extra);
            Ok((ClusterSearch::new(region, size..=size, seeds.first().copied()), goal))
        }
        problem => Err(format!("{} is not a subgraph problem", problem.name())),
    }
}
