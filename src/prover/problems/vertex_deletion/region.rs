//! A set of at most 64 vertices, whose own solutions can be searched exactly.
//!
//! A subset is a bit mask, in which bit i stands for the i-th smallest vertex. The checker numbers them
//! in the same way and runs the same search, so a rank that is found here is found there in as many steps.

use clustercert_checker::{Graph, MOST_RANK_STEPS, Vertex, heaviest_cliques};
use rand::Rng;

use super::graph::{DeletionGraph, KeptShape};
use super::row::RankAxiom;
use super::tuning;
use crate::random::Random;

pub struct RankRegion {
    /// In increasing order.
    pub vertices: Vec<Vertex>,
    pub axiom: RankAxiom,
    /// Each vertex's neighbours, as a subset.
    adjacent: Vec<u64>,
}

pub struct HeaviestSubset {
    pub weight: u32,
    pub subset: u64,
}

/// A neighbour of a growing region. The greatest `attachment · appeal` joins it next.
struct FrontierVertex {
    vertex: Vertex,
    /// Grows with the values of its neighbours in the region.
    attachment: f32,
    /// Grows with its own value.
    appeal: f32,
}

/// The positions of a subset's members, in increasing order.
pub fn positions(subset: u64) -> impl Iterator<Item = usize> {
    let mut rest = subset;
    std::iter::from_fn(move || {
        if rest == 0 {
            return None;
        }
        let lowest = rest.trailing_zeros() as usize;
        rest &= rest - 1;
        Some(lowest)
    })
}

impl RankRegion {
    /// With `RankAxiom::Rank`, the solutions of `graph` must be disjoint cliques.
    pub fn new(graph: &Graph, mut vertices: Vec<Vertex>, axiom: RankAxiom) -> Self {
        vertices.sort_unstable();
        let mut adjacent = vec![0; vertices.len()];
        for i in 0..vertices.len() {
            for j in 0..i {
                if graph.adjacent(vertices[i], vertices[j]) {
                    adjacent[i] |= 1 << j;
                    adjacent[j] |= 1 << i;
                }
            }
        }
        Self { vertices, axiom, adjacent }
    }

    /// Grows from `seed` to `size` vertices, by those that are well attached and far from deleted. It
    /// takes in no keepable edge, which a `stable` row may not have.
    pub fn around(
        deletion: &DeletionGraph,
        seed: Vertex,
        size: usize,
        values: &[f32],
        random: &mut Random,
    ) -> Self {
        let mut vertices = Vec::new();
        let mut frontier = vec![FrontierVertex { vertex: seed, attachment: 1.0, appeal: 1.0 }];
        while vertices.len() < size {
            let score = |i: usize| frontier[i].attachment * frontier[i].appeal;
            let Some(best) = (0..frontier.len()).max_by(|&a, &b| score(a).total_cmp(&score(b))) else {
                break;
            };
            let v = frontier.swap_remove(best).vertex;
            if deletion.shape == KeptShape::Multipartite
                && vertices.iter().any(|&u| deletion.is_keepable(u, v))
            {
                continue;
            }
            vertices.push(v);
            let attachment = values[v as usize] / (1.0 + tuning::ATTACHMENT_DECAY * vertices.len() as f32);
            for &u in some_neighbours(&deletion.graph, v, random) {
                if values[u as usize] <= tuning::WHOLE_TOLERANCE || vertices.contains(&u) {
                    continue;
                }
                if let Some(known) = frontier.iter_mut().find(|known| known.vertex == u) {
                    known.attachment += attachment;
                } else {
                    let noise = random.random_range(tuning::CANDIDATE_NOISE);
                    let appeal = values[u as usize].min(tuning::MOST_CANDIDATE_VALUE) * noise;
                    frontier.push(FrontierVertex { vertex: u, attachment, appeal });
                }
            }
            frontier.truncate(tuning::MOST_FRONTIER);
        }
        let axiom = if deletion.shape == KeptShape::Cliques { RankAxiom::Rank } else { RankAxiom::Stable };
        Self::new(&deletion.graph, vertices, axiom)
    }

    /// The heaviest solution, unless that takes more than `steps_left` or than the checker allows.
    pub fn heaviest(&self, weights: &[u32], steps_left: &mut usize) -> Option<HeaviestSubset> {
        let allowed = MOST_RANK_STEPS.min(*steps_left);
        let mut unused = allowed;
        let heaviest =
            heaviest_cliques(&self.adjacent, weights, self.axiom == RankAxiom::Stable, &mut unused);
        *steps_left -= allowed - unused;
        heaviest.map(|(weight, subset)| HeaviestSubset { weight, subset })
    }

    /// Adds to a solution each position of `order` in turn that leaves it one.
    pub fn extended(&self, mut solution: u64, order: &[usize]) -> u64 {
        for &position in order {
            if self.may_join(position, solution) {
                solution |= 1 << position;
            }
        }
        solution
    }

    /// Whether its neighbours in the solution are none, or one whole clique that it may join.
    fn may_join(&self, position: usize, solution: u64) -> bool {
        let neighbours = self.adjacent[position] & solution;
        let Some(neighbour) = positions(neighbours).next() else { return true };
        let clique = (self.adjacent[neighbour] & solution) | (1 << neighbour);
        self.axiom == RankAxiom::Rank && neighbours == clique
    }
}

/// All of v's neighbours or, of a hub, a random run of them.
fn some_neighbours<'a>(graph: &'a Graph, v: Vertex, random: &mut Random) -> &'a [Vertex] {
    let neighbours = graph.neighbours(v);
    let count = neighbours.len().min(tuning::MOST_SCANNED_NEIGHBOURS);
    let first = random.random_range(0..=(neighbours.len() - count) as u32) as usize;
    &neighbours[first..first + count]
}
