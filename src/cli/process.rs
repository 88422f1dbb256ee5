//! What the whole process shares: its threads and its signals.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use super::exit::Error;
use crate::stop::Stop;

/// Sizes rayon's pool, and gives its size. Call it once, before anything runs in parallel.
pub fn start_threads(wanted: Option<NonZeroUsize>) -> Result<usize, Error> {
    const MOST_THREADS: usize = 1024;
    let threads = wanted.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    if wanted.is_some() && threads > MOST_THREADS {
        return Err(Error::usage(format!("--threads can be at most {MOST_THREADS}")));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20);
    pool.build_global().map_err(|error| Error::usage(format!("cannot start {threads} threads: {error}")))?;
    Ok(threads)
}

/// Stops at the first SIGINT or SIGTERM. A second signal ends the program.
pub fn stop_on_signal() -> Result<Stop, Error> {
    // `timeout` and batch systems signal a process and then its group, which is one request.
    const SAME_REQUEST: Duration = Duration::from_millis(100);
    let failed = |error| Error::usage(format!("cannot listen for signals: {error}"));
    let mut signals = Signals::new([SIGINT, SIGTERM]).map_err(failed)?;
    let flag = Arc::new(AtomicBool::new(false));
    let stop = Stop::on_flag(flag.clone());
    let listen = move || {
        let mut first = None;
        for signal in &mut signals {
            flag.store(true, Ordering::Relaxed);
            if first.get_or_insert_with(Instant::now).elapsed() > SAME_REQUEST {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    };
    std::thread::Builder::new().spawn(listen).map_err(failed)?;
    Ok(stop)
}
