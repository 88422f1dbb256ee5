//! At most p clusters in O*(2^O(√(pk))) (Theorem 18).
//!
//! In a solution of cost at most k, any union of clusters has a boundary of at most k, and a graph
//! with such a solution has only 2^O(√(pk)) cuts that small (Lemma 16). A solution is a chain of
//! them from the empty set up to all vertices, each step adding one highly connected set.
//!
//! Any order of the clusters gives a chain, so we always add the cluster of the first vertex left.
//! A component with more cuts than `cut_bound` allows has no solution, which ends the list early.
//! We give up without an answer if the list outgrows a fixed size before that.

use std::ops::ControlFlow;

use clustercert_checker::{Cost, Graph, INFEASIBLE, Vertex, Weight};
use fixedbitset::FixedBitSet;

use super::cut_bound::most_sides;
use super::method_run::MethodRun;
use super::part::{GraphPart, least_degree};
use super::partitions::{CostedPartition, PartitionAllowance, PartitionFront, max_clusters};
use super::rules::ReducedParts;
use super::small_cuts::list_cuts;
use super::work::{EarlyEnd, SearchWork};
use crate::method::{Outcome, Refusal, Task};
use crate::stop::Stopped;

/// The memory for the list of cuts. Beyond it the method gives up, rather than be killed.
const MOST_BYTES: usize = 1 << 30;
/// What a cut takes beside its bits: the allocator's overhead, and its share of the other arrays.
const EXTRA_BYTES_PER_CUT: usize = 128;
/// Most pairs of cuts are dismissed by one bit, which costs far less than reading the clock.
const CUTS_BETWEEN_CLOCK_READS: usize = 1024;
/// Each budget exceeds the lower bound by this part of what the bound leaves to the search. Every budget
/// lists the cuts anew, which favours long strides, but their number grows fast beyond the optimum.
const BUDGET_GROWTH_DIVISOR: Cost = 8;

pub fn run(task: &Task) -> Result<Outcome, Refusal> {
    let Some(most_clusters) = max_clusters(task.instance) else {
        return Err(Refusal("cut-enumeration needs --max-clusters".into()));
    };
    Ok(MethodRun::outcome_of(task, |run| solve(run, most_clusters)))
}

fn solve(run: &mut MethodRun, most_clusters: usize) -> Result<(), EarlyEnd> {
    let graph = &run.task.instance.graph;
    let reduced = ReducedParts::new(&GraphPart::whole(graph), &mut run.work);
    run.kernel_vertices = Some(reduced.vertices_left());
    if reduced.fewest_clusters() > most_clusters {
        run.raise_bound(INFEASIBLE);
        return Ok(());
    }
    let paid = reduced.settled.cost;
    run.raise_bound(paid);
    let next_budget = |lower_bound: Cost| lower_bound + (lower_bound - paid) / BUDGET_GROWTH_DIVISOR;
    run.try_rising_budgets(graph.edge_count() as Cost, next_budget, |run, budget| {
        let allowance = PartitionAllowance { cost: budget, clusters: Some(most_clusters) };
        let front =
            reduced.solve_parts(allowance, |part, left| best_partitions(part, left, &mut run.work))?;
        if let Some(cheapest) = front.cheapest() {
            run.offer(cheapest);
        }
        Ok(())
    })
}

/// The cheapest chain to a cut with a given number of clusters.
#[derive(Clone, Copy)]
struct CutChain {
    clusters: usize,
    /// Includes the edges that leave the cut.
    cost: Cost,
    /// The chain that this one extends by a cluster. The chain to the empty set has none.
    previous: Option<ChainIndex>,
}

#[derive(Clone, Copy)]
struct ChainIndex {
    cut: usize,
    /// Among the chains to that cut.
    position: usize,
}

impl CutChain {
    fn dominates(&self, other: &Self) -> bool {
        self.clusters <= other.clusters && self.cost <= other.cost
    }
}

fn best_partitions(
    part: &GraphPart,
    allowance: PartitionAllowance,
    work: &mut SearchWork,
) -> Result<PartitionFront, EarlyEnd> {
    let Some(cuts) = cuts_by_size(&part.graph, allowance, work)? else {
        return Ok(PartitionFront::default());
    };
    let chains = best_chains(&part.graph, &cuts, allowance, work)?;
    let last = cuts.len() - 1;
    let mut partitions = Vec::new();
    for whole_chain in &chains[last] {
        let mut clusters = Vec::new();
        let mut cut = last;
        let mut chain = whole_chain;
        while let Some(previous) = chain.previous {
            let added = cuts[cut].difference(&cuts[previous.cut]);
            clusters.push(added.map(|v| part.originals[v]).collect());
            cut = previous.cut;
            chain = &chains[previous.cut][previous.position];
        }
        partitions.push(CostedPartition { clusters, cost: whole_chain.cost });
    }
    Ok(PartitionFront { partitions })
}

