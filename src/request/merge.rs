//! From a graph's listings to its links: one for each edge, or each arc, and for each loop that counts.

use std::ops::Range;
use std::str::FromStr;

use clustercert_checker::Vertex;

use super::graph::GivenGraph;
use super::listing::{Direction, Listing};
use crate::text::number::Decimal;
use crate::text::suggest::choose;
use crate::text::{Error, Result, counted, shown};

/// What becomes of the weights of an edge that is listed more than once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeats {
    /// They add up. Where weights are not used, each listing counts 1.
    Sum,
    /// The largest stays.
    Max,
    /// The smallest stays.
    Min,
}

impl FromStr for Repeats {
    type Err = String;

    fn from_str(name: &str) -> std::result::Result<Self, String> {
        let choices = [("sum", Self::Sum), ("max", Self::Max), ("min", Self::Min)];
        choose("rule for repeats", name, &choices).map_err(|error| error.cause)
    }
}

/// What a listing weighs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Weigh {
    /// The links get no weights at all.
    #[default]
    Nothing,
    One,
    AsGiven,
}

/// The default gives a simple graph.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    pub directed: bool,
    /// The edges of a two-mode graph point from its first side to its second.
    pub by_sides: bool,
    pub loops: bool,
    pub weigh: Weigh,
    /// Without a rule, the weights of an edge's listings must be equal.
    pub repeats: Option<Repeats>,
}

#[derive(Debug, Default)]
pub struct Merged {
    pub links: Vec<(Vertex, Vertex)>,
    /// One for each link, or none under `Weigh::Nothing`.
    pub weights: Vec<Decimal>,
    pub changes: Changes,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Changes {
    pub dropped_loops: usize,
    /// The arcs that were taken as edges.
    pub undirected_arcs: usize,
    /// The listings that became part of an earlier one's link.
    pub merged: usize,
    /// Of those, the ones that are not merely an arc's opposite.
    pub repeats: usize,
}

impl Changes {
    pub fn notices(&self) -> Vec<String> {
        let all = [
            (self.dropped_loops, "dropped", "loop"),
            (self.undirected_arcs, "ignored the direction of", "edge"),
            (self.merged, "merged", "repeated edge"),
        ];
        let made = all.into_iter().filter(|&(count, _, _)| count > 0);
        made.map(|(count, done, noun)| format!("{done} {}", counted(count, noun))).collect()
    }
}

/// What a run with no options drops and merges.
pub fn default_notices(graph: &GivenGraph) -> Vec<String> {
    merge(graph, Rules::default()).map(|merged| merged.changes.notices()).unwrap_or_default()
}

pub fn merge(graph: &GivenGraph, rules: Rules) -> Result<Merged> {
    let mut merger = Merger { graph, rules, merged: Merged::default() };
    let mut start = 0;
    for same in graph.listings.chunk_by(|a, b| a.pair() == b.pair()) {
        merger.add_pair(start..start + same.len())?;
        start += same.len();
    }
    if !rules.directed {
        merger.merged.changes.undirected_arcs = graph.arc_count();
    }
    Ok(merger.merged)
}

struct Merger<'a> {
    graph: &'a GivenGraph,
    rules: Rules,
    merged: Merged,
}

impl Merger<'_> {
    /// `positions` are those of all the listings of one pair.
    fn add_pair(&mut self, positions: Range<usize>) -> Result<()> {
        let (graph, rules) = (self.graph, self.rules);
        let listings = &graph.listings[positions.clone()];
        let (u, v) = listings[0].pair();
        if u == v && !rules.loops {
            self.merged.changes.dropped_loops += listings.len();
        } else if u == v || !rules.directed {
            self.merged.changes.repeats += repeats_among(listings);
            self.add_link((u, v), positions)?;
        } else {
            let sides = graph.first_side.as_deref().filter(|_| rules.by_sides);
            if sides.is_some_and(|sides| sides[u as usize] == sides[v as usize]) {
                return Err(self.fault((u, v), positions.start, "lies within one side of a two-mode graph"));
            }
            for arc in [(u, v), (v, u)] {
                let along = positions.clone().filter(|&position| leads(graph.listings[position], arc, sides));
                self.merged.changes.repeats += along.clone().count().saturating_sub(1);
                self.add_link(arc, along)?;
            }
        }
        Ok(())
    }

    /// Does nothing if there are no `positions`.
    fn add_link(&mut self, link: (Vertex, Vertex), mut positions: impl Iterator<Item = usize>) -> Result<()> {
        let Some(first) = positions.next() else { return Ok(()) };
        let mut weight = self.weight(first);
        for position in positions {
            self.merged.changes.merged += 1;
            weight = self.combine(link, weight, position)?;
        }
        self.merged.links.push(link);
        if self.rules.weigh != Weigh::Nothing {
            self.merged.weights.push(weight);
        }
        Ok(())
    }

    fn weight(&self, position: usize) -> Decimal {
        if self.rules.weigh == Weigh::AsGiven { self.graph.weight(position) } else { Decimal::ONE }
    }

    fn combine(&self, link: (Vertex, Vertex), weight: Decimal, position: usize) -> Result<Decimal> {
        let other = self.weight(position);
        let (combined, advice) = match self.rules.repeats {
            Some(Repeats::Sum) => (weight.plus(other), "their sum has too many digits"),
            Some(Repeats::Max) => return Ok(weight.max(other)),
            Some(Repeats::Min) => return Ok(weight.min(other)),
            None => ((weight == other).then_some(weight), "choose with --repeats sum, max or min"),
        };
        combined.ok_or_else(|| {
            let is_opposite = self.graph.listings[position].ends() != link && !self.rules.directed;
            let or_directed = if is_opposite { " (modularity and cpm also take --directed)" } else { "" };
            self.fault(
                link,
                position,
                &format!("is repeated with weights {weight} and {other}: {advice}{or_directed}"),
            )
        })
    }

    fn fault(&self, (u, v): (Vertex, Vertex), position: usize, cause: &str) -> Error {
        let [u, v] = [u, v].map(|end| shown(&self.graph.names[end as usize]));
        Error::at(self.graph.line(position), format!("the edge {u} {v} {cause}")).in_file(&self.graph.source)
    }
}

/// Whether a listing of the arc's pair stands for that arc.
fn leads(listing: Listing, arc: (Vertex, Vertex), first_side: Option<&[bool]>) -> bool {
    match (listing.direction(), first_side) {
        (Direction::Directed, _) | (Direction::Undeclared, None) => listing.ends() == arc,
        (_, Some(first_side)) => first_side[arc.0 as usize],
        (Direction::Undirected, None) => true,
    }
}

/// How many listings of one pair say again what another has said. Two opposite arcs do not.
fn repeats_among(listings: &[Listing]) -> usize {
    let is_arc = |listing: &&Listing| listing.direction() == Direction::Directed;
    let upward = listings.iter().filter(is_arc).filter(|arc| arc.ends() == arc.pair()).count();
    let downward = listings.iter().filter(is_arc).count() - upward;
    listings.len() - 1 - usize::from(upward > 0 && downward > 0)
}
