//! The entries of `tree_knapsack`'s tables, and the recurrences that make them.
//!
//! An entry describes a connected part of the tree that holds the table's node. One entry *dominates*
//! another if it is no worse in weight, cut, uncovered vertices and terminals. It can then stand in
//! for the other in any set, so the other is dropped. Every table is in order of weight.

use std::cmp::Reverse;

use clustercert_checker::{Vertex, Weight};

use super::set_constraints::SetConstraints;
use super::tuning::MOST_UNSORTED_ENTRIES;
use crate::stop::{Stop, Stopped};

/// The positions, in the tables below, of the entries that one is made of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum EntryOrigin {
    Leaf,
    Joined { in_left: u32, in_right: u32 },
    EdgeKept { in_below: u32 },
    EdgeCut,
}

#[derive(Clone, Copy)]
pub struct KnapsackEntry {
    /// Of the part's vertices.
    pub weight: Weight,
    /// Of the tree edges that leave the part downwards.
    pub cut: Weight,
    pub uncovered: u32,
    has_terminal: bool,
    pub origin: EntryOrigin,
}

impl KnapsackEntry {
    pub fn leaf(v: Vertex, constraints: &SetConstraints) -> Self {
        Self {
            weight: constraints.weights[v as usize],
            cut: 0,
            uncovered: u32::from(!constraints.is_covered[v as usize]),
            has_terminal: constraints.is_terminal[v as usize],
            origin: EntryOrigin::Leaf,
        }
    }
}

/// What a node can add to its parent's part: the cut edge between them, or any of its own parts.
pub fn with_edge_above(below: &[KnapsackEntry], edge_weight: Weight) -> Vec<KnapsackEntry> {
    let origin = EntryOrigin::EdgeCut;
    let mut entries = Vec::with_capacity(below.len() + 1);
    entries.push(KnapsackEntry { weight: 0, cut: edge_weight, uncovered: 0, has_terminal: false, origin });
    for (in_below, &entry) in (0..).zip(below) {
        entries.push(KnapsackEntry { origin: EntryOrigin::EdgeKept { in_below }, ..entry });
    }
    entries
}

/// The useful sums of an entry from each table.
pub fn join(
    left: &[KnapsackEntry],
    right: &[KnapsackEntry],
    constraints: &SetConstraints,
    stop: &Stop,
) -> Result<Vec<KnapsackEntry>, Stopped> {
    stop.check()?;
    let mut entries = Vec::new();
    let mut count_after_drop = 0;
    for (in_left, a) in (0..).zip(left) {
        for (in_right, b) in (0..).zip(right) {
            let weight = a.weight + b.weight;
            if weight > constraints.budget {
                break;
            }
            if a.has_terminal && b.has_terminal {
                continue;
            }
            let cut = a.cut + b.cut;
            let uncovered = a.uncovered + b.uncovered;
            if constraints.might_allow(weight, cut, uncovered as usize) {
                let has_terminal = a.has_terminal || b.has_terminal;
                let origin = EntryOrigin::Joined { in_left, in_right };
                entries.push(KnapsackEntry { weight, cut, uncovered, has_terminal, origin });
            }
        }
        if entries.len() > 2 * count_after_drop + MOST_UNSORTED_ENTRIES {
            stop.check()?;
            drop_dominated(&mut entries);
            count_after_drop = entries.len();
        }
    }
    drop_dominated(&mut entries);
    entries.shrink_to_fit();
    Ok(entries)
}

/// Sorts the entries so that each comes after those that dominate it, and keeps the undominated.
fn drop_dominated(entries: &mut Vec<KnapsackEntry>) {
    // The origin settles ties, so that the result does not depend on the sorting algorithm.
    entries.sort_unstable_by_key(|entry| {
        (entry.weight, entry.cut, Reverse(entry.uncovered), entry.has_terminal, entry.origin)
    });
    let most_uncovered = entries.iter().map(|entry| entry.uncovered as usize).max().unwrap_or(0);
    // `least_cuts[t][u]` is among the entries so far with at most t terminals and at least u uncovered
    // vertices, so it rises with u.
    let mut least_cuts = [vec![Weight::MAX; most_uncovered + 1], vec![Weight::MAX; most_uncovered + 1]];
    let mut kept = 0;
    for position in 0..entries.len() {
        let entry = entries[position];
        let terminals = usize::from(entry.has_terminal);
        let uncovered = entry.uncovered as usize;
        if least_cuts[terminals][uncovered] <= entry.cut {
            continue;
        }
        for row in &mut least_cuts[terminals..] {
            for least in row[..=uncovered].iter_mut().rev() {
                if *least <= entry.cut {
                    break;
                }
                *least = entry.cut;
            }
        }
        entries[kept] = entry;
        kept += 1;
    }
    entries.truncate(kept);
}
