//! The cheapest fractional cover of a component by the clusters known so far.
//!
//! A cluster costs its boundary, so a partition costs twice its cut. Splits on edges become
//! penalties: for dividing an edge that must be kept, and for holding one that must be cut. Every
//! column thus stays valid in the whole tree, and the shared master goes on from its last prices and shares.
//!
//! The prices prove nothing until the exact pricing has shown that no cluster undercuts them.

use std::sync::Arc;

use clustercert_checker::{Cost, Vertex, Weight};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::tabu::TabuPricing;
use super::{margins, tuning};
use crate::graphs::{components, induced};
use crate::prover::models::columns::{MasterColumn, ProximalMaster, SHARE_TOLERANCE, ValuedCluster};
use crate::prover::models::one_cluster::{
    ClusterQuery, Incidence, NumberedEdge, NumberedSubgraph, SideConstraint,
};
use crate::random::Random;

/// One branch of a split on an edge.
#[derive(Clone, Copy)]
pub struct EdgeSplit {
    pub edge: usize,
    /// Whether its ends share a cluster.
    pub together: bool,
}

/// What a round of tabu search did.
#[derive(Default)]
pub struct TabuRound {
    pub walks: usize,
    pub new_columns: usize,
}

/// The shares of the clusters that hold one end of an edge, and of those that hold both. The latter
/// count twice, as the former are met at each end.
#[derive(Clone, Copy, Default)]
struct EdgeShares {
    divided: f64,
    together: f64,
}

/// What a cluster costs at the current node, in the whole units of a [`ClusterQuery`].
///
/// Every set here is in increasing order.
struct ColumnCosts {
    subgraph: Arc<NumberedSubgraph>,
    budget: Weight,
    penalty: Weight,
    edge_costs: Vec<Weight>,
    apart: Vec<(Vertex, Vertex)>,
}

impl ColumnCosts {
    fn set_splits(&mut self, splits: impl IntoIterator<Item = EdgeSplit>) {
        let scale = self.subgraph.scale();
        self.edge_costs = self.subgraph.edges.iter().map(|edge| scale * edge.weight).collect();
        self.apart.clear();
        for EdgeSplit { edge, together } in splits {
            if together {
                self.edge_costs[edge] += self.penalty;
            } else {
                let NumberedEdge { u, v, .. } = self.subgraph.edges[edge];
                self.apart.push((u, v));
            }
        }
    }

    fn leaving_edges(&self, members: &[Vertex]) -> impl Iterator<Item = usize> {
        let incidences = members.iter().flat_map(|&v| &self.subgraph.incidences[v as usize]);
        let leaving = incidences.filter(|incidence| members.binary_search(&incidence.neighbour).is_err());
        leaving.map(|incidence| incidence.edge as usize)
    }

    fn is_within_budget(&self, members: &[Vertex]) -> bool {
        let weight: Weight = members.iter().map(|&v| self.subgraph.graph.vertex_weight(v)).sum();
        let boundary: Weight = self.leaving_edges(members).map(|edge| self.subgraph.edges[edge].weight).sum();
        weight + boundary <= self.budget
    }

    /// A single vertex is a column even if it exceeds the budget, but then pays the penalty.
    fn cost(&self, members: &[Vertex]) -> Cost {
        let holds = |v: &Vertex| members.binary_search(v).is_ok();
        let held_pairs = self.apart.iter().filter(|(u, v)| holds(u) && holds(v)).count();
        let is_heavy_single = members.len() == 1 && !self.is_within_budget(members);
        let penalties = held_pairs + usize::from(is_heavy_single);
        let boundary: Cost = self.leaving_edges(members).map(|edge| Cost::from(self.edge_costs[edge])).sum();
        boundary + penalties as Cost * Cost::from(self.penalty)
    }

    /// The master seeks the greatest gain, so it is given minus the cost.
    fn column(&self, members: Vec<Vertex>) -> ValuedCluster {
        ValuedCluster { gain: -self.cost(&members), members }
    }
}

