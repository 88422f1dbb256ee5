//! A graph or its complement, less some vertices. Every operation takes time linear in the stored
//! graph, so the co-cluster problem never builds a complement.

use clustercert_checker::{Graph, Vertex};

#[derive(Clone)]
pub struct View<'a> {
    pub stored: &'a Graph,
    pub complemented: bool,
    pub present: Vec<bool>,
}

impl<'a> View<'a> {
    pub fn new(stored: &'a Graph, complemented: bool) -> Self {
        Self { stored, complemented, present: vec![true; stored.vertex_count()] }
    }

    pub fn contains(&self, v: Vertex) -> bool {
        self.present[v as usize]
    }

    pub fn remove(&mut self, vertices: &[Vertex]) {
        vertices.iter().for_each(|&v| self.present[v as usize] = false);
    }

    /// In increasing order.
    pub fn vertices(&self) -> Vec<Vertex> {
        self.stored.vertices().filter(|&v| self.contains(v)).collect()
    }

    pub fn adjacent(&self, u: Vertex, v: Vertex) -> bool {
        self.stored.adjacent(u, v) != self.complemented
    }

    /// The other vertices of a set that are `adjacent` to v, or are not. The set is given both as an
    /// increasing list and as a test. Costs v's stored degree, plus the vertices drawn.
    pub fn among(
        &self,
        v: Vertex,
        adjacent: bool,
        list: &[Vertex],
        contains: impl Fn(Vertex) -> bool,
    ) -> impl Iterator<Item = Vertex> {
        let stored = self.stored.neighbours(v);
        let (listed, unlisted) =
            if adjacent != self.complemented { (stored, &[][..]) } else { (&[][..], list) };
        let listed = listed.iter().copied().filter(move |&u| contains(u));
        listed.chain(difference(unlisted.iter().copied(), stored).filter(move |&u| u != v))
    }

    /// Each vertex's component, and their number.
    pub fn components(&self) -> (Vec<usize>, usize) {
        const UNSEEN: usize = usize::MAX;
        let mut component = vec![UNSEEN; self.present.len()];
        let (mut unseen, mut count) = (self.vertices(), 0);
        while let Some(first) = unseen.pop() {
            if component[first as usize] != UNSEEN {
                continue;
            }
            component[first as usize] = count;
            let mut open = vec![first];
            while let Some(v) = open.pop() {
                let is_unseen = |u: Vertex| self.contains(u) && component[u as usize] == UNSEEN;
                let old = open.len();
                open.extend(self.among(v, true, &unseen, is_unseen));
                open[old..].iter().for_each(|&u| component[u as usize] = count);
                if self.complemented {
                    // Only v's stored neighbours stay, and they pay for the pass.
                    unseen.retain(|&u| component[u as usize] == UNSEEN);
                }
            }
            count += 1;
        }
        (component, count)
    }
}

/// The vertices of `all` that are not in `except`. Both increase.
pub fn difference(all: impl Iterator<Item = Vertex>, mut except: &[Vertex]) -> impl Iterator<Item = Vertex> {
    all.filter(move |v| {
        while except.first().is_some_and(|first| first < v) {
            except = &except[1..];
        }
        except.first() != Some(v)
    })
}
