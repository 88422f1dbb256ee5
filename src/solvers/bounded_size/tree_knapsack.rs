//! The dynamic program of Lemma 5: in one tree, the set with the least cut per uncovered vertex,
//! among those with at most one terminal and a cut of at most ρ (budget - weight).
//!
//! Cutting the tree leaves the set in connected parts, and the best part is as good as the whole.
//! So a table need only describe the part that holds a given node: each child is cut off or joined.
//!
//! Where we differ from the paper:
//! - That observation replaces its two cut values and their recurrence, which misprices cuts.
//! - The cut is a table's value and not an index, so edge weights are never rounded.
//! - Dominated entries are dropped, and so are those that cannot meet a ceiling on the ratio.
//! - Covering a vertex renews only the tables above it.

use std::cmp::Ordering;

use clustercert_checker::{Vertex, Weight};

use super::decomposition_tree::DecompositionTree;
use super::knapsack_entries::{EntryOrigin, KnapsackEntry, join, with_edge_above};
use super::set_constraints::SetConstraints;
use crate::stop::{Stop, Stopped};

/// A position in `TreeKnapsack::tables`.
type TableId = usize;

/// A set that the tree offers: an entry, with the edge above it cut.
#[derive(Clone, Copy)]
pub struct OfferedSet {
    cut: Weight,
    uncovered: u32,
    table: TableId,
    entry: usize,
}

impl OfferedSet {
    /// By the cut per uncovered vertex, then the larger first.
    pub fn compare(&self, other: &Self) -> Ordering {
        let own_ratio = i128::from(self.cut) * i128::from(other.uncovered);
        let other_ratio = i128::from(other.cut) * i128::from(self.uncovered);
        own_ratio.cmp(&other_ratio).then(other.uncovered.cmp(&self.uncovered))
    }
}

/// How a table is made from earlier ones.
#[derive(Clone, Copy)]
enum Recurrence {
    Leaf(Vertex),
    /// Two groups of the children of one node.
    Join {
        left: TableId,
        right: TableId,
    },
    /// A node, with the choice of cutting the edge above it.
    EdgeAbove {
        below: TableId,
        weight: Weight,
    },
}

struct KnapsackTable {
    recurrence: Recurrence,
    /// The table that is made from this one.
    above: Option<TableId>,
    entries: Vec<KnapsackEntry>,
    /// The best from here down.
    offer: Option<OfferedSet>,
    is_stale: bool,
}

pub struct TreeKnapsack {
    /// Each after those that it is made from.
    tables: Vec<KnapsackTable>,
    /// By vertex.
    leaves: Vec<TableId>,
    stale: Vec<TableId>,
}

impl TreeKnapsack {
    /// Every table is stale at first.
    pub fn new(tree: &DecompositionTree, vertex_count: usize) -> Self {
        let mut knapsack = Self { tables: Vec::new(), leaves: vec![0; vertex_count], stale: Vec::new() };
        let mut table_of_node = vec![0; tree.len()];
        for (index, node) in tree.iter().enumerate().rev() {
            let below = if node.children.is_empty() {
                knapsack.add_table(Recurrence::Leaf(node.representative))
            } else {
                knapsack.add_joins(table_of_node[node.children.clone()].to_vec())
            };
            table_of_node[index] = knapsack.add_table(Recurrence::EdgeAbove { below, weight: node.cut });
        }
        knapsack
    }

    /// Joins the tables in rounds of pairs, so that few joins lie above any one. Returns the last.
    fn add_joins(&mut self, mut groups: Vec<TableId>) -> TableId {
        while groups.len() > 1 {
            let mut joined = Vec::new();
            for pair in groups.chunks(2) {
                if let [left, right] = *pair {
                    joined.push(self.add_table(Recurrence::Join { left, right }));
                } else {
                    joined.push(pair[0]);
                }
            }
            groups = joined;
        }
        groups[0]
    }

    fn add_table(&mut self, recurrence: Recurrence) -> TableId {
        let id = self.tables.len();
        match recurrence {
            Recurrence::Leaf(v) => self.leaves[v as usize] = id,
            Recurrence::Join { left, right } => {
                self.tables[left].above = Some(id);
                self.tables[right].above = Some(id);
            }
            Recurrence::EdgeAbove { below, .. } => self.tables[below].above = Some(id),
        }
        let table =
            KnapsackTable { recurrence, above: None, entries: Vec::new(), offer: None, is_stale: true };
        self.tables.push(table);
        self.stale.push(id);
        id
    }

