//! Pricing by the checker's own enumeration, so that the checker can repeat any complete pass.

use std::sync::Arc;

use clustercert_checker::{ClusterSearch, Goal, Region, Work};

use crate::prover::models::columns::{Priced, Pricing, STEPS_PER_CALL};

/// A cluster whose left-out pairs take longer to choose than this is passed over.
const MOST_GAIN_STEPS: u64 = 1 << 25;

pub struct Enumeration {
    region: Arc<Region>,
    pass: Pass,
}

/// One run of a search, in short calls.
pub struct Pass {
    search: ClusterSearch,
    effort: u64,
    pub steps: u64,
    /// Where the search was last seen, and the steps before it was first seen there.
    seen: ((usize, usize), u64),
    complete: bool,
}

impl Pass {
    pub fn new(search: ClusterSearch, effort: u64) -> Self {
        Self { seen: (search.position(), 0), search, effort, steps: 0, complete: true }
    }

    pub fn next(&mut self, region: &Region, goal: &Goal) -> Priced {
        if self.search.position() != self.seen.0 {
            self.seen = (self.search.position(), self.steps);
        } else if self.steps - self.seen.1 >= self.effort {
            self.search.skip(&mut Work::new(0));
            self.complete = false;
        }
        let mut ran_out = false;
        let found = metered(&mut self.steps, self.effort.min(STEPS_PER_CALL), |work| {
            self.search.next(goal, work).inspect_err(|_| ran_out = work.steps < 0)
        });
        match found {
            Ok(None) => Priced::Finished { complete: self.complete },
            Ok(Some(members)) => {
                let (harmless, allowance) = (goal.harmless_gain(&members), self.effort.min(MOST_GAIN_STEPS));
                let gain = metered(&mut self.steps, allowance, |work| region.gain(&members, harmless, work));
                self.complete &= gain.is_ok();
                gain.ok()
                    .filter(|&gain| gain > harmless)
                    .map_or(Priced::Paused, |gain| Priced::Found(members, gain))
            }
            Err(_) if ran_out => Priced::Paused,
            Err(_) => Priced::Finished { complete: false },
        }
    }
}

fn metered<T>(steps: &mut u64, allowance: u64, run: impl FnOnce(&mut Work) -> T) -> T {
    let mut work = Work::new(allowance as i64);
    let result = run(&mut work);
    *steps += (allowance as i64 - work.steps) as u64;
    result
}

impl Enumeration {
    pub fn new(region: Arc<Region>) -> Self {
        Self { pass: Self::pass(&region, 0), region }
    }

    fn pass(region: &Arc<Region>, effort: u64) -> Pass {
        Pass::new(ClusterSearch::new(region.clone(), 2..=region.vertices.len(), None), effort)
    }
}

impl Pricing for Enumeration {
    fn restart(&mut self, effort: u64) {
        self.pass = Self::pass(&self.region, effort);
    }

    fn next(&mut self, goal: &Goal) -> Priced {
        self.pass.next(&self.region, goal)
    }

    fn steps(&self) -> u64 {
        self.pass.steps
    }
}
