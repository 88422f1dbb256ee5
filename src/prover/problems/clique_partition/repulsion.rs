//! The part of the cost that every pair in a cluster has, edge or not, in exact numbers.
//!
//! It is `penalty · size_u · size_v`. Under modularity a vertex's size is its weighted degree, and
//! otherwise it is 1. Being a product, it sums over a cluster without a look at the pairs.
//!
//! Directed modularity charges `penalty · (out_u · in_v + out_v · in_u)`. With the size `out + in` and the
//! *skew* `out - in`, that bracket is half of `size_u · size_v - skew_u · skew_v`, which sums as easily.

use clustercert_checker::{Cost, Instance, Objective, Problem, Vertex};

/// For some of the instance's vertices, which it numbers by their places.
pub struct Repulsion {
    pub penalty: Cost,
    pub sizes: Vec<Cost>,
    /// Empty unless the problem is directed modularity.
    pub skews: Vec<Cost>,
}

impl Repulsion {
    pub fn new(instance: &Instance, objective: &Objective, vertices: &[Vertex]) -> Self {
        let uniform = |penalty| Self { penalty, sizes: vec![1; vertices.len()], skews: Vec::new() };
        match instance.problem {
            Problem::Modularity { resolution } => {
                let strengths = vertices.iter().filter_map(|&v| objective.strengths(v));
                Self {
                    penalty: resolution.numerator.into(),
                    sizes: vertices.iter().map(|&v| objective.volume(v)).collect(),
                    skews: strengths.map(|(out, into)| out - into).collect(),
                }
            }
            Problem::Cpm { resolution } => {
                let directions = if instance.is_directed() { 2 } else { 1 };
                uniform(directions * Cost::from(resolution.numerator) * Cost::from(instance.unit()))
            }
            _ => uniform(instance.missing_cost.into()),
        }
    }

    /// Whether it is just the penalty for every pair.
    pub fn is_uniform(&self) -> bool {
        self.skews.is_empty() && self.sizes.iter().all(|&size| size == 1)
    }

    #[inline]
    pub fn between(&self, u: usize, v: usize) -> Cost {
        self.against_set(u, self.sizes[v], self.skew(v))
    }

    /// The sum over all pairs that share a cluster.
    pub fn within_clusters(&self, membership: &[u32]) -> Cost {
        // By cluster, the sums over the members before v.
        let mut sizes_before = vec![0; self.sizes.len()];
        let mut skews_before = vec![0; self.skews.len()];
        let mut total = 0;
        for (v, &cluster) in membership.iter().enumerate() {
            let cluster = cluster as usize;
            let skew_before = skews_before.get(cluster).copied().unwrap_or(0);
            total += self.against_set(v, sizes_before[cluster], skew_before);
            sizes_before[cluster] += self.sizes[v];
            if let Some(sum) = skews_before.get_mut(cluster) {
                *sum += self.skews[v];
            }
        }
        total
    }

    /// Between v and a set with these sums of sizes and skews.
    #[inline]
    fn against_set(&self, v: usize, size: Cost, skew: Cost) -> Cost {
        match self.skews.get(v) {
            Some(own_skew) => self.penalty * ((self.sizes[v] * size - own_skew * skew) / 2),
            None => self.penalty * self.sizes[v] * size,
        }
    }

    #[inline]
    fn skew(&self, v: usize) -> Cost {
        self.skews.get(v).copied().unwrap_or(0)
    }
}
