//! The floor plus the excess is the cost, for every solution of every problem.

use clustercert_checker::{Cost, Graph, Instance, Limit, Measure, Objective, Problem, Resolution, Variable};

use crate::small::{graphs, holds, pairs, solutions};

fn problems() -> Vec<Problem> {
    let resolution = Resolution { numerator: 2, denominator: 3 };
    vec![
        Problem::ClusterEditing,
        Problem::SplexEditing { s: 1 },
        Problem::SplexEditing { s: 2 },
        Problem::SplexEditing { s: 3 },
        Problem::ClusterVertexDeletion,
        Problem::CoClusterVertexDeletion,
        Problem::HighlyConnectedDeletion { max_clusters: None },
        Problem::HighlyConnectedDeletion { max_clusters: Some(2) },
        Problem::IsolatedSubgraph { size: 1 },
        Problem::IsolatedSubgraph { size: 3 },
        Problem::SeededSubgraph { seeds: vec![1], extra: 2 },
        Problem::LocalPartition { measure: Measure::Nonedge, limit: Limit::Measure(1), vertex: None },
        Problem::LocalPartition { measure: Measure::Size, limit: Limit::Boundary(3), vertex: Some(0) },
        Problem::BoundedSize { budget: 9, terminals: vec![0, 2] },
        Problem::Modularity { resolution },
        Problem::Cpm { resolution },
    ]
}

/// With every kind of weight that the problem has, zeros among them.
fn weighted(problem: &Problem, graph: &Graph) -> Instance {
    let n = graph.vertex_count();
    let charges = (0..n as i64).map(|v| if problem.uses_vertex_weights() { v } else { 0 }).collect();
    let weight = |u, v| if problem.uses_edge_weights() { i64::from((u + 2 * v) % 5) } else { 10 };
    let edges = graph.edges().map(|(u, v, _)| (u, v, weight(u, v))).collect();
    let priced = pairs(n as u32).filter(|&(u, v)| u != 1 && !graph.adjacent(u, v)).map(|(u, v)| (u, v, weight(u, v)));
    Instance {
        decimals: 1,
        missing_cost: 3,
        priced_non_edges: problem.is_editing().then(|| Graph::new(vec![0; n], priced.collect()).unwrap()),
        ..Instance::new(problem.clone(), Graph::new(charges, edges).unwrap())
    }
}

/// Returns how many solutions it has compared.
pub fn compare(instance: &Instance) -> usize {
    let objective = Objective::new(instance);
    let graph = &instance.graph;
    let all = solutions(instance);
    let of_pairs =
        pairs(graph.vertex_count() as u32).flat_map(|(u, v)| [Variable::Together(u, v), Variable::Inserted(u, v)]);
    let variables = graph.vertices().map(Variable::Kept).chain(of_pairs);
    let terms: Vec<_> = variables.map(|variable| (variable, objective.coefficient(variable))).collect();
    for (solution, cost) in &all {
        let paid = terms.iter().filter(|&&(variable, coefficient)| holds(solution, variable) == (coefficient > 0));
        let linear = objective.floor() + paid.map(|(_, coefficient)| coefficient.abs()).sum::<Cost>();
        match instance.problem {
            Problem::LocalPartition { .. } => assert!(linear == 0 && *cost >= 0, "{solution:?} of {instance:?}"),
            _ => assert_eq!(linear, *cost, "{solution:?} of {instance:?}"),
        }
    }
    all.len()
}

#[test]
fn the_objective_is_the_definitions_cost() {
    for problem in problems() {
        let small = graphs(3).chain(graphs(4)).chain(graphs(5).step_by(31));
        let instances = small.flat_map(|graph| [weighted(&problem, &graph), Instance::new(problem.clone(), graph)]);
        let mut compared = 0;
        for instance in instances.filter(|instance| instance.validate().is_ok()) {
            compared += compare(&instance);
        }
        assert!(compared > 20, "{problem:?}");
    }
}

/// Tests trap on overflow, and release builds would wrap.
#[test]
fn the_largest_weights_overflow_nothing() {
    let resolution = |numerator| Resolution { numerator, denominator: numerator };
    for (problem, weight) in [
        (Problem::ClusterEditing, 1 << 59),
        (Problem::SplexEditing { s: usize::MAX }, 1 << 59),
        (Problem::BoundedSize { budget: i64::MAX, terminals: Vec::new() }, 1 << 59),
        (Problem::Modularity { resolution: resolution(1) }, 1 << 43),
        (Problem::Modularity { resolution: resolution(i64::MAX) }, 1 << 11),
        (Problem::Cpm { resolution: resolution(i64::MAX) }, 1 << 24),
        (Problem::Cpm { resolution: resolution(1 << 28) }, 1 << 59),
    ] {
        let charge = if problem.uses_vertex_weights() { 1 << 58 } else { 0 };
        let graph = Graph::new(vec![charge; 4], vec![(0, 1, weight), (1, 2, weight)]).unwrap();
        let instance = Instance { missing_cost: i64::MAX, ..Instance::new(problem, graph) };
        assert_eq!(instance.validate(), Ok(()));
        assert!(compare(&instance) >= 15);
    }
}
