//! The dynamic program of Lemma 5: in one tree, the set with the least cut per uncovered vertex,
//! among those with at most one terminal and a cut of at most ρ (budget - weight).
//!
//! Cutting the tree leaves the set in connected parts, and the best part is as good as the whole.
//! So a table need only describe the part that holds a given node: each child is cut off or joined.
//!
//! Where we differ from the paper:
//! - That observation replaces its two cut values and their recurrence, which misprices cuts.
//! - The cut is a table's value and not an index, so edge weights are never rounded.
//! - Beaten entries are dropped, and so are those that cannot meet a ceiling on the ratio.
//! - Covering a vertex renews only the tables above it.

use std::cmp::{Ordering, Reverse};

use clustercert_checker::{Vertex, Weight};
use itertools::Itertools;

use super::hierarchy::Tree;
use super::racke::RHO_ONE;
use crate::stop::{Stop, Stopped};

/// How many entries may wait before the beaten ones are dropped.
const MOST_WAITING: usize = 1 << 18;

/// What is asked of a set. The lists are by vertex.
pub struct Rules {
    pub weights: Vec<Weight>,
    pub is_terminal: Vec<bool>,
    pub is_covered: Vec<bool>,
    pub budget: Weight,
    pub rho: i128,
    /// No set needs a heavier cut than that of all the leaves.
    pub heaviest_cut: Weight,
    pub ceiling: Ceiling,
}

/// Only sets within this cut per uncovered vertex are looked for, which keeps the tables small.
pub struct Ceiling {
    pub ratio: f64,
    /// The weight of the lightest uncovered vertex, of the lightest two, and so on within the budget.
    lightest: Vec<Weight>,
}

impl Ceiling {
    /// No set with a cut of `least_cut` or more has a better ratio.
    pub fn lowest(least_cut: Weight, uncovered: impl Iterator<Item = Weight>, budget: Weight) -> Self {
        let ceiling = Self::new(0.0, uncovered, budget);
        Self { ratio: least_cut as f64 / ceiling.lightest.len().max(1) as f64, ..ceiling }
    }

    fn new(ratio: f64, uncovered: impl Iterator<Item = Weight>, budget: Weight) -> Self {
        let sums = uncovered.sorted_unstable().scan(0, |sum, weight| {
            *sum += weight;
            (*sum <= budget).then_some(*sum)
        });
        Self { ratio, lightest: sums.collect() }
    }

    fn admits(&self, cut: Weight, uncovered: usize) -> bool {
        cut as f64 <= self.ratio * uncovered as f64
    }
}

impl Rules {
    pub fn raise_ceiling(&mut self) {
        let uncovered = self.weights.iter().zip(&self.is_covered).filter(|(_, covered)| !**covered);
        self.ceiling =
            Ceiling::new(self.ceiling.ratio * 1.5, uncovered.map(|(&weight, _)| weight), self.budget);
    }

    fn allow(&self, weight: Weight, cut: Weight) -> bool {
        cut <= self.heaviest_cut
            && i128::from(cut) * RHO_ONE <= self.rho.saturating_mul((self.budget - weight).into())
    }

    /// Whether an entry might be part of a set that is allowed and within the ceiling.
    fn might_allow(&self, entry: &Entry) -> bool {
        let lightest = &self.ceiling.lightest;
        let most =
            || entry.uncovered as usize + lightest.partition_point(|&sum| sum <= self.budget - entry.weight);
        self.ceiling.admits(entry.cut, lightest.len())
            && self.allow(entry.weight, entry.cut)
            && self.ceiling.admits(entry.cut, most())
    }
}

#[derive(Clone, Copy, Default)]
struct Entry {
    weight: Weight,
    cut: Weight,
    uncovered: u32,
    terminal: bool,
    /// The entries below that this one is made of; `None` if the subtree is cut off.
    parts: Option<[u32; 2]>,
}

/// A set that the tree offers: an entry, with the edge above it cut.
#[derive(Clone, Copy)]
pub struct Offer {
    cut: Weight,
    uncovered: u32,
    step: usize,
    entry: usize,
}

impl Offer {
    /// By the cut per uncovered vertex, then the larger first.
    pub fn compare(&self, other: &Self) -> Ordering {
        let cross = |a: &Self, b: &Self| i128::from(a.cut) * i128::from(b.uncovered);
        cross(self, other).cmp(&cross(other, self)).then(other.uncovered.cmp(&self.uncovered))
    }
}

#[derive(Clone, Copy)]
enum Kind {
    Leaf(Vertex),
    /// Two groups of the children of one node.
    Join(usize, usize),
    /// A node, with the choice of cutting the edge above it.
    Edge(usize, Weight),
}

struct Step {
    kind: Kind,
    above: Option<usize>,
    table: Vec<Entry>,
    /// The best from here down.
    offer: Option<Offer>,
    is_stale: bool,
}

pub struct Knapsack {
    /// Each after those that it is made of.
    steps: Vec<Step>,
    leaves: Vec<usize>,
    stale: Vec<usize>,
}

