//! Local search: keep one more vertex, and delete the fewest that stand in its way.
//!
//! The kept vertices are a solution after every move. Their *clusters* are the cliques or, for
//! `Multipartite`, the parts. For `Stable`, each is one vertex. No proof rests on any of this.

use clustercert_checker::{Graph, Vertex};
use rand::Rng;
use rand::seq::SliceRandom;

use super::graph::KeptShape;
use super::tuning;
use crate::random::Random;
use crate::stop::Stop;

pub struct KeptSet<'a> {
    graph: &'a Graph,
    shape: KeptShape,
    /// The cluster of each kept vertex, and its position there.
    labels: Vec<Option<u32>>,
    positions: Vec<u32>,
    /// By label.
    clusters: Vec<Vec<Vertex>>,
    unused_labels: Vec<u32>,
    size: usize,
    /// The last planned vertex's number of neighbours in each cluster, and the labels where it has any.
    neighbour_counts: Vec<u32>,
    adjacent_labels: Vec<u32>,
    /// Empty between moves. It is kept for its memory.
    evicted: Vec<Vertex>,
}

/// The cheapest way to keep a deleted vertex.
struct KeepingPlan {
    vertex: Vertex,
    /// The cluster that it joins, unless it starts one.
    joined: Option<u32>,
    /// The number of kept vertices that must go.
    evictions: usize,
}

/// The vertices with the highest value first, and ties in random order.
pub fn by_value(values: &[f32], random: &mut Random) -> Vec<Vertex> {
    let mut order: Vec<Vertex> = (0..values.len() as Vertex).collect();
    order.shuffle(random);
    order.sort_by(|&u, &v| values[v as usize].total_cmp(&values[u as usize]));
    order
}

impl<'a> KeptSet<'a> {
    /// Keeps each vertex in turn, if nothing stands in its way.
    pub fn greedy(graph: &'a Graph, shape: KeptShape, order: impl IntoIterator<Item = Vertex>) -> Self {
        let mut kept = Self {
            graph,
            shape,
            labels: vec![None; graph.vertex_count()],
            positions: vec![0; graph.vertex_count()],
            clusters: Vec::new(),
            unused_labels: Vec::new(),
            size: 0,
            neighbour_counts: Vec::new(),
            adjacent_labels: Vec::new(),
            evicted: Vec::new(),
        };
        for v in order {
            let plan = kept.plan(v);
            if plan.evictions == 0 {
                kept.carry_out(&plan);
            }
        }
        kept
    }

    pub fn by_degree(graph: &'a Graph, shape: KeptShape) -> Self {
        let mut order: Vec<Vertex> = graph.vertices().collect();
        order.sort_by_key(|&v| graph.degree(v));
        Self::greedy(graph, shape, order)
    }

    pub fn from_flags(graph: &'a Graph, shape: KeptShape, solution: &[bool]) -> Self {
        Self::greedy(graph, shape, graph.vertices().filter(|&v| solution[v as usize]))
    }

    pub fn flags(&self) -> Vec<bool> {
        self.labels.iter().map(Option::is_some).collect()
    }

    pub fn clusters(&self) -> impl Iterator<Item = &Vec<Vertex>> {
        self.clusters.iter().filter(|members| !members.is_empty())
    }

    /// The best solution on the way.
    pub fn anneal(mut self, sweeps: usize, random: &mut Random, stop: &Stop) -> Vec<bool> {
        let n = self.labels.len();
        let mut best = self.flags();
        let mut best_size = self.size;
        for sweep in 1..=sweeps {
            if stop.reached() {
                break;
            }
            let remaining = 1.0 - sweep as f64 / sweeps as f64;
            for step in 1..=n {
                self.try_move(tuning::FIRST_CHANCE_OF_LOSS * remaining, random);
                let may_copy = n <= tuning::MOST_VERTICES_TO_COPY_OFTEN || step == n;
                if self.size > best_size && may_copy {
                    best = self.flags();
                    best_size = self.size;
                }
            }
        }
        if self.size >= best_size { self.flags() } else { best }
    }

    /// Tries to keep a random vertex. One eviction is free, and each further one must be won by chance.
    fn try_move(&mut self, chance_of_loss: f64, random: &mut Random) {
        let v = random.random_range(0..self.labels.len() as Vertex);
        if self.labels[v as usize].is_some() {
            return;
        }
        let plan = self.plan(v);
        for _ in 1..plan.evictions {
            if !random.random_bool(chance_of_loss) {
                return;
            }
        }
        self.carry_out(&plan);
    }

