//! A graph that is put together from cliques and single edges.

use std::ops::Range;

use clustercert_checker::{Graph, Vertex, Weight};
use itertools::Itertools;
use rand::Rng;
use rand::seq::SliceRandom;

use crate::random::Random;

#[derive(Default)]
pub struct Sketch {
    vertices: Vertex,
    edges: Vec<(Vertex, Vertex, Weight)>,
}

impl Sketch {
    pub fn vertex(&mut self) -> Vertex {
        self.isolated(1).start
    }

    pub fn isolated(&mut self, count: Vertex) -> Range<Vertex> {
        self.vertices += count;
        self.vertices - count..self.vertices
    }

    pub fn clique(&mut self, size: Vertex) -> Range<Vertex> {
        let members = self.isolated(size);
        for (u, v) in members.clone().tuple_combinations() {
            self.join(u, v);
        }
        members
    }

    pub fn cycle(&mut self, length: Vertex) -> Range<Vertex> {
        let members = self.isolated(length);
        for (u, v) in members.clone().circular_tuple_windows() {
            self.join(u, v);
        }
        members
    }

    /// New vertices, of which each pair is joined with this chance.
    pub fn random(&mut self, size: Vertex, density: f64, random: &mut Random) -> Range<Vertex> {
        let members = self.isolated(size);
        for (u, v) in members.clone().tuple_combinations() {
            if random.random_bool(density) {
                self.join(u, v);
            }
        }
        members
    }

    /// Triangles that share one new vertex, which is returned.
    pub fn windmill(&mut self, blades: usize) -> Vertex {
        let hub = self.vertex();
        for _ in 0..blades {
            let blade = self.clique(2);
            self.join_all(hub, blade);
        }
        hub
    }

    pub fn join(&mut self, u: Vertex, v: Vertex) {
        self.join_by(u, v, 1);
    }

    pub fn join_by(&mut self, u: Vertex, v: Vertex, weight: Weight) {
        self.edges.push((u, v, weight));
    }

    pub fn join_all(&mut self, u: Vertex, others: impl IntoIterator<Item = Vertex>) {
        for v in others {
            self.join(u, v);
        }
    }

    pub fn graph(self) -> Graph {
        Graph::new(vec![0; self.vertices as usize], self.edges).expect("no pair is joined twice")
    }

    /// With the vertices in random order.
    pub fn shuffled(mut self, random: &mut Random) -> Graph {
        let mut places = (0..self.vertices).collect_vec();
        places.shuffle(random);
        for (u, v, _) in &mut self.edges {
            (*u, *v) = (places[*u as usize], places[*v as usize]);
        }
        self.graph()
    }
}
