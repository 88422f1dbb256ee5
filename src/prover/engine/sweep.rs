//! The hot loop: one step of dual coordinate ascent on each row in turn.
//!
//! The primal point is `x = clip(z, 0, 1)`. Threads sweep different rows over the same z without
//! locks. A lost update only costs progress, since z is rebuilt from the multipliers each round.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Id;
use super::rows::Head;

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
    fn add(&self, change: f32) {
        self.0.store((self.get() + change).to_bits(), Relaxed);
    }

    /// Unlike the shared accessors, this lets a loop be vectorised.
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
pub fn clip(z: f32) -> f32 {
    // `f32::clamp` and `f32::max` pay for their care with NaN.
    let positive = if z > 0.0 { z } else { 0.0 };
    if positive < 1.0 { positive } else { 1.0 }
}

#[inline(always)]
fn sum(ids: &[Id], z: &[Shared]) -> f32 {
    let (groups, rest) = ids.as_chunks::<4>();
    let mut lanes = [0.0; 4];
    for group in groups {
        let values = group.map(|id| z[id as usize].get());
        lanes = std::array::from_fn(|lane| lanes[lane] + clip(values[lane]));
    }
    rest.iter()
        .fold((lanes[0] + lanes[2]) + (lanes[1] + lanes[3]), |sum, &id| sum + clip(z[id as usize].get()))
}

pub fn sweep(heads: &mut [Head], words: &[u32], z: &[Shared]) {
    let over = super::knob("OVER", 1.2) as f32;
    for head in heads {
        let terms = head.terms(words);
        let mut violation = sum(terms.plus, z) - sum(terms.minus, z) - head.limit as f32;
        for (id, coefficient) in terms.weighted() {
            violation += coefficient as f32 * clip(z[id as usize].get());
        }
        let wanted = f64::from(over * violation / head.squared_norm);
        let step = if wanted > -head.multiplier { wanted } else { -head.multiplier };
        if step != 0.0 {
            head.multiplier += step;
            terms.plus.iter().for_each(|&id| z[id as usize].add(-step as f32));
            terms.minus.iter().for_each(|&id| z[id as usize].add(step as f32));
            terms.weighted().for_each(|(id, coefficient)| z[id as usize].add((-step * coefficient) as f32));
        }
    }
}
