//! Instances of any problem: weights, marked vertices, and options near the value at which the
//! answer changes, so that feasible and infeasible cases are both common.

use clustercert_checker::{Graph, Instance, Limit, Measure, Problem, Resolution, Vertex, Weight};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::families::all_pairs;
use crate::crosscheck::draft::Draft;
use crate::kind::Kind;
use crate::random::Random;

/// Drawing weights and options takes more than linear time.
pub const MOST_POSED_VERTICES: usize = 1000;

/// Whether to draw weights, for the problems that have a weighted form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weights {
    Never,
    Sometimes,
    Always,
}

/// A valid instance of the named problem, weighted in a third of the cases. It has `vertices` vertices,
/// or the fewest that the problem needs.
#[cfg(test)]
pub fn random_instance(problem: Kind, vertices: usize, seed: u64) -> Instance {
    let mut random = crate::random::seeded(seed);
    let mut vertices = vertices;
    loop {
        let graph = super::random_graph(vertices, &mut random);
        if let Some(instance) = instance_on(problem, &graph, Weights::Sometimes, &mut random) {
            return instance;
        }
        vertices = vertices.max(2);
    }
}

/// The named problem on the edges of `graph`, unless it is not defined there: modularity needs an
/// edge, and a seed needs a vertex.
pub fn instance_on(problem: Kind, graph: &Graph, weights: Weights, random: &mut Random) -> Option<Instance> {
    let mut instance = Instance::new(plain(problem), graph.clone());
    let weighted = weights == Weights::Always || (weights == Weights::Sometimes && random.random_ratio(1, 3));
    draw_weights(&mut instance, weighted, random);
    instance.problem = draw_options(&instance, random)?;
    instance.validate().is_ok().then_some(instance)
}

/// A quarter of the edges come to weigh 0, unless that leaves no valid instance. Editing is left as it
/// is, since a pair of weight 0 is no more an edge than a non-edge there.
pub fn with_zero_weights(instance: Instance, random: &mut Random) -> Instance {
    if instance.problem.is_editing() || !instance.problem.uses_edge_weights() {
        return instance;
    }
    let mut draft = Draft::of(&instance);
    for (_, _, weight) in &mut draft.edges {
        if random.random_ratio(1, 4) {
            *weight = 0;
        }
    }
    draft.finish().unwrap_or(instance)
}

/// The problem with arbitrary options.
fn plain(kind: Kind) -> Problem {
    let resolution = Resolution { numerator: 1, denominator: 1 };
    match kind {
        Kind::ClusterEditing => Problem::ClusterEditing,
        Kind::SplexEditing => Problem::SplexEditing { s: 1 },
        Kind::ClusterVertexDeletion => Problem::ClusterVertexDeletion,
        Kind::CoClusterVertexDeletion => Problem::CoClusterVertexDeletion,
        Kind::HighlyConnectedDeletion => Problem::HighlyConnectedDeletion { max_clusters: None },
        Kind::IsolatedSubgraph => Problem::IsolatedSubgraph { size: 1 },
        Kind::SeededSubgraph => Problem::SeededSubgraph { seeds: Vec::new(), extra: 1 },
        Kind::LocalPartition => {
            Problem::LocalPartition { measure: Measure::Size, limit: Limit::Measure(1), vertex: None }
        }
        Kind::BoundedSize => Problem::BoundedSize { budget: 0, terminals: Vec::new() },
        Kind::Modularity => Problem::Modularity { resolution },
        Kind::Cpm => Problem::Cpm { resolution },
    }
}

fn draw_weights(instance: &mut Instance, weighted: bool, random: &mut Random) {
    let problem = &instance.problem;
    let on_edges = weighted && problem.uses_edge_weights();
    let on_vertices = weighted && problem.uses_vertex_weights();
    instance.decimals = u32::from(on_edges && random.random_ratio(1, 5));
    let unit = instance.unit();
    let heaviest = if unit == 1 { pick(&[2, 3, 5, 9], random) } else { 2 * unit };
    let weight = |random: &mut Random| random.random_range(1..=heaviest);

    let default = Weight::from(matches!(problem, Problem::BoundedSize { .. }));
    let graph = &instance.graph;
    let vertex_weights = graph
        .vertices()
        .map(|_| if on_vertices { random.random_range(0..=heaviest) } else { default })
        .collect();
    let edges = graph.edges().map(|(u, v, _)| (u, v, if on_edges { weight(random) } else { 1 })).collect();
    instance.missing_cost = unit;
    if on_edges && problem.is_editing() {
        instance.missing_cost = pick(&[unit, unit, 0, weight(random)], random);
        let n = graph.vertex_count();
        let mut priced = Vec::new();
        for (u, v) in all_pairs(n).filter(|&(u, v)| !graph.adjacent(u, v)) {
            if random.random_ratio(1, 3) {
                priced.push((u, v, weight(random)));
            }
        }
        instance.priced_non_edges =
            (!priced.is_empty()).then(|| Graph::new(vec![0; n], priced).expect("the weights are small"));
    }
    instance.graph = Graph::new(vertex_weights, edges).expect("the weights are small");
}

