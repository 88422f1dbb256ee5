//! Seeded highly connected edge deletion in O*(16^√k).
//!
//! The paper claims 2^O(√k log k) in Theorem 19 and gives no algorithm. This one first peels off
//! the vertices with at most s/2 neighbours, which no cluster of size s holds. Each of the r
//! vertices that must still go then takes over s/2 edges with it, and an edge has two ends, so
//! rs ≤ 4k. That leaves C(s + r, r) ≤ 2^(2√(rs)) ≤ 16^√k ways to choose them. We go through the
//! choices depth first, and drop those that cannot be highly connected or within the budget.

use clustercert_checker::{Cost, INFEASIBLE, Problem, Vertex};

use super::partitions::Part;
use super::rules::core;
use super::search::Search;
use super::selection::{Selection, Step, least_degree, sum_of_largest};
use crate::method::{Outcome, Refusal, Task};

pub fn run(task: &Task) -> Result<Outcome, Refusal> {
    let Problem::SeededSubgraph { seeds, extra } = &task.instance.problem else {
        return Err(Refusal("this method is for seeded-subgraph".into()));
    };
    let (graph, size) = (&task.instance.graph, seeds.len().saturating_add(*extra));
    let edges = graph.edge_count() as Cost;
    Ok(Search::run(task, |search| {
        let stays = core(graph, least_degree(size));
        let kernel = Part::whole(graph).keep_vertices(|v| stays[v as usize]);
        search.kernel_vertices = Some(kernel.size());
        search.work.count("vertices_peeled", graph.vertex_count() - kernel.size());
        let seeds: Result<Vec<usize>, _> =
            seeds.iter().map(|seed| kernel.originals.binary_search(seed)).collect();
        let (Ok(seeds), 1 | 3.., Some(surplus)) = (seeds, size, kernel.size().checked_sub(size)) else {
            search.raise(INFEASIBLE);
            return Ok(());
        };
        let peeled = edges - kernel.graph.edge_count() as Cost;
        search.raise(peeled + (surplus * least_degree(size)).div_ceil(2) as Cost);
        search.raise(edges - (size * (size - 1) / 2) as Cost);
        let mut selection = Selection::new(&kernel.graph, size);
        seeds.into_iter().for_each(|seed| selection.include(seed as Vertex));
        // The number of choices does not depend on the budget, so one search serves.
        let within = |search: &mut Search, budget| {
            Ok(selection.explore(search, |selection, search| step(selection, search, &kernel, budget))?)
        };
        search.deepen(edges, |_| edges, within)
    }))
}

fn step(selection: &Selection, search: &mut Search, kernel: &Part, budget: Cost) -> Step {
    let vacancies = selection.vacancies();
    let undecided = kernel.graph.vertices().filter(|&v| vacancies > 0 && selection.is_open(v));
    let (open, hopeless): (Vec<_>, Vec<_>) = undecided.partition(|&v| selection.is_viable(v));
    if open.len() < vacancies {
        return Step::Backtrack;
    } else if !hopeless.is_empty() {
        return Step::Exclude(hopeless);
    }
    // Twice the edges that the set can keep. A newcomer counts those to members at both ends.
    let ends = |&v: &Vertex| selection.inside_neighbours(v) + selection.most_neighbours(v);
    let kept_ends = selection.members().iter().map(|&v| selection.inside_neighbours(v)).sum::<usize>()
        + sum_of_largest(open.iter().map(ends).collect(), vacancies);
    let least_cost = search.task.instance.graph.edge_count() as Cost - (kept_ends / 2) as Cost;
    if least_cost > search.tightened(budget) {
        Step::Backtrack
    } else if open.len() > vacancies {
        search.work.count("branchings", 1);
        Step::Branch(open.into_iter().max_by_key(ends).expect("a vertex is open"))
    } else {
        // Nothing is left to choose, so viability and the bound are exact.
        search.offer(vec![kernel.originals_of(&[selection.members(), &open].concat())], least_cost);
        Step::Backtrack
    }
}