/// For each cut, the chains to it that no other dominates. The cuts are in order of size, so those to
/// one cut are complete before any of them is extended.
fn best_chains(
    graph: &Graph,
    cuts: &[FixedBitSet],
    allowance: PartitionAllowance,
    work: &SearchWork,
) -> Result<Vec<Vec<CutChain>>, Stopped> {
    let last = cuts.len() - 1;
    let mut chains: Vec<Vec<CutChain>> = vec![Vec::new(); cuts.len()];
    chains[0].push(CutChain { clusters: 0, cost: 0, previous: None });
    for from in 0..last {
        if chains[from].is_empty() {
            continue;
        }
        let chains_so_far = chains[from].clone();
        let first_left = cuts[from].zeroes().next().expect("only the last cut holds every vertex");
        for to in from + 1..=last {
            if (to - from) % CUTS_BETWEEN_CLOCK_READS == 1 {
                work.stop.check()?;
            }
            if !cuts[to].contains(first_left) || !cuts[from].is_subset(&cuts[to]) {
                continue;
            }
            let Some(added_cost) = cost_of_added_cluster(graph, &cuts[from], &cuts[to]) else {
                continue;
            };
            let clusters_to_come = usize::from(to < last);
            for (position, chain) in chains_so_far.iter().enumerate() {
                let previous = Some(ChainIndex { cut: from, position });
                let longer =
                    CutChain { clusters: chain.clusters + 1, cost: chain.cost + added_cost, previous };
                if allowance.covers(longer.cost, longer.clusters + clusters_to_come) {
                    keep_unless_dominated(&mut chains[to], longer);
                }
            }
        }
    }
    Ok(chains)
}

fn keep_unless_dominated(chains: &mut Vec<CutChain>, new: CutChain) {
    if !chains.iter().any(|kept| kept.dominates(&new)) {
        chains.retain(|kept| !new.dominates(kept));
        chains.push(new);
    }
}

/// The empty set, then every small cut that holds vertex 0. None if they are too many for a solution.
fn cuts_by_size(
    graph: &Graph,
    allowance: PartitionAllowance,
    work: &mut SearchWork,
) -> Result<Option<Vec<FixedBitSet>>, EarlyEnd> {
    let n = graph.vertex_count();
    let budget = allowance.cost as Weight;
    // Half of all sides hold vertex 0.
    let most_with_solution = most_sides(n, allowance.clusters.unwrap_or(n), budget as usize) / 2;
    let most_in_memory = MOST_BYTES / (n / 8 + EXTRA_BYTES_PER_CUT);
    let most_listed = most_with_solution.min(most_in_memory as u64);
    let mut cuts = Vec::new();
    list_cuts(graph, budget, work, |cut| {
        cuts.push(cut);
        if cuts.len() as u64 > most_listed { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    work.steps.add("cuts_listed", cuts.len());
    if cuts.len() as u64 > most_with_solution {
        work.steps.count("too_many_cuts");
        return Ok(None);
    }
    if cuts.len() > most_in_memory {
        return Err(EarlyEnd::TooLarge(format!(
            "the cuts of at most {budget} edges need over 1 GiB of memory"
        )));
    }
    cuts.push(FixedBitSet::with_capacity(n));
    cuts.sort_by_cached_key(|cut| cut.count_ones(..));
    Ok(Some(cuts))
}

/// If `to` adds a highly connected set to `from`, the number of that set's edges that leave `to`. Its
/// edges into `from` are paid already.
fn cost_of_added_cluster(graph: &Graph, from: &FixedBitSet, to: &FixedBitSet) -> Option<Cost> {
    let needed = least_degree(to.difference_count(from));
    let mut leaving = 0;
    for v in to.difference(from) {
        let mut inside = 0;
        for &u in graph.neighbours(v as Vertex) {
            if !to.contains(u as usize) {
                leaving += 1;
            } else if !from.contains(u as usize) {
                inside += 1;
            }
        }
        if inside < needed {
            return None;
        }
    }
    Some(leaving)
}
