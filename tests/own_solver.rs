//! `difftest` and `crosscheck` as a user calls them from a test.

use clustercert::{Case, Cases, Findings, Graph, Problem, crosscheck, difftest};

/// Tries every partition, and takes the cheapest that inserts at most `most_inserted` edges.
fn best_partition(case: &Case, most_inserted: usize) -> Vec<Vec<usize>> {
    let mut partitions = vec![Vec::<Vec<usize>>::new()];
    for v in 0..case.vertex_count() {
        let placed = |mut clusters: Vec<Vec<usize>>, i: usize| {
            clusters.resize(clusters.len().max(i + 1), Vec::new());
            clusters[i].push(v);
            clusters
        };
        partitions =
            partitions.iter().flat_map(|old| (0..=old.len()).map(|i| placed(old.clone(), i))).collect();
    }
    let inside = |clusters: &[Vec<usize>]| -> Vec<f64> {
        let pairs = clusters.iter().flat_map(|c| c.iter().flat_map(|&u| c.iter().map(move |&v| (u, v))));
        pairs.filter(|(u, v)| u < v).map(|(u, v)| case.weight(u, v)).collect()
    };
    partitions
        .retain(|clusters| inside(clusters).iter().filter(|&&weight| weight < 0.0).count() <= most_inserted);
    let gain = |clusters: &[Vec<usize>]| inside(clusters).iter().sum::<f64>();
    partitions.into_iter().max_by(|a, b| gain(a).total_cmp(&gain(b))).unwrap()
}

fn test(problem: Problem, solver: fn(&Case) -> Option<Vec<Vec<usize>>>) -> Findings {
    difftest(&problem, &Cases::default().vertices(1..=6), solver).unwrap()
}

/// Each failure's verdict, vertices and edges.
fn shapes(findings: &Findings) -> Vec<(&str, usize, usize)> {
    let failures = findings.failures().iter();
    failures
        .map(|failure| (failure.verdict(), failure.case().vertex_count(), failure.case().edges().count()))
        .collect()
}

#[test]
fn a_right_solver_passes_with_and_without_weights() {
    for problem in [Problem::cluster_editing(), Problem::cluster_editing().weighted()] {
        let findings = test(problem, |case| Some(best_partition(case, usize::MAX)));
        findings.assert_passed();
        assert_eq!(findings.compared(), 200);
    }
}

#[test]
fn a_solver_that_never_inserts_fails_on_the_diamond() {
    let findings = test(Problem::cluster_editing(), |case| Some(best_partition(case, 0)));
    assert_eq!(shapes(&findings), [("suboptimal", 4, 5)]);
    assert!(findings.failures()[0].to_string().contains("it reaches cost 2, and cost 1 is possible"));
}

#[test]
fn verdicts_are_told_apart_and_shrunk_each() {
    let findings = test(Problem::cluster_editing(), |case| {
        let degrees = (0..case.vertex_count())
            .map(|v| (0..case.vertex_count()).filter(|&u| case.adjacent(u, v)).count());
        match degrees.max() {
            Some(4..) => panic!("a planted fault"),
            Some(3) => None,
            Some(2) => Some(vec![vec![0, 1], vec![1, 2]]),
            _ => Some(best_partition(case, usize::MAX)),
        }
    });
    assert_eq!(shapes(&findings), [("invalid", 3, 2), ("wrong-claim", 4, 3), ("crash", 5, 4)]);
}

#[test]
#[should_panic(expected = "no answer was compared")]
fn a_test_of_nothing_does_not_pass() {
    crosscheck(&Problem::cluster_editing(), &Cases::of([])).unwrap().assert_passed();
}

#[test]
fn the_methods_agree_on_a_given_graph() {
    let graph = Graph::from_edges([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")]).unwrap();
    crosscheck(&Problem::bounded_size(4).terminals(["a", "d"]), &Cases::of([graph])).unwrap().assert_passed();
}
