//! Branch and price, depth first, with splits on edges.
//!
//! A leaf is prices for the vertices that no cluster undercuts. Summed over the clusters of any
//! solution, they show that twice its cut is at least their total. The master suggests the prices, and
//! the *exact pricing*, a search for one cluster, proves them or finds the master a new column.
//!
//! The known clusters' cover costs no less than that of all, so a node whose cover is too cheap is
//! split at once. Only the root, and a node that could be a leaf, need the exact pricing. An unfinished
//! tree proves nothing, so the root first proves what it can.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use clustercert_checker::{Cost, Weight};

use super::incumbent::BoundedIncumbent;
use super::master::{CoverMaster, EdgeSplit};
use super::proof::{CutBound, PricedTree, each_lemma};
use super::{margins, tuning};
use crate::certificate::Text;
use crate::prover::models::one_cluster::{LagrangianSearch, MOST_PROOF_BYTES, NodeOutcome, NumberedSubgraph};
use crate::random::Random;
use crate::stop::Stop;

/// A split above the current node.
struct TakenBranch {
    split: EdgeSplit,
    is_second: bool,
}

/// A search for a cluster that undercuts the prices.
struct ExactPricing {
    search: LagrangianSearch,
    /// The bound that the prices prove if there is none.
    aim: Cost,
}

pub struct BranchAndPrice<'a> {
    subgraph: Arc<NumberedSubgraph>,
    budget: Weight,
    /// Made at the first step, since it is large.
    master: Option<CoverMaster>,
    pricing: Option<ExactPricing>,
    path: Vec<TakenBranch>,
    proof: PricedTree,
    /// The bound of the whole tree, once it is complete.
    complete_bound: Option<Cost>,
    /// The best bound without a split, and its `each` lemma.
    root_bound: CutBound,
    /// The nodes that exact pricing may take at the root, and the least aim for which they were too few.
    root_effort: u64,
    too_hard: Option<Cost>,
    /// Exact pricing has found a known cluster at this node, so the prices are too inexact to close it.
    are_prices_inexact: bool,
    has_given_up: bool,
    /// The size of the proofs that all trees hold, and this one's share of it.
    all_proof_bytes: &'a AtomicUsize,
    proof_bytes: usize,
    pub nodes: u64,
    /// The work so far.
    pub steps: u64,
}

impl<'a> BranchAndPrice<'a> {
    pub fn new(incumbent: &BoundedIncumbent, all_proof_bytes: &'a AtomicUsize) -> Self {
        Self {
            subgraph: incumbent.subgraph.clone(),
            budget: incumbent.budget,
            master: None,
            pricing: None,
            path: Vec::new(),
            proof: PricedTree::default(),
            complete_bound: None,
            root_bound: CutBound::default(),
            root_effort: tuning::FIRST_ROOT_EFFORT,
            too_hard: None,
            are_prices_inexact: false,
            has_given_up: incumbent.subgraph.vertex_count() > tuning::MOST_TREE_VERTICES,
            all_proof_bytes,
            proof_bytes: 0,
            nodes: 1,
            steps: 0,
        }
    }

    /// The bound that is proved so far.
    pub fn least(&self) -> Cost {
        self.complete_bound.unwrap_or(self.root_bound.least)
    }

    pub fn has_given_up(&self) -> bool {
        self.has_given_up
    }

    /// Works a little towards the bound `goal` or the incumbent's cost. Neither may rise.
    pub fn step(&mut self, goal: Cost, incumbent: &mut BoundedIncumbent, random: &mut Random, stop: &Stop) {
        let mut master = match self.master.take() {
            Some(master) => master,
            None => CoverMaster::new(self.subgraph.clone(), self.budget, incumbent.cost),
        };
        if let Some(pricing) = self.pricing.take() {
            self.continue_pricing(&mut master, pricing, incumbent.cost.min(goal), stop);
        } else {
            let is_solved = self.generate_columns(&mut master, incumbent, incumbent.cost.min(goal), random);
            if is_solved {
                incumbent.offer_cover(master.rounded_cover(incumbent.clusters()), random, stop);
                self.decide_node(&mut master, incumbent.cost.min(goal));
            }
        }
        self.master = Some(master);
        self.count_proof_bytes();
    }

    /// The lemmas that prove `least`, which is at most [`Self::least`].
    pub fn into_lemmas(self, least: Cost) -> Text {
        let proof = match self.complete_bound {
            Some(_) => self.proof,
            None => PricedTree::of_root(self.root_bound.lemmas),
        };
        let lemmas = proof.into_lemmas(&self.subgraph, least);
        self.all_proof_bytes.fetch_add(lemmas.0.len(), Relaxed);
        self.all_proof_bytes.fetch_sub(self.proof_bytes, Relaxed);
        lemmas
    }

    fn is_at_root(&self) -> bool {
        self.path.is_empty()
    }

    /// The bound that the master's prices would prove, if no cluster undercut them.
    fn provable_bound(&self, master: &CoverMaster) -> Cost {
        margins::provable_bound(&self.subgraph, master.total_price())
    }

