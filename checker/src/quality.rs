//! Modularity and CPM, as whole numbers: the cost is the quality times `-quality_scale`.
//!
//! The resolution R is A/B, m is the total weight, and e is the weight of the links inside clusters.

use crate::{Cost, Instance, Problem, Resolution, Solution};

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
    pub(crate) fn modularity_cost(&self, resolution: Resolution, labels: &[usize]) -> Cost {
        let (mut outgoing, mut incoming) = (vec![0; labels.len()], vec![0; labels.len()]);
        for (u, v, weight) in self.links() {
            outgoing[labels[u as usize]] += Cost::from(weight);
            incoming[labels[v as usize]] += Cost::from(weight);
        }
        let clusters = outgoing.iter().zip(&incoming);
        let (a, b) = (Cost::from(resolution.numerator), Cost::from(resolution.denominator));
        let (m, e) = (self.total_link_weight(), self.inner_link_weight(labels));
        if self.is_directed() {
            a * clusters.map(|(out, into)| out * into).sum::<Cost>() - b * m * e
        } else {
            // The degree sums add up to an even number, so their squares do too.
            let squares: Cost = clusters.map(|(out, into)| (out + into).pow(2)).sum();
            a * (squares / 2) - b * 2 * m * e
        }
    }

    /// The quality is `e - R·pairs`. Directed, the pairs inside a cluster are ordered.
    pub(crate) fn cpm_cost(&self, resolution: Resolution, solution: &Solution, labels: &[usize]) -> Option<Cost> {
        let sizes = solution.clusters.iter().map(|members| members.len() as Cost);
        let ordered_pairs: Cost = sizes.map(|size| size * (size - 1)).sum();
        let pairs = if self.is_directed() { ordered_pairs } else { ordered_pairs / 2 };
        let penalty = (Cost::from(resolution.numerator) * Cost::from(self.unit())).checked_mul(pairs)?;
        penalty.checked_sub(Cost::from(resolution.denominator) * self.inner_link_weight(labels))
    }

    fn inner_link_weight(&self, labels: &[usize]) -> Cost {
        let inside = self.links().filter(|&(u, v, _)| labels[u as usize] == labels[v as usize]);
        inside.map(|(_, _, weight)| Cost::from(weight)).sum()
    }
}
