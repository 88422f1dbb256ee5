//! Branch and price. A leaf is prices that no cluster undercuts: an `each` lemma, summed.
//!
//! The known clusters' cover costs no less than that of all, so a node whose cover is too cheap is
//! split at once. Only a node that could be a leaf needs a hunt.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use clustercert_checker::{Cost, Variable, Weight};

use super::anneal::Incumbent;
use super::master::Master;
use crate::certificate::Text;
use crate::prover::models::one_cluster::{Ground, Hunt, MOST_PROOF_BYTES, Step};
use crate::random::Random;
use crate::stop::Stop;

/// The master's inverse is dense.
const MOST_VERTICES: usize = 1500;
const FIRST_EFFORT: u64 = 1 << 15;

enum Entry {
    Split(usize, bool),
    /// With the number of its lemma, unless the splits alone cut enough.
    Leaf(Option<usize>),
}

pub struct Tree<'a> {
    ground: Arc<Ground>,
    budget: Weight,
    master: Option<Master>,
    /// With the bound that it would prove.
    hunt: Option<(Box<Hunt>, Cost)>,
    /// Each split's edge, whether its ends are together, and whether that is its second branch.
    path: Vec<(usize, bool, bool)>,
    entries: Vec<Entry>,
    lemmas: Text,
    lemma_count: usize,
    /// The bound of the whole tree, once it is complete.
    complete: Option<Cost>,
    /// The best bound without a split, and its lemma.
    root: (Cost, Text),
    /// The nodes that a hunt at the root may take, and the least bound for which they were too few.
    effort: u64,
    too_hard: Cost,
    /// A hunt has found a known cluster here, so the prices are too inexact to close the node.
    is_blurred: bool,
    has_given_up: bool,
    /// The proof that all trees hold, and this one's share of it.
    all_bytes: &'a AtomicUsize,
    bytes: usize,
    pub nodes: u64,
    /// Roughly the number of edges visited.
    pub steps: u64,
}

impl<'a> Tree<'a> {
    pub fn new(incumbent: &Incumbent, all_bytes: &'a AtomicUsize) -> Self {
        let (ground, budget) = (incumbent.ground.clone(), incumbent.budget);
        Self {
            has_given_up: ground.vertices.len() > MOST_VERTICES,
            ground,
            budget,
            master: None,
            hunt: None,
            path: Vec::new(),
            entries: Vec::new(),
            lemmas: Text::default(),
            lemma_count: 0,
            complete: None,
            root: (0, Text::default()),
            effort: FIRST_EFFORT,
            too_hard: Cost::MAX,
            is_blurred: false,
            all_bytes,
            bytes: 0,
            nodes: 1,
            steps: 0,
        }
    }

    pub fn least(&self) -> Cost {
        self.complete.unwrap_or(self.root.0)
    }

    pub fn has_given_up(&self) -> bool {
        self.has_given_up
    }

    /// A cut of 1, in the units of prices.
    fn denominator(&self) -> Cost {
        2 * Cost::from(self.ground.scale())
    }

    /// Works a little towards the bound `goal` or the incumbent's cost. Neither may rise.
    pub fn step(&mut self, goal: Cost, incumbent: &mut Incumbent, random: &mut Random, stop: &Stop) {
        let mut master = self
            .master
            .take()
            .unwrap_or_else(|| Master::new(self.ground.clone(), self.budget, incumbent.cost));
        match self.hunt.take() {
            Some((hunt, aim)) => self.go_on_hunting(&mut master, hunt, aim, incumbent.cost.min(goal), stop),
            None => self.solve_node(&mut master, goal, incumbent, random, stop),
        }
        self.master = Some(master);
        let bytes = self.root.1.0.len()
            + self.lemmas.0.len()
            + self.hunt.as_ref().map_or(0, |hunt| hunt.0.proof_bytes());
        self.all_bytes.fetch_sub(std::mem::replace(&mut self.bytes, bytes), Relaxed);
        self.has_given_up |= self.all_bytes.fetch_add(bytes, Relaxed) + bytes > MOST_PROOF_BYTES;
    }

