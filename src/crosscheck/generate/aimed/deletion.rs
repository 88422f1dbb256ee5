//! For the rules and cases of Boral, Cygan, Kociumaka and Pilipczuk, and the kernel's crown.
//!
//! Most of these plant a shape in H_v for v = 0. The search picks its v from paths that it finds in
//! the order of the vertices, so they are not shuffled. It prefers a high degree in the input, which
//! for the co-cluster problem is a low one in the graph that is sketched here.

use std::ops::Range;

use clustercert_checker::{Graph, Instance, Problem, Vertex};
use rand::Rng;

use super::Aim;
use super::sketch::Sketch;
use crate::crosscheck::generate::complement;
use crate::kind::Kind;
use crate::random::Random;
use crate::solvers::kernel;

const PROBLEMS: &[Kind] = &[Kind::ClusterVertexDeletion, Kind::CoClusterVertexDeletion];
const METHODS: &[&str] = &["branching", kernel::NAME];

pub const AIMS: &[Aim] = &[
    Aim { problems: PROBLEMS, methods: METHODS, draw: middling },
    Aim { problems: PROBLEMS, methods: METHODS, draw: skein },
    Aim { problems: PROBLEMS, methods: METHODS, draw: cycle_of_conflicts },
    Aim { problems: PROBLEMS, methods: METHODS, draw: crown },
];

fn posed(problem: Kind, graph: Graph) -> Instance {
    match problem {
        Kind::ClusterVertexDeletion => Instance::new(Problem::ClusterVertexDeletion, graph),
        _ => Instance::new(Problem::CoClusterVertexDeletion, complement(&graph).expect("the graph is small")),
    }
}

/// Random graphs on which the search has some depth.
fn middling(problem: Kind, _: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    sketch.random(random.random_range(16..=20), random.random_range(0.2..0.45), random);
    posed(problem, sketch.graph())
}

/// Vertices that are not adjacent to v. For the co-cluster problem they form a clique, which keeps
/// the search from picking one of them.
fn far_vertices(sketch: &mut Sketch, problem: Kind, count: Vertex) -> Range<Vertex> {
    match problem {
        Kind::ClusterVertexDeletion => sketch.isolated(count),
        _ => sketch.clique(count + 2),
    }
}

/// Each costs two deletions and holds only one path, which leaves room in the budget.
fn add_cycles(sketch: &mut Sketch, count: usize) {
    for _ in 0..count {
        sketch.cycle(4);
    }
}

/// Neighbours of v with two far neighbours each: a skein, and Rule 5.
fn skein(problem: Kind, _: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    let seagulls = random.random_range(2..=3);
    let near = sketch.clique(2 * seagulls + random.random_range(0..=1));
    let far = far_vertices(&mut sketch, problem, 2 * seagulls);
    for i in 0..seagulls {
        sketch.join_all(near.end - 1 - i, [far.start + 2 * i, far.start + 2 * i + 1]);
    }
    // With a lower budget the kernel would delete the middles before the search sees them.
    add_cycles(&mut sketch, 2);
    posed(problem, sketch.graph())
}

/// Two neighbours of v with the same two far neighbours: Rule 4.
fn cycle_of_conflicts(problem: Kind, _: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    let near = sketch.clique(random.random_range(6..=7));
    if problem == Kind::ClusterVertexDeletion {
        // These make v the busiest vertex, and Rule 1 takes them first.
        let pendants = sketch.isolated(3);
        sketch.join_all(near.start, pendants);
    }
    let far = far_vertices(&mut sketch, problem, 8);
    for u in near.end - 2..near.end {
        sketch.join_all(u, far.clone().take(2));
    }
    // The branch that keeps v fails, so it is followed only where the budget has room.
    add_cycles(&mut sketch, random.random_range(3..=4));
    posed(problem, sketch.graph())
}

/// A chain of cliques, of which few vertices are needed to show its paths. The end of a link has a
/// cover of one vertex, which is Case 1.
fn crown(problem: Kind, _: usize, random: &mut Random) -> Instance {
    let mut sketch = Sketch::default();
    let mut previous = sketch.clique(random.random_range(6..=12));
    for _ in 0..random.random_range(2..=3) {
        let clique = sketch.clique(random.random_range(6..=12));
        sketch.join(previous.end - 1, clique.start);
        previous = clique;
    }
    posed(problem, sketch.shuffled(random))
}