impl Knapsack {
    pub fn new(tree: &Tree, vertex_count: usize) -> Self {
        let mut knapsack = Self { steps: Vec::new(), leaves: vec![0; vertex_count], stale: Vec::new() };
        let mut edges = vec![0; tree.len()];
        for (index, node) in tree.iter().enumerate().rev() {
            let mut groups = edges[node.children.clone()].to_vec();
            if groups.is_empty() {
                groups.push(knapsack.add(Kind::Leaf(node.representative)));
            }
            while groups.len() > 1 {
                let join = |pair: &[usize]| {
                    if let [a, b] = *pair { knapsack.add(Kind::Join(a, b)) } else { pair[0] }
                };
                groups = groups.chunks(2).map(join).collect();
            }
            edges[index] = knapsack.add(Kind::Edge(groups[0], node.cut));
        }
        knapsack
    }

    fn add(&mut self, kind: Kind) -> usize {
        let index = self.steps.len();
        match kind {
            Kind::Leaf(v) => self.leaves[v as usize] = index,
            Kind::Join(a, b) => (self.steps[a].above, self.steps[b].above) = (Some(index), Some(index)),
            Kind::Edge(below, _) => self.steps[below].above = Some(index),
        }
        self.steps.push(Step { kind, above: None, table: Vec::new(), offer: None, is_stale: true });
        self.stale.push(index);
        index
    }

    /// Notes that the rules now count `v` as covered.
    pub fn cover(&mut self, v: Vertex) {
        let mut next = Some(self.leaves[v as usize]);
        while let Some(index) = next.filter(|&index| !self.steps[index].is_stale) {
            self.steps[index].is_stale = true;
            self.stale.push(index);
            next = self.steps[index].above;
        }
    }

    /// Notes that the ceiling has risen.
    pub fn forget(&mut self) {
        self.steps.iter_mut().for_each(|step| step.is_stale = true);
        self.stale = (0..self.steps.len()).collect();
    }

    pub fn is_fresh(&self) -> bool {
        self.stale.is_empty()
    }

    /// The best set as of the last `refresh`. Covering vertices makes no set better.
    pub fn offer(&self) -> Option<Offer> {
        self.steps.last()?.offer
    }

    pub fn refresh(&mut self, rules: &Rules, stop: &Stop) -> Result<(), Stopped> {
        self.stale.sort_unstable();
        for index in std::mem::take(&mut self.stale) {
            let (table, offers) = match self.steps[index].kind {
                Kind::Leaf(v) => {
                    let (weight, terminal) = (rules.weights[v as usize], rules.is_terminal[v as usize]);
                    let uncovered = u32::from(!rules.is_covered[v as usize]);
                    (vec![Entry { weight, cut: 0, uncovered, terminal, parts: Some([0; 2]) }], [None; 2])
                }
                Kind::Join(a, b) => {
                    let (a, b) = (&self.steps[a], &self.steps[b]);
                    (join(&a.table, &b.table, rules, stop)?, [a.offer, b.offer])
                }
                Kind::Edge(step, cut) => {
                    let below = self.steps[step].table.iter().enumerate();
                    let offers =
                        below.clone().filter(|(_, e)| e.uncovered > 0 && rules.allow(e.weight, e.cut + cut));
                    let offers =
                        offers.filter(|(_, e)| rules.ceiling.admits(e.cut + cut, e.uncovered as usize));
                    let offers = offers.map(|(entry, e)| Offer {
                        cut: e.cut + cut,
                        uncovered: e.uncovered,
                        step,
                        entry,
                    });
                    let joined = below.map(|(i, &entry)| Entry { parts: Some([i as u32, 0]), ..entry });
                    let table = std::iter::once(Entry { cut, ..Entry::default() }).chain(joined).collect();
                    (table, [self.steps[step].offer, offers.min_by(Offer::compare)])
                }
            };
            let step = &mut self.steps[index];
            step.offer = offers.into_iter().flatten().min_by(Offer::compare);
            (step.table, step.is_stale) = (table, false);
        }
        Ok(())
    }

    /// The vertices of an offer, which must be fresh.
    pub fn members(&self, offer: Offer) -> Vec<Vertex> {
        let (mut members, mut pending) = (Vec::new(), vec![(offer.step, offer.entry)]);
        while let Some((step, entry)) = pending.pop() {
            let Some([left, right]) = self.steps[step].table[entry].parts else { continue };
            match self.steps[step].kind {
                Kind::Leaf(v) => members.push(v),
                Kind::Join(a, b) => pending.extend([(a, left as usize), (b, right as usize)]),
                Kind::Edge(below, _) => pending.push((below, left as usize)),
            }
        }
        members
    }
}

