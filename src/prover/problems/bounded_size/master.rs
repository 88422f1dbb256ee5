//! The cheapest fractional cover of a component by the clusters known so far.
//!
//! A cluster costs its boundary, so a partition costs twice its cut. Splits on edges become
//! penalties: for dividing an edge that must be kept, and for holding one that must be cut. Every
//! column thus stays valid in the whole tree, and the simplex goes on from its last basis.
//!
//! The prices prove nothing until the exact pricing has shown that no cluster undercuts them.

use std::sync::Arc;

use clustercert_checker::{Cost, Vertex, Weight};
use rand::Rng;
use rustc_hash::FxHashSet;

use super::tabu::TabuPricing;
use super::{margins, tuning};
use crate::graphs::{components, induced};
use crate::prover::models::covering::{BasicSet, CoveringSimplex};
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
    /// The number of these units in one of the simplex's, chosen so that its prices are near 1.
    simplex_unit: f64,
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
    fn simplex_cost(&self, members: &[Vertex]) -> f64 {
        let holds = |v: &Vertex| members.binary_search(v).is_ok();
        let held_pairs = self.apart.iter().filter(|(u, v)| holds(u) && holds(v)).count();
        let is_heavy_single = members.len() == 1 && !self.is_within_budget(members);
        let penalties = held_pairs + usize::from(is_heavy_single);
        let boundary: f64 = self.leaving_edges(members).map(|edge| self.edge_costs[edge] as f64).sum();
        (boundary + penalties as f64 * self.penalty as f64) / self.simplex_unit
    }
}

pub struct CoverMaster {
    costs: ColumnCosts,
    simplex: CoveringSimplex,
    known: FxHashSet<Vec<Vertex>>,
}

impl CoverMaster {
    /// No bound above `most` will be asked for.
    pub fn new(subgraph: Arc<NumberedSubgraph>, budget: Weight, most: Cost) -> Self {
        let n = subgraph.vertex_count();
        let known = subgraph.graph.vertices().map(|v| vec![v]).collect();
        let costs = ColumnCosts {
            budget,
            simplex_unit: subgraph.scale() as f64 * (1.0 + subgraph.graph.total_weight() as f64) / n as f64,
            penalty: margins::penalty(&subgraph, most),
            edge_costs: Vec::new(),
            apart: Vec::new(),
            subgraph,
        };
        let mut master = Self { costs, simplex: CoveringSimplex::new(vec![1.0; n], 0.0), known };
        // This also gives the single vertices their costs.
        master.set_splits([]);
        master
    }

    /// Moves to the node below these splits.
    pub fn set_splits(&mut self, splits: impl IntoIterator<Item = EdgeSplit>) {
        self.costs.set_splits(splits);
        self.simplex.set_costs(|members| self.costs.simplex_cost(members));
    }

    /// Adds the components of a set, which is in increasing order. Returns whether any is new.
    pub fn add(&mut self, members: &[Vertex]) -> bool {
        if self.known.contains(members) {
            return false;
        }
        let mut has_added = false;
        for positions in components(&induced(&self.costs.subgraph.graph, members)) {
            let cluster: Vec<Vertex> =
                positions.into_iter().map(|position| members[position as usize]).collect();
            if self.costs.is_within_budget(&cluster) && !self.known.contains(&cluster) {
                let cost = self.costs.simplex_cost(&cluster);
                self.known.insert(cluster.clone());
                self.simplex.add(cluster, cost);
                has_added = true;
            }
        }
        has_added
    }

    /// Makes some pivots, and returns whether the cover is the cheapest.
    pub fn optimise(&mut self) -> bool {
        self.simplex.optimise(tuning::PIVOTS_PER_STEP)
    }

    /// The sum of the prices, in a query's units.
    pub fn total_price(&self) -> f64 {
        let total: f64 = self.simplex.prices().iter().map(|price| price.max(0.0)).sum();
        total * self.costs.simplex_unit
    }

    /// Asks for a cluster that costs less than its vertices' prices, which are multiplied by `factor`
    /// and rounded down.
    pub fn query(&self, factor: f64) -> ClusterQuery {
        let costs = &self.costs;
        let whole_price =
            |price: f64| ((price * costs.simplex_unit * factor) as Weight).clamp(0, costs.penalty);
        ClusterQuery {
            subgraph: costs.subgraph.clone(),
            constant: 0,
            vertex_costs: self.simplex.prices().iter().map(|&price| -whole_price(price)).collect(),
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
        let ceiling = -tuning::LEAST_COLUMN_GAIN * self.costs.simplex_unit;
        let columns: Vec<Vec<Vertex>> = self.simplex.basic_sets().map(|set| set.rows.to_vec()).collect();
        let mut tabu = TabuPricing::new(&query, self.costs.budget);
        let mut round = TabuRound::default();
        while round.walks < most_walks && round.new_columns < tuning::COLUMNS_PER_PRICING {
            round.walks += 1;
            let single = [random.random_range(query.subgraph.graph.vertices())];
            let column = &columns[random.random_range(0..columns.len() as u32) as usize];
            let start = if random.random_bool(tuning::CHANCE_TO_START_FROM_COLUMN) {
                column.as_slice()
            } else {
                &single
            };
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
            self.sets_in_use().filter(|set| self.costs.is_within_budget(set.rows)).collect();
        in_use.sort_by(|a, b| b.share.total_cmp(&a.share));
        let mut cover = Vec::new();
        let mut is_covered = vec![false; self.costs.subgraph.vertex_count()];
        for members in in_use.into_iter().map(|set| set.rows.to_vec()).chain(fallback) {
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
        for BasicSet { rows: members, share } in self.sets_in_use() {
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

    fn sets_in_use(&self) -> impl Iterator<Item = BasicSet<'_>> {
        self.simplex.basic_sets().filter(|set| set.share > tuning::LEAST_SHARE)
    }
}
