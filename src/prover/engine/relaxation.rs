//! A linear relaxation, solved by proximal dual coordinate ascent.
//!
//! For multipliers y and a centre x̄, the point `clip(x̄ - (c + Aᵀy))` minimises the Lagrangian plus
//! `‖x - x̄‖²/2`. Sweeps improve y, and after each the centre moves to that point. Any y ≥ 0 gives a
//! valid bound, so the iteration can be inexact: only `measure` must agree with the checker.

use clustercert_checker::{Cost, Variable};
use rand::RngCore;
use rustc_hash::FxHashMap;

use super::halves::Halves;
use super::measure::{Bound, Sums, exact_total};
use super::shard::{Label, NewRow, Shard, Triangle, runs};
use super::sweep::{Shared, recentre, sweep};
use super::{Pace, Round};
use crate::prover::threads::{for_each_on_threads, map_on_threads};
use crate::random::seeded;

/// A variable's index in the relaxation.
pub type Id = u32;

/// So far outside 0..1 that no sweep moves a fixed variable.
const PINNED: f32 = 1e18;
/// Below this many terms, a second thread costs more than it gains.
const PARALLEL_TERMS: usize = 1 << 18;
/// With more variables than this, or than a third of the terms, exchanging copies costs more than sharing.
const MOST_COPIED_VARIABLES: usize = 1 << 20;
/// Variables are handled in pieces of this many.
const PIECE: usize = 1 << 16;

#[derive(Clone)]
pub struct Relaxation {
    denominator: Cost,
    /// The number of the proof's units, which are 1/denominator of a cost, in one scaled unit.
    unit: f64,
    names: Vec<Variable>,
    /// In the proof's units.
    costs: Vec<f64>,
    /// The exact costs that `costs` cannot hold.
    large_costs: FxHashMap<Id, Cost>,
    /// One for each thread. After `measure`, the first has the reduced costs.
    sums: Vec<Sums>,
    fixed: Vec<(Id, bool)>,
    centre: Vec<f32>,
    z: Vec<Shared>,
    shards: Vec<Shard>,
    spare: Shard,
    halves: Halves,
    /// The sum of the costs' sizes, which limits the rounding error.
    magnitude: f64,
}

/// The state that a sibling node starts from.
#[derive(Clone)]
pub struct Checkpoint {
    shards: Vec<Shard>,
    centre: Vec<f32>,
    unit: f64,
}

/// How finely the proof states a multiplier. Each bit lengthens the certificate.
#[derive(Clone, Copy)]
pub enum Precision {
    /// To 2^-20 of a typical cost, which is enough for rows with small coefficients.
    Usual = 20,
    /// To 2^-24, for rows whose large coefficients magnify the rounding.
    Fine = 24,
}

impl Relaxation {
    /// `scale` is a typical cost.
    pub fn new(scale: f64, precision: Precision) -> Self {
        let denominator = (2f64.powi(precision as i32) / scale.max(1.0)).ceil().max(16.0);
        Self {
            denominator: denominator as Cost,
            unit: scale.max(f64::MIN_POSITIVE) * denominator,
            names: Vec::new(),
            costs: Vec::new(),
            large_costs: FxHashMap::default(),
            sums: Vec::new(),
            fixed: Vec::new(),
            centre: Vec::new(),
            z: Vec::new(),
            shards: vec![Shard::default()],
            spare: Shard::default(),
            halves: Halves::default(),
            magnitude: 0.0,
        }
    }

    /// The variable starts where its cost is least. One that is in no row need not be added.
    pub fn add_variable(&mut self, name: Variable, cost: Cost) -> Id {
        let exact = cost.saturating_mul(self.denominator);
        let cost = match i64::try_from(exact) {
            Ok(small) if small.unsigned_abs() < 1 << 53 => small as f64,
            _ => *self.large_costs.entry(self.names.len() as Id).or_insert(exact) as f64,
        };
        let start = f32::from(cost < 0.0);
        self.names.push(name);
        self.costs.push(cost);
        self.centre.push(start);
        self.z.push(Shared::new(start - (cost / self.unit) as f32));
        self.magnitude += cost.abs();
        self.names.len() as Id - 1
    }

    pub fn has_row(&self, label: &[u32]) -> bool {
        self.shards[0].has_row(label)
    }

    /// Adds a row to the first shard, unless it is there already. A row that stays slack is dropped.
    pub fn add_row(&mut self, row: NewRow) {
        self.shards[0].add_row(row);
    }

