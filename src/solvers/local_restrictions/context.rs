//! The question that each algorithm answers, and what its searches share within one run.

use clustercert_checker::{Graph, Measure, Vertex, Weight};

use super::families::PerfectHashes;
use crate::random::{Random, seeded};
use crate::solvers::steps::Steps;
use crate::stop::{Stop, Stopped};

/// A set of colours, a bit each.
pub type Colours = u128;

/// A list or table beyond this many entries ends the run, before it takes all memory.
const MOST_ENTRIES: usize = 1 << 22;

/// Is `v` in a cluster of measure at most `p` and boundary at most `q`?
///
/// `v` alone is within the measure and beyond the boundary, since `cover` settles the other cases.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    /// An edge's weight is its multiplicity.
    pub graph: &'a Graph,
    /// The component of `v`, in increasing order.
    pub component: &'a [Vertex],
    pub v: Vertex,
    pub measure: Measure,
    pub p: usize,
    pub q: Weight,
}

/// A cluster, or none, unless the search was cut short.
pub type Found = Result<Option<Vec<Vertex>>, Stopped>;

/// The random choices of a run, and its allowance for misses.
pub struct Chance {
    pub random: Random,
    failure_probability: f64,
    searches: f64,
}

impl Chance {
    pub fn new(seed: u64, failure_probability: f64) -> Self {
        Self { random: seeded(seed), failure_probability, searches: 0.0 }
    }

    /// How many trials the next search needs, if each succeeds with probability `success` or more.
    ///
    /// The j-th search may miss with 1 / (j (j + 1)) of the run's allowance. These shares sum to 1.
    pub fn trials(&mut self, success: f64) -> u64 {
        self.searches += 1.0;
        let log_miss = self.failure_probability.ln() - (self.searches * (self.searches + 1.0)).ln();
        if success >= 1.0 { 1 } else { ((log_miss / (-success).ln_1p()).abs().ceil() as u64).max(1) }
    }
}

pub struct Search<'a> {
    pub stop: &'a Stop,
    /// `None` in the derandomized methods.
    pub chance: Option<Chance>,
    pub hashes: PerfectHashes,
    /// The selections of important sets, or the colourings, that have been tried.
    pub trials: u64,
    pub steps: Steps,
    /// The limit other than time that ended the run.
    pub gave_up: Option<String>,
}

impl<'a> Search<'a> {
    pub fn new(stop: &'a Stop, chance: Option<Chance>) -> Self {
        Self {
            stop,
            chance,
            hashes: PerfectHashes::default(),
            trials: 0,
            steps: Steps::default(),
            gave_up: None,
        }
    }

    /// Ends the run undecided, because it has outgrown a limit other than time.
    pub fn give_up(&mut self, reason: String) -> Stopped {
        self.gave_up = Some(reason);
        Stopped
    }

    /// Whether there is the time and the memory to go on with a table of this many entries.
    pub fn afford(&mut self, entries: usize) -> Result<(), Stopped> {
        if entries > MOST_ENTRIES {
            return Err(self.give_up(format!("a table would need more than {MOST_ENTRIES} entries")));
        }
        self.stop.check()
    }

    pub fn afford_colours(&mut self, count: usize) -> Result<(), Stopped> {
        let most = Colours::BITS as usize;
        if count > most {
            return Err(
                self.give_up(format!("it would need {count} colours, and takes at most {most} colours"))
            );
        }
        Ok(())
    }
}

/// Measures many sets, each in time proportional to its members' degrees.
pub struct Gauge<'a> {
    graph: &'a Graph,
    inside: Vec<bool>,
}

impl<'a> Gauge<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, inside: vec![false; graph.vertex_count()] }
    }

    pub fn measure(&mut self, measure: Measure, set: &[Vertex]) -> usize {
        match measure {
            Measure::Size => set.len(),
            Measure::Nonedge => self.with_non_degrees(set, |each| each.sum::<usize>() / 2),
            Measure::Nondeg => self.with_non_degrees(set, |each| each.max().unwrap_or(0)),
        }
    }

    /// Gives `read` each member's number of non-neighbours in `set`, in the set's order.
    pub fn with_non_degrees<T>(
        &mut self,
        set: &[Vertex],
        read: impl FnOnce(&mut dyn Iterator<Item = usize>) -> T,
    ) -> T {
        set.iter().for_each(|&v| self.inside[v as usize] = true);
        let degree = |v| self.graph.neighbours(v).iter().filter(|&&u| self.inside[u as usize]).count();
        let result = read(&mut set.iter().map(|&v| set.len() - 1 - degree(v)));
        set.iter().for_each(|&v| self.inside[v as usize] = false);
        result
    }
}
