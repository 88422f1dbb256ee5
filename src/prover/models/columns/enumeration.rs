//! Passes over the permitted clusters by the checker's own enumeration, so that the checker can
//! repeat any complete one.
//!
//! The enumeration has a *case* for each first vertex and each size. Unlike the checker, a pass may
//! give up on a case that takes too long. It then still finds clusters, but proves nothing.

use std::sync::Arc;

use clustercert_checker::{ClusterSearch, Goal, Region, Vertex, Work};

use super::pricing::{PassEvent, Pricing, ValuedCluster};
use super::tuning::{MOST_GAIN_STEPS, STEPS_PER_CALL};

/// One run of the enumeration, in short calls.
pub struct EnumerationPass {
    search: ClusterSearch,
    /// The steps that one case may take.
    effort: u64,
    steps: u64,
    /// The steps of the pass when a call first started in the present case.
    case_start: Option<u64>,
    is_case_over: bool,
    /// Whether the pass has given up nowhere so far.
    complete: bool,
}

impl EnumerationPass {
    pub fn new(search: ClusterSearch, effort: u64) -> Self {
        Self { case_start: None, is_case_over: true, search, effort, steps: 0, complete: true }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Goes on to the next cluster that meets the goal, or for a short while.
    pub fn next(&mut self, region: &Region, goal: &Goal) -> PassEvent {
        self.give_up_slow_case();
        let allowance = self.effort.min(STEPS_PER_CALL) as i64;
        let mut work = Work::new(allowance);
        let found = self.next_cluster(goal, &mut work);
        self.steps += (allowance - work.steps) as u64;
        match found {
            Ok(Some(members)) => self.evaluate(members, region, goal),
            Ok(None) => PassEvent::Finished { complete: self.complete },
            Err(_) if work.steps < 0 => PassEvent::Paused,
            // The clusters are too large to enumerate.
            Err(_) => PassEvent::Finished { complete: false },
        }
    }

    fn give_up_slow_case(&mut self) {
        let Some(start) = self.case_start else {
            self.case_start = Some(self.steps);
            return;
        };
        if self.steps - start >= self.effort {
            self.is_case_over = true;
            self.complete = false;
        }
    }

    fn next_cluster(&mut self, goal: &Goal, work: &mut Work) -> Result<Option<Vec<Vertex>>, &'static str> {
        loop {
            if self.is_case_over {
                if !self.search.next_case(work)? {
                    return Ok(None);
                }
                self.case_start = None;
                self.is_case_over = false;
            }
            if let Some(members) = self.search.next_cluster(goal, work)? {
                return Ok(Some(members));
            }
            self.is_case_over = true;
        }
    }

    /// The enumeration only bounds a cluster's gain, so the exact gain may still miss the goal.
    fn evaluate(&mut self, members: Vec<Vertex>, region: &Region, goal: &Goal) -> PassEvent {
        let harmless_gain = goal.harmless_gain(&members);
        let allowance = self.effort.min(MOST_GAIN_STEPS) as i64;
        let mut work = Work::new(allowance);
        let gain = region.gain(&members, harmless_gain, &mut work);
        self.steps += (allowance - work.steps) as u64;
        match gain {
            Ok(gain) if gain > harmless_gain => PassEvent::Found(ValuedCluster { members, gain }),
            Ok(_) => PassEvent::Paused,
            Err(_) => {
                self.complete = false;
                PassEvent::Paused
            }
        }
    }
}

/// Prices the permitted clusters of a region.
pub struct EnumerationPricing {
    region: Arc<Region>,
    pass: EnumerationPass,
}

impl EnumerationPricing {
    pub fn new(region: Arc<Region>) -> Self {
        let pass = pass_over_columns(&region, 0);
        Self { region, pass }
    }
}

impl Pricing for EnumerationPricing {
    fn restart(&mut self, effort: u64) {
        self.pass = pass_over_columns(&self.region, effort);
    }

    fn next(&mut self, goal: &Goal) -> PassEvent {
        self.pass.next(&self.region, goal)
    }

    fn steps(&self) -> u64 {
        self.pass.steps()
    }
}

fn pass_over_columns(region: &Arc<Region>, effort: u64) -> EnumerationPass {
    let sizes = 2..=region.vertices.len();
    EnumerationPass::new(ClusterSearch::new(region.clone(), sizes, None), effort)
}
