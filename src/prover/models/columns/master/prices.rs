//! What the master's iteration has reached: feasible prices, estimates of its optimum, and a packing.

use clustercert_checker::{Cost, Prices};

use super::{MasterColumn, ProximalMaster, RowSense};
use crate::prover::models::columns::tuning::SHARE_TOLERANCE;

/// A lemma states prices in this many parts of a gain. Each is rounded up, so the total grows by less
/// than one part for each row.
const PRICE_SCALE: Cost = 1 << 20;
/// Guards against prices that diverge, as they do if no packing meets the row of merges. The checker
/// takes up to 2^90, which leaves room for a pass to raise them.
const MOST_WHOLE_PRICE: f64 = (1u128 << 88) as f64;

impl ProximalMaster {
    /// The centre, with vertices' prices moved until no free column has a positive surplus.
    fn feasible_prices(&self) -> Vec<f64> {
        let mut prices = self.centre.clone();
        for column in self.columns.iter().filter(|column| !column.fixed) {
            let surplus = self.surplus(column, &prices);
            if surplus > 0.0 {
                self.remove_surplus(column, surplus, &mut prices);
            }
        }
        prices
    }

    /// Moves the prices of the column's members. That raises no other column's surplus.
    fn remove_surplus(&self, column: &MasterColumn, surplus: f64, prices: &mut [f64]) {
        match self.sense {
            RowSense::Packing => {
                let raise = surplus / column.members.len() as f64;
                for &v in &column.members {
                    prices[v as usize] += raise;
                }
            }
            RowSense::Covering => {
                // They fall in proportion, since an even fall could take one below 0.
                let cost = -column.gain_in_units;
                let factor = cost / (cost + surplus);
                for &v in &column.members {
                    prices[v as usize] *= factor;
                }
            }
        }
    }

    /// The vertices' feasible prices, in gains.
    pub fn vertex_prices(&self) -> Vec<f64> {
        self.feasible_prices()[..self.vertex_count()].iter().map(|price| price * self.unit).collect()
    }

    /// The total of the feasible prices, plus the surpluses of the columns that splits have taken.
    pub(super) fn upper_bound(&self) -> f64 {
        let prices = self.feasible_prices();
        let taken = self.columns.iter().filter(|column| column.fixed && column.share > 0.0);
        let taken_surplus: f64 = taken.map(|column| self.surplus(column, &prices)).sum();
        self.total(&prices) + taken_surplus
    }

    /// The Lagrangian at the centre, less allowances for the prices that are still moving.
    pub(super) fn lower_estimate(&self, active: &[usize]) -> f64 {
        let columns = active.iter().map(|&index| &self.columns[index]);
        let surpluses: f64 = columns.map(|column| column.share * self.surplus(column, &self.centre)).sum();
        let lagrangian = self.total(&self.centre) + surpluses;

        let rows = self.unclipped.iter().zip(&self.centre);
        let movement: f64 = rows.map(|(unclipped, centre)| (unclipped.max(0.0) - centre).abs()).sum();
        // A rising price of merges means that the shares make too few, however little it moves the total.
        let merge_price_rise = (self.unclipped[self.merge_row()] - self.centre[self.merge_row()]).max(0.0);
        lagrangian - movement - merge_price_rise * self.vertex_count() as f64
    }

    /// A packing's feasible prices in whole numbers, with a gain of `spare` spread evenly over the vertices.
    pub fn whole_prices(&self, spare: f64) -> Prices {
        let prices = self.feasible_prices();
        let n = self.vertex_count();
        let spare_per_vertex = spare / self.unit / n as f64;
        // Rounding down would give a positive surplus to columns that are just covered.
        let whole =
            |price: f64| (price * self.unit * PRICE_SCALE as f64).ceil().min(MOST_WHOLE_PRICE) as Cost;
        Prices {
            scale: PRICE_SCALE,
            once: prices[..n].iter().map(|&price| whole(price + spare_per_vertex)).collect(),
            merges: whole(prices[self.merge_row()] * self.merge_weight),
            halves: prices[self.first_triple_row()..].iter().map(|&price| whole(price)).collect(),
            halves_at: self.triples_at.clone(),
        }
    }

    /// Disjoint columns, taken greedily: those in use by their share, and then the others by surplus.
    pub fn greedy_packing(&self) -> Vec<&MasterColumn> {
        let merit = |column: &MasterColumn| {
            if column.share > SHARE_TOLERANCE {
                column.share
            } else {
                self.surplus(column, &self.centre).min(0.0)
            }
        };
        let mut ranked: Vec<_> = self.columns.iter().map(|column| (merit(column), column)).collect();
        ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        let mut is_taken = vec![false; self.vertex_count()];
        let mut packing = Vec::new();
        for (_, column) in ranked {
            if column.gain > 0 && column.members.iter().all(|&v| !is_taken[v as usize]) {
                for &v in &column.members {
                    is_taken[v as usize] = true;
                }
                packing.push(column);
            }
        }
        packing
    }
}
