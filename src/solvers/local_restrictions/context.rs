//! What the searches of one run share: its limits, its random choices and its counts.

use super::families::{ColourSet, PerfectHashes};
use super::tuning::MOST_TABLE_ENTRIES;
use crate::random::{Random, seeded};
use crate::solvers::steps::Steps;
use crate::stop::{Stop, Stopped};

/// The random choices of a run, and its allowance for misses.
pub struct Randomization {
    pub random: Random,
    failure_probability: f64,
    searches: u64,
}

impl Randomization {
    pub fn new(seed: u64, failure_probability: f64) -> Self {
        Self { random: seeded(seed), failure_probability, searches: 0 }
    }

    /// How many trials the next search needs, if each succeeds with probability `success` or more.
    ///
    /// The j-th search may miss with 1 / (j (j + 1)) of the run's allowance. These shares sum to 1.
    pub fn trials_for_next_search(&mut self, success: f64) -> u64 {
        self.searches += 1;
        if success >= 1.0 {
            return 1;
        }
        let j = self.searches as f64;
        let log_allowed_miss = self.failure_probability.ln() - (j * (j + 1.0)).ln();
        let log_miss_of_trial = (-success).ln_1p();
        // A chance of 0, of either sign, asks for trials without end.
        let trials = (log_allowed_miss / log_miss_of_trial).abs().ceil();
        (trials as u64).max(1)
    }
}

pub struct RunContext<'a> {
    pub stop: &'a Stop,
    /// `None` in the exact methods.
    pub randomization: Option<Randomization>,
    pub hashes: PerfectHashes,
    /// The selections of important sets, or the colourings, that have been tried.
    pub trials: u64,
    pub steps: Steps,
    /// The limit other than time that ended the run.
    pub gave_up: Option<String>,
}

impl<'a> RunContext<'a> {
    pub fn new(stop: &'a Stop, randomization: Option<Randomization>) -> Self {
        Self {
            stop,
            randomization,
            hashes: PerfectHashes::default(),
            trials: 0,
            steps: Steps::default(),
            gave_up: None,
        }
    }

    /// Whether there is the time and the memory to go on with a table of this many entries.
    pub fn check_table_size(&mut self, entries: usize) -> Result<(), Stopped> {
        if entries > MOST_TABLE_ENTRIES {
            return self.give_up(format!("a table would need more than {MOST_TABLE_ENTRIES} entries"));
        }
        self.stop.check()
    }

    pub fn check_colour_count(&mut self, count: usize) -> Result<(), Stopped> {
        let most = ColourSet::BITS as usize;
        if count > most {
            return self.give_up(format!("it would need {count} colours, and takes at most {most} colours"));
        }
        Ok(())
    }

    /// Ends the run undecided, because it has outgrown a limit other than time.
    fn give_up(&mut self, reason: String) -> Result<(), Stopped> {
        self.gave_up = Some(reason);
        Err(Stopped)
    }
}
