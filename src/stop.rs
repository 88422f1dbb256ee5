//! When a search must give up: at a deadline, or once a signal has raised a flag.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The default never stops.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    deadline: Option<Instant>,
    interrupted: Arc<AtomicBool>,
}

/// A search was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

impl Stop {
    pub fn on_flag(interrupted: Arc<AtomicBool>) -> Self {
        Self { deadline: None, interrupted }
    }

    /// Stops when `self` does, or after `limit` from now if that is sooner.
    pub fn within(&self, limit: Duration) -> Self {
        let deadline = Instant::now().checked_add(limit).into_iter().chain(self.deadline).min();
        Self { deadline, interrupted: self.interrupted.clone() }
    }

    /// The time to the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Reads the clock, so keep it out of the innermost loops.
    pub fn reached(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn check(&self) -> Result<(), Stopped> {
        if self.reached() { Err(Stopped) } else { Ok(()) }
    }
}
