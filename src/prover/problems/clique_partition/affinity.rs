//! The costs as the heuristics see them, in floating point: a pair in one cluster costs
//! `penalty · (size_u · size_v - skew_u · skew_v) - attraction_uv`.
//!
//! The first term is the [`Repulsion`]. Only edges, and non-edges with a price of their own, have an
//! attraction, which may be negative. A group of vertices acts as one vertex with the sums of their
//! sizes, skews and attractions, so the same moves work on a contracted graph.

use std::hint::black_box;

use clustercert_checker::{Cost, Graph, Variable, Vertex};

use super::input::PartitionInput;
use super::repulsion::Repulsion;
use super::tuning::{CLOCK_INTERVAL, LOW_TEMPERATURE, PREFETCHED_VERTICES};
use crate::stop::{Stop, Stopped};

/// An `f64` holds every whole number below this.
const EXACT_WHOLE_NUMBERS: f64 = (1u64 << 53) as f64;
/// Leaves three bits spare: for halved attractions, and for differences between two partitions' costs.
const EXACT_SUMS: f64 = EXACT_WHOLE_NUMBERS / 8.0;
/// A gain below this share of the strongest attraction may be a rounding error of its sum. Moves that
/// trusted such gains could go back and forth.
const GAIN_TOLERANCE: f64 = 1e-11;

#[derive(Clone, Copy)]
pub struct Attraction {
    pub partner: Vertex,
    pub strength: f64,
}

pub struct Affinity {
    /// Where each vertex's attractions start, and then their number.
    starts: Vec<usize>,
    /// Each is listed at both ends.
    attractions: Vec<Attraction>,
    pub sizes: Vec<f64>,
    /// Empty unless the problem is directed modularity.
    skews: Vec<f64>,
    pub penalty: f64,
    /// A move must gain more than this.
    pub tolerance: f64,
    /// The sum of the attractions' absolute values, before any contraction.
    total_strength: f64,
}

impl Affinity {
    /// `place_of` maps the instance's vertices to their place in `vertices`, if they have one.
    pub fn new(
        input: &PartitionInput,
        vertices: &[Vertex],
        place_of: impl Fn(Vertex) -> Option<Vertex>,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let graph = &input.instance.graph;
        let repulsion = Repulsion::new(input.instance, &input.objective, vertices);
        // Looking a size up is a cache miss in a large graph.
        let is_uniform = repulsion.is_uniform();
        let mut starts = vec![0];
        let mut attractions = Vec::with_capacity(vertices.iter().map(|&v| graph.degree(v)).sum());
        for (place, &v) in vertices.iter().enumerate() {
            if (place + 1).is_multiple_of(CLOCK_INTERVAL) {
                stop.check()?;
            }
            if place.is_multiple_of(PREFETCHED_VERTICES) {
                prefetch(graph, &vertices[place..], &place_of);
            }
            for (u, cost) in listed_costs(input, v) {
                let Some(partner) = place_of(u) else { continue };
                let repelled =
                    if is_uniform { repulsion.penalty } else { repulsion.between(place, partner as usize) };
                attractions.push(Attraction { partner, strength: to_float(repelled - cost) });
            }
            starts.push(attractions.len());
        }

        let strengths = attractions.iter().map(|attraction| attraction.strength.abs());
        let total_strength = strengths.clone().sum();
        let strongest = strengths.fold(1.0, f64::max);
        // With skews, the repulsion is half of the bracket.
        let divisor = if repulsion.skews.is_empty() { 1.0 } else { 2.0 };
        Ok(Self {
            starts,
            attractions,
            sizes: repulsion.sizes.into_iter().map(|size| size as f64).collect(),
            skews: repulsion.skews.into_iter().map(|skew| skew as f64).collect(),
            penalty: repulsion.penalty as f64 / divisor,
            tolerance: GAIN_TOLERANCE * strongest,
            total_strength,
        })
    }

