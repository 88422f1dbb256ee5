//! A maximal set of disjoint induced paths on three vertices, in linear time.
//!
//! The paper searches depth first for one path. We add the vertices one by one to a graph of disjoint
//! cliques, and whenever one does not fit, take out the path that shows it. Each path costs a deletion,
//! so their number is a lower bound. Deleting all their vertices leaves cliques, so it is a solution.

use clustercert_checker::Vertex;

use super::view::{GraphView, difference};

/// Three vertices with exactly two edges among them, in any order.
pub type InducedPath = [Vertex; 3];

pub struct PathPacking {
    pub paths: Vec<InducedPath>,
    /// The clique of each vertex that is on no path, named after the vertex that began it.
    clique_of: Vec<Option<Vertex>>,
}

impl PathPacking {
    pub fn new(view: &GraphView) -> Self {
        let mut cliques = DisjointCliques::new(view);
        let mut paths = Vec::new();
        for v in view.vertices() {
            let Some(neighbour) = cliques.placed_neighbour(v) else {
                cliques.place(v, v);
                continue;
            };
            let clique = cliques.clique_of[neighbour as usize].expect("the neighbour is placed");
            if cliques.fits(v, clique) {
                cliques.place(v, clique);
            } else {
                let third = cliques.adjacent_to_just_one(v, neighbour);
                cliques.take_out(neighbour);
                cliques.take_out(third);
                paths.push([v, neighbour, third]);
            }
        }
        Self { paths, clique_of: cliques.clique_of }
    }

    /// The cliques that are left without the paths.
    pub fn cliques(&self) -> Vec<Vec<Vertex>> {
        let mut cliques = vec![Vec::new(); self.clique_of.len()];
        for (v, &clique) in self.clique_of.iter().enumerate() {
            if let Some(clique) = clique {
                cliques[clique as usize].push(v as Vertex);
            }
        }
        cliques.retain(|members| !members.is_empty());
        cliques
    }
}

/// The vertices placed so far, which induce disjoint cliques. They arrive in increasing order.
struct DisjointCliques<'a> {
    view: &'a GraphView<'a>,
    clique_of: Vec<Option<Vertex>>,
    clique_sizes: Vec<usize>,
    /// In no order.
    placed: Vec<Vertex>,
    /// Where each placed vertex is in `placed`.
    positions: Vec<usize>,
    /// For each vertex, the latest arrival that has it as a stored neighbour. Only for a complement.
    marked_by: Vec<Option<Vertex>>,
}

impl<'a> DisjointCliques<'a> {
    fn new(view: &'a GraphView<'a>) -> Self {
        let n = view.stored.vertex_count();
        Self {
            view,
            clique_of: vec![None; n],
            clique_sizes: vec![0; n],
            placed: Vec::new(),
            positions: vec![0; n],
            marked_by: vec![None; n],
        }
    }

    fn is_placed(&self, v: Vertex) -> bool {
        self.clique_of[v as usize].is_some()
    }

    fn place(&mut self, v: Vertex, clique: Vertex) {
        self.clique_of[v as usize] = Some(clique);
        self.clique_sizes[clique as usize] += 1;
        self.positions[v as usize] = self.placed.len();
        self.placed.push(v);
    }

    fn take_out(&mut self, v: Vertex) {
        let clique = self.clique_of[v as usize].take().expect("the vertex is placed");
        self.clique_sizes[clique as usize] -= 1;
        let position = self.positions[v as usize];
        self.placed.swap_remove(position);
        if let Some(&moved) = self.placed.get(position) {
            self.positions[moved as usize] = position;
        }
    }

    fn placed_stored_neighbours(&self, v: Vertex) -> impl Iterator<Item = Vertex> {
        earlier_stored_neighbours(self.view, v).filter(|&u| self.is_placed(u))
    }

    fn placed_neighbour(&mut self, v: Vertex) -> Option<Vertex> {
        if !self.view.complemented {
            return self.placed_stored_neighbours(v).next();
        }
        for u in earlier_stored_neighbours(self.view, v) {
            self.marked_by[u as usize] = Some(v);
        }
        // The scan passes only marked vertices, so v's stored degree bounds its length.
        self.placed.iter().copied().find(|&u| self.marked_by[u as usize] != Some(v))
    }

    /// Whether the placed neighbours of v are exactly the members of the clique.
    fn fits(&self, v: Vertex, clique: Vertex) -> bool {
        let size = self.clique_sizes[clique as usize];
        let is_member = |u: Vertex| self.clique_of[u as usize] == Some(clique);
        let stored_degree = self.placed_stored_neighbours(v).count();
        if self.view.complemented {
            stored_degree == self.placed.len() - size && !self.placed_stored_neighbours(v).any(is_member)
        } else {
            stored_degree == size && self.placed_stored_neighbours(v).all(is_member)
        }
    }

    /// A placed vertex that is adjacent to exactly one of v and its neighbour, and so completes an
    /// induced path. The same vertices do so in a graph and in its complement.
    fn adjacent_to_just_one(&self, v: Vertex, neighbour: Vertex) -> Vertex {
        let ours = self.view.stored.neighbours(v);
        let theirs = self.view.stored.neighbours(neighbour);
        difference(ours, theirs)
            .chain(difference(theirs, ours))
            .find(|&w| w != neighbour && self.is_placed(w))
            .expect("a vertex that does not fit differs from its neighbour")
    }
}

fn earlier_stored_neighbours(view: &GraphView, v: Vertex) -> impl Iterator<Item = Vertex> {
    view.stored.neighbours(v).iter().copied().take_while(move |&u| u < v)
}
