//! The pairs that may share a cluster. A search needs no variable for any other pair.
//!
//! Among the optimal partitions take one with the most clusters. It puts together only pairs that
//! pass the tests here, so the optimum is kept. Each test gives its reason.

use clustercert_checker::{Cost, Instance, Problem, Vertex};

use crate::pair_costs::{PairCosts, pairs};
use crate::query::{Query, Unknown};

pub struct Candidates {
    /// Symmetric, and false on the diagonal.
    allowed: Vec<Vec<bool>>,
}

impl Candidates {
    pub fn all(instance: &Instance) -> Self {
        let row = |u| instance.graph.vertices().map(|v| u != v).collect();
        Self { allowed: instance.graph.vertices().map(row).collect() }
    }

    pub fn new(query: &Query, costs: &PairCosts) -> Result<Self, Unknown> {
        let instance = query.instance;
        let mut candidates = Self::all(instance);
        let attracted = costs.attracted();
        match &instance.problem {
            Problem::HighlyConnectedDeletion { .. } => {
                candidates.retain(query, |candidates, u, v| {
                    candidates.common_neighbours(instance, u, v).count()
                        >= common_neighbours_needed(instance, u, v)
                })?;
            }
            Problem::BoundedSize { terminals, .. } => {
                // Splitting a cluster into its components changes no cost and raises no load.
                let component = components(&attracted);
                candidates.retain(query, |_, u, v| {
                    let both_terminals = terminals.contains(&u) && terminals.contains(&v);
                    component[u as usize] == component[v as usize] && !both_terminals
                })?;
            }
            problem if problem.is_editing() || problem.has_quality() => {
                // No pair across two components has a negative cost, so splitting there loses nothing.
                let component = components(&attracted);
                let savings: Vec<_> = instance.graph.vertices().map(|v| most_saved(instance, v)).collect();
                candidates.retain(query, |candidates, u, v| {
                    component[u as usize] == component[v as usize]
                        && candidates.least_joint_cost(costs, &attracted, u, v)
                            < savings[u as usize] + savings[v as usize]
                })?;
            }
            _ => {}
        }
        Ok(candidates)
    }

    pub fn contains(&self, u: Vertex, v: Vertex) -> bool {
        self.allowed[u as usize][v as usize]
    }

    /// The common neighbours of u and v that may share a cluster with both.
    pub fn common_neighbours(
        &self,
        instance: &Instance,
        u: Vertex,
        v: Vertex,
    ) -> impl Iterator<Item = Vertex> {
        instance.graph.common_neighbours(u, v).filter(move |&w| self.contains(u, w) && self.contains(v, w))
    }

    /// Strikes out the pairs that fail the test until none does, since each may weaken others.
    fn retain(
        &mut self,
        query: &Query,
        passes: impl Fn(&Self, Vertex, Vertex) -> bool,
    ) -> Result<(), Unknown> {
        let mut changed = true;
        while changed {
            changed = false;
            for (u, v) in pairs(query.instance) {
                if u == 0 {
                    query.go_on()?;
                }
                if self.contains(u, v) && !passes(self, u, v) {
                    self.allowed[u as usize][v as usize] = false;
                    self.allowed[v as usize][u as usize] = false;
                    changed = true;
                }
            }
        }
        Ok(())
    }

    /// The least that the pairs at u plus the pairs at v can cost, in a cluster that holds both.
    ///
    /// The pairs at a vertex with company cost less than it saves by leaving edges out. Otherwise it
    /// could leave at no loss, and there would be more clusters. Here that is added up for u and v.
    fn least_joint_cost(&self, costs: &PairCosts, attracted: &[Vec<Vertex>], u: Vertex, v: Vertex) -> Cost {
        let only_to_v = attracted[v as usize].iter().filter(|&&w| w != u && costs.together(u, w) >= 0);
        let mut sum = 2 * costs.together(u, v);
        for &w in attracted[u as usize].iter().chain(only_to_v) {
            if self.contains(u, w) && self.contains(v, w) {
                sum += (costs.together(u, w) + costs.together(v, w)).min(0);
            }
        }
        sum
    }
}

/// How many common neighbours two members of a highly connected set have inside it.
///
/// In a set of k their degrees add up to at least k + 1. Their own edge accounts for 2 of that, and
/// the other k - 2 members for one each, or two if they are common neighbours.
pub fn common_neighbours_needed(instance: &Instance, u: Vertex, v: Vertex) -> usize {
    if instance.graph.adjacent(u, v) { 1 } else { 3 }
}

/// How many others a member of a cluster may miss without an insertion.
pub fn may_miss(instance: &Instance) -> usize {
    match instance.problem {
        Problem::SplexEditing { s } => (s - 1).min(instance.graph.vertex_count()),
        _ => 0,
    }
}

/// The cost of the dearest insertions that v may leave out.
fn most_saved(instance: &Instance, v: Vertex) -> Cost {
    if may_miss(instance) == 0 {
        return 0;
    }
    let missing = instance.graph.vertices().filter(|&u| u != v && !instance.graph.adjacent(u, v));
    let mut costs: Vec<Cost> = missing.map(|u| instance.insertion_cost(u, v).into()).collect();
    costs.sort_unstable();
    costs.iter().rev().take(may_miss(instance)).sum()
}

/// The lowest vertex in the component of each vertex.
fn components(neighbours: &[Vec<Vertex>]) -> Vec<usize> {
    let mut lowest: Vec<_> = (0..neighbours.len()).collect();
    for start in 0..neighbours.len() {
        let mut waiting = vec![start];
        while let Some(v) = waiting.pop() {
            for &u in &neighbours[v] {
                if lowest[u as usize] > lowest[v] {
                    lowest[u as usize] = lowest[v];
                    waiting.push(u as usize);
                }
            }
        }
    }
    lowest
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use clustercert_checker::INFEASIBLE;

    use super::*;
    use crate::meaning::{Meaning, asks_for_partition};
    use crate::small_cases::{holds, instances, optimum, solutions};

    #[test]
    fn the_candidate_pairs_keep_an_optimum() {
        let mut thinned = BTreeSet::new();
        for instance in instances(5).iter().filter(|instance| asks_for_partition(&instance.problem)) {
            let candidates = Candidates::new(&Query::new(instance), &PairCosts::new(instance)).unwrap();
            let struck: Vec<_> = pairs(instance).filter(|&(u, v)| !candidates.contains(u, v)).collect();
            let mut kept = solutions(instance);
            kept.retain(|(solution, _)| {
                !struck.iter().any(|&(u, v)| holds(solution, Meaning::Together(u, v)))
            });
            let best_kept = kept.iter().map(|&(_, cost)| cost).min().unwrap_or(INFEASIBLE);
            assert_eq!(best_kept, optimum(instance), "{instance:?}");
            if !struck.is_empty() {
                thinned.insert(instance.problem.name());
            }
        }
        assert_eq!(thinned.len(), 6, "pairs were struck out only in {thinned:?}");
    }
}
