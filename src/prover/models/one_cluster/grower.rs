//! A set that grows a vertex at a time, and knows its load and its measures.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use clustercert_checker::{Cost, Graph, Measure, Vertex, Weight};

pub struct Grower {
    pub members: Vec<Vertex>,
    inside: Vec<bool>,
    /// Each vertex's neighbours in the set, and the weight of its edges to them.
    counts: Vec<u32>,
    attachments: Vec<Weight>,
    /// Each vertex's load by itself.
    alone: Vec<Weight>,
    /// The number of members with each count, and the least count of a member.
    tally: Vec<u32>,
    loosest: usize,
    nonedges: usize,
    pub load: Weight,
}

impl Grower {
    /// Every method must be given this graph.
    pub fn new(graph: &Graph) -> Self {
        let n = graph.vertex_count();
        Self {
            members: Vec::new(),
            inside: vec![false; n],
            counts: vec![0; n],
            attachments: vec![0; n],
            alone: graph.vertices().map(|v| graph.vertex_weight(v) + graph.weighted_degree(v)).collect(),
            tally: vec![0; n + 1],
            loosest: 0,
            nonedges: 0,
            load: 0,
        }
    }

    pub fn set(&mut self, graph: &Graph, members: impl IntoIterator<Item = Vertex>) {
        self.tally[..self.members.len()].fill(0);
        for v in self.members.drain(..) {
            self.inside[v as usize] = false;
            graph
                .neighbours(v)
                .iter()
                .for_each(|&u| (self.counts[u as usize], self.attachments[u as usize]) = (0, 0));
        }
        (self.loosest, self.nonedges, self.load) = (0, 0, 0);
        members.into_iter().for_each(|v| self.add(graph, v));
    }

    fn add(&mut self, graph: &Graph, v: Vertex) {
        let count = self.counts[v as usize] as usize;
        (self.nonedges, self.load) = (self.nonedges + self.missed(v), self.load + self.load_change(v));
        for (u, weight) in graph.incident(v) {
            let u = u as usize;
            if self.inside[u] {
                self.tally[self.counts[u] as usize] -= 1;
                self.tally[self.counts[u] as usize + 1] += 1;
            }
            self.counts[u] += 1;
            self.attachments[u] += weight;
        }
        self.members.push(v);
        self.inside[v as usize] = true;
        self.tally[count] += 1;
        self.loosest = self.loosest.min(count);
        self.loosest += usize::from(self.tally[self.loosest] == 0);
    }

    fn load_change(&self, v: Vertex) -> Weight {
        self.alone[v as usize] - 2 * self.attachments[v as usize]
    }

    /// The other members that v is not adjacent to.
    pub fn missed(&self, v: Vertex) -> usize {
        self.members.len() - usize::from(self.inside[v as usize]) - self.counts[v as usize] as usize
    }

    pub fn attachment(&self, v: Vertex) -> Weight {
        self.attachments[v as usize]
    }

    pub fn measure(&self, measure: Measure) -> Cost {
        (match measure {
            Measure::Size => self.members.len(),
            Measure::Nonedge => self.nonedges,
            Measure::Nondeg => self.members.len().saturating_sub(1 + self.loosest),
        }) as Cost
    }

    /// The measure if v, which is no member, were added.
    pub fn measure_with(&self, graph: &Graph, measure: Measure, v: Vertex) -> Cost {
        match measure {
            Measure::Size => self.members.len() as Cost + 1,
            Measure::Nonedge => (self.nonedges + self.missed(v)) as Cost,
            Measure::Nondeg => {
                let is_loosest = |&&u: &&Vertex| {
                    self.inside[u as usize] && self.counts[u as usize] as usize == self.loosest
                };
                let misses_one =
                    graph.neighbours(v).iter().filter(is_loosest).count() < self.tally[self.loosest] as usize;
                (self.measure(measure) + Cost::from(misses_one)).max(self.missed(v) as Cost)
            }
        }
    }

    /// Grows from v by the neighbour that adds the least load, within the measure `most`, until the
    /// load is at most `enough`. Returns the set of least load on the way.
    pub fn grow(
        &mut self,
        graph: &Graph,
        v: Vertex,
        (measure, most): (Measure, Cost),
        enough: Cost,
    ) -> Vec<Vertex> {
        self.set(graph, []);
        let (mut frontier, mut best) =
            (BinaryHeap::from([Reverse((self.load_change(v), v))]), (Weight::MAX, 0));
        while let Some(Reverse((change, v))) =
            frontier.pop().filter(|_| best.1 == 0 || Cost::from(best.0) > enough)
        {
            if !self.inside[v as usize]
                && change == self.load_change(v)
                && self.measure_with(graph, measure, v) <= most
            {
                self.add(graph, v);
                best = best.min((self.load, self.members.len()));
                frontier.extend(
                    graph
                        .neighbours(v)
                        .iter()
                        .filter(|&&u| !self.inside[u as usize])
                        .map(|&u| Reverse((self.load_change(u), u))),
                );
            }
        }
        self.members[..best.1].to_vec()
    }
}
