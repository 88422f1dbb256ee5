//! Modularity and CPM, as whole numbers: the cost is the quality times `-quality_scale`.
//!
//! The resolution R is a/b, m is the total weight, and e is the weight of the links inside clusters.
//! `Instance::validate` bounds the weights and the resolution so that the unchecked products fit.

use crate::{Cost, Instance, Problem, Resolution, Vertex};

impl Instance {
    /// For modularity and CPM, the quality that users know is `-cost / scale`.
    pub fn quality_scale(&self) -> Option<Cost> {
        match self.problem {
            Problem::Modularity { resolution } => {
                let ends = if self.is_directed() { 1 } else { 2 };
                Some(ends * self.total_link_weight().pow(2) * Cost::from(resolution.denominator))
            }
            Problem::Cpm { resolution } => Some(Cost::from(self.unit()) * Cost::from(resolution.denominator)),
            _ => None,
        }
    }

    /// Directed, the quality is `e/m - R·Σ out·in / m²` over the clusters. Undirected, it is
    /// `e/m - R·Σ k² / 4m²`, where the degree sum k counts both ends of every link.
    pub(crate) fn modularity_cost(&self, resolution: Resolution, clusters: &[Vec<Vertex>], e: Cost) -> Cost {
        let mut outgoing = vec![0; self.graph.vertex_count()];
        let mut incoming = vec![0; self.graph.vertex_count()];
        for (u, v, weight) in self.links() {
            outgoing[u as usize] += weight;
            incoming[v as usize] += weight;
        }
        let mut products = 0;
        let mut squares = 0;
        for members in clusters {
            let out: Cost = members.iter().map(|&v| Cost::from(outgoing[v as usize])).sum();
            let into: Cost = members.iter().map(|&v| Cost::from(incoming[v as usize])).sum();
            products += out * into;
            squares += (out + into).pow(2);
        }

        let a = Cost::from(resolution.numerator);
        let b = Cost::from(resolution.denominator);
        let m = self.total_link_weight();
        if self.is_directed() {
            a * products - b * m * e
        } else {
            // The degree sums add up to an even number, so their squares do too.
            a * (squares / 2) - b * 2 * m * e
        }
    }

    /// The quality is `e - R·pairs`. Directed, the pairs inside a cluster are ordered. `None` on overflow.
    pub(crate) fn cpm_cost(&self, resolution: Resolution, clusters: &[Vec<Vertex>], e: Cost) -> Option<Cost> {
        let sizes = clusters.iter().map(|members| members.len() as Cost);
        let ordered_pairs: Cost = sizes.map(|size| size * (size - 1)).sum();
        let pairs = if self.is_directed() { ordered_pairs } else { ordered_pairs / 2 };
        let cost_of_a_pair = Cost::from(resolution.numerator) * Cost::from(self.unit());
        let reward = Cost::from(resolution.denominator) * e;
        cost_of_a_pair.checked_mul(pairs)?.checked_sub(reward)
    }
}
