//! A problem with its options and its graph.

use crate::{Cost, Graph, Vertex, Weight};

/// No pair costs more than this, and no solution costs less than its negation.
const MOST_COST: Cost = 1 << 90;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Size,
    Nonedge,
    Nondeg,
}

impl Measure {
    pub fn name(self) -> &'static str {
        match self {
            Self::Size => "size",
            Self::Nonedge => "nonedge",
            Self::Nondeg => "nondeg",
        }
    }
}

/// The side of `local-partition` that is given. The other is the cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// The option p.
    Measure(usize),
    /// The option q.
    Boundary(Weight),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolution {
    pub numerator: i64,
    pub denominator: i64,
}

/// In `IsolatedSubgraph`, the members' vertex weights are charges, added to the boundary. In
/// `LocalPartition`, an edge's weight counts in the boundary, and not in the measure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    ClusterEditing,
    SplexEditing { s: usize },
    ClusterVertexDeletion,
    CoClusterVertexDeletion,
    HighlyConnectedDeletion { max_clusters: Option<usize> },
    IsolatedSubgraph { size: usize },
    SeededSubgraph { seeds: Vec<Vertex>, extra: usize },
    LocalPartition { measure: Measure, limit: Limit, vertex: Option<Vertex> },
    BoundedSize { budget: Weight, terminals: Vec<Vertex> },
    Modularity { resolution: Resolution },
    Cpm { resolution: Resolution },
}

impl Problem {
    pub fn name(&self) -> &'static str {
        match self {
            Self::ClusterEditing => "cluster-editing",
            Self::SplexEditing { .. } => "splex-editing",
            Self::ClusterVertexDeletion => "cluster-vertex-deletion",
            Self::CoClusterVertexDeletion => "co-cluster-vertex-deletion",
            Self::HighlyConnectedDeletion { .. } => "highly-connected-deletion",
            Self::IsolatedSubgraph { .. } => "isolated-subgraph",
            Self::SeededSubgraph { .. } => "seeded-subgraph",
            Self::LocalPartition { .. } => "local-partition",
            Self::BoundedSize { .. } => "bounded-size",
            Self::Modularity { .. } => "modularity",
            Self::Cpm { .. } => "cpm",
        }
    }

    pub fn is_editing(&self) -> bool {
        matches!(self, Self::ClusterEditing | Self::SplexEditing { .. })
    }

    pub fn deletes_vertices(&self) -> bool {
        matches!(self, Self::ClusterVertexDeletion | Self::CoClusterVertexDeletion)
    }

    /// A solution is one set of vertices.
    pub fn is_one_cluster(&self) -> bool {
        matches!(
            self,
            Self::IsolatedSubgraph { .. } | Self::SeededSubgraph { .. } | Self::LocalPartition { vertex: Some(_), .. }
        )
    }

    pub fn uses_edge_weights(&self) -> bool {
        self.is_editing()
            || matches!(
                self,
                Self::LocalPartition { .. } | Self::BoundedSize { .. } | Self::Modularity { .. } | Self::Cpm { .. }
            )
    }

    pub fn uses_vertex_weights(&self) -> bool {
        matches!(self, Self::IsolatedSubgraph { .. } | Self::BoundedSize { .. })
    }

    /// The seeds, the terminals, or the vertex to find a cluster around.
    pub fn marked_vertices(&self) -> &[Vertex] {
        match self {
            Self::SeededSubgraph { seeds: marked, .. } | Self::BoundedSize { terminals: marked, .. } => marked,
            Self::LocalPartition { vertex, .. } => vertex.as_slice(),
            _ => &[],
        }
    }
}

/// Everything else in this crate expects an instance that has passed [`Instance::validate`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub problem: Problem,
    /// An edge's weight is what it costs to cut or delete.
    pub graph: Graph,
    pub names: Vec<String>,
    /// Weights, budgets and boundaries count units of 10^-decimals.
    pub decimals: u32,
    /// Editing only: the non-edges that have an insertion cost of their own, as a graph.
    pub priced_non_edges: Option<Graph>,
    /// Editing only: what it costs to insert any other non-edge.
    pub missing_cost: Weight,
}

impl Instance {
    /// Whole-number weights, insertions at cost 1, and vertices named 1, 2, ...
    pub fn new(problem: Problem, graph: Graph) -> Self {
        let names = graph.vertices().map(|v| (v + 1).to_string()).collect();
        Self { problem, graph, names, decimals: 0, priced_non_edges: None, missing_cost: 1 }
    }

