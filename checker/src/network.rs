//! What modularity and CPM take beyond a simple graph: arcs, loops and, for CPM, negative weights.

use crate::graph::{MOST_TOTAL_WEIGHT, TOO_HEAVY, require_distinct_pairs};
use crate::{Cost, Graph, Instance, Vertex, Weight};

/// An edge, an arc from the first vertex to the second, or a loop.
pub type Link = (Vertex, Vertex, Weight);

/// Only [`Instance::with_links`] makes one, so it always agrees with the instance's graphs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    directed: bool,
    /// In increasing order. An edge has its smaller end first.
    links: Vec<Link>,
}

impl Instance {
    /// Replaces the edges by these links, of which no two may be the same edge, arc or loop.
    ///
    /// Each pair of different vertices gets the sum of its links. If that is negative the pair is a
    /// priced non-edge, and otherwise an edge of `graph`.
    pub fn with_links(mut self, directed: bool, mut links: Vec<Link>) -> Result<Self, String> {
        let n = self.graph.vertex_count();
        if !directed && links.iter().all(|&(u, v, weight)| u != v && weight >= 0) {
            self.graph = Graph::new(vec![0; n], links)?;
            self.priced_non_edges = None;
            self.network = None;
            return Ok(self);
        }
        if !directed {
            links = smaller_ends_first(&links);
        }
        links.sort_unstable();
        validate_links(&links, n)?;

        let mut edges = Vec::new();
        let mut negative_pairs = Vec::new();
        for (u, v, weight) in summed_pairs(&links) {
            if weight >= 0 {
                edges.push((u, v, weight));
            } else {
                negative_pairs.push((u, v, -weight));
            }
        }
        self.graph = Graph::new(vec![0; n], edges)?;
        self.priced_non_edges =
            if negative_pairs.is_empty() { None } else { Some(Graph::new(vec![0; n], negative_pairs)?) };
        self.network = Some(Network { directed, links });
        Ok(self)
    }

    pub fn is_directed(&self) -> bool {
        self.network.as_ref().is_some_and(|network| network.directed)
    }

    /// The network's links if there is one, and otherwise the graph's edges. In increasing order.
    pub fn links(&self) -> impl Iterator<Item = Link> + Clone + '_ {
        let own = self.network.iter().flat_map(|network| network.links.iter().copied());
        let plain = self.network.is_none().then(|| self.graph.edges());
        own.chain(plain.into_iter().flatten())
    }

    /// The weight of the edge between u and v, or of the arc from u to v.
    pub fn link_weight(&self, u: Vertex, v: Vertex) -> Option<Weight> {
        let Some(Network { directed, links }) = &self.network else { return self.graph.weight(u, v) };
        let wanted = if *directed { (u, v) } else { (u.min(v), u.max(v)) };
        let position = links.binary_search_by_key(&wanted, |&(u, v, _)| (u, v)).ok()?;
        let (_, _, weight) = links[position];
        Some(weight)
    }

    pub fn link_count(&self) -> usize {
        self.network.as_ref().map_or(self.graph.edge_count(), |network| network.links.len())
    }

    pub fn has_loops(&self) -> bool {
        self.network.is_some() && self.links().any(|(u, v, _)| u == v)
    }

    pub fn has_negative_links(&self) -> bool {
        self.network.is_some() && self.links().any(|(_, _, weight)| weight < 0)
    }

    /// The sum of the links' absolute weights, which for modularity is m.
    pub fn total_link_weight(&self) -> Cost {
        match &self.network {
            Some(network) => absolute_total(&network.links),
            None => self.graph.total_weight().into(),
        }
    }
}

fn absolute_total(links: &[Link]) -> Cost {
    links.iter().map(|&(_, _, weight)| Cost::from(weight).abs()).sum()
}

fn smaller_ends_first(links: &[Link]) -> Vec<Link> {
    links.iter().map(|&(u, v, weight)| (u.min(v), u.max(v), weight)).collect()
}

/// `links` are sorted.
fn validate_links(links: &[Link], vertex_count: usize) -> Result<(), String> {
    if let Some((u, v, _)) = links.iter().find(|(u, v, _)| *u.max(v) as usize >= vertex_count) {
        return Err(format!("{u} {v} is not a pair of vertices"));
    }
    require_distinct_pairs(links)?;
    if absolute_total(links) > MOST_TOTAL_WEIGHT {
        return Err(TOO_HEAVY.into());
    }
    Ok(())
}

/// Each pair of different vertices that has a link, with the sum of its arcs in both directions.
fn summed_pairs(links: &[Link]) -> Vec<Link> {
    let mut sorted = smaller_ends_first(links);
    sorted.retain(|&(u, v, _)| u != v);
    sorted.sort_unstable();
    let mut pairs: Vec<Link> = Vec::new();
    for (u, v, weight) in sorted {
        match pairs.last_mut() {
            Some((last_u, last_v, sum)) if *last_u == u && *last_v == v => *sum += weight,
            _ => pairs.push((u, v, weight)),
        }
    }
    pairs
}
