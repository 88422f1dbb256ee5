//! The master's rounds of proximal steps.

use rand::seq::SliceRandom;

use super::{MasterColumn, ProximalMaster};
use crate::prover::models::columns::tuning::{
    LEAST_ACTIVE_SURPLUS, OVER_RELAXATION, STEPS_PER_KNOWN_COLUMN, STEPS_PER_ROW, STEPS_PER_SWEPT_COLUMN,
    SWEEPS_PER_CENTRE, SWEEPS_PER_ROUND,
};
use crate::random::Random;

/// What a round says about the best fractional packing of the known columns. The two meet as the
/// master settles.
#[derive(Clone, Copy)]
pub struct MasterEstimate {
    /// It gains at most this.
    pub upper: f64,
    /// It gains about this or more. This is no bound, since the shares may overfill rows.
    pub lower: f64,
}

impl ProximalMaster {
    /// Makes a few sweeps, in one random order, over the columns that are in use or nearly worth using.
    pub fn round(&mut self, random: &mut Random) -> MasterEstimate {
        let mut active: Vec<usize> =
            (0..self.columns.len()).filter(|&index| self.is_active(&self.columns[index])).collect();
        active.shuffle(random);
        for sweep in 1..=SWEEPS_PER_ROUND {
            self.sweep(&active);
            if sweep.is_multiple_of(SWEEPS_PER_CENTRE) {
                self.move_centre();
            }
        }
        self.steps += self.steps_of_round(&active);
        MasterEstimate {
            upper: self.upper_bound() * self.unit,
            lower: self.lower_estimate(&active) * self.unit,
        }
    }

    fn is_active(&self, column: &MasterColumn) -> bool {
        !column.fixed && (column.share > 0.0 || self.surplus(column, &self.centre) > LEAST_ACTIVE_SURPLUS)
    }

    fn sweep(&mut self, active: &[usize]) {
        let merge_row = self.merge_row();
        for &index in active {
            let column = &self.columns[index];
            let merges = self.weighted_merges(column);
            // One more of its share lowers the column's surplus by this, if no price is clipped.
            let squared_norm = column.rows.len() as f64 + merges * merges;
            let wanted_change = OVER_RELAXATION * self.surplus(column, &self.unclipped) / squared_norm;
            let change = wanted_change.max(-column.share);
            if change != 0.0 {
                let push = self.sense.sign() * change;
                for &row in &column.rows {
                    self.unclipped[row as usize] += push;
                }
                self.unclipped[merge_row] -= change * merges;
                self.columns[index].share += change;
            }
        }
    }

    /// Starts the next proximal step from the present prices.
    fn move_centre(&mut self) {
        for (unclipped, centre) in self.unclipped.iter_mut().zip(&mut self.centre) {
            let price = unclipped.max(0.0);
            *unclipped += price - *centre;
            *centre = price;
        }
    }

    pub(super) fn recompute_unclipped(&mut self) {
        let mut unclipped: Vec<f64> =
            self.centre.iter().enumerate().map(|(row, centre)| centre - self.limit(row)).collect();
        for column in self.columns.iter().filter(|column| column.share > 0.0) {
            for &row in &column.rows {
                unclipped[row as usize] += self.sense.sign() * column.share;
            }
            unclipped[self.merge_row()] -= column.share * self.weighted_merges(column);
        }
        self.unclipped = unclipped;
    }

    fn steps_of_round(&self, active: &[usize]) -> u64 {
        let per_sweep: usize =
            active.iter().map(|&index| STEPS_PER_SWEPT_COLUMN + self.columns[index].rows.len()).sum();
        let outside_sweeps = STEPS_PER_KNOWN_COLUMN * self.columns.len() + STEPS_PER_ROW * self.centre.len();
        (SWEEPS_PER_ROUND * per_sweep + outside_sweeps) as u64
    }
}
