//! A kernel of at most 6k² vertices that is an induced subgraph.
//!
//! The paper cites Abu-Khzam's kernel for 3-Hitting Set, which returns a set system and not a graph.
//! We keep its ideas. Take a maximal family of induced paths of which no two share a pair. A vertex
//! on more than k of them is in every solution; otherwise there are at most k². Any other vertex
//! forms paths only with pairs of the family, so after a maximum matching of such vertices with
//! those pairs, the unmatched ones can go (a crown).
//!
//! We never list all paths. Each meets a maximal set of at most k disjoint ones, so reading H_v
//! for their 3k vertices is enough, and the time is linear in the input for a fixed k.

use clustercert_checker::Vertex;
use rustc_hash::FxHashSet;

use super::conflicts::Conflicts;
use super::paths::{Packing, Path, preprocess};
use super::view::{View, difference};
use crate::graphs::heaviest_matching;
use crate::solvers::steps::Steps;
use crate::stop::{Stop, Stopped};

/// Above this budget the family can fill the memory, so a graph within the bound is left as it is.
const LARGE_BUDGET: usize = 256;

pub struct Reduced {
    /// The kernel's vertices, in increasing order.
    pub vertices: Vec<Vertex>,
    pub budget: usize,
    forced: Vec<Vertex>,
    /// The crown's head: each pair with the vertex matched to it.
    head: Vec<([Vertex; 2], Vertex)>,
}

impl Reduced {
    /// Turns a solution of the kernel, in the input's numbers, into one of the input. A pair of the
    /// head that is not hit has its matched vertex in the solution, which pays for the exchange.
    pub fn lift(&self, mut deleted: Vec<Vertex>) -> Vec<Vertex> {
        deleted.retain(|&v| self.head.iter().all(|&(_, matched)| matched != v));
        for (pair, _) in &self.head {
            if !pair.iter().any(|end| deleted.contains(end)) {
                deleted.push(pair[0]);
            }
        }
        deleted.extend(&self.forced);
        deleted
    }
}

/// The kernel, unless there is no solution within the budget.
pub fn kernelise(
    mut view: View,
    budget: usize,
    stop: &Stop,
    steps: &mut Steps,
) -> Result<Option<Reduced>, Stopped> {
    let mut forced = Vec::new();
    loop {
        let simple = preprocess(&view, Packing::new(&view).paths);
        steps.add("one_deletion", simple.deleted.len());
        view.remove(&simple.settled);
        forced.extend(simple.deleted);
        if forced.len() + simple.paths.len() > budget {
            return Ok(None);
        }
        let budget = budget - forced.len();
        let vertices = view.vertices();
        if budget > LARGE_BUDGET && vertices.len().div_ceil(6 * budget) <= budget {
            return Ok(Some(Reduced { vertices, budget, forced, head: Vec::new() }));
        }
        let (family, crowded) = pair_disjoint_paths(&mut view, &simple.paths, budget, stop)?;
        if !crowded.is_empty() {
            steps.add("kernel_forced", crowded.len());
            forced.extend(crowded);
        } else if family.len() > budget * budget {
            return Ok(None);
        } else {
            let head = remove_crown(&mut view, &family, stop)?;
            steps.add("kernel_crown", head.len());
            return Ok(Some(Reduced { vertices: view.vertices(), budget, forced, head }));
        }
    }
}

fn pairs([a, b, c]: Path) -> [[Vertex; 2]; 3] {
    [[a, b], [a, c], [b, c]].map(|[u, v]| [u.min(v), u.max(v)])
}

/// A family of paths that share no pair, and the vertices on more than `budget` of them, which it
/// removes. The family is maximal if there are no such vertices.
fn pair_disjoint_paths(
    view: &mut View,
    disjoint: &[Path],
    budget: usize,
    stop: &Stop,
) -> Result<(Vec<Path>, Vec<Vertex>), Stopped> {
    let (mut family, mut crowded, mut used) = (Vec::new(), Vec::new(), FxHashSet::default());
    let mut load = vec![0; view.present.len()];
    for &v in disjoint.iter().flatten() {
        stop.check()?;
        if !view.contains(v) {
            continue;
        }
        let (conflicts, known) = (Conflicts::new(view, v), crowded.len());
        for u in conflicts.near_ends() {
            if used.contains(&[u.min(v), u.max(v)]) {
                continue;
            }
            let mut paths = conflicts.neighbours(u).map(|w| [v, u, w]);
            let Some(path) = paths.find(|&path| pairs(path).iter().all(|pair| !used.contains(pair))) else {
                continue;
            };
            used.extend(pairs(path));
            family.push(path);
            for end in path {
                load[end as usize] += 1;
                if load[end as usize] == budget + 1 {
                    crowded.push(end);
                }
            }
            if load[v as usize] > budget {
                break;
            }
        }
        view.remove(&crowded[known..]);
    }
    Ok((family, crowded))
}

/// Removes the vertices outside the family that a maximum matching leaves over. Returns the pairs
/// that alternating paths reach from them.
fn remove_crown(
    view: &mut View,
    family: &[Path],
    stop: &Stop,
) -> Result<Vec<([Vertex; 2], Vertex)>, Stopped> {
    let mut rest = view.clone();
    family.iter().for_each(|path| rest.remove(path));
    let outside = rest.vertices();
    let all_pairs: Vec<_> = family.iter().flat_map(|&path| pairs(path)).collect();
    let first = all_pairs.len();
    let mut edges = Vec::new();
    for (index, &[a, b]) in all_pairs.iter().enumerate() {
        stop.check()?;
        let [of_a, of_b] =
            [a, b].map(|end| rest.among(end, true, &outside, |u| rest.contains(u)).collect::<Vec<_>>());
        let only_a: Vec<_> = difference(of_a.iter().copied(), &of_b).collect();
        let thirds: Vec<_> = match view.adjacent(a, b) {
            true => difference(of_b.iter().copied(), &of_a).chain(only_a).collect(),
            false => difference(of_a.iter().copied(), &only_a).collect(),
        };
        // With more vertices than there are pairs, one stays unmatched; further ones change nothing.
        edges.extend(thirds.into_iter().take(first + 1).map(|u| (index, first + u as usize, 1)));
    }
    let mate = heaviest_matching(first + view.present.len(), &edges, 0);
    let mut pairs_of = vec![Vec::new(); view.present.len()];
    edges.iter().for_each(|&(pair, node, _)| pairs_of[node - first].push(pair));
    let mut open = outside;
    open.retain(|&u| mate[first + u as usize].is_none());
    view.remove(&open);
    let (mut head, mut reached) = (Vec::new(), vec![false; first]);
    while let Some(u) = open.pop() {
        for &pair in &pairs_of[u as usize] {
            if !std::mem::replace(&mut reached[pair], true) {
                let matched = (mate[pair].expect("the matching is maximum") - first) as Vertex;
                head.push((all_pairs[pair], matched));
                open.push(matched);
            }
        }
    }
    Ok(head)
}