    pub fn validate(&self) -> Result<(), String> {
        let require = |holds: bool, otherwise: &str| holds.then_some(()).ok_or(otherwise.to_string());
        let (graph, problem, n) = (&self.graph, &self.problem, self.graph.vertex_count());
        let distinct_names: std::collections::HashSet<_> = self.names.iter().collect();
        require(self.names.len() == n && distinct_names.len() == n, "each vertex needs a name of its own")?;
        require(self.decimals <= 18, "weights may have at most 18 decimals")?;
        let unit_edges = graph.edges().all(|edge| edge.2 == self.unit());
        require(unit_edges || problem.uses_edge_weights(), "this problem has no edge weights")?;
        let no_vertex_weights = graph.vertices().all(|v| graph.vertex_weight(v) == 0);
        require(no_vertex_weights || problem.uses_vertex_weights(), "this problem has no vertex weights")?;
        let weighted = problem.uses_edge_weights() || problem.uses_vertex_weights();
        require(self.decimals == 0 || weighted, "this problem has no decimals")?;
        require(self.missing_cost >= 0, "the cost of a missing edge is negative")?;
        if let Some(priced) = &self.priced_non_edges {
            require(problem.is_editing() && priced.vertex_count() == n, "only editing has insertion costs")?;
            require(priced.edges().all(|(u, v, _)| !graph.adjacent(u, v)), "an edge has an insertion cost")?;
        }
        let mut marked = problem.marked_vertices().to_vec();
        marked.sort_unstable();
        require(marked.iter().all(|&v| (v as usize) < n), "an option names a vertex that is not in the graph")?;
        require(marked.windows(2).all(|w| w[0] != w[1]), "an option names a vertex twice")?;
        match *problem {
            Problem::SplexEditing { s } => require(s >= 1, "s must be at least 1"),
            Problem::Modularity { resolution: Resolution { numerator, denominator } }
            | Problem::Cpm { resolution: Resolution { numerator, denominator } } => {
                require(numerator >= 0 && denominator > 0, "the resolution must not be negative")?;
                let twice_total = 2 * Cost::from(graph.total_weight());
                let size = if let Problem::Cpm { .. } = problem {
                    twice_total + Cost::from(self.unit())
                } else {
                    require(twice_total > 0, "modularity is not defined for a graph without edges")?;
                    twice_total * twice_total
                };
                let fits = size.saturating_mul(numerator.max(denominator).into()) <= MOST_COST;
                require(
                    fits,
                    "the weights and the resolution are too large or too precise for exact arithmetic: round them",
                )
            }
            _ => Ok(()),
        }
    }

    /// The weight that the user calls 1.
    pub fn unit(&self) -> Weight {
        Weight::pow(10, self.decimals)
    }

    /// A cost counts units of 10^-this.
    pub fn cost_decimals(&self) -> u32 {
        match self.problem {
            Problem::LocalPartition { limit: Limit::Boundary(_), .. }
            | Problem::Modularity { .. }
            | Problem::Cpm { .. } => 0,
            _ => self.decimals,
        }
    }

    /// For modularity and CPM, the quality that users know is `-cost / scale`.
    pub fn quality_scale(&self) -> Option<Cost> {
        let total = Cost::from(self.graph.total_weight());
        match self.problem {
            Problem::Modularity { resolution } => Some(2 * total * total * Cost::from(resolution.denominator)),
            Problem::Cpm { resolution } => Some(Cost::from(self.unit()) * Cost::from(resolution.denominator)),
            _ => None,
        }
    }

    /// What it costs to insert the non-edge uv.
    #[inline]
    pub fn insertion_cost(&self, u: Vertex, v: Vertex) -> Weight {
        let own = self.priced_non_edges.as_ref().and_then(|priced| priced.weight(u, v));
        own.unwrap_or(self.missing_cost)
    }

    /// Whether any edge or insertion weighs other than 1.
    pub fn has_edge_weights(&self) -> bool {
        let priced = self.priced_non_edges.iter().flat_map(Graph::edges);
        let insertions_differ = self.problem.is_editing() && self.missing_cost != self.unit();
        insertions_differ || self.graph.edges().chain(priced).any(|edge| edge.2 != self.unit())
    }

    /// Cluster editing where every edit costs 1.
    pub fn is_plain_cluster_editing(&self) -> bool {
        matches!(self.problem, Problem::ClusterEditing | Problem::SplexEditing { s: 1 }) && !self.has_edge_weights()
    }

    pub fn name(&self, v: Vertex) -> &str {
        &self.names[v as usize]
    }
}