fn pick<T: Copy>(choices: &[T], random: &mut Random) -> T {
    *choices.choose(random).expect("there is a choice")
}

fn draw_options(instance: &Instance, random: &mut Random) -> Option<Problem> {
    let (graph, unit) = (&instance.graph, instance.unit());
    let n = graph.vertex_count();
    let mut shuffled: Vec<_> = graph.vertices().collect();
    shuffled.shuffle(random);
    let near = |value: usize, random: &mut Random| (value + random.random_range(0..=2)).saturating_sub(1);
    let resolution = |choices: &[(i64, i64)], random: &mut Random| {
        let (numerator, denominator) = pick(choices, random);
        Resolution { numerator, denominator }
    };
    Some(match instance.problem {
        Problem::SplexEditing { .. } => Problem::SplexEditing { s: pick(&[1, 2, 2, 2, 2, 3, 3, 4], random) },
        Problem::HighlyConnectedDeletion { .. } => {
            let limited = random.random();
            let fewest = near(greedy_cluster_count(graph, &shuffled), random).max(1);
            Problem::HighlyConnectedDeletion { max_clusters: Some(fewest).filter(|_| limited) }
        }
        Problem::IsolatedSubgraph { .. } => {
            let largest = highly_connected_core(graph, shuffled).len();
            Problem::IsolatedSubgraph { size: random.random_range(largest.min(3)..=largest + 1).max(1) }
        }
        Problem::SeededSubgraph { .. } => {
            let core = highly_connected_core(graph, shuffled.clone());
            let pool = if random.random_ratio(3, 4) { &core } else { &shuffled };
            let mut seeds = pool.get(..random.random_range(1..=pool.len().clamp(1, 3)))?.to_vec();
            seeds.sort_unstable();
            let size = random.random_range(core.len().min(3)..=core.len() + 1);
            Problem::SeededSubgraph { extra: size.saturating_sub(seeds.len()), seeds }
        }
        Problem::LocalPartition { .. } => {
            let measure = pick(&[Measure::Size, Measure::Nonedge, Measure::Nondeg], random);
            let vertex = shuffled.first().copied().filter(|_| random.random_ratio(1, 3));
            let limit = if random.random() {
                let least = usize::from(measure == Measure::Size && random.random_ratio(15, 16));
                Limit::Measure(least + random.random_range(0..=(n / 2).min(4)))
            } else {
                // From the largest degree on, single vertices will do.
                let degrees = graph.vertices().filter(|&v| vertex.is_none_or(|around| around == v));
                let largest = degrees.map(|v| graph.weighted_degree(v)).max().unwrap_or(0);
                Limit::Boundary(random.random_range(largest / 2..=largest))
            };
            Problem::LocalPartition { measure, limit, vertex }
        }
        Problem::BoundedSize { .. } => {
            let mut terminals = shuffled[..pick(&[0, 0, 0, 1, 2, 2, 3], random).min(n)].to_vec();
            terminals.sort_unstable();
            // From the largest load of one vertex on, single vertices will do.
            let loads = graph.vertices().map(|v| graph.vertex_weight(v) + graph.weighted_degree(v));
            let alone = loads.max().unwrap_or(0);
            let together: Weight = graph.vertices().map(|v| graph.vertex_weight(v)).sum();
            let least = alone.min(together);
            let most = if random.random() { least } else { alone.max(together).min(3 * alone) };
            Problem::BoundedSize {
                budget: random.random_range((least - unit).max(0)..=most + unit),
                terminals,
            }
        }
        Problem::Modularity { .. } => Problem::Modularity {
            resolution: resolution(&[(1, 1), (1, 1), (1, 1), (1, 2), (3, 2), (2, 1)], random),
        },
        Problem::Cpm { .. } => Problem::Cpm {
            resolution: resolution(&[(1, 10), (1, 4), (1, 2), (3, 5), (3, 4), (1, 1)], random),
        },
        ref without_options => without_options.clone(),
    })
}

/// What is left once members of least degree have been dropped until the set is highly connected.
fn highly_connected_core(graph: &Graph, mut members: Vec<Vertex>) -> Vec<Vertex> {
    let mut degrees = vec![0; graph.vertex_count()];
    for &u in members.iter().flat_map(|&v| graph.neighbours(v)) {
        degrees[u as usize] += 1;
    }
    while let Some(loosest) = (0..members.len()).min_by_key(|&i| degrees[members[i] as usize]) {
        if members.len() == 1 || 2 * degrees[members[loosest] as usize] > members.len() {
            break;
        }
        for &u in graph.neighbours(members.swap_remove(loosest)) {
            degrees[u as usize] -= 1;
        }
    }
    members
}

/// The number of sets in a greedy partition into highly connected sets.
fn greedy_cluster_count(graph: &Graph, order: &[Vertex]) -> usize {
    let mut left = order.to_vec();
    let mut count = 0;
    loop {
        let core = highly_connected_core(graph, left.clone());
        if core.len() <= 1 {
            return count + left.len();
        }
        left.retain(|v| !core.contains(v));
        count += 1;
    }
}
