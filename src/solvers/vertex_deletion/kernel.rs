//! A kernel of at most 6k² vertices that is an induced subgraph.
//!
//! The paper cites Abu-Khzam's kernel for 3-Hitting Set, which returns a set system and not a graph.
//! We keep its ideas. Take a maximal family of induced paths of which no two share a pair. A vertex
//! on more than k of them is in every solution, since no other vertex hits two of those. Otherwise k
//! deletions hit at most k² of the paths, which have 3k² vertices and 3k² pairs. Any other vertex
//! forms paths only with pairs of the family, so after a maximum matching of such vertices with
//! those pairs, the unmatched ones can go (a crown). At most 3k² matched ones stay.
//!
//! We never list all paths. Each meets a maximal set of at most k disjoint ones, so reading H_v
//! for their 3k vertices is enough, and the time is linear in the input for a fixed k.

use clustercert_checker::Vertex;
use rustc_hash::FxHashSet;

use super::conflicts::ConflictGraph;
use super::paths::{InducedPath, PathPacking};
use super::preprocessing::preprocess;
use super::view::{GraphView, difference};
use crate::graphs::heaviest_matching;
use crate::solvers::steps::Steps;
use crate::stop::{Stop, Stopped};

/// The kernel has at most this many times k² vertices.
pub const SIZE_FACTOR: usize = 6;

/// Above this budget the family can fill the memory, so a graph within the bound is left as it is.
const LARGE_BUDGET: usize = 256;

pub struct CrownKernel {
    /// In increasing order.
    pub vertices: Vec<Vertex>,
    /// What the forced vertices leave of the budget.
    pub budget: usize,
    /// The vertices that the rules have deleted.
    forced: Vec<Vertex>,
    /// The head of the crown.
    head: Vec<MatchedPair>,
}

/// A pair of the family, and the vertex outside it that is matched to the pair. They form a path.
struct MatchedPair {
    pair: [Vertex; 2],
    mate: Vertex,
}

