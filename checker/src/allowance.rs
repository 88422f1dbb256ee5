//! Ties the time and memory that rows take to the size of the file.
//!
//! A short line can name a row of millions of terms, and gzip repeats a line almost for nothing.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};

const FREE_STEPS: i64 = 1 << 26;
/// Most proofs need under 100. This also covers one of nothing but the prover's largest stars.
const STEPS_PER_BYTE: i64 = 1 << 12;

/// The steps for each term of a row that is built, kept, or given a new multiplier.
pub const BUILT: usize = 16;
pub const KEPT: usize = 32;
pub const CHANGED: usize = 2;
/// The steps for each variable that a lemma stores.
pub const STORED: usize = 96;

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
    /// The steps that are left, on all threads together.
    steps: AtomicI64,
    pub abort: Abort,
}

impl Allowance {
    pub fn new(abort: Abort) -> Self {
        Self { steps: FREE_STEPS.into(), abort }
    }

    pub fn spend(&self, steps: usize) -> Result<(), &'static str> {
        self.abort.check()?;
        let covered = self.steps.fetch_sub(steps as i64, Relaxed) >= steps as i64;
        covered.then_some(()).ok_or("the rows take too much work for a file of this size")
    }
}

/// A file whose bytes add to an allowance as they are read.
pub struct Earning<'a, R> {
    pub file: R,
    pub allowance: &'a Allowance,
}

impl<R: Read> Read for Earning<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.allowance.abort.check().map_err(io::Error::other)?;
        let count = self.file.read(buffer)?;
        self.allowance.steps.fetch_add(count as i64 * STEPS_PER_BYTE, Relaxed);
        Ok(count)
    }
}