    /// For when the constraints have come to count `v` as covered.
    pub fn mark_stale_above(&mut self, v: Vertex) {
        let mut next = Some(self.leaves[v as usize]);
        while let Some(id) = next
            && !self.tables[id].is_stale
        {
            self.tables[id].is_stale = true;
            self.stale.push(id);
            next = self.tables[id].above;
        }
    }

    /// For when the ceiling has risen.
    pub fn mark_all_stale(&mut self) {
        for table in &mut self.tables {
            table.is_stale = true;
        }
        self.stale = (0..self.tables.len()).collect();
    }

    pub fn is_fresh(&self) -> bool {
        self.stale.is_empty()
    }

    /// The best set as of the last `refresh`. Covering vertices makes no set better.
    pub fn offer(&self) -> Option<OfferedSet> {
        self.tables.last()?.offer
    }

    /// Renews the stale tables, from the leaves up.
    pub fn refresh(&mut self, constraints: &SetConstraints, stop: &Stop) -> Result<(), Stopped> {
        self.stale.sort_unstable();
        for id in std::mem::take(&mut self.stale) {
            let recurrence = self.tables[id].recurrence;
            self.tables[id].entries = self.entries_by(recurrence, constraints, stop)?;
            self.tables[id].offer = self.offer_by(recurrence, constraints);
            self.tables[id].is_stale = false;
        }
        Ok(())
    }

    fn entries_by(
        &self,
        recurrence: Recurrence,
        constraints: &SetConstraints,
        stop: &Stop,
    ) -> Result<Vec<KnapsackEntry>, Stopped> {
        match recurrence {
            Recurrence::Leaf(v) => Ok(vec![KnapsackEntry::leaf(v, constraints)]),
            Recurrence::Join { left, right } => {
                join(&self.tables[left].entries, &self.tables[right].entries, constraints, stop)
            }
            Recurrence::EdgeAbove { below, weight } => {
                Ok(with_edge_above(&self.tables[below].entries, weight))
            }
        }
    }

    fn offer_by(&self, recurrence: Recurrence, constraints: &SetConstraints) -> Option<OfferedSet> {
        let offers = match recurrence {
            Recurrence::Leaf(_) => return None,
            Recurrence::Join { left, right } => [self.tables[left].offer, self.tables[right].offer],
            Recurrence::EdgeAbove { below, weight } => {
                [self.tables[below].offer, self.best_cut_off(below, weight, constraints)]
            }
        };
        offers.into_iter().flatten().min_by(OfferedSet::compare)
    }

    /// The best of a node's entries as a set by itself, which also cuts the edge above the node.
    fn best_cut_off(
        &self,
        table: TableId,
        edge_weight: Weight,
        constraints: &SetConstraints,
    ) -> Option<OfferedSet> {
        let offers = self.tables[table].entries.iter().enumerate().filter_map(|(index, entry)| {
            let cut = entry.cut + edge_weight;
            let is_wanted = entry.uncovered > 0
                && constraints.allow(entry.weight, cut)
                && constraints.ceiling.admits(cut, entry.uncovered as usize);
            is_wanted.then_some(OfferedSet { cut, uncovered: entry.uncovered, table, entry: index })
        });
        offers.min_by(OfferedSet::compare)
    }

