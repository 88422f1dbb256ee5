//! The isolated and the seeded subgraph, whose solution is one highly connected cluster.
//!
//! A pass of the checker's enumeration looks for clusters that cost less than some bound, and lowers
//! the bound to the cost of each one that it finds. That only narrows what it looks for. So if the pass
//! is complete, no cluster costs less than its last bound, and the checker can repeat it as the proof.
//!
//! The *main* passes aim at the optimum: a hasty one finds a good cluster, and a full one proves that
//! none is cheaper. While those go on, *fallback* passes prove weaker bounds, so that a stopped run has one.

use std::sync::Arc;

use clustercert_checker::{
    Cost, Goal, INFEASIBLE, Instance, Objective, Region, Solution, Vertex, cheaper_subgraphs,
};

use crate::certificate::Text;
use crate::method::{Outcome, Task};
use crate::prover::models::columns::{
    EnumerationPass, PassEvent, STEPS_PER_CALL, UNLIMITED_EFFORT, ValuedCluster, write_work,
};
use crate::prover::parts::{self, Part, Proved, Range, Turn};

/// The hasty pass gives up on a case of the enumeration after this many steps. It need only find a cluster whose cost
/// prunes the full pass.
const HASTY_EFFORT: u64 = 1 << 16;
/// The main passes have this many steps before any fallback, so that an easy instance pays for none.
const MAIN_HEAD_START: u64 = 1 << 25;
/// From then on they take this many steps for each of the fallbacks', which only a stopped run needs.
const MAIN_STEPS_PER_FALLBACK_STEP: u64 = 2;
/// A fallback pass is given up after this many steps, for one with a weaker bound. The limit grows by
/// half each time, so that some pass ends at last.
const FIRST_FALLBACK_LIMIT: u64 = 1 << 25;

pub fn prove(task: &Task) -> Outcome {
    parts::prove(task, Solution::default(), vec![Box::new(SubgraphProver::new(task))])
}

/// A pass over the clusters that cost less than `bound`.
struct CheaperClusterPass {
    enumeration: EnumerationPass,
    /// A cluster's value, which is its scaled gain less its prices, exceeds the goal's threshold by as
    /// much as it costs less than `bound`.
    goal: Goal,
    bound: Cost,
}

impl CheaperClusterPass {
    fn tighten_to(&mut self, bound: Cost) {
        if bound < self.bound {
            self.goal.threshold += self.bound - bound;
            self.bound = bound;
        }
    }

    fn cost_of(&self, cluster: &ValuedCluster) -> Cost {
        let Goal { scale, prices, threshold } = &self.goal;
        let price: Cost = cluster.members.iter().map(|&v| prices[v as usize]).sum();
        let saving = scale * cluster.gain - price - threshold;
        self.bound - saving
    }

    fn steps(&self) -> u64 {
        self.enumeration.steps()
    }
}

/// Where a pass stands after a call.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PassStatus {
    Unfinished,
    Complete,
    /// It has ended, but gave up somewhere.
    Incomplete,
}

/// Which main pass is under way, or comes next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum MainStage {
    Hasty,
    Full,
    /// If that left a gap, the clusters are too large for the checker.
    Over,
}

struct CostedCluster {
    members: Vec<Vertex>,
    cost: Cost,
}

/// What a complete pass showed. The greater of two is the one to keep.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct EnumeratedBound {
    /// No cluster costs less.
    cost: Cost,
    pass_steps: u64,
}

struct SubgraphProver<'a> {
    instance: &'a Instance,
    region: Arc<Region>,
    /// A cost is this plus the excess.
    floor: Cost,
    /// No solution costs more.
    ceiling: Cost,
    best: Option<CostedCluster>,
    proved: EnumeratedBound,
    main_stage: MainStage,
    main_pass: Option<CheaperClusterPass>,
    main_steps: u64,
    fallback_pass: Option<CheaperClusterPass>,
    fallback_steps: u64,
    /// How far above the proved bound the next fallback pass may aim. At first, any distance.
    fallback_stride: Cost,
    /// The steps that it may take.
    fallback_limit: u64,
}

impl<'a> SubgraphProver<'a> {
    fn new(task: &Task<'a>) -> Self {
        let instance = task.instance;
        let objective = Objective::new(instance);
        let vertices: Vec<_> = instance.graph.vertices().collect();
        let region = Region::new(instance, &objective, &vertices).expect("no cluster leaves the graph");
        let best = task.known.and_then(|known| {
            let cost = instance.cost(known).ok()?;
            Some(CostedCluster { members: known.clusters[0].clone(), cost })
        });
        Self {
            instance,
            region: Arc::new(region),
            floor: objective.floor(),
            ceiling: objective.ceiling().expect("a subgraph problem has a ceiling"),
            best,
            // No cost is negative.
            proved: EnumeratedBound { cost: 0, pass_steps: 0 },
            main_stage: MainStage::Hasty,
            main_pass: None,
            main_steps: 0,
            fallback_pass: None,
            fallback_steps: 0,
            fallback_stride: Cost::MAX,
            fallback_limit: FIRST_FALLBACK_LIMIT,
        }
    }

