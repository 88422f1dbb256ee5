//! A linear relaxation, solved by proximal dual coordinate ascent.
//!
//! For multipliers y and a centre x̄, the point `clip(x̄ - (c + Aᵀy))` minimises the Lagrangian plus
//! `‖x - x̄‖²/2`. Sweeps improve y, and after each the centre moves to that point. Any y ≥ 0 gives a
//! valid bound, so the iteration can be inexact: only `measure` must agree with the checker.

use clustercert_checker::{Cost, Variable};
use rand::seq::SliceRandom;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::rows::{NewRow, Rows, fingerprint};
use super::sweep::{Shared, clip, sweep};
use crate::random::Random;
use crate::stop::Stop;

/// A variable's index in the relaxation.
pub type Id = u32;

/// So far outside 0..1 that no sweep moves a fixed variable.
const PINNED: f32 = 1e18;
/// Below this many terms, a second thread costs more than it gains.
pub const PARALLEL_TERMS: usize = 1 << 20;
/// Rows are shuffled only among neighbours of about this many terms, which share cached variables.
const IDLE_ROUNDS: u32 = 2;

#[derive(Clone)]
pub struct Relaxation {
    denominator: Cost,
    /// The number of the proof's units, which are 1/denominator of a cost, in one scaled unit.
    unit: f64,
    names: Vec<Variable>,
    /// In the proof's units, as is `reduced`.
    costs: Vec<f64>,
    reduced: Vec<f64>,
    fixed: Vec<(Id, bool)>,
    centre: Vec<f32>,
    z: Vec<Shared>,
    rows: Rows,
    spare: Rows,
    present: FxHashSet<u64>,
    /// The sum of the costs' sizes, which limits the rounding error.
    magnitude: f64,
}

/// The state that a sibling node starts from.
#[derive(Clone)]
pub struct Checkpoint {
    rows: Rows,
    centre: Vec<f32>,
}

impl Relaxation {
    /// `scale` is a typical cost. Multipliers are rounded to 2^-`precision` of it: 20 bits are
    /// enough for rows with small coefficients.
    pub fn new(scale: f64, precision: u32) -> Self {
        let denominator = (2f64.powi(precision as i32) / scale.max(1.0)).ceil().max(16.0);
        Self {
            denominator: denominator as Cost,
            unit: scale.max(f64::MIN_POSITIVE) * denominator,
            names: Vec::new(),
            costs: Vec::new(),
            reduced: Vec::new(),
            fixed: Vec::new(),
            centre: Vec::new(),
            z: Vec::new(),
            rows: Rows::default(),
            spare: Rows::default(),
            present: FxHashSet::default(),
            magnitude: 0.0,
        }
    }

    /// The variable starts where its cost is least. One that is in no row need not be added.
    pub fn add_variable(&mut self, name: Variable, cost: Cost) -> Id {
        let cost = cost as f64 * self.denominator as f64;
        let start = f32::from(cost < 0.0);
        self.names.push(name);
        self.costs.push(cost);
        self.reduced.push(cost);
        self.centre.push(start);
        self.z.push(Shared::new(start - (cost / self.unit) as f32));
        self.magnitude += cost.abs();
        self.names.len() as Id - 1
    }

    pub fn has_row(&self, label: &[u32]) -> bool {
        self.present.contains(&fingerprint(label))
    }

    /// Does nothing if the row is there already. A row that stays slack is dropped.
    pub fn add_row(&mut self, row: NewRow) {
        if self.present.insert(fingerprint(row.label)) {
            self.rows.push(row);
        }
    }

    /// The current point, by variable.
    pub fn values(&self) -> &[f32] {
        &self.centre
    }

    pub fn name(&self, id: Id) -> Variable {
        self.names[id as usize]
    }

    pub fn rows(&self) -> &Rows {
        &self.rows
    }

    pub fn denominator(&self) -> Cost {
        self.denominator
    }

    pub fn fixed(&self) -> &[(Id, bool)] {
        &self.fixed
    }

    /// The free variable nearest to 1/2 among the eligible ones.
    pub fn most_fractional(&self, eligible: impl Fn(Id) -> bool) -> Option<Id> {
        let free = (0..self.centre.len() as Id)
            .filter(|&id| self.z[id as usize].get().abs() < PINNED / 2.0 && eligible(id));
        // Among whole values, this prefers the one that is nearest to changing.
        let distance = |id: Id| (self.z[id as usize].get() - 0.5).abs();
        free.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }

    /// A row's multiplier as the proof states it.
    pub(super) fn rounded(&self, multiplier: f64) -> f64 {
        (multiplier * self.unit + 0.5).floor()
    }

