//! Finds a permitted set of negative value, or writes the tree that shows that there is none.
//!
//! At a node, the capacity gives a linear *overload* that no permitted set has above 0. The least of
//! `value + μ·overload` over all sets is a minimum cut, and if it is not negative the flow is the
//! leaf's multipliers. Every set seen is a line in μ, so a few cuts find a good μ or show that none is.

use clustercert_checker::{Cost, Measure, Vertex, Weight};

use super::leaves::{Leaves, Passing};
use super::{Capacity, Grower, Question};
use crate::certificate::Text;
use crate::graphs::flow::Network;
use crate::stop::{Stop, Stopped};

const MOST_CUTS_PER_NODE: usize = 8;

pub enum Step {
    /// The question must change, so that this set's value or capacity rules it out. Any change must
    /// leave the leaves so far valid: values may only rise, and the capacity only fall.
    Found(Vec<Vertex>),
    Searching,
    Finished,
}

/// A set, with its value and overload at the current node.
#[derive(Clone)]
struct Line {
    holds: Vec<bool>,
    value: Cost,
    overload: Cost,
}

/// The weights of the members, and for a load those of the boundary, less `room`.
#[derive(Default)]
struct Overload {
    weights: Vec<Weight>,
    counts_boundary: bool,
    room: Cost,
    /// Of a `measure` row.
    core: Vec<Vertex>,
}

pub struct Hunt {
    pub question: Question,
    root: Option<Vertex>,
    states: Vec<Option<bool>>,
    /// The vertices that were split on. One that is held is in its first branch.
    path: Vec<Vertex>,
    held: Grower,
    network: Network,
    overload: Overload,
    /// The latest cuts with and without an overload, which often serve the next node as well.
    recent: [Vec<bool>; 2],
    flows: Vec<Cost>,
    leaves: Leaves,
    pub nodes: u64,
}

impl Hunt {
    /// With a `root`, the lemma's sum must not be negative for sets that lack it.
    pub fn new(question: Question, root: Option<Vertex>) -> Self {
        let (ground, n) = (&question.ground, question.vertex_costs.len());
        let (mut states, mut leaves) = (vec![None; n], Leaves::new(ground.clone()));
        if let Some(root) = root {
            leaves.split(root);
            states[root as usize] = Some(true);
        }
        Self {
            root,
            states,
            path: Vec::new(),
            held: Grower::new(&ground.graph),
            network: Network::from_graph(&ground.graph),
            overload: Overload::default(),
            recent: [vec![true; n], vec![false; n]],
            flows: vec![0; ground.edges.len()],
            leaves,
            nodes: 0,
            question,
        }
    }

    pub fn proof_bytes(&self) -> usize {
        self.leaves.text.0.len()
    }

    /// The tree of a finished hunt, up to and including its last leaf.
    pub fn into_tree(mut self) -> Text {
        if self.root.is_some() {
            self.leaves.leaf(&[], 0, None);
        }
        self.leaves.text
    }

    /// Closes or splits one node. If the stop comes first, the node stays open.
    pub fn step(&mut self, stop: &Stop) -> Step {
        self.nodes += 1;
        let ground = self.question.ground.clone();
        let members =
            self.root.iter().chain(&self.path).copied().filter(|&v| self.states[v as usize] == Some(true));
        self.held.set(&ground.graph, members);
        self.rule_out_misfits();
        self.set_overload();
        let line = match self.bound(stop) {
            Ok(None) => return self.backtrack(),
            Ok(Some(line)) => line,
            Err(Stopped) => return Step::Searching,
        };
        let members: Vec<Vertex> = ground.graph.vertices().filter(|&v| line.holds[v as usize]).collect();
        let choice = self.choice(&line);
        if line.value < 0 && line.overload <= 0 && self.is_permitted(&members, &line.holds) {
            return Step::Found(members);
        }
        let v = choice.expect("a node with every vertex fixed is a leaf or a find");
        self.leaves.split(v);
        self.states[v as usize] = Some(true);
        self.path.push(v);
        Step::Searching
    }

    fn backtrack(&mut self) -> Step {
        while let Some(&v) = self.path.last() {
            if self.states[v as usize].replace(false) == Some(true) {
                return Step::Searching;
            }
            self.states[v as usize] = None;
            self.path.pop();
        }
        Step::Finished
    }

    fn is_permitted(&mut self, members: &[Vertex], holds: &[bool]) -> bool {
        let Question { ground, apart, capacity, .. } = &self.question;
        if let &Capacity::Measure(measure, most) = capacity {
            self.held.set(&ground.graph, members.iter().copied());
            return self.held.measure(measure) <= most;
        }
        members.iter().filter(|&&v| ground.is_terminal[v as usize]).count() <= 1
            && !apart.iter().any(|&(u, v)| holds[u as usize] && holds[v as usize])
    }

