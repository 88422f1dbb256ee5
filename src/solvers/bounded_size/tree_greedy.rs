//! Section 3.2: the bicriteria approximation.
//!
//! Some cluster of an optimal partition has a boundary of at most 2 OPT / |U| per uncovered vertex,
//! and some tree prices it within a factor ρ. So greedily taking the best set that any tree offers
//! covers the graph with boundaries that sum to at most 2 ρ H(n) OPT, and uncrossing leaves a cut of
//! half that. Each cluster has weight + boundary / ρ within the budget.
//!
//! Where we differ from the paper: the exact feasibility test comes first, since the greedy loop
//! needs a feasible instance; components are covered one by one; and only vertex weights are
//! rounded, downwards, by at most a hundredth of the budget in all.

use clustercert_checker::{Graph, Vertex, Weight};

use super::feasibility::by_minimum_cuts;
use super::racke::{RHO_DECIMALS, RHO_ONE, TreeDistribution, tree_distribution};
use super::set_constraints::{RatioCeiling, SetConstraints};
use super::task::{BoundedSizeInput, feasibility_outcome, json_decimal};
use super::tree_knapsack::TreeKnapsack;
use super::tuning::{BUDGET_PER_ROUNDING_LOSS, MOST_LEAVES};
use crate::graphs::{Boundary, components, induced, uncross, without_zero_weight_edges};
use crate::method::{Outcome, Refusal, Task};
use crate::random::seeded;
use crate::solvers::steps::{self, Steps};
use crate::stop::{Stop, Stopped};

pub fn run(task: &Task) -> Result<Outcome, Refusal> {
    let input = BoundedSizeInput::of(task)?;
    let BoundedSizeInput { graph, budget, terminals } = input;
    let bounds = by_minimum_cuts(graph, terminals, &task.stop);
    let mut steps = bounds.steps.clone();
    let mut outcome = feasibility_outcome(task, budget, bounds);
    if outcome.solution.is_none() {
        return Ok(outcome);
    }
    // A stopped run still has the partition from the feasibility test, but no bound on its cost.
    let Ok(cover) = cover_components(input, task, &mut steps) else { return Ok(outcome) };
    let clusters = uncross(graph, cover.sets);

    // These two count in the decimals of ρ.
    let cost_factor = (cover.rho as f64 * harmonic_number(graph.vertex_count()).max(1.0)).ceil() as i128;
    let rounded_load_bound = cover.rho.saturating_mul(budget.into());
    let load_bound = rounded_load_bound.saturating_add(i128::from(cover.rounding_loss) * RHO_ONE);
    let decimals = task.instance.decimals;
    outcome.facts.retain(|(name, _)| *name != steps::FIELD);
    outcome.facts.extend([
        steps.fact(),
        ("trees", cover.tree_count.into()),
        ("rho", json_decimal(cover.rho, RHO_DECIMALS)),
        ("cost_factor", json_decimal(cost_factor, RHO_DECIMALS)),
        ("load_bound", json_decimal(load_bound, decimals + RHO_DECIMALS)),
        ("largest_load", json_decimal(largest_load(graph, &clusters).into(), decimals)),
    ]);
    outcome.solution = Some(clusters.into());
    if !cover.is_logarithmic {
        outcome.gave_up = Some("rho is not logarithmic, because more trees would not fit in memory".into());
    }
    Ok(outcome)
}

fn harmonic_number(n: usize) -> f64 {
    (1..=n).map(|i| 1.0 / i as f64).sum()
}

fn largest_load(graph: &Graph, clusters: &[Vec<Vertex>]) -> Weight {
    let mut boundary = Boundary::new(graph);
    let mut largest = 0;
    for cluster in clusters {
        let weight: Weight = cluster.iter().map(|&v| graph.vertex_weight(v)).sum();
        largest = largest.max(weight + boundary.of(cluster));
    }
    largest
}

struct GreedyCover {
    sets: Vec<Vec<Vertex>>,
    tree_count: usize,
    /// The largest over the components.
    rho: i128,
    is_logarithmic: bool,
    /// The vertex weight that rounding hid.
    rounding_loss: Weight,
}

