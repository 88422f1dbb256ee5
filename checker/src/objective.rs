//! The cost as a linear function of the variables.
//!
//! It is written `floor + Σ |c_j|·(x_j if c_j > 0, else 1 - x_j)`. No term of that sum is
//! negative, and the terms whose vertices all lie in a set are that set's *excess*.

use crate::{Cost, Instance, Problem, Variable, Vertex, Weight};

pub struct Objective<'a> {
    instance: &'a Instance,
    /// Each vertex's weighted degree.
    volumes: Vec<Cost>,
}

impl<'a> Objective<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let volumes = instance.graph.vertices().map(|v| instance.graph.weighted_degree(v).into()).collect();
        Self { instance, volumes }
    }

    /// `Instance::validate` keeps each of these, and the sum of the negative ones, below 2^92.
    pub fn coefficient(&self, variable: Variable) -> Cost {
        let (_, u, v) = variable.fields();
        self.coefficient_given(variable, self.instance.graph.weight(u, v))
    }

    /// Each neighbour of v, with the coefficient of their being together.
    pub fn edge_coefficients(&self, v: Vertex) -> impl Iterator<Item = (Vertex, Cost)> + '_ {
        let edges = self.instance.graph.incident(v);
        edges.map(move |(u, weight)| (u, self.coefficient_given(Variable::together(u, v), Some(weight))))
    }

    /// `edge` is the weight of the edge between the variable's vertices.
    #[inline]
    fn coefficient_given(&self, variable: Variable, edge: Option<Weight>) -> Cost {
        let (instance, graph, weight) = (self.instance, &self.instance.graph, Cost::from(edge.unwrap_or(0)));
        let volume = |v: Vertex| self.volumes[v as usize];
        match (&instance.problem, variable) {
            (Problem::ClusterEditing | Problem::SplexEditing { s: 1 }, Variable::Together(u, v)) => {
                edge.map_or_else(|| instance.insertion_cost(u, v), |weight| -weight).into()
            }
            (Problem::SplexEditing { s: 2.. }, Variable::Inserted(u, v)) if edge.is_none() => {
                instance.insertion_cost(u, v).into()
            }
            // An edge in no triangle is in no highly connected set, so the floor may count it.
            (Problem::HighlyConnectedDeletion { .. }, Variable::Together(u, v))
                if graph.common_neighbours(u, v).next().is_none() =>
            {
                0
            }
            (
                Problem::SplexEditing { .. }
                | Problem::HighlyConnectedDeletion { .. }
                | Problem::SeededSubgraph { .. }
                | Problem::BoundedSize { .. },
                Variable::Together(..),
            ) => -weight,
            (Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion, Variable::Kept(_)) => -1,
            (Problem::IsolatedSubgraph { .. }, Variable::Kept(v)) => volume(v) + Cost::from(graph.vertex_weight(v)),
            (Problem::IsolatedSubgraph { .. }, Variable::Together(..)) => -2 * weight,
            (Problem::Modularity { resolution }, Variable::Together(u, v)) => {
                let twice_total = 2 * Cost::from(graph.total_weight());
                Cost::from(resolution.numerator) * volume(u) * volume(v)
                    - Cost::from(resolution.denominator) * twice_total * weight
            }
            (Problem::Cpm { resolution }, Variable::Together(..)) => {
                Cost::from(resolution.numerator) * Cost::from(instance.unit())
                    - Cost::from(resolution.denominator) * weight
            }
            _ => 0,
        }
    }

    /// For problems that may have no solution: none costs more than this.
    pub fn ceiling(&self) -> Option<Cost> {
        let graph = &self.instance.graph;
        let charges = graph.vertices().map(|v| Cost::from(graph.vertex_weight(v))).sum::<Cost>();
        let applies = matches!(
            self.instance.problem,
            Problem::HighlyConnectedDeletion { .. } | Problem::IsolatedSubgraph { .. } | Problem::SeededSubgraph { .. }
        );
        applies.then_some(Cost::from(graph.total_weight()) + charges)
    }

    /// The cost if every excess were 0. For `local-partition`, whose cost is not linear, it is 0.
    pub fn floor(&self) -> Cost {
        let graph = &self.instance.graph;
        let constant = match self.instance.problem {
            Problem::ClusterEditing
            | Problem::SplexEditing { .. }
            | Problem::HighlyConnectedDeletion { .. }
            | Problem::SeededSubgraph { .. }
            | Problem::BoundedSize { .. } => graph.total_weight().into(),
            Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion => graph.vertex_count() as Cost,
            Problem::Modularity { resolution } => {
                Cost::from(resolution.numerator) * (self.volumes.iter().map(|k| k * k).sum::<Cost>() / 2)
            }
            Problem::IsolatedSubgraph { .. } | Problem::LocalPartition { .. } | Problem::Cpm { .. } => 0,
        };
        let edges_twice = graph.vertices().flat_map(|v| self.edge_coefficients(v)).map(|(_, cost)| cost.min(0));
        let vertices = graph.vertices().map(|v| self.coefficient(Variable::Kept(v)).min(0));
        // No other variable has a negative coefficient.
        constant + edges_twice.sum::<Cost>() / 2 + vertices.sum::<Cost>()
    }
}
