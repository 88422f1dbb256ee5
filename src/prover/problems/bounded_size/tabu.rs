//! Looks for a cluster of negative value by tabu search, which is far quicker than the exact pricing.
//!
//! Each move adds or removes the vertex that does best, even if the value rises, and that vertex then
//! stays as it is for a few moves. The set may exceed the budget on the way, at a price. No proof rests
//! on this: it counts in floating point, and the master weighs what it finds again.

use clustercert_checker::{Vertex, Weight};
use rand::Rng;

use super::tuning;
use crate::prover::models::one_cluster::{ClusterQuery, Incidence};
use crate::random::Random;

#[derive(Clone, Copy)]
struct TabuVertex {
    is_member: bool,
    /// What adding it would add to the set's value and load, or removing it would take away.
    value: f64,
    load: f64,
    /// The members that it is adjacent to, and those that it must be apart from.
    adjacent_members: i32,
    clashing_members: i32,
    /// The first move that may flip it.
    free_from: usize,
}

/// Sums over the current set.
#[derive(Default)]
struct TabuTotals {
    value: f64,
    load: f64,
    size: i32,
    terminals: i32,
}

pub struct TabuPricing<'a> {
    query: &'a ClusterQuery,
    budget: f64,
    /// Between walks, the set is empty.
    vertices: Vec<TabuVertex>,
    totals: TabuTotals,
}

impl<'a> TabuPricing<'a> {
    pub fn new(query: &'a ClusterQuery, budget: Weight) -> Self {
        let graph = &query.subgraph.graph;
        let outside_empty_set = |v: Vertex| {
            let incidences = query.subgraph.incidences[v as usize].iter();
            let boundary: f64 =
                incidences.map(|incidence| query.edge_costs[incidence.edge as usize] as f64).sum();
            TabuVertex {
                is_member: false,
                value: query.vertex_costs[v as usize] as f64 + boundary,
                load: (graph.vertex_weight(v) + graph.weighted_degree(v)) as f64,
                adjacent_members: 0,
                clashing_members: 0,
                free_from: 0,
            }
        };
        let vertices = graph.vertices().map(outside_empty_set).collect();
        Self { query, budget: budget as f64, vertices, totals: TabuTotals::default() }
    }

    /// The best set on a walk from `start` that has a value below `ceiling`, and seems to fit the budget.
    pub fn walk(
        &mut self,
        start: &[Vertex],
        moves: usize,
        mut ceiling: f64,
        random: &mut Random,
    ) -> Option<Vec<Vertex>> {
        // Going back by flips would leave rounding errors behind.
        let empty_set = self.vertices.clone();
        for &v in start {
            if self.may_join(v as usize) {
                self.flip(v);
            }
        }
        let scale = self.query.subgraph.scale() as f64;
        let mut overload_price = scale * random.random_range(tuning::FIRST_WALK_OVERLOAD_PRICE);
        let mut best = None;
        for time in 1..=moves {
            let Some(v) = self.best_flip(time, overload_price) else { continue };
            self.flip(v);
            self.vertices[v as usize].free_from = time + random.random_range(tuning::TABU_TENURE) as usize;
            if self.totals.load > self.budget {
                overload_price *= tuning::WALK_OVERLOAD_PRICE_RISE;
                continue;
            }
            overload_price *= tuning::WALK_OVERLOAD_PRICE_FALL;
            if self.totals.value < ceiling {
                ceiling = self.totals.value;
                best = Some(self.members());
            }
        }
        self.vertices = empty_set;
        self.totals = TabuTotals::default();
        best
    }

    fn members(&self) -> Vec<Vertex> {
        self.query.subgraph.graph.vertices().filter(|&v| self.vertices[v as usize].is_member).collect()
    }

    fn may_join(&self, v: usize) -> bool {
        self.vertices[v].clashing_members == 0
            && (self.totals.terminals == 0 || !self.query.subgraph.is_terminal[v])
    }

    /// The member to remove or the neighbour to add that leaves the least value plus priced overload.
    fn best_flip(&self, time: usize, overload_price: f64) -> Option<Vertex> {
        let mut best = None;
        let mut least_rise = f64::INFINITY;
        for (v, vertex) in self.vertices.iter().enumerate() {
            if vertex.free_from > time {
                continue;
            }
            let sign = match vertex.is_member {
                true if self.totals.size > 1 => -1.0,
                false if vertex.adjacent_members > 0 && self.may_join(v) => 1.0,
                _ => continue,
            };
            let overload = (self.totals.load + sign * vertex.load - self.budget).max(0.0);
            let rise = sign * vertex.value + overload_price * overload;
            if rise < least_rise {
                least_rise = rise;
                best = Some(v as Vertex);
            }
        }
        best
    }

    fn flip(&mut self, v: Vertex) {
        let query = self.query;
        let vertex = &mut self.vertices[v as usize];
        vertex.is_member = !vertex.is_member;
        let change: i32 = if vertex.is_member { 1 } else { -1 };
        let sign = f64::from(change);
        self.totals.value += sign * vertex.value;
        self.totals.load += sign * vertex.load;
        self.totals.size += change;
        if query.subgraph.is_terminal[v as usize] {
            self.totals.terminals += change;
        }
        // Once v is a member, adding a neighbour takes their edge off the boundary instead of putting it on.
        for &Incidence { neighbour, edge } in &query.subgraph.incidences[v as usize] {
            let other = &mut self.vertices[neighbour as usize];
            other.value -= 2.0 * sign * query.edge_costs[edge as usize] as f64;
            other.load -= 2.0 * sign * query.subgraph.edges[edge as usize].weight as f64;
            other.adjacent_members += change;
        }
        for &(a, b) in &query.apart {
            if a == v {
                self.vertices[b as usize].clashing_members += change;
            } else if b == v {
                self.vertices[a as usize].clashing_members += change;
            }
        }
    }
}
