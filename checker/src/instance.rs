//! A problem with its options and its graph.

use std::collections::HashSet;

use crate::{Graph, Limit, Network, Problem, Resolution, Rounding, Vertex, Weight, decimal, printable, scientific};

/// With more, the weight 1 would not fit a `Weight`.
pub const MOST_DECIMALS: u32 = 18;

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
        let vertex_count = self.graph.vertex_count();
        let distinct_names: HashSet<_> = self.names.iter().collect();
        let has_names = self.names.len() == vertex_count && distinct_names.len() == vertex_count;
        require(has_names, "each vertex needs a name of its own")?;
        self.validate_weights()?;
        self.validate_insertion_costs()?;
        self.validate_options()?;
        require(self.rounding.is_none() || self.rounding_error().is_some(), "the rounding is out of range")
    }

    /// The instance has only the kinds of weight that its problem takes.
    fn validate_weights(&self) -> Result<(), String> {
        let Self { graph, problem, .. } = self;
        require(self.decimals <= MOST_DECIMALS, "weights may have at most 18 decimals")?;
        let has_unit_edges = graph.edges().all(|(_, _, weight)| weight == self.unit());
        require(has_unit_edges || problem.uses_edge_weights(), "this problem has no edge weights")?;
        let has_no_vertex_weights = graph.vertices().all(|v| graph.vertex_weight(v) == 0);
        require(has_no_vertex_weights || problem.uses_vertex_weights(), "this problem has no vertex weights")?;
        let uses_weights = problem.uses_edge_weights() || problem.uses_vertex_weights();
        require(self.decimals == 0 || uses_weights, "this problem has no decimals")?;
        require(self.missing_cost >= 0, "the cost of a missing edge is negative")?;

        let is_modularity = matches!(problem, Problem::Modularity { .. });
        require(self.magnitude == 0 || is_modularity, "weights may have from 0 to 18 decimals")?;
        require(self.network.is_none() || problem.has_quality(), "this problem has no arcs or loops")?;
        require(!self.has_negative_links() || !is_modularity, "a weight is negative")?;
        require(self.rounding.is_none() || uses_weights, "this problem has no weights to round")
    }

    fn validate_insertion_costs(&self) -> Result<(), String> {
        // A network's priced non-edges are its negative pairs, which `with_links` has made itself.
        if let Some(priced) = &self.priced_non_edges
            && self.network.is_none()
        {
            let has_same_vertices = priced.vertex_count() == self.graph.vertex_count();
            require(self.problem.is_editing() && has_same_vertices, "only editing has insertion costs")?;
            require(priced.edges().all(|(u, v, _)| !self.graph.adjacent(u, v)), "an edge has an insertion cost")?;
        }
        Ok(())
    }

    fn validate_options(&self) -> Result<(), String> {
        let marked = self.problem.marked_vertices();
        let are_vertices = marked.iter().all(|&v| (v as usize) < self.graph.vertex_count());
        require(are_vertices, "an option names a vertex that is not in the graph")?;
        let distinct: HashSet<_> = marked.iter().collect();
        require(distinct.len() == marked.len(), "an option names a vertex twice")?;
        match self.problem {
            Problem::SplexEditing { s } => require(s >= 1, "s must be at least 1"),
            Problem::Modularity { resolution } | Problem::Cpm { resolution } => self.validate_quality(resolution),
            _ => Ok(()),
        }
    }

    fn validate_quality(&self, resolution: Resolution) -> Result<(), String> {
        require(resolution.numerator >= 0 && resolution.denominator > 0, "the resolution must not be negative")?;
        let total = self.total_link_weight();
        let is_modularity = matches!(self.problem, Problem::Modularity { .. });
        require(total > 0 || !is_modularity, "modularity is not defined for a graph without edges")?;
        require(
            self.problem.holds(total, self.unit()),
            "the weights and the resolution are too large or too precise for exact arithmetic: round them",
        )
    }

    /// The user's weights are multiples of 10^-grid.
    pub fn grid(&self) -> i32 {
        self.decimals as i32 - self.magnitude
    }

    /// Lets the weights count units of 10^-grid.
    pub fn set_grid(&mut self, grid: i16) {
        if let Ok(decimals @ ..=MOST_DECIMALS) = u32::try_from(grid) {
            self.decimals = decimals;
            self.magnitude = 0;
        } else {
            self.decimals = 0;
            self.magnitude = -i32::from(grid);
        }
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
        printable(self.name(v))
    }
}

fn require(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}
