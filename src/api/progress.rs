use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clustercert_checker::Instance;

use super::Number;
use super::answer::quality;
use crate::request::Moment;
use crate::stop::Stop;

/// Where a search stands. Nothing here has been checked yet.
#[derive(Clone, Copy, Debug)]
pub struct Progress<'a> {
    pub(super) instance: &'a Instance,
    pub(super) moment: Moment,
}

impl Progress<'_> {
    /// Since the search began.
    pub fn elapsed(&self) -> Duration {
        Duration::from_secs_f64(self.moment.seconds)
    }

    /// That of the best solution so far.
    pub fn cost(&self) -> Option<Number> {
        self.moment.cost.map(|cost| Number::of(self.instance, cost))
    }

    /// The best bound so far.
    pub fn lower_bound(&self) -> Option<Number> {
        self.moment.bound.map(|bound| Number::of(self.instance, bound))
    }

    /// Modularity and CPM: the quality of the best solution so far.
    pub fn quality(&self) -> Option<f64> {
        quality(self.instance, self.moment.cost)
    }

    /// Modularity and CPM: the best bound so far on the quality.
    pub fn quality_bound(&self) -> Option<f64> {
        quality(self.instance, self.moment.bound)
    }
}

/// Ends searches from another thread, or from a progress callback, as their time limit would.
///
/// ```
/// use clustercert::{Cancellation, Graph, Options, Problem, Status, solve};
///
/// let cancellation = Cancellation::default();
/// let options = Options::default().cancelled_by(&cancellation).on_progress(move |progress| {
///     println!("{:?} to {:?}", progress.quality(), progress.quality_bound());
///     cancellation.cancel();
/// });
/// let answer = solve(&Problem::modularity(), &Graph::read("examples/karate.gr")?, &options)?;
/// assert_eq!((answer.status(), answer.certified()), (Status::Feasible, true));
/// # Ok::<(), clustercert::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Cannot be undone. Clones share it.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(super) fn stop(&self) -> Stop {
        Stop::on_flag(self.0.clone())
    }
}
