//! The hot loop: one step of dual coordinate ascent on each row in turn.
//!
//! The primal point is `x = clip(z, 0, 1)`. Raising the multiplier of a row `a·x ≤ r` by t takes `t·a`
//! from z, which lowers `a·x` by at most `t·‖a‖²`. So a step of the violation over `‖a‖²` would at
//! most make the row tight. We step a little further, and more so where few of the row's variables can move.
//! A slack row steps back likewise, but never below a multiplier of 0.
//!
//! Threads may sweep different rows over the same z without locks. A lost update only costs
//! progress, since z is rebuilt from the multipliers each round.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use wide::{CmpLt, f32x4};

use super::Id;
use super::shard::{Shard, StoredRow, Triangle};
use super::tuning::{OVER_RELAXATION, SHORT_STEP};

/// One of `count` equal slices of a shard's rows.
#[derive(Clone, Copy)]
pub struct Slice {
    pub index: usize,
    pub count: usize,
}

impl Slice {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    fn of(self, length: usize) -> Range<usize> {
        length * self.index / self.count..length * (self.index + 1) / self.count
    }
}

pub fn sweep(shard: &mut Shard, z: &[SharedF32], slice: Slice) {
    let Some(point) = CheckedPoint::for_shard(shard, z) else { return };
    let triangles = slice.of(shard.triangles.len());
    for triangle in &mut shard.triangles[triangles] {
        step_triangle(triangle, point);
    }
    let rows = slice.of(shard.rows.len());
    for row in &mut shard.rows[rows] {
        step_row(row, &shard.words, point);
    }
}

/// Moves the centre to the point. z is the centre less the reduced costs, so it moves as far.
pub fn recentre(z: &mut [SharedF32], centre: &mut [f32]) {
    for (z, centre) in z.iter_mut().zip(centre) {
        let unclipped = z.read();
        let value = clip(unclipped);
        z.write(unclipped + value - *centre);
        *centre = value;
    }
}

#[inline(always)]
fn step_triangle(triangle: &mut Triangle, point: CheckedPoint) {
    const SQUARED_NORM: f32 = 3.0;
    let first = point.z(triangle.legs[0]);
    let second = point.z(triangle.legs[1]);
    let base = point.z(triangle.base);
    // Each is read once, since the compiler may not merge atomic loads.
    let [first_z, second_z, base_z] = [first.get(), second.get(), base.get()];
    let violation = (clip(first_z) + clip(second_z)) - (clip(base_z) + 1.0);
    let multiplier = positive_part(triangle.multiplier + OVER_RELAXATION / SQUARED_NORM * violation);
    let step = multiplier - triangle.multiplier;
    triangle.multiplier = multiplier;
    first.set(first_z - step);
    second.set(second_z - step);
    base.set(base_z + step);
}

#[inline(always)]
fn step_row(row: &mut StoredRow, words: &[u32], point: CheckedPoint) {
    let terms = row.terms(words);
    let plus = point.sum(terms.plus);
    let minus = point.sum(terms.minus);
    let mut violation = plus.value - minus.value - row.limit as f32;
    // The squared norm over the variables that a short step can move. With weights, all count.
    let mut movable_norm = plus.movable + minus.movable;
    for (id, coefficient) in terms.weighted() {
        violation += coefficient as f32 * clip(point.z(id).get());
        movable_norm = 1.0 / row.inverse_squared_norm;
    }

    // Most variables of a long row lie far outside 0..1, and need not damp a short step.
    let correction = OVER_RELAXATION * violation.abs();
    let by_movable = correction / movable_norm.max(1.0);
    let short_length = if by_movable < SHORT_STEP { by_movable } else { SHORT_STEP };
    let length = (correction * row.inverse_squared_norm).max(short_length);
    let wanted = f64::from(length.copysign(violation));
    let step = if wanted > -row.multiplier { wanted } else { -row.multiplier };
    if step == 0.0 {
        return;
    }

    row.multiplier += step;
    point.add(terms.plus, -step as f32);
    point.add(terms.minus, step as f32);
    for (id, coefficient) in terms.weighted() {
        point.z(id).add((-step * coefficient) as f32);
    }
}

