//! The search tree of Theorem 5.1, interleaved with the kernel (Theorem 5.2).
//!
//! In a minimal forbidden subgraph, some vertex v misses s others. A solution joins v to one of them,
//! or parts v from a nearest vertex u and so deletes u's edges towards v. That makes at most
//! 2s + ⌊√s⌋ branches.
//!
//! We add two cut-offs. A node fails if it has more disjoint `obstacles` than budget. And a pair is
//! fixed once it has been edited, since no solution edits a pair twice, or once an earlier branch has
//! edited it alone, since that branch has seen all the solutions that do so.

use clustercert_checker::{Cost, Vertex};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::adjacency::{AdjacencyLists, EditPair, pair};
use super::editor::{ClusterLists, EditorCheckpoint, GraphEditor};
use super::forbidden::ForbiddenSubgraph;
use super::obstacles::count_obstacles;
use super::rules::{edits_needed, reduce_fully, remove_splexes};
use crate::solvers::effort::Effort;
use crate::stop::{Stop, Stopped};

/// A node on the path from the root, with what it takes to return to it.
struct EditingNode {
    checkpoint: EditorCheckpoint,
    /// How often the kernel has run on the way to this node.
    kernel_runs: usize,
    /// How many of the fixed pairs hold for the next branch.
    fixed_count: usize,
    untried_branches: std::vec::IntoIter<Vec<EditPair>>,
}

/// The reductions know nothing of fixed pairs, so a pair is fixed only until the kernel runs again.
#[derive(PartialEq, Eq, Hash)]
struct FixedPair {
    kernel_runs: usize,
    pair: EditPair,
}

/// A partition whose cheapest edits are at most `budget`.
pub fn search(
    graph: AdjacencyLists,
    s: usize,
    budget: Cost,
    stop: &Stop,
    effort: &mut Effort,
) -> Result<Option<ClusterLists>, Stopped> {
    let mut editor = GraphEditor::new(graph, s);
    // In order of insertion, so that backtracking only has to truncate it.
    let mut fixed: IndexSet<FixedPair, FxBuildHasher> = IndexSet::default();
    // The root is reached by a single branch without edits.
    let mut path = vec![EditingNode {
        checkpoint: editor.checkpoint(),
        kernel_runs: 0,
        fixed_count: 0,
        untried_branches: vec![Vec::new()].into_iter(),
    }];
    while let Some(parent) = path.last_mut() {
        let Some(edits) = parent.untried_branches.next() else {
            path.pop();
            continue;
        };
        stop.check()?;
        effort.search_nodes += 1;

        // Return to the parent, and take the branch from there.
        editor.rewind(parent.checkpoint);
        fixed.truncate(parent.fixed_count);
        let mut kernel_runs = parent.kernel_runs;
        for &pair in &edits {
            editor.edit(pair);
            fixed.insert(FixedPair { kernel_runs, pair });
        }
        if edits.len() == 1 {
            // The pair stays fixed in the parent's later branches, which leave it unedited.
            parent.fixed_count += 1;
        }

        remove_splexes(&mut editor, &mut effort.steps);
        if exceeds_kernel_bound(&editor, budget) {
            if editor.paid < budget {
                effort.steps.count("interleaved_kernel");
                reduce_fully(&mut editor, stop, &mut effort.steps)?;
                kernel_runs += 1;
            }
            if exceeds_kernel_bound(&editor, budget) {
                continue;
            }
        }
        let Some(forbidden) = ForbiddenSubgraph::find(&editor.graph, s) else {
            // Rule 1 has removed every vertex.
            return Ok(Some(editor.lift(Vec::new())));
        };

        let budget_left = budget - editor.paid;
        let is_fixed = |pair: EditPair| fixed.contains(&FixedPair { kernel_runs, pair });
        if count_obstacles(&editor.graph, s, is_fixed, budget_left, stop) > budget_left {
            continue;
        }
        effort.steps.count("branchings");
        let mut branches = branches(&forbidden);
        branches.retain(|edits| edits.len() as Cost <= budget_left && !edits.iter().copied().any(is_fixed));
        path.push(EditingNode {
            checkpoint: editor.checkpoint(),
            kernel_runs,
            fixed_count: fixed.len(),
            untried_branches: branches.into_iter(),
        });
    }
    Ok(None)
}

/// Whether more vertices remain than a reduced graph with a solution within the budget can have.
fn exceeds_kernel_bound(editor: &GraphEditor, budget: Cost) -> bool {
    editor.paid + edits_needed(editor.remaining().len(), editor.s) > budget
}

/// Sets of edits, one of which every solution contains. Deletions come first: with a generous
/// budget they lead straight to a solution.
pub fn branches(forbidden: &ForbiddenSubgraph) -> Vec<Vec<EditPair>> {
    let graph = &forbidden.graph;
    let v = forbidden.least_degree_vertex();
    let pair_in_whole_graph =
        |a: Vertex, b: Vertex| pair(forbidden.vertices[a as usize], forbidden.vertices[b as usize]);
    let order = graph.breadth_first(v, graph.vertex_count());

    // The distances from v, of the vertices that the loop has passed.
    let mut distances: Vec<Option<usize>> = vec![None; order.len()];
    distances[v as usize] = Some(0);
    let mut branches = Vec::new();
    for &u in &order[1..] {
        let known_distances = graph.neighbours(u).iter().filter_map(|&w| distances[w as usize]);
        let previous_layer = known_distances.min().expect("the graph is connected");
        distances[u as usize] = Some(previous_layer + 1);
        let towards_v =
            graph.neighbours(u).iter().filter(|&&w| distances[w as usize] == Some(previous_layer));
        branches.push(towards_v.map(|&w| pair_in_whole_graph(u, w)).collect());
    }
    let missed_by_v = &order[1 + graph.degree(v)..];
    for &u in missed_by_v {
        branches.push(vec![pair_in_whole_graph(v, u)]);
    }
    branches
}