impl CrownKernel {
    /// Turns a solution of the kernel, in the input's numbers, into one of the input.
    ///
    /// The vertices that were dropped form paths only with pairs of the head, so it is enough to hit
    /// those. A pair that is not hit has its mate in the solution, which pays for the exchange.
    pub fn lift(&self, mut deleted: Vec<Vertex>) -> Vec<Vertex> {
        deleted.retain(|&v| self.head.iter().all(|matched| matched.mate != v));
        for MatchedPair { pair, .. } in &self.head {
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
    mut view: GraphView,
    budget: usize,
    stop: &Stop,
    steps: &mut Steps,
) -> Result<Option<CrownKernel>, Stopped> {
    let mut forced = Vec::new();
    loop {
        let preprocessed = preprocess(&view, PathPacking::new(&view).paths);
        steps.add("one_deletion", preprocessed.deleted.len());
        view.remove(&preprocessed.settled);
        forced.extend(preprocessed.deleted);
        if forced.len() + preprocessed.paths.len() > budget {
            return Ok(None);
        }

        let k = budget - forced.len();
        let vertices = view.vertices();
        if k > LARGE_BUDGET && vertices.len().div_ceil(SIZE_FACTOR * k) <= k {
            return Ok(Some(CrownKernel { vertices, budget: k, forced, head: Vec::new() }));
        }

        let family = PathFamily::new(&mut view, &preprocessed.paths, k, stop)?;
        if !family.forced.is_empty() {
            steps.add("kernel_forced", family.forced.len());
            forced.extend(family.forced);
            continue;
        }
        if family.paths.len() > k * k {
            return Ok(None);
        }
        let head = remove_crown(&mut view, &family.paths, stop)?;
        steps.add("kernel_crown", head.len());
        return Ok(Some(CrownKernel { vertices: view.vertices(), budget: k, forced, head }));
    }
}

/// The smaller vertex first.
fn sorted_pair(u: Vertex, v: Vertex) -> [Vertex; 2] {
    [u.min(v), u.max(v)]
}

fn pairs_of([a, b, c]: InducedPath) -> [[Vertex; 2]; 3] {
    [sorted_pair(a, b), sorted_pair(a, c), sorted_pair(b, c)]
}

/// Induced paths of which no two share a pair. The family is maximal if it forces no vertex.
struct PathFamily {
    paths: Vec<InducedPath>,
    used_pairs: FxHashSet<[Vertex; 2]>,
    /// For each vertex, the number of paths that it is on.
    path_counts: Vec<usize>,
    /// The vertices that are on more paths than the budget.
    forced: Vec<Vertex>,
}

impl PathFamily {
    /// Adds paths greedily through each vertex of `disjoint`, and removes forced vertices from the view.
    fn new(
        view: &mut GraphView,
        disjoint: &[InducedPath],
        budget: usize,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let mut family = Self {
            paths: Vec::new(),
            used_pairs: FxHashSet::default(),
            path_counts: vec![0; view.stored.vertex_count()],
            forced: Vec::new(),
        };
        for &v in disjoint.iter().flatten() {
            stop.check()?;
            if view.contains(v) {
                let first_new = family.forced.len();
                family.add_paths_through_centre(&ConflictGraph::new(view, v), budget);
                view.remove(&family.forced[first_new..]);
            }
        }
        Ok(family)
    }

    fn add_paths_through_centre(&mut self, conflicts: &ConflictGraph, budget: usize) {
        let v = conflicts.centre;
        for u in conflicts.near_ends() {
            if self.used_pairs.contains(&sorted_pair(u, v)) {
                continue;
            }
            let mut paths = conflicts.neighbours(u).map(|w| [v, u, w]);
            let Some(path) = paths.find(|&path| self.shares_no_pair(path)) else {
                continue;
            };
            self.add(path, budget);
            if self.path_counts[v as usize] > budget {
                break;
            }
        }
    }

    fn shares_no_pair(&self, path: InducedPath) -> bool {
        pairs_of(path).iter().all(|pair| !self.used_pairs.contains(pair))
    }

    fn add(&mut self, path: InducedPath, budget: usize) {
        self.paths.push(path);
        self.used_pairs.extend(pairs_of(path));
        for v in path {
            self.path_counts[v as usize] += 1;
            if self.path_counts[v as usize] == budget + 1 {
                self.forced.push(v);
            }
        }
    }
}

/// Removes the vertices outside the family that a maximum matching leaves over. Returns the crown's
/// head: the pairs that alternating paths reach from them.
fn remove_crown(
    view: &mut GraphView,
    family: &[InducedPath],
    stop: &Stop,
) -> Result<Vec<MatchedPair>, Stopped> {
    let n = view.stored.vertex_count();
    let outside = view.without(family.as_flattened());
    let outside_vertices = outside.vertices();
    let pairs: Vec<_> = family.iter().flat_map(|&path| pairs_of(path)).collect();

    // The nodes of the bipartite graph are the pairs, and then the vertices.
    let node_of = |v: Vertex| pairs.len() + v as usize;
    let mut edges = Vec::new();
    let mut pairs_next_to = vec![Vec::new(); n];
    for (index, &pair) in pairs.iter().enumerate() {
        stop.check()?;
        // With more vertices than there are pairs, one stays unmatched; further ones change nothing.
        for v in completions_of(pair, &outside, &outside_vertices).into_iter().take(pairs.len() + 1) {
            edges.push((index, node_of(v), 1));
            pairs_next_to[v as usize].push(index);
        }
    }
    let mates = heaviest_matching(pairs.len() + n, &edges, 0);

    let mut unmatched = outside_vertices;
    unmatched.retain(|&v| mates[node_of(v)].is_none());
    view.remove(&unmatched);

    let mut head = Vec::new();
    let mut in_head = vec![false; pairs.len()];
    let mut stack = unmatched;
    while let Some(v) = stack.pop() {
        for &index in &pairs_next_to[v as usize] {
            if !in_head[index] {
                in_head[index] = true;
                let node = mates[index].expect("the matching is maximum");
                let mate = (node - pairs.len()) as Vertex;
                head.push(MatchedPair { pair: pairs[index], mate });
                stack.push(mate);
            }
        }
    }
    Ok(head)
}

/// The vertices of the view that form an induced path with the pair. `vertices` lists the view.
fn completions_of([a, b]: [Vertex; 2], view: &GraphView, vertices: &[Vertex]) -> Vec<Vertex> {
    let neighbours = |v| view.neighbours_among(v, vertices, |u| view.contains(u)).collect::<Vec<_>>();
    let next_to_a = neighbours(a);
    let next_to_b = neighbours(b);
    let only_next_to_a: Vec<_> = difference(&next_to_a, &next_to_b).collect();
    if view.adjacent(a, b) {
        // Those adjacent to exactly one of the two.
        difference(&next_to_b, &next_to_a).chain(only_next_to_a).collect()
    } else {
        // Those adjacent to both.
        difference(&next_to_a, &only_next_to_a).collect()
    }
}
