//! Collects a graph from a file's parser or from a caller, and drops nothing.

use clustercert_checker::Vertex;

use super::graph::{EdgeWeights, GivenGraph, VertexSource, VertexWeights, not_a_weight};
use super::listing::{Direction, Listing, sort_with_origins};
use crate::text::limits::MOST_EDGES;
use crate::text::number::Decimal;
use crate::text::{Error, Result, counted};

#[derive(Clone, Debug, Default)]
pub struct Builder {
    /// Distinct, and within the limit. They may be set after the edges.
    pub names: Vec<String>,
    pub notices: Vec<String>,
    /// Of the edges that are added from now on.
    pub direction: Direction,
    pub vertex_weights: VertexWeights,
    pub vertex_source: VertexSource,
    pub non_edges: Vec<(Vertex, Vertex, Decimal)>,
    /// A two-mode graph only: whether each vertex is on the first side.
    pub first_side: Option<Vec<bool>>,
    pub s: Option<usize>,
    listings: Vec<Listing>,
    weights: EdgeWeights,
}

impl Builder {
    pub fn of(direction: Direction) -> Self {
        Self { direction, ..Self::default() }
    }

    /// An edge with its weight as the source spells it. `line` is 0 where it is not known.
    pub fn edge(&mut self, u: Vertex, v: Vertex, weight: Option<&str>, line: usize) -> Result<()> {
        if let Some(text) = weight {
            self.weights.read(self.listings.len(), text, line, || u == v);
        }
        self.weighed_edge(u, v, None, line)
    }

    pub fn weighed_edge(&mut self, u: Vertex, v: Vertex, weight: Option<Decimal>, line: usize) -> Result<()> {
        if self.listings.len() == MOST_EDGES {
            return Err(format!("there are more edges than the limit of {MOST_EDGES}").into());
        }
        if let Some(weight) = weight {
            self.weights.set(self.listings.len(), weight, line);
        }
        self.listings.push(Listing::new(u, v, self.direction));
        Ok(())
    }

    /// For a reader that has collected the weights apart from the edges.
    pub fn set_weights(&mut self, weights: EdgeWeights) {
        self.weights = weights;
    }

    pub fn vertex_weight(&mut self, v: Vertex, text: &str, line: usize) {
        match Decimal::parse(text) {
            Some(weight) => self.vertex_weights.values.push((v, weight)),
            None => _ = self.vertex_weights.fault.get_or_insert_with(|| not_a_weight(text, line)),
        }
    }

    /// Records an error that counts only if the edge weights come to be used.
    pub fn spoil_weights(&mut self, fault: Error) {
        self.weights.fault.get_or_insert(fault);
    }

    /// As `spoil_weights`, for a weight that is no number.
    pub fn spoil_weight(&mut self, text: &str, line: usize) {
        self.weights.fault.get_or_insert_with(|| not_a_weight(text, line));
    }

    /// Records an error that counts only if the user asks for weights, where there are none.
    pub fn doubt_weights(&mut self, doubt: Error) {
        self.weights.doubt = Some(doubt);
    }

    /// For a format that may state the direction after its edges.
    pub fn declare_all(&mut self, direction: Direction) {
        for listing in &mut self.listings {
            let (from, to) = listing.ends();
            *listing = Listing::new(from, to, direction);
        }
    }

    /// Whether every edge so far has one end on each side.
    pub fn is_split_by(&self, first_side: &[bool]) -> bool {
        let mut pairs = self.listings.iter().map(|listing| listing.pair());
        pairs.all(|(u, v)| first_side[u as usize] != first_side[v as usize])
    }

    /// Makes vertex i of the former vertex `order[i]`.
    pub fn reorder(&mut self, order: &[Vertex]) {
        let mut new = vec![0; order.len()];
        for (position, &old) in (0..).zip(order) {
            new[old as usize] = position;
        }
        let names = order.iter().map(|&old| std::mem::take(&mut self.names[old as usize])).collect();
        if let Some(sides) = &mut self.first_side {
            *sides = order.iter().map(|&old| sides[old as usize]).collect();
        }
        self.rename(&new, names);
    }

    /// Makes vertex `new[v]` of each vertex v. Several may become one.
    pub fn rename(&mut self, new: &[Vertex], names: Vec<String>) {
        self.names = names;
        for listing in &mut self.listings {
            let (from, to) = listing.ends();
            *listing = Listing::new(new[from as usize], new[to as usize], listing.direction());
        }
        for (v, _) in &mut self.vertex_weights.values {
            *v = new[*v as usize];
        }
        for (u, v, _) in &mut self.non_edges {
            (*u, *v) = (new[*u as usize], new[*v as usize]);
        }
    }

    /// `format` is the title of the file's format, if there was a file.
    pub fn finish(mut self, source: &str, format: Option<&str>) -> GivenGraph {
        let origins = self.sort();
        let EdgeWeights { fault, loop_fault, doubt, .. } = &mut self.weights;
        for error in [fault, loop_fault, doubt, &mut self.vertex_weights.fault] {
            *error = error.take().map(|error| error.in_file(source));
        }
        let mut graph = GivenGraph {
            source: source.into(),
            names: self.names,
            notices: self.notices,
            vertex_weights: self.vertex_weights,
            vertex_source: self.vertex_source,
            listings: self.listings,
            origins,
            weights: self.weights,
            non_edges: self.non_edges,
            first_side: self.first_side,
            s: self.s,
        };
        if let Some(format) = format {
            let (vertices, edges) =
                (counted(graph.names.len(), "vertex"), counted(graph.pairs().count(), "edge"));
            graph.notices.push(format!("read {vertices} and {edges} from {} ({format})", graph.source));
        }
        graph
    }

    /// Sorts the listings. If they have weights, returns where each one was.
    fn sort(&mut self) -> Vec<u32> {
        if self.weights.count == 0 {
            self.listings.sort_unstable();
            return Vec::new();
        }
        sort_with_origins(&mut self.listings)
    }
}
