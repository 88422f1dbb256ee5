//! The cheapest fractional cover of a component by the clusters known so far.
//!
//! A cluster costs its boundary, so a partition costs twice its cut. Splits on edges become
//! penalties: for dividing an edge that must be kept, and for holding one that must be cut.

use std::sync::Arc;

use clustercert_checker::{Cost, Vertex, Weight};
use rand::Rng;
use rustc_hash::FxHashSet;

use super::tabu::Tabu;
use crate::graphs::{components, induced};
use crate::prover::models::covering::Covering;
use crate::prover::models::one_cluster::{Capacity, Ground, Question};
use crate::random::Random;

/// A share below this counts as 0.
const TRACE: f64 = 1e-4;
const LEAST_MOVES: usize = 30;
const COLUMNS_PER_PRICING: usize = 20;

pub struct Master {
    ground: Arc<Ground>,
    budget: Weight,
    cover: Covering,
    known: FxHashSet<Vec<Vertex>>,
    /// The number of a question's units in one of the cover's.
    unit: f64,
    penalty: Weight,
    edge_costs: Vec<Weight>,
    apart: Vec<(Vertex, Vertex)>,
}

/// The edges that leave a set in increasing order.
fn leaving<'a>(ground: &'a Ground, members: &'a [Vertex]) -> impl Iterator<Item = usize> + 'a {
    let links = members.iter().flat_map(|&v| &ground.links[v as usize]);
    links.filter(|link| members.binary_search(&link.0).is_err()).map(|link| link.1 as usize)
}

impl Master {
    /// No bound above `most` will be asked for.
    pub fn new(ground: Arc<Ground>, budget: Weight, most: Cost) -> Self {
        let unit =
            ground.scale() as f64 * (1.0 + ground.graph.total_weight() as f64) / ground.vertices.len() as f64;
        let cover = Covering::new(ground.vertices.iter().map(|_| (1.0, 0.0)));
        let known = ground.graph.vertices().map(|v| vec![v]).collect();
        let penalty = 4 * ground.scale() * most as Weight + 2 * ground.vertices.len() as Weight;
        let mut master =
            Self { ground, budget, cover, known, unit, penalty, edge_costs: Vec::new(), apart: Vec::new() };
        master.set_splits(std::iter::empty());
        master
    }

    /// Each split is an edge's number, and whether its ends are together.
    pub fn set_splits(&mut self, splits: impl Iterator<Item = (usize, bool)>) {
        self.edge_costs = self.ground.edges.iter().map(|edge| self.ground.scale() * edge.2).collect();
        self.apart.clear();
        for (edge, together) in splits {
            let (u, v, _) = self.ground.edges[edge];
            if together { self.edge_costs[edge] += self.penalty } else { self.apart.push((u, v)) }
        }
        let mut cover = std::mem::replace(&mut self.cover, Covering::new(std::iter::empty()));
        cover.reprice(|members| self.cost(members));
        self.cover = cover;
    }

    fn fits(&self, members: &[Vertex]) -> bool {
        let weights = members.iter().map(|&v| self.ground.graph.vertex_weight(v));
        weights.chain(leaving(&self.ground, members).map(|edge| self.ground.edges[edge].2)).sum::<Weight>()
            <= self.budget
    }

    /// A single vertex is a column even if it exceeds the budget, but pays the penalty.
    fn cost(&self, members: &[Vertex]) -> f64 {
        let holds = |v: &Vertex| members.binary_search(v).is_ok();
        let faults = self.apart.iter().filter(|(u, v)| holds(u) && holds(v)).count()
            + usize::from(members.len() == 1 && !self.fits(members));
        let boundary: f64 = leaving(&self.ground, members).map(|edge| self.edge_costs[edge] as f64).sum();
        (boundary + faults as f64 * self.penalty as f64) / self.unit
    }

