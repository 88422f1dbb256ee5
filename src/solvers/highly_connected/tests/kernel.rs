//! The kernel of highly connected deletion.

use rand::Rng;

use super::super::REDUCER;
use super::super::partitions::max_clusters;
use super::*;
use crate::crosscheck::generate::random_graph;
use crate::random::seeded;
use crate::solvers::kernel::Kernel;
use crate::solvers::steps::Steps;

/// The kernel and the budget that is left, unless there is no solution.
fn reduced(instance: &Instance, budget: Cost) -> Option<(Instance, Cost)> {
    match (REDUCER.reduce)(instance, budget, &mut Steps::default()).unwrap() {
        Kernel::Reduced { instance, budget } => Some((*instance, budget)),
        Kernel::NoSolution => None,
    }
}

#[test]
fn the_kernel_keeps_the_answer_and_its_size_bound() {
    let mut random = seeded(8);
    let larger: Vec<_> = (0..100).map(|_| random_graph(random.random_range(8..12), &mut random)).collect();
    for (i, graph) in small_graphs(7).chain(larger).enumerate() {
        let instance = deletion(graph, (i % 3 == 0).then_some(i % 7));
        let least = optimum(&instance);
        for budget in [-1, 2, least - 1, least.min(100)] {
            let kernel = reduced(&instance, budget);
            let solvable = kernel.as_ref().is_some_and(|(kernel, left)| optimum(kernel) <= *left);
            assert_eq!(solvable, least <= budget, "{budget} on {instance:?}");
            if let Some((kernel, left)) = kernel {
                kernel.validate().unwrap();
                assert!(kernel.graph.vertex_count() as f64 <= 10.0 * (left as f64).powf(1.5));
            }
        }
    }
}

#[test]
fn a_large_set_with_a_small_boundary_is_taken_whatever_the_budget() {
    let with_tail = |size: Vertex| {
        let tail = [(0, size), (1, size), (size, size + 1), (size, size + 2), (size + 1, size + 2)];
        graph(&[clique(0..size), tail.into(), vec![(size + 1, size + 3), (size + 2, size + 3)]])
    };
    let (kernel, left) = reduced(&deletion(with_tail(45), None), 100).unwrap();
    assert_eq!(kernel.names, ["46", "47", "48", "49"]);
    assert_eq!(left, 98);
    for (size, limit) in [(44, None), (45, Some(9))] {
        let (kernel, left) = reduced(&deletion(with_tail(size), limit), 100).unwrap();
        assert_eq!(kernel.graph, with_tail(size));
        assert_eq!(left, 100);
    }
    // Rule 7 takes it within a small budget, and uses up a cluster.
    let (kernel, left) = reduced(&deletion(with_tail(44), Some(9)), 4).unwrap();
    assert_eq!(kernel.graph.vertex_count(), 4);
    assert_eq!(max_clusters(&kernel), Some(8));
    assert_eq!(left, 2);
}

#[test]
fn a_large_graph_that_no_rule_shrinks_has_no_solution() {
    let triangles = graph(&(0..40).map(|i| clique(2 * i..2 * i + 3)).collect::<Vec<_>>());
    assert!(reduced(&deletion(triangles.clone(), None), 4).is_none());
    assert!(reduced(&deletion(triangles, None), 5).is_some());
}