    /// Splits on each vertex that cannot join the held ones, and closes the branch where it does.
    fn rule_out_misfits(&mut self) {
        let Question { ground, apart, capacity, penalty, load_multiplier, .. } = &self.question;
        let (held, states) = (&self.held, &mut self.states);
        let mut rule_out = |v: Vertex, row: Passing, states: &mut [Option<bool>]| {
            if states[v as usize].is_none() {
                self.leaves.split(v);
                self.leaves.leaf(&[], *load_multiplier, Some((*penalty, row)));
                states[v as usize] = Some(false);
                self.path.push(v);
            }
        };
        for (u, v) in apart.iter().flat_map(|&(u, v)| [(u, v), (v, u)]) {
            if states[u as usize] == Some(true) {
                rule_out(v, Passing::Both(u, v), states);
            }
        }
        if held.members.iter().any(|&v| ground.is_terminal[v as usize]) {
            ground
                .graph
                .vertices()
                .filter(|&v| ground.is_terminal[v as usize])
                .for_each(|v| rule_out(v, Passing::Terminals, states));
        }
        let &Capacity::Measure(measure @ (Measure::Nonedge | Measure::Nondeg), most) = capacity else {
            return;
        };
        for v in ground.graph.vertices().filter(|&v| held.attachment(v) > 0) {
            let adds =
                held.missed(v) as Cost + if measure == Measure::Nonedge { held.measure(measure) } else { 0 };
            if adds > most {
                let (core, others) = if measure == Measure::Nonedge {
                    (&held.members[..], &[v][..])
                } else {
                    (&[v][..], &held.members[..])
                };
                rule_out(v, Passing::Measure { core, others }, states);
            }
        }
    }

    fn set_overload(&mut self) {
        let (graph, held) = (&self.question.ground.graph, &self.held);
        let (measure, most) = match self.question.capacity {
            Capacity::Measure(measure, most) => (measure, most),
            Capacity::Load(budget) => {
                let weights = graph.vertices().map(|v| graph.vertex_weight(v)).collect();
                self.overload =
                    Overload { weights, counts_boundary: true, room: budget.into(), core: Vec::new() };
                return;
            }
        };
        let in_core = |&v: &Vertex| match measure {
            Measure::Size => false,
            Measure::Nonedge => true,
            Measure::Nondeg => held.missed(v) as Cost == held.measure(measure),
        };
        let core: Vec<Vertex> = held.members.iter().copied().filter(in_core).collect();
        let mut weights =
            vec![if measure == Measure::Size { 1 } else { core.len() as Weight }; graph.vertex_count()];
        core.iter().flat_map(|&v| graph.neighbours(v)).for_each(|&u| weights[u as usize] -= 1);
        let missed: Cost =
            core.iter().map(|&v| Cost::from(std::mem::take(&mut weights[v as usize]) - 1)).sum();
        let room = match measure {
            Measure::Size => most,
            Measure::Nonedge => most - missed / 2,
            Measure::Nondeg => most * core.len() as Cost - missed,
        };
        self.overload = Overload { weights, counts_boundary: false, room, core };
    }

    /// The set that agrees with the splits, and otherwise with `holds`.
    fn line(&self, holds: impl Fn(usize) -> bool) -> Line {
        let holds: Vec<bool> =
            self.states.iter().enumerate().map(|(v, state)| state.unwrap_or_else(|| holds(v))).collect();
        let (question, mut boundary) = (&self.question, 0);
        let (mut value, mut overload) = (question.constant, -self.overload.room);
        for v in (0..holds.len()).filter(|&v| holds[v]) {
            value += Cost::from(question.vertex_costs[v]);
            overload += Cost::from(self.overload.weights[v]);
            for &(_, edge) in question.ground.links[v].iter().filter(|link| !holds[link.0 as usize]) {
                value += Cost::from(question.edge_costs[edge as usize]);
                boundary += question.ground.edges[edge as usize].2;
            }
        }
        Line {
            holds,
            value,
            overload: overload + if self.overload.counts_boundary { boundary.into() } else { 0 },
        }
    }