    pub(super) fn set_fixed(&mut self, fixed: Vec<(Id, bool)>) {
        self.fixed = fixed;
        self.measure();
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { rows: self.rows.clone(), centre: self.centre.clone() }
    }

    /// `set_fixed` must follow.
    pub(super) fn restore(&mut self, checkpoint: Checkpoint) {
        self.rows = checkpoint.rows;
        self.centre[..checkpoint.centre.len()].copy_from_slice(&checkpoint.centre);
        self.present.clear();
        self.present.extend(self.rows.heads.iter().map(|head| head.fingerprint));
    }

    /// Improves the multipliers, and returns the bound that they prove.
    pub(super) fn ascend(
        &mut self,
        sweeps: usize,
        random: &mut Random,
        threads: usize,
        stop: &Stop,
    ) -> Bound {
        self.reorder(random);
        let threads = if self.rows.size() < PARALLEL_TERMS { 1 } else { threads };
        for _ in (0..sweeps).take_while(|_| !stop.reached()) {
            let (Rows { heads, words }, z) = (&mut self.rows, &self.z);
            if threads == 1 {
                sweep(heads, words, z);
            } else {
                let share = heads.len().div_ceil(8 * threads);
                heads.par_chunks_mut(share).for_each(|heads| sweep(heads, words, z));
            }
            self.recentre();
        }
        for head in &mut self.rows.heads {
            head.idle = if head.multiplier > 0.0 { 0 } else { head.idle + 1 };
        }
        self.measure()
    }

    /// Drops idle rows, and lays the others out in a new random order.
    fn reorder(&mut self, random: &mut Random) {
        let idle = super::knob("IDLE", IDLE_ROUNDS as f64) as u32;
        self.rows.heads.retain(|head| head.idle < idle || !self.present.remove(&head.fingerprint));
        let mut order: Vec<u32> = (0..self.rows.len() as u32).collect();
        order.shuffle(random);
        self.spare.clear();
        for index in order {
            self.spare.copy(&self.rows.heads[index as usize], &self.rows.words);
        }
        std::mem::swap(&mut self.rows, &mut self.spare);
    }

    fn recentre(&mut self) {
        for (z, centre) in self.z.iter_mut().zip(&mut self.centre) {
            z.update(|z| z + clip(z) - std::mem::replace(centre, clip(z)));
        }
    }

    /// Computes the bound of the rounded multipliers, and rebuilds z from them.
    ///
    /// Everything here is a whole number, so the sums are exact until they pass 2^53.
    fn measure(&mut self) -> Bound {
        self.reduced.copy_from_slice(&self.costs);
        let (mut total, mut magnitude) = (0.0, self.magnitude);
        for index in 0..self.rows.len() {
            let multiplier = self.rounded(self.rows.heads[index].multiplier);
            let head = &mut self.rows.heads[index];
            head.multiplier = multiplier / self.unit;
            if multiplier > 0.0 {
                let terms = head.terms(&self.rows.words);
                terms.plus.iter().for_each(|&id| self.reduced[id as usize] += multiplier);
                terms.minus.iter().for_each(|&id| self.reduced[id as usize] -= multiplier);
                let mut size = (terms.plus.len() + terms.minus.len()) as f64 + head.limit.abs();
                for (id, coefficient) in terms.weighted() {
                    self.reduced[id as usize] += multiplier * coefficient;
                    size += coefficient.abs();
                }
                total -= multiplier * head.limit;
                magnitude += multiplier * size;
            }
        }
        let negative = |value: f64| if value < 0.0 { value } else { 0.0 };
        total += self
            .reduced
            .iter()
            .zip(&self.costs)
            .map(|(&reduced, &cost)| negative(reduced) - negative(cost))
            .sum::<f64>();
        let per_unit = 1.0 / self.unit;
        for ((z, centre), reduced) in self.z.iter_mut().zip(&self.centre).zip(&self.reduced) {
            z.update(|_| centre - (reduced * per_unit) as f32);
        }
        for &(id, value) in &self.fixed {
            let reduced = self.reduced[id as usize];
            total += if value { reduced } else { 0.0 } - negative(reduced);
            self.centre[id as usize] = f32::from(value);
            self.z[id as usize] = Shared::new(if value { PINNED } else { -PINNED });
        }
        if magnitude >= 2f64.powi(52) {
            total -= magnitude * f64::EPSILON * (self.rows.len() + self.costs.len() + 4) as f64;
        }
        let proved =
            (total.floor() as Cost).saturating_add(self.denominator - 1).div_euclid(self.denominator);
        Bound { value: total / self.denominator as f64, proved }
    }
}

/// A lower bound on the excess at a node.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bound {
    pub value: f64,
    /// The whole number that the checker will accept.
    pub proved: Cost,
}
