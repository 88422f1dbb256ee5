//! Ties the time and memory that rows take to the size of the file.
//!
//! A short line can name a row of millions of terms, and gzip repeats a line almost for nothing.

use std::io::{self, Read};
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

const FREE_STEPS: i64 = 1 << 26;
/// Most proofs need under 100. This also covers one of nothing but the prover's largest stars.
const STEPS_PER_BYTE: i64 = 1 << 12;

/// The steps for each term of a row that is built, kept, or given a new multiplier.
pub const BUILT: usize = 16;
pub const KEPT: usize = 32;
pub const CHANGED: usize = 2;
/// The steps for each variable that a lemma stores.
pub const STORED: usize = 96;

/// The steps that are left, on all threads together.
pub struct Allowance(AtomicI64);

impl Allowance {
    pub fn new() -> Self {
        Self(FREE_STEPS.into())
    }

    pub fn spend(&self, steps: usize) -> Result<(), &'static str> {
        let covered = self.0.fetch_sub(steps as i64, Relaxed) >= steps as i64;
        covered.then_some(()).ok_or("the rows take too much work for a file of this size")
    }
}

/// A file whose bytes add to an allowance as they are read.
pub struct Earning<'a, R>(pub R, pub &'a Allowance);

impl<R: Read> Read for Earning<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.0.fetch_add(count as i64 * STEPS_PER_BYTE, Relaxed);
        Ok(count)
    }
}