    fn solve_node(
        &mut self,
        master: &mut Master,
        goal: Cost,
        incumbent: &mut Incumbent,
        random: &mut Random,
        stop: &Stop,
    ) {
        let n = self.ground.vertices.len();
        incumbent.clusters().iter().for_each(|members| _ = master.add(members));
        self.steps += 10 * (n * n) as u64;
        if !master.optimise(50) {
            return;
        }
        let reach = |tree: &Self, master: &Master| {
            ((master.total() * (1.0 - 2e-13) - 2.0 * n as f64) / tree.denominator() as f64).ceil() as Cost
        };
        let could_close = self.path.is_empty() || reach(self, master) >= incumbent.cost.min(goal);
        let (walks, found) = if could_close { master.price((2 * n).min(500), random) } else { (0, 0) };
        self.steps += 100 * (walks * n) as u64;
        if found > 0 {
            return;
        }
        incumbent.offer_cover(master.rounded(incumbent.clusters()), random, stop);
        let (target, reach) = (incumbent.cost.min(goal), reach(self, master));
        let cut =
            self.path.iter().filter(|split| !split.1).map(|split| Cost::from(self.ground.edges[split.0].2));
        if cut.sum::<Cost>() >= target {
            return self.close(master, None, target);
        }
        let mut aim = reach.min(target);
        if self.path.is_empty() && aim >= self.too_hard {
            // Bisects for the best bound that this effort can prove, before it tries harder.
            let gap = self.too_hard - self.root.0;
            if gap > 1 + aim / 16 {
                aim = self.root.0 + gap / 2
            } else {
                (self.effort, self.too_hard) = (8 * self.effort, Cost::MAX)
            }
        }
        if !self.is_blurred && if self.path.is_empty() { aim > self.root.0 } else { aim == target } {
            // The lowest prices that prove the aim leave the hunt the most room.
            let needed = ((aim - 1) * self.denominator()) as f64 * (1.0 + 1e-13) + 1.5 * n as f64;
            self.hunt = Some((Box::new(Hunt::new(master.question(needed / master.total()), None)), aim));
        } else if let Some((edge, together)) =
            master.doubtful_edge(|edge| self.path.iter().all(|split| split.0 != edge))
        {
            self.entries.push(Entry::Split(edge, together));
            self.path.push((edge, together, false));
            self.enter(master);
        } else {
            self.has_given_up = true;
        }
    }

    fn enter(&mut self, master: &mut Master) {
        master.set_splits(self.path.iter().map(|&(edge, together, _)| (edge, together)));
        (self.nodes, self.is_blurred) = (self.nodes + 1, false);
    }

    fn go_on_hunting(
        &mut self,
        master: &mut Master,
        mut hunt: Box<Hunt>,
        aim: Cost,
        target: Cost,
        stop: &Stop,
    ) {
        for _ in 0..16 {
            self.steps += 30 * self.ground.edges.len() as u64;
            let step = hunt.step(stop);
            match step {
                Step::Searching if stop.reached() => break,
                Step::Searching => {}
                Step::Found(members) => return self.is_blurred = !master.add(&members),
                Step::Finished if self.path.is_empty() => return self.root = (aim, each_lemma(*hunt)),
                Step::Finished => {
                    self.lemmas.append(&each_lemma(*hunt).0);
                    self.lemma_count += 1;
                    return self.close(master, Some(self.lemma_count - 1), target);
                }
            }
        }
        if self.path.is_empty() && hunt.nodes > self.effort {
            self.too_hard = aim;
        } else {
            self.hunt = Some((hunt, aim));
        }
    }

    fn close(&mut self, master: &mut Master, lemma: Option<usize>, target: Cost) {
        self.entries.push(Entry::Leaf(lemma));
        while let Some((edge, together, is_second)) = self.path.pop() {
            if !is_second {
                self.path.push((edge, !together, true));
                return self.enter(master);
            }
        }
        self.complete = Some(target);
    }

    /// The lemmas that prove `least`, which is at most `Self::least`.
    pub fn into_lemmas(self, least: Cost) -> Text {
        let denominator = self.denominator();
        let (mut text, count, entries) = match self.complete {
            Some(_) => (self.lemmas, self.lemma_count, self.entries),
            None => (self.root.1, 1, vec![Entry::Leaf(Some(0))]),
        };
        text.word("part")
            .numbers([denominator, least])
            .numbers(self.ground.vertices.iter().copied())
            .end_line();
        for entry in entries {
            match entry {
                Entry::Split(edge, together) => {
                    let (u, v, _) = self.ground.edges[edge];
                    let variable = Variable::together(self.ground.name(u), self.ground.name(v));
                    text.word("split").display(variable).number(u8::from(together)).end_line();
                }
                Entry::Leaf(Some(lemma)) => {
                    text.word("row 0 1 sum").number(count - 1 - lemma).append(b"\nleaf\ndrop 0\n")
                }
                Entry::Leaf(None) => text.word("leaf").end_line(),
            }
        }
        text.word("end").end_line();
        self.all_bytes.fetch_add(text.0.len(), Relaxed);
        self.all_bytes.fetch_sub(self.bytes, Relaxed);
        text
    }
}

/// The lemma of a finished hunt.
fn each_lemma(hunt: Hunt) -> Text {
    let (question, ground, mut text) = (&hunt.question, &hunt.question.ground, Text::default());
    text.word("each 1 0");
    for (&v, &cost) in ground.vertices.iter().zip(&question.vertex_costs) {
        text.number(cost).display(Variable::Kept(v));
    }
    for (&(u, v, _), &cost) in ground.edges.iter().zip(&question.edge_costs) {
        text.number(cost).display(Variable::divided(ground.name(u), ground.name(v)));
    }
    for &(u, v) in &question.apart {
        text.number(question.penalty).display(Variable::together(ground.name(u), ground.name(v)));
    }
    text.end_line();
    text.append(&hunt.into_tree().0);
    text.word("end").end_line();
    text
}
