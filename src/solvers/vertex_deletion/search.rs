//! The search tree of Section 4.4, with O(1.9102^k) nodes of linear time each.
//!
//! A vertex v is either deleted or kept. To keep it, the search covers its conflicts by the rules of
//! `conflicts`, and picks a new vertex only when none is left. Where H_v has a small cover or is a
//! skein, Lemmas 9 to 12 drop or strengthen the branch that deletes v.
//!
//! We add one cut-off: a node fails if it has more disjoint paths than budget.

use clustercert_checker::Vertex;

use super::conflicts::ConflictGraph;
use super::paths::{InducedPath, PathPacking};
use super::preprocessing::preprocess;
use super::view::GraphView;
use crate::solvers::effort::Effort;
use crate::solvers::steps::Steps;
use crate::stop::{Stop, Stopped};

#[derive(Default)]
pub struct DeletionBranch {
    delete: Vec<Vertex>,
    /// The vertex whose conflicts are being covered.
    keep: Option<Vertex>,
}

/// A branch that waits on the stack, with the lengths that `removed` and `deleted` had at its parent.
#[derive(Default)]
struct PendingDeletion {
    branch: DeletionBranch,
    removed_count: usize,
    deleted_count: usize,
}

/// At most `budget` vertices whose deletion leaves disjoint cliques.
pub fn search(
    mut view: GraphView,
    budget: usize,
    stop: &Stop,
    effort: &mut Effort,
) -> Result<Option<Vec<Vertex>>, Stopped> {
    // The solution so far.
    let mut deleted: Vec<Vertex> = Vec::new();
    // What has left the view: the deleted vertices, and the components that are solved.
    let mut removed: Vec<Vertex> = Vec::new();
    let mut pending = vec![PendingDeletion::default()];
    while let Some(PendingDeletion { branch, removed_count, deleted_count }) = pending.pop() {
        stop.check()?;
        effort.search_nodes += 1;

        // Return to the parent, and take the branch from there.
        view.restore(&removed[removed_count..]);
        removed.truncate(removed_count);
        deleted.truncate(deleted_count);
        view.remove(&branch.delete);
        removed.extend(&branch.delete);
        deleted.extend(&branch.delete);

        let paths = PathPacking::new(&view).paths;
        if deleted.len() + paths.len() > budget {
            continue;
        }
        let mut branches = match branch.keep {
            Some(kept) => cover_conflicts(&ConflictGraph::new(&view, kept), &mut effort.steps),
            None => Vec::new(),
        };
        if branches.is_empty() {
            // Each deletion here replaces one of the paths, so the budget still holds.
            let preprocessed = preprocess(&view, paths);
            effort.steps.add("one_deletion", preprocessed.deleted.len());
            view.remove(&preprocessed.settled);
            removed.extend(preprocessed.settled);
            deleted.extend(preprocessed.deleted);
            let Some(v) = branching_vertex(&view, &preprocessed.paths) else {
                return Ok(Some(deleted));
            };
            branches = keep_or_delete(&view, v, &mut effort.steps);
        }
        for branch in branches.into_iter().rev() {
            if deleted.len() + branch.delete.len() <= budget {
                pending.push(PendingDeletion {
                    branch,
                    removed_count: removed.len(),
                    deleted_count: deleted.len(),
                });
            }
        }
    }
    Ok(None)
}

/// A vertex of the paths, unless there are none.
///
/// Any would be correct. One with many stored neighbours tends to be costly to keep. But if another on
/// its path has a skein, Case 1 keeps that one without a second branch.
fn branching_vertex(view: &GraphView, paths: &[InducedPath]) -> Option<Vertex> {
    let degree = |v: Vertex| view.stored.neighbours(v).iter().filter(|&&u| view.contains(u)).count();
    let highest = paths.iter().flatten().copied().max_by_key(|&v| degree(v))?;
    let path = paths.iter().find(|path| path.contains(&highest))?;
    // The middle of a seagull of H_v has v's neighbours and two more, which spares most tests.
    let has_skein = |v: Vertex| degree(v) + 2 == degree(highest) && ConflictGraph::new(view, v).is_skein();
    Some(path.iter().copied().find(|&v| has_skein(v)).unwrap_or(highest))
}

/// The branches of the next rule on H_v, all of which keep v. There are none if v has no conflict.
fn cover_conflicts(conflicts: &ConflictGraph, steps: &mut Steps) -> Vec<DeletionBranch> {
    let Some(branching) = conflicts.branching() else {
        return Vec::new();
    };
    steps.count(branching.rule);
    let keep = Some(conflicts.centre);
    branching.alternatives.into_iter().map(|delete| DeletionBranch { delete, keep }).collect()
}

/// Cases 1 to 3, for a graph that is preprocessed. The branch that deletes v, if any, comes first.
pub fn keep_or_delete(view: &GraphView, v: Vertex, steps: &mut Steps) -> Vec<DeletionBranch> {
    let conflicts = ConflictGraph::new(view, v);
    let mut branches = Vec::new();
    match conflicts.small_cover().as_deref() {
        // In Case 1, some best solution keeps v.
        Some([_]) => steps.count("case_1"),
        // A skein may have a cover of two, but Case 2 on it would break the time bound.
        _ if conflicts.is_skein() => steps.count("case_1_skein"),
        // If every best solution deletes v, then none of them deletes a vertex of this cover.
        Some(cover) => {
            steps.count("case_2");
            let rest = view.without(&[v]);
            let in_conflict = cover.iter().copied().find(|&w| ConflictGraph::new(&rest, w).has_conflict());
            let kept = in_conflict.expect("Lemma 11 promises one after preprocessing");
            branches.push(DeletionBranch { delete: vec![v], keep: Some(kept) });
        }
        None => {
            steps.count("case_3");
            branches.push(DeletionBranch { delete: vec![v], keep: None });
        }
    }
    branches.extend(cover_conflicts(&conflicts, steps));
    branches
}
