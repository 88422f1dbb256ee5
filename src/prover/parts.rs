//! Proves the independent parts of an instance in turns, on threads, and adds up their lemmas.
//!
//! A solution's cost is the objective's floor plus its excess in each part, so bounds on the parts add up.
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

/// Short, so that every part soon has a bound. Each turn is twice as long as the one before.
const FIRST_TURN: Duration = Duration::from_millis(5);
/// Progress is reported between turns.
const LONGEST_TURN: Duration = Duration::from_millis(800);

/// What is known about a part's excess.
#[derive(Clone, Copy)]
pub struct Range {
    /// `INFEASIBLE` if the instance is proved to have no solution.
    pub least: Cost,
    /// That of the best solution, if there is one.
    pub best: Option<Cost>,
}

impl Range {
    fn plus(self, other: Self) -> Self {
        let is_infeasible = self.least == INFEASIBLE || other.least == INFEASIBLE;
        Self {
            least: if is_infeasible { INFEASIBLE } else { self.least + other.least },
            best: self.best.zip(other.best).map(|(ours, theirs)| ours + theirs),
        }
    }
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

/// A part that is proved from the start.
impl Part for Proved {
    fn range(&self) -> Range {
        self.range
    }

    fn work(&mut self, _: &Turn) -> bool {
        false
    }

    fn finish(self: Box<Self>) -> Proved {
        *self
    }
}

enum PartState<'a> {
    Open(Box<dyn Part + 'a>),
    Closed(Proved),
}

struct ScheduledPart<'a> {
    state: PartState<'a>,
    /// How much of the gap it may leave open, relative to the other parts: its first solution's excess.
    share: f64,
}

impl<'a> ScheduledPart<'a> {
    fn new(part: Box<dyn Part + 'a>) -> Self {
        let share = part.range().best.map_or(1.0, |best| best.max(1) as f64);
        Self { state: PartState::Open(part), share }
    }

    fn is_open(&self) -> bool {
        matches!(self.state, PartState::Open(_))
    }

    fn range(&self) -> Range {
        match &self.state {
            PartState::Open(part) => part.range(),
            PartState::Closed(proved) => proved.range,
        }
    }

    fn take_turn(self, task: &Task, length: Duration, aim: Aim) -> Self {
        let PartState::Open(mut part) = self.state else { return self };
        let turn = Turn {
            pause: task.stop.within(length),
            stop: &task.stop,
            threads: task.threads,
            goal: aim.goal(part.range(), self.share),
        };
        let stays_open = task.stop.reached() || part.work(&turn);
        let state = if stays_open { PartState::Open(part) } else { PartState::Closed(part.finish()) };
        Self { state, share: self.share }
    }

    fn close(self) -> Proved {
        match self.state {
            PartState::Open(part) => part.finish(),
            PartState::Closed(proved) => proved,
        }
    }
}

/// What is enough for the parts to prove in a turn.
#[derive(Clone, Copy)]
enum Aim {
    Optimum,
    /// The total bound must rise by this much to pass the task's `at_most`. Any one part may do that.
    RaiseBoundBy(Cost),
    /// Each part may stay this far below its best solution, for each unit of its share.
    LeaveSlack(f64),
}

impl Aim {
    fn of(task: &Task, total: Range, parts: &[ScheduledPart]) -> Self {
        match task.at_most {
            Some(most) => Self::RaiseBoundBy(most.saturating_add(1).saturating_sub(total.least)),
            None if task.gap.is_zero() => Self::Optimum,
            None => Self::LeaveSlack(slack_per_share(task.gap, total, parts)),
        }
    }

    fn goal(self, range: Range, share: f64) -> Cost {
        match (self, range.best) {
            (Self::RaiseBoundBy(missing), _) => range.least.saturating_add(missing),
            (Self::LeaveSlack(per_share), Some(best)) => best - (per_share * share) as Cost,
            (Self::LeaveSlack(_), None) | (Self::Optimum, _) => Cost::MAX,
        }
    }
}

