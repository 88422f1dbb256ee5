//! Modularity and CPM with arcs, loops and negative weights, up to the largest weights that fit.

use clustercert_checker::{Cost, Graph, Instance, Problem, Resolution, Solution, Vertex, Weight};
use clustercert_oracles::{Export, Format, Query, Unknown, brute_force, ilp, sat, write_lrat};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{ORACLES, agrees_with_brute_force, cost};

/// The seed's two lowest bits choose the problem and whether links are arcs. With `at_the_limit`, the
/// total weight is at least half of the most that exact arithmetic holds.
fn network(n: Vertex, at_the_limit: bool, seed: u64) -> Instance {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (is_cpm, directed) = (seed & 1 == 1, seed & 2 == 2);
    let mut links = vec![(0, n - 1, 1)];
    for (u, v) in (0..n).flat_map(|u| (0..n).map(move |v| (u, v))) {
        if (directed || u <= v) && (u, v) != (0, n - 1) && random.random_bool(0.5) {
            links.push((u, v, random.random_range(if is_cpm { -4..=9 } else { 0..=9 })));
        }
    }
    // CPM's costs only come near their limit with a large denominator.
    let denominator: i64 = if is_cpm && at_the_limit { 1 << 29 } else { 4 };
    let resolution = Resolution { numerator: random.random_range(0..=2 * denominator), denominator };
    let problem = if is_cpm { Problem::Cpm { resolution } } else { Problem::Modularity { resolution } };
    let mut plain = Instance::new(problem, Graph::unweighted(n as usize, []).unwrap());
    if is_cpm && at_the_limit {
        plain.decimals = 16;
    }
    let pose = |links: &[(Vertex, Vertex, Weight)]| {
        let instance = plain.clone().with_links(directed, links.to_vec()).ok()?;
        instance.validate().is_ok().then_some(instance)
    };
    let mut instance = pose(&links).unwrap();
    if at_the_limit {
        while let Some(heavier) = pose(&links) {
            instance = heavier;
            for (_, _, weight) in &mut links {
                *weight = 2 * *weight + weight.signum() * random.random_range(0..=1);
            }
        }
    }
    instance
}

/// The least cost that the checker gives any way to place the vertices from `next` on.
fn least_cost(instance: &Instance, clusters: &[Vec<Vertex>], next: Vertex) -> Cost {
    if next as usize == instance.graph.vertex_count() {
        return instance.cost(&Solution::from(clusters.to_vec())).unwrap();
    }
    let joining = |index: usize| {
        let mut grown = clusters.to_vec();
        grown.resize(clusters.len().max(index + 1), Vec::new());
        grown[index].push(next);
        least_cost(instance, &grown, next + 1)
    };
    (0..=clusters.len()).map(joining).min().unwrap()
}

/// The objective of an OPB export at a solution.
fn exported_cost(instance: &Instance, solution: &Solution) -> Cost {
    let export = Export::new(&Query::new(instance), Format::Opb).unwrap();
    let holds = |cluster: &[Vertex], name: &str| cluster.iter().any(|&v| instance.name(v) == name);
    let mut true_variables = vec!["x1".to_string()];
    for (variable, _, names) in export.map() {
        if solution.clusters.iter().any(|cluster| names.iter().all(|name| holds(cluster, name))) {
            true_variables.push(variable);
        }
    }
    let mut text = Vec::new();
    export.write(&mut text).unwrap();
    let objective = str::from_utf8(&text).unwrap().lines().find_map(|line| line.strip_prefix("min:"));
    let words: Vec<_> = objective.unwrap().split_whitespace().collect();
    let terms = words.chunks_exact(2).filter(|term| true_variables.iter().any(|name| name == term[1]));
    terms.map(|term| term[0].parse::<Cost>().unwrap()).sum()
}

#[test]
fn every_oracle_finds_the_best_partition_of_a_network() {
    let cases: Vec<_> = (0..112).map(|seed| network(1 + seed as Vertex % 7, false, seed)).collect();
    for has_it in [Instance::is_directed, Instance::has_loops, Instance::has_negative_links] {
        assert!(cases.iter().filter(|&instance| has_it(instance)).count() >= 30);
    }
    for instance in &cases {
        let best = least_cost(instance, &[], 0);
        for oracle in ORACLES {
            assert_eq!(agrees_with_brute_force(oracle, instance), best, "{instance:?}");
        }
    }
}

#[test]
fn the_largest_weights_are_answered_rightly_or_declined() {
    let mut largest = 0;
    for seed in 0..24 {
        let instance = network(3 + seed as Vertex % 3, true, seed);
        let best = least_cost(&instance, &[], 0);
        largest = largest.max(best.abs());
        assert_eq!(agrees_with_brute_force(sat, &instance), best, "{instance:?}");
        let answer = ilp(&Query::new(&instance));
        assert!(answer.lower_bound <= Some(best) && cost(&answer) >= best, "{instance:?}");
        match answer.unknown {
            None => assert_eq!((answer.lower_bound, cost(&answer)), (Some(best), best)),
            Some(why) => assert!(matches!(why, Unknown::TooLarge(_)), "{why}: {instance:?}"),
        }
    }
    assert!(largest > 1 << 86);
}

#[test]
fn the_exports_give_a_network_its_costs() {
    for seed in 0..24 {
        let instance = network(4, seed >= 12, seed);
        let (solution, best) = brute_force(&Query::new(&instance)).best.unwrap();
        assert_eq!(exported_cost(&instance, &solution), best, "{instance:?}");
        let refuted = |most| {
            write_lrat(&Query { at_most: Some(most), ..Query::new(&instance) }, &mut Vec::new()).unwrap()
        };
        assert!(refuted(best - 1) && !refuted(best), "{instance:?}");
    }
}
