//! The conflict graph H_v, and the rules that branch on its vertex covers (Sections 4.2, 4.3 and 5.2).
//!
//! Two vertices conflict if they form an induced path with the centre v, so a solution that keeps v
//! covers every conflict. Near vertices are v's neighbours (N1), and far ones are all others (N2, and
//! those without a conflict). Two near vertices conflict if they are not adjacent, and a near and a far
//! one if they are. The cover in such a solution can be exchanged for any other that holds the same far
//! vertices or more (Lemma 7), so the rules prefer far vertices.
//!
//! H_v can have quadratically many edges: we hold only its degrees, and read neighbours off the graph
//! on demand.

use clustercert_checker::Vertex;
use itertools::Either;

use super::view::{GraphView, difference};

pub struct ConflictGraph<'a> {
    view: &'a GraphView<'a>,
    pub centre: Vertex,
    is_near: Vec<bool>,
    near: Vec<Vertex>,
    far: Vec<Vertex>,
    /// Each vertex's number of conflicts.
    degrees: Vec<usize>,
}

/// What one of Rules 1 to 5 says.
#[derive(Debug, PartialEq, Eq)]
pub struct CoverBranching {
    pub rule: &'static str,
    /// If a best solution keeps the centre, then one such solution contains one of these sets.
    pub alternatives: Vec<Vec<Vertex>>,
}

/// A component of H_v in which near and far vertices alternate.
#[derive(Default)]
struct AlternatingComponent {
    near: Vec<Vertex>,
    far: Vec<Vertex>,
}

impl<'a> ConflictGraph<'a> {
    pub fn new(view: &'a GraphView<'a>, centre: Vertex) -> Self {
        let n = view.stored.vertex_count();
        let mut others = view.vertices();
        others.retain(|&u| u != centre);
        let near: Vec<_> = view.neighbours_among(centre, &others, |u| view.contains(u)).collect();
        let far: Vec<_> = difference(&others, &near).collect();
        let mut is_near = vec![false; n];
        for &u in &near {
            is_near[u as usize] = true;
        }

        // A vertex's neighbours in a set of this size, from its stored neighbours there.
        let in_view = |stored: usize, size: usize| if view.complemented { size - stored } else { stored };
        let mut degrees = vec![0; n];
        for &u in &near {
            let mut stored_near = 0;
            let mut stored_far = 0;
            for &w in view.stored.neighbours(u) {
                if is_near[w as usize] {
                    stored_near += 1;
                } else if w != centre && view.contains(w) {
                    stored_far += 1;
                    degrees[w as usize] += 1;
                }
            }
            let other_near = near.len() - 1;
            let near_conflicts = other_near - in_view(stored_near, other_near);
            degrees[u as usize] = near_conflicts + in_view(stored_far, far.len());
        }
        // So far, a far vertex has counted its stored neighbours among the near ones.
        for &w in &far {
            degrees[w as usize] = in_view(degrees[w as usize], near.len());
        }
        Self { view, centre, is_near, near, far, degrees }
    }

    fn degree(&self, u: Vertex) -> usize {
        self.degrees[u as usize]
    }

    fn is_near(&self, u: Vertex) -> bool {
        self.is_near[u as usize]
    }

    fn is_far(&self, u: Vertex) -> bool {
        self.view.contains(u) && !self.is_near(u) && u != self.centre
    }

    /// The near vertices that have a conflict. Every conflict has such an end.
    pub fn near_ends(&self) -> impl Iterator<Item = Vertex> {
        self.near.iter().copied().filter(|&u| self.degree(u) > 0)
    }

    pub fn has_conflict(&self) -> bool {
        self.near_ends().next().is_some()
    }

    /// The vertices that conflict with u, the near ones first.
    pub fn neighbours(&self, u: Vertex) -> impl Iterator<Item = Vertex> {
        if self.is_near(u) {
            let near = self.view.non_neighbours_among(u, &self.near, |w| self.is_near(w));
            let far = self.view.neighbours_among(u, &self.far, |w| self.is_far(w));
            Either::Left(near.chain(far))
        } else {
            Either::Right(self.view.neighbours_among(u, &self.near, |w| self.is_near(w)))
        }
    }