/// The shared master, with the costs of the current node. All prices here are in a query's units.
pub struct CoverMaster {
    costs: ColumnCosts,
    master: ProximalMaster,
    /// The average price, were the prices to prove the first solution optimal.
    typical_price: f64,
    /// As the last call to `optimise` left them. No column that was known then undercuts them.
    prices: Vec<f64>,
    /// The rounds since the master was last solved.
    rounds: usize,
}

impl CoverMaster {
    /// No bound above `most`, which is positive, will be asked for.
    pub fn new(subgraph: Arc<NumberedSubgraph>, budget: Weight, most: Cost) -> Self {
        let n = subgraph.vertex_count();
        let typical_price = (margins::units_per_cut(&subgraph) * most) as f64 / n as f64;
        let penalty = margins::penalty(&subgraph, most);
        let mut costs = ColumnCosts { subgraph, budget, penalty, edge_costs: Vec::new(), apart: Vec::new() };
        costs.set_splits([]);
        let mut master = ProximalMaster::for_cover(n, tuning::LONGEST_PROXIMAL_STEP * typical_price);
        for v in costs.subgraph.graph.vertices() {
            master.add(costs.column(vec![v]));
        }
        Self { costs, master, typical_price, prices: vec![0.0; n], rounds: 0 }
    }

    /// The work of all rounds so far.
    pub fn steps(&self) -> u64 {
        self.master.steps()
    }

    /// Moves to the node below these splits.
    pub fn set_splits(&mut self, splits: impl IntoIterator<Item = EdgeSplit>) {
        self.costs.set_splits(splits);
        self.master.set_gains(|members| -self.costs.cost(members));
    }

    /// Adds the components of a set, which is in increasing order. Returns whether any is new.
    pub fn add(&mut self, members: &[Vertex]) -> bool {
        if self.master.knows(members) {
            return false;
        }
        let mut has_added = false;
        for positions in components(&induced(&self.costs.subgraph.graph, members)) {
            let cluster: Vec<Vertex> =
                positions.into_iter().map(|position| members[position as usize]).collect();
            if self.costs.is_within_budget(&cluster) && !self.master.knows(&cluster) {
                self.master.add(self.costs.column(cluster));
                has_added = true;
            }
        }
        has_added
    }

    /// Makes some rounds, and returns whether the prices are as good as the bound `target` needs, or
    /// have had all the rounds that they may.
    pub fn optimise(&mut self, target: Cost, random: &mut Random) -> bool {
        let longest_step = tuning::LONGEST_PROXIMAL_STEP * self.typical_price;
        loop {
            let estimate = self.master.round(random);
            self.rounds += 1;
            let total_price = -estimate.upper;
            let error = estimate.upper - estimate.lower;
            let gap = (total_price - margins::needed_total(&self.costs.subgraph, target)).abs();
            // A first round may not yet show how far new columns or costs will move the prices.
            let is_settled = self.rounds > 1 && error < self.tolerance(total_price, gap);
            if is_settled || self.rounds >= tuning::MOST_ROUNDS {
                self.prices = self.master.vertex_prices();
                self.rounds = 0;
                self.master.set_unit(longest_step);
                return true;
            }
            if self.rounds.is_multiple_of(tuning::ROUNDS_PER_STEP) {
                // Shares move by surpluses divided by the step. So where clusters' costs nearly tie,
                // they only settle once the step is as short as the distance that is left.
                let distance_left = gap.max(error).max(tuning::SHORTEST_PROXIMAL_STEP);
                self.master.set_unit(distance_left.min(longest_step));
                return false;
            }
        }
    }

    /// How exactly a total price is worth knowing, at this gap from the total that the target needs.
    fn tolerance(&self, total_price: f64, gap: f64) -> f64 {
        let counted_gap = gap.min(tuning::MOST_GAP * self.typical_price);
        let least_for_cuts = tuning::LEAST_TOLERANCE * margins::units_per_cut(&self.costs.subgraph) as f64;
        let least_for_floats = tuning::LEAST_RELATIVE_TOLERANCE * total_price;
        (tuning::TOLERANCE_PER_GAP * counted_gap).max(least_for_cuts).max(least_for_floats)
    }

    pub fn total_price(&self) -> f64 {
        self.prices.iter().sum()
    }