/// `settled` solves the vertices that are in no part, with no excess.
pub fn prove<'a>(task: &Task, settled: Solution, parts: Vec<Box<dyn Part + 'a>>) -> Outcome {
    let floor = Objective::new(task.instance).floor();
    let mut parts: Vec<_> = parts.into_iter().map(ScheduledPart::new).collect();
    // A decision may come after any turn, so only turns of one step keep it reproducible.
    let is_stepwise = task.at_most.is_some() || (!task.gap.is_zero() && task.threads == 1);
    let mut length = if is_stepwise { Duration::ZERO } else { FIRST_TURN };
    loop {
        let total = total_range(floor, parts.iter().map(ScheduledPart::range));
        (task.progress)(total.best, Some(total.least));
        if is_decided(task, total) || !parts.iter().any(ScheduledPart::is_open) || task.stop.reached() {
            break;
        }
        let aim = Aim::of(task, total, &parts);
        parts = map_on_threads(task.threads, parts, |part| part.take_turn(task, length, aim));
        length = LONGEST_TURN.min(2 * length);
    }
    add_up(floor, settled, map_on_threads(task.threads, parts, ScheduledPart::close))
}

/// Whether the range already answers the task, though parts may be open.
fn is_decided(task: &Task, total: Range) -> bool {
    if total.least == INFEASIBLE {
        return true;
    }
    match task.at_most {
        Some(most) => total.least > most || total.best.is_some_and(|best| best <= most),
        None => !task.gap.is_zero() && total.best.is_some_and(|best| task.gap.covers(best, total.least)),
    }
}

/// Divides what is left of the gap among the open parts.
///
/// A part cannot take back a goal, so this must never shrink. It is therefore the slack of the cost
/// that is nearest to 0 among those that the run may still end with.
fn slack_per_share(gap: Gap, total: Range, parts: &[ScheduledPart]) -> f64 {
    /// Keeps the parts' slacks, which are computed in floating point, from summing to too much.
    const MARGIN: f64 = 1.0 - 1e-9;
    let nearest_to_zero = total.least.max(0).min(total.best.unwrap_or(Cost::MAX));
    let mut slack = gap.slack(nearest_to_zero);
    let mut open_shares = 0.0;
    for part in parts {
        match &part.state {
            PartState::Open(_) => open_shares += part.share,
            PartState::Closed(Proved { range, .. }) => {
                slack -= range.best.map_or(0, |best| best - range.least)
            }
        }
    }
    MARGIN * slack.max(0) as f64 / open_shares
}

fn total_range(floor: Cost, ranges: impl Iterator<Item = Range>) -> Range {
    ranges.fold(Range { least: floor, best: Some(floor) }, Range::plus)
}

fn add_up(floor: Cost, settled: Solution, parts: Vec<Proved>) -> Outcome {
    let lower_bound = total_range(floor, parts.iter().map(|part| part.range)).least;
    let nodes: u64 = parts.iter().map(|part| part.nodes).sum();
    let is_solved = parts.iter().all(|part| part.solution.is_some());
    let mut solution = settled;
    let mut proof = Text::default();
    for part in parts {
        if let Some(of_part) = part.solution {
            solution.clusters.extend(of_part.clusters);
            solution.left_out.extend(of_part.left_out);
        }
        // That an excess is at least 0 needs no lemma.
        if part.range.least <= 0 {
            continue;
        }
        if proof.0.is_empty() {
            // One part often has nearly the whole proof, which is too long to copy.
            proof = part.lemmas;
        } else {
            proof.append(&part.lemmas.0);
        }
    }
    for cluster in &mut solution.clusters {
        cluster.sort_unstable();
    }
    solution.clusters.sort_by_cached_key(|cluster| cluster.first().copied());
    Outcome {
        solution: is_solved.then_some(solution),
        lower_bound: Some(lower_bound),
        proof: Some(proof.0),
        facts: vec![("search_nodes", nodes.into())],
        ..Outcome::default()
    }
}
