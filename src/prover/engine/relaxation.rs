//! A linear relaxation, solved by proximal dual coordinate ascent.
//!
//! For multipliers y and a centre x̄, let `z = x̄ - (c + Aᵀy)`. The point `clip(z, 0, 1)` minimises the
//! Lagrangian plus `‖x - x̄‖²/2`, a term that makes the dual smooth, so that one multiplier at a time
//! can improve it. Sweeps improve y, and after each the centre moves to that point. Any y ≥ 0 gives a
//! valid bound, so the iteration can be inexact: only `evaluate` must agree with the checker.
//!
//! Three units meet here:
//!
//! | Unit | Is | Used for |
//! |---|---|---|
//! | a cost | the objective's own whole unit | what models give and get |
//! | a scaled unit | `scale` costs, so that a typical cost is about 1 | multipliers and z |
//! | a unit of the proof | 1/`denominator` of a cost | the certificate, and the exact bound |

use clustercert_checker::{Cost, Variable};
use rand::RngCore;
use rustc_hash::FxHashMap;

use super::bound::{Bound, MOST_EXACT_MAGNITUDE, RowSum, bound_in_integers, negative_part};
use super::shard::{Label, NewRow, Shard, even_runs};
use super::sweep::{SharedF32, Slice, recentre, sweep};
use super::tuning::{
    LEAST_DENOMINATOR, LEAST_TERMS_PER_COPIED_VARIABLE, MOST_COPIED_VARIABLES, MOST_SUMMING_THREADS,
    MOST_THREADS_FOR_TWO_COPIES, PARALLEL_TERMS, VARIABLES_PER_JOB,
};
use super::two_copies::TwoCopies;
use super::{Pace, Round};
use crate::prover::threads::{for_each_on_threads, map_on_threads};
use crate::random::seeded;

/// A variable's index in the relaxation.
pub type Id = u32;
/// A variable, and the value that a split gave it.
pub type Fixing = (Id, bool);

/// A fixed variable's z: so far outside 0..1 that no sweep moves its value.
const PINNED: f32 = 1e18;

/// How finely the proof states a multiplier. Each bit lengthens the certificate.
#[derive(Clone, Copy)]
pub enum Precision {
    /// To 2^-20 of a typical cost, which is enough for rows with small coefficients.
    Usual = 20,
    /// To 2^-24, for rows whose large coefficients magnify the rounding.
    Fine = 24,
}

#[derive(Clone)]
pub struct Relaxation {
    /// The number of the proof's units in a cost.
    denominator: Cost,
    /// The number of the proof's units in a scaled unit.
    unit: f64,
    names: Vec<Variable>,
    /// In the proof's units.
    costs: Vec<f64>,
    /// The exact costs that `costs` cannot hold.
    large_costs: FxHashMap<Id, Cost>,
    /// The sum of the costs' sizes.
    magnitude: f64,
    /// The splits above this node, from the root down.
    fixed: Vec<Fixing>,
    centre: Vec<f32>,
    z: Vec<SharedF32>,
    shards: Vec<Shard>,
    /// Room to evaluate in, one for each thread.
    row_sums: Vec<RowSum>,
    /// Room to shuffle in.
    spare_shard: Shard,
    two_copies: TwoCopies,
}

/// The state that a sibling node starts from.
#[derive(Clone)]
pub struct Checkpoint {
    shards: Vec<Shard>,
    centre: Vec<f32>,
    unit: f64,
}

impl Relaxation {
    /// `scale` is a typical cost.
    pub fn new(scale: f64, precision: Precision) -> Self {
        let units_in_typical_cost = 2f64.powi(precision as i32);
        let denominator = (units_in_typical_cost / scale.max(1.0)).ceil().max(LEAST_DENOMINATOR);
        Self {
            denominator: denominator as Cost,
            unit: scale.max(f64::MIN_POSITIVE) * denominator,
            names: Vec::new(),
            costs: Vec::new(),
            large_costs: FxHashMap::default(),
            magnitude: 0.0,
            fixed: Vec::new(),
            centre: Vec::new(),
            z: Vec::new(),
            shards: vec![Shard::default()],
            row_sums: Vec::new(),
            spare_shard: Shard::default(),
            two_copies: TwoCopies::default(),
        }
    }

