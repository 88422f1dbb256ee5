//! Adjacency lists, which unlike a `Graph` are cheap to edit.

use std::ops::Range;

use clustercert_checker::{Graph, Vertex};

/// An edge or a non-edge, with its smaller end first.
pub type EditPair = (Vertex, Vertex);

pub fn pair(u: Vertex, v: Vertex) -> EditPair {
    (u.min(v), u.max(v))
}

#[derive(Clone)]
pub struct AdjacencyLists {
    /// Each vertex's neighbours, in increasing order.
    pub lists: Vec<Vec<Vertex>>,
}

impl AdjacencyLists {
    pub fn new(graph: &Graph) -> Self {
        Self { lists: graph.vertices().map(|v| graph.neighbours(v).to_vec()).collect() }
    }

    pub fn to_graph(&self) -> Graph {
        Graph::unweighted(self.vertex_count(), self.edges()).expect("the lists hold a simple graph")
    }

    pub fn vertex_count(&self) -> usize {
        self.lists.len()
    }

    pub fn vertices(&self) -> Range<Vertex> {
        0..self.vertex_count() as Vertex
    }

    pub fn edges(&self) -> impl Iterator<Item = EditPair> {
        let arcs = self.vertices().flat_map(|u| self.neighbours(u).iter().map(move |&v| (u, v)));
        arcs.filter(|(u, v)| u < v)
    }

    pub fn neighbours(&self, v: Vertex) -> &[Vertex] {
        &self.lists[v as usize]
    }

    /// The neighbours of v, and then v.
    pub fn closed_neighbourhood(&self, v: Vertex) -> impl Iterator<Item = Vertex> {
        self.neighbours(v).iter().copied().chain([v])
    }

    pub fn degree(&self, v: Vertex) -> usize {
        self.neighbours(v).len()
    }

    /// Inserts the pair if it is missing, and deletes it otherwise.
    pub fn toggle(&mut self, (u, v): EditPair) {
        for (from, to) in [(u, v), (v, u)] {
            let list = &mut self.lists[from as usize];
            match list.binary_search(&to) {
                Ok(position) => {
                    list.remove(position);
                }
                Err(position) => list.insert(position, to),
            }
        }
    }

    /// The first `most` vertices in breadth-first order from `first`.
    pub fn breadth_first(&self, first: Vertex, most: usize) -> Vec<Vertex> {
        self.breadth_first_among_unseen(first, most, &mut vec![false; self.vertex_count()])
    }

    /// Marks the vertices that it returns as seen.
    fn breadth_first_among_unseen(&self, first: Vertex, most: usize, seen: &mut [bool]) -> Vec<Vertex> {
        seen[first as usize] = true;
        let mut order = vec![first];
        let mut next = 0;
        while let Some(&v) = order.get(next) {
            next += 1;
            for &u in self.neighbours(v) {
                if seen[u as usize] {
                    continue;
                }
                if order.len() == most {
                    return order;
                }
                seen[u as usize] = true;
                order.push(u);
            }
        }
        order
    }

    /// The components of the graph without the `skipped` vertices, each in breadth-first order.
    pub fn components(&self, skipped: &[bool]) -> Vec<Vec<Vertex>> {
        let mut seen = skipped.to_vec();
        let mut components = Vec::new();
        for v in self.vertices() {
            if !seen[v as usize] {
                components.push(self.breadth_first_among_unseen(v, self.vertex_count(), &mut seen));
            }
        }
        components
    }

    /// A vertex of least degree in the component, if it misses s or more of the others. `None` means
    /// that the component is an s-plex.
    pub fn splex_violator(&self, component: &[Vertex], s: usize) -> Option<Vertex> {
        let v = component.iter().copied().min_by_key(|&v| self.degree(v))?;
        let missed = component.len() - 1 - self.degree(v);
        (missed >= s).then_some(v)
    }

    /// The subgraph on `members`, which increase. Its vertex i is `members[i]`.
    pub fn induced(&self, members: &[Vertex]) -> Self {
        let mut numbers = vec![None; self.vertex_count()];
        for (number, &v) in members.iter().enumerate() {
            numbers[v as usize] = Some(number as Vertex);
        }
        let renumbered_list = |v: Vertex| -> Vec<Vertex> {
            self.neighbours(v).iter().filter_map(|&u| numbers[u as usize]).collect()
        };
        Self { lists: members.iter().map(|&v| renumbered_list(v)).collect() }
    }
}
