//! What the whole process shares: its threads and its signals.

use std::ffi::c_int;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

use super::exit::Error;
use crate::stop::Stop;

/// Sizes rayon's pool, and gives its size. Call it once, before anything runs in parallel.
pub fn start_threads(wanted: Option<NonZeroUsize>) -> Result<usize, Error> {
    let threads = crate::request::thread_count(wanted)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20);
    pool.build_global().map_err(|error| Error::usage(format!("cannot start {threads} threads: {error}")))?;
    Ok(threads)
}

/// Set while the program reads from a terminal or a pipe, which may never end.
static IS_WAITING: AtomicBool = AtomicBool::new(false);

/// Runs `read`. If `path` is a stream, a signal meanwhile ends the program, which has nothing to lose yet.
pub fn while_reading<T>(path: &Path, read: impl FnOnce() -> T) -> T {
    let file = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
    IS_WAITING.store(!file.is_file(), Ordering::Relaxed);
    let result = read();
    IS_WAITING.store(false, Ordering::Relaxed);
    result
}

/// Stops at the first SIGINT, SIGTERM or SIGHUP, unless we were started with that one ignored.
/// A second request ends the program.
pub fn stop_on_signal() -> Result<Stop, Error> {
    // `timeout` and batch systems signal a process and then its group, which is one request.
    const SAME_REQUEST: Duration = Duration::from_millis(100);
    let failed = |error| Error::usage(format!("cannot listen for signals: {error}"));
    let heeded = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    let mut signals = Signals::new(heeded).map_err(failed)?;
    let flag = Arc::new(AtomicBool::new(false));
    let stop = Stop::on_flag(flag.clone());
    let listen = move || {
        let mut first = None;
        for signal in &mut signals {
            flag.store(true, Ordering::Relaxed);
            // Both the shell and the kernel tell of a closed terminal, and neither is insisting.
            let is_second =
                first.get_or_insert_with(Instant::now).elapsed() > SAME_REQUEST && signal != SIGHUP;
            if is_second || IS_WAITING.load(Ordering::Relaxed) {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    };
    std::thread::Builder::new().spawn(listen).map_err(failed)?;
    Ok(stop)
}

/// Makes a write past the limit on a file's size fail like any other. Unlike "ignore", a handler is
/// not passed on to the programs that we start.
pub fn survive_file_size_limit() {
    if !is_ignored(SIGXFSZ) {
        // If this fails, the limit ends the program, as it would have.
        let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
    }
}

/// As under `nohup`, or in a script's background job.
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
