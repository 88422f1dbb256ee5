//! Seeded random instances of every problem, with options near where the answer changes.

use clustercert_checker::{Graph, Instance, Limit, Measure, Problem, Resolution, Vertex, Weight};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The eleven problems, and `local-partition` again with a vertex.
pub const KINDS: std::ops::Range<u64> = 0..12;

/// Weights are drawn from 0 to `heaviest`, or are all 1 if that is 1.
pub fn case(kind: u64, n: u32, heaviest: Weight, seed: u64) -> Instance {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed * KINDS.end + kind);
    loop {
        let instance = draw(kind, n, heaviest, &mut random);
        if instance.validate().is_ok() {
            return instance;
        }
    }
}

fn draw(kind: u64, n: u32, heaviest: Weight, random: &mut impl Rng) -> Instance {
    // Modularity needs an edge, and the last kind a vertex.
    let n = if kind == 9 || kind == 11 { n.max(2) } else { n };
    let density = random.random_range(0.2..0.85);
    let mut shuffled: Vec<Vertex> = (0..n).collect();
    shuffled.shuffle(random);
    let marked = shuffled[..random.random_range(0..=n.min(3)) as usize].to_vec();
    let count = random.random_range(0..=n + 1) as usize;
    let load = random.random_range(0..=(heaviest + 1) * Weight::from(n));
    let resolution = Resolution { numerator: random.random_range(0..=6), denominator: 4 };
    let problem = match kind {
        0 => Problem::ClusterEditing,
        1 => Problem::SplexEditing { s: random.random_range(1..=4u32) as usize },
        2 => Problem::ClusterVertexDeletion,
        3 => Problem::CoClusterVertexDeletion,
        4 => Problem::HighlyConnectedDeletion { max_clusters: random.random_bool(0.5).then_some(count) },
        5 => Problem::IsolatedSubgraph { size: count },
        6 => Problem::SeededSubgraph { extra: count.saturating_sub(marked.len()), seeds: marked },
        8 => Problem::BoundedSize { budget: load + load / 2, terminals: marked },
        9 => Problem::Modularity { resolution },
        10 => Problem::Cpm {
            resolution: Resolution { numerator: resolution.numerator * (heaviest + 1) / 4, ..resolution },
        },
        _ => Problem::LocalPartition {
            measure: [Measure::Size, Measure::Nonedge, Measure::Nondeg]
                [random.random_range(0..3u32) as usize],
            limit: if random.random_bool(0.5) {
                Limit::Measure(count / 2)
            } else {
                Limit::Boundary(load / 2)
            },
            vertex: (kind == 11).then(|| shuffled[0]),
        },
    };
    let pairs = (0..n).flat_map(|v| (0..v).map(move |u| (u, v)));
    let (edges, mut non_edges): (Vec<_>, Vec<_>) = pairs.partition(|_| random.random_bool(density));
    non_edges.retain(|_| random.random_bool(0.5));
    let mut weight = |used: bool, otherwise| {
        if used && heaviest > 1 { random.random_range(0..=heaviest) } else { otherwise }
    };
    let vertex_weights = (0..n).map(|_| weight(problem.uses_vertex_weights(), (kind == 8).into())).collect();
    let edges = edges.into_iter().map(|(u, v)| (u, v, weight(problem.uses_edge_weights(), 1))).collect();
    let mut instance = Instance::new(problem, Graph::new(vertex_weights, edges).unwrap());
    if instance.problem.is_editing() {
        let priced = non_edges.into_iter().map(|(u, v)| (u, v, weight(true, 1))).collect();
        instance.priced_non_edges = Some(Graph::new(vec![0; n as usize], priced).unwrap());
        instance.missing_cost = weight(true, 1);
    }
    instance
}
