//! Maximum flows and minimum s-t cuts, by Dinic's algorithm on flat arrays.
//!
//! There is no source or sink vertex. Instead any vertex may have a supply (an arc from the source)
//! and a demand (an arc to the sink), so one network serves many choices of terminals. Each phase
//! labels distances from the supplies, then walks back from the demands, which meets few dead ends.
//! When no demand can be reached, the arcs out of the reached vertices are full: they are a cut of
//! the flow's value, so both are optimal.
//!
//! petgraph's flows do not serve: each call starts from no flow and runs to the end, whereas our
//! callers stop at a limit or a deadline, and go on after adding terminals.

use std::ops::Range;

use clustercert_checker::{Graph, Vertex, Weight};

use crate::stop::{Stop, Stopped};

/// A capacity that no cut pays. Finite flows must stay below it. The two residual capacities of an
/// edge sum to twice this, which must not overflow.
pub const UNBOUNDED: Weight = Weight::MAX / 2;

/// The level of a vertex that has none. An `Option` would double the array that the inner loops read.
const UNREACHED: u32 = u32::MAX;

/// Vertices labelled and arcs of paths between looks at the clock, which then cost next to nothing.
const WORK_PER_STOP_CHECK: usize = 1 << 16;

/// Arcs and edges are numbered together from 0, in the order of their addition.
pub type ArcId = usize;

/// One direction of an arc. Arc a is the half 2a, and its reverse is the half 2a + 1.
type HalfArc = usize;

fn forward_half(arc: ArcId) -> HalfArc {
    2 * arc
}

fn reverse(half: HalfArc) -> HalfArc {
    half ^ 1
}

fn arc_of(half: HalfArc) -> ArcId {
    half / 2
}

/// An entry of a vertex's adjacency list.
#[derive(Clone, Copy, Debug, Default)]
struct OutgoingHalf {
    half: u32,
    head: Vertex,
}

/// The supplies, or the demands.
#[derive(Clone, Debug, Default)]
struct TerminalCapacities {
    /// By vertex: what the flow has not used yet.
    left: Vec<Weight>,
    /// Holds every vertex that has some left.
    vertices: Vec<Vertex>,
}

impl TerminalCapacities {
    fn new(vertex_count: usize) -> Self {
        Self { left: vec![0; vertex_count], vertices: Vec::new() }
    }

    fn is_open(&self, v: Vertex) -> bool {
        self.left[v as usize] > 0
    }

    fn add(&mut self, v: Vertex, capacity: Weight) {
        debug_assert!(capacity >= 0);
        let left = &mut self.left[v as usize];
        if *left == 0 && capacity > 0 {
            self.vertices.push(v);
        }
        *left = left.saturating_add(capacity).min(UNBOUNDED);
    }

    fn drop_exhausted(&mut self) {
        self.vertices.retain(|&v| self.left[v as usize] > 0);
    }