    /// The variable starts where its cost is least. One that is in no row need not be added.
    pub fn add_variable(&mut self, name: Variable, cost: Cost) -> Id {
        let id = self.names.len() as Id;
        let exact = cost.saturating_mul(self.denominator);
        let cost = if exact.unsigned_abs() < 1 << f64::MANTISSA_DIGITS {
            // The processor converts 64 bits itself, and 128 only through a library call.
            exact as i64 as f64
        } else {
            self.large_costs.insert(id, exact);
            exact as f64
        };
        let start = f32::from(cost < 0.0);
        self.names.push(name);
        self.costs.push(cost);
        self.centre.push(start);
        self.z.push(SharedF32::new(start - (cost / self.unit) as f32));
        self.magnitude += cost.abs();
        id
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
            for triangle in &mut shard.triangles {
                triangle.multiplier *= factor as f32;
            }
            for row in &mut shard.rows {
                row.multiplier *= factor;
            }
        }
        self.unit = unit;
        self.evaluate(1);
    }

    /// Sets each row's multiplier, in costs, for a model that knows good ones itself. A model that
    /// has sweeps must then call `centre_on`, which brings the point into line.
    pub fn set_multipliers(&mut self, multiplier_of: impl Fn(Label) -> f64) {
        let per_cost = self.denominator as f64 / self.unit;
        for shard in &mut self.shards {
            for triangle in &mut shard.triangles {
                triangle.multiplier = (multiplier_of(Label::Triangle) * per_cost) as f32;
            }
            for row in &mut shard.rows {
                row.multiplier = multiplier_of(Label::Words(row.label(&shard.words))) * per_cost;
            }
        }
    }

    /// Moves the centre to the 0/1 point with these variables at 1.
    pub fn centre_on(&mut self, ones: impl Iterator<Item = Id>) {
        self.centre.fill(0.0);
        for id in ones {
            self.centre[id as usize] = 1.0;
        }
        self.evaluate(1);
    }

    /// The current point, by variable.
    pub fn values(&self) -> &[f32] {
        &self.centre
    }

    pub fn name(&self, id: Id) -> Variable {
        self.names[id as usize]
    }

    pub fn denominator(&self) -> Cost {
        self.denominator
    }

    pub fn fixed(&self) -> &[Fixing] {
        &self.fixed
    }

    pub(super) fn scale(&self) -> f64 {
        self.unit / self.denominator as f64
    }

    pub(super) fn unit(&self) -> f64 {
        self.unit
    }

    pub(super) fn unclipped_value(&self, id: Id) -> f32 {
        self.z[id as usize].get()
    }

    pub(super) fn is_free(&self, id: Id) -> bool {
        // Sweeps nudge a pinned z too, but never by half.
        self.unclipped_value(id).abs() < PINNED / 2.0
    }

    pub(super) fn set_fixed(&mut self, fixed: Vec<Fixing>) {
        self.fixed = fixed;
        self.evaluate(1);
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { shards: self.shards.clone(), centre: self.centre.clone(), unit: self.unit }
    }

    /// Variables that were added since keep their values. `set_fixed` must follow.
    pub(super) fn restore(&mut self, checkpoint: Checkpoint) {
        self.shards = checkpoint.shards;
        self.unit = checkpoint.unit;
        self.centre[..checkpoint.centre.len()].copy_from_slice(&checkpoint.centre);
    }

    pub(super) fn useful_threads(&self, threads: usize) -> usize {
        if self.size() < PARALLEL_TERMS || self.shards.len() == 1 { 1 } else { threads }
    }

    /// Improves the multipliers, and returns the bound that they prove.
    pub(super) fn ascend(&mut self, pace: Pace, round: &mut Round) -> Bound {
        let threads = self.useful_threads(round.threads);
        if self.suits_two_copies(threads) {
            self.two_copies.ascend(&mut self.shards, &mut self.z, &mut self.centre, pace, round.random);
        } else {
            self.ascend_in_place(pace, threads, round);
        }
        let bound = self.evaluate(threads);
        self.two_copies.note_bound(bound.value);
        bound
    }

    fn suits_two_copies(&self, threads: usize) -> bool {
        (2..=MOST_THREADS_FOR_TWO_COPIES).contains(&threads)
            && self.z.len() < MOST_COPIED_VARIABLES
            && self.z.len() < self.size() / LEAST_TERMS_PER_COPIED_VARIABLE
    }

    fn ascend_in_place(&mut self, pace: Pace, threads: usize, round: &mut Round) {
        self.shuffle_rows(threads, round);
        for _ in 0..pace.sweeps_per_round {
            if round.stop.reached() {
                break;
            }
            for_each_on_threads(threads, &mut self.shards, |shard| sweep(shard, &self.z, Slice::WHOLE));
            let jobs = self.z.chunks_mut(VARIABLES_PER_JOB).zip(self.centre.chunks_mut(VARIABLES_PER_JOB));
            for_each_on_threads(threads, jobs, |(z, centre)| recentre(z, centre));
        }
        for_each_on_threads(threads, &mut self.shards, |shard| shard.drop_idle(pace.patience));
    }

    /// Coordinate ascent converges much faster in a random order than in a fixed one.
    fn shuffle_rows(&mut self, threads: usize, round: &mut Round) {
        if threads == 1 {
            for shard in &mut self.shards {
                if round.stop.reached() {
                    break;
                }
                shard.shuffle(round.random, &mut self.spare_shard);
            }
        } else {
            let jobs = self.shards.iter_mut().map(|shard| (shard, seeded(round.random.next_u64())));
            for_each_on_threads(threads, jobs, |(shard, mut random)| {
                shard.shuffle(&mut random, &mut Shard::default())
            });
        }
    }

    /// Computes the bound of the rounded multipliers, and rebuilds z from them, which clears the
    /// errors that the sweeps have left in it.
    fn evaluate(&mut self, threads: usize) -> Bound {
        self.sum_rows(threads);
        let limit: f64 = self.row_sums.iter().map(|sum| sum.limit).sum();
        let mut total = self.reduce_costs(threads) - limit;
        let reduced_costs = &self.row_sums[0].coefficients;
        for &(id, value) in &self.fixed {
            // The variable was counted at its cheaper end, and has no choice.
            let reduced_cost = reduced_costs[id as usize];
            let paid = if value { reduced_cost } else { 0.0 };
            total += paid - negative_part(reduced_cost);
            self.centre[id as usize] = f32::from(value);
            self.z[id as usize] = SharedF32::new(if value { PINNED } else { -PINNED });
        }
        let magnitude = self.magnitude + self.row_sums.iter().map(|sum| sum.magnitude).sum::<f64>();
        let exact = if magnitude < MOST_EXACT_MAGNITUDE {
            total as Cost
        } else {
            bound_in_integers(self.exact_costs(), &self.shards, &self.fixed, self.unit)
        };
        Bound::from_fraction(exact, self.denominator)
    }

    /// Fills `row_sums`, each from its own run of the shards.
    fn sum_rows(&mut self, threads: usize) {
        let runs = even_runs(&mut self.shards, threads.min(MOST_SUMMING_THREADS));
        self.row_sums.resize_with(runs.len(), RowSum::default);
        for_each_on_threads(threads, self.row_sums.iter_mut().zip(runs), |(sum, shards)| {
            sum.reset(self.costs.len());
            for shard in shards {
                sum.add(shard, self.unit);
            }
        });
    }

    /// Turns the first row sum's coefficients into the reduced costs, and sets z from them.
    /// Returns `Σ min(0, reduced cost) - Σ min(0, cost)`.
    fn reduce_costs(&mut self, threads: usize) -> f64 {
        let (first, others) = self.row_sums.split_first_mut().expect("there is a shard");
        let per_unit = 1.0 / self.unit;
        let chunks = first.coefficients.chunks_mut(VARIABLES_PER_JOB);
        let jobs: Vec<_> = chunks.zip(self.z.chunks_mut(VARIABLES_PER_JOB)).enumerate().collect();
        let totals = map_on_threads(threads, jobs, |(job, (reduced_costs, z))| {
            let start = job * VARIABLES_PER_JOB;
            let costs = &self.costs[start..];
            for other in others.iter() {
                add_to(reduced_costs, &other.coefficients[start..]);
            }
            add_to(reduced_costs, costs);
            for ((z, centre), reduced_cost) in z.iter_mut().zip(&self.centre[start..]).zip(&*reduced_costs) {
                z.write(centre - (reduced_cost * per_unit) as f32);
            }
            let mut total = 0.0;
            for (&reduced_cost, &cost) in reduced_costs.iter().zip(costs) {
                total += negative_part(reduced_cost) - negative_part(cost);
            }
            total
        });
        totals.iter().sum()
    }

    fn exact_costs(&self) -> Vec<Cost> {
        let mut costs: Vec<_> = self.costs.iter().map(|&cost| Cost::from(cost as i64)).collect();
        for (&id, &cost) in &self.large_costs {
            costs[id as usize] = cost;
        }
        costs
    }
}

fn add_to(sums: &mut [f64], terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += term;
    }
}