    /// Runs the master a little, and then looks for columns by tabu search. Returns whether neither has
    /// more to do.
    fn generate_columns(
        &mut self,
        master: &mut CoverMaster,
        incumbent: &BoundedIncumbent,
        target: Cost,
        random: &mut Random,
    ) -> bool {
        let n = self.subgraph.vertex_count() as u64;
        for members in incumbent.clusters() {
            master.add(&members);
        }
        let steps_before = master.steps();
        let is_solved = master.optimise(target, random);
        self.steps += master.steps() - steps_before;
        if !is_solved {
            return false;
        }
        if !self.is_at_root() && self.provable_bound(master) < target {
            // More columns would only make the cover cheaper still.
            return true;
        }
        let round = master.price_by_tabu(random);
        self.steps += tuning::WALK_STEPS_PER_VERTEX * round.walks as u64 * n;
        round.new_columns == 0
    }

    /// Closes a node whose master is solved, starts its exact pricing, or splits it.
    fn decide_node(&mut self, master: &mut CoverMaster, target: Cost) {
        if self.cut_by_splits() >= target {
            self.proof.add_leaf_by_splits();
            self.backtrack(master, target);
            return;
        }
        let mut aim = self.provable_bound(master).min(target);
        if self.is_at_root() {
            aim = self.choose_root_aim(aim);
        }
        let is_worth_proving = if self.is_at_root() { aim > self.root_bound.least } else { aim == target };
        if is_worth_proving && !self.are_prices_inexact {
            // The lowest prices that prove the aim are the easiest to prove.
            let factor = margins::needed_total(&self.subgraph, aim) / master.total_price();
            self.pricing =
                Some(ExactPricing { search: LagrangianSearch::new(master.query(factor), None), aim });
        } else {
            self.split(master);
        }
    }

    /// The weight of the edges that the splits above this node cut.
    fn cut_by_splits(&self) -> Cost {
        let cutting = self.path.iter().filter(|branch| !branch.split.together);
        cutting.map(|branch| Cost::from(self.subgraph.edges[branch.split.edge].weight)).sum()
    }

    /// Bisects for the best bound up to `aim` that the present effort can prove, and only then raises it.
    fn choose_root_aim(&mut self, aim: Cost) -> Cost {
        let Some(too_hard) = self.too_hard.filter(|&too_hard| aim >= too_hard) else { return aim };
        let untried = too_hard - self.root_bound.least;
        if untried > 1 + aim / tuning::BISECTION_RESOLUTION {
            return self.root_bound.least + untried / 2;
        }
        self.root_effort *= tuning::ROOT_EFFORT_GROWTH;
        self.too_hard = None;
        aim
    }

    fn continue_pricing(
        &mut self,
        master: &mut CoverMaster,
        mut pricing: ExactPricing,
        target: Cost,
        stop: &Stop,
    ) {
        for _ in 0..tuning::PRICING_NODES_PER_STEP {
            self.steps += tuning::PRICING_STEPS_PER_EDGE * self.subgraph.edges.len() as u64;
            match pricing.search.step(stop) {
                NodeOutcome::Searching if stop.reached() => break,
                NodeOutcome::Searching => {}
                NodeOutcome::Found(members) => {
                    let is_new = master.add(&members);
                    self.are_prices_inexact = !is_new;
                    return;
                }
                NodeOutcome::Finished if self.is_at_root() => {
                    self.root_bound = CutBound { least: pricing.aim, lemmas: each_lemma(pricing.search) };
                    return;
                }
                NodeOutcome::Finished => {
                    self.proof.add_leaf_by_prices(&each_lemma(pricing.search));
                    self.backtrack(master, target);
                    return;
                }
            }
        }
        if self.is_at_root() && pricing.search.nodes() > self.root_effort {
            self.too_hard = Some(pricing.aim);
        } else {
            self.pricing = Some(pricing);
        }
    }

    fn split(&mut self, master: &mut CoverMaster) {
        let is_open = |edge: usize| self.path.iter().all(|branch| branch.split.edge != edge);
        let Some(split) = master.best_split(is_open) else {
            self.has_given_up = true;
            return;
        };
        self.proof.add_split(split);
        self.enter(master, TakenBranch { split, is_second: false });
    }

    /// Goes from a leaf to the next open node. If there is none, the tree proves `target`, since no
    /// earlier leaf had a lower one.
    fn backtrack(&mut self, master: &mut CoverMaster, target: Cost) {
        while let Some(TakenBranch { split, is_second }) = self.path.pop() {
            if !is_second {
                let opposite = EdgeSplit { together: !split.together, ..split };
                self.enter(master, TakenBranch { split: opposite, is_second: true });
                return;
            }
        }
        self.complete_bound = Some(target);
    }

    fn enter(&mut self, master: &mut CoverMaster, branch: TakenBranch) {
        self.path.push(branch);
        master.set_splits(self.path.iter().map(|branch| branch.split));
        self.nodes += 1;
        self.are_prices_inexact = false;
    }

    /// Updates this tree's share of the proofs in memory, and gives up if all of them are too large.
    fn count_proof_bytes(&mut self) {
        self.all_proof_bytes.fetch_sub(self.proof_bytes, Relaxed);
        let of_pricing = self.pricing.as_ref().map_or(0, |pricing| pricing.search.proof_bytes());
        self.proof_bytes = self.root_bound.lemmas.0.len() + self.proof.byte_count() + of_pricing;
        let of_other_trees = self.all_proof_bytes.fetch_add(self.proof_bytes, Relaxed);
        if of_other_trees + self.proof_bytes > MOST_PROOF_BYTES {
            self.has_given_up = true;
        }
    }
}
