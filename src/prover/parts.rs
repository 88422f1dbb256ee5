//! Proves the independent parts of an instance in turns, on threads, and adds up their lemmas.
//!
//! Turns grow longer, so that a hard part cannot use up the time limit before the others have a
//! bound. What a part does must not depend on where its turns end.

use std::time::Duration;

use clustercert_checker::{Cost, INFEASIBLE, Objective, Solution};

use super::threads::map_on_threads;
use crate::certificate::Text;
use crate::gap::Gap;
use crate::method::{Outcome, Task};
use crate::stop::Stop;

const FIRST_TURN: Duration = Duration::from_millis(5);
const LONGEST_TURN: Duration = Duration::from_millis(800);

/// What is known about a part's excess.
#[derive(Clone, Copy)]
pub struct Range {
    /// `INFEASIBLE` if the instance is proved to have no solution.
    pub least: Cost,
    /// That of the best solution, if there is one.
    pub best: Option<Cost>,
}

pub struct Turn<'a> {
    /// Return at the next good moment after this.
    pub pause: Stop,
    /// Return at once after this.
    pub stop: &'a Stop,
    pub threads: usize,
    /// A proof of this excess settles the task's `at_most`, or is this part's share in closing its gap.
    pub goal: Cost,
}

pub struct Proved {
    pub range: Range,
    /// In the instance's vertex numbers.
    pub solution: Option<Solution>,
    /// Whole lemmas, which cannot refer to one another by number.
    pub lemmas: Text,
    pub nodes: u64,
}

/// The search on one set of vertices. The parts' excesses sum to that of the whole.
pub trait Part: Send {
    fn range(&self) -> Range;

    /// Returns whether more turns could narrow the range.
    fn work(&mut self, turn: &Turn) -> bool;

    fn finish(self: Box<Self>) -> Proved;
}

enum State<'a> {
    Open(Box<dyn Part + 'a>),
    Closed(Proved),
}

impl State<'_> {
    fn range(&self) -> Range {
        match self {
            Self::Open(part) => part.range(),
            Self::Closed(proved) => proved.range,
        }
    }

    fn close(self) -> Proved {
        match self {
            Self::Open(part) => part.finish(),
            Self::Closed(proved) => proved,
        }
    }
}

/// `settled` solves the vertices that are in no part, with no excess.
pub fn prove<'a>(task: &Task, settled: Solution, parts: Vec<Box<dyn Part + 'a>>) -> Outcome {
    let floor = Objective::new(task.instance).floor();
    let gap = if task.at_most.is_some() { Gap::default() } else { task.gap };
    let shares: Vec<_> =
        parts.iter().map(|part| part.range().best.map_or(1.0, |best| best.max(1) as f64)).collect();
    let mut states: Vec<_> = parts.into_iter().map(State::Open).collect();
    let mut length = FIRST_TURN;
    loop {
        let total = sum(floor, states.iter().map(State::range));
        (task.progress)(total.best, Some(total.least));
        let decided = match task.at_most {
            Some(most) => total.least > most || total.best.is_some_and(|best| best <= most),
            None => !gap.is_zero() && total.best.is_some_and(|best| gap.covers(best, total.least)),
        };
        let open = states.iter().filter(|state| matches!(state, State::Open(_))).count();
        if decided || open == 0 || total.least == INFEASIBLE || task.stop.reached() {
            break;
        }
        let missing =
            task.at_most.map_or(Cost::MAX, |most| most.saturating_add(1).saturating_sub(total.least));
        let slack_per_share = slack_per_share(gap, total, &states, &shares);
        // A decision may come after any turn, so only turns of one step keep it reproducible.
        let is_stepwise = task.at_most.is_some() || (!gap.is_zero() && task.threads == 1);
        let jobs = states.into_iter().zip(shares.iter().copied()).collect();
        states = map_on_threads(task.threads, jobs, |(state, share)| {
            let State::Open(mut part) = state else { return state };
            let Range { least, best } = part.range();
            let goal = match best {
                Some(best) if !gap.is_zero() => best - (slack_per_share * share) as Cost,
                _ => least.saturating_add(missing),
            };
            let pause = task.stop.within(if is_stepwise { Duration::ZERO } else { length });
            let turn = Turn { pause, stop: &task.stop, threads: task.threads, goal };
            if task.stop.reached() || part.work(&turn) {
                State::Open(part)
            } else {
                State::Closed(part.finish())
            }
        });
        length = LONGEST_TURN.min(2 * length);
    }
    add_up(floor, settled, map_on_threads(task.threads, states, State::close))
}

/// Divides what is left of the gap among the open parts.
///
/// A part cannot take back a goal, so this must never shrink. It is therefore the slack of the cost
/// that is nearest to 0 among those that the run may still end with.
fn slack_per_share(gap: Gap, total: Range, states: &[State], shares: &[f64]) -> f64 {
    /// Keeps the parts' slacks, which are computed in floating point, from summing to too much.
    const MARGIN: f64 = 1.0 - 1e-9;
    let mut slack = gap.slack(total.best.unwrap_or(Cost::MAX).min(total.least.max(0)));
    let mut open_shares = 0.0;
    for (state, share) in states.iter().zip(shares) {
        match state {
            State::Open(_) => open_shares += share,
            State::Closed(Proved { range, .. }) => slack -= range.best.map_or(0, |best| best - range.least),
        }
    }
    MARGIN * slack.max(0) as f64 / open_shares
}

fn sum(floor: Cost, ranges: impl Iterator<Item = Range>) -> Range {
    ranges.fold(Range { least: floor, best: Some(floor) }, |sum, range| Range {
        least: if sum.least.max(range.least) == INFEASIBLE { INFEASIBLE } else { sum.least + range.least },
        best: sum.best.zip(range.best).map(|(a, b)| a + b),
    })
}

fn add_up(floor: Cost, settled: Solution, parts: Vec<Proved>) -> Outcome {
    let lower_bound = sum(floor, parts.iter().map(|part| part.range)).least;
    let nodes: u64 = parts.iter().map(|part| part.nodes).sum();
    let (mut solution, mut proof) = (Some(settled), Text::default());
    for part in parts {
        solution = solution.zip(part.solution).map(|(mut all, theirs)| {
            all.clusters.extend(theirs.clusters);
            all.left_out.extend(theirs.left_out);
            all
        });
        if part.range.least > 0 && proof.0.is_empty() {
            proof = part.lemmas;
        } else if part.range.least > 0 {
            proof.append(&part.lemmas.0);
        }
    }
    if let Some(solution) = &mut solution {
        solution.clusters.iter_mut().for_each(|cluster| cluster.sort_unstable());
        solution.clusters.sort_by_cached_key(|cluster| cluster.first().copied());
    }
    Outcome {
        solution,
        lower_bound: Some(lower_bound),
        proof: Some(proof.0),
        facts: vec![("search_nodes", nodes.into())],
        ..Outcome::default()
    }
}
