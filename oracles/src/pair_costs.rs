//! The cost of a partition as a constant plus a term for each pair, for the problems where it is one.

use clustercert_checker::{Cost, Instance, Problem, Vertex};

/// Each pair once, the smaller vertex first.
pub fn pairs(instance: &Instance) -> impl Iterator<Item = (Vertex, Vertex)> + use<> {
    instance.graph.vertices().flat_map(|v| (0..v).map(move |u| (u, v)))
}

/// The cost of leaving every vertex alone.
pub fn cost_apart(instance: &Instance) -> Cost {
    let graph = &instance.graph;
    match instance.problem {
        Problem::Modularity { resolution } => {
            let squares: Cost = graph.vertices().map(|v| Cost::from(graph.weighted_degree(v)).pow(2)).sum();
            Cost::from(resolution.numerator) * (squares / 2)
        }
        Problem::Cpm { .. } => 0,
        _ => graph.total_weight().into(),
    }
}

/// What it adds to put u and v together. In editing, their edge is then kept or inserted.
pub fn cost_together(instance: &Instance, u: Vertex, v: Vertex) -> Cost {
    let graph = &instance.graph;
    let weight = Cost::from(graph.weight(u, v).unwrap_or(0));
    match &instance.problem {
        Problem::Modularity { resolution } => {
            let degrees = Cost::from(graph.weighted_degree(u)) * Cost::from(graph.weighted_degree(v));
            Cost::from(resolution.numerator) * degrees
                - Cost::from(resolution.denominator) * 2 * Cost::from(graph.total_weight()) * weight
        }
        Problem::Cpm { resolution } => {
            Cost::from(resolution.numerator) * Cost::from(instance.unit())
                - Cost::from(resolution.denominator) * weight
        }
        problem if problem.is_editing() && !graph.adjacent(u, v) => instance.insertion_cost(u, v).into(),
        _ => -weight,
    }
}

/// The greatest common divisor, or 1 if every number is 0.
pub fn common_divisor(numbers: impl Iterator<Item = Cost>) -> Cost {
    let euclid = |mut a: Cost, mut b: Cost| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    numbers.map(Cost::abs).fold(0, euclid).max(1)
}