    /// Asks for a cluster that costs less than its vertices' prices, which are multiplied by `factor`
    /// and rounded down.
    pub fn query(&self, factor: f64) -> ClusterQuery {
        let costs = &self.costs;
        let whole_price = |price: f64| ((price * factor) as Weight).clamp(0, costs.penalty);
        ClusterQuery {
            subgraph: costs.subgraph.clone(),
            constant: 0,
            vertex_costs: self.prices.iter().map(|&price| -whole_price(price)).collect(),
            edge_costs: costs.edge_costs.clone(),
            constraint: SideConstraint::Load(costs.budget),
            apart: costs.apart.clone(),
            penalty: costs.penalty.into(),
            load_multiplier: 0,
        }
    }

    /// Adds clusters that undercut the prices, as far as tabu search finds any.
    pub fn price_by_tabu(&mut self, random: &mut Random) -> TabuRound {
        let query = self.query(1.0);
        let most_walks = tuning::MOST_WALKS.min(tuning::WALKS_PER_VERTEX * query.subgraph.vertex_count());
        let ceiling = -tuning::LEAST_COLUMN_GAIN * self.typical_price;
        let columns: Vec<Vec<Vertex>> = self.columns_in_use().map(|column| column.members.clone()).collect();
        let mut tabu = TabuPricing::new(&query, self.costs.budget);
        let mut round = TabuRound::default();
        while round.walks < most_walks && round.new_columns < tuning::COLUMNS_PER_PRICING {
            round.walks += 1;
            let single = [random.random_range(query.subgraph.graph.vertices())];
            let column = columns.choose(random).map_or(single.as_slice(), Vec::as_slice);
            let start =
                if random.random_bool(tuning::CHANCE_TO_START_FROM_COLUMN) { column } else { &single };
            let moves = tuning::LEAST_WALK_MOVES + tuning::WALK_MOVES_PER_MEMBER * column.len();
            if let Some(members) = tabu.walk(start, moves, ceiling, random) {
                let is_new = self.add(&members);
                round.new_columns += usize::from(is_new);
            }
        }
        round
    }

    /// A cover by the clusters with the largest shares, and by as many of `fallback` as the rest needs.
    pub fn rounded_cover(&self, fallback: Vec<Vec<Vertex>>) -> Vec<Vec<Vertex>> {
        let mut in_use: Vec<_> =
            self.columns_in_use().filter(|column| self.costs.is_within_budget(&column.members)).collect();
        in_use.sort_by(|a, b| b.share.total_cmp(&a.share));
        let mut cover = Vec::new();
        let mut is_covered = vec![false; self.costs.subgraph.vertex_count()];
        for members in in_use.into_iter().map(|column| column.members.clone()).chain(fallback) {
            if members.iter().all(|&v| is_covered[v as usize]) {
                continue;
            }
            for &v in &members {
                is_covered[v as usize] = true;
            }
            cover.push(members);
        }
        cover
    }

    /// The open edge whose weight is most fractionally cut, with the branch that the cover leans to.
    pub fn best_split(&self, is_open: impl Fn(usize) -> bool) -> Option<EdgeSplit> {
        let subgraph = &self.costs.subgraph;
        let mut shares = vec![EdgeShares::default(); subgraph.edges.len()];
        for MasterColumn { members, share, .. } in self.columns_in_use() {
            for &Incidence { neighbour, edge } in
                members.iter().flat_map(|&v| &subgraph.incidences[v as usize])
            {
                if members.binary_search(&neighbour).is_ok() {
                    shares[edge as usize].together += share;
                } else {
                    shares[edge as usize].divided += share;
                }
            }
        }
        let score = |edge: usize| {
            let fractionality = shares[edge].divided.min(shares[edge].together);
            fractionality * (subgraph.edges[edge].weight as f64 + tuning::SPLIT_WEIGHT_OFFSET)
        };
        let open_edges = (0..shares.len()).filter(|&edge| is_open(edge));
        let edge = open_edges.max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
        Some(EdgeSplit { edge, together: shares[edge].together >= shares[edge].divided })
    }

    fn columns_in_use(&self) -> impl Iterator<Item = &MasterColumn> {
        self.master.columns().iter().filter(|column| column.share > SHARE_TOLERANCE)
    }
}
