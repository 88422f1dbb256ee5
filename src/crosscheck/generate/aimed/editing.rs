//! For the rules of Guo, Komusiewicz, Niedermeier and Uhlmann.

use clustercert_checker::{Instance, Problem};
use rand::Rng;

use super::Aim;
use super::sketch::Sketch;
use crate::kind::Kind;
use crate::random::Random;
use crate::solvers::kernel;

const METHODS: &[&str] = &["search-tree", kernel::NAME];

pub const AIMS: &[Aim] = &[
    Aim { problems: &[Kind::SplexEditing], methods: METHODS, draw: core_with_contact },
    Aim { problems: &[Kind::ClusterEditing, Kind::SplexEditing], methods: METHODS, draw: linked_cliques },
];

/// Rule 2 for s = 2 needs a core of 10 vertices beside one contact, and 14 if that has a neighbour
/// outside. Its three cases are a contact that meets all of the core, little of it, or half.
fn core_with_contact(_: Kind, number: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    let contact = sketch.vertex();
    match number % 3 {
        0 => {
            let core = sketch.clique(random.random_range(14..=24));
            let outside = sketch.vertex();
            sketch.join_all(contact, core.chain([outside]));
        }
        1 => {
            let core = sketch.clique(random.random_range(12..=20));
            sketch.join_all(contact, core.take(random.random_range(3..=4)));
        }
        _ => {
            let core = sketch.clique(random.random_range(10..=13));
            sketch.join_all(contact, core.clone().take(core.len() / 2));
        }
    }
    sketch.random(random.random_range(0..=5), 0.5, random);
    Instance::new(Problem::SplexEditing { s: 2 }, sketch.shuffled(random))
}

/// A ring of cliques. The twin rule takes large ones at once. Small ones have too few twins until the
/// search has deleted a link; its node is then over the kernel's bound, and is reduced again.
fn linked_cliques(problem: Kind, number: usize, random: &mut Random) -> Instance {
    let sizes = if number.is_multiple_of(2) { 5..=6 } else { 7..=10 };
    let mut sketch = Sketch::default();
    let count = random.random_range(3..=4);
    let cliques: Vec<_> = (0..count).map(|_| sketch.clique(random.random_range(sizes.clone()))).collect();
    for (i, clique) in cliques.iter().enumerate() {
        let next = &cliques[(i + 1) % cliques.len()];
        sketch.join(clique.start, next.start + 1);
    }
    let problem = match problem {
        Kind::ClusterEditing => Problem::ClusterEditing,
        _ => Problem::SplexEditing { s: 1 },
    };
    Instance::new(problem, sketch.shuffled(random))
}