    pub fn vertex_count(&self) -> usize {
        self.sizes.len()
    }

    /// Each counts at both ends.
    pub fn attraction_count(&self) -> usize {
        self.attractions.len()
    }

    #[inline]
    pub fn attractions(&self, v: Vertex) -> &[Attraction] {
        &self.attractions[self.starts[v as usize]..self.starts[v as usize + 1]]
    }

    #[inline]
    pub fn skew(&self, v: Vertex) -> f64 {
        self.skews.get(v as usize).copied().unwrap_or(0.0)
    }

    pub fn repulsion(&self, u: Vertex, v: Vertex) -> f64 {
        let of_sizes = self.penalty * self.sizes[u as usize] * self.sizes[v as usize];
        let of_skews = self.penalty * self.skew(u) * self.skew(v);
        of_sizes - of_skews
    }

    pub fn total_size(&self) -> f64 {
        self.sizes.iter().sum()
    }

    /// Whether all costs of clusters are whole numbers that floating point holds exactly.
    pub fn has_exact_sums(&self) -> bool {
        let most_repulsion = self.penalty * self.total_size().powi(2);
        self.total_strength + most_repulsion < EXACT_SUMS
    }

    /// A temperature at which only moves that lose little are made.
    pub fn low_temperature(&self) -> f64 {
        LOW_TEMPERATURE * self.total_strength / self.attractions.len().max(1) as f64
    }

    /// The sum of each cluster's skews. Empty if there are no skews.
    pub fn cluster_skews(&self, membership: &[u32]) -> Vec<f64> {
        let mut sums = vec![0.0; self.skews.len()];
        for (&cluster, skew) in membership.iter().zip(&self.skews) {
            sums[cluster as usize] += skew;
        }
        sums
    }

    /// The cost of each cluster.
    pub fn cluster_costs(&self, membership: &[u32]) -> Vec<f64> {
        let mut costs = vec![0.0; self.vertex_count()];
        // By cluster, the sum over the members before v.
        let mut sizes_before = vec![0.0; self.vertex_count()];
        for (v, (&cluster, size)) in membership.iter().zip(&self.sizes).enumerate() {
            let strength_inside = |attraction: &Attraction| {
                if membership[attraction.partner as usize] == cluster { attraction.strength } else { 0.0 }
            };
            let attracted: f64 = self.attractions(v as Vertex).iter().map(strength_inside).sum();
            let repelled = self.penalty * size * sizes_before[cluster as usize];
            // Each attraction is met at both ends.
            costs[cluster as usize] += repelled - attracted / 2.0;
            sizes_before[cluster as usize] += size;
        }
        let mut skews_before = vec![0.0; self.skews.len()];
        for (&cluster, skew) in membership.iter().zip(&self.skews) {
            costs[cluster as usize] -= self.penalty * skew * skews_before[cluster as usize];
            skews_before[cluster as usize] += skew;
        }
        costs
    }

    /// The exact excess of a partition: the cost of the pairs in its clusters, less all negative costs.
    /// The graph must not be contracted, and `vertices` has the instance's number of each vertex.
    pub fn exact_excess(&self, input: &PartitionInput, vertices: &[Vertex], membership: &[u32]) -> Cost {
        let repulsion = Repulsion::new(input.instance, &input.objective, vertices);
        let mut excess = repulsion.within_clusters(membership);
        // Only a pair with an attraction can cost anything but its repulsion, or less than 0.
        for v in 0..membership.len() {
            for &Attraction { partner, strength } in self.attractions(v as Vertex) {
                let u = partner as usize;
                if u >= v {
                    continue;
                }
                let repelled = repulsion.between(v, u);
                let cost = if strength.abs() < EXACT_WHOLE_NUMBERS {
                    repelled - Cost::from(strength as i64)
                } else {
                    input.objective.coefficient(Variable::together(vertices[u], vertices[v]))
                };
                if membership[u] == membership[v] {
                    excess += cost - repelled;
                }
                excess -= cost.min(0);
            }
        }
        excess
    }

