//! The isolated and the seeded subgraph, by the checker's enumeration of cheaper clusters.
//!
//! A hasty pass finds a good cluster, and a full one proves that none is cheaper. While that goes
//! on, easier passes prove weaker bounds, so that a stopped run has one.

use std::sync::Arc;

use clustercert_checker::{Cost, Goal, INFEASIBLE, Instance, Objective, Region, Vertex, cheaper_subgraphs};

use super::pricing::Pass;
use crate::certificate::Text;
use crate::method::Task;
use crate::prover::models::columns::{Priced, STEPS_PER_CALL, write_work};
use crate::prover::parts::{Part, Proved, Range, Turn};

const HASTY_EFFORT: u64 = 1 << 16;
/// The main pass has this many steps before the easier ones have any.
const HEAD_START: u64 = 1 << 25;

/// A pass over the clusters that cost less than `bound`.
struct Attempt {
    pass: Pass,
    goal: Goal,
    bound: Cost,
}

impl Attempt {
    fn lower(&mut self, bound: Cost) {
        self.goal.threshold += (self.bound - bound).max(0);
        self.bound = self.bound.min(bound);
    }
}

pub struct Subgraph<'a> {
    instance: &'a Instance,
    region: Arc<Region>,
    floor: Cost,
    ceiling: Cost,
    best: Option<(Cost, Vec<Vertex>)>,
    /// No cluster costs less, and the pass that showed it took this many steps.
    proved: (Cost, u64),
    main: Option<Attempt>,
    main_passes: usize,
    main_steps: u64,
    easier: Option<Attempt>,
    easier_steps: u64,
    /// How far above the proved bound the next easier pass aims, and how long it may take.
    stride: Cost,
    patience: u64,
}

impl<'a> Subgraph<'a> {
    pub fn new(task: &Task<'a>) -> Self {
        let (instance, objective) = (task.instance, Objective::new(task.instance));
        let vertices: Vec<_> = instance.graph.vertices().collect();
        Self {
            instance,
            region: Arc::new(
                Region::new(instance, &objective, &vertices).expect("no cluster leaves the graph"),
            ),
            floor: objective.floor(),
            ceiling: objective.ceiling().expect("a subgraph problem has a ceiling"),
            best: task.known.and_then(|known| Some((instance.cost(known).ok()?, known.clusters[0].clone()))),
            proved: (0, 0),
            main: None,
            main_passes: 0,
            main_steps: 0,
            easier: None,
            easier_steps: 0,
            stride: Cost::MAX,
            patience: HEAD_START,
        }
    }

    fn attempt(&self, bound: Cost, effort: u64) -> Attempt {
        let (search, goal) =
            cheaper_subgraphs(self.instance, self.region.clone(), bound).expect("this is a subgraph problem");
        Attempt { pass: Pass::new(search, effort), goal, bound }
    }

    /// Returns the steps that it took and, if the pass has ended, whether it was complete.
    fn advance(&mut self, attempt: &mut Attempt, target: Cost) -> (u64, Option<bool>) {
        attempt.lower(target);
        let start = attempt.pass.steps;
        while attempt.pass.steps - start < STEPS_PER_CALL {
            match attempt.pass.next(&self.region, &attempt.goal) {
                Priced::Paused => {}
                Priced::Found(members, gain) => {
                    let Goal { scale, prices, threshold } = &attempt.goal;
                    let saving =
                        scale * gain - members.iter().map(|&v| prices[v as usize]).sum::<Cost>() - threshold;
                    attempt.lower(attempt.bound - saving);
                    self.best = Some((attempt.bound, members));
                }
                Priced::Finished { complete } => {
                    if complete {
                        self.proved = self.proved.max((attempt.bound, attempt.pass.steps));
                    }
                    return (attempt.pass.steps - start, Some(complete));
                }
            }
        }
        (attempt.pass.steps - start, None)
    }

    fn step_main(&mut self, target: Cost) {
        let effort = if self.main_passes == 0 { HASTY_EFFORT } else { u64::MAX };
        let mut attempt = self.main.take().unwrap_or_else(|| self.attempt(target, effort));
        let (steps, end) = self.advance(&mut attempt, target);
        self.main_steps += steps;
        self.main_passes += usize::from(end.is_some());
        self.main = end.is_none().then_some(attempt);
    }

    fn step_easier(&mut self, target: Cost) {
        self.stride = self.stride.min((target - self.proved.0) / 2).max(1);
        let mut attempt =
            self.easier.take().unwrap_or_else(|| self.attempt(self.proved.0 + self.stride, u64::MAX));
        let (steps, end) = self.advance(&mut attempt, target);
        self.easier_steps += steps + u64::from(end.is_some()) * self.region.vertices.len() as u64;
        if end.is_none() && attempt.pass.steps < self.patience {
            self.easier = Some(attempt);
        } else if end != Some(true) {
            (self.stride, self.patience) = (self.stride / 2, self.patience + self.patience / 2);
        }
    }
}

impl Part for Subgraph<'_> {
    fn range(&self) -> Range {
        let least = if self.proved.0 > self.ceiling { INFEASIBLE } else { self.proved.0 - self.floor };
        Range { least, best: self.best.as_ref().map(|best| best.0 - self.floor) }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        let mut paused = false;
        loop {
            let target = self
                .best
                .as_ref()
                .map_or(self.ceiling + 1, |best| best.0)
                .min(turn.goal.saturating_add(self.floor));
            // A full pass is incomplete only if the clusters are too large for the checker.
            let open = self.proved.0 < target && self.main_passes < 2;
            if !open || paused {
                return open;
            } else if self.main_steps < HEAD_START + 2 * self.easier_steps {
                self.step_main(target);
            } else {
                self.step_easier(target);
            }
            paused = turn.pause.reached();
        }
    }

    fn finish(self: Box<Self>) -> Proved {
        let mut lemmas = Text::default();
        lemmas
            .word("subgraph")
            .numbers([1, self.proved.0 - self.floor])
            .numbers(self.instance.graph.vertices())
            .end_line();
        write_work(self.proved.1, &mut lemmas);
        lemmas.word("end").end_line();
        Proved {
            range: self.range(),
            solution: self.best.map(|(_, members)| vec![members].into()),
            lemmas,
            nodes: 0,
        }
    }
}
