//! A live line on a terminal, while a search or a check goes on.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::report::Figures;
use crate::request::{Listener, Moment, Settings};

const REFRESH: Duration = Duration::from_millis(200);
const ERASE_LINE: &str = "\r\x1b[K";

/// Runs `search` with settings that report its progress.
pub fn watch<T>(figures: Figures, settings: &Settings, search: impl FnOnce(&Settings) -> T) -> T {
    let latest = Arc::new(Mutex::new(Moment::default()));
    let heard = latest.clone();
    let listener =
        Listener::new(move |_, moment| *heard.lock().unwrap_or_else(PoisonError::into_inner) = moment);
    let stop = settings.limited_stop();
    let describe = |seconds| {
        let moment = *latest.lock().unwrap_or_else(PoisonError::into_inner);
        line(figures, Moment { seconds, ..moment }, stop.reached())
    };
    show(describe, || search(&Settings { listener: Some(listener), ..settings.clone() }))
}

/// Shows what `describe` says after so many seconds, for as long as `work` takes.
pub fn show<T>(describe: impl Fn(f64) -> String + Send, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    std::thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        if is_shown() {
            scope.spawn(move || {
                let mut erase = "";
                while ended.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                    erase = ERASE_LINE;
                    let _ = write!(io::stderr(), "{erase}{}", describe(start.elapsed().as_secs_f64()));
                }
                let _ = write!(io::stderr(), "{erase}");
            });
        }
        work()
    })
}

/// For a program that ends while a line is shown.
pub fn erase() {
    if is_shown() {
        let _ = write!(io::stderr(), "{ERASE_LINE}");
    }
}

fn is_shown() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|kind| kind != "dumb")
}

pub fn line(figures: Figures, Moment { seconds, cost, bound }: Moment, stopping: bool) -> String {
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
