//! A linear relaxation, solved by proximal dual coordinate ascent.
//!
//! For multipliers y and a centre x̄, the point `clip(x̄ - (c + Aᵀy))` minimises the Lagrangian plus
//! `‖x - x̄‖²/2`. Sweeps improve y, and after each the centre moves to that point. Any y ≥ 0 gives a
//! valid bound, so the iteration can be inexact: only `measure` must agree with the checker.

use clustercert_checker::{Cost, Variable};
use rand::RngCore;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::rows::{Head, NewRow, Rows, Triangle, fingerprint};
use super::sweep::{Point, Shared, clip, sweep, sweep_triangles};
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
            let units = row.plus.iter().chain(row.minus).fold(0, |most, &id| id.max(most));
            self.assert_known(row.weighted.iter().fold(units, |most, term| term.0.max(most)));
            self.rows.push(row);
        }
    }

    /// Adds `legs[0] + legs[1] - base ≤ 1`. These must be the pairs of three vertices.
    #[inline]
    pub fn add_triangle(&mut self, legs: [Id; 2], base: Id) {
        let triangle = Triangle { legs, base, multiplier: 0.0 };
        if self.present.insert(triangle.fingerprint()) {
            self.assert_known(legs[0].max(legs[1]).max(base));
            self.rows.triangles.push(triangle);
        }
    }

    /// The sweeps rely on this. 0 is let through for a row without terms.
    fn assert_known(&self, id: Id) {
        assert!((id as usize) < self.z.len().max(1), "a row names a variable that was never added");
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
        // Adding 2^52 rounds without a call to the maths library, and larger numbers are whole anyway.
        const WHOLE: f64 = (1u64 << 52) as f64;
        (multiplier * self.unit + WHOLE) - WHOLE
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
        self.present.extend(self.rows.fingerprints());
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
        for _ in (0..if self.z.is_empty() { 0 } else { sweeps }).take_while(|_| !stop.reached()) {
            let Rows { triangles, heads, words } = &mut self.rows;
            // SAFETY: rows are checked as they are added, variables are never removed, and there is one.
            let z = unsafe { Point::new(&self.z) };
            if threads == 1 {
                sweep_triangles(triangles, z);
                sweep(heads, words, z);
            } else {
                let share = |rows: usize| rows.div_ceil(8 * threads).max(1);
                let (triangle_share, head_share) = (share(triangles.len()), share(heads.len()));
                triangles.par_chunks_mut(triangle_share).for_each(|triangles| sweep_triangles(triangles, z));
                heads.par_chunks_mut(head_share).for_each(|heads| sweep(heads, words, z));
            }
            self.recentre();
        }
        let bound = self.measure();
        self.drop_idle();
        bound
    }

    fn drop_idle(&mut self) {
        let idle = super::knob("IDLE", IDLE_ROUNDS as f64) as u32;
        self.rows.heads.retain_mut(|head| {
            head.idle = if head.multiplier > 0.0 { 0 } else { head.idle + 1 };
            head.idle < idle || !self.present.remove(&head.fingerprint)
        });
        self.rows
            .triangles
            .retain(|triangle| triangle.multiplier > 0.0 || !self.present.remove(&triangle.fingerprint()));
    }

    /// Lays the rows out in a new random order.
    fn reorder(&mut self, random: &mut Random) {
        self.rows.triangles.shuffle(random);
        let sorted = super::knob("SHAPE", 1.0) as u64;
        let key = |(head, index): (&Head, u64)| {
            sorted * u64::from(head.shape()) << 56 | random.next_u64() >> 40 << 32 | index
        };
        let mut order: Vec<u64> = self.rows.heads.iter().zip(0..).map(key).collect();
        order.sort_unstable();
        self.spare.heads.clear();
        self.spare.words.clear();
        for key in order {
            self.spare.copy(&self.rows.heads[key as u32 as usize], &self.rows.words);
        }
        std::mem::swap(&mut self.rows.heads, &mut self.spare.heads);
        std::mem::swap(&mut self.rows.words, &mut self.spare.words);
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
        for index in 0..self.rows.triangles.len() {
            let Triangle { legs, base, multiplier } = self.rows.triangles[index];
            let multiplier = self.rounded(multiplier.into());
            legs.iter().for_each(|&id| self.reduced[id as usize] += multiplier);
            self.reduced[base as usize] -= multiplier;
            total -= multiplier;
        }
        magnitude -= 4.0 * total;
        for index in 0..self.rows.heads.len() {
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
