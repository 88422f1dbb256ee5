use clustercert_checker::{Graph, Instance, Problem, Solution, Vertex};

use super::families::all_pairs;
use super::*;
use crate::method::PROBLEMS;
use crate::random::seeded;

fn generated(name: &str, shape: &Shape) -> Graph {
    family(name).unwrap().graph(shape, &mut seeded(1)).unwrap()
}

#[test]
fn there_are_as_many_graphs_as_isomorphism_classes() {
    let counts: Vec<_> = (0..=7).map(|n| all_graphs(n).len()).collect();
    assert_eq!(counts, [1, 1, 2, 4, 11, 34, 156, 1044]);
}

#[test]
fn every_drawn_family_takes_every_size() {
    for family in FAMILIES.iter().filter(|family| family.share > 0) {
        for (n, seed) in (0..14).flat_map(|n| (0..20).map(move |seed| (n, seed))) {
            assert_eq!(family.draw(n, &mut seeded(seed)).unwrap().vertex_count(), n, "{}", family.name);
        }
    }
}

#[test]
fn noise_flips_exactly_as_many_pairs_as_asked() {
    for name in ["planted-clusters", "empty", "complete"] {
        let clean = generated(name, &Shape::of(12));
        for noise_edits in 0..=66 {
            let noisy = generated(name, &Shape { noise_edits, ..Shape::of(12) });
            let flipped = all_pairs(12).filter(|&(u, v)| clean.adjacent(u, v) != noisy.adjacent(u, v));
            assert_eq!(flipped.count(), noise_edits);
        }
    }
}

#[test]
fn planted_sets_are_solutions() {
    let blocks =
        |n: Vertex| Solution::from(Vec::from_iter(0..n).chunks(9).map(Vec::from).collect::<Vec<_>>());
    let shape = Shape { cluster_size: 9, ..Shape::of(30) };
    let cost =
        |problem, name, shape: &Shape, n| Instance::new(problem, generated(name, shape)).cost(&blocks(n));
    let deletion = Problem::HighlyConnectedDeletion { max_clusters: None };
    assert_eq!(cost(deletion, "planted-highly-connected", &shape, 30), Ok(0));
    let noisy = Shape { noise_vertices: 4, ..shape.clone() };
    assert_eq!(cost(Problem::ClusterVertexDeletion, "planted-clusters", &noisy, 26), Ok(4));
    let flipped = Shape { complement: true, ..noisy };
    assert_eq!(cost(Problem::CoClusterVertexDeletion, "planted-clusters", &flipped, 26), Ok(4));
    let splexes = generated("planted-splexes", &Shape { s: 3, ..shape });
    assert_eq!((0..27).map(|v| splexes.degree(v)).min(), Some(6));
}

#[test]
fn impossible_shapes_are_refused() {
    let refusal = |name, shape| family(name).unwrap().graph(&shape, &mut seeded(0)).unwrap_err();
    assert!(refusal("random", Shape { edges: Some(7), ..Shape::of(4) }).contains("only 6 pairs"));
    assert!(refusal("path", Shape { noise_edits: 7, ..Shape::of(4) }).contains("only 6 pairs"));
    assert!(refusal("complete", Shape::of(100_000)).contains("can be generated"));
    assert!(refusal("random", Shape { density: f64::NAN, ..Shape::of(4) }).contains("density"));
}

#[test]
fn instances_are_valid_and_depend_on_the_seed_alone() {
    for &problem in PROBLEMS {
        for (n, seed) in (0..10).flat_map(|n| (0..30).map(move |seed| (n, seed))) {
            let instance = random_instance(problem, n, seed);
            assert_eq!((instance.problem.name(), instance.validate()), (problem.name(), Ok(())));
            assert!(n < 2 || instance.graph.vertex_count() == n);
            assert_eq!(instance, random_instance(problem, n, seed));
        }
    }
}
