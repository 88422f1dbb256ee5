//! Maximum flows and minimum s-t cuts, by Dinic's algorithm on flat arrays.
//!
//! There is no source or sink vertex. Instead any vertex may have a supply (an arc from the source)
//! and a demand (an arc to the sink), so one network serves many choices of terminals. Each phase
//! labels distances from the supplies, then walks back from the demands, which meets few dead ends.

use clustercert_checker::{Graph, Vertex, Weight};

use crate::stop::{Stop, Stopped};

/// A capacity that no cut pays. Finite flows must stay below it.
pub const UNBOUNDED: Weight = Weight::MAX / 2;

const UNREACHED: u32 = u32::MAX;

/// Vertices labelled and arcs of paths between looks at the clock, which then cost next to nothing.
const STEPS_PER_LOOK: usize = 1 << 16;

/// Arcs and edges are numbered together from 0, in the order of their addition.
pub type ArcId = usize;

#[derive(Clone, Debug, Default)]
pub struct Network {
    /// Arc a is the half 2a, and its reverse is the half 2a + 1.
    heads: Vec<Vertex>,
    capacities: Vec<Weight>,
    residuals: Vec<Weight>,
    /// The halves that leave each vertex, with their heads. Rebuilt after an addition.
    starts: Vec<usize>,
    leaving: Vec<(u32, Vertex)>,
    /// What is left of the terminal capacities.
    supplies: Vec<Weight>,
    demands: Vec<Weight>,
    sources: Vec<Vertex>,
    sinks: Vec<Vertex>,
    value: Weight,
    used_arcs: Vec<ArcId>,
    is_used: Vec<bool>,
    levels: Vec<u32>,
    reached: Vec<Vertex>,
    cursors: Vec<usize>,
    path: Vec<usize>,
}

impl Network {
    pub fn new(vertex_count: usize) -> Self {
        Self {
            starts: vec![0; vertex_count + 1],
            supplies: vec![0; vertex_count],
            demands: vec![0; vertex_count],
            levels: vec![UNREACHED; vertex_count],
            cursors: vec![0; vertex_count],
            ..Self::default()
        }
    }

    /// Arc i is the i-th of `graph.edges()`, with its weight as the capacity each way.
    pub fn from_graph(graph: &Graph) -> Self {
        let mut network = Self::new(graph.vertex_count());
        for (u, v, weight) in graph.edges() {
            network.add_edge(u, v, weight);
        }
        network
    }

    pub fn add_edge(&mut self, u: Vertex, v: Vertex, capacity: Weight) -> ArcId {
        self.add_arc(u, v, capacity, capacity)
    }

    /// A directed arc has a `backward` capacity of 0.
    pub fn add_arc(&mut self, from: Vertex, to: Vertex, forward: Weight, backward: Weight) -> ArcId {
        let arc = self.is_used.len();
        self.heads.extend([to, from]);
        self.capacities.extend([0, 0]);
        self.residuals.extend([0, 0]);
        self.is_used.push(false);
        self.set_capacity(arc, forward, backward);
        arc
    }

    /// The arc must carry no flow, as after `reset`.
    pub fn set_capacity(&mut self, arc: ArcId, forward: Weight, backward: Weight) {
        debug_assert!(self.flow(arc) == 0 && forward >= 0 && backward >= 0);
        for (half, capacity) in [(2 * arc, forward), (2 * arc + 1, backward)] {
            self.capacities[half] = capacity.min(UNBOUNDED);
            self.residuals[half] = self.capacities[half];
        }
    }

    /// Puts v on the source side of every cut.
    pub fn add_source(&mut self, v: Vertex) {
        self.add_supply(v, UNBOUNDED);
    }

    /// Puts v on the sink side of every cut.
    pub fn add_sink(&mut self, v: Vertex) {
        self.add_demand(v, UNBOUNDED);
    }

    /// A cut pays `capacity` more if v is on its sink side.
    pub fn add_supply(&mut self, v: Vertex, capacity: Weight) {
        add_terminal(&mut self.supplies, &mut self.sources, v, capacity);
    }

    /// A cut pays `capacity` more if v is on its source side.
    pub fn add_demand(&mut self, v: Vertex, capacity: Weight) {
        add_terminal(&mut self.demands, &mut self.sinks, v, capacity);
    }

    /// Forgets the flow and all terminals, in time proportional to what they touched.
    pub fn reset(&mut self) {
        for arc in self.used_arcs.drain(..) {
            self.is_used[arc] = false;
            self.residuals[2 * arc] = self.capacities[2 * arc];
            self.residuals[2 * arc + 1] = self.capacities[2 * arc + 1];
        }
        self.sources.drain(..).for_each(|v| self.supplies[v as usize] = 0);
        self.sinks.drain(..).for_each(|v| self.demands[v as usize] = 0);
        self.value = 0;
    }

    /// The value of a maximum flow, or `UNBOUNDED` if no cut is finite.
    pub fn max_flow(&mut self, stop: &Stop) -> Result<Weight, Stopped> {
        Ok(self.max_flow_until(UNBOUNDED, stop)?.unwrap_or(UNBOUNDED))
    }

