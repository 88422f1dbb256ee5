//! What the annealer takes a cluster to cost: in floating point, and with a penalty where it is not allowed.

use std::cmp::Reverse;

use clustercert_checker::{Instance, Problem, Vertex};

use crate::candidates::may_miss;
use crate::pair_costs::PairCosts;

/// For each neighbour that a vertex lacks to be highly connected, and each unit of load over the
/// budget. It is more than an edge gains, yet low enough that a cluster can grow through such states.
const PENALTY: f64 = 1.5;

/// Drawing and making a move takes about as long as looking at this many pairs.
const WORK_PER_MOVE: usize = 50;

pub struct Prices<'a> {
    instance: &'a Instance,
    /// The cost of each pair, and 0 on the diagonal.
    together: Vec<Vec<f64>>,
    /// For each vertex, the others with which it forms a pair of negative cost.
    pub attracted: Vec<Vec<Vertex>>,
    /// What such a pair gains on average.
    pub mean_gain: f64,
}

impl<'a> Prices<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let costs = PairCosts::new(instance);
        let vertices = instance.graph.vertices();
        let price = |u, v| if u == v { 0.0 } else { costs.together(u, v) as f64 };
        let together: Vec<Vec<_>> =
            vertices.clone().map(|u| vertices.clone().map(|v| price(u, v)).collect()).collect();
        let gains = together.iter().flatten().filter(|&&price| price < 0.0);
        let mean_gain = -gains.clone().sum::<f64>() / gains.count().max(1) as f64;
        Self { instance, together, attracted: costs.attracted(), mean_gain }
    }

    /// Whether clusters cost just the sum of their pairs.
    pub fn are_pairs_only(&self) -> bool {
        let problem = &self.instance.problem;
        (problem.is_editing() || problem.has_quality()) && may_miss(self.instance) == 0
    }

    /// About how many pairs it takes to price a move of each vertex, if clusters are like neighbourhoods.
    pub fn work_per_sweep(&self) -> usize {
        let power = if self.are_pairs_only() { 1 } else { 2 };
        let at = |attracted: &Vec<Vertex>| WORK_PER_MOVE + attracted.len().pow(power);
        self.attracted.iter().map(at).sum::<usize>().max(1)
    }

    /// The cost of the pairs of v with the members.
    pub fn pairs_with(&self, v: Vertex, members: &[Vertex]) -> f64 {
        let row = &self.together[v as usize];
        members.iter().map(|&u| row[u as usize]).sum()
    }

    /// What a cluster costs beyond its pairs.
    pub fn surcharge(&self, members: &[Vertex]) -> f64 {
        match &self.instance.problem {
            _ if self.are_pairs_only() => 0.0,
            Problem::HighlyConnectedDeletion { .. } => {
                PENALTY * members.iter().map(|&v| self.neighbours_lacking(v, members)).sum::<usize>() as f64
            }
            Problem::BoundedSize { budget, terminals } => {
                let held = members.iter().filter(|v| terminals.contains(v)).count();
                let whole_graph = self.instance.graph.total_weight() as f64;
                let overload = (self.load(members) - *budget as f64).max(0.0);
                PENALTY * (overload + held.saturating_sub(1) as f64 * whole_graph)
            }
            _ => -self.left_out(members).iter().map(|&(u, v)| self.pairs_with(u, &[v])).sum::<f64>(),
        }
    }

    /// For s-plex editing: missing edges of the cluster that need not be inserted, the dearest first.
    pub fn left_out(&self, members: &[Vertex]) -> Vec<(Vertex, Vertex)> {
        let may_miss = may_miss(self.instance);
        if may_miss == 0 {
            return Vec::new();
        }
        let price = |i: usize, j: usize| self.together[members[i] as usize][members[j] as usize];
        let mut missing = Vec::new();
        for j in 0..members.len() {
            missing.extend((0..j).filter(|&i| price(i, j) > 0.0).map(|i| (i, j)));
        }
        // The bits of positive floats are in the order of their values.
        missing.sort_by_key(|&(i, j)| Reverse(price(i, j).to_bits()));
        let mut room = vec![may_miss; members.len()];
        let mut left_out = Vec::new();
        for (i, j) in missing {
            if room[i] > 0 && room[j] > 0 {
                room[i] -= 1;
                room[j] -= 1;
                left_out.push((members[i], members[j]));
            }
        }
        left_out
    }

    /// A member that keeps the cluster from being highly connected, if the problem asks for that.
    pub fn misfit(&self, members: &[Vertex]) -> Option<Vertex> {
        if !matches!(self.instance.problem, Problem::HighlyConnectedDeletion { .. }) {
            return None;
        }
        let loosest = members.iter().copied().max_by_key(|&v| self.neighbours_lacking(v, members))?;
        (self.neighbours_lacking(loosest, members) > 0).then_some(loosest)
    }

    fn neighbours_lacking(&self, v: Vertex, members: &[Vertex]) -> usize {
        let needed = if members.len() == 1 { 0 } else { members.len() / 2 + 1 };
        needed.saturating_sub(-self.pairs_with(v, members) as usize)
    }

    fn load(&self, members: &[Vertex]) -> f64 {
        let graph = &self.instance.graph;
        let alone = |v| (graph.vertex_weight(v) + graph.weighted_degree(v)) as f64;
        members.iter().map(|&v| alone(v) + self.pairs_with(v, members)).sum()
    }
}
