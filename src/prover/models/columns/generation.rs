//! Runs the stages of a column proof, a short call at a time.
//!
//! ```text
//! Solving ⇄ Pricing      until the master agrees with the proved bound, and triples stop paying
//!    ↓
//! Listing ⇄ Branching    each tree lowers the proved bound by a stride
//! ```
//!
//! When a better solution raises the aim above the bound that is being listed for, it all starts over.
//!
//! Only two places record a lemma. `finish_pricing` does after a complete pass, which left no column
//! with a positive surplus. `finish_branching` does after a complete listing and a complete tree.
//! All else here only decides what to try next.

use std::time::Duration;

use clustercert_checker::{Cost, Goal, Vertex};
use rand::RngCore;

use super::dual::DualSolution;
use super::lemma::ColumnsLemma;
use super::master::{MasterEstimate, ProximalMaster};
use super::pricing::{PassEvent, Pricing, UNLIMITED_EFFORT, ValuedCluster};
use super::set_packing::SetPackingModel;
use super::tuning;
use crate::prover::engine::{BranchAndBound, Model};
use crate::random::{Random, seeded};
use crate::stop::Stop;

enum ColumnStage {
    /// The master is at work, and has had this many rounds.
    Solving {
        rounds: usize,
    },
    Pricing(PricingStage),
    Listing(ListingStage),
    Branching(Box<BranchingStage>),
    GivenUp,
}

/// A pass that makes the master's prices feasible.
struct PricingStage {
    dual: DualSolution,
    /// The same prices, in the form that the pass reads. It asks for a positive surplus.
    goal: Goal,
    /// The master's upper bound, which the pass started from.
    master_bound: f64,
}

/// A pass that lists the columns of all partitions that gain more than `most_gain`.
struct ListingStage {
    most_gain: Cost,
    /// Feasible prices.
    dual: DualSolution,
    /// Asks for a surplus above their cutoff.
    goal: Goal,
    listed: Vec<ValuedCluster>,
}

/// The search of a complete list for a packing that gains more than `most_gain`.
struct BranchingStage {
    most_gain: Cost,
    /// The prices that the list was made with.
    dual: DualSolution,
    listing_steps: u64,
    search: BranchAndBound<SetPackingModel>,
}

/// Proves ever lower bounds on the gain of a partition.
///
/// Throughout, `aim` is the bound that the caller wants, which is usually the gain of its best solution.
pub struct ColumnGeneration<P> {
    pricing: P,
    /// The instance's number of each vertex.
    vertices: Vec<Vertex>,
    master: ProximalMaster,
    random: Random,
    stage: ColumnStage,
    /// The steps that a pricing pass may spend on one case of the enumeration.
    effort: u64,
    /// The feasible prices with the least total.
    best_dual: Option<DualSolution>,
    /// Their total when triples were last sought, if that was for the present aim.
    total_before_triples: Option<f64>,
    /// A longer list is given up.
    most_listed: usize,
    /// How far below the proved bound the next list may aim. At first, any distance.
    stride: Cost,
    /// The proof of the least bound so far.
    lemma: Option<ColumnsLemma>,
    /// Disjoint clusters for the present call to return.
    suggestion: Option<Vec<Vec<Vertex>>>,
    /// The work of the passes and the trees. The master counts its own.
    search_steps: u64,
    nodes: u64,
}

impl<P: Pricing> ColumnGeneration<P> {
    /// `vertex_prices` are a first guess, and `typical_gain` is that of an edge.
    pub fn new(
        pricing: P,
        vertices: Vec<Vertex>,
        vertex_prices: &[f64],
        least_merges: usize,
        typical_gain: f64,
        random: Random,
    ) -> Self {
        Self {
            pricing,
            vertices,
            master: ProximalMaster::new(vertex_prices, least_merges, typical_gain),
            random,
            stage: ColumnStage::Solving { rounds: 0 },
            effort: tuning::FIRST_EFFORT,
            best_dual: None,
            total_before_triples: None,
            most_listed: tuning::FIRST_MOST_LISTED,
            stride: Cost::MAX,
            lemma: None,
            suggestion: None,
            search_steps: 0,
            nodes: 0,
        }
    }

    /// Tells the master of a column that was found elsewhere.
    pub fn add(&mut self, cluster: ValuedCluster) {
        self.master.add(cluster);
    }

