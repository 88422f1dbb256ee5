//! A graph with all that was given, before any problem looks at it.

use clustercert_checker::Vertex;

use super::listing::{Direction, Listing};
use crate::text::number::{Decimal, is_infinite};
use crate::text::{Error, shown};

/// How a source makes its vertices known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum VertexSource {
    /// As the ends of edges, so a vertex without edges may be missing.
    #[default]
    Mentions,
    /// In a list of their own.
    Declarations,
    /// In a list whose numbers other files refer to, whatever the labels are, as in Pajek.
    Numbers,
}

/// The listings' weights, in the order in which they were given.
#[derive(Clone, Debug, Default)]
pub struct EdgeWeights {
    /// Up to the last listing that has a weight.
    pub values: Vec<Decimal>,
    /// The line of each value, or 0.
    pub lines: Vec<u32>,
    /// How many listings have a weight of their own. The others weigh 1.
    pub count: usize,
    /// Why the weights cannot be used. A run that ignores them does not care.
    pub fault: Option<Error>,
    /// The same for the weights of loops.
    pub loop_fault: Option<Error>,
    /// There are no weights, but something that the user may have meant by them.
    pub doubt: Option<Error>,
}

impl EdgeWeights {
    /// Gives a weight to the listing at this position, which is past all that have one.
    pub fn set(&mut self, position: usize, weight: Decimal, line: usize) {
        self.values.resize(position, Decimal::ONE);
        self.lines.resize(position, 0);
        self.values.push(weight);
        self.lines.push(line as u32);
        self.count += 1;
    }

    /// As `set`, with the weight as the source spells it. An empty text is no weight.
    pub fn read(&mut self, position: usize, text: &str, line: usize, is_loop: impl FnOnce() -> bool) {
        if let Some(weight) = Decimal::parse(text) {
            self.set(position, weight, line);
        } else if !text.is_empty() {
            let fault = if is_loop() { &mut self.loop_fault } else { &mut self.fault };
            fault.get_or_insert_with(|| not_a_weight(text, line));
        }
    }
}

pub(super) fn not_a_weight(text: &str, line: usize) -> Error {
    let cause = match is_infinite(text) {
        true => "is not finite: write a number larger than all others together, or leave out --weighted",
        false => "is not a number",
    };
    Error::at(line, format!("the weight {} {cause}", shown(text)))
}

#[derive(Clone, Debug, Default)]
pub struct VertexWeights {
    pub values: Vec<(Vertex, Decimal)>,
    pub fault: Option<Error>,
    /// The name of their own file, if they are not from the graph's.
    pub source: Option<String>,
}

#[derive(Clone, Debug)]
pub struct GivenGraph {
    /// What messages call it.
    pub source: String,
    /// Distinct, in the order in which they were declared or first mentioned.
    pub names: Vec<String>,
    /// What reading guessed, and how many vertices and edges it found.
    pub notices: Vec<String>,
    pub vertex_weights: VertexWeights,
    pub vertex_source: VertexSource,
    /// In increasing order.
    pub(super) listings: Vec<Listing>,
    /// Each listing's place in `weights`. Empty if none has a weight.
    pub(super) origins: Vec<u32>,
    pub(super) weights: EdgeWeights,
    /// Pairs that are said to be absent, with the cost of inserting them.
    pub(super) non_edges: Vec<(Vertex, Vertex, Decimal)>,
    /// A two-mode graph only: whether each vertex is on the first side.
    pub(super) first_side: Option<Vec<bool>>,
    /// The s of the weighted s-plex format.
    pub(super) s: Option<usize>,
}

impl GivenGraph {
    /// The pairs of different vertices that are listed at all, in increasing order.
    pub fn pairs(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        let runs = self.listings.chunk_by(|a, b| a.pair() == b.pair());
        runs.map(|same| same[0].pair()).filter(|(u, v)| u != v)
    }

    /// Each of `pairs`, with the weight of its first listing if there are weights.
    #[cfg(test)]
    pub fn weighted_pairs(&self) -> impl Iterator<Item = ((Vertex, Vertex), Option<Decimal>)> + '_ {
        let first = |pair| self.listings.partition_point(|listing| listing.pair() < pair);
        self.pairs().map(move |pair| (pair, (self.weights.count > 0).then(|| self.weight(first(pair)))))
    }

    pub fn has_edge_weights(&self) -> bool {
        self.weights.count > 0 || !self.non_edges.is_empty()
    }

    pub fn arc_count(&self) -> usize {
        self.listings.iter().filter(|listing| listing.direction() == Direction::Directed).count()
    }

    /// The weight of the listing at this position.
    pub(super) fn weight(&self, position: usize) -> Decimal {
        let own = self.origins.get(position).and_then(|&origin| self.weights.values.get(origin as usize));
        own.copied().unwrap_or(Decimal::ONE)
    }

    /// The line of the listing at this position, or 0.
    pub(super) fn line(&self, position: usize) -> usize {
        let line = self.origins.get(position).and_then(|&origin| self.weights.lines.get(origin as usize));
        line.map_or(0, |&line| line as usize)
    }
}
