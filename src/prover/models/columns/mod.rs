//! Bounds the gain of a partition by column generation: a variable per permitted cluster.
//!
//! The master finds prices for the known clusters, and a pass of the pricing looks for clusters that
//! gain more. The pass raises the prices of each that it finds, so any complete pass proves a bound.
//! Once neither passes nor rows on triples close the gap, the clusters that a better partition
//! could use are listed, and the engine branches on them.

mod lemma;
mod master;
mod packing;
mod triples;

use clustercert_checker::{Cost, Goal, Vertex, Work};
use rand::RngCore;

use crate::prover::engine::{self, Model};
use crate::random::{Random, seeded};
use crate::stop::Stop;
use lemma::Quote;
pub use lemma::{Lemma, write_work};
use master::{Estimate, Master, SCALE};
use packing::Packing;

/// About a millisecond of work, or a few.
pub const STEPS_PER_CALL: u64 = 1 << 20;
const FIRST_EFFORT: u64 = 1 << 14;
const MOST_MASTER_ROUNDS: usize = 200;
const FIRST_MOST_LISTED: usize = 20_000;
const MOST_LISTED: usize = 1_500_000;

pub enum Priced {
    /// A permitted cluster in increasing order, and its gain.
    Found(Vec<Vertex>, Cost),
    Paused,
    /// The pass was complete if it gave up nowhere.
    Finished {
        complete: bool,
    },
}

/// Looks through the permitted clusters of two or more vertices.
pub trait Pricing {
    /// Starts a pass, which may give up on any piece of the search that takes over `effort` steps.
    fn restart(&mut self, effort: u64);

    /// A complete pass finds every cluster that meets the goal, and may find others. The goal's
    /// prices can rise during it.
    fn next(&mut self, goal: &Goal) -> Priced;

    /// The steps of this pass so far.
    fn steps(&self) -> u64;
}

enum Phase {
    /// The master is at work, and has had this many rounds.
    Solving(usize),
    Pricing(Quote, Goal),
    Listing(Lemma, Goal, Vec<(Vec<Vertex>, Cost)>),
    Branching(Lemma, Box<engine::BranchAndBound<Packing>>),
    GivenUp,
}

pub struct Columns<P> {
    pricing: P,
    /// The instance's number of each vertex.
    vertices: Vec<Vertex>,
    master: Master,
    random: Random,
    phase: Phase,
    effort: u64,
    /// The best prices of a complete pass.
    quote: Option<Quote>,
    /// What the master reached before the last pass.
    master_value: f64,
    /// The total of `quote` when triples were last added.
    total_before_triples: f64,
    most_listed: usize,
    /// How far below the proved gain the next list may aim.
    stride: Cost,
    pub lemma: Option<Lemma>,
    pub steps: u64,
    pub nodes: u64,
}

impl<P: Pricing> Columns<P> {
    /// `prices` are a first guess, and `typical_gain` is that of an edge.
    pub fn new(
        pricing: P,
        vertices: Vec<Vertex>,
        prices: &[f64],
        least_merges: usize,
        typical_gain: f64,
        random: Random,
    ) -> Self {
        Self {
            pricing,
            vertices,
            master: Master::new(prices, least_merges, typical_gain),
            random,
            phase: Phase::Solving(0),
            effort: FIRST_EFFORT,
            quote: None,
            master_value: 0.0,
            total_before_triples: f64::INFINITY,
            most_listed: FIRST_MOST_LISTED,
            stride: Cost::MAX,
            lemma: None,
            steps: 0,
            nodes: 0,
        }
    }

    pub fn add(&mut self, members: Vec<Vertex>, gain: Cost) {
        self.master.add(members, gain);
    }

    pub fn has_given_up(&self) -> bool {
        matches!(self.phase, Phase::GivenUp)
    }

