//! `rank` and `stable`, and the search for their limits.

use clustercert_checker::{Axioms, Cost, Graph, Instance, Problem, Solution, Vertex, heaviest_cliques};
use proptest::prelude::*;

use crate::{all_graphs, assert_refused, members, slack, spelled, verdict};

const CLUSTER: &str = "cluster-vertex-deletion";
const CO_CLUSTER: &str = "co-cluster-vertex-deletion";

/// Every set that can be kept, by the definition.
fn solutions(instance: &Instance) -> Vec<u32> {
    let joined = instance.problem == Problem::ClusterVertexDeletion;
    let is_solution = |&set: &u32| {
        let mut clusters: Vec<Vec<Vertex>> = Vec::new();
        for v in members(set) {
            match clusters.iter_mut().find(|cluster| instance.graph.adjacent(cluster[0], v) == joined) {
                Some(cluster) => cluster.push(v),
                None => clusters.push(vec![v]),
            }
        }
        instance.cost(&Solution::from(clusters)).is_ok()
    };
    (0..1 << instance.graph.vertex_count()).filter(is_solution).collect()
}

fn line(name: &str, set: u32, weight: impl Fn(Vertex) -> u32) -> String {
    let weights: Vec<u32> = members(set).into_iter().map(weight).collect();
    format!("{name} {}: {}", spelled(&members(set)), spelled(&weights))
}

#[test]
fn a_rank_row_holds_for_every_solution_and_is_tight_for_one() {
    for graph in all_graphs(5) {
        for problem in [Problem::ClusterVertexDeletion, Problem::CoClusterVertexDeletion] {
            let instance = Instance::new(problem, graph.clone());
            let axioms = Axioms::new(&instance);
            let solutions = solutions(&instance);
            for (set, step) in (0..32).flat_map(|set| [(set, 0), (set, 3)]) {
                let row = axioms.row(&line("rank", set, |v| (1 + step * v) % 5)).unwrap();
                assert_eq!(solutions.iter().map(|&kept| slack(&row, kept)).min(), Some(0), "{graph:?} {row:?}");
            }
        }
    }
}

#[test]
fn a_stable_row_holds_for_every_solution_below_the_bound() {
    let mut with_an_edge = 0;
    for graph in all_graphs(5) {
        let instance = Instance::new(Problem::CoClusterVertexDeletion, graph);
        let solutions = solutions(&instance);
        for bound in 0..=5 {
            let axioms = Axioms::new(&instance).below(bound);
            for row in (0..32).filter_map(|set| axioms.row(&line("stable", set, |v| 1 + v % 2)).ok()) {
                let mut cheap = solutions.iter().filter(|kept| 5 - Cost::from(kept.count_ones()) < bound);
                assert!(cheap.all(|&kept| slack(&row, kept) >= 0), "{:?} {bound} {row:?}", instance.graph);
                with_an_edge += usize::from(bound > 1 && slack(&row, 31) < 0);
            }
        }
    }
    assert!(with_an_edge > 1000);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn the_search_finds_the_heaviest_set(
        draws in prop::collection::vec(0..8u32, 66),
        density in 1..8u32,
        weights in prop::collection::vec(0..6u32, 12),
        stable: bool,
    ) {
        let mut adjacent = [0u64; 12];
        let pairs = (0..12).flat_map(|v| (0..v).map(move |u| (u, v)));
        for ((u, v), draw) in pairs.zip(draws) {
            if draw < density {
                adjacent[u] |= 1 << v;
                adjacent[v] |= 1 << u;
            }
        }
        // In disjoint cliques, neighbours have the same closed neighbourhood.
        let closed = |v: Vertex, set: u32| (adjacent[v as usize] as u32 | 1 << v) & set;
        let may_be_adjacent = |u, v, set| u == v || (!stable && closed(u, set) == closed(v, set));
        let agrees = |v, set| members(closed(v, set)).into_iter().all(|u| may_be_adjacent(u, v, set));
        let is_solution = |set: u32| members(set).into_iter().all(|v| agrees(v, set));
        let weigh = |set: u32| members(set).into_iter().map(|v| weights[v as usize]).sum::<u32>();
        let (weight, set) = heaviest_cliques(&adjacent, &weights, stable, &mut 100_000).unwrap();
        prop_assert!(is_solution(set as u32) && weigh(set as u32) == weight);
        prop_assert!((0..1 << 12).all(|set| weigh(set) <= weight || !is_solution(set)));
    }
}

#[test]
fn forged_rank_rows_are_refused() {
    let path = Graph::unweighted(3, [(0, 1), (1, 2)]).unwrap();
    let proof = |least: u32, row: &str| format!("part 1 {least} 0 1 2;add 1 {row};leaf;end");
    assert_eq!(verdict(CLUSTER, &path, "1", &proof(1, "rank 0 1 2 : 1 1 1")), Ok(()));
    for (problem, least, row, reason) in [
        (CLUSTER, 2, "rank 0 1 2 : 1 1 1", "too weak"),
        (CO_CLUSTER, 1, "rank 0 1 2 : 1 1 1", "too weak"),
        (CLUSTER, 1, "rank 0 1 1 : 1 1 1", "increasing order"),
        (CLUSTER, 1, "rank 0 1 2 : 1 1", "a weight for each"),
        (CLUSTER, 1, "rank 0 1 2 : 1 -1 1", "not a number in range"),
        (CLUSTER, 1, "rank 0 1 2 : 1 65536 1", "not a number in range"),
        (CLUSTER, 1, "stable 0 1 : 1 1", "not an axiom"),
        (CO_CLUSTER, 1, "stable 0 1 : 1 1", "the edge 0 1 could be kept"),
        ("cpm;resolution 1 1", 1, "rank 0 1 2 : 1 1 1", "not an axiom"),
    ] {
        assert_refused(verdict(problem, &path, &least.to_string(), &proof(least, row)), reason);
    }
}

#[test]
fn a_stable_row_depends_on_the_claimed_bound() {
    let edge_and_vertex = Graph::unweighted(3, [(0, 1)]).unwrap();
    let proof = "part 1 1 0 1;add 1 stable 0 1 : 1 1;leaf;end";
    assert_eq!(verdict(CO_CLUSTER, &edge_and_vertex, "1", proof), Ok(()));
    assert_refused(verdict(CO_CLUSTER, &edge_and_vertex, "2", proof), "could be kept");
}

#[test]
fn a_rank_row_has_bounded_size_and_work() {
    let is_edge = |&(u, v): &(u32, u32)| (u64::from(65 * u + v).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 60) < 3;
    let graph = Graph::unweighted(65, (0..65).flat_map(|v| (0..v).map(move |u| (u, v))).filter(is_edge)).unwrap();
    let row = |n: u32| {
        let proof =
            format!("part 1 0;add 1 rank {}: {};leaf;end", spelled(&Vec::from_iter(0..n)), "1 ".repeat(n as usize));
        verdict(CLUSTER, &graph, "0", &proof)
    };
    assert_refused(row(65), "at most 64 vertices");
    assert_refused(row(64), "takes too long");
}