    /// The vertices of an offer, which must be fresh.
    pub fn members(&self, offer: OfferedSet) -> Vec<Vertex> {
        let mut members = Vec::new();
        let mut pending = vec![(offer.table, offer.entry)];
        while let Some((id, entry)) = pending.pop() {
            let table = &self.tables[id];
            match (table.recurrence, table.entries[entry].origin) {
                (Recurrence::Leaf(v), EntryOrigin::Leaf) => members.push(v),
                (Recurrence::Join { left, right }, EntryOrigin::Joined { in_left, in_right }) => {
                    pending.push((left, in_left as usize));
                    pending.push((right, in_right as usize));
                }
                (Recurrence::EdgeAbove { below, .. }, EntryOrigin::EdgeKept { in_below }) => {
                    pending.push((below, in_below as usize));
                }
                (Recurrence::EdgeAbove { .. }, EntryOrigin::EdgeCut) => {}
                _ => unreachable!("an entry comes from its table's recurrence"),
            }
        }
        members
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::super::decomposition_tree::{DecompositionNode, EdgeMetric};
    use super::super::racke::tests::{tree_cut, weighted_graphs};
    use super::super::set_constraints::RatioCeiling;
    use super::*;
    use crate::random::seeded;

    fn constraints(weights: Vec<Weight>, budget: Weight) -> SetConstraints {
        SetConstraints {
            is_terminal: vec![false; weights.len()],
            is_covered: vec![false; weights.len()],
            ceiling: RatioCeiling::lowest(1, weights.iter().copied(), budget),
            weights,
            budget,
            rho: 1500,
            heaviest_cut: 1 << 30,
        }
    }

    fn refresh_until_offered(knapsack: &mut TreeKnapsack, constraints: &mut SetConstraints) {
        knapsack.refresh(constraints, &Stop::default()).unwrap();
        while knapsack.offer().is_none() && constraints.ceiling.ratio < 1000.0 {
            constraints.raise_ceiling();
            knapsack.mark_all_stale();
            knapsack.refresh(constraints, &Stop::default()).unwrap();
        }
    }

    /// The cut per uncovered vertex of `set`, a bit per vertex, if it is allowed and has such a vertex.
    fn scaled_ratio(tree: &DecompositionTree, constraints: &SetConstraints, set: u32) -> Option<Weight> {
        // Divisible by every size up to 8.
        const SCALE: Weight = 840;
        let members = (0..constraints.weights.len()).filter(|v| set >> v & 1 == 1);
        let uncovered = members.clone().filter(|&v| !constraints.is_covered[v]).count() as Weight;
        let terminals = members.clone().filter(|&v| constraints.is_terminal[v]).count();
        let weight = members.map(|v| constraints.weights[v]).sum();
        let cut = tree_cut(tree, set);
        let is_allowed = terminals < 2 && constraints.allow(weight, cut);
        (is_allowed && uncovered > 0).then(|| cut * SCALE / uncovered)
    }

    #[test]
    fn two_sibling_leaves_cost_one_edge_and_all_leaves_nothing() {
        let node = |representative, cut, children| DecompositionNode { representative, cut, children };
        let mut tree = vec![node(0, 0, 1..3), node(0, 1, 3..5), node(2, 1, 5..7)];
        tree.extend((0..4).map(|v| node(v, 1, 0..0)));
        for (budget, cut, size) in [(3, 1, 2), (4, 0, 4)] {
            let mut knapsack = TreeKnapsack::new(&tree, 4);
            refresh_until_offered(&mut knapsack, &mut constraints(vec![1; 4], budget));
            let offer = knapsack.offer().unwrap();
            assert_eq!(offer.cut, cut);
            assert_eq!(knapsack.members(offer).len(), size);
        }
    }

    #[test]
    fn the_offer_has_the_best_ratio_of_all_sets_as_vertices_get_covered() {
        let mut random = seeded(7);
        for graph in weighted_graphs(200) {
            let tree = EdgeMetric::new(&graph).random_tree(&mut random, &Stop::default()).unwrap();
            let weights = graph.vertices().map(|v| graph.vertex_weight(v)).collect();
            let mut constraints = constraints(weights, random.random_range(5..50));
            constraints.is_terminal.fill_with(|| random.random_bool(0.25));
            let mut knapsack = TreeKnapsack::new(&tree, graph.vertex_count());
            for covered in graph.vertices() {
                refresh_until_offered(&mut knapsack, &mut constraints);
                let ratio = |set: u32| scaled_ratio(&tree, &constraints, set);
                let offered = knapsack.offer().map(|offer| knapsack.members(offer));
                let found = offered.map(|members| ratio(members.iter().map(|v| 1 << v).sum()).unwrap());
                let best = (0..1 << graph.vertex_count()).filter_map(ratio).min();
                assert_eq!(found, best, "{graph:?}");
                constraints.is_covered[covered as usize] = true;
                knapsack.mark_stale_above(covered);
            }
        }
    }
}