    fn plan(&mut self, vertex: Vertex) -> KeepingPlan {
        let kept_neighbours = self.count_neighbours(vertex);
        // The vertex's neighbours in a cluster, less its non-neighbours there.
        let balance = |label: u32| {
            2 * self.neighbour_counts[label as usize] as isize - self.clusters[label as usize].len() as isize
        };
        // A vertex that starts a clique evicts its neighbours, and one that starts a part all others.
        let evictions_alone = match self.shape {
            KeptShape::Cliques | KeptShape::Stable => kept_neighbours,
            KeptShape::Multipartite => self.size - kept_neighbours,
        };
        let best_saving = match self.shape {
            KeptShape::Stable => None,
            KeptShape::Cliques => self.adjacent_labels.iter().map(|&label| (balance(label), label)).max(),
            KeptShape::Multipartite => {
                (0..self.clusters.len() as u32).map(|label| (-balance(label), label)).max()
            }
        };
        match best_saving {
            Some((saving, label)) if saving > 0 => {
                KeepingPlan { vertex, joined: Some(label), evictions: evictions_alone - saving as usize }
            }
            _ => KeepingPlan { vertex, joined: None, evictions: evictions_alone },
        }
    }

    /// Counts v's neighbours in each cluster, and returns their total.
    fn count_neighbours(&mut self, v: Vertex) -> usize {
        for label in self.adjacent_labels.drain(..) {
            self.neighbour_counts[label as usize] = 0;
        }
        let mut total = 0;
        for &u in self.graph.neighbours(v) {
            let Some(label) = self.labels[u as usize] else { continue };
            if self.neighbour_counts[label as usize] == 0 {
                self.adjacent_labels.push(label);
            }
            self.neighbour_counts[label as usize] += 1;
            total += 1;
        }
        total
    }

    /// The plan must be the last that was made.
    fn carry_out(&mut self, plan: &KeepingPlan) {
        let mut evicted = std::mem::take(&mut self.evicted);
        self.list_evictions(plan, &mut evicted);
        let label = plan.joined.unwrap_or_else(|| self.new_label());
        self.insert(plan.vertex, label);
        for u in evicted.drain(..) {
            self.delete(u);
        }
        self.evicted = evicted;
    }

    fn list_evictions(&self, plan: &KeepingPlan, evicted: &mut Vec<Vertex>) {
        // The vertex must be adjacent to all of the clique that it joins, or to all of every part that
        // it does not join, and to nothing else.
        let is_multipartite = self.shape == KeptShape::Multipartite;
        let must_be_adjacent = |label: u32| (plan.joined == Some(label)) != is_multipartite;
        for &u in self.graph.neighbours(plan.vertex) {
            if self.labels[u as usize].is_some_and(|label| !must_be_adjacent(label)) {
                evicted.push(u);
            }
        }
        if is_multipartite {
            for label in (0..self.clusters.len() as u32).filter(|&label| must_be_adjacent(label)) {
                self.list_non_neighbours(plan.vertex, label, evicted);
            }
        } else if let Some(label) = plan.joined {
            self.list_non_neighbours(plan.vertex, label, evicted);
        }
    }

    /// Appends the members of a cluster that the planned vertex v is not adjacent to.
    fn list_non_neighbours(&self, v: Vertex, label: u32, list: &mut Vec<Vertex>) {
        let members = &self.clusters[label as usize];
        if (self.neighbour_counts[label as usize] as usize) < members.len() {
            list.extend(members.iter().filter(|&&u| !self.graph.adjacent(v, u)));
        }
    }

    fn new_label(&mut self) -> u32 {
        if let Some(label) = self.unused_labels.pop() {
            return label;
        }
        self.clusters.push(Vec::new());
        self.neighbour_counts.push(0);
        self.clusters.len() as u32 - 1
    }

    fn insert(&mut self, v: Vertex, label: u32) {
        let members = &mut self.clusters[label as usize];
        self.labels[v as usize] = Some(label);
        self.positions[v as usize] = members.len() as u32;
        members.push(v);
        self.size += 1;
    }

    fn delete(&mut self, v: Vertex) {
        let label = self.labels[v as usize].take().expect("only kept vertices are evicted");
        let position = self.positions[v as usize];
        let members = &mut self.clusters[label as usize];
        members.swap_remove(position as usize);
        if let Some(&moved) = members.get(position as usize) {
            self.positions[moved as usize] = position;
        } else if members.is_empty() {
            self.unused_labels.push(label);
        }
        self.size -= 1;
    }
}