/// Both tables are in order of weight, and so is the result.
fn join(left: &[Entry], right: &[Entry], rules: &Rules, stop: &Stop) -> Result<Vec<Entry>, Stopped> {
    let (mut table, mut kept) = (Vec::new(), 0);
    stop.check()?;
    for (i, a) in (0..).zip(left) {
        for (j, b) in (0..).zip(right).take_while(|(_, b)| a.weight + b.weight <= rules.budget) {
            let (weight, cut, uncovered) = (a.weight + b.weight, a.cut + b.cut, a.uncovered + b.uncovered);
            let entry =
                Entry { weight, cut, uncovered, terminal: a.terminal || b.terminal, parts: Some([i, j]) };
            if !(a.terminal && b.terminal) && rules.might_allow(&entry) {
                table.push(entry);
            }
        }
        if table.len() > 2 * kept + MOST_WAITING {
            stop.check()?;
            drop_beaten(&mut table);
            kept = table.len();
        }
    }
    drop_beaten(&mut table);
    table.shrink_to_fit();
    Ok(table)
}

/// Keeps the entries that no other matches in weight, cut, uncovered vertices and terminal at once.
fn drop_beaten(table: &mut Vec<Entry>) {
    table.sort_unstable_by_key(|entry| {
        (entry.weight, entry.cut, Reverse(entry.uncovered), entry.terminal, entry.parts)
    });
    let most = table.iter().map(|entry| entry.uncovered as usize).max().unwrap_or(0);
    // By terminals allowed and uncovered vertices required: the least cut among the entries so far.
    let mut least = [vec![Weight::MAX; most + 1], vec![Weight::MAX; most + 1]];
    table.retain(|entry| {
        let (terminals, uncovered) = (usize::from(entry.terminal), entry.uncovered as usize);
        let is_new = entry.cut < least[terminals][uncovered];
        for row in &mut least[terminals..] {
            let dearer = row[..=uncovered].iter_mut().rev().take_while(|cut| **cut > entry.cut);
            dearer.for_each(|cut| *cut = entry.cut);
        }
        is_new
    });
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::super::hierarchy::{Metric, Node};
    use super::super::racke::tests::{tree_cut, weighted_graphs};
    use super::*;
    use crate::random::seeded;

    fn rules(weights: Vec<Weight>, budget: Weight) -> Rules {
        let none = vec![false; weights.len()];
        let ceiling = Ceiling::lowest(1, weights.iter().copied(), budget);
        Rules {
            weights,
            is_terminal: none.clone(),
            is_covered: none,
            budget,
            rho: 1500,
            heaviest_cut: 1 << 30,
            ceiling,
        }
    }

    fn refresh_until_offered(knapsack: &mut Knapsack, rules: &mut Rules) {
        knapsack.refresh(rules, &Stop::default()).unwrap();
        while knapsack.offer().is_none() && rules.ceiling.ratio < 1000.0 {
            rules.raise_ceiling();
            knapsack.forget();
            knapsack.refresh(rules, &Stop::default()).unwrap();
        }
    }

    #[test]
    fn two_sibling_leaves_cost_one_edge_and_all_leaves_nothing() {
        let node = |representative, cut, children| Node { representative, cut, children };
        let mut tree = vec![node(0, 0, 1..3), node(0, 1, 3..5), node(2, 1, 5..7)];
        tree.extend((0..4).map(|v| node(v, 1, 0..0)));
        for (budget, cut, size) in [(3, 1, 2), (4, 0, 4)] {
            let mut knapsack = Knapsack::new(&tree, 4);
            refresh_until_offered(&mut knapsack, &mut rules(vec![1; 4], budget));
            let offer = knapsack.offer().unwrap();
            assert_eq!((offer.cut, knapsack.members(offer).len()), (cut, size));
        }
    }

    #[test]
    fn the_offer_has_the_best_ratio_of_all_sets_as_vertices_get_covered() {
        let (mut random, stop) = (seeded(7), Stop::default());
        for graph in weighted_graphs(200) {
            let tree = Metric::new(&graph).random_tree(&mut random, &stop).unwrap();
            let weights = graph.vertices().map(|v| graph.vertex_weight(v)).collect();
            let mut rules = rules(weights, random.random_range(5..50));
            rules.is_terminal.fill_with(|| random.random_bool(0.25));
            let mut knapsack = Knapsack::new(&tree, graph.vertex_count());
            for covered in graph.vertices() {
                refresh_until_offered(&mut knapsack, &mut rules);
                let rate = |set: u32| {
                    let members = || (0..graph.vertex_count()).filter(move |v| set >> v & 1 == 1);
                    let uncovered = members().filter(|&v| !rules.is_covered[v]).count() as u32;
                    let (weight, cut) = (members().map(|v| rules.weights[v]).sum(), tree_cut(&tree, set));
                    let valid =
                        members().filter(|&v| rules.is_terminal[v]).count() < 2 && rules.allow(weight, cut);
                    (valid && uncovered > 0).then(|| cut * 840 / Weight::from(uncovered))
                };
                let found =
                    knapsack.offer().map(|offer| knapsack.members(offer).iter().map(|v| 1 << v).sum());
                let best = (0..1 << graph.vertex_count()).filter_map(rate).min();
                assert_eq!(found.map(|set| rate(set).unwrap()), best, "{graph:?}");
                rules.is_covered[covered as usize] = true;
                knapsack.cover(covered);
            }
        }
    }
}
