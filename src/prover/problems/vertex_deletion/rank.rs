//! Finds the rank row that a point violates most on a small set of vertices.
//!
//! The point is a mixture of the set's own solutions unless covering it takes more than one of them
//! in all. The prices of the cheapest cover are then the weights of a facet. These are the local
//! cuts of Applegate, Bixby, Chvátal and Cook, "TSP cuts which do not conform to the template paradigm".

use clustercert_checker::{Graph, MOST_RANK_STEPS, MOST_RANK_VERTICES, Vertex, bits, heaviest_cliques};
use rand::Rng;

use super::piece::{Piece, Shape};
use crate::prover::models::covering::Covering;
use crate::random::Random;

/// A vertex with a smaller value counts as deleted.
pub const TRACE: f32 = 0.02;
const PRICE_UNITS: f64 = (1 << 20) as f64;
const MOST_LIMIT: u32 = 250;
/// Of a hub, only this many neighbours are considered for a region.
const MOST_SCANNED: usize = 300;

/// `Σ weight · kept ≤ limit`, on vertices in increasing order.
#[derive(Clone)]
pub struct Rank {
    /// Whether the limit is that of sets without edges.
    pub stable: bool,
    pub vertices: Vec<Vertex>,
    pub weights: Vec<u32>,
    pub limit: u32,
}

impl Rank {
    pub fn new(stable: bool, mut terms: Vec<(Vertex, u32)>, limit: u32) -> Self {
        terms.sort_unstable();
        let (vertices, weights) = terms.into_iter().filter(|term| term.1 > 0).unzip();
        Self { stable, vertices, weights, limit }
    }

    /// The distance from the point to the row's half-space, or a negative number.
    pub fn violation(&self, values: &[f32]) -> f32 {
        let terms =
            self.vertices.iter().zip(&self.weights).map(|(&v, &weight)| (values[v as usize], weight as f32));
        let (sum, norm) = terms
            .fold((0.0, 0.0), |(sum, norm), (value, weight)| (sum + value * weight, norm + weight * weight));
        (sum - self.limit as f32) / f32::sqrt(norm)
    }
}

/// At most 64 vertices, in increasing order as the checker takes them.
pub struct Region {
    pub vertices: Vec<Vertex>,
    adjacent: Vec<u64>,
    stable: bool,
}

impl Region {
    pub fn new(graph: &Graph, mut vertices: Vec<Vertex>, stable: bool) -> Self {
        vertices.sort_unstable();
        let mut adjacent = vec![0; vertices.len()];
        for (i, &v) in vertices.iter().enumerate() {
            for j in (0..i).filter(|&j| graph.adjacent(v, vertices[j])) {
                adjacent[i] |= 1 << j;
                adjacent[j] |= 1 << i;
            }
        }
        Self { vertices, adjacent, stable }
    }

    /// Grows from `seed`, by vertices that are well attached and far from deleted.
    pub fn around(piece: &Piece, seed: Vertex, size: usize, values: &[f32], random: &mut Random) -> Self {
        let (mut vertices, mut frontier) = (Vec::new(), vec![(seed, 1.0, 1.0)]);
        while vertices.len() < size {
            let score = |i: &usize| frontier[*i].1 * frontier[*i].2;
            let Some(best) = (0..frontier.len()).max_by(|a, b| f32::total_cmp(&score(a), &score(b))) else {
                break;
            };
            let (v, ..) = frontier.swap_remove(best);
            if piece.shape == Shape::Multipartite && vertices.iter().any(|&u| piece.is_keepable(u, v)) {
                continue;
            }
            vertices.push(v);
            let neighbours = piece.graph.neighbours(v);
            let first =
                random.random_range(0..=neighbours.len().saturating_sub(MOST_SCANNED) as u32) as usize;
            for &u in neighbours[first..]
                .iter()
                .take(MOST_SCANNED)
                .filter(|&&u| values[u as usize] > TRACE && !vertices.contains(&u))
            {
                let pull = values[v as usize] / (1.0 + 0.05 * vertices.len() as f32);
                match frontier.iter_mut().find(|entry| entry.0 == u) {
                    Some(entry) => entry.1 += pull,
                    None => {
                        frontier.push((u, pull, values[u as usize].min(0.5) * random.random_range(1.0..2.0)))
                    }
                }
            }
            frontier.truncate(2 * MOST_SCANNED);
        }
        Self::new(&piece.graph, vertices, piece.shape != Shape::Cliques)
    }

    pub fn heaviest(&self, weights: &[u32], steps: &mut usize) -> Option<(u32, u64)> {
        let allowed = MOST_RANK_STEPS.min(*steps);
        let mut left = allowed;
        let best = heaviest_cliques(&self.adjacent, weights, self.stable, &mut left);
        *steps -= allowed - left;
        best
    }