    fn clear(&mut self) {
        for v in self.vertices.drain(..) {
            self.left[v as usize] = 0;
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct FlowNetwork {
    // By half arc.
    heads: Vec<Vertex>,
    capacities: Vec<Weight>,
    residuals: Vec<Weight>,

    /// The adjacency lists, one after another. Rebuilt after an addition.
    outgoing: Vec<OutgoingHalf>,
    /// Where each vertex's list starts.
    starts: Vec<usize>,

    supplies: TerminalCapacities,
    demands: TerminalCapacities,
    value: Weight,
    /// The arcs that have carried flow, which are all that `reset` has to restore.
    used_arcs: Vec<ArcId>,
    is_used: Vec<bool>,

    /// Each vertex's distance from the supplies in this phase, or `UNREACHED`, also at a dead end.
    levels: Vec<u32>,
    /// The vertices that this phase labelled, in breadth-first order.
    reached: Vec<Vertex>,
    /// For each vertex, the first entry of its list that this phase has not ruled out.
    cursors: Vec<usize>,
    /// The augmenting path, from its last half arc to its first.
    path: Vec<HalfArc>,
}

impl FlowNetwork {
    pub fn new(vertex_count: usize) -> Self {
        Self {
            starts: vec![0; vertex_count + 1],
            supplies: TerminalCapacities::new(vertex_count),
            demands: TerminalCapacities::new(vertex_count),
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
        let half = forward_half(arc);
        for (half, capacity) in [(half, forward), (reverse(half), backward)] {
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
        self.supplies.add(v, capacity);
    }

    /// A cut pays `capacity` more if v is on its source side.
    pub fn add_demand(&mut self, v: Vertex, capacity: Weight) {
        self.demands.add(v, capacity);
    }

    /// Forgets the flow and all terminals, in time proportional to what they touched.
    pub fn reset(&mut self) {
        for arc in self.used_arcs.drain(..) {
            self.is_used[arc] = false;
            let half = forward_half(arc);
            self.residuals[half] = self.capacities[half];
            self.residuals[reverse(half)] = self.capacities[reverse(half)];
        }
        self.supplies.clear();
        self.demands.clear();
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
        let mut work = 0;
        self.build_adjacency_lists();
        while self.value <= limit {
            let reached_a_demand = self.label_levels();
            if !reached_a_demand {
                return Ok(Some(self.value));
            }
            work += self.reached.len();
            for position in 0..self.demands.vertices.len() {
                let sink = self.demands.vertices[position];
                while self.value <= limit
                    && let Some(source) = self.find_path_to(sink)
                {
                    self.augment(source, sink);
                    work += self.path.len();
                    if work >= WORK_PER_STOP_CHECK {
                        stop.check()?;
                        work = 0;
                    }
                }
            }
        }
        Ok(None)
    }

    /// The net flow in the arc's own direction; negative if it runs backwards.
    pub fn flow(&self, arc: ArcId) -> Weight {
        let half = forward_half(arc);
        self.capacities[half] - self.residuals[half]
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
    ///
    /// That is every vertex from which no more flow could be sent to a demand.
    pub fn furthest_source_side(&self) -> Vec<bool> {
        let mut side: Vec<bool> = self.demands.left.iter().map(|&demand| demand == 0).collect();
        let mut pending = self.demands.vertices.clone();
        pending.retain(|&v| self.demands.is_open(v));
        while let Some(v) = pending.pop() {
            for &OutgoingHalf { half, head: u } in &self.outgoing[self.list_of(v)] {
                if self.residuals[reverse(half as HalfArc)] > 0 && side[u as usize] {
                    side[u as usize] = false;
                    pending.push(u);
                }
            }
        }
        side
    }

    /// Where v's adjacency list lies in `outgoing`.
    fn list_of(&self, v: Vertex) -> Range<usize> {
        self.starts[v as usize]..self.starts[v as usize + 1]
    }

    /// Sorts the half arcs by their tails, by counting, if any have been added.
    fn build_adjacency_lists(&mut self) {
        if self.outgoing.len() == self.heads.len() {
            return;
        }
        // As many halves leave a vertex as enter it.
        self.starts.fill(0);
        for &head in &self.heads {
            self.starts[head as usize + 1] += 1;
        }
        for v in 0..self.cursors.len() {
            self.cursors[v] = self.starts[v];
            self.starts[v + 1] += self.starts[v];
        }
        self.outgoing.resize(self.heads.len(), OutgoingHalf::default());
        for (half, &head) in self.heads.iter().enumerate() {
            let tail = self.heads[reverse(half)] as usize;
            self.outgoing[self.cursors[tail]] = OutgoingHalf { half: half as u32, head };
            self.cursors[tail] += 1;
        }
    }

    /// Starts a phase: labels distances from the supplies until every open demand has one. Says
    /// whether any has. If none has, the search has run to its end, and `reached` is a side of a cut.
    fn label_levels(&mut self) -> bool {
        let Self { levels, reached, cursors, starts, outgoing, residuals, supplies, demands, .. } = self;
        for v in reached.drain(..) {
            levels[v as usize] = UNREACHED;
        }
        supplies.drop_exhausted();
        demands.drop_exhausted();
        let mut demands_reached = 0;
        for &v in &supplies.vertices {
            if levels[v as usize] == UNREACHED {
                levels[v as usize] = 0;
                reached.push(v);
                demands_reached += usize::from(demands.is_open(v));
            }
        }
        let mut next = 0;
        while next < reached.len() && (demands_reached == 0 || demands_reached < demands.vertices.len()) {
            let v = reached[next] as usize;
            next += 1;
            for &OutgoingHalf { half, head: u } in &outgoing[starts[v]..starts[v + 1]] {
                if levels[u as usize] == UNREACHED && residuals[half as HalfArc] > 0 {
                    levels[u as usize] = levels[v] + 1;
                    reached.push(u);
                    demands_reached += usize::from(demands.is_open(u));
                }
            }
        }
        for &v in reached.iter() {
            cursors[v as usize] = starts[v as usize];
        }
        demands_reached > 0
    }

    /// Fills `path` with a path of rising levels from a supply to `sink`, and returns where it starts.
    fn find_path_to(&mut self, sink: Vertex) -> Option<Vertex> {
        if !self.demands.is_open(sink) || self.levels[sink as usize] == UNREACHED {
            return None;
        }
        self.path.clear();
        let mut v = sink;
        while !self.supplies.is_open(v) {
            if let Some(position) = self.next_way_down(v) {
                let OutgoingHalf { half, head } = self.outgoing[position];
                self.cursors[v as usize] = position;
                self.path.push(reverse(half as HalfArc));
                v = head;
            } else {
                // A dead end stays one for the rest of the phase.
                self.levels[v as usize] = UNREACHED;
                let half = self.path.pop()?;
                v = self.heads[half];
            }
        }
        Some(v)
    }

    /// The next position in v's list whose head is one level lower and can send more to v.
    fn next_way_down(&self, v: Vertex) -> Option<usize> {
        let lower = self.levels[v as usize].checked_sub(1)?;
        let cursor = self.cursors[v as usize];
        let leads_down = |&OutgoingHalf { half, head }: &OutgoingHalf| {
            self.levels[head as usize] == lower && self.residuals[reverse(half as HalfArc)] > 0
        };
        let skipped = self.outgoing[cursor..self.starts[v as usize + 1]].iter().position(leads_down)?;
        Some(cursor + skipped)
    }

    /// Sends as much as `path` and its two ends allow.
    fn augment(&mut self, source: Vertex, sink: Vertex) {
        let mut amount = self.supplies.left[source as usize].min(self.demands.left[sink as usize]);
        for &half in &self.path {
            amount = amount.min(self.residuals[half]);
        }
        for &half in &self.path {
            self.residuals[half] -= amount;
            self.residuals[reverse(half)] += amount;
            let arc = arc_of(half);
            if !self.is_used[arc] {
                self.is_used[arc] = true;
                self.used_arcs.push(arc);
            }
        }
        self.supplies.left[source as usize] -= amount;
        self.demands.left[sink as usize] -= amount;
        self.value += amount;
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::random::seeded;

    struct GivenArc {
        from: Vertex,
        to: Vertex,
        forward: Weight,
        backward: Weight,
    }

    /// What a network has been given.
    #[derive(Default)]
    struct GivenNetwork {
        arcs: Vec<GivenArc>,
        supplies: Vec<Weight>,
        demands: Vec<Weight>,
    }

    impl GivenNetwork {
        /// The source side has a bit for each vertex.
        fn cut(&self, source_side: u32) -> Weight {
            let holds = |v: Vertex| source_side >> v & 1 == 1;
            let mut weight = 0;
            for arc in self.arcs.iter().filter(|arc| holds(arc.from) != holds(arc.to)) {
                weight += if holds(arc.from) { arc.forward } else { arc.backward };
            }
            for v in 0..self.supplies.len() {
                weight += if holds(v as Vertex) { self.demands[v] } else { self.supplies[v] };
            }
            weight
        }
    }

    fn assert_value_and_extreme_cuts(network: &mut FlowNetwork, given: &GivenNetwork) {
        let sides = 0..1_u32 << given.supplies.len();
        let least = sides.clone().map(|side| given.cut(side)).min().unwrap();
        assert_eq!(network.max_flow_at_most(least - 1), None);
        assert_eq!(network.max_flow_at_most(least), Some(least));
        let minimum_sides = sides.filter(|&side| given.cut(side) == least);
        let nearest = network.nearest_source_side().iter().map(|v| 1 << v).sum();
        let furthest = (0..).zip(network.furthest_source_side()).map(|(v, on)| u32::from(on) << v).sum();
        assert_eq!(minimum_sides.clone().reduce(|a, b| a & b), Some(nearest));
        assert_eq!(minimum_sides.reduce(|a, b| a | b), Some(furthest));
    }

    fn assert_flow_is_feasible(network: &FlowNetwork, given: &GivenNetwork) {
        let mut sent = vec![0; given.supplies.len()];
        for (id, arc) in given.arcs.iter().enumerate() {
            let flow = network.flow(id);
            assert!((-arc.backward..=arc.forward).contains(&flow));
            sent[arc.from as usize] += flow;
            sent[arc.to as usize] -= flow;
        }
        for (v, net) in sent.iter().enumerate() {
            assert!((-given.demands[v]..=given.supplies[v]).contains(net));
        }
    }

    #[test]
    fn flows_and_both_extreme_cuts_match_enumeration() {
        let mut random = seeded(1);
        for _ in 0..400 {
            let n: Vertex = random.random_range(1..8);
            let mut network = FlowNetwork::new(n as usize);
            let mut given = GivenNetwork::default();
            for round in 0..4 {
                network.reset();
                given.supplies.clear();
                given.demands.clear();
                for _ in 0..random.random_range(0..n) {
                    let from = random.random_range(0..n);
                    let to = random.random_range(0..n);
                    let forward = random.random_range(0..4);
                    let backward = random.random_range(0..4);
                    network.add_arc(from, to, forward, backward);
                    given.arcs.push(GivenArc { from, to, forward, backward });
                }
                for v in 0..n {
                    let supply = random.random_range(-6..7).max(0);
                    let demand = random.random_range(-6..7).max(0);
                    network.add_supply(v, supply);
                    network.add_demand(v, demand);
                    given.supplies.push(supply);
                    given.demands.push(demand);
                    // Every other round leaves a partial flow to go on from.
                    if round % 2 == 1 {
                        network.max_flow_at_most(3);
                    }
                }
                assert_value_and_extreme_cuts(&mut network, &given);
                assert_flow_is_feasible(&network, &given);
            }
        }
    }

    #[test]
    fn inseparable_terminals_have_no_finite_cut() {
        let mut network = FlowNetwork::new(3);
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
        let mut network = FlowNetwork::new(n as usize);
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