    /// Adds the connected pieces of a set in increasing order, and returns whether any is new.
    pub fn add(&mut self, members: &[Vertex]) -> bool {
        let before = self.known.len();
        if !self.known.contains(members) {
            for piece in components(&induced(&self.ground.graph, members)) {
                let piece: Vec<Vertex> = piece.into_iter().map(|place| members[place as usize]).collect();
                if self.fits(&piece) && self.known.insert(piece.clone()) {
                    let cost = self.cost(&piece);
                    self.cover.add(piece, cost);
                }
            }
        }
        self.known.len() > before
    }

    /// Makes some pivots, and returns whether the cover is the cheapest.
    pub fn optimise(&mut self, pivots: usize) -> bool {
        self.cover.optimise(pivots)
    }

    /// In a question's units.
    pub fn total(&self) -> f64 {
        self.cover.prices().iter().map(|price| price.max(0.0)).sum::<f64>() * self.unit
    }

    /// Asks for a cluster that costs less than its vertices' prices, which are scaled by `share`.
    pub fn question(&self, share: f64) -> Question {
        let cost = |price: &f64| -((price * self.unit * share) as Weight).clamp(0, self.penalty);
        Question {
            ground: self.ground.clone(),
            constant: 0,
            vertex_costs: self.cover.prices().iter().map(cost).collect(),
            edge_costs: self.edge_costs.clone(),
            capacity: Capacity::Load(self.budget),
            apart: self.apart.clone(),
            penalty: self.penalty.into(),
            load_multiplier: 0,
        }
    }

    /// Makes up to `walks` walks, and returns how many it made and how many gave a new column.
    pub fn price(&mut self, walks: usize, random: &mut Random) -> (usize, usize) {
        let question = self.question(1.0);
        let starts: Vec<Vec<Vertex>> = self.cover.shares().map(|(members, _)| members.to_vec()).collect();
        let (mut tabu, mut found) = (Tabu::new(&question, self.budget), 0);
        for walk in 1..=walks {
            let single = [random.random_range(self.ground.graph.vertices())];
            let column = &starts[random.random_range(0..starts.len() as u32) as usize];
            let start = if random.random_bool(0.5) { column.as_slice() } else { &single };
            let moves = LEAST_MOVES + 2 * column.len();
            found += usize::from(
                tabu.walk(start, moves, -1e-4 * self.unit, random).is_some_and(|members| self.add(&members)),
            );
            if found == COLUMNS_PER_PRICING {
                return (walk, found);
            }
        }
        (walks, found)
    }

    /// The clusters with the largest shares, and as many of `fallback` as it takes to cover the rest.
    pub fn rounded(&self, fallback: Vec<Vec<Vertex>>) -> Vec<Vec<Vertex>> {
        let mut shares: Vec<_> =
            self.cover.shares().filter(|&(members, share)| share > TRACE && self.fits(members)).collect();
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut covered = vec![false; self.ground.vertices.len()];
        let mut cover: Vec<_> =
            shares.into_iter().map(|(members, _)| members.to_vec()).chain(fallback).collect();
        cover.retain(|members| {
            members.iter().filter(|&&v| !std::mem::replace(&mut covered[v as usize], true)).count() > 0
        });
        cover
    }

    /// The open edge on which the cover is most divided, and whether it is mostly kept.
    pub fn doubtful_edge(&self, is_open: impl Fn(usize) -> bool) -> Option<(usize, bool)> {
        let mut shares = vec![[0.0; 2]; self.ground.edges.len()];
        for (members, share) in self.cover.shares().filter(|&(_, share)| share > TRACE) {
            for &(u, edge) in members.iter().flat_map(|&v| &self.ground.links[v as usize]) {
                shares[edge as usize][usize::from(members.binary_search(&u).is_ok())] += share;
            }
        }
        let doubt = |edge: usize| {
            f64::min(shares[edge][0], shares[edge][1]) * (self.ground.edges[edge].2 as f64 + 0.1)
        };
        let edge =
            (0..shares.len()).filter(|&edge| is_open(edge)).max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))?;
        Some((edge, shares[edge][1] >= shares[edge][0]))
    }
}