    /// Adds to a solution each vertex in turn that fits.
    fn extend(&self, solution: u64, order: &[(f64, usize)]) -> u64 {
        order.iter().fold(solution, |set, &(_, v)| {
            let near = self.adjacent[v] & set;
            let joins = |u: usize| !self.stable && near == self.adjacent[u] & set | 1 << u;
            if bits(near).next().is_none_or(joins) { set | 1 << v } else { set }
        })
    }

    /// The weights that the point exceeds by the largest factor, if that is more than 1.
    fn most_violated(&self, values: &[f32], steps: &mut usize, random: &mut Random) -> Option<Vec<f64>> {
        let point: Vec<f64> = self.vertices.iter().map(|&v| values[v as usize].into()).collect();
        let mut cover = Covering::new(point.iter().map(|&value| (value, 1.0)));
        let mut latest = 0;
        loop {
            *steps = steps.checked_sub(point.len())?;
            if !cover.optimise(20 * point.len()) {
                return None;
            }
            let prices = cover.prices();
            if prices.iter().zip(&point).map(|(price, value)| price * value).sum::<f64>() < 1.002 {
                return None;
            }
            let price = |set: u64| bits(set).map(|v| prices[v]).sum::<f64>();
            let mut order: Vec<_> =
                (0..point.len()).map(|v| ((prices[v] + 1e-3) * random.random_range(1.0..1.3), v)).collect();
            order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            let priced = (0..point.len()).filter(|&v| prices[v] > 1e-6).fold(0, |set, v| set | 1 << v);
            let guesses = [0, latest & priced, latest & priced & random.random::<u64>()]
                .map(|start| self.extend(start, &order));
            latest = guesses.into_iter().max_by(|&a, &b| price(a).total_cmp(&price(b)))?;
            if price(latest) < 1.01 {
                let weights: Vec<u32> =
                    prices.iter().map(|price| (price.min(1.0) * PRICE_UNITS).round() as u32).collect();
                latest = self.extend(self.heaviest(&weights, steps)?.1, &order);
                if price(latest) < 1.0 + 1e-4 {
                    return Some(prices.to_vec());
                }
            }
            cover.add(bits(latest).map(|v| v as u32).collect(), 1.0);
        }
    }

    pub fn separate(
        &self,
        piece: &Piece,
        values: &[f32],
        steps: &mut usize,
        random: &mut Random,
    ) -> Option<Rank> {
        let prices = self.most_violated(values, steps, random)?;
        let is_whole = |limit: &u32| {
            prices
                .iter()
                .map(|price| price * f64::from(*limit))
                .all(|weight| (weight - weight.round()).abs() < 0.01)
        };
        let limit = (1..MOST_LIMIT).find(is_whole).unwrap_or(MOST_LIMIT);
        let weights = prices.iter().map(|price| (price.min(1.0) * f64::from(limit)).round() as u32);
        let rank = Rank::new(self.stable, self.vertices.iter().copied().zip(weights).collect(), 0);
        let rank = exact(&piece.graph, rank, steps)?;
        Some(lifted(piece, &rank, values, steps).unwrap_or(rank))
    }
}

/// With the limit that the checker will find, if it finds one in time.
fn exact(graph: &Graph, rank: Rank, steps: &mut usize) -> Option<Rank> {
    let (limit, _) = Region::new(graph, rank.vertices.clone(), rank.stable).heaviest(&rank.weights, steps)?;
    Some(Rank { limit, ..rank })
}

/// Gives each vertex that is well attached to the row the greatest weight that keeps its limit.
fn lifted(piece: &Piece, rank: &Rank, values: &[f32], steps: &mut usize) -> Option<Rank> {
    let near = rank.vertices.iter().flat_map(|&v| piece.graph.neighbours(v).iter().take(MOST_SCANNED));
    let mut near: Vec<Vertex> = near.copied().filter(|v| rank.vertices.binary_search(v).is_err()).collect();
    near.sort_unstable();
    let runs = near.chunk_by(|a, b| a == b).filter(|run| run.len() > 1);
    let mut candidates: Vec<_> =
        runs.map(|run| (run.len() as f32 * (values[run[0] as usize] + 0.1), run[0])).collect();
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut vertices = rank.vertices.clone();
    for (_, v) in candidates.into_iter().take(rank.vertices.len().min(MOST_RANK_VERTICES - vertices.len())) {
        if !vertices.iter().any(|&u| piece.is_keepable(u, v)) {
            vertices.push(v);
        }
    }
    let region = Region::new(&piece.graph, vertices.clone(), rank.stable);
    let mut weights: Vec<u32> = region
        .vertices
        .iter()
        .map(|v| rank.vertices.binary_search(v).map_or(0, |i| rank.weights[i]))
        .collect();
    for v in &vertices[rank.vertices.len()..] {
        let place = region.vertices.partition_point(|u| u < v);
        weights[place] = rank.limit;
        weights[place] = 2 * rank.limit - region.heaviest(&weights, steps)?.0;
    }
    exact(&piece.graph, Rank::new(rank.stable, region.vertices.into_iter().zip(weights).collect(), 0), steps)
}
