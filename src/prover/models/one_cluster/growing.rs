//! A set that grows a vertex at a time, and knows its load and its measures.
//!
//! Adding a vertex takes time linear in its degree. No proof rests on the greedy growth.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use clustercert_checker::{Cost, Graph, Measure, Vertex, Weight};

use super::query::MeasureLimit;

pub struct GrowingCluster {
    /// In the order in which they were added.
    members: Vec<Vertex>,
    is_member: Vec<bool>,
    /// Each vertex's number of neighbours in the set, and the weight of its edges to them.
    inner_degrees: Vec<u32>,
    attachments: Vec<Weight>,
    /// Each vertex's load as a set by itself.
    single_loads: Vec<Weight>,
    /// The number of members with each inner degree, and the least inner degree of a member.
    degree_histogram: Vec<u32>,
    least_degree: usize,
    nonedges: usize,
    load: Weight,
}

/// The first `size` members.
#[derive(Clone, Copy)]
struct GrowthPrefix {
    size: usize,
    load: Weight,
}

impl GrowingCluster {
    /// The empty set. Every method must be given this graph.
    pub fn new(graph: &Graph) -> Self {
        let n = graph.vertex_count();
        Self {
            members: Vec::new(),
            is_member: vec![false; n],
            inner_degrees: vec![0; n],
            attachments: vec![0; n],
            single_loads: graph
                .vertices()
                .map(|v| graph.vertex_weight(v) + graph.weighted_degree(v))
                .collect(),
            degree_histogram: vec![0; n + 1],
            least_degree: 0,
            nonedges: 0,
            load: 0,
        }
    }

    pub fn members(&self) -> &[Vertex] {
        &self.members
    }

    pub fn load(&self) -> Weight {
        self.load
    }

    /// The weight of v's edges to members.
    pub fn attachment(&self, v: Vertex) -> Weight {
        self.attachments[v as usize]
    }

    /// The number of other members that v is not adjacent to.
    pub fn missed(&self, v: Vertex) -> usize {
        let others = self.members.len() - usize::from(self.is_member[v as usize]);
        others - self.inner_degree(v)
    }

    pub fn measure(&self, measure: Measure) -> Cost {
        let count = match measure {
            Measure::Size => self.members.len(),
            Measure::Nonedge => self.nonedges,
            Measure::Nondeg => self.members.len().saturating_sub(1 + self.least_degree),
        };
        count as Cost
    }

    pub fn set_members(&mut self, graph: &Graph, members: impl IntoIterator<Item = Vertex>) {
        self.clear(graph);
        for v in members {
            self.add(graph, v);
        }
    }

    /// Grows from `seed` by the neighbour that adds the least load within `limit`, until the load is
    /// at most `enough`. Returns the set of least load on the way.
    pub fn grow_greedily(
        &mut self,
        graph: &Graph,
        seed: Vertex,
        limit: MeasureLimit,
        enough: Cost,
    ) -> Vec<Vertex> {
        self.clear(graph);
        let mut frontier = BinaryHeap::from([Reverse((self.load_change(seed), seed))]);
        let mut lightest: Option<GrowthPrefix> = None;
        while let Some(Reverse((change, v))) = frontier.pop() {
            // A vertex is pushed again whenever a neighbour joins.
            let is_stale = self.is_member[v as usize] || change != self.load_change(v);
            if is_stale || self.measure_with(graph, limit.measure, v) > limit.most {
                continue;
            }
            self.add(graph, v);
            if lightest.is_none_or(|prefix| self.load < prefix.load) {
                lightest = Some(GrowthPrefix { size: self.members.len(), load: self.load });
            }
            if Cost::from(self.load) <= enough {
                break;
            }
            for &u in graph.neighbours(v) {
                if !self.is_member[u as usize] {
                    frontier.push(Reverse((self.load_change(u), u)));
                }
            }
        }
        lightest.map_or(Vec::new(), |prefix| self.members[..prefix.size].to_vec())
    }

    fn inner_degree(&self, v: Vertex) -> usize {
        self.inner_degrees[v as usize] as usize
    }

    /// What v, which is no member, would add to the load.
    fn load_change(&self, v: Vertex) -> Weight {
        self.single_loads[v as usize] - 2 * self.attachment(v)
    }

    /// The measure if v, which is no member, were added.
    fn measure_with(&self, graph: &Graph, measure: Measure, v: Vertex) -> Cost {
        match measure {
            Measure::Size => self.members.len() as Cost + 1,
            Measure::Nonedge => (self.nonedges + self.missed(v)) as Cost,
            Measure::Nondeg => {
                // The members of least degree miss the most, and miss one more unless v is adjacent to them.
                let has_least =
                    |u: Vertex| self.is_member[u as usize] && self.inner_degree(u) == self.least_degree;
                let adjacent = graph.neighbours(v).iter().filter(|&&u| has_least(u)).count();
                let misses_one = adjacent < self.degree_histogram[self.least_degree] as usize;
                let of_members = self.measure(measure) + Cost::from(misses_one);
                of_members.max(self.missed(v) as Cost)
            }
        }
    }

    /// Touches only the members and their neighbours, since the graph may be far larger.
    fn clear(&mut self, graph: &Graph) {
        self.degree_histogram[..self.members.len()].fill(0);
        for v in self.members.drain(..) {
            self.is_member[v as usize] = false;
            for &u in graph.neighbours(v) {
                self.inner_degrees[u as usize] = 0;
                self.attachments[u as usize] = 0;
            }
        }
        self.least_degree = 0;
        self.nonedges = 0;
        self.load = 0;
    }

    fn add(&mut self, graph: &Graph, v: Vertex) {
        self.nonedges += self.missed(v);
        self.load += self.load_change(v);
        for (u, weight) in graph.incident(v) {
            if self.is_member[u as usize] {
                let old_degree = self.inner_degree(u);
                self.degree_histogram[old_degree] -= 1;
                self.degree_histogram[old_degree + 1] += 1;
            }
            self.inner_degrees[u as usize] += 1;
            self.attachments[u as usize] += weight;
        }
        self.members.push(v);
        self.is_member[v as usize] = true;
        let degree = self.inner_degree(v);
        self.degree_histogram[degree] += 1;
        self.least_degree = self.least_degree.min(degree);
        // No member's degree rose by more than 1.
        if self.degree_histogram[self.least_degree] == 0 {
            self.least_degree += 1;
        }
    }
}
