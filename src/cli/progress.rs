//! A live line on a terminal, while a search or a check goes on.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::report::Figures;
use crate::request::{Listener, Moment, Settings};

const REFRESH: Duration = Duration::from_millis(200);

/// On standard error, if that is a terminal, and cut to its width.
static LINE: LazyLock<ProgressBar> = LazyLock::new(|| {
    let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
    ProgressBar::no_length().with_style(style)
});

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
        if !LINE.is_hidden() {
            LINE.reset();
            scope.spawn(move || {
                while ended.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                    LINE.set_message(describe(start.elapsed().as_secs_f64()));
                }
                erase();
            });
        }
        work()
    })
}

/// Also for a program that ends while a line is shown.
pub fn erase() {
    LINE.finish_and_clear();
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