    /// The graph with a vertex for each group. The groups use all numbers below `count`.
    pub fn contract(&self, groups: &[u32], count: usize) -> Self {
        let mut by_group: Vec<Vertex> = (0..self.vertex_count() as Vertex).collect();
        by_group.sort_unstable_by_key(|&v| (groups[v as usize], v));
        let mut starts = vec![0];
        let mut attractions = Vec::new();
        let mut sizes = vec![0.0; count];
        // For each group, the length of `attractions` just after the last one towards it was added.
        let mut last_ends = vec![0; count];
        for members in by_group.chunk_by(|&u, &v| groups[u as usize] == groups[v as usize]) {
            let group = groups[members[0] as usize];
            let start = attractions.len();
            for &v in members {
                sizes[group as usize] += self.sizes[v as usize];
                for attraction in self.attractions(v) {
                    let other = groups[attraction.partner as usize];
                    if other == group {
                        continue;
                    }
                    let end = &mut last_ends[other as usize];
                    let is_new_partner = *end <= start;
                    if is_new_partner {
                        attractions.push(Attraction { partner: other, strength: 0.0 });
                        *end = attractions.len();
                    }
                    attractions[*end - 1].strength += attraction.strength;
                }
            }
            starts.push(attractions.len());
        }
        let mut skews = self.cluster_skews(groups);
        skews.truncate(count);
        Self { starts, attractions, sizes, skews, ..*self }
    }

    /// The same graph, with vertex `order[i]` renumbered to i.
    pub fn renumbered(&self, order: &[Vertex]) -> Self {
        let mut new_numbers = vec![0; order.len()];
        for (number, &v) in (0..).zip(order) {
            new_numbers[v as usize] = number;
        }
        let renumber = |old: &Attraction| Attraction { partner: new_numbers[old.partner as usize], ..*old };
        let mut starts = vec![0];
        let mut attractions = Vec::with_capacity(self.attractions.len());
        for &v in order {
            attractions.extend(self.attractions(v).iter().map(renumber));
            starts.push(attractions.len());
        }
        let sizes = order.iter().map(|&v| self.sizes[v as usize]).collect();
        let skews = order.iter().filter_map(|&v| self.skews.get(v as usize).copied()).collect();
        Self { starts, attractions, sizes, skews, ..*self }
    }
}

/// The other end and the cost of each edge at v, and then of each non-edge with a price of its own.
fn listed_costs(input: &PartitionInput, v: Vertex) -> impl Iterator<Item = (Vertex, Cost)> {
    let objective = &input.objective;
    let non_edges = input.instance.priced_non_edges.iter().flat_map(move |priced| priced.neighbours(v));
    let non_edge_costs = non_edges.map(move |&u| (u, objective.coefficient(Variable::together(u, v))));
    objective.edge_coefficients(v).chain(non_edge_costs)
}

/// Reads the neighbours of the first few vertices, and their places, only to bring them into the cache.
/// Loads that do not wait for each other are several times faster.
fn prefetch(graph: &Graph, vertices: &[Vertex], place_of: impl Fn(Vertex) -> Option<Vertex>) {
    let lists = vertices.iter().take(PREFETCHED_VERTICES).map(|&v| graph.neighbours(v));
    let first_neighbours = lists.clone().filter_map(|list| list.first());
    black_box(first_neighbours.max());
    let places = lists.flatten().map(|&u| place_of(u).unwrap_or(0));
    black_box(places.fold(0, u32::wrapping_add));
}

/// Converting through 64 bits, where that is enough, is several times faster.
#[inline]
fn to_float(cost: Cost) -> f64 {
    match i64::try_from(cost) {
        Ok(small) => small as f64,
        Err(_) => cost as f64,
    }
}
