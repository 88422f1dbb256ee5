use std::num::NonZeroUsize;
use std::time::Duration;

use super::{Error, request};
use crate::io::Posed;
use crate::method::{Method, Task};
use crate::run::{Failure, Proof};

/// How to search. The default is the method `auto`, on all cores, with seed 0 and no time limit.
///
/// ```
/// use clustercert::{Graph, Options, Problem, Status, solve};
/// use std::time::Duration;
///
/// let graph = Graph::read("examples/karate.gr")?;
/// let options = Options::default().at_most(49).threads(1).time_limit(Duration::from_secs(60));
/// assert_eq!(solve(&Problem::cluster_editing(), &graph, &options)?.status(), Status::Infeasible);
/// # Ok::<(), clustercert::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    method: Option<String>,
    prove: bool,
    at_most: Option<String>,
    time_limit: Option<Duration>,
    threads: usize,
    seed: u64,
}

pub(super) fn all_cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

impl Options {
    /// Runs the algorithm of this name, as `clustercert methods` lists them.
    pub fn method(self, name: impl Into<String>) -> Self {
        Self { method: Some(name.into()), ..self }
    }

    /// Has a named method's answer proved too, so that it comes with a certificate.
    pub fn prove(self) -> Self {
        Self { prove: true, ..self }
    }

    /// Asks for any solution of at most this cost, or a proof that there is none.
    pub fn at_most(self, cost: impl ToString) -> Self {
        Self { at_most: Some(cost.to_string()), ..self }
    }

    /// Ends the search with the best solution and the bound proved so far.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// The number of threads, or 0 for all cores. With one, a seed always gives the same answer.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Seeds every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub(super) fn run<T: Send>(
        &self,
        posed: &Posed,
        work: impl FnOnce(&Method, &Task, Proof) -> Result<T, Failure> + Send,
    ) -> Result<T, Error> {
        let (problem, name) = (posed.instance.problem.name(), self.method.as_deref().unwrap_or("auto"));
        let method = request::method(problem, name).map_err(Error::input)?;
        let at_most = request::at_most(posed, self.at_most.as_deref()).map_err(Error::input)?;
        let threads = if self.threads == 0 { all_cores() } else { self.threads };
        let mut task = Task { at_most, seed: self.seed, threads, ..Task::new(&posed.instance) };
        task.stop = task.stop.within(self.time_limit.unwrap_or(Duration::MAX));
        let proof = if self.prove { Proof::Required } else { Proof::IfOffered };
        // A pool of our own leaves the caller's global one alone.
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(8 << 20)
            .build()
            .map_err(Error::input)?;
        pool.install(|| work(method, &task, proof)).map_err(Error::of_run)
    }
}