fn cover_components(input: BoundedSizeInput, task: &Task, steps: &mut Steps) -> Result<GreedyCover, Stopped> {
    let graph = without_zero_weight_edges(input.graph);
    let budget = input.budget;
    // Vertex weights are rounded down to multiples of this.
    let grain = (budget / BUDGET_PER_ROUNDING_LOSS / graph.vertex_count().max(1) as Weight).max(1);
    let mut is_terminal = vec![false; graph.vertex_count()];
    for &terminal in input.terminals {
        is_terminal[terminal as usize] = true;
    }
    let mut cover =
        GreedyCover { sets: Vec::new(), tree_count: 0, rho: RHO_ONE, is_logarithmic: true, rounding_loss: 0 };
    let mut random = seeded(task.seed);
    for members in components(&graph) {
        let weights = members.iter().map(|&v| graph.vertex_weight(v));
        let terminal_count = members.iter().filter(|&&v| is_terminal[v as usize]).count();
        // Every tree would offer the whole component, at no cost.
        if weights.clone().sum::<Weight>() <= budget && terminal_count <= 1 {
            steps.count("whole_component");
            cover.sets.push(members);
            continue;
        }

        let component = induced(&graph, &members);
        let TreeDistribution { trees, rho, is_logarithmic } =
            tree_distribution(&component, MOST_LEAVES / members.len(), &mut random, &task.stop)?;
        cover.is_logarithmic &= is_logarithmic;
        cover.tree_count += trees.len();
        cover.rho = cover.rho.max(rho);

        let losses = weights.clone().map(|weight| weight % grain);
        cover.rounding_loss += losses.clone().sum::<Weight>();
        steps.add("rounded_weights", losses.filter(|&loss| loss > 0).count());
        let rounded: Vec<_> = weights.map(|weight| weight - weight % grain).collect();

        let lightest_edge = component.edges().map(|(_, _, weight)| weight).min().unwrap_or(1);
        let constraints = SetConstraints {
            ceiling: RatioCeiling::lowest(lightest_edge, rounded.iter().copied(), budget),
            weights: rounded,
            is_terminal: members.iter().map(|&v| is_terminal[v as usize]).collect(),
            is_covered: vec![false; members.len()],
            budget,
            rho,
            heaviest_cut: 2 * component.total_weight(),
        };
        let knapsacks =
            trees.into_iter().map(|drawn| TreeKnapsack::new(&drawn.tree, members.len())).collect();
        let sets = cover_greedily(knapsacks, constraints, &task.stop)?;
        steps.add("greedy_sets", sets.len());
        for set in sets {
            cover.sets.push(set.iter().map(|&v| members[v as usize]).collect());
        }
    }
    Ok(cover)
}

/// Takes the best offer of all trees until every vertex is covered. A tree's offer only gets worse,
/// so it is renewed only when it seems to be the best, or when the ceiling has to rise.
fn cover_greedily(
    mut knapsacks: Vec<TreeKnapsack>,
    mut constraints: SetConstraints,
    stop: &Stop,
) -> Result<Vec<Vec<Vertex>>, Stopped> {
    for knapsack in &mut knapsacks {
        knapsack.refresh(&constraints, stop)?;
    }
    let mut sets = Vec::new();
    let mut uncovered = constraints.weights.len();
    while uncovered > 0 {
        let offers = knapsacks.iter_mut().filter_map(|knapsack| Some((knapsack.offer()?, knapsack)));
        let Some((offer, knapsack)) = offers.min_by(|(a, _), (b, _)| a.compare(b)) else {
            let ceiling_is_binding = constraints.ceiling.ratio < constraints.heaviest_cut as f64;
            assert!(ceiling_is_binding, "some tree offers each cluster of a feasible partition");
            constraints.raise_ceiling();
            for knapsack in &mut knapsacks {
                knapsack.mark_all_stale();
                knapsack.refresh(&constraints, stop)?;
            }
            continue;
        };
        if !knapsack.is_fresh() {
            knapsack.refresh(&constraints, stop)?;
            continue;
        }
        let set = knapsack.members(offer);
        for &v in &set {
            if constraints.is_covered[v as usize] {
                continue;
            }
            constraints.is_covered[v as usize] = true;
            uncovered -= 1;
            for knapsack in &mut knapsacks {
                knapsack.mark_stale_above(v);
            }
        }
        sets.push(set);
    }
    Ok(sets)
}