    pub fn shards(&self) -> &[Shard] {
        &self.shards
    }

    /// The first `count` shards, which are made if need be.
    pub fn shards_mut(&mut self, count: usize) -> &mut [Shard] {
        self.shards.resize_with(count.max(self.shards.len()), Shard::default);
        &mut self.shards[..count]
    }

    /// Nearly the number of terms in all rows.
    pub fn size(&self) -> usize {
        self.shards.iter().map(Shard::size).sum()
    }

    /// Changes what counts as a typical cost. The smaller it is, the further the centre moves in a sweep.
    pub fn set_scale(&mut self, scale: f64) {
        let unit = scale * self.denominator as f64;
        let factor = self.unit / unit;
        for shard in &mut self.shards {
            shard.triangles.iter_mut().for_each(|triangle| triangle.multiplier *= factor as f32);
            shard.heads.iter_mut().for_each(|head| head.multiplier *= factor);
        }
        self.unit = unit;
        self.measure(1);
    }

    /// Sets each row's multiplier, in units of cost, for a model that knows good ones itself.
    pub fn set_multipliers(&mut self, multiplier_of: impl Fn(Label) -> f64) {
        let per_cost = self.denominator as f64 / self.unit;
        for shard in &mut self.shards {
            for triangle in &mut shard.triangles {
                triangle.multiplier = (multiplier_of(Label::Triangle) * per_cost) as f32;
            }
            for head in &mut shard.heads {
                head.multiplier = multiplier_of(Label::Words(head.label(&shard.words))) * per_cost;
            }
        }
    }

    /// Moves the centre to the 0/1 point with these variables at 1.
    pub fn centre_on(&mut self, ones: impl Iterator<Item = Id>) {
        self.centre.fill(0.0);
        for id in ones {
            self.centre[id as usize] = 1.0;
        }
        self.measure(1);
    }

    /// The current point, by variable.
    pub fn values(&self) -> &[f32] {
        &self.centre
    }

    pub fn name(&self, id: Id) -> Variable {
        self.names[id as usize]
    }

