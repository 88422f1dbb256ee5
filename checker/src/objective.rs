//! The cost as a linear function of the variables.
//!
//! It is written `floor + Σ |c_j|·(x_j if c_j > 0, else 1 - x_j)`. No term of that sum is
//! negative, and the terms whose vertices all lie in a set are that set's *excess*.

use crate::{Cost, Instance, Problem, Variable, Vertex};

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
        let (instance, graph) = (self.instance, &self.instance.graph);
        let weight = |u, v| Cost::from(graph.weight(u, v).unwrap_or(0));
        let volume = |v: Vertex| self.volumes[v as usize];
        match (&instance.problem, variable) {
            (Problem::ClusterEditing | Problem::SplexEditing { s: 1 }, Variable::Together(u, v)) => {
                graph.weight(u, v).map_or_else(|| instance.insertion_cost(u, v), |weight| -weight).into()
            }
            (Problem::SplexEditing { s: 2.. }, Variable::Inserted(u, v)) if !graph.adjacent(u, v) => {
                instance.insertion_cost(u, v).into()
            }
            (
                Problem::SplexEditing { .. }
                | Problem::HighlyConnectedDeletion { .. }
                | Problem::SeededSubgraph { .. }
                | Problem::BoundedSize { .. },
                Variable::Together(u, v),
            ) => -weight(u, v),
            (Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion, Variable::Kept(_)) => -1,
            (Problem::IsolatedSubgraph { .. }, Variable::Kept(v)) => volume(v) + Cost::from(graph.vertex_weight(v)),
            (Problem::IsolatedSubgraph { .. }, Variable::Together(u, v)) => -2 * weight(u, v),
            (Problem::Modularity { resolution }, Variable::Together(u, v)) => {
                let twice_total = 2 * Cost::from(graph.total_weight());
                Cost::from(resolution.numerator) * volume(u) * volume(v)
                    - Cost::from(resolution.denominator) * twice_total * weight(u, v)
            }
            (Problem::Cpm { resolution }, Variable::Together(u, v)) => {
                Cost::from(resolution.numerator) * Cost::from(instance.unit())
                    - Cost::from(resolution.denominator) * weight(u, v)
            }
            _ => 0,
        }
    }

    /// Every variable with a negative coefficient and v as its first vertex, with that coefficient.
    pub fn rewarded(&self, v: Vertex) -> impl Iterator<Item = (Variable, Cost)> + '_ {
        let later = self.instance.graph.neighbours(v).iter().filter(move |&&u| v < u);
        let candidates = later.map(move |&u| Variable::Together(v, u)).chain([Variable::Kept(v)]);
        candidates.map(|variable| (variable, self.coefficient(variable))).filter(|&(_, coefficient)| coefficient < 0)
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
        constant + graph.vertices().flat_map(|v| self.rewarded(v)).map(|(_, coefficient)| coefficient).sum::<Cost>()
    }
}
