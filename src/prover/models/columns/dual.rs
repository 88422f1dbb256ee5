//! Prices in whole numbers, and what they prove.
//!
//! Prices, surpluses and totals here are in units of 1/S of a gain, where S is the prices' scale.
//! Every partition obeys the rows, so
//!
//! ```text
//! S · its gain  ≤  the total  +  the surpluses of its columns.
//! ```

use clustercert_checker::{Cost, Prices, Vertex, Work};

use super::pricing::ValuedCluster;

/// A price for each row. It is *feasible* if no column has a positive surplus, which only a complete
/// pass can show.
#[derive(Clone)]
pub struct DualSolution {
    pub prices: Prices,
    /// The rows that `prices.halves` belong to.
    pub triples: Vec<[Vertex; 3]>,
    /// The number of vertices, less the most clusters that are allowed.
    pub least_merges: usize,
}

impl DualSolution {
    /// The sum of each price times its row's limit. That is 1 for a vertex and for a triple, and the
    /// row of merges reads `-merges ≤ -least_merges`.
    pub fn total(&self) -> Cost {
        let Prices { once, merges, halves, .. } = &self.prices;
        once.iter().chain(halves).sum::<Cost>() - merges * self.least_merges as Cost
    }

    /// The total in units of gain, for steering the search.
    pub fn unscaled_total(&self) -> f64 {
        self.total() as f64 / self.prices.scale as f64
    }

    pub fn surplus(&self, cluster: &ValuedCluster) -> Cost {
        let surplus = self.prices.surplus(&cluster.members, cluster.gain, &mut Work::new(0));
        surplus.expect("prices and gains are far below 2^127")
    }

    /// If the prices are feasible, no partition gains more than this. Gains are whole, so it rounds down.
    pub fn most_gain(&self) -> Cost {
        self.total().div_euclid(self.prices.scale)
    }

    /// If the prices are feasible, a partition that gains more than `most_gain` has only columns whose
    /// surplus is above this.
    ///
    /// Its surpluses sum to at least `S · (most_gain + 1) - total`. None is positive, so each of them
    /// is at least that sum.
    pub fn cutoff(&self, most_gain: Cost) -> Cost {
        let least_surplus = self.prices.scale * (most_gain + 1) - self.total();
        (least_surplus - 1).min(0)
    }
}
