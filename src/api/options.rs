use std::time::Duration;

use super::{Cancellation, Progress};
use crate::request::{Listener, Settings};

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
pub struct Options(pub(super) Settings);

impl Options {
    /// Runs the algorithm of this name, as `clustercert methods` lists them.
    pub fn method(self, name: impl Into<String>) -> Self {
        Self(Settings { method: Some(name.into()), ..self.0 })
    }

    /// Has a named method's answer proved too, so that it comes with a certificate.
    pub fn prove(self) -> Self {
        Self(Settings { prove: true, ..self.0 })
    }

    /// Asks for any solution of at most this cost, or a proof that there is none.
    pub fn at_most(self, cost: impl ToString) -> Self {
        Self(Settings { at_most: Some(cost.to_string()), ..self.0 })
    }

    /// Ends the search once the certified gap is at most this share of the best value found. The
    /// default is 0, or 1e-6 where the weights had to be rounded.
    pub fn gap(self, share: f64) -> Self {
        Self(Settings { gap: Some(share), ..self.0 })
    }

    /// The chance of a miss that a randomized method may take. The default is 1e-6.
    pub fn failure_probability(self, chance: f64) -> Self {
        Self(Settings { failure_probability: Some(chance), ..self.0 })
    }

    /// Ends the search with the best solution and the bound proved so far.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self(Settings { time_limit: Some(limit), ..self.0 })
    }

    /// The number of threads, or 0 for all cores. With one, a seed always gives the same answer.
    pub fn threads(self, threads: usize) -> Self {
        Self(Settings { threads, ..self.0 })
    }

    /// Seeds every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self(Settings { seed, ..self.0 })
    }

    /// Lets `cancellation` end the search or the check.
    pub fn cancelled_by(self, cancellation: &Cancellation) -> Self {
        Self(Settings { stop: cancellation.stop(), ..self.0 })
    }

    /// Calls `listen` whenever the best cost or the bound improves. It runs on a searching thread,
    /// which waits for it.
    pub fn on_progress(self, listen: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        let listener = Listener::new(move |instance, moment| listen(&Progress { instance, moment }));
        Self(Settings { listener: Some(listener), ..self.0 })
    }
}
