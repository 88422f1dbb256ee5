//! The graph H_v, and the rules that branch on its vertex covers (Sections 4.2, 4.3 and 5.2).
//!
//! Two vertices conflict if they form an induced path with v, so a solution that keeps v covers
//! every conflict. H_v can have quadratically many edges: we hold only its degrees, and read
//! neighbours off the graph on demand. Near vertices are v's neighbours (N1), and far ones are all
//! others (N2, and isolated vertices). Deleting a far vertex is never worse than a near one.

use clustercert_checker::Vertex;

use super::view::{View, difference};

pub struct Conflicts<'a> {
    view: &'a View<'a>,
    centre: Vertex,
    is_near: Vec<bool>,
    near: Vec<Vertex>,
    far: Vec<Vertex>,
    degrees: Vec<usize>,
}

/// A rule's name, and the sets of which one is to be deleted.
pub type Step = (&'static str, Vec<Vec<Vertex>>);

impl<'a> Conflicts<'a> {
    pub fn new(view: &'a View<'a>, centre: Vertex) -> Self {
        let mut others = view.vertices();
        others.retain(|&u| u != centre);
        let near: Vec<_> = view.among(centre, true, &others, |u| view.contains(u)).collect();
        let far: Vec<_> = difference(others.into_iter(), &near).collect();
        let (mut is_near, mut degrees) = (vec![false; view.present.len()], vec![0; view.present.len()]);
        near.iter().for_each(|&u| is_near[u as usize] = true);
        let seen = |stored: usize, of: usize| if view.complemented { of - stored } else { stored };
        for &u in &near {
            let (mut to_near, mut to_far) = (0, 0);
            for &w in view.stored.neighbours(u) {
                if is_near[w as usize] {
                    to_near += 1;
                } else if w != centre && view.contains(w) {
                    to_far += 1;
                    degrees[w as usize] += 1;
                }
            }
            degrees[u as usize] = near.len() - 1 - seen(to_near, near.len() - 1) + seen(to_far, far.len());
        }
        far.iter().for_each(|&w| degrees[w as usize] = seen(degrees[w as usize], near.len()));
        Self { view, centre, is_near, near, far, degrees }
    }

    fn degree(&self, u: Vertex) -> usize {
        self.degrees[u as usize]
    }

    fn is_near(&self, u: Vertex) -> bool {
        self.is_near[u as usize]
    }

    /// The near vertices that have a conflict. Every conflict has such an end.
    pub fn near_ends(&self) -> impl Iterator<Item = Vertex> {
        self.near.iter().copied().filter(|&u| self.degree(u) > 0)
    }

    pub fn neighbours(&self, u: Vertex) -> impl Iterator<Item = Vertex> {
        let is_far = |w| self.view.contains(w) && !self.is_near(w) && w != self.centre;
        let far = self.is_near(u).then(|| self.view.among(u, true, &self.far, is_far));
        self.view.among(u, !self.is_near(u), &self.near, |w| self.is_near(w)).chain(far.into_iter().flatten())
    }

    /// A minimum vertex cover, if it has one or two vertices (Lemma 15).
    pub fn small_cover(&self) -> Option<Vec<Vertex>> {
        let edges = self.degrees.iter().sum::<usize>() / 2;
        let end = self.near_ends().next()?;
        let ends = [end, self.neighbours(end).next()?];
        if let Some(&only) = ends.iter().find(|&&u| self.degree(u) == edges) {
            return Some(vec![only]);
        }
        ends.into_iter().find_map(|first| {
            let mut left = self.degrees.clone();
            left[first as usize] = 0;
            self.neighbours(first).for_each(|u| left[u as usize] -= 1);
            let second = left.iter().position(|&degree| degree == edges - self.degree(first))?;
            Some(vec![first, second as Vertex])
        })
    }

    /// Whether the conflicts are disjoint paths from far over near to far.
    pub fn is_skein(&self) -> bool {
        let is_wing = |w| !self.is_near(w) && self.degree(w) == 1;
        self.near_ends().all(|u| self.degree(u) == 2 && self.neighbours(u).all(is_wing))
    }

    /// The first of Rules 1 to 5 that applies, unless no conflict is left.
    pub fn step(&self) -> Option<Step> {
        let around = |u| self.neighbours(u).collect::<Vec<_>>();
        let busiest = self.near.iter().chain(&self.far).copied().max_by_key(|&u| self.degree(u))?;
        if self.degree(busiest) >= 3 {
            return Some(("rule_1", vec![vec![busiest], around(busiest)]));
        }
        if let Some(u) = self.near_ends().find(|&u| self.degree(u) == 1) {
            return Some(("rule_2", vec![around(u)]));
        }
        if let Some((u, w)) =
            self.near_ends().find_map(|u| Some((u, self.neighbours(u).find(|&w| self.is_near(w))?)))
        {
            return Some(("rule_3", vec![around(w), around(u)]));
        }
        // What is left alternates between near and far: cycles, and paths with two far ends.
        let mut seen = vec![false; self.degrees.len()];
        let mut longest: Option<(Vec<_>, Vec<_>)> = None;
        for first in self.near_ends() {
            let (mut open, mut members) = (vec![first], Vec::new());
            while let Some(u) = open.pop() {
                if !std::mem::replace(&mut seen[u as usize], true) {
                    members.push(u);
                    open.extend(self.neighbours(u));
                }
            }
            let (near, far): (Vec<_>, Vec<_>) = members.into_iter().partition(|&u| self.is_near(u));
            if !near.is_empty() && near.len() == far.len() {
                return Some(("rule_4", vec![far]));
            } else if near.len() > longest.as_ref().map_or(0, |path| path.0.len()) {
                longest = Some((near, far));
            }
        }
        longest.map(|(near, far)| ("rule_5", vec![near, far]))
    }
}
