//! Follows a search: keeps its history for the report, and shows a live line on a terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::method::Progress;
use crate::report::{Figures, History, Moment};
use crate::stop::Stop;

const REFRESH: Duration = Duration::from_millis(200);
const ERASE_LINE: &str = "\r\x1b[K";

/// Runs `search` with something to tell its progress to.
pub fn watch<T>(figures: Figures, stop: &Stop, search: impl FnOnce(Progress) -> T) -> (T, History) {
    let start = Instant::now();
    let history = Mutex::new(History::default());
    let lock = || history.lock().unwrap_or_else(PoisonError::into_inner);
    let result = std::thread::scope(|scope| {
        let (_searching, ended) = mpsc::channel::<()>();
        if io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|kind| kind != "dumb") {
            scope.spawn(move || {
                let mut erase = "";
                while ended.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                    let now = Moment { seconds: start.elapsed().as_secs_f64(), ..lock().latest() };
                    erase = ERASE_LINE;
                    let _ = write!(io::stderr(), "{erase}{}", line(figures, now, stop.reached()));
                }
                let _ = write!(io::stderr(), "{erase}");
            });
        }
        search(&|cost, bound| lock().hear(start.elapsed().as_secs_f64(), cost, bound))
    });
    let mut history = std::mem::take(&mut *lock());
    history.extend(start.elapsed().as_secs_f64());
    (result, history)
}

fn line(figures: Figures, Moment { seconds, cost, bound }: Moment, stopping: bool) -> String {
    let figures = figures.telling_apart(&[cost, bound]);
    let parts = [
        Some(format!("{seconds:.1} s")),
        cost.map(|cost| format!("best {}", figures.value(cost))),
        bound.map(|bound| format!("bound {}", figures.bound(bound, cost))),
        cost.zip(bound).map(|(cost, bound)| format!("gap {}", figures.distance(bound, cost))),
        stopping.then(|| "stopping".into()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("   ")
}
