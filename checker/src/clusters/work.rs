//! Limits an enumeration to the steps that its lemma has paid for.
//!
//! A step is about one visit to an edge. Running out refuses the lemma, so soundness does not rest on
//! the counts. They are part of the format all the same: a higher one could refuse a valid certificate.

use std::io::BufRead;

use crate::Abort;
use crate::text::Lines;

/// The steps that may still be taken.
pub struct Work {
    /// Negative once more have been taken than were allowed.
    pub steps: i64,
    abort: Option<Abort>,
}

impl Work {
    /// What a line `work` pays for. Each lemma also gets this much for nothing.
    pub const PER_LINE: i64 = 1 << 24;

    pub fn new(steps: i64) -> Self {
        Self { steps, abort: None }
    }

    /// Reads lines `work`, and then the line `last`.
    pub(super) fn read(lines: &mut Lines<impl BufRead>, last: &str, abort: &Abort) -> Result<Self, String> {
        let mut steps = Self::PER_LINE;
        loop {
            match lines.line()? {
                "work" => steps = steps.saturating_add(Self::PER_LINE),
                line if line == last => return Ok(Self { abort: Some(abort.clone()), ..Self::new(steps) }),
                _ => return Err(format!("expected work or {last}")),
            }
        }
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) {
        self.steps = self.steps.saturating_sub_unsigned(steps as u64);
    }

    /// Fails if the steps have run out, or the check was stopped.
    #[inline]
    pub(super) fn check(&self) -> Result<(), &'static str> {
        if let Some(abort) = &self.abort {
            abort.check()?;
        }
        if self.steps < 0 {
            return Err("the enumeration needs more work lines");
        }
        Ok(())
    }
}