    /// The value of a maximum flow, or `None` as soon as it exceeds `limit`.
    ///
    /// Continues from the present flow, so terminals and arcs may be added between calls.
    pub fn max_flow_at_most(&mut self, limit: Weight) -> Option<Weight> {
        self.max_flow_until(limit, &Stop::default()).expect("this stop never comes")
    }

    /// As `max_flow_at_most`, unless the stop comes first.
    pub fn max_flow_until(&mut self, limit: Weight, stop: &Stop) -> Result<Option<Weight>, Stopped> {
        let limit = limit.min(UNBOUNDED - 1);
        let mut steps = 0;
        self.index_arcs();
        while self.value <= limit {
            if !self.label() {
                return Ok(Some(self.value));
            }
            steps += self.reached.len();
            for i in 0..self.sinks.len() {
                while self.value <= limit && self.augment(self.sinks[i]) {
                    steps += self.path.len();
                    if steps >= STEPS_PER_LOOK {
                        stop.check()?;
                        steps = 0;
                    }
                }
            }
        }
        Ok(None)
    }

    /// The net flow in the arc's own direction; negative if it runs backwards.
    pub fn flow(&self, arc: ArcId) -> Weight {
        self.capacities[2 * arc] - self.residuals[2 * arc]
    }

    /// After a maximum flow: the smallest source side of a minimum cut, in no particular order.
    pub fn nearest_source_side(&self) -> &[Vertex] {
        &self.reached
    }

    /// Whether v is in `nearest_source_side`.
    pub fn is_on_nearest_source_side(&self, v: Vertex) -> bool {
        self.levels[v as usize] != UNREACHED
    }

    /// After a maximum flow: the largest source side of a minimum cut, as a flag per vertex.
    pub fn furthest_source_side(&self) -> Vec<bool> {
        let mut side: Vec<bool> = self.demands.iter().map(|&demand| demand == 0).collect();
        let mut pending: Vec<Vertex> = self.sinks.iter().copied().filter(|&v| !side[v as usize]).collect();
        while let Some(v) = pending.pop() {
            for &(half, u) in &self.leaving[self.starts[v as usize]..self.starts[v as usize + 1]] {
                if self.residuals[half as usize ^ 1] > 0 && std::mem::take(&mut side[u as usize]) {
                    pending.push(u);
                }
            }
        }
        side
    }

    fn index_arcs(&mut self) {
        if self.leaving.len() == self.heads.len() {
            return;
        }
        self.starts.fill(0);
        self.heads.iter().for_each(|&v| self.starts[v as usize + 1] += 1);
        for v in 0..self.cursors.len() {
            self.cursors[v] = self.starts[v];
            self.starts[v + 1] += self.starts[v];
        }
        self.leaving.resize(self.heads.len(), (0, 0));
        for (half, &head) in self.heads.iter().enumerate() {
            let cursor = &mut self.cursors[self.heads[half ^ 1] as usize];
            self.leaving[*cursor] = (half as u32, head);
            *cursor += 1;
        }
    }

    /// Labels distances from the supplies until every open demand has one. Whether any has.
    fn label(&mut self) -> bool {
        let Self { levels, reached, cursors, starts, leaving, residuals, supplies, demands, .. } = self;
        reached.drain(..).for_each(|v| levels[v as usize] = UNREACHED);
        self.sources.retain(|&v| supplies[v as usize] > 0);
        self.sinks.retain(|&v| demands[v as usize] > 0);
        let mut found = 0;
        for &v in &self.sources {
            if std::mem::replace(&mut levels[v as usize], 0) == UNREACHED {
                reached.push(v);
                found += usize::from(demands[v as usize] > 0);
            }
        }
        let mut next = 0;
        while next < reached.len() && (found == 0 || found < self.sinks.len()) {
            let v = reached[next] as usize;
            next += 1;
            for &(half, u) in &leaving[starts[v]..starts[v + 1]] {
                if levels[u as usize] == UNREACHED && residuals[half as usize] > 0 {
                    levels[u as usize] = levels[v] + 1;
                    reached.push(u);
                    found += usize::from(demands[u as usize] > 0);
                }
            }
        }
        reached.iter().for_each(|&v| cursors[v as usize] = starts[v as usize]);
        found > 0
    }