    pub fn lemma(&self) -> Option<&ColumnsLemma> {
        self.lemma.as_ref()
    }

    /// All work so far.
    pub fn steps(&self) -> u64 {
        self.master.steps() + self.search_steps
    }

    /// The nodes of the trees that have ended.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    pub fn has_given_up(&self) -> bool {
        matches!(self.stage, ColumnStage::GivenUp)
    }

    /// Works a little towards proving that no partition gains more than `aim`, which never falls.
    /// May return disjoint clusters that are worth trying as a solution.
    pub fn advance(&mut self, aim: Cost, threads: usize, stop: &Stop) -> Option<Vec<Vec<Vertex>>> {
        let stage = std::mem::replace(&mut self.stage, ColumnStage::GivenUp);
        self.stage = match stage {
            ColumnStage::Solving { rounds } => self.solve(rounds, aim),
            ColumnStage::Pricing(stage) => self.price(stage, aim),
            ColumnStage::Listing(stage) if aim > stage.most_gain => self.start_over(),
            ColumnStage::Listing(stage) => self.list(stage),
            ColumnStage::Branching(stage) if aim > stage.most_gain => self.start_over(),
            ColumnStage::Branching(stage) => self.branch(stage, aim, threads, stop),
            ColumnStage::GivenUp => ColumnStage::GivenUp,
        };
        self.suggestion.take()
    }

    /// Goes back to the master, since a better solution shortens the list or makes it needless.
    fn start_over(&mut self) -> ColumnStage {
        self.total_before_triples = None;
        ColumnStage::Solving { rounds: 0 }
    }

    fn record(&mut self, lemma: ColumnsLemma) {
        if self.lemma.as_ref().is_none_or(|best| lemma.most_gain < best.most_gain) {
            self.lemma = Some(lemma);
        }
    }

    /// The least total of feasible prices so far, in units of gain.
    fn proved_total(&self) -> f64 {
        self.best_dual.as_ref().map_or(f64::INFINITY, DualSolution::unscaled_total)
    }

    /// How exactly a bound near `total` is worth knowing.
    fn tolerance(&self, total: f64, aim: Cost) -> f64 {
        let most_gap = tuning::MOST_GAP_PER_VERTEX * self.master.unit() * self.vertices.len() as f64;
        let gap = (total - total_to_beat(aim)).abs().min(most_gap);
        let least_tolerance = tuning::LEAST_TOLERANCE.max(tuning::LEAST_RELATIVE_TOLERANCE * total.abs());
        (tuning::TOLERANCE_PER_GAP * gap).max(least_tolerance)
    }

    /// Runs the pass up to its next find or its end. It pauses once the pass has taken a call's worth
    /// of steps more than `call_start`.
    fn next_event(&mut self, goal: &Goal, call_start: u64) -> PassEvent {
        while self.pricing.steps() - call_start < tuning::STEPS_PER_CALL {
            let before = self.pricing.steps();
            let event = self.pricing.next(goal);
            self.search_steps += self.pricing.steps() - before;
            if !matches!(event, PassEvent::Paused) {
                return event;
            }
        }
        PassEvent::Paused
    }

    // Stage 1: the master finds prices for the known columns.

    fn solve(&mut self, rounds: usize, aim: Cost) -> ColumnStage {
        let estimate = self.master.round(&mut self.random);
        if self.needs_another_round(estimate, rounds, aim) {
            return ColumnStage::Solving { rounds: rounds + 1 };
        }
        self.master
            .forget_beyond(tuning::KEPT_COLUMNS + tuning::KEPT_COLUMNS_PER_VERTEX * self.vertices.len());
        let left_to_passes = self.proved_total() - estimate.upper;
        let next_stage =
            if left_to_passes < tuning::CONVERGED_TOLERANCES * self.tolerance(estimate.upper, aim) {
                self.add_triples_or_list(aim)
            } else {
                self.start_pricing(estimate.upper, aim)
            };
        let packing = self.master.greedy_packing();
        self.suggestion = Some(packing.iter().map(|column| column.members.clone()).collect());
        next_stage
    }

    fn needs_another_round(&self, estimate: MasterEstimate, earlier_rounds: usize, aim: Cost) -> bool {
        let MasterEstimate { upper, lower } = estimate;
        let distance = (self.proved_total() - upper).min(upper.abs() * tuning::MOST_RELATIVE_DISTANCE);
        let allowed_error = self.tolerance(upper, aim).max(tuning::MASTER_ERROR_PER_DISTANCE * distance);
        let is_settled = earlier_rounds > 0 && upper - lower < allowed_error;
        // A negative bound says that the known columns cannot make enough merges. It would fall for ever.
        let may_have_packing = upper > -1.0;
        !is_settled && may_have_packing && earlier_rounds < tuning::MOST_MASTER_ROUNDS
    }

    /// Passes can lower the bound no further with the present rows.
    fn add_triples_or_list(&mut self, aim: Cost) -> ColumnStage {
        let proved = self.proved_total();
        let least_progress = tuning::LEAST_TRIPLE_PROGRESS * (proved - total_to_beat(aim));
        let triples_pay = self.total_before_triples.is_none_or(|before| before - proved > least_progress);
        self.total_before_triples = Some(proved);
        if triples_pay {
            let added = self.master.separate_triples();
            if added > 0 {
                return ColumnStage::Solving { rounds: 0 };
            }
        }
        self.start_listing(aim)
    }

    // Stage 2: a pass raises those prices until they are feasible.

    fn start_pricing(&mut self, master_bound: f64, aim: Cost) -> ColumnStage {
        let room = total_to_beat(aim) - master_bound;
        let dual = DualSolution {
            prices: self.master.whole_prices((tuning::ROOM_SPENT_ON_PRICES * room).max(0.0)),
            triples: self.master.triples().to_vec(),
            least_merges: self.master.least_merges(),
        };
        let goal = dual.prices.search_goal(0);
        self.pricing.restart(self.effort);
        ColumnStage::Pricing(PricingStage { dual, goal, master_bound })
    }

    fn price(&mut self, mut stage: PricingStage, aim: Cost) -> ColumnStage {
        let call_start = self.pricing.steps();
        loop {
            match self.next_event(&stage.goal, call_start) {
                PassEvent::Paused => return ColumnStage::Pricing(stage),
                PassEvent::Found(cluster) => {
                    // The goal ignores the prices of triples, so the cluster may be covered already.
                    let surplus = stage.dual.surplus(&cluster);
                    if surplus > 0 {
                        stage.cover(&cluster.members, surplus);
                        self.master.add(cluster);
                    }
                }
                PassEvent::Finished { complete: true } => return self.finish_pricing(stage.dual),
                PassEvent::Finished { complete: false } => return self.reconsider_effort(&stage, aim),
            }
        }
    }

    /// The pass was complete, so `dual` is feasible.
    fn finish_pricing(&mut self, dual: DualSolution) -> ColumnStage {
        if self.best_dual.as_ref().is_none_or(|best| dual.total() < best.total()) {
            self.record(ColumnsLemma::from_prices(dual.clone(), self.pricing.steps()));
            self.best_dual = Some(dual);
        }
        ColumnStage::Solving { rounds: 0 }
    }

    /// The pass gave up somewhere, and proves nothing. The next tries harder if only that stood in the
    /// way of a proof, or if the easy cases have little more to give.
    fn reconsider_effort(&mut self, stage: &PricingStage, aim: Cost) -> ColumnStage {
        let total = stage.dual.unscaled_total();
        let would_have_proved = total < total_to_beat(aim);
        let raised_by = total - stage.master_bound;
        let was_fruitless = raised_by < tuning::FRUITLESS_PASS_TOLERANCES * self.tolerance(total, aim);
        if would_have_proved || was_fruitless {
            self.effort = self.effort.saturating_mul(tuning::EFFORT_GROWTH);
        }
        ColumnStage::Solving { rounds: 0 }
    }

    // Stage 3: a pass lists the columns that a better partition could use.

    fn start_listing(&mut self, aim: Cost) -> ColumnStage {
        let (Some(dual), Some(proved)) = (self.best_dual.clone(), &self.lemma) else {
            return ColumnStage::Solving { rounds: 0 };
        };
        let stride = self.stride.min(proved.most_gain - aim).max(1);
        let most_gain = proved.most_gain - stride;
        let goal = dual.prices.search_goal(dual.cutoff(most_gain));
        self.pricing.restart(UNLIMITED_EFFORT);
        ColumnStage::Listing(ListingStage { most_gain, dual, goal, listed: Vec::new() })
    }

    fn list(&mut self, mut stage: ListingStage) -> ColumnStage {
        let call_start = self.pricing.steps();
        let cutoff = stage.dual.cutoff(stage.most_gain);
        while stage.listed.len() <= self.most_listed {
            match self.next_event(&stage.goal, call_start) {
                PassEvent::Paused => return ColumnStage::Listing(stage),
                PassEvent::Found(cluster) => {
                    if stage.dual.surplus(&cluster) > cutoff {
                        stage.listed.push(cluster);
                    }
                }
                PassEvent::Finished { complete: true } => return self.start_branching(stage),
                PassEvent::Finished { complete: false } => return ColumnStage::GivenUp,
            }
        }
        self.retry_listing(stage.most_gain)
    }

    /// The list for `most_gain` grew too long. A weaker bound has a shorter one, and its search may also
    /// find a better solution. Only if there is no weaker bound to prove may the list grow longer.
    fn retry_listing(&mut self, most_gain: Cost) -> ColumnStage {
        self.stride = self.lemma.as_ref().map_or(1, |proved| proved.most_gain - most_gain);
        if self.stride > 1 {
            self.stride /= 2;
        } else if tuning::MOST_LISTED_GROWTH * self.most_listed <= tuning::MOST_LISTED {
            self.most_listed *= tuning::MOST_LISTED_GROWTH;
        } else {
            return ColumnStage::GivenUp;
        }
        // As the aim, this keeps the next try from asking for more than the one that failed.
        self.start_listing(most_gain)
    }

    // Stage 4: the engine shows that no packing of the listed columns gains more.

    fn start_branching(&mut self, stage: ListingStage) -> ColumnStage {
        let ListingStage { most_gain, dual, listed, .. } = stage;
        let (model, relaxation) = SetPackingModel::new(listed, &self.vertices, &self.master, most_gain);
        let search = BranchAndBound::new(model, relaxation, seeded(self.random.next_u64()));
        let listing_steps = self.pricing.steps();
        ColumnStage::Branching(Box::new(BranchingStage { most_gain, dual, listing_steps, search }))
    }

    fn branch(
        &mut self,
        mut stage: Box<BranchingStage>,
        aim: Cost,
        threads: usize,
        stop: &Stop,
    ) -> ColumnStage {
        let gain_before = stage.search.model().most_gain();
        let after_one_round = stop.within(Duration::ZERO);
        stage.search.run(threads, &after_one_round, stop);
        let model = stage.search.model();
        self.search_steps += tuning::STEPS_PER_LISTED_COLUMN * model.columns().len() as u64;
        if model.most_gain() > gain_before {
            self.suggestion = model.best().map(<[_]>::to_vec);
        }
        if stage.search.is_over() {
            self.finish_branching(*stage, aim)
        } else {
            ColumnStage::Branching(stage)
        }
    }

    fn finish_branching(&mut self, stage: BranchingStage, aim: Cost) -> ColumnStage {
        self.nodes += stage.search.nodes();
        let (tree, model) = stage.search.finish();
        if tree.least < model.target() {
            // The tree grew too large to finish.
            return ColumnStage::GivenUp;
        }
        // If the search found a better packing, it proves that one's gain. The list still serves,
        // since a higher bound needs only some of its columns.
        self.record(ColumnsLemma {
            most_gain: model.most_gain(),
            dual: stage.dual,
            listed: model.columns().iter().map(|column| column.members.clone()).collect(),
            tree: Some(tree),
            pass_steps: stage.listing_steps,
        });
        self.stride = self.stride.saturating_mul(2);
        // If that has proved the aim, the caller advances no further, and this listing never runs.
        self.start_listing(aim)
    }
}

impl PricingStage {
    /// Raises the members' prices evenly, so that their cluster's positive surplus is gone.
    ///
    /// That raises no other surplus. So the columns that the pass has left behind stay covered, and
    /// it need not start again.
    fn cover(&mut self, members: &[Vertex], surplus: Cost) {
        let size = members.len() as Cost;
        let raise_rounded_up = (surplus + size - 1) / size;
        for &v in members {
            self.dual.prices.once[v as usize] += raise_rounded_up;
            self.goal.prices[v as usize] += raise_rounded_up;
        }
    }
}

/// Gains are whole numbers, so any total below this proves `aim`.
fn total_to_beat(aim: Cost) -> f64 {
    (aim + 1) as f64
}
