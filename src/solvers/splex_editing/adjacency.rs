//! Adjacency lists, which unlike a `Graph` are cheap to edit.

use clustercert_checker::{Graph, Vertex};

pub type Pair = (Vertex, Vertex);

/// Smaller end first.
pub fn pair(u: Vertex, v: Vertex) -> Pair {
    (u.min(v), u.max(v))
}

/// Each list increases.
#[derive(Clone)]
pub struct Adjacency(pub Vec<Vec<Vertex>>);

impl Adjacency {
    pub fn new(graph: &Graph) -> Self {
        Self(graph.vertices().map(|v| graph.neighbours(v).to_vec()).collect())
    }

    pub fn to_graph(&self) -> Graph {
        let edges = self.vertices().flat_map(|u| self.of(u).iter().map(move |&v| (u, v)));
        Graph::unweighted(self.0.len(), edges.filter(|(u, v)| u < v)).expect("the lists hold a simple graph")
    }

    pub fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.0.len() as Vertex
    }

    pub fn of(&self, v: Vertex) -> &[Vertex] {
        &self.0[v as usize]
    }

    pub fn degree(&self, v: Vertex) -> usize {
        self.of(v).len()
    }

    /// Inserts the pair if it is missing, and deletes it otherwise.
    pub fn toggle(&mut self, (u, v): Pair) {
        for (from, to) in [(u, v), (v, u)] {
            let list = &mut self.0[from as usize];
            match list.binary_search(&to) {
                Ok(at) => drop(list.remove(at)),
                Err(at) => list.insert(at, to),
            }
        }
    }

    /// The first `most` unseen vertices in breadth-first order from `first`, which become seen.
    pub fn breadth_first(&self, first: Vertex, most: usize, seen: &mut [bool]) -> Vec<Vertex> {
        seen[first as usize] = true;
        let (mut order, mut next) = (vec![first], 0);
        while next < order.len() && order.len() < most {
            let fresh =
                self.of(order[next]).iter().filter(|&&u| !std::mem::replace(&mut seen[u as usize], true));
            order.extend(fresh.take(most - order.len()));
            next += 1;
        }
        order
    }

    /// The components of the graph without the `skipped` vertices.
    pub fn components(&self, mut skipped: Vec<bool>) -> impl Iterator<Item = Vec<Vertex>> {
        self.vertices().filter_map(move |v| {
            if skipped[v as usize] { None } else { Some(self.breadth_first(v, usize::MAX, &mut skipped)) }
        })
    }

    /// A vertex of least degree in the component, if that is not an s-plex.
    pub fn too_loose(&self, component: &[Vertex], s: usize) -> Option<Vertex> {
        let loosest = component.iter().copied().min_by_key(|&v| self.degree(v))?;
        (component.len() - self.degree(loosest) > s).then_some(loosest)
    }

    /// Its vertex i is `members[i]`, and those increase.
    pub fn induced(&self, members: &[Vertex]) -> Self {
        let mut number = vec![None; self.0.len()];
        (0..).zip(members).for_each(|(i, &v)| number[v as usize] = Some(i));
        Self(
            members
                .iter()
                .map(|&v| self.of(v).iter().filter_map(|&u| number[u as usize]).collect())
                .collect(),
        )
    }
}
