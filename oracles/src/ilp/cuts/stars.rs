//! Stars: a centre cannot be together with many leaves unless those are joined to each other.
//!
//! If k leaves are in the centre's cluster, at least `joined(k)` pairs of leaves are joined. So for any
//! slope a, `a·Σ together(centre, leaf) - Σ joined(leaf, leaf)` is at most the largest `a·k - joined(k)`.
//!
//! Let joined mean together, so `joined(k) = k(k - 1)/2`. With a = 1 this is the 2-partition inequality of
//! Grötschel and Wakabayashi, "Facets of the clique partitioning polytope", and with two leaves it is
//! transitivity. In an s-plex, joined may also mean together and not left out: `joined(k) ≥ k(k - s)/2`.

use std::rc::Rc;

use clustercert_checker::{Cost, Instance, Vertex};
use rand::Rng;
use rand::seq::SliceRandom;

use super::{Cut, Family, NEGLIGIBLE, Separation};
use crate::candidates::may_miss;
use crate::ilp::pairs::{Pair, Pairs};
use crate::query::Unknown;

/// A row has a term for each pair of leaves, so larger stars cost more time than they gain.
const MOST_LEAVES: usize = 40;

/// For each centre and round. More rows at one centre mostly say the same.
const MOST_ROWS_PER_CENTRE: usize = 8;

/// Enough to break near ties between leaves, and too little to prefer a poor leaf to a good one.
const MOST_NOISE: f64 = 0.2;

/// An s-plex lets more leaves in for free, and the steeper row is the tight one for those.
const SPLEX_SLOPES: [Cost; 2] = [1, 2];

pub struct Stars {
    pairs: Rc<Pairs>,
    vertices: std::ops::Range<Vertex>,
    slope: Cost,
    bound: Cost,
    /// Whether a pair that is left out counts as not joined.
    counts_left_out: bool,
}

/// A vertex that may become a leaf.
#[derive(Clone, Copy)]
struct Offer {
    vertex: Vertex,
    /// What it would add to the star's sum.
    gain: f64,
    /// Added to the gain for the choice, so that stars differ.
    noise: f64,
}

impl Stars {
    pub fn all(instance: &Instance, pairs: &Rc<Pairs>) -> Vec<Self> {
        let family = |slope: Cost, may_miss: usize| {
            let joined = |k: Cost| ((k * (k - 1 - may_miss as Cost)).max(0) + 1) / 2;
            let sizes = 0..instance.graph.vertex_count() as Cost;
            let bound = sizes.map(|k| slope * k - joined(k)).max().unwrap_or(0);
            let vertices = instance.graph.vertices();
            Self { pairs: pairs.clone(), vertices, slope, bound, counts_left_out: may_miss > 0 }
        };
        let mut families = vec![family(1, 0)];
        if may_miss(instance) > 0 {
            families.extend(SPLEX_SLOPES.map(|slope| family(slope, may_miss(instance))));
        }
        families
    }

    /// The variables of a pair of leaves: it is joined if it is together and not left out.
    fn leaf_pair(&self, u: Vertex, v: Vertex) -> Pair {
        let pair = self.pairs.get(u, v);
        Pair { left_out: pair.left_out.filter(|_| self.counts_left_out), ..pair }
    }

    fn joined_at(&self, point: &[f64]) -> Vec<Vec<f64>> {
        let value = |variable: Option<usize>| variable.map_or(0.0, |variable| point[variable]);
        let joined = |pair: Pair| value(pair.together) - value(pair.left_out);
        let row = |u| self.vertices.clone().map(|v| joined(self.leaf_pair(u, v))).collect();
        self.vertices.clone().map(row).collect()
    }

    /// Starts with one leaf and adds the best while any gains. Returns them if the row is violated.
    fn grow(&self, joined: &[Vec<f64>], offers: &[Offer], first: usize) -> Option<Vec<Vertex>> {
        let mut offers = offers.to_vec();
        let mut leaves = Vec::new();
        let mut sum = 0.0;
        let mut next = Some(first);
        while let Some(index) = next.filter(|_| leaves.len() < MOST_LEAVES) {
            let leaf = offers.swap_remove(index);
            leaves.push(leaf.vertex);
            sum += leaf.gain;
            let row = &joined[leaf.vertex as usize];
            offers.retain_mut(|offer| {
                offer.gain -= row[offer.vertex as usize];
                offer.gain > NEGLIGIBLE
            });
            let score = |&index: &usize| offers[index].gain + offers[index].noise;
            next = (0..offers.len()).max_by(|a, b| score(a).total_cmp(&score(b)));
        }
        (sum > self.bound as f64 + NEGLIGIBLE).then_some(leaves)
    }

    fn row(&self, centre: Vertex, leaves: &[Vertex]) -> Cut {
        let mut terms = Vec::new();
        for (i, &v) in leaves.iter().enumerate() {
            terms.extend(self.pairs.term(centre, v, self.slope));
            for &u in &leaves[..i] {
                let pair = self.leaf_pair(u, v);
                terms.extend(pair.together.map(|variable| (variable, -1)));
                terms.extend(pair.left_out.map(|variable| (variable, 1)));
            }
        }
        Cut::new(terms, self.bound)
    }
}

impl Family for Stars {
    fn separate(&self, separation: &mut Separation) -> Result<(), Unknown> {
        let joined = self.joined_at(separation.point);
        for centre in self.vertices.clone() {
            separation.query.go_on()?;
            let mut offers = Vec::new();
            for vertex in self.vertices.clone().filter(|&v| v != centre) {
                let gain = self.slope as f64 * self.pairs.value(separation.point, centre, vertex);
                if gain > NEGLIGIBLE {
                    let noise = MOST_NOISE * separation.random.random::<f64>();
                    offers.push(Offer { vertex, gain, noise });
                }
            }
            offers.shuffle(separation.random);
            let stars = (0..offers.len()).filter_map(|first| self.grow(&joined, &offers, first));
            for leaves in stars.take(MOST_ROWS_PER_CENTRE) {
                separation.propose(self.row(centre, &leaves));
            }
        }
        Ok(())
    }
}
