//! What the definitions make of a solution, and why they refuse one.

use clustercert_checker::{Cost, Graph, Instance, Limit, Measure, Problem, Resolution, Solution, Vertex};

/// Two triangles, named 1 2 3 and 4 5 6, and the edge 3 4.
fn bridge(problem: Problem) -> Instance {
    Instance::new(problem, Graph::unweighted(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)]).unwrap())
}

/// `clusters` is such as `012 345`.
fn judge(problem: Problem, clusters: &str, left_out: &[(Vertex, Vertex)]) -> Result<Cost, String> {
    let clusters = clusters.split(' ').map(|word| word.chars().filter_map(|digit| digit.to_digit(10)).collect());
    bridge(problem).cost(&Solution { clusters: clusters.collect(), left_out: left_out.to_vec() })
}

fn local(measure: Measure, limit: Limit, vertex: Option<Vertex>) -> Problem {
    Problem::LocalPartition { measure, limit, vertex }
}

#[test]
fn each_problem_costs_what_its_definition_says() {
    let half = Resolution { numerator: 1, denominator: 2 };
    for (problem, clusters, cost) in [
        (Problem::ClusterEditing, "0123 45", 4),
        (Problem::ClusterVertexDeletion, "01 345", 1),
        (Problem::CoClusterVertexDeletion, "2 03", 3),
        (Problem::HighlyConnectedDeletion { max_clusters: Some(4) }, "012 3 4 5", 4),
        (Problem::IsolatedSubgraph { size: 1 }, "2", 3),
        (Problem::SeededSubgraph { seeds: vec![4], extra: 2 }, "345", 4),
        (local(Measure::Size, Limit::Measure(2), None), "01 23 45", 4),
        (local(Measure::Nonedge, Limit::Boundary(0), None), "012345", 8),
        (local(Measure::Nondeg, Limit::Boundary(2), Some(3)), "0123", 2),
        (Problem::BoundedSize { budget: 1, terminals: vec![0, 5] }, "012 345", 1),
        // The quality 6/7 - 1/4, times 2·7²·2.
        (Problem::Modularity { resolution: half }, "012 345", -119),
        (Problem::Cpm { resolution: half }, "012 345", -6),
    ] {
        assert_eq!(judge(problem.clone(), clusters, &[]), Ok(cost), "{problem:?}");
    }
    assert_eq!(judge(Problem::SplexEditing { s: 2 }, "0123 45", &[(3, 0), (1, 2)]), Ok(4));
}

#[test]
fn an_invalid_solution_is_told_why() {
    let highly_connected = |max_clusters| Problem::HighlyConnectedDeletion { max_clusters };
    let bounded = |budget, terminals: &[Vertex]| Problem::BoundedSize { budget, terminals: terminals.to_vec() };
    let seeded = Problem::SeededSubgraph { seeds: vec![4], extra: 2 };
    for (problem, clusters, reason) in [
        (Problem::ClusterEditing, "012345 -", "a cluster is empty"),
        (Problem::ClusterEditing, "0123456", "there is no vertex number 6"),
        (Problem::ClusterEditing, "012 2345", "3 is listed twice"),
        (Problem::ClusterEditing, "012 34", "6 is in no cluster"),
        (Problem::ClusterVertexDeletion, "123", "2 has 1 neighbours in a cluster of 3, and needs 2"),
        (Problem::ClusterVertexDeletion, "012 345", "3 and 4 are adjacent but in different cliques"),
        (Problem::CoClusterVertexDeletion, "01", "1 and 2 are adjacent but in the same part"),
        (Problem::CoClusterVertexDeletion, "0 3", "1 and 4 are in different parts but not adjacent"),
        (highly_connected(None), "012 34 5", "4 has 1 neighbours in a cluster of 2, and needs 2"),
        (highly_connected(Some(3)), "012 3 4 5", "there are 4 clusters, and at most 3 are allowed"),
        (Problem::IsolatedSubgraph { size: 3 }, "012 345", "a solution is one cluster, not 2"),
        (Problem::IsolatedSubgraph { size: 4 }, "012", "the cluster has 3 vertices, and must have 4"),
        (seeded.clone(), "012", "5 must be in the cluster"),
        (seeded, "4", "the cluster has 1 vertices, and must have 3"),
        (
            local(Measure::Size, Limit::Measure(2), None),
            "012 345",
            "the cluster of 1 has measure 3, and the limit is 2",
        ),
        (
            local(Measure::Size, Limit::Boundary(1), Some(0)),
            "01",
            "the cluster of 1 has boundary 2, and the limit is 1",
        ),
        (bounded(0, &[]), "012 345", "the cluster of 1 has load 1, and the limit is 0"),
        (bounded(9, &[3, 0, 5]), "012 345", "the terminals 4 and 6 share a cluster"),
    ] {
        assert_eq!(judge(problem, clusters, &[]), Err(reason.into()));
    }
}

#[test]
fn invalid_left_out_pairs_are_told_why() {
    let plex = || Problem::SplexEditing { s: 2 };
    for left_out in [&[(0, 0)][..], &[(0, 4)], &[(0, 9)], &[(8, 9)], &[(0, 3), (3, 0)]] {
        let reason = judge(plex(), "0123 45", left_out).unwrap_err();
        assert!(reason.ends_with("is repeated, or not inside a cluster"), "{reason}");
    }
    assert_eq!(judge(plex(), "0123 45", &[(0, 3), (1, 3)]), Err("4 misses more than 1 others in its cluster".into()));
    let reason = judge(Problem::ClusterEditing, "0123 45", &[(0, 3)]);
    assert_eq!(reason, Err("1 misses more than 0 others in its cluster".into()));
}