    /// Sends flow to `sink` along one path of rising labels, if one is left.
    fn augment(&mut self, sink: Vertex) -> bool {
        let sink = sink as usize;
        if self.demands[sink] == 0 || self.levels[sink] == UNREACHED {
            return false;
        }
        self.path.clear();
        let mut v = sink;
        while self.supplies[v] == 0 {
            let lower = self.levels[v].checked_sub(1);
            let step = self.leaving[self.cursors[v]..self.starts[v + 1]].iter().position(|&(half, u)| {
                Some(self.levels[u as usize]) == lower && self.residuals[half as usize ^ 1] > 0
            });
            if let Some(skipped) = step {
                self.cursors[v] += skipped;
                let (half, u) = self.leaving[self.cursors[v]];
                self.path.push(half as usize ^ 1);
                v = u as usize;
            } else {
                self.levels[v] = UNREACHED;
                let Some(half) = self.path.pop() else { return false };
                v = self.heads[half] as usize;
            }
        }
        let ends = self.supplies[v].min(self.demands[sink]);
        let amount = self.path.iter().fold(ends, |least, &half| least.min(self.residuals[half]));
        for &half in &self.path {
            self.residuals[half] -= amount;
            self.residuals[half ^ 1] += amount;
            if !std::mem::replace(&mut self.is_used[half / 2], true) {
                self.used_arcs.push(half / 2);
            }
        }
        self.supplies[v] -= amount;
        self.demands[sink] -= amount;
        self.value += amount;
        true
    }
}

fn add_terminal(capacities: &mut [Weight], terminals: &mut Vec<Vertex>, v: Vertex, capacity: Weight) {
    debug_assert!(capacity >= 0);
    let slot = &mut capacities[v as usize];
    if *slot == 0 && capacity > 0 {
        terminals.push(v);
    }
    *slot = slot.saturating_add(capacity).min(UNBOUNDED);
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn flows_and_both_extreme_cuts_match_enumeration() {
        let mut random = crate::random::seeded(1);
        for _ in 0..400 {
            let n: u32 = random.random_range(1..8);
            let mut network = Network::new(n as usize);
            let mut arcs = Vec::new();
            for round in 0..4 {
                network.reset();
                for _ in 0..random.random_range(0..n) {
                    let [u, v] = [0; 2].map(|_| random.random_range(0..n));
                    let [forward, backward] = [0; 2].map(|_| random.random_range(0..4));
                    network.add_arc(u, v, forward, backward);
                    arcs.push((u, v, forward, backward));
                }
                let mut terminals = Vec::new();
                for v in 0..n {
                    let [supply, demand] = [0; 2].map(|_| random.random_range(-6..7).max(0));
                    network.add_supply(v, supply);
                    network.add_demand(v, demand);
                    terminals.push((supply, demand));
                    if round % 2 == 1 {
                        network.max_flow_at_most(3);
                    }
                }
                let cut = |side: u32| -> Weight {
                    let has = |v: u32| Weight::from(side >> v & 1);
                    let across = |u, v| has(u) * (1 - has(v));
                    let inner = arcs.iter().map(|&(u, v, to, back)| across(u, v) * to + across(v, u) * back);
                    let outer = (0..).zip(&terminals).map(|(v, &(s, d))| if has(v) == 1 { d } else { s });
                    inner.chain(outer).sum()
                };
                let least = (0..1 << n).map(cut).min().unwrap();
                assert_eq!(network.max_flow_at_most(least - 1), None);
                assert_eq!(network.max_flow_at_most(least), Some(least));
                let sides = || (0..1u32 << n).filter(|&side| cut(side) == least);
                let nearest = network.nearest_source_side().iter().map(|v| 1 << v).sum();
                let furthest = (0..).zip(network.furthest_source_side()).map(|(v, on)| u32::from(on) << v);
                assert_eq!(sides().reduce(|a, b| a & b), Some(nearest));
                assert_eq!(sides().reduce(|a, b| a | b), Some(furthest.sum()));
                let mut sent = vec![0; n as usize];
                for (arc, &(u, v, forward, backward)) in arcs.iter().enumerate() {
                    assert!((-backward..=forward).contains(&network.flow(arc)));
                    sent[u as usize] += network.flow(arc);
                    sent[v as usize] -= network.flow(arc);
                }
                assert!(sent.iter().zip(&terminals).all(|(net, &(s, d))| (-d..=s).contains(net)));
            }
        }
    }

    #[test]
    fn inseparable_terminals_have_no_finite_cut() {
        let mut network = Network::new(3);
        network.add_edge(0, 1, 5);
        let arc = network.add_edge(1, 2, UNBOUNDED);
        for (source, sink, value) in [(0, 2, 5), (1, 2, UNBOUNDED), (0, 0, UNBOUNDED)] {
            network.add_source(source);
            network.add_sink(sink);
            assert_eq!(network.max_flow(&Stop::default()), Ok(value));
            network.reset();
        }
        network.set_capacity(arc, 2, 0);
        network.add_source(0);
        network.add_sink(2);
        assert_eq!(network.max_flow(&Stop::default()), Ok(2));
    }

    #[test]
    fn a_long_flow_heeds_the_stop_and_can_go_on() {
        let n = 2000;
        let mut network = Network::new(n as usize);
        network.add_source(0);
        for v in 1..n {
            network.add_edge(v - 1, v, UNBOUNDED);
            network.add_demand(v, 1);
        }
        let stop = Stop::default().within(std::time::Duration::ZERO);
        assert_eq!(network.max_flow(&stop), Err(Stopped));
        assert_eq!(network.max_flow(&Stop::default()), Ok(1999));
    }
}