    /// Works a little towards proving that no partition gains more than `aim`, which never falls.
    /// May return disjoint clusters that are worth trying as a solution.
    pub fn step(&mut self, aim: Cost, threads: usize, stop: &Stop) -> Option<Vec<Vec<Vertex>>> {
        let before = self.master.steps;
        let mut suggestion = None;
        self.phase = match std::mem::replace(&mut self.phase, Phase::GivenUp) {
            Phase::Solving(rounds) => {
                let phase = self.solve(rounds, aim);
                if !matches!(phase, Phase::Solving(1..)) {
                    suggestion =
                        Some(self.master.rounded().iter().map(|column| column.members.clone()).collect());
                }
                phase
            }
            Phase::Pricing(quote, goal) => self.price(quote, goal, aim),
            // A better solution shortens the list, or makes it needless.
            Phase::Listing(lemma, ..) | Phase::Branching(lemma, _) if aim > lemma.most_gain => {
                self.total_before_triples = f64::INFINITY;
                Phase::Solving(0)
            }
            Phase::Listing(lemma, goal, listed) => self.list(lemma, goal, listed),
            Phase::Branching(lemma, search) => {
                self.branch(lemma, search, aim, threads, stop, &mut suggestion)
            }
            Phase::GivenUp => Phase::GivenUp,
        };
        self.steps += self.master.steps - before;
        suggestion
    }

    /// How exactly a bound of `value` is worth knowing.
    fn tolerance(&self, value: f64, aim: Cost) -> f64 {
        let typical = self.master.typical_gain;
        // With no solution yet, the gap says nothing.
        let gap = (value - (aim + 1) as f64).abs().min(0.05 * typical * self.vertices.len() as f64);
        (0.05 * gap).max(0.01).max(1e-9 * value.abs())
    }

    fn solve(&mut self, rounds: usize, aim: Cost) -> Phase {
        let Estimate { upper, packed } = self.master.round(&mut self.random);
        let (tolerance, needed) = (self.tolerance(upper, aim), (aim + 1) as f64);
        let proved = self.quote.as_ref().map_or(f64::INFINITY, |quote| quote.total() as f64 / SCALE as f64);
        let settled = upper - packed < tolerance.max(0.02 * (proved - upper).min(upper.abs() * 0.1));
        if !(settled && rounds > 0) && rounds < MOST_MASTER_ROUNDS && upper > -1.0 {
            return Phase::Solving(rounds + 1);
        }
        self.master.forget_beyond(10_000 + 5 * self.vertices.len());
        if proved - upper < 2.0 * tolerance {
            let paying = self.total_before_triples - proved > 0.03 * (proved - needed);
            self.total_before_triples = proved;
            return if paying && self.master.separate() > 0 {
                Phase::Solving(0)
            } else {
                self.start_listing(aim)
            };
        }
        // Any total below what is needed will do, and higher prices shorten the pass.
        let prices = self.master.prices((0.9 * (needed - upper)).max(0.0));
        let goal = prices.search_goal(0);
        self.master_value = upper;
        self.pricing.restart(self.effort);
        Phase::Pricing(
            Quote { prices, triples: self.master.triples.clone(), least_merges: self.master.least_merges },
            goal,
        )
    }

    /// The next find, or `Paused` once a call's worth of steps has been taken since `start`.
    fn next(&mut self, goal: &Goal, start: u64) -> Priced {
        let before = self.pricing.steps();
        let mut priced = Priced::Paused;
        while matches!(priced, Priced::Paused) && self.pricing.steps() - start < STEPS_PER_CALL {
            priced = self.pricing.next(goal);
        }
        self.steps += self.pricing.steps() - before;
        priced
    }

    fn price(&mut self, mut quote: Quote, mut goal: Goal, aim: Cost) -> Phase {
        let start = self.pricing.steps();
        let complete = loop {
            match self.next(&goal, start) {
                Priced::Paused => return Phase::Pricing(quote, goal),
                Priced::Finished { complete } => break complete,
                Priced::Found(members, gain) => {
                    let surplus = surplus(&quote, &members, gain);
                    if surplus > 0 {
                        let raise = (surplus - 1) / members.len() as Cost + 1;
                        for &v in &members {
                            quote.prices.once[v as usize] += raise;
                            goal.prices[v as usize] += raise;
                        }
                        self.master.add(members, gain);
                    }
                }
            }
        };
        let total = quote.total() as f64 / SCALE as f64;
        if !complete {
            if total < (aim + 1) as f64 || total - self.master_value < 4.0 * self.tolerance(total, aim) {
                self.effort = self.effort.saturating_mul(8);
            }
        } else if self.quote.as_ref().is_none_or(|best| quote.total() < best.total()) {
            let (most_gain, steps) = (quote.most_gain().max(-1), self.pricing.steps());
            self.record(Lemma { most_gain, quote: quote.clone(), listed: Vec::new(), steps, tree: None });
            self.quote = Some(quote);
        }
        Phase::Solving(0)
    }

