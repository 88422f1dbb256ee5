//! The best cluster so far around each vertex.
//!
//! The problem limits either a cluster's measure or its boundary, and the other is the cluster's cost.

use clustercert_checker::{Cost, Graph, INFEASIBLE, Limit, Measure, Solution, Vertex, Weight};

use crate::graphs::uncross;
use crate::prover::models::one_cluster::{GrowingCluster, MeasureLimit};

/// No set has a larger measure. The checker lowers a larger limit to this too, so the rows agree.
const MOST_MEASURE: Cost = 1 << 56;

pub struct BestClusters {
    measure: Measure,
    limit: Limit,
    /// Each was once the best of some vertex.
    clusters: Vec<Vec<Vertex>>,
    /// For each vertex, the cost of its best cluster, which is `INFEASIBLE` until it has one.
    costs: Vec<Cost>,
    /// For each vertex that has a cluster, its index in `clusters`.
    indices: Vec<usize>,
}

impl BestClusters {
    pub fn new(graph: &Graph, measure: Measure, limit: Limit) -> Self {
        let n = graph.vertex_count();
        Self { measure, limit, clusters: Vec::new(), costs: vec![INFEASIBLE; n], indices: vec![0; n] }
    }

    pub fn cost_at(&self, v: Vertex) -> Cost {
        self.costs[v as usize]
    }

    pub fn is_boundary_the_cost(&self) -> bool {
        matches!(self.limit, Limit::Measure(_))
    }

    /// The limit on the load of a cluster that costs less than `bound`.
    pub fn load_below(&self, bound: Cost) -> Weight {
        match self.limit {
            Limit::Measure(_) => (bound - 1) as Weight,
            Limit::Boundary(q) => q,
        }
    }

    /// The limit on the measure of a cluster that costs less than `bound`.
    pub fn measure_below(&self, bound: Cost) -> MeasureLimit {
        let most = match self.limit {
            Limit::Measure(p) => MOST_MEASURE.min(p as Cost),
            Limit::Boundary(_) => bound - 1,
        };
        MeasureLimit { measure: self.measure, most }
    }

    /// Gives the cluster to each of its members that has only a dearer one.
    pub fn offer(&mut self, cluster: &GrowingCluster) {
        let Some(cost) = self.cost_of(cluster) else { return };
        let mut is_used = false;
        for &v in cluster.members() {
            if cost < self.cost_at(v) {
                self.costs[v as usize] = cost;
                self.indices[v as usize] = self.clusters.len();
                is_used = true;
            }
        }
        if is_used {
            self.clusters.push(cluster.members().to_vec());
        }
    }

    /// The cluster of `vertex`, or without one a partition. Every vertex must have a cluster.
    pub fn into_solution(mut self, graph: &Graph, vertex: Option<Vertex>) -> Solution {
        if let Some(v) = vertex {
            let mut cluster = self.clusters.swap_remove(self.indices[v as usize]);
            cluster.sort_unstable();
            return vec![cluster].into();
        }
        let mut cover = Vec::new();
        for index in self.indices {
            let cluster = std::mem::take(&mut self.clusters[index]);
            // It is empty if an earlier vertex took it.
            if !cluster.is_empty() {
                cover.push(cluster);
            }
        }
        uncross(graph, cover).into()
    }

    /// The cost of a cluster, if it is within the limit.
    fn cost_of(&self, cluster: &GrowingCluster) -> Option<Cost> {
        let measure = cluster.measure(self.measure);
        match self.limit {
            Limit::Measure(p) => (measure <= p as Cost).then_some(cluster.load().into()),
            Limit::Boundary(q) => (cluster.load() <= q).then_some(measure),
        }
    }
}
