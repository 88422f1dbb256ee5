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
use super::partitions::{Allowance, Frontier, Part, Partition, max_clusters};
use super::rules::Reduced;
use super::search::{Halt, Search, Work};
use super::small_cuts::list_cuts;
use crate::method::{Outcome, Refusal, Task};

const MOST_BYTES: usize = 1 << 30;

pub fn run(task: &Task) -> Result<Outcome, Refusal> {
    let Some(most_clusters) = max_clusters(task.instance) else {
        return Err(Refusal("cut-enumeration needs --max-clusters".into()));
    };
    Ok(Search::run(task, |search| {
        let reduced = Reduced::new(&Part::whole(&task.instance.graph), &mut search.work);
        search.kernel_vertices = Some(reduced.vertices_left());
        search.raise(if reduced.fewest_clusters() > most_clusters {
            INFEASIBLE
        } else {
            reduced.settled.cost
        });
        let within = |search: &mut Search, cost| {
            let allowance = Allowance { cost, clusters: Some(most_clusters) };
            let found =
                reduced.solve_parts(allowance, |part, left| best_chains(part, left, &mut search.work))?;
            found.cheapest().into_iter().for_each(|found| search.offer(found.clusters, found.cost));
            Ok(())
        };
        let budget_for = |least| least + (least - reduced.settled.cost) / 8;
        search.deepen(task.instance.graph.edge_count() as Cost, budget_for, within)
    }))
}

/// The cheapest chain to a cut with a given number of clusters.
#[derive(Clone, Copy)]
struct Chain {
    clusters: usize,
    /// Includes the edges that leave the cut.
    cost: Cost,
    /// The cut before, and which of its chains this one extends.
    previous: (usize, usize),
}

fn best_chains(part: &Part, allowance: Allowance, work: &mut Work) -> Result<Frontier, Halt> {
    let Some(cuts) = cuts_by_size(&part.graph, allowance, work)? else { return Ok(Frontier::default()) };
    let last = cuts.len() - 1;
    let mut chains: Vec<Vec<Chain>> = vec![Vec::new(); cuts.len()];
    chains[0].push(Chain { clusters: 0, cost: 0, previous: (0, 0) });
    for from in 0..last {
        let (earlier, later) = chains.split_at_mut(from + 1);
        if earlier[from].is_empty() {
            continue;
        }
        let first_left = cuts[from].zeroes().next().expect("only the last cut holds every vertex");
        for (to, arrivals) in (from + 1..).zip(later) {
            if (to - from) % 1024 == 1 {
                work.stop.check()?;
            }
            if !cuts[to].contains(first_left) || !cuts[from].is_subset(&cuts[to]) {
                continue;
            }
            let Some(step) = step_cost(&part.graph, &cuts[from], &cuts[to]) else { continue };
            for (index, chain) in earlier[from].iter().enumerate() {
                let next =
                    Chain { clusters: chain.clusters + 1, cost: chain.cost + step, previous: (from, index) };
                let beats = |a: &Chain, b: &Chain| a.clusters <= b.clusters && a.cost <= b.cost;
                let fits = allowance.less(next.cost, next.clusters + usize::from(to < last)).is_some();
                if fits && !arrivals.iter().any(|kept| beats(kept, &next)) {
                    arrivals.retain(|kept| !beats(&next, kept));
                    arrivals.push(next);
                }
            }
        }
    }
    let partition = |end: &Chain| {
        let (mut clusters, mut to, mut chain) = (Vec::new(), last, end);
        while to != 0 {
            let (from, index) = chain.previous;
            clusters.push(cuts[to].difference(&cuts[from]).map(|v| part.originals[v]).collect());
            (to, chain) = (from, &chains[from][index]);
        }
        Partition { clusters, cost: end.cost }
    };
    Ok(Frontier(chains[last].iter().map(partition).collect()))
}

/// The empty set, then every small cut that holds vertex 0. None if they are too many for a solution.
fn cuts_by_size(
    graph: &Graph,
    allowance: Allowance,
    work: &mut Work,
) -> Result<Option<Vec<FixedBitSet>>, Halt> {
    let (n, budget) = (graph.vertex_count(), allowance.cost as Weight);
    // Half of all sides hold vertex 0.
    let possible = most_sides(n, allowance.clusters.unwrap_or(n), budget as usize) / 2;
    // The bits, with the allocator's overhead and a cut's share of the other arrays.
    let affordable = MOST_BYTES / (n / 8 + 128);
    let mut cuts = Vec::new();
    list_cuts(graph, budget, work, |cut| {
        cuts.push(cut);
        if cuts.len() as u64 > possible.min(affordable as u64) {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    })?;
    work.count("cuts_listed", cuts.len());
    if cuts.len() as u64 > possible {
        work.count("too_many_cuts", 1);
        return Ok(None);
    } else if cuts.len() > affordable {
        return Err(Halt::TooLarge(format!("the cuts of at most {budget} edges need over 1 GiB of memory")));
    }
    cuts.push(FixedBitSet::with_capacity(n));
    cuts.sort_by_cached_key(|cut| cut.count_ones(..));
    Ok(Some(cuts))
}

/// If `to` adds a highly connected set to `from`, the number of that set's edges that leave `to`.
fn step_cost(graph: &Graph, from: &FixedBitSet, to: &FixedBitSet) -> Option<Cost> {
    let size = to.difference_count(from);
    let leaving = to.difference(from).map(|v| {
        let onward = graph.neighbours(v as Vertex).iter().filter(|&&u| !from.contains(u as usize));
        let inside = onward.clone().filter(|&&u| to.contains(u as usize)).count();
        (size == 1 || 2 * inside > size).then(|| (onward.count() - inside) as Cost)
    });
    leaving.sum()
}
