//! Ties the time and memory that rows take to the size of the file.
//!
//! A short line can name a row of millions of terms, and gzip repeats a line almost for nothing. So
//! each byte of the file earns some steps, and all work on rows spends them. Running out refuses the
//! certificate, so soundness rests on nothing here.
//!
//! The numbers are part of the format: a higher charge could refuse a certificate that was valid.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};

/// Enough that a small certificate never has to mind the allowance.
const FREE_STEPS: i64 = 1 << 26;
/// Most proofs need under 100. This also covers one of nothing but the prover's largest stars.
const STEPS_PER_BYTE: i64 = 1 << 12;

/// For each term of a row that is built.
pub const STEPS_PER_BUILT_TERM: usize = 16;
/// For each term of a named row, which stays in memory.
pub const STEPS_PER_NAMED_TERM: usize = 32;
/// For each term of a row that gets a new multiplier.
pub const STEPS_PER_CHANGED_TERM: usize = 2;
/// For each variable that a tree stores.
pub const STEPS_PER_VARIABLE: usize = 96;

/// A [`Meter`] saves up this many steps: few against `FREE_STEPS`, but enough that threads seldom
/// write to the counter that they share.
const MOST_UNPAID_STEPS: usize = 1 << 16;

/// A flag with which another thread ends a check. That can only turn a verdict into a failure.
#[derive(Clone, Debug, Default)]
pub struct Abort(Arc<AtomicBool>);

impl Abort {
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Relaxed)
    }

    pub(crate) fn check(&self) -> Result<(), &'static str> {
        if self.is_raised() { Err("the check was stopped") } else { Ok(()) }
    }
}

pub struct Allowance {
    /// For all threads together.
    steps_left: AtomicI64,
    pub abort: Abort,
}

impl Allowance {
    pub fn new(abort: Abort) -> Self {
        Self { steps_left: FREE_STEPS.into(), abort }
    }

    pub fn spend(&self, steps: usize) -> Result<(), &'static str> {
        self.abort.check()?;
        let available = self.steps_left.fetch_sub(steps as i64, Relaxed);
        if available < steps as i64 {
            return Err("the rows take too much work for a file of this size");
        }
        Ok(())
    }
}

/// Collects one thread's small charges, and spends them together.
pub struct Meter<'a> {
    allowance: &'a Allowance,
    unpaid_steps: usize,
}

impl<'a> Meter<'a> {
    pub fn new(allowance: &'a Allowance) -> Self {
        Self { allowance, unpaid_steps: 0 }
    }

    #[inline]
    pub fn charge(&mut self, steps: usize) -> Result<(), &'static str> {
        self.unpaid_steps += steps;
        if self.unpaid_steps < MOST_UNPAID_STEPS { Ok(()) } else { self.settle() }
    }

    pub fn settle(&mut self) -> Result<(), &'static str> {
        let steps = std::mem::take(&mut self.unpaid_steps);
        self.allowance.spend(steps)
    }
}

/// A file whose bytes add to an allowance as they are read.
pub struct EarningReader<'a, R> {
    file: R,
    allowance: &'a Allowance,
}

impl<'a, R> EarningReader<'a, R> {
    pub fn new(file: R, allowance: &'a Allowance) -> Self {
        Self { file, allowance }
    }
}

impl<R: Read> Read for EarningReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.allowance.abort.check().map_err(io::Error::other)?;
        let count = self.file.read(buffer)?;
        self.allowance.steps_left.fetch_add(count as i64 * STEPS_PER_BYTE, Relaxed);
        Ok(count)
    }
}
