//! Looks for a cluster of negative value by tabu search, which is far quicker than a hunt.

use clustercert_checker::{Vertex, Weight};
use rand::Rng;

use crate::prover::models::one_cluster::Question;
use crate::random::Random;

/// What adding a vertex would add, or removing it would take away.
#[derive(Clone, Copy)]
struct Standing {
    value: f64,
    load: f64,
    /// Its neighbours in the set, and the members that it may not be with.
    links: u32,
    clashes: u32,
    inside: bool,
    free_from: usize,
}

pub struct Tabu<'a> {
    question: &'a Question,
    budget: f64,
    standings: Vec<Standing>,
    value: f64,
    load: f64,
    terminals: usize,
}

impl<'a> Tabu<'a> {
    pub fn new(question: &'a Question, budget: Weight) -> Self {
        let graph = &question.ground.graph;
        let standing = |v: Vertex| {
            let edges = question.ground.links[v as usize]
                .iter()
                .map(|link| question.edge_costs[link.1 as usize] as f64);
            let value = question.vertex_costs[v as usize] as f64 + edges.sum::<f64>();
            let load = (graph.vertex_weight(v) + graph.weighted_degree(v)) as f64;
            Standing { value, load, links: 0, clashes: 0, inside: false, free_from: 0 }
        };
        Self {
            question,
            budget: budget as f64,
            standings: graph.vertices().map(standing).collect(),
            value: 0.0,
            load: 0.0,
            terminals: 0,
        }
    }

    fn flip(&mut self, v: Vertex) {
        let (question, standing) = (self.question, &mut self.standings[v as usize]);
        standing.inside ^= true;
        let (sign, step) = if standing.inside { (1.0, 1) } else { (-1.0, -1) };
        (self.value, self.load) = (self.value + sign * standing.value, self.load + sign * standing.load);
        if question.ground.is_terminal[v as usize] {
            self.terminals = self.terminals.wrapping_add_signed(step as isize);
        }
        for &(u, edge) in &question.ground.links[v as usize] {
            let other = &mut self.standings[u as usize];
            other.value -= 2.0 * sign * question.edge_costs[edge as usize] as f64;
            other.load -= 2.0 * sign * question.ground.edges[edge as usize].2 as f64;
            other.links = other.links.wrapping_add_signed(step);
        }
        for &(a, b) in question.apart.iter().filter(|pair| pair.0 == v || pair.1 == v) {
            let other = &mut self.standings[(a + b - v) as usize];
            other.clashes = other.clashes.wrapping_add_signed(step);
        }
    }

    fn may_join(&self, v: usize) -> bool {
        self.standings[v].clashes == 0 && (self.terminals == 0 || !self.question.ground.is_terminal[v])
    }

    fn members(&self) -> Vec<Vertex> {
        (0..).zip(&self.standings).filter(|(_, standing)| standing.inside).map(|(v, _)| v).collect()
    }

    /// The best set on a walk from `start` that has a value below `ceiling` and seems to be within the budget.
    pub fn walk(
        &mut self,
        start: &[Vertex],
        moves: usize,
        mut ceiling: f64,
        random: &mut Random,
    ) -> Option<Vec<Vertex>> {
        let (empty, mut best, mut size) = (self.standings.clone(), None, 0);
        for &v in start {
            if self.may_join(v as usize) {
                self.flip(v);
                size += 1;
            }
        }
        let mut price = self.question.ground.scale() as f64 * random.random_range(0.2..2.0);
        for time in 1..=moves {
            let mut choice = (f64::INFINITY, None);
            for (v, standing) in
                self.standings.iter().enumerate().filter(|(_, standing)| standing.free_from <= time)
            {
                let sign = match standing.inside {
                    true if size > 1 => -1.0,
                    false if standing.links > 0 && self.may_join(v) => 1.0,
                    _ => continue,
                };
                let rise =
                    sign * standing.value + price * (self.load + sign * standing.load - self.budget).max(0.0);
                if rise < choice.0 {
                    choice = (rise, Some(v));
                }
            }
            let Some(v) = choice.1 else { continue };
            self.flip(v as Vertex);
            size += if self.standings[v].inside { 1 } else { -1 };
            self.standings[v].free_from = time + random.random_range(2..8u32) as usize;
            price *= if self.load > self.budget { 1.25 } else { 0.85 };
            if self.load <= self.budget && self.value < ceiling {
                (ceiling, best) = (self.value, Some(self.members()));
            }
        }
        (self.standings, self.value, self.load, self.terminals) = (empty, 0.0, 0.0, 0);
        best
    }
}