    fn record(&mut self, lemma: Lemma) {
        if self.lemma.as_ref().is_none_or(|best| lemma.most_gain < best.most_gain) {
            self.lemma = Some(lemma);
        }
    }

    fn start_listing(&mut self, aim: Cost) -> Phase {
        let (Some(quote), Some(proved)) = (self.quote.clone(), &self.lemma) else { return Phase::Solving(0) };
        let most_gain = proved.most_gain - self.stride.min(proved.most_gain - aim).max(1);
        let goal = quote.prices.search_goal(quote.floor(most_gain));
        self.pricing.restart(u64::MAX);
        Phase::Listing(Lemma { most_gain, quote, listed: Vec::new(), steps: 0, tree: None }, goal, Vec::new())
    }

    fn list(&mut self, mut lemma: Lemma, goal: Goal, mut listed: Vec<(Vec<Vertex>, Cost)>) -> Phase {
        let (start, floor) = (self.pricing.steps(), lemma.quote.floor(lemma.most_gain));
        while listed.len() <= self.most_listed {
            match self.next(&goal, start) {
                Priced::Paused => return Phase::Listing(lemma, goal, listed),
                Priced::Found(members, gain) if surplus(&lemma.quote, &members, gain) > floor => {
                    listed.push((members, gain))
                }
                Priced::Found(..) => {}
                Priced::Finished { complete: false } => return Phase::GivenUp,
                Priced::Finished { complete: true } => {
                    lemma.steps = self.pricing.steps();
                    let (model, relaxation) =
                        Packing::new(listed, &self.vertices, &self.master, lemma.most_gain);
                    let search =
                        engine::BranchAndBound::new(model, relaxation, seeded(self.random.next_u64()));
                    return Phase::Branching(lemma, Box::new(search));
                }
            }
        }
        // Aim at a weaker bound, whose search may also find a better solution.
        let aim = lemma.most_gain;
        self.stride = self.lemma.as_ref().map_or(1, |proved| proved.most_gain - aim);
        if self.stride > 1 {
            self.stride /= 2;
        } else if 4 * self.most_listed <= MOST_LISTED {
            self.most_listed *= 4;
        } else {
            return Phase::GivenUp;
        }
        self.start_listing(aim)
    }

    fn branch(
        &mut self,
        mut lemma: Lemma,
        mut search: Box<engine::BranchAndBound<Packing>>,
        aim: Cost,
        threads: usize,
        stop: &Stop,
        suggestion: &mut Option<Vec<Vec<Vertex>>>,
    ) -> Phase {
        let before = search.model().most_gain;
        search.run(threads, &stop.within(std::time::Duration::ZERO), stop);
        let model = search.model();
        self.steps += 200 * model.master.columns.len() as u64;
        if let Some(best) = model.best.as_ref().filter(|_| model.most_gain > before) {
            *suggestion = Some(best.clone());
        }
        if !search.is_over() {
            return Phase::Branching(lemma, search);
        }
        self.nodes += search.nodes();
        let (tree, model) = search.finish();
        if tree.least < model.target() {
            return Phase::GivenUp;
        }
        lemma.most_gain = model.most_gain;
        lemma.listed = model.master.columns.iter().map(|column| column.members.clone()).collect();
        lemma.tree = Some(tree);
        self.record(lemma);
        self.stride = self.stride.saturating_mul(2);
        self.start_listing(aim)
    }
}

fn surplus(quote: &Quote, members: &[Vertex], gain: Cost) -> Cost {
    quote.prices.surplus(members, gain, &mut Work::new(0)).expect("prices and gains are far below 2^127")
}
