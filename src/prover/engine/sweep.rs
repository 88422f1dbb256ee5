//! The hot loop: one step of dual coordinate ascent on each row in turn.
//!
//! The primal point is `x = clip(z, 0, 1)`. Threads may sweep different rows over the same z without
//! locks. A lost update only costs progress, since z is rebuilt from the multipliers each round.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use wide::{CmpLt, f32x4};

use super::Id;
use super::shard::{Head, Shard, Triangle};

/// An `f32` that threads may share.
#[derive(Default)]
pub struct Shared(AtomicU32);

impl Shared {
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

    /// Unlike the shared accessors, this and `update` let a loop be vectorised.
    #[inline(always)]
    pub fn read(&mut self) -> f32 {
        f32::from_bits(*self.0.get_mut())
    }

    #[inline(always)]
    pub fn update(&mut self, change: impl FnOnce(f32) -> f32) {
        let bits = self.0.get_mut();
        *bits = change(f32::from_bits(*bits)).to_bits();
    }
}

impl Clone for Shared {
    fn clone(&self) -> Self {
        Self::new(self.get())
    }
}

#[inline(always)]
fn clip(z: f32) -> f32 {
    // `f32::clamp` and `f32::max` pay for their care with NaN.
    let positive = if z > 0.0 { z } else { 0.0 };
    if positive < 1.0 { positive } else { 1.0 }
}

/// Steps go this much further than would satisfy the row. From about 1.5 they oscillate.
const OVERSHOOT: f32 = 1.2;
const REACH: f32 = 0.06;
/// Pads a vector with values that count for nothing.
const FAR: f32 = -1e9;

/// Adds in a fixed order, which `reduce_add` does not promise.
#[inline(always)]
fn total(lanes: f32x4) -> f32 {
    let [a, b, c, d] = lanes.to_array();
    (a + c) + (b + d)
}

/// The values z, for rows whose variables are known to exist.
#[derive(Clone, Copy)]
struct Point<'a>(&'a [Shared]);

impl<'a> Point<'a> {
    /// `None` if there are no variables.
    fn for_shard(shard: &Shard, z: &'a [Shared]) -> Option<Self> {
        let last = z.len().checked_sub(1)?;
        assert!(shard.last_variable as usize <= last, "a row names a variable that was never added");
        Some(Self(z))
    }

    #[inline(always)]
    fn at(self, id: Id) -> &'a Shared {
        debug_assert!((id as usize) < self.0.len());
        // SAFETY: `for_shard` has checked the last variable of the shard.
        unsafe { self.0.get_unchecked(id as usize) }
    }

    /// The sum of the clipped values, and the number that a step up to `REACH` could change.
    #[inline(always)]
    fn sum(self, ids: &[Id]) -> (f32, f32) {
        let (groups, rest) = ids.as_chunks::<4>();
        let (mut sums, mut counts) = (f32x4::ZERO, f32x4::ZERO);
        let mut add = |values: [f32; 4]| {
            let values = f32x4::from(values);
            let clipped = values.fast_max(f32x4::ZERO).fast_min(f32x4::ONE);
            sums += clipped;
            counts += (values - clipped).abs().cmp_lt(f32x4::splat(REACH)) & f32x4::ONE;
        };
        for group in groups {
            add([
                self.at(group[0]).get(),
                self.at(group[1]).get(),
                self.at(group[2]).get(),
                self.at(group[3]).get(),
            ]);
        }
        match *rest {
            [a] => add([self.at(a).get(), FAR, FAR, FAR]),
            [a, b] => add([self.at(a).get(), self.at(b).get(), FAR, FAR]),
            [a, b, c] => add([self.at(a).get(), self.at(b).get(), self.at(c).get(), FAR]),
            _ => {}
        }
        (total(sums), total(counts))
    }

    #[inline(always)]
    fn add(self, ids: &[Id], change: f32) {
        ids.iter().for_each(|&id| self.at(id).add(change));
    }
}

/// Sweeps one of `stages` equal slices of the shard.
pub fn sweep(shard: &mut Shard, z: &[Shared], stage: usize, stages: usize) {
    let Some(z) = Point::for_shard(shard, z) else { return };
    let slice = |len: usize| len * stage / stages..len * (stage + 1) / stages;
    let (triangles, heads) = (slice(shard.triangles.len()), slice(shard.heads.len()));
    shard.triangles[triangles].iter_mut().for_each(|triangle| step_triangle(triangle, z));
    shard.heads[heads].iter_mut().for_each(|head| step_other(head, &shard.words, z));
}

/// Moves the centre to the point.
pub fn recentre(z: &mut [Shared], centre: &mut [f32]) {
    for (z, centre) in z.iter_mut().zip(centre) {
        z.update(|z| z + clip(z) - std::mem::replace(centre, clip(z)));
    }
}

#[inline(always)]
fn step_triangle(triangle: &mut Triangle, z: Point) {
    let cells = [z.at(triangle.legs[0]), z.at(triangle.legs[1]), z.at(triangle.base)];
    let values = [cells[0].get(), cells[1].get(), cells[2].get()];
    let violation = (clip(values[0]) + clip(values[1])) - (clip(values[2]) + 1.0);
    let wanted = triangle.multiplier + OVERSHOOT / 3.0 * violation;
    let multiplier = if wanted > 0.0 { wanted } else { 0.0 };
    let step = multiplier - std::mem::replace(&mut triangle.multiplier, multiplier);
    cells[0].set(values[0] - step);
    cells[1].set(values[1] - step);
    cells[2].set(values[2] + step);
}

#[inline(always)]
fn step_other(head: &mut Head, words: &[u32], z: Point) {
    let terms = head.terms(words);
    let (plus, minus) = (z.sum(terms.plus), z.sum(terms.minus));
    let (mut violation, mut near_norm) = (plus.0 - minus.0 - head.limit as f32, plus.1 + minus.1);
    for (id, coefficient) in terms.weighted() {
        violation += coefficient as f32 * clip(z.at(id).get());
        near_norm = 1.0 / head.inverse_norm;
    }
    // A short step moves only the variables near 0..1, so the others need not damp it.
    let short = OVERSHOOT * violation.abs() / near_norm.max(1.0);
    let length =
        (OVERSHOOT * violation.abs() * head.inverse_norm).max(if short < REACH { short } else { REACH });
    let wanted = f64::from(length.copysign(violation));
    let step = if wanted > -head.multiplier { wanted } else { -head.multiplier };
    if step != 0.0 {
        head.multiplier += step;
        z.add(terms.plus, -step as f32);
        z.add(terms.minus, step as f32);
        terms.weighted().for_each(|(id, coefficient)| z.at(id).add((-step * coefficient) as f32));
    }
}
