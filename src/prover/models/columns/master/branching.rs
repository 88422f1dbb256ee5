//! The master at the nodes of a tree, where splits fix columns and siblings start from their parent.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{MasterColumn, ProximalMaster};
use crate::prover::models::columns::pricing::ValuedCluster;

/// What both children of a split start from.
#[derive(Clone)]
pub struct MasterSnapshot {
    /// In gains, since the unit changes.
    prices: Vec<f64>,
    /// The index and the share of each column in use.
    shares: Vec<(usize, f64)>,
}

impl ProximalMaster {
    /// A master over just these columns, which starts from the present prices and shares. `set_unit`
    /// must come before its first round.
    pub fn restricted_to(&self, listed: Vec<ValuedCluster>) -> Self {
        let shares: FxHashMap<_, _> =
            self.columns.iter().map(|column| (&column.members, column.share)).collect();
        let mut restricted = Self { columns: Vec::new(), known: FxHashSet::default(), ..self.clone() };
        for cluster in listed {
            let share = shares.get(&cluster.members).copied().unwrap_or(0.0);
            restricted.columns.push(MasterColumn { share, ..self.new_column(cluster) });
        }
        restricted
    }

    pub fn snapshot(&self) -> MasterSnapshot {
        let shares = self.columns.iter().map(|column| column.share).enumerate();
        MasterSnapshot {
            prices: self.centre.iter().map(|price| price * self.unit).collect(),
            shares: shares.filter(|&(_, share)| share > 0.0).collect(),
        }
    }

    /// Goes back to a snapshot with the same triples, and fixes columns as taken or not. `set_unit`
    /// must come before the next round.
    pub fn resume(&mut self, snapshot: &MasterSnapshot, fixed: &[(u32, bool)]) {
        self.centre = snapshot.prices.iter().map(|price| price / self.unit).collect();
        for column in &mut self.columns {
            column.share = 0.0;
            column.fixed = false;
        }
        for &(index, share) in &snapshot.shares {
            self.columns[index].share = share;
        }
        for &(index, taken) in fixed {
            let column = &mut self.columns[index as usize];
            column.share = if taken { 1.0 } else { 0.0 };
            column.fixed = true;
        }
    }

    /// Changes the length of the proximal steps. The centre stays the same in gains.
    pub fn set_unit(&mut self, unit: f64) {
        let factor = self.unit / unit;
        self.unit = unit;
        for price in &mut self.centre {
            *price *= factor;
        }
        for column in &mut self.columns {
            column.gain_in_units = column.gain as f64 / unit;
        }
        self.recompute_unclipped();
    }
}
