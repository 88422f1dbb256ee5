//! For the cases of Lokshtanov and Marx, and of Khandekar and others.

use clustercert_checker::{Graph, Instance, Limit, Measure, Problem};
use itertools::Itertools;
use rand::Rng;

use super::Aim;
use super::sketch::Sketch;
use crate::kind::Kind;
use crate::random::Random;

const LOCAL: &[Kind] = &[Kind::LocalPartition];
const SEPARATORS: &[&str] = &["important-separators", "important-separators-derandomized"];
const COLOURS: &[&str] = &["colour-coding", "colour-coding-derandomized"];
const MEASURES: [Measure; 3] = [Measure::Size, Measure::Nonedge, Measure::Nondeg];

pub const AIMS: &[Aim] = &[
    Aim { problems: LOCAL, methods: SEPARATORS, draw: spider },
    Aim { problems: LOCAL, methods: SEPARATORS, draw: leaves_with_free_edges },
    Aim { problems: LOCAL, methods: SEPARATORS, draw: few_neighbours_to_spare },
    Aim { problems: LOCAL, methods: COLOURS, draw: windmill },
    Aim { problems: LOCAL, methods: COLOURS, draw: large_cluster },
    Aim {
        problems: &[Kind::BoundedSize],
        methods: &["min-cut", "submodular", "tree-greedy"],
        draw: heavy_path,
    },
];

fn around_first_vertex(sketch: Sketch, measure: Measure, limit: Limit) -> Instance {
    Instance::new(Problem::LocalPartition { measure, limit, vertex: Some(0) }, sketch.graph())
}

/// So many important sets that their selections go through a splitter.
fn spider(_: Kind, _: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    let body = sketch.vertex();
    for _ in 0..random.random_range(10..=12) {
        let (knee, foot) = (sketch.vertex(), sketch.vertex());
        sketch.join_by(body, knee, 2);
        sketch.join(knee, foot);
    }
    around_first_vertex(sketch, Measure::Size, Limit::Measure(random.random_range(2..=3)))
}

/// Edges of weight 0 between the satellites.
fn leaves_with_free_edges(_: Kind, number: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    let hub = sketch.vertex();
    let leaves = sketch.isolated(random.random_range(6..=10));
    sketch.join_all(hub, leaves.clone());
    for (u, v) in leaves.tuple_combinations() {
        if random.random_bool(0.6) {
            sketch.join_by(u, v, 0);
        }
    }
    around_first_vertex(sketch, MEASURES[number % 3], Limit::Measure(random.random_range(1..=3)))
}

/// Lemma 16 colours the bins of a vertex that can lose some of its satellites, but not all. Here the
/// second vertex has two, and p is such that it can spare one.
fn few_neighbours_to_spare(_: Kind, _: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    let (hub, second) = (sketch.vertex(), sketch.vertex());
    sketch.join_by(hub, second, 3);
    let satellites = random.random_range(5..=6);
    for i in 0..satellites {
        let satellite = sketch.clique(2);
        sketch.join_all(hub, satellite.clone());
        if i < 2 {
            sketch.join(second, satellite.start);
        }
    }
    around_first_vertex(sketch, Measure::Nondeg, Limit::Measure(satellites - 3))
}

/// The best cluster packs several pieces.
fn windmill(_: Kind, number: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    sketch.windmill(random.random_range(4..=8));
    around_first_vertex(sketch, MEASURES[number % 3], Limit::Measure(random.random_range(4..=6)))
}

/// Lemma 22: a clique of more than 3p vertices, with a few pendant ones.
fn large_cluster(_: Kind, number: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    let clique = sketch.clique(random.random_range(8..=12));
    for member in clique.rev().take(random.random_range(1..=3)) {
        let pendant = sketch.vertex();
        sketch.join(member, pendant);
    }
    around_first_vertex(sketch, MEASURES[1 + number % 2], Limit::Measure(random.random_range(1..=2)))
}

/// A budget that is large enough for vertex weights to be rounded. The heavy edges tie a vertex to a
/// terminal, and two vertices to each other.
fn heavy_path(_: Kind, _: usize, random: &mut Random) -> Instance {
    let n = random.random_range(6..=12);
    let vertex_weights = (0..n).map(|_| random.random_range(1000..2000)).collect();
    let weight = |v, random: &mut Random| if v == 1 || v == 4 { 5000 } else { random.random_range(1..500) };
    let edges = (1..n).map(|v| (v - 1, v, weight(v, random))).collect();
    let problem = Problem::BoundedSize { budget: random.random_range(5000..9000), terminals: vec![0, n - 1] };
    Instance::new(problem, Graph::new(vertex_weights, edges).expect("a path is a graph"))
}
