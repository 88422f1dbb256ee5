//! The search tree of Section 4.4, with O(1.9102^k) nodes of linear time each.
//!
//! A vertex v is either deleted or kept, and keeping it leads to the efficient branching on H_v.
//! Where H_v has a small cover or is a skein, Lemmas 9 to 12 drop or strengthen the first branch.
//! We add one cut-off: a node fails if it has more disjoint paths than budget.

use clustercert_checker::Vertex;

use super::conflicts::Conflicts;
use super::paths::{Packing, Path, preprocess};
use super::view::View;
use crate::solvers::effort::Effort;
use crate::stop::{Stop, Stopped};

pub struct Branch {
    delete: Vec<Vertex>,
    /// The vertex whose conflicts are being covered.
    keep: Option<Vertex>,
}

/// At most `budget` vertices whose deletion leaves disjoint cliques.
pub fn search(
    mut view: View,
    budget: usize,
    stop: &Stop,
    effort: &mut Effort,
) -> Result<Option<Vec<Vertex>>, Stopped> {
    let (mut removed, mut deleted): (Vec<Vertex>, Vec<Vertex>) = (Vec::new(), Vec::new());
    let mut open = vec![(Branch { delete: Vec::new(), keep: None }, 0, 0)];
    while let Some((branch, removed_count, deleted_count)) = open.pop() {
        stop.check()?;
        effort.search_nodes += 1;
        removed.drain(removed_count..).for_each(|v| view.present[v as usize] = true);
        deleted.truncate(deleted_count);
        view.remove(&branch.delete);
        removed.extend(&branch.delete);
        deleted.extend(&branch.delete);

        let paths = Packing::new(&view).paths;
        if deleted.len() + paths.len() > budget {
            continue;
        }
        let mut branches =
            branch.keep.map_or_else(Vec::new, |v| cover_conflicts(&Conflicts::new(&view, v), v, effort));
        if branches.is_empty() {
            // Each deletion here replaces one of the paths, so the budget still holds.
            let simple = preprocess(&view, paths);
            effort.steps.add("one_deletion", simple.deleted.len());
            view.remove(&simple.settled);
            removed.extend(simple.settled);
            deleted.extend(simple.deleted);
            let Some(v) = pivot(&view, &simple.paths) else { return Ok(Some(deleted)) };
            branches = keep_or_delete(&view, v, effort);
        }
        let affordable = branches.into_iter().filter(|branch| deleted.len() + branch.delete.len() <= budget);
        open.extend(affordable.rev().map(|branch| (branch, removed.len(), deleted.len())));
    }
    Ok(None)
}

/// Any vertex will do. One with many stored neighbours tends to be costly to keep. But if another on
/// its path has a skein, Case 1 keeps that one without a second branch.
fn pivot(view: &View, paths: &[Path]) -> Option<Vertex> {
    let degree = |&v: &Vertex| view.stored.neighbours(v).iter().filter(|&&u| view.contains(u)).count();
    let busiest = paths.iter().flatten().copied().max_by_key(degree)?;
    let path = paths.iter().find(|path| path.contains(&busiest))?;
    // The middle of a seagull of H_v has v's neighbours and two more, which spares most tests.
    let has_skein = |v: &Vertex| degree(v) + 2 == degree(&busiest) && Conflicts::new(view, *v).is_skein();
    Some(path.iter().copied().find(has_skein).unwrap_or(busiest))
}

/// The next step on H_v. No branches if v has no conflict.
fn cover_conflicts(conflicts: &Conflicts, v: Vertex, effort: &mut Effort) -> Vec<Branch> {
    let Some((rule, sets)) = conflicts.step() else { return Vec::new() };
    effort.count(rule);
    sets.into_iter().map(|delete| Branch { delete, keep: Some(v) }).collect()
}

/// Cases 1 to 3. The graph is preprocessed.
pub fn keep_or_delete(view: &View, v: Vertex, effort: &mut Effort) -> Vec<Branch> {
    let conflicts = Conflicts::new(view, v);
    let (case, without_v) = match conflicts.small_cover().as_deref() {
        Some([_]) => ("case_1", None),
        _ if conflicts.is_skein() => ("case_1_skein", None),
        Some(cover) => {
            let mut rest = view.clone();
            rest.remove(&[v]);
            let in_conflict = |&w: &Vertex| Conflicts::new(&rest, w).near_ends().next().is_some();
            let w =
                cover.iter().copied().find(in_conflict).expect("Lemma 11 promises one after preprocessing");
            ("case_2", Some(Branch { delete: vec![v], keep: Some(w) }))
        }
        None => ("case_3", Some(Branch { delete: vec![v], keep: None })),
    };
    effort.count(case);
    without_v.into_iter().chain(cover_conflicts(&conflicts, v, effort)).collect()
}
