//! How to search: the method, when to stop, and whom to tell of progress.

use std::fmt;
use std::num::NonZeroUsize;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use clustercert_checker::Instance;

use super::history::{History, Moment};
use super::pose::Posed;
use crate::gap::Gap;
use crate::kind::Kind;
use crate::method::{Method, Task};
use crate::run::{Failure, Proof};
use crate::stop::Stop;
use crate::table;
use crate::text::suggest::hint;
use crate::text::{Error, shown};

/// The searches recurse, so their threads get as much stack as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Hears each improvement of the best cost or the bound, on a searching thread.
#[derive(Clone)]
pub struct Listener(Arc<Listen>);

type Listen = dyn Fn(&Instance, Moment) + Send + Sync;

impl Listener {
    pub fn new(listen: impl Fn(&Instance, Moment) + Send + Sync + 'static) -> Self {
        Self(Arc::new(listen))
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Listener")
    }
}

// The API's options promise these. Whatever state a listener keeps is `Sync`, so it guards itself.
impl UnwindSafe for Listener {}
impl RefUnwindSafe for Listener {}

/// The default is `auto` on all cores, until the bounds meet.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub method: Option<String>,
    /// Has a named method's answer proved too.
    pub prove: bool,
    /// As the user typed it.
    pub at_most: Option<String>,
    pub gap: Option<f64>,
    pub failure_probability: Option<f64>,
    /// Counts from the start of the search.
    pub time_limit: Option<Duration>,
    /// 0 for all cores.
    pub threads: usize,
    pub seed: u64,
    pub stop: Stop,
    pub listener: Option<Listener>,
}

/// How a search went, beside its result.
pub struct Course {
    pub method: &'static str,
    pub history: History,
    pub stopped: bool,
}

pub fn all_cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

/// All cores, unless a number is wanted.
pub fn thread_count(wanted: Option<NonZeroUsize>) -> Result<usize, Error> {
    const MOST_THREADS: usize = 1024;
    match wanted.map(NonZeroUsize::get) {
        Some(threads) if threads > MOST_THREADS => {
            Err(format!("--threads can be at most {MOST_THREADS}").into())
        }
        threads => Ok(threads.unwrap_or_else(all_cores)),
    }
}

/// The method of that name, or an error that lists the problem's methods.
pub fn method(kind: Kind, name: &str) -> Result<&'static Method, Error> {
    table::method(kind, name).ok_or_else(|| {
        let names: Vec<_> = table::methods(kind).map(|method| method.name).collect();
        let hint = hint(name, names.iter().copied());
        format!("{kind} has no method {}{hint}; choose from {}", shown(name), names.join(", ")).into()
    })
}

pub fn parse_gap(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&gap| is_gap(gap)).ok_or("expected a number of 0 or more, such as 0.01 for 1 %")
}

fn is_gap(gap: f64) -> bool {
    gap.is_finite() && gap >= 0.0
}

impl Settings {
    pub(super) fn thread_count(&self) -> usize {
        if self.threads == 0 { all_cores() } else { self.threads }
    }

    /// Also stops at the time limit, counted from now.
    pub fn limited_stop(&self) -> Stop {
        self.stop.within(self.time_limit.unwrap_or(Duration::MAX))
    }

    pub(super) fn gap_for(&self, instance: &Instance) -> Result<Gap, Failure> {
        match self.gap {
            Some(gap) if !is_gap(gap) => {
                Err(Failure::Refused(format!("the gap must be 0 or more, not {gap}")))
            }
            Some(relative) => Ok(Gap { relative, absolute: 0 }),
            None => Ok(Gap::usual(instance)),
        }
    }

    pub(super) fn method_for(&self, instance: &Instance) -> Result<&'static Method, Failure> {
        Ok(method(Kind::of(&instance.problem), self.method.as_deref().unwrap_or("auto"))?)
    }

    /// Calls `work` with the task that these settings make, in a thread pool of its own, which leaves
    /// the caller's global one alone.
    pub(super) fn run<T: Send>(
        &self,
        posed: &Posed,
        work: impl FnOnce(&Method, &Task, Proof) -> Result<T, Failure> + Send,
    ) -> Result<(T, Course), Failure> {
        let (instance, start) = (&posed.instance, Instant::now());
        let method = self.method_for(instance)?;
        let history = Mutex::new(History::default());
        let progress = |cost, bound| {
            let mut history = history.lock().unwrap_or_else(PoisonError::into_inner);
            let is_news = history.hear(start.elapsed().as_secs_f64(), cost, bound);
            if let Some(Listener(listen)) = self.listener.as_ref().filter(|_| is_news) {
                listen(instance, history.latest());
            }
        };
        let defaults = Task::new(instance);
        let task = Task {
            at_most: posed.at_most(self.at_most.as_deref())?,
            gap: self.gap_for(instance)?,
            stop: self.limited_stop(),
            seed: self.seed,
            threads: self.thread_count(),
            failure_probability: self.failure_probability.unwrap_or(defaults.failure_probability),
            progress: &progress,
            ..defaults
        };
        if !(0.0 < task.failure_probability && task.failure_probability < 1.0) {
            return Err(Failure::Refused("the failure probability must be between 0 and 1".into()));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(task.threads).stack_size(STACK_BYTES).build();
        let pool = pool
            .map_err(|error| Failure::Refused(format!("cannot start {} threads: {error}", task.threads)))?;
        let proof = if self.prove { Proof::Required } else { Proof::IfOffered };
        let result = pool.install(|| work(method, &task, proof))?;
        let stopped = task.stop.reached();
        let mut history = history.into_inner().unwrap_or_else(PoisonError::into_inner);
        history.extend(start.elapsed().as_secs_f64());
        Ok((result, Course { method: method.name, history, stopped }))
    }
}