// `f32::clamp` and `f32::max` pay for their care with NaN, so these two are spelt out.

#[inline(always)]
fn positive_part(value: f32) -> f32 {
    if value > 0.0 { value } else { 0.0 }
}

#[inline(always)]
fn clip(z: f32) -> f32 {
    let positive = positive_part(z);
    if positive < 1.0 { positive } else { 1.0 }
}

/// The values z, for the rows of a shard whose variables are known to exist.
#[derive(Clone, Copy)]
struct CheckedPoint<'a>(&'a [SharedF32]);

/// What some variables of a row come to.
struct TermSum {
    /// The sum of their values.
    value: f32,
    /// How many lie within a short step of 0..1.
    movable: f32,
}

impl<'a> CheckedPoint<'a> {
    /// `None` if there are no variables.
    fn for_shard(shard: &Shard, z: &'a [SharedF32]) -> Option<Self> {
        let last = z.len().checked_sub(1)?;
        assert!(shard.last_variable as usize <= last, "a row names a variable that was never added");
        Some(Self(z))
    }

    #[inline(always)]
    fn z(self, id: Id) -> &'a SharedF32 {
        debug_assert!((id as usize) < self.0.len());
        // SAFETY: `for_shard` has checked the last variable of the shard.
        unsafe { self.0.get_unchecked(id as usize) }
    }

    /// Takes four variables at a time.
    #[inline(always)]
    fn sum(self, ids: &[Id]) -> TermSum {
        /// Has the value 0, and is not movable.
        const PADDING: f32 = -1e9;
        let mut values = f32x4::ZERO;
        let mut movable = f32x4::ZERO;
        let mut add = |z: [f32; 4]| {
            let z = f32x4::from(z);
            let clipped = z.fast_max(f32x4::ZERO).fast_min(f32x4::ONE);
            let is_movable = (z - clipped).abs().cmp_lt(f32x4::splat(SHORT_STEP));
            values += clipped;
            movable += is_movable & f32x4::ONE;
        };
        let (groups, rest) = ids.as_chunks::<4>();
        for &[a, b, c, d] in groups {
            add([self.z(a).get(), self.z(b).get(), self.z(c).get(), self.z(d).get()]);
        }
        match *rest {
            [a] => add([self.z(a).get(), PADDING, PADDING, PADDING]),
            [a, b] => add([self.z(a).get(), self.z(b).get(), PADDING, PADDING]),
            [a, b, c] => add([self.z(a).get(), self.z(b).get(), self.z(c).get(), PADDING]),
            _ => {}
        }
        TermSum { value: add_lanes(values), movable: add_lanes(movable) }
    }

    #[inline(always)]
    fn add(self, ids: &[Id], change: f32) {
        for &id in ids {
            self.z(id).add(change);
        }
    }
}

/// Adds in a fixed order, which `reduce_add` does not promise, so that a seed gives one certificate.
#[inline(always)]
fn add_lanes(lanes: f32x4) -> f32 {
    let [a, b, c, d] = lanes.to_array();
    (a + c) + (b + d)
}

/// An `f32` that threads may share.
#[derive(Default)]
pub struct SharedF32(AtomicU32);

impl SharedF32 {
    pub fn new(value: f32) -> Self {
        Self(AtomicU32::new(value.to_bits()))
    }

    #[inline(always)]
    pub fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Relaxed))
    }

    #[inline(always)]
    fn set(&self, value: f32) {
        self.0.store(value.to_bits(), Relaxed);
    }

    #[inline(always)]
    fn add(&self, change: f32) {
        self.set(self.get() + change);
    }

    /// For a sole owner. Unlike `get` and `set`, this and `write` let a loop be vectorised.
    #[inline(always)]
    pub fn read(&mut self) -> f32 {
        f32::from_bits(*self.0.get_mut())
    }

    #[inline(always)]
    pub fn write(&mut self, value: f32) {
        *self.0.get_mut() = value.to_bits();
    }
}

impl Clone for SharedF32 {
    fn clone(&self) -> Self {
        Self::new(self.get())
    }
}