    /// The cost to prove. With no solution it is more than any can have.
    fn target(&self, turn: &Turn) -> Cost {
        let best_cost = self.best.as_ref().map_or(self.ceiling + 1, |best| best.cost);
        best_cost.min(turn.goal.saturating_add(self.floor))
    }

    fn is_open(&self, turn: &Turn) -> bool {
        self.proved.cost < self.target(turn) && self.main_stage != MainStage::Over
    }

    fn start_pass(&self, bound: Cost, effort: u64) -> CheaperClusterPass {
        let (search, goal) =
            cheaper_subgraphs(self.instance, self.region.clone(), bound).expect("this is a subgraph problem");
        CheaperClusterPass { enumeration: EnumerationPass::new(search, effort), goal, bound }
    }

    /// Gives a pass a call's worth of steps, and keeps what it finds or proves.
    fn advance(&mut self, pass: &mut CheaperClusterPass, target: Cost) -> PassStatus {
        // The target is at most the best cost, so whatever the pass now finds is better.
        pass.tighten_to(target);
        let call_start = pass.steps();
        while pass.steps() - call_start < STEPS_PER_CALL {
            match pass.enumeration.next(&self.region, &pass.goal) {
                PassEvent::Paused => {}
                PassEvent::Found(cluster) => {
                    let cost = pass.cost_of(&cluster);
                    pass.tighten_to(cost);
                    self.best = Some(CostedCluster { members: cluster.members, cost });
                }
                PassEvent::Finished { complete: true } => {
                    let shown = EnumeratedBound { cost: pass.bound, pass_steps: pass.steps() };
                    self.proved = self.proved.max(shown);
                    return PassStatus::Complete;
                }
                PassEvent::Finished { complete: false } => return PassStatus::Incomplete,
            }
        }
        PassStatus::Unfinished
    }

    fn advance_main(&mut self, target: Cost) {
        let is_hasty = self.main_stage == MainStage::Hasty;
        let effort = if is_hasty { HASTY_EFFORT } else { UNLIMITED_EFFORT };
        let mut pass = self.main_pass.take().unwrap_or_else(|| self.start_pass(target, effort));
        let steps_before = pass.steps();
        let status = self.advance(&mut pass, target);
        self.main_steps += pass.steps() - steps_before;
        if status == PassStatus::Unfinished {
            self.main_pass = Some(pass);
        } else {
            self.main_stage = if is_hasty { MainStage::Full } else { MainStage::Over };
        }
    }

    fn advance_fallback(&mut self, target: Cost) {
        let half_of_gap = (target - self.proved.cost) / 2;
        self.fallback_stride = self.fallback_stride.min(half_of_gap).max(1);
        let bound = self.proved.cost + self.fallback_stride;
        let mut pass = self.fallback_pass.take().unwrap_or_else(|| self.start_pass(bound, UNLIMITED_EFFORT));
        let steps_before = pass.steps();
        let status = self.advance(&mut pass, target);
        self.fallback_steps += pass.steps() - steps_before;
        if status != PassStatus::Unfinished {
            // Counts setting the pass up, so that even trivial ones give way to the main pass.
            self.fallback_steps += self.region.vertices.len() as u64;
        }
        match status {
            PassStatus::Complete => {}
            PassStatus::Unfinished if pass.steps() < self.fallback_limit => self.fallback_pass = Some(pass),
            PassStatus::Unfinished | PassStatus::Incomplete => {
                self.fallback_stride /= 2;
                self.fallback_limit += self.fallback_limit / 2;
            }
        }
    }

    fn lemma(&self) -> Text {
        // The rule has no tree, so it does not use its denominator.
        let denominator = 1;
        let least_excess = self.proved.cost - self.floor;
        let mut text = Text::default();
        text.word("subgraph").numbers([denominator, least_excess]);
        text.numbers(self.instance.graph.vertices()).end_line();
        write_work(self.proved.pass_steps, &mut text);
        text.word("end").end_line();
        text
    }
}

impl Part for SubgraphProver<'_> {
    fn range(&self) -> Range {
        Range {
            least: if self.proved.cost > self.ceiling { INFEASIBLE } else { self.proved.cost - self.floor },
            best: self.best.as_ref().map(|best| best.cost - self.floor),
        }
    }

    fn work(&mut self, turn: &Turn) -> bool {
        while self.is_open(turn) {
            let target = self.target(turn);
            if self.main_steps < MAIN_HEAD_START + MAIN_STEPS_PER_FALLBACK_STEP * self.fallback_steps {
                self.advance_main(target);
            } else {
                self.advance_fallback(target);
            }
            if turn.pause.reached() {
                break;
            }
        }
        self.is_open(turn)
    }

    fn finish(self: Box<Self>) -> Proved {
        let range = self.range();
        let lemmas = self.lemma();
        let solution = self.best.map(|best| Solution::from(vec![best.members]));
        Proved { range, solution, lemmas, nodes: 0 }
    }
}
