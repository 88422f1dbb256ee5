//! Long work has a thread of its own, so the interpreter stays free for other threads and for Ctrl-C.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use clustercert::binding::{Error, Result};
use pyo3::prelude::*;

use crate::errors::{bug, raised};

/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;
/// How soon Ctrl-C is noticed.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// What another thread will send. If that panics instead, waiting gives an error.
pub struct Pending<T>(Mutex<Receiver<Result<T>>>);

impl<T: Send + 'static> Pending<T> {
    pub fn of(work: impl FnOnce() -> Result<T> + Send + 'static) -> PyResult<Self> {
        let (sender, receiver) = mpsc::channel();
        spawn(move || _ = sender.send(work()))?;
        Ok(Self::from(receiver))
    }

    pub fn from(receiver: Receiver<Result<T>>) -> Self {
        Self(Mutex::new(receiver))
    }

    /// None if the time ran out.
    pub fn wait(&self, py: Python, time: Duration) -> PyResult<Option<T>> {
        match py.detach(|| self.0.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(time)) {
            Ok(result) => result.map(Some).map_err(raised),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(raised(bug())),
        }
    }

    /// Waits until it comes, or a signal's handler raises.
    pub fn get(&self, py: Python) -> PyResult<T> {
        loop {
            if let Some(value) = self.wait(py, SIGNAL_INTERVAL)? {
                return Ok(value);
            }
            py.check_signals()?;
        }
    }
}

pub fn spawn(work: impl FnOnce() + Send + 'static) -> PyResult<()> {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    thread.map(drop).map_err(|error| raised(Error::Input(format!("cannot start a thread: {error}"))))
}

/// After Ctrl-C the work runs to its end unseen.
pub fn interruptibly<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    Pending::of(work)?.get(py)
}