    /// Writes a leaf, or gives a set that stands in the way.
    fn bound(&mut self, stop: &Stop) -> Result<Option<Line>, Stopped> {
        let mut pending =
            vec![self.line(|_| false), self.line(|v| self.recent[0][v]), self.line(|v| self.recent[1][v])];
        // Only a μ in `least..=most` can do. Each end has the line that sets it.
        let (mut least, mut most) = (0, self.question.penalty);
        let (mut heavy, mut light): (Option<Line>, Option<Line>) = (None, None);
        for cuts in 0.. {
            for line in pending.drain(..) {
                if line.value < 0 && line.overload <= 0 {
                    return Ok(Some(line));
                } else if line.overload > 0 && line.value + least * line.overload < 0 {
                    (least, heavy) = ((line.overload - 1 - line.value) / line.overload, Some(line));
                } else if line.overload < 0 && line.value + most * line.overload < 0 {
                    (most, light) = (line.value / -line.overload, Some(line));
                }
            }
            if least > most || cuts == MOST_CUTS_PER_NODE {
                break;
            }
            let multiplier = match (&heavy, &light) {
                (Some(heavy), Some(light)) => (light.value - heavy.value) / (heavy.overload - light.overload),
                (Some(_), None) => 2 * least,
                (None, Some(_)) => most / 2,
                (None, None) => 0,
            };
            if self.close(multiplier.clamp(least, most), stop)? {
                return Ok(None);
            }
            let line = self.line(|v| self.network.is_on_nearest_source_side(v as Vertex));
            self.recent[usize::from(line.overload <= 0)].clone_from(&line.holds);
            pending.push(line);
        }
        Ok(Some(heavy.or(light).unwrap_or_else(|| self.line(|_| false))))
    }

    /// Finds the flow for μ = `multiplier`, and writes the leaf if it is one.
    fn close(&mut self, multiplier: Cost, stop: &Stop) -> Result<bool, Stopped> {
        let Self { question, overload, network, states, flows, .. } = self;
        let (ground, on_edges) = (&question.ground, if overload.counts_boundary { multiplier } else { 0 });
        let mut reduced: Vec<Cost> = question
            .vertex_costs
            .iter()
            .zip(&overload.weights)
            .map(|(&cost, &weight)| Cost::from(cost) + multiplier * Cost::from(weight))
            .collect();
        let capacity =
            |edge: usize| Cost::from(question.edge_costs[edge]) + on_edges * Cost::from(ground.edges[edge].2);
        // Huge weights are rounded down for the network, whose sums have 62 bits.
        let total = (0..flows.len()).map(capacity).chain(reduced.iter().map(|cost| cost.abs())).sum::<Cost>();
        let shift = (total >> 60).checked_ilog2().map_or(0, |bit| bit + 1);
        network.reset();
        for edge in 0..flows.len() {
            let rounded = (capacity(edge) >> shift) as Weight;
            network.set_capacity(edge, rounded, rounded);
        }
        for ((v, state), cost) in (0..).zip(&*states).zip(&reduced) {
            match (state, (cost.abs() >> shift) as Weight) {
                (Some(true), _) => network.add_source(v),
                (Some(false), _) => network.add_sink(v),
                (None, size) if *cost < 0 => network.add_supply(v, size),
                (None, size) => network.add_demand(v, size),
            }
        }
        network.max_flow(stop)?;
        let mut inflows = vec![0; states.len()];
        for (edge, (&(u, v, _), flow)) in ground.edges.iter().zip(flows.iter_mut()).enumerate() {
            *flow = match (network.is_on_nearest_source_side(u), network.is_on_nearest_source_side(v)) {
                (true, false) => capacity(edge),
                (false, true) => -capacity(edge),
                _ => Cost::from(network.flow(edge)) << shift,
            };
            inflows[u as usize] -= *flow;
            inflows[v as usize] += *flow;
        }
        reduced.iter_mut().zip(&inflows).for_each(|(cost, inflow)| *cost -= inflow);
        let least = |(&cost, state): (&Cost, &Option<bool>)| {
            state.map_or(cost.min(0), |held| if held { cost } else { 0 })
        };
        if question.constant - multiplier * overload.room
            + reduced.iter().zip(&*states).map(least).sum::<Cost>()
            < 0
        {
            return Ok(false);
        }
        let counts = |&v: &usize| overload.weights[v] > 0 && states[v].unwrap_or(inflows[v] > 0);
        let others: Vec<Vertex> = (0..states.len()).filter(counts).map(|v| v as Vertex).collect();
        let measure = (multiplier > on_edges)
            .then_some((multiplier, Passing::Measure { core: &overload.core, others: &others }));
        self.leaves.leaf(flows, question.load_multiplier + on_edges, measure);
        Ok(true)
    }

    /// The open vertex to split on, from the set that stands in the way if it has any.
    fn choice(&self, line: &Line) -> Option<Vertex> {
        let ground = &self.question.ground;
        let sway = |v: Vertex| {
            let open = ground.graph.incident(v).filter(|&(u, _)| self.states[u as usize].is_none());
            // Around a root, the set grows outwards.
            let attachment = if self.root.is_some() { self.held.attachment(v) } else { 0 };
            (
                line.holds[v as usize],
                attachment > 0,
                attachment + open.map(|(_, weight)| weight).sum::<Weight>(),
            )
        };
        ground.graph.vertices().filter(|&v| self.states[v as usize].is_none()).max_by_key(|&v| sway(v))
    }
}
