//! Local search: keep one more vertex, and delete the fewest that stand in its way.

use clustercert_checker::{Graph, Vertex};
use rand::Rng;

use super::piece::Shape;
use crate::random::Random;
use crate::stop::Stop;

const DELETED: u32 = u32::MAX;
/// The chance to accept the loss of one vertex, at the start of an anneal. It falls to 0.
const FIRST_CHANCE: f64 = 0.04;
/// In a larger graph, the best solution is noted only after each sweep.
const CHEAP_TO_COPY: usize = 2000;

pub struct Kept<'a> {
    graph: &'a Graph,
    shape: Shape,
    labels: Vec<u32>,
    /// Each kept vertex's position in its cluster.
    places: Vec<u32>,
    clusters: Vec<Vec<Vertex>>,
    empty: Vec<u32>,
    size: usize,
    /// The planned vertex's neighbours in each cluster, and the clusters where there are any.
    counts: Vec<u32>,
    touched: Vec<u32>,
    evicted: Vec<Vertex>,
}

impl<'a> Kept<'a> {
    /// Keeps each vertex in turn, if nothing stands in its way.
    pub fn greedy(graph: &'a Graph, shape: Shape, order: impl IntoIterator<Item = Vertex>) -> Self {
        let (labels, places) = (vec![DELETED; graph.vertex_count()], vec![0; graph.vertex_count()]);
        let (clusters, empty, counts, touched, evicted) = Default::default();
        let mut kept =
            Self { graph, shape, labels, places, clusters, empty, size: 0, counts, touched, evicted };
        for v in order {
            if let (0, cluster) = kept.plan(v) {
                kept.keep(v, cluster);
            }
        }
        kept
    }

    pub fn by_degree(graph: &'a Graph, shape: Shape) -> Self {
        let mut order: Vec<Vertex> = graph.vertices().collect();
        order.sort_by_key(|&v| graph.degree(v));
        Self::greedy(graph, shape, order)
    }

    pub fn of(graph: &'a Graph, shape: Shape, solution: &[bool]) -> Self {
        Self::greedy(graph, shape, graph.vertices().filter(|&v| solution[v as usize]))
    }

    pub fn flags(&self) -> Vec<bool> {
        self.labels.iter().map(|&label| label != DELETED).collect()
    }

    pub fn clusters(&self) -> impl Iterator<Item = &Vec<Vertex>> {
        self.clusters.iter().filter(|members| !members.is_empty())
    }

    /// The best solution on the way.
    pub fn anneal(mut self, sweeps: usize, random: &mut Random, stop: &Stop) -> Vec<bool> {
        let (n, mut best) = (self.labels.len(), (self.size, self.flags()));
        for sweep in (1..=sweeps).take_while(|_| !stop.reached()) {
            let left = 1.0 - sweep as f64 / sweeps as f64;
            for step in 1..=n {
                let v = random.random_range(0..n as Vertex);
                if self.labels[v as usize] == DELETED {
                    let (loss, cluster) = self.plan(v);
                    if (1..loss).all(|_| random.random_bool(FIRST_CHANCE * left)) {
                        self.keep(v, cluster);
                    }
                }
                if self.size > best.0 && (n <= CHEAP_TO_COPY || step == n) {
                    best = (self.size, self.flags());
                }
            }
        }
        if self.size >= best.0 { self.flags() } else { best.1 }
    }

    /// How many vertices must go for v to be kept, and the cluster that it joins, if any.
    fn plan(&mut self, v: Vertex) -> (usize, Option<u32>) {
        self.touched.drain(..).for_each(|label| self.counts[label as usize] = 0);
        let mut near = 0;
        for label in self
            .graph
            .neighbours(v)
            .iter()
            .map(|&u| self.labels[u as usize])
            .filter(|&label| label != DELETED)
        {
            if self.counts[label as usize] == 0 {
                self.touched.push(label);
            }
            self.counts[label as usize] += 1;
            near += 1;
        }
        // Neighbours in a cluster, less the non-neighbours.
        let lead = |label: u32| {
            2 * self.counts[label as usize] as isize - self.clusters[label as usize].len() as isize
        };
        let (alone, best) = match self.shape {
            Shape::Stable => return (near, None),
            Shape::Cliques => (near, self.touched.iter().map(|&label| (lead(label), label)).max()),
            Shape::Multipartite => {
                (self.size - near, (0..self.clusters.len() as u32).map(|label| (-lead(label), label)).max())
            }
        };
        match best {
            Some((saving, label)) if saving > 0 => (alone - saving as usize, Some(label)),
            _ => (alone, None),
        }
    }

    fn keep(&mut self, v: Vertex, cluster: Option<u32>) {
        let (graph, mut evicted) = (self.graph, std::mem::take(&mut self.evicted));
        let is_joined = |label: u32| Some(label) == cluster;
        // Neighbours belong in the joined clique, but in any part other than the joined one.
        let wants_neighbours = |label: u32| is_joined(label) != (self.shape == Shape::Multipartite);
        let is_misplaced = |label: u32| label != DELETED && !wants_neighbours(label);
        evicted.extend(graph.neighbours(v).iter().filter(|&&u| is_misplaced(self.labels[u as usize])));
        let labels = match self.shape {
            Shape::Multipartite => 0..self.clusters.len() as u32,
            _ => cluster.map_or(0..0, |label| label..label + 1),
        };
        for label in labels.filter(|&label| wants_neighbours(label)) {
            let members = &self.clusters[label as usize];
            if (self.counts[label as usize] as usize) < members.len() {
                evicted.extend(members.iter().filter(|&&u| !graph.adjacent(v, u)));
            }
        }
        let label = cluster.or_else(|| self.empty.pop()).unwrap_or_else(|| {
            self.clusters.push(Vec::new());
            self.counts.push(0);
            self.clusters.len() as u32 - 1
        });
        (self.labels[v as usize], self.places[v as usize]) =
            (label, self.clusters[label as usize].len() as u32);
        self.clusters[label as usize].push(v);
        self.size += 1;
        evicted.drain(..).for_each(|u| self.delete(u));
        self.evicted = evicted;
    }

    fn delete(&mut self, v: Vertex) {
        let (label, place) =
            (std::mem::replace(&mut self.labels[v as usize], DELETED), self.places[v as usize]);
        let members = &mut self.clusters[label as usize];
        members.swap_remove(place as usize);
        if let Some(&moved) = members.get(place as usize) {
            self.places[moved as usize] = place;
        } else if members.is_empty() {
            self.empty.push(label);
        }
        self.size -= 1;
    }
}
