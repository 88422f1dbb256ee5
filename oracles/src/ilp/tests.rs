//! Each row, bound and fixing against every solution, and the tree against brute force.

use std::collections::{BTreeSet, HashSet};

use clustercert_checker::{Cost, Graph, Instance, Problem};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::ascent::Ascent;
use super::cuts::{Cut, Separation};
use super::model::Model;
use super::program::ONE;
use super::simplex::{Halt, Simplex};
use super::tree::{Strategy, search};
use crate::Query;
use crate::meaning::{Meaning, asks_for_partition};
use crate::pair_costs::pairs;
use crate::small_cases::{KINDS, assert_exact, case, holds, instances, solutions};

/// The instances that get a model. A local partition is solved one cluster at a time.
fn modelled_instances() -> Vec<Instance> {
    let mut instances = instances(5);
    instances.retain(|instance| !matches!(instance.problem, Problem::LocalPartition { vertex: None, .. }));
    instances
}

/// The point of each solution that the model can express, with 0 for the helpers, and its cost.
fn solution_points(instance: &Instance, model: &Model) -> Vec<(Vec<f64>, Cost)> {
    let mut struck: Vec<_> = pairs(instance).map(|(u, v)| Meaning::Together(u, v)).collect();
    struck.retain(|&pair| asks_for_partition(&instance.problem) && !model.meanings.contains(&Some(pair)));
    let mut points = Vec::new();
    for (solution, cost) in solutions(instance) {
        let is_true = |meaning: Meaning| holds(&solution, meaning);
        if !struck.iter().copied().any(is_true) {
            let mut point: Vec<_> =
                model.meanings.iter().map(|meaning| f64::from(meaning.is_some_and(is_true))).collect();
            point[ONE] = 1.0;
            points.push((point, cost));
        }
    }
    points
}

fn separate(query: &Query, model: &Model, point: &[f64], random: &mut Xoshiro256PlusPlus) -> Vec<Vec<Cut>> {
    let mut by_family = Vec::new();
    for family in &model.families {
        let mut separation = Separation { query, point, random, found: Vec::new() };
        family.separate(&mut separation).unwrap();
        by_family.push(separation.found);
    }
    by_family
}

/// Rows with helpers are those of the plain encoding, which the tests of the whole tree cover.
#[test]
fn no_row_cuts_off_a_solution() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut families = BTreeSet::new();
    let mut tested = BTreeSet::new();
    for instance in &modelled_instances() {
        let query = Query::new(instance);
        let model = Model::new(&query).unwrap();
        let mut cuts = HashSet::new();
        for round in 0..40 {
            // Whole points, halves and quarters, each from sparse to dense.
            let (parts, density) = (1 << (round % 3), random.random());
            let mut value =
                || (0..parts).filter(|_| random.random_bool(density)).count() as f64 / f64::from(parts);
            let mut point: Vec<_> = model.ranges.iter().map(|_| value()).collect();
            point[ONE] = 1.0;
            for (family, found) in separate(&query, &model, &point, &mut random).into_iter().enumerate() {
                cuts.extend(found.into_iter().map(|cut| (family, cut)));
            }
        }
        cuts.retain(|(_, cut)| cut.terms.iter().all(|term| model.meanings[term.variable as usize].is_some()));
        // The last family is the listed rows, of which some problems have none.
        families.extend((0..model.families.len() - 1).map(|family| (instance.problem.name(), family)));
        for (point, _) in solution_points(instance, &model) {
            for (family, cut) in &cuts {
                assert!(cut.violation(&point) <= 0.0, "family {family} cuts off {point:?}: {instance:?}");
                tested.insert((instance.problem.name(), *family));
            }
        }
    }
    assert!(families.is_subset(&tested), "no row of {:?}", families.difference(&tested));
}

