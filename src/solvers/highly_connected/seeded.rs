//! Seeded highly connected edge deletion in O*(16^√k).
//!
//! The paper claims 2^O(√k log k) in Theorem 19 and gives no algorithm. This one first peels off
//! the vertices with at most s/2 neighbours, which no cluster of size s holds. Each of the r
//! vertices that must still go then takes over s/2 edges with it, and an edge has two ends, so
//! rs ≤ 4k. That leaves C(s + r, r) ≤ 2^(2√(rs)) ≤ 16^√k ways to choose them. We go through the
//! choices depth first, and drop those that cannot be highly connected or within the budget.

use clustercert_checker::{Cost, INFEASIBLE, Problem, Vertex};

use super::method_run::MethodRun;
use super::part::{GraphPart, least_degree};
use super::selection::{SelectionMove, SetSelection, sum_of_largest};
use super::work::EarlyEnd;
use crate::method::{Outcome, Refusal, Task};

pub fn run(task: &Task) -> Result<Outcome, Refusal> {
    let Problem::SeededSubgraph { seeds, extra } = &task.instance.problem else {
        return Err(Refusal("this method is for seeded-subgraph".into()));
    };
    let size = seeds.len().saturating_add(*extra);
    Ok(MethodRun::outcome_of(task, |run| solve(run, seeds, size)))
}

fn solve(run: &mut MethodRun, seeds: &[Vertex], size: usize) -> Result<(), EarlyEnd> {
    let graph = &run.task.instance.graph;
    let kernel = GraphPart::whole(graph).peeled(least_degree(size));
    run.kernel_vertices = Some(kernel.size());
    run.work.steps.add("vertices_peeled", graph.vertex_count() - kernel.size());

    let seeds_in_kernel: Vec<usize> =
        seeds.iter().filter_map(|seed| kernel.originals.binary_search(seed).ok()).collect();
    // No set of 0 or 2 vertices is highly connected.
    if matches!(size, 0 | 2) || size > kernel.size() || seeds_in_kernel.len() < seeds.len() {
        run.raise_bound(INFEASIBLE);
        return Ok(());
    }

    // The peeled edges are lost, and so are those of the vertices that must still go.
    let edge_count = graph.edge_count() as Cost;
    let peeled_edges = edge_count - kernel.graph.edge_count() as Cost;
    let lost_ends = (kernel.size() - size) * least_degree(size);
    run.raise_bound(peeled_edges + lost_ends.div_ceil(2) as Cost);
    // At best the set is a clique.
    let clique_edges = size * (size - 1) / 2;
    run.raise_bound(edge_count - clique_edges as Cost);

    let mut selection = SetSelection::new(&kernel.graph, size);
    for seed in seeds_in_kernel {
        selection.include(seed as Vertex);
    }
    // The number of choices does not depend on the budget, so one search serves.
    let next_budget = |_| edge_count;
    run.try_rising_budgets(edge_count, next_budget, |run, budget| {
        selection.explore(run, |selection, run| next_move(selection, run, &kernel, budget))?;
        Ok(())
    })
}

/// Offers the set if nothing is left to choose.
fn next_move(
    selection: &SetSelection,
    run: &mut MethodRun,
    kernel: &GraphPart,
    budget: Cost,
) -> SelectionMove {
    let vacancies = selection.vacancies();
    let undecided = kernel.graph.vertices().filter(|&v| vacancies > 0 && selection.is_undecided(v));
    let (candidates, unviable): (Vec<_>, Vec<_>) = undecided.partition(|&v| selection.is_viable(v));
    if candidates.len() < vacancies {
        return SelectionMove::Backtrack;
    }
    if !unviable.is_empty() {
        return SelectionMove::Exclude(unviable);
    }

    // We count the ends of the edges that the set can keep. A newcomer brings the ends at itself, and
    // the other ends of its edges to members.
    let ends_brought = |v: Vertex| selection.most_neighbours(v) + selection.inside_neighbours(v);
    let ends_among_members: usize = selection.members().iter().map(|&v| selection.inside_neighbours(v)).sum();
    let most_new_ends = sum_of_largest(candidates.iter().map(|&v| ends_brought(v)).collect(), vacancies);
    let most_kept_edges = (ends_among_members + most_new_ends) / 2;
    let least_cost = run.task.instance.graph.edge_count() as Cost - most_kept_edges as Cost;
    if least_cost > run.tightened(budget) {
        return SelectionMove::Backtrack;
    }

    if candidates.len() > vacancies {
        run.work.steps.count("branchings");
        let best = candidates.into_iter().max_by_key(|&v| ends_brought(v));
        return SelectionMove::Branch(best.expect("there is a candidate"));
    }
    // All candidates join, so viability and the bound are exact.
    let members = [selection.members(), &candidates].concat();
    run.offer_set(kernel.originals_of(&members), least_cost);
    SelectionMove::Backtrack
}