    /// The fractional variable with the largest share in the gap to a solution. The gap is the sum
    /// of each row's multiplier times the slack that the solution leaves it.
    ///
    /// In a large graph most fractional values only mix equally good solutions, and a split on one
    /// of those gains nothing.
    pub fn largest_share_of_gap(&self, solution: &[bool]) -> Option<Id> {
        let value = |id: Id| f64::from(u8::from(solution[id as usize]));
        let mut blame = vec![0.0; self.centre.len()];
        for shard in &self.shards {
            for &Triangle { legs: [first, second], base, multiplier } in &shard.triangles {
                let slack = 1.0 + value(base) - value(first) - value(second);
                [first, second, base]
                    .iter()
                    .for_each(|&id| blame[id as usize] += f64::from(multiplier) * slack);
            }
            for head in &shard.heads {
                let terms = head.terms(&shard.words);
                let slack =
                    head.limit - terms.all().map(|(id, coefficient)| coefficient * value(id)).sum::<f64>();
                if slack > 0.0 {
                    terms.all().for_each(|(id, _)| blame[id as usize] += head.multiplier * slack);
                }
            }
        }
        let scores =
            blame.iter().zip(&self.centre).map(|(blame, &x)| blame * f64::from(x * (1.0 - x)).powi(2));
        scores
            .zip(0..)
            .filter(|(score, _)| *score > 1e-7)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, id)| id)
    }

    pub(super) fn scale(&self) -> f64 {
        self.unit / self.denominator as f64
    }

    pub(super) fn unit(&self) -> f64 {
        self.unit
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

    pub(super) fn set_fixed(&mut self, fixed: Vec<(Id, bool)>) {
        self.fixed = fixed;
        self.measure(1);
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { shards: self.shards.clone(), centre: self.centre.clone(), unit: self.unit }
    }

    /// `set_fixed` must follow.
    pub(super) fn restore(&mut self, checkpoint: Checkpoint) {
        (self.shards, self.unit) = (checkpoint.shards, checkpoint.unit);
        self.centre[..checkpoint.centre.len()].copy_from_slice(&checkpoint.centre);
    }

    pub(super) fn useful_threads(&self, threads: usize) -> usize {
        if self.size() < PARALLEL_TERMS || self.shards.len() == 1 { 1 } else { threads }
    }

    /// Improves the multipliers, and returns the bound that they prove.
    pub(super) fn ascend(&mut self, pace: Pace, round: &mut Round) -> Bound {
        let threads = self.useful_threads(round.threads);
        if (2..4).contains(&threads) && self.z.len() < MOST_COPIED_VARIABLES.min(self.size() / 3) {
            let random = [(); 2].map(|()| seeded(round.random.next_u64()));
            self.halves.ascend(&mut self.shards, (&mut self.z, &mut self.centre), pace, random);
        } else {
            self.ascend_in_place(pace, threads, round);
        }
        let bound = self.measure(threads);
        self.halves.watch(bound.value);
        bound
    }

    fn ascend_in_place(&mut self, pace: Pace, threads: usize, round: &mut Round) {
        let stop = round.stop;
        if threads == 1 {
            let shards = self.shards.iter_mut().take_while(|_| !stop.reached());
            shards.for_each(|shard| shard.shuffle(round.random, &mut self.spare));
        } else {
            let jobs = self.shards.iter_mut().map(|shard| (shard, seeded(round.random.next_u64())));
            for_each_on_threads(threads, jobs, |(shard, mut random)| {
                shard.shuffle(&mut random, &mut Shard::default())
            });
        }
        for _ in (0..pace.sweeps_per_round).take_while(|_| !stop.reached()) {
            for_each_on_threads(threads, &mut self.shards, |shard| sweep(shard, &self.z, 0, 1));
            let pieces = self.z.chunks_mut(PIECE).zip(self.centre.chunks_mut(PIECE));
            for_each_on_threads(threads, pieces, |(z, centre)| recentre(z, centre));
        }
        for_each_on_threads(threads, &mut self.shards, |shard| shard.drop_idle(pace.patience));
    }

    /// Computes the bound of the rounded multipliers, and rebuilds z from them.
    fn measure(&mut self, threads: usize) -> Bound {
        let runs = runs(&mut self.shards, threads.min(4));
        self.sums.resize_with(runs.len(), Sums::default);
        for_each_on_threads(threads, self.sums.iter_mut().zip(runs), |(sums, shards)| {
            sums.reset(self.costs.len());
            shards.iter().for_each(|shard| sums.add(shard, self.unit));
        });
        let (first, others) = self.sums.split_first_mut().expect("there is a shard");
        let pieces = first.loads.chunks_mut(PIECE).zip(self.z.chunks_mut(PIECE)).enumerate().collect();
        let (negative, per_unit) = (|value: f64| if value < 0.0 { value } else { 0.0 }, 1.0 / self.unit);
        let gains =
            map_on_threads(threads, pieces, |(index, (reduced, z)): (usize, (&mut [f64], &mut [Shared]))| {
                let (costs, centre) = (&self.costs[index * PIECE..], &self.centre[index * PIECE..]);
                for other in others.iter().map(|other| &other.loads[index * PIECE..]).chain([costs]) {
                    reduced.iter_mut().zip(other).for_each(|(sum, term)| *sum += term);
                }
                for ((z, centre), reduced) in z.iter_mut().zip(centre).zip(&*reduced) {
                    z.update(|_| centre - (reduced * per_unit) as f32);
                }
                reduced
                    .iter()
                    .zip(costs)
                    .map(|(&reduced, &cost)| negative(reduced) - negative(cost))
                    .sum::<f64>()
            });
        let mut total = gains.iter().sum::<f64>() - self.sums.iter().map(|sums| sums.limits).sum::<f64>();
        for &(id, value) in &self.fixed {
            let reduced = self.sums[0].loads[id as usize];
            total += if value { reduced } else { 0.0 } - negative(reduced);
            self.centre[id as usize] = f32::from(value);
            self.z[id as usize] = Shared::new(if value { PINNED } else { -PINNED });
        }
        // All terms are whole numbers, so the sums are exact until they pass 2^53.
        let exact = if self.magnitude + self.sums.iter().map(|sums| sums.magnitude).sum::<f64>()
            < 2f64.powi(51)
        {
            total as Cost
        } else {
            let cost = |(&cost, id): (&f64, Id)| {
                self.large_costs.get(&id).copied().unwrap_or(Cost::from(cost as i64))
            };
            exact_total(self.costs.iter().zip(0..).map(cost).collect(), &self.shards, &self.fixed, self.unit)
        };
        Bound {
            value: exact as f64 / self.denominator as f64,
            proved: (exact + self.denominator - 1).div_euclid(self.denominator),
        }
    }
}