    /// A minimum vertex cover, if it has one or two vertices (Lemma 15).
    pub fn small_cover(&self) -> Option<Vec<Vertex>> {
        let edge_count = self.degrees.iter().sum::<usize>() / 2;
        // Every cover holds an end of this edge.
        let near_end = self.near_ends().next()?;
        let ends = [near_end, self.neighbours(near_end).next()?];
        if let Some(&only) = ends.iter().find(|&&u| self.degree(u) == edge_count) {
            return Some(vec![only]);
        }
        for first in ends {
            let edges_left = edge_count - self.degree(first);
            let mut degrees_left = self.degrees.clone();
            degrees_left[first as usize] = 0;
            for u in self.neighbours(first) {
                degrees_left[u as usize] -= 1;
            }
            if let Some(second) = degrees_left.iter().position(|&degree| degree == edges_left) {
                return Some(vec![first, second as Vertex]);
            }
        }
        None
    }

    /// Whether the conflicts form a skein: disjoint seagulls, which is the paper's word for a path
    /// from far over near to far.
    pub fn is_skein(&self) -> bool {
        let is_far_leaf = |w| !self.is_near(w) && self.degree(w) == 1;
        self.near_ends().all(|u| self.degree(u) == 2 && self.neighbours(u).all(is_far_leaf))
    }

    /// The first of Rules 1 to 5 that applies, unless no conflict is left.
    pub fn branching(&self) -> Option<CoverBranching> {
        let neighbours = |u: Vertex| self.neighbours(u).collect::<Vec<_>>();

        // Rule 1: a cover holds a vertex or all its neighbours.
        let highest = self.near.iter().chain(&self.far).copied().max_by_key(|&u| self.degree(u))?;
        if self.degree(highest) >= 3 {
            return Some(CoverBranching {
                rule: "rule_1",
                alternatives: vec![vec![highest], neighbours(highest)],
            });
        }
        // Rule 2: the neighbour of a near leaf covers all that the leaf does.
        if let Some(leaf) = self.near_ends().find(|&u| self.degree(u) == 1) {
            return Some(CoverBranching { rule: "rule_2", alternatives: vec![neighbours(leaf)] });
        }
        // Rule 3: two near vertices conflict. A cover with both can trade one for its other neighbour.
        for u in self.near_ends() {
            if let Some(w) = self.neighbours(u).find(|&w| self.is_near(w)) {
                return Some(CoverBranching {
                    rule: "rule_3",
                    alternatives: vec![neighbours(w), neighbours(u)],
                });
            }
        }
        self.branching_on_cycle_or_path()
    }

    /// Rules 4 and 5. What Rules 1 to 3 leave alternates between near and far: it consists of cycles,
    /// and of paths with two far ends.
    fn branching_on_cycle_or_path(&self) -> Option<CoverBranching> {
        let mut seen = vec![false; self.degrees.len()];
        let mut longest_path: Option<AlternatingComponent> = None;
        for first in self.near_ends() {
            if seen[first as usize] {
                continue;
            }
            let component = self.component_of(first, &mut seen);
            // Rule 4: the far half of a cycle is a minimum cover of it.
            if component.near.len() == component.far.len() {
                return Some(CoverBranching { rule: "rule_4", alternatives: vec![component.far] });
            }
            if longest_path.as_ref().is_none_or(|path| component.near.len() > path.near.len()) {
                longest_path = Some(component);
            }
        }
        // Rule 5: the near vertices are the path's only minimum cover. The far ones are one more, and
        // as good as any other cover.
        longest_path.map(|path| CoverBranching { rule: "rule_5", alternatives: vec![path.near, path.far] })
    }

    fn component_of(&self, first: Vertex, seen: &mut [bool]) -> AlternatingComponent {
        let mut component = AlternatingComponent::default();
        let mut stack = vec![first];
        while let Some(u) = stack.pop() {
            if seen[u as usize] {
                continue;
            }
            seen[u as usize] = true;
            if self.is_near(u) {
                component.near.push(u);
            } else {
                component.far.push(u);
            }
            stack.extend(self.neighbours(u));
        }
        component
    }
}