#[test]
fn the_ascent_bounds_and_fixes_away_no_optimum() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let (mut feasible, mut tight, mut fixed) = (0, 0, 0);
    for instance in &modelled_instances() {
        let query = Query::new(instance);
        let model = Model::new(&query).unwrap();
        let mut optima = solution_points(instance, &model);
        let Some(best) = optima.iter().map(|&(_, cost)| cost).min() else { continue };
        optima.retain(|&(_, cost)| cost == best);

        let mut ranges = model.ranges.clone();
        let mut ascent = Ascent::new(&model.objective, &ranges);
        let mut bound = Cost::MIN;
        for _ in 0..20 {
            let cuts = separate(&query, &model, &ascent.point(&ranges), &mut random).concat();
            ascent.add(&query, cuts, &ranges).unwrap();
            ascent.ascend(&query, &ranges).unwrap();
            let dual = ascent.dual(&model.objective, &ranges).unwrap();
            dual.fix(&mut ranges, model.objective.steps_below(best + 1));
            bound = bound.max(model.objective.cost(dual.steps()));
        }
        assert!(bound <= best, "{instance:?}");
        for (variable, range) in ranges.iter().enumerate() {
            if model.meanings[variable].is_some() && !range.is_free() {
                assert!(optima.iter().all(|(point, _)| point[variable] == range.lower), "{instance:?}");
                fixed += 1;
            }
        }
        feasible += 1;
        tight += usize::from(bound == best);
    }
    assert!(2 * tight > feasible && fixed > feasible, "{tight} of {feasible} tight, {fixed} fixings");
}

fn assert_tree_is_exact(most_simplex_terms: usize) {
    let larger =
        KINDS.flat_map(|kind| (0..12).map(move |seed| case(kind, 10, [1, 4, 50][seed as usize % 3], seed)));
    for instance in instances(6).into_iter().chain(larger) {
        assert_exact(&instance, |query, progress| {
            search(query, Strategy { heuristic: None, most_simplex_terms }, progress)
        });
    }
}

#[test]
fn the_tree_is_exact_with_the_ascent_alone() {
    assert_tree_is_exact(0);
}

#[test]
fn the_tree_is_exact_with_the_simplex_at_every_node() {
    assert_tree_is_exact(1_000_000);
}

/// The tree survives a solver that fails, so only this test shows that the solver works.
#[test]
fn the_simplex_finds_optima_as_rows_are_added() {
    // Vertex deletion from a cycle of five: the cost is the sum of the variables 1 to 5.
    let cycle = Graph::unweighted(5, [(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)]).unwrap();
    let instance = Instance::new(Problem::ClusterVertexDeletion, cycle);
    let query = Query::new(&instance);
    let model = Model::new(&query).unwrap();
    let objective = &model.objective;
    let paths: Vec<_> =
        (0..5).map(|v| Cut::new([0, 1, 2].map(|step| (1 + (v + step) % 5, -1)), -1)).collect();
    let assert_costs = |simplex: Result<Simplex, Halt>, cost: f64| {
        let Ok(simplex) = simplex else { panic!("no optimum where {cost} was due") };
        assert!((objective.at(&simplex.point) - cost).abs() < 1e-9, "{:?}", simplex.point);
        simplex
    };

    assert_costs(Simplex::new(&query, objective, &model.ranges, &paths[..1]), 1.0);
    let simplex = assert_costs(Simplex::new(&query, objective, &model.ranges, &paths), 5.0 / 3.0);
    let simplex = assert_costs(simplex.add(&query, objective, vec![Cut::fixing(1, true)], 1), 2.0);
    let contradicted = simplex.add(&query, objective, vec![Cut::fixing(1, false)], 1);
    assert!(matches!(contradicted, Err(Halt::Infeasible)));
}

#[test]
fn a_narrowed_row_keeps_every_whole_point() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut still_cut_off = 0;
    for _ in 0..500 {
        let terms = [1, 2, 3, 4].map(|variable| (variable, random.random_range(-(1 << 40)..1 << 40)));
        let point = [true, random.random(), random.random(), random.random(), random.random()];
        let sum: Cost = terms.iter().filter(|term| point[term.0]).map(|term| term.1).sum();
        let point = point.map(f64::from);
        assert!(Cut::new(terms, sum).violation(&point) <= 0.0, "{terms:?} at {point:?}");
        still_cut_off += usize::from(Cut::new(terms, sum - (1 << 30)).violation(&point) > 0.0);
    }
    assert_eq!(still_cut_off, 500);
}
