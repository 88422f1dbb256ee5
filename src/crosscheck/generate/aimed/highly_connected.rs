//! For the rules and cases of Bliznets and Karpov.

use clustercert_checker::{Instance, Problem, Vertex};
use rand::Rng;

use super::Aim;
use super::sketch::Sketch;
use crate::kind::Kind;
use crate::random::Random;
use crate::solvers::kernel;

const DELETION: &[Kind] = &[Kind::HighlyConnectedDeletion];
const SEARCHES: &[&str] = &["branching", "cut-enumeration", kernel::NAME];

pub const AIMS: &[Aim] = &[
    Aim { problems: DELETION, methods: SEARCHES, draw: linked_cliques },
    Aim { problems: DELETION, methods: SEARCHES, draw: windmill },
    Aim { problems: DELETION, methods: &["branching", kernel::NAME], draw: ring },
    Aim { problems: DELETION, methods: &[kernel::NAME], draw: nearly_isolated_clique },
    Aim { problems: &[Kind::IsolatedSubgraph], methods: &["subexponential"], draw: thin_cut },
    Aim { problems: &[Kind::IsolatedSubgraph], methods: &["subexponential"], draw: dense },
];

fn deletion(sketch: Sketch, max_clusters: Option<usize>, random: &mut Random) -> Instance {
    Instance::new(Problem::HighlyConnectedDeletion { max_clusters }, sketch.shuffled(random))
}

/// Links that lie in a triangle. Rule 7 takes large cliques, and small ones are branched on.
fn linked_cliques(_: Kind, number: usize, random: &mut Random) -> Instance {
    let sizes = if number.is_multiple_of(2) { 4..=4 } else { 9..=12 };
    let mut sketch = Sketch::default();
    let mut previous = sketch.clique(random.random_range(sizes.clone()));
    for _ in 0..random.random_range(1..=2) {
        let clique = sketch.clique(random.random_range(sizes.clone()));
        sketch.join_all(previous.end - 1, clique.clone().take(2));
        previous = clique;
    }
    deletion(sketch, Some(random.random_range(3..=4)), random)
}

/// Diameter 2 with more than 4k vertices, and more cuts than Lemma 16 allows.
fn windmill(_: Kind, _: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    let blades = 5;
    sketch.windmill(blades);
    let pendant = sketch.vertex();
    sketch.join(pendant, random.random_range(0..pendant));
    // The optimum keeps one blade.
    let clusters = 2 * blades + random.random_range(0..=1);
    deletion(sketch, Some(clusters), random)
}

/// The square of a cycle, which Rule 7 refutes for small budgets; or a wheel that is too large to convolve.
fn ring(_: Kind, number: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    if number.is_multiple_of(2) {
        let length = random.random_range(8..=10);
        for v in sketch.cycle(length) {
            sketch.join(v, (v + 2) % length);
        }
    } else {
        let rim = sketch.cycle(random.random_range(20..=24));
        let hub = sketch.vertex();
        sketch.join_all(hub, rim);
    }
    deletion(sketch, None, random)
}

/// A boundary of 2 is within 0.3√|S| from 45 vertices on. The windmill raises the budget beyond Rule 7.
fn nearly_isolated_clique(_: Kind, _: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    let clique = sketch.clique(random.random_range(45..=48));
    let hub = sketch.windmill(9);
    sketch.join_all(hub, clique.take(2));
    deletion(sketch, None, random)
}

/// Rule 22 parts two cliques, and Rule 20 drops the one that is too small.
fn thin_cut(_: Kind, _: usize, random: &mut Random) -> Instance {
    let size: Vertex = random.random_range(5..=9);
    let mut sketch = Sketch::default();
    let large = sketch.clique(size + random.random_range(0..=1));
    let small = sketch.clique(size - 1);
    for i in 0..random.random_range(1..=size / 2) {
        sketch.join(large.start + i, small.start + i);
    }
    Instance::new(Problem::IsolatedSubgraph { size: size as usize }, sketch.shuffled(random))
}

/// A small set with a large boundary is Case 1, and a large one with a small boundary is Case 2.
fn dense(_: Kind, number: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    let vertices = sketch.random(random.random_range(9..=12), 0.85, random).len();
    let size = if number.is_multiple_of(2) { random.random_range(3..=4) } else { vertices - 1 };
    Instance::new(Problem::IsolatedSubgraph { size }, sketch.graph())
}
