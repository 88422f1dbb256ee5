//! An instance of the Satellite problem, with what the measures need to know of each satellite.

use clustercert_checker::{Graph, Vertex, Weight};
use fixedbitset::FixedBitSet;

use super::super::query::RestrictedQuery;
use crate::stop::Stopped;

pub struct SatelliteProblem<'a> {
    pub query: &'a RestrictedQuery<'a>,
    pub core: Vec<Vertex>,
    pub satellites: Vec<Satellite>,
}

/// The satellites to leave out, in increasing order, if some choice of them makes a cluster.
pub type SatelliteAnswer = Result<Option<Vec<usize>>, Stopped>;

impl SatelliteProblem<'_> {
    /// `left_out` is in increasing order.
    pub fn cluster_without(&self, left_out: &[usize]) -> Vec<Vertex> {
        let mut cluster = self.core.clone();
        for (index, satellite) in self.satellites.iter().enumerate() {
            if left_out.binary_search(&index).is_err() {
                cluster.extend(&satellite.members);
            }
        }
        cluster
    }
}

#[derive(Default)]
pub struct Satellite {
    pub members: Vec<Vertex>,
    pub boundary: Weight,
    /// A *link* is an adjacent pair between the satellite and the core. These are the core's ends.
    pub links: Vec<Vertex>,
    pub non_edges: usize,
    /// In the whole graph.
    pub least_degree: usize,
    pub has_zero_weight_link: bool,
    /// An edge of weight 0 leads to another satellite.
    pub meets_another: bool,
}

/// The components of `selected` by edges of positive weight.
pub fn satellites(graph: &Graph, selected: &FixedBitSet) -> Vec<Satellite> {
    let mut satellite_of = vec![None; graph.vertex_count()];
    let mut satellites = Vec::new();
    for first in selected.ones() {
        if satellite_of[first].is_some() {
            continue;
        }
        let index = satellites.len();
        satellite_of[first] = Some(index);
        let mut members = Vec::new();
        let mut pending = vec![first as Vertex];
        while let Some(v) = pending.pop() {
            members.push(v);
            for (u, weight) in graph.incident(v) {
                if weight > 0 && selected[u as usize] && satellite_of[u as usize].is_none() {
                    satellite_of[u as usize] = Some(index);
                    pending.push(u);
                }
            }
        }
        let is_member = |u: Vertex| satellite_of[u as usize] == Some(index);
        satellites.push(Satellite::new(graph, members, selected, is_member));
    }
    satellites
}

impl Satellite {
    fn new(
        graph: &Graph,
        members: Vec<Vertex>,
        selected: &FixedBitSet,
        is_member: impl Fn(Vertex) -> bool,
    ) -> Self {
        let mut satellite = Self::default();
        let mut inner_ends = 0;
        for (u, weight) in members.iter().flat_map(|&v| graph.incident(v)) {
            if is_member(u) {
                inner_ends += 1;
            } else if selected[u as usize] {
                satellite.meets_another = true;
            } else {
                satellite.boundary += weight;
                satellite.links.push(u);
                satellite.has_zero_weight_link |= weight == 0;
            }
        }
        satellite.least_degree = members.iter().map(|&v| graph.degree(v)).min().unwrap_or(0);
        satellite.non_edges = (members.len() * (members.len() - 1) - inner_ends) / 2;
        Self { members, ..satellite }
    }
}
