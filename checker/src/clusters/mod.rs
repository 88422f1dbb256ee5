//! Two rules that look at every permitted cluster. docs/certificate/clusters.md proves them.

mod columns;
mod region;
mod search;

use std::io::BufRead;
use std::sync::Arc;

use crate::number::add;
use crate::text::Lines;
use crate::{Abort, Cost, Instance, Objective, Problem, Vertex};
pub use columns::{Columns, Prices};
pub use region::Region;
pub use search::{ClusterSearch, Goal, MOST_MEMBERS, MOST_PRICE, MOST_SCALE};

/// The steps that may still be taken. A certificate pays for them with lines of its own.
pub struct Work {
    pub steps: i64,
    abort: Option<Abort>,
}

impl Work {
    pub const PER_LINE: i64 = 1 << 24;

    pub fn new(steps: i64) -> Self {
        Self { steps, abort: None }
    }

    #[inline]
    fn spend(&mut self, steps: usize) {
        self.steps = self.steps.saturating_sub_unsigned(steps as u64);
    }

    fn check(&self) -> Result<(), &'static str> {
        self.abort.as_ref().map_or(Ok(()), Abort::check)?;
        (self.steps >= 0).then_some(()).ok_or("the enumeration needs more work lines")
    }

    /// Reads lines `work`, and then the line `last`.
    fn read(lines: &mut Lines<impl BufRead>, last: &str, abort: &Abort) -> Result<Self, String> {
        let mut steps = Self::PER_LINE;
        loop {
            match lines.line()? {
                "work" => steps = steps.saturating_add(Self::PER_LINE),
                line if line == last => return Ok(Self { steps, abort: Some(abort.clone()) }),
                _ => return Err(format!("expected work or {last}")),
            }
        }
    }
}

/// The search of a region with every vertex, and the goal of all solutions that cost less than `bound`.
pub fn cheaper_subgraphs(
    instance: &Instance,
    region: Arc<Region>,
    bound: Cost,
) -> Result<(ClusterSearch, Goal), String> {
    let (graph, total) = (&instance.graph, Cost::from(instance.graph.total_weight()));
    let bound = bound.clamp(0, MOST_PRICE);
    match &instance.problem {
        Problem::IsolatedSubgraph { size } => {
            let prices = graph.vertices().map(|v| (graph.weighted_degree(v) + graph.vertex_weight(v)).into()).collect();
            Ok((ClusterSearch::new(region, *size..=*size, None), Goal { scale: 2, prices, threshold: -bound }))
        }
        Problem::SeededSubgraph { seeds, extra } => {
            // A seed is worth more than all edges together, so a set that lacks one falls short.
            let (mut prices, size) = (vec![0; graph.vertex_count()], seeds.len().saturating_add(*extra));
            seeds.iter().for_each(|&seed| prices[seed as usize] = -total - 1);
            let threshold = (total + 1) * seeds.len() as Cost + (total - bound).max(-1);
            Ok((ClusterSearch::new(region, size..=size, seeds.first().copied()), Goal { scale: 1, prices, threshold }))
        }
        problem => Err(format!("{} is not a subgraph problem", problem.name())),
    }
}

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
    let (region, bound) = (Arc::new(Region::new(instance, objective, part)?), add(objective.floor(), least)?);
    let (mut search, goal) = cheaper_subgraphs(instance, region.clone(), bound)?;
    let mut work = Work::read(lines, "end", abort)?;
    // No subgraph costs less than nothing.
    while let Some(members) = if bound > 0 { search.next(&goal, &mut work)? } else { None } {
        if region.gain(&members, 0, &mut work)? > goal.harmless_gain(&members) {
            return Err(format!("the cluster {members:?} costs less than {bound}"));
        }
    }
    Ok(())
}
