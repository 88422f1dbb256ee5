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
use super::racke::{Distribution, RHO_DECIMALS, RHO_ONE, distribution};
use super::tree_knapsack::{Ceiling, Knapsack, Rules};
use super::{number, options};
use crate::graphs::{Boundary, components, induced, uncross};
use crate::method::{Outcome, Refusal, Task};
use crate::random::seeded;
use crate::solvers::steps::{self, Steps};
use crate::stop::{Stop, Stopped};

/// Rounding hides at most the budget divided by this.
const ROUNDING: Weight = 100;
/// The most trees times vertices. The tables take about 1.5 kB for each, so this is about 4 GiB.
const MOST_LEAVES: usize = 3_000_000;

pub fn run(task: &Task) -> Result<Outcome, Refusal> {
    let (graph, budget, terminals) = options(task)?;
    let survey = by_minimum_cuts(graph, terminals, &task.stop);
    let mut steps = survey.steps.clone();
    let mut outcome = super::outcome(task, budget, survey);
    if outcome.solution.is_none() {
        return Ok(outcome);
    }
    // A stopped run still has the partition from the feasibility test, but no bound on its cost.
    let Ok(cover) = cover(graph, budget, terminals, task, &mut steps) else { return Ok(outcome) };
    let clusters = uncross(graph, cover.sets);
    let mut boundary = Boundary::new(graph);
    let load =
        |set: &Vec<Vertex>| set.iter().map(|&v| graph.vertex_weight(v)).sum::<Weight>() + boundary.of(set);
    let largest_load = clusters.iter().map(load).max().unwrap_or(0);
    let load_bound =
        cover.rho.saturating_mul(budget.into()).saturating_add(i128::from(cover.hidden) * RHO_ONE);
    let harmonic: f64 = (1..=graph.vertex_count()).map(|i| 1.0 / i as f64).sum();
    let decimals = task.instance.decimals;
    outcome.facts.retain(|(name, _)| *name != steps::FIELD);
    outcome.facts.extend([
        steps.fact(),
        ("trees", cover.trees.into()),
        ("rho", number(cover.rho, RHO_DECIMALS)),
        ("cost_factor", number((cover.rho as f64 * harmonic.max(1.0)).ceil() as i128, RHO_DECIMALS)),
        ("load_bound", number(load_bound, decimals + RHO_DECIMALS)),
        ("largest_load", number(largest_load.into(), decimals)),
    ]);
    outcome.solution = Some(clusters.into());
    if !cover.is_logarithmic {
        outcome.gave_up = Some("rho is not logarithmic, because more trees would not fit in memory".into());
    }
    Ok(outcome)
}

struct Cover {
    sets: Vec<Vec<Vertex>>,
    trees: usize,
    /// The largest over the components.
    rho: i128,
    is_logarithmic: bool,
    /// The vertex weight that rounding hid.
    hidden: Weight,
}

fn cover(
    graph: &Graph,
    budget: Weight,
    terminals: &[Vertex],
    task: &Task,
    steps: &mut Steps,
) -> Result<Cover, Stopped> {
    let vertex_weights = graph.vertices().map(|v| graph.vertex_weight(v)).collect();
    let graph = Graph::new(vertex_weights, graph.edges().filter(|edge| edge.2 > 0).collect());
    let graph = graph.expect("a subgraph of a graph is a graph");
    let grain = (budget / ROUNDING / graph.vertex_count().max(1) as Weight).max(1);
    let mut is_terminal = vec![false; graph.vertex_count()];
    terminals.iter().for_each(|&t| is_terminal[t as usize] = true);
    let mut cover = Cover { sets: Vec::new(), trees: 0, rho: RHO_ONE, is_logarithmic: true, hidden: 0 };
    let mut random = seeded(task.seed);
    for members in components(&graph) {
        let weights = members.iter().map(|&v| graph.vertex_weight(v));
        let is_terminal: Vec<_> = members.iter().map(|&v| is_terminal[v as usize]).collect();
        // Every tree would offer the whole component, at no cost.
        if weights.clone().sum::<Weight>() <= budget && is_terminal.iter().filter(|&&is| is).count() <= 1 {
            steps.count("whole_component");
            cover.sets.push(members);
            continue;
        }
        let part = induced(&graph, &members);
        let Distribution { trees, rho, is_logarithmic } =
            distribution(&part, MOST_LEAVES / members.len(), &mut random, &task.stop)?;
        cover.is_logarithmic &= is_logarithmic;
        cover.trees += trees.len();
        cover.rho = cover.rho.max(rho);
        cover.hidden += weights.clone().map(|weight| weight % grain).sum::<Weight>();
        steps.add("rounded_weights", weights.clone().filter(|weight| weight % grain > 0).count());
        let weights: Vec<_> = weights.map(|weight| weight - weight % grain).collect();
        let lightest_edge = part.edges().map(|edge| edge.2).min().unwrap_or(1);
        let rules = Rules {
            ceiling: Ceiling::lowest(lightest_edge, weights.iter().copied(), budget),
            weights,
            is_terminal,
            is_covered: vec![false; members.len()],
            budget,
            rho,
            heaviest_cut: 2 * part.total_weight(),
        };
        let knapsacks = trees.into_iter().map(|(tree, _)| Knapsack::new(&tree, members.len())).collect();
        let sets = greedy(knapsacks, rules, &task.stop)?;
        steps.add("greedy_sets", sets.len());
        cover.sets.extend(sets.iter().map(|set| set.iter().map(|&v| members[v as usize]).collect()));
    }
    Ok(cover)
}

/// Takes the best offer of all trees until every vertex is covered. A tree's offer only gets worse,
/// so it is renewed only when it seems to be the best, or when the ceiling has to rise.
fn greedy(mut knapsacks: Vec<Knapsack>, mut rules: Rules, stop: &Stop) -> Result<Vec<Vec<Vertex>>, Stopped> {
    knapsacks.iter_mut().try_for_each(|knapsack| knapsack.refresh(&rules, stop))?;
    let (mut sets, mut uncovered) = (Vec::new(), rules.weights.len());
    while uncovered > 0 {
        let offers = knapsacks.iter_mut().filter_map(|knapsack| Some((knapsack.offer()?, knapsack)));
        let Some((offer, knapsack)) = offers.min_by(|a, b| a.0.compare(&b.0)) else {
            let is_binding = rules.ceiling.ratio < rules.heaviest_cut as f64;
            assert!(is_binding, "some tree offers each cluster of a feasible partition");
            rules.raise_ceiling();
            for knapsack in &mut knapsacks {
                knapsack.forget();
                knapsack.refresh(&rules, stop)?;
            }
            continue;
        };
        if !knapsack.is_fresh() {
            knapsack.refresh(&rules, stop)?;
            continue;
        }
        let set = knapsack.members(offer);
        for &v in set.iter().filter(|&&v| !std::mem::replace(&mut rules.is_covered[v as usize], true)) {
            uncovered -= 1;
            knapsacks.iter_mut().for_each(|knapsack| knapsack.cover(v));
        }
        sets.push(set);
    }
    Ok(sets)
}
