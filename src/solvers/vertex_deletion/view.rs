//! A graph or its complement, less some vertices.
//!
//! Every operation takes time linear in the stored graph, so the co-cluster problem never builds a
//! complement. "Adjacent" and "neighbour" refer to the view, unless they are called stored.

use clustercert_checker::{Graph, Vertex};
use itertools::Either;

#[derive(Clone)]
pub struct GraphView<'a> {
    pub stored: &'a Graph,
    pub complemented: bool,
    present: Vec<bool>,
}

impl<'a> GraphView<'a> {
    pub fn new(stored: &'a Graph, complemented: bool) -> Self {
        Self { stored, complemented, present: vec![true; stored.vertex_count()] }
    }

    pub fn contains(&self, v: Vertex) -> bool {
        self.present[v as usize]
    }

    pub fn remove(&mut self, vertices: &[Vertex]) {
        for &v in vertices {
            self.present[v as usize] = false;
        }
    }

    pub fn restore(&mut self, vertices: &[Vertex]) {
        for &v in vertices {
            self.present[v as usize] = true;
        }
    }

    pub fn without(&self, vertices: &[Vertex]) -> Self {
        let mut rest = self.clone();
        rest.remove(vertices);
        rest
    }

    /// The view of those of its vertices that pass `keep`.
    pub fn restricted_to(&self, keep: impl Fn(Vertex) -> bool) -> Self {
        let present = self.stored.vertices().map(|v| self.contains(v) && keep(v)).collect();
        Self { stored: self.stored, complemented: self.complemented, present }
    }

    /// In increasing order.
    pub fn vertices(&self) -> Vec<Vertex> {
        self.stored.vertices().filter(|&v| self.contains(v)).collect()
    }

    pub fn adjacent(&self, u: Vertex, v: Vertex) -> bool {
        self.stored.adjacent(u, v) != self.complemented
    }

    /// The neighbours of v in a set, in increasing order. The set is given twice, as an increasing
    /// `list` and as the test `is_member`. Costs v's stored degree, plus the vertices drawn.
    pub fn neighbours_among(
        &self,
        v: Vertex,
        list: &[Vertex],
        is_member: impl Fn(Vertex) -> bool,
    ) -> impl Iterator<Item = Vertex> {
        if self.complemented {
            Either::Left(self.stored_non_neighbours(v, list))
        } else {
            Either::Right(self.stored_neighbours(v, is_member))
        }
    }

    /// As `neighbours_among`, for the other vertices of the set that are not adjacent to v.
    pub fn non_neighbours_among(
        &self,
        v: Vertex,
        list: &[Vertex],
        is_member: impl Fn(Vertex) -> bool,
    ) -> impl Iterator<Item = Vertex> {
        if self.complemented {
            Either::Left(self.stored_neighbours(v, is_member))
        } else {
            Either::Right(self.stored_non_neighbours(v, list))
        }
    }

    fn stored_neighbours(
        &self,
        v: Vertex,
        is_member: impl Fn(Vertex) -> bool,
    ) -> impl Iterator<Item = Vertex> {
        self.stored.neighbours(v).iter().copied().filter(move |&u| is_member(u))
    }

    fn stored_non_neighbours(&self, v: Vertex, list: &[Vertex]) -> impl Iterator<Item = Vertex> {
        difference(list, self.stored.neighbours(v)).filter(move |&u| u != v)
    }

    /// Linear in the stored graph for a complement too (Lemma 18).
    pub fn components(&self) -> ComponentLabels {
        let mut labels = vec![None; self.stored.vertex_count()];
        let mut count = 0;
        let mut unseen = self.vertices();
        while let Some(first) = unseen.pop() {
            if labels[first as usize].is_some() {
                continue;
            }
            labels[first as usize] = Some(count);
            let mut stack = vec![first];
            while let Some(v) = stack.pop() {
                let is_unseen = |u: Vertex| self.contains(u) && labels[u as usize].is_none();
                let first_new = stack.len();
                stack.extend(self.neighbours_among(v, &unseen, is_unseen));
                for &u in &stack[first_new..] {
                    labels[u as usize] = Some(count);
                }
                if self.complemented {
                    // The complement is read from this list. Only v's stored neighbours stay on it,
                    // and they pay for the pass.
                    unseen.retain(|&u| labels[u as usize].is_none());
                }
            }
            count += 1;
        }
        ComponentLabels { labels, count: count as usize }
    }
}

/// The connected components of a view, numbered from 0.
pub struct ComponentLabels {
    labels: Vec<Option<u32>>,
    pub count: usize,
}

impl ComponentLabels {
    pub fn of(&self, v: Vertex) -> usize {
        self.labels[v as usize].expect("the vertex is in the view") as usize
    }
}

/// The vertices of `all` that are not in `except`, by merging. Both lists increase.
pub fn difference(all: &[Vertex], mut except: &[Vertex]) -> impl Iterator<Item = Vertex> {
    all.iter().copied().filter(move |v| {
        while except.first().is_some_and(|first| first < v) {
            except = &except[1..];
        }
        except.first() != Some(v)
    })
}
