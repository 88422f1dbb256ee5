//! The search tree of Theorem 5.1, interleaved with the kernel (Theorem 5.2).
//!
//! In a minimal forbidden subgraph, some vertex v misses s others. A solution joins v to one of them,
//! or parts v from a nearest vertex u and so deletes u's edges towards v. That makes at most
//! 2s + ⌊√s⌋ branches. We add two cut-offs: the bound of `bound`, and that a pair is fixed once it
//! has been edited or an earlier branch has tried it.

use clustercert_checker::{Cost, Vertex};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::adjacency::{Adjacency, Pair, pair};
use super::bound::count_obstacles;
use super::editor::{Checkpoint, Editor, Partition};
use super::forbidden::Forbidden;
use super::rules::{edits_needed, reduce_fully, remove_splexes};
use crate::solvers::effort::Effort;
use crate::stop::{Stop, Stopped};

struct Node {
    checkpoint: Checkpoint,
    /// The reductions know nothing of fixed pairs, so each round of them begins an era without any.
    era: usize,
    fixed_count: usize,
    branches: std::vec::IntoIter<Vec<Pair>>,
}

/// A partition whose cheapest edits are at most `budget`.
pub fn search(
    graph: Adjacency,
    s: usize,
    budget: Cost,
    stop: &Stop,
    effort: &mut Effort,
) -> Result<Option<Partition>, Stopped> {
    let mut editor = Editor::new(graph, s);
    let mut fixed: IndexSet<(usize, Pair), FxBuildHasher> = IndexSet::default();
    let mut path = vec![Node {
        checkpoint: editor.checkpoint(),
        era: 0,
        fixed_count: 0,
        branches: vec![Vec::new()].into_iter(),
    }];
    while let Some(parent) = path.last_mut() {
        let Some(edits) = parent.branches.next() else {
            path.pop();
            continue;
        };
        stop.check()?;
        effort.search_nodes += 1;
        editor.rewind(parent.checkpoint);
        fixed.truncate(parent.fixed_count);
        let mut era = parent.era;
        for &pair in &edits {
            editor.edit(pair);
            fixed.insert((era, pair));
        }
        if edits.len() == 1 {
            parent.fixed_count += 1;
        }

        remove_splexes(&mut editor, &mut effort.steps);
        let too_large = |editor: &Editor| editor.paid + edits_needed(editor.remaining().len(), s) > budget;
        if too_large(&editor) {
            if editor.paid < budget {
                effort.count("interleaved_kernel");
                reduce_fully(&mut editor, stop, &mut effort.steps)?;
                era += 1;
            }
            if too_large(&editor) {
                continue;
            }
        }
        let Some(forbidden) = Forbidden::find(&editor.graph, s) else {
            return Ok(Some(editor.lift(Vec::new())));
        };
        let (left, is_fixed) = (budget - editor.paid, |pair| fixed.contains(&(era, pair)));
        if count_obstacles(&editor.graph, s, is_fixed, left, stop) <= left {
            effort.count("branchings");
            let mut branches = branches(&forbidden);
            branches.retain(|edits| edits.len() as Cost <= left && !edits.iter().copied().any(is_fixed));
            path.push(Node {
                checkpoint: editor.checkpoint(),
                era,
                fixed_count: fixed.len(),
                branches: branches.into_iter(),
            });
        }
    }
    Ok(None)
}

/// Sets of edits, one of which every solution contains. Deletions come first: with a generous
/// budget they lead straight to a solution.
pub fn branches(forbidden: &Forbidden) -> Vec<Vec<Pair>> {
    let (graph, v) = (&forbidden.graph, forbidden.loosest());
    let named = |a: Vertex, b: Vertex| pair(forbidden.vertices[a as usize], forbidden.vertices[b as usize]);
    let order = graph.breadth_first(v, usize::MAX, &mut vec![false; graph.0.len()]);
    let mut distance = vec![usize::MAX; order.len()];
    distance[v as usize] = 0;
    let mut branches = Vec::new();
    for &u in &order[1..] {
        let nearer = graph.of(u).iter().map(|&w| distance[w as usize]).min().expect("the graph is connected");
        distance[u as usize] = nearer + 1;
        branches.push(
            graph.of(u).iter().filter(|&&w| distance[w as usize] == nearer).map(|&w| named(u, w)).collect(),
        );
    }
    branches.extend(order[1 + graph.degree(v)..].iter().map(|&u| vec![named(v, u)]));
    branches
}
