//! `star` and `hub` against every clustering that they speak of.

use std::ops::Range;

use clustercert_checker::{Axioms, Cost, Graph, Instance, Problem, Row, Solution, Variable, Vertex};

use crate::small::{clusterings, graphs, holds, pairs, solutions};

fn members(set: u32) -> impl Iterator<Item = Vertex> + Clone {
    (0..8).filter(move |v| set >> v & 1 == 1)
}

fn line(family: &str, centres: u32, leaves: u32) -> String {
    let spell = |set| members(set).map(|v| format!(" {v}")).collect::<String>();
    format!("{family}{} :{}", spell(centres), spell(leaves))
}

fn left_side(row: &Row, solution: &Solution) -> Cost {
    let ones = row.terms.iter().filter(|&&(variable, _)| holds(solution, variable));
    ones.map(|&(_, coefficient)| Cost::from(coefficient)).sum()
}

/// A star does not look at the edges, so one graph stands for all.
#[test]
fn every_star_holds_for_every_clustering_and_is_tight_for_one() {
    let instance = Instance::new(Problem::ClusterEditing, Graph::unweighted(6, []).unwrap());
    let axioms = Axioms::new(&instance);
    let all = clusterings(6, true);
    for centres in 0..64 {
        for leaves in (0..64).filter(|leaves| centres & leaves == 0) {
            let line = line("star", centres, leaves);
            let row = axioms.row(&line).unwrap();
            assert_eq!(all.iter().map(|solution| left_side(&row, solution)).max(), Some(row.limit), "{line}");
        }
    }
}

fn every_split_loses(graph: &Graph, cluster: u32) -> bool {
    (1..cluster).filter(|side| side & !cluster == 0).all(|side| {
        let across = members(side).flat_map(|u| members(cluster & !side).map(move |v| (u, v)));
        2 * across.clone().filter(|&(u, v)| graph.adjacent(u, v)).count() > across.count()
    })
}

fn is_unsplittable(graph: &Graph, solution: &Solution) -> bool {
    solution.clusters.iter().all(|cluster| every_split_loses(graph, cluster.iter().map(|v| 1 << v).sum()))
}

fn assert_hubs_hold(graph: Graph, partitions: &[Solution], centres: Range<Vertex>) {
    let instance = Instance::new(Problem::ClusterEditing, graph);
    let graph = &instance.graph;
    let axioms = Axioms::new(&instance);
    let unsplittable: Vec<_> = partitions.iter().filter(|solution| is_unsplittable(graph, solution)).collect();
    for centre in centres {
        for leaves in (0..1 << graph.vertex_count()).filter(|leaves| leaves >> centre & 1 == 0) {
            let line = line("hub", 1 << centre, leaves);
            let row = axioms.row(&line).unwrap();
            for solution in &unsplittable {
                assert!(left_side(&row, solution) <= row.limit, "{line} cuts off {solution:?} in {graph:?}");
            }
        }
    }
}

#[test]
fn every_hub_holds_where_no_cluster_can_be_split_without_loss() {
    for n in 1..=5 {
        let partitions = clusterings(n, false);
        for graph in graphs(n) {
            assert_hubs_hold(graph, &partitions, 0..n);
        }
    }
    // Any graph with a centre can be numbered so that the centre is 0 and the other degrees rise.
    let partitions = clusterings(6, false);
    for graph in graphs(6).filter(|graph| (1..6).is_sorted_by_key(|v| graph.degree(v))) {
        assert_hubs_hold(graph, &partitions, 0..1);
    }
}

#[test]
fn an_optimum_with_the_most_clusters_cannot_be_split_without_loss() {
    for graph in graphs(5) {
        let instance = Instance::new(Problem::ClusterEditing, graph);
        let all = solutions(&instance);
        let (best, _) = all.iter().max_by_key(|(solution, cost)| (-cost, solution.clusters.len())).unwrap();
        assert!(is_unsplittable(&instance.graph, best), "{best:?} in {:?}", instance.graph);
    }
}

#[test]
fn a_hub_is_only_for_editing_to_cliques_at_unit_costs() {
    let path = |weight| Graph::new(vec![0; 3], vec![(0, 1, weight), (1, 2, weight)]).unwrap();
    let plain = Instance::new(Problem::ClusterEditing, path(1));
    let free_pair = Graph::new(vec![0; 3], vec![(0, 2, 0)]).unwrap();
    for instance in [
        Instance::new(Problem::ClusterEditing, path(2)),
        Instance::new(Problem::SplexEditing { s: 2 }, path(1)),
        Instance::new(Problem::BoundedSize { budget: 0, terminals: Vec::new() }, path(1)),
        Instance { missing_cost: 0, ..plain.clone() },
        Instance { priced_non_edges: Some(free_pair), ..plain.clone() },
    ] {
        let reason = Axioms::new(&instance).row("hub 1 : 0 2").unwrap_err();
        assert!(reason.contains("is not an axiom of"), "{reason}");
    }
    let triangle = Instance::new(Problem::SplexEditing { s: 1 }, Graph::unweighted(3, pairs(3)).unwrap());
    assert_eq!(Axioms::new(&triangle).row("hub 1 : 0 2").unwrap().terms.len(), 3);
    assert_eq!(Axioms::new(&plain).row("hub 1 : 0 2").unwrap().terms.len(), 2);
}

/// The row `hub 0 : 1 2 ... last_leaf`, from its definition, one pair at a time.
fn plain_hub_terms(graph: &Graph, last_leaf: Vertex) -> Vec<(Variable, i64)> {
    let common = |u, v| graph.common_neighbours(u, v).count();
    let mut terms = Vec::new();
    for v in 1..=last_leaf {
        terms.push((Variable::Together(0, v), 1));
        for u in 1..v {
            if common(0, u) >= 1 && common(0, v) >= 1 && (graph.adjacent(u, v) || common(u, v) >= 2) {
                terms.push((Variable::Together(u, v), -1));
            }
        }
    }
    terms.sort_unstable();
    terms
}

/// The rows end within a block of leaves, at its end and just past it. The vertices 2 and 70 are next
/// to most others, so some rows have leaves with too many neighbours to read.
#[test]
fn a_hub_has_exactly_the_pairs_that_may_meet() {
    for (n, sparseness) in [(400, 61), (400, 13), (400, 211), (5000, 61)] {
        let is_edge = |&(u, v): &(Vertex, Vertex)| match u {
            0 => v % 7 != 0,
            2 | 70 => v % 23 != 3,
            _ => v < 400 && (u * 7919 + v * v) % sparseness == 0,
        };
        let edges = (0..400).flat_map(|u| (u + 1..n).map(move |v| (u, v))).filter(is_edge);
        let instance = Instance::new(Problem::ClusterEditing, Graph::unweighted(n as usize, edges).unwrap());
        // One set of axioms builds all rows, so each reuses the block of the one before.
        let axioms = Axioms::new(&instance);
        for last_leaf in [0, 1, 5, 63, 64, 65, 66, 128, 129, 140, 150] {
            let leaves: String = (1..=last_leaf).map(|leaf| format!(" {leaf}")).collect();
            let mut row = axioms.row(&format!("hub 0 :{leaves}")).unwrap();
            row.terms.sort_unstable();
            assert_eq!(row.terms, plain_hub_terms(&instance.graph, last_leaf));
            assert_eq!(row.limit, 1);
        }
    }
}
