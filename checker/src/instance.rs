//! A problem with its options and its graph.

use crate::graph::MOST_TOTAL_WEIGHT;
use crate::{Cost, Graph, Network, Rounding, Vertex, Weight, decimal, scientific};

/// No pair costs more than this, and no solution costs less than its negation.
const MOST_COST: Cost = 1 << 90;
/// With more, the weight 1 would not fit a `Weight`.
pub const MOST_DECIMALS: u32 = 18;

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

    /// Modularity and CPM, which take arcs and loops, and whose users know a quality and not a cost.
    pub fn has_quality(&self) -> bool {
        matches!(self, Self::Modularity { .. } | Self::Cpm { .. })
    }

    /// Whether exact arithmetic holds links of this total absolute weight, where `unit` is the weight 1.
    pub fn holds(&self, total: Cost, unit: Weight) -> bool {
        if total > MOST_TOTAL_WEIGHT {
            return false;
        }
        let (size, resolution) = match *self {
            Self::Modularity { resolution } => (4 * total * total, resolution),
            Self::Cpm { resolution } => (2 * total + Cost::from(unit), resolution),
            _ => return true,
        };
        size.saturating_mul(resolution.numerator.max(resolution.denominator).into()) <= MOST_COST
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
    /// Modularity only, which does not depend on it: every weight stands for 10^magnitude times itself.
    pub magnitude: i32,
    /// The non-edges that have an insertion cost of their own or, in CPM, a negative weight.
    pub priced_non_edges: Option<Graph>,
    /// Editing only: what it costs to insert any other non-edge.
    pub missing_cost: Weight,
    /// Modularity and CPM only: the links, if the two graphs above cannot say what they are.
    pub network: Option<Network>,
    pub rounding: Option<Rounding>,
}

impl Instance {
    /// Whole-number weights, insertions at cost 1, and vertices named 1, 2, ...
    pub fn new(problem: Problem, graph: Graph) -> Self {
        let names = graph.vertices().map(|v| (v + 1).to_string()).collect();
        Self::named(problem, graph, names)
    }

    /// Whole-number weights, and insertions at cost 1.
    pub fn named(problem: Problem, graph: Graph, names: Vec<String>) -> Self {
        Self {
            problem,
            graph,
            names,
            decimals: 0,
            magnitude: 0,
            priced_non_edges: None,
            missing_cost: 1,
            network: None,
            rounding: None,
        }
    }

    pub fn validate(&self) -> Result<(), String> {
        let require = |holds: bool, otherwise: &str| holds.then_some(()).ok_or(otherwise.to_string());
        let (graph, problem, n) = (&self.graph, &self.problem, self.graph.vertex_count());
        let distinct_names: std::collections::HashSet<_> = self.names.iter().collect();
        require(self.names.len() == n && distinct_names.len() == n, "each vertex needs a name of its own")?;
        require(self.decimals <= MOST_DECIMALS, "weights may have at most 18 decimals")?;
        let unit_edges = graph.edges().all(|edge| edge.2 == self.unit());
        require(unit_edges || problem.uses_edge_weights(), "this problem has no edge weights")?;
        let no_vertex_weights = graph.vertices().all(|v| graph.vertex_weight(v) == 0);
        require(no_vertex_weights || problem.uses_vertex_weights(), "this problem has no vertex weights")?;
        let weighted = problem.uses_edge_weights() || problem.uses_vertex_weights();
        require(self.decimals == 0 || weighted, "this problem has no decimals")?;
        require(self.missing_cost >= 0, "the cost of a missing edge is negative")?;
        let is_modularity = matches!(problem, Problem::Modularity { .. });
        require(self.magnitude == 0 || is_modularity, "weights may have from 0 to 18 decimals")?;
        require(self.network.is_none() || problem.has_quality(), "this problem has no arcs or loops")?;
        require(!self.has_negative_links() || !is_modularity, "a weight is negative")?;
        require(self.rounding.is_none() || weighted, "this problem has no weights to round")?;
        if let Some(priced) = self.priced_non_edges.as_ref().filter(|_| self.network.is_none()) {
            require(problem.is_editing() && priced.vertex_count() == n, "only editing has insertion costs")?;
            require(priced.edges().all(|(u, v, _)| !graph.adjacent(u, v)), "an edge has an insertion cost")?;
        }
        let mut marked = problem.marked_vertices().to_vec();
        marked.sort_unstable();
        require(marked.iter().all(|&v| (v as usize) < n), "an option names a vertex that is not in the graph")?;
        require(marked.windows(2).all(|w| w[0] != w[1]), "an option names a vertex twice")?;
        match *problem {
            Problem::SplexEditing { s } => require(s >= 1, "s must be at least 1")?,
            Problem::Modularity { resolution } | Problem::Cpm { resolution } => {
                let total = self.total_link_weight();
                require(
                    resolution.numerator >= 0 && resolution.denominator > 0,
                    "the resolution must not be negative",
                )?;
                require(total > 0 || !is_modularity, "modularity is not defined for a graph without edges")?;
                require(
                    problem.holds(total, self.unit()),
                    "the weights and the resolution are too large or too precise for exact arithmetic: round them",
                )?;
            }
            _ => {}
        }
        require(self.rounding.is_none() || self.rounding_error().is_some(), "the rounding is out of range")
    }

    /// The user's weights are multiples of 10^-grid.
    pub fn grid(&self) -> i32 {
        self.decimals as i32 - self.magnitude
    }

    /// Lets the weights count units of 10^-grid.
    pub fn set_grid(&mut self, grid: i16) {
        (self.decimals, self.magnitude) = match u32::try_from(grid) {
            Ok(decimals @ ..=MOST_DECIMALS) => (decimals, 0),
            _ => (0, -i32::from(grid)),
        };
    }

    /// A weight as the user knows it.
    pub fn spell_weight(&self, weight: Weight) -> String {
        match self.magnitude {
            0 => decimal(weight.into(), self.decimals),
            _ => scientific(weight.into(), -self.grid()),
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

    /// What it costs to insert the non-edge uv.
    #[inline]
    pub fn insertion_cost(&self, u: Vertex, v: Vertex) -> Weight {
        let own = self.priced_non_edges.as_ref().and_then(|priced| priced.weight(u, v));
        own.unwrap_or(self.missing_cost)
    }

    /// Whether any edge or insertion weighs other than 1.
    pub fn has_edge_weights(&self) -> bool {
        let differs = |(_, _, weight)| weight != self.unit();
        if self.magnitude != 0 || self.links().any(differs) {
            return true;
        }
        let mut priced = self.priced_non_edges.iter().flat_map(Graph::edges);
        self.problem.is_editing() && (self.missing_cost != self.unit() || priced.any(differs))
    }

    /// Cluster editing where every edit costs 1.
    pub fn is_plain_cluster_editing(&self) -> bool {
        matches!(self.problem, Problem::ClusterEditing | Problem::SplexEditing { s: 1 }) && !self.has_edge_weights()
    }

    pub fn name(&self, v: Vertex) -> &str {
        &self.names[v as usize]
    }

    /// The name for a message.
    pub fn printable_name(&self, v: Vertex) -> String {
        crate::printable(self.name(v))
    }
}
