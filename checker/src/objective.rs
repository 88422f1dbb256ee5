//! The cost as a linear function of the variables.
//!
//! The cost is a constant plus `Σ c_j·x_j`. The *floor* is the constant plus all negative coefficients,
//! so the cost is also `floor + Σ |c_j|·(x_j if c_j > 0, else 1 - x_j)`. No term of that sum is
//! negative, and the terms whose vertices all lie in a set are that set's *excess*.
//!
//! The test `the_objective_is_the_definitions_cost` compares this with `definition` for every problem.

use crate::{Cost, Graph, Instance, Link, Problem, Resolution, Variable, Vertex, Weight};

pub struct Objective<'a> {
    instance: &'a Instance,
    /// Each vertex's weighted degree, in which a loop counts twice.
    volumes: Vec<Cost>,
    /// Directed only: the part of each volume that is outgoing.
    outgoing: Option<Vec<Cost>>,
    total_weight: Cost,
    /// Highly connected deletion only. Found once, since a proof may ask about an edge again and again.
    edges_in_triangles: Option<Graph>,
}

impl<'a> Objective<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let graph = &instance.graph;
        let mut volumes: Vec<Cost> = graph.vertices().map(|v| graph.weighted_degree(v).into()).collect();
        for (v, _, weight) in loops(instance) {
            volumes[v as usize] += 2 * Cost::from(weight);
        }
        let outgoing = instance.is_directed().then(|| outgoing_weights(instance));
        let needs_triangles = matches!(instance.problem, Problem::HighlyConnectedDeletion { .. });
        let edges_in_triangles = needs_triangles.then(|| graph.edges_in_triangles());
        Self { instance, volumes, outgoing, total_weight: instance.total_link_weight(), edges_in_triangles }
    }

    /// The weighted degree, in which a loop counts twice.
    #[inline]
    pub fn volume(&self, v: Vertex) -> Cost {
        self.volumes[v as usize]
    }

    /// The weight of the arcs out of v and into v, if the graph is directed.
    #[inline]
    pub fn strengths(&self, v: Vertex) -> Option<(Cost, Cost)> {
        let outgoing = self.outgoing.as_ref()?[v as usize];
        Some((outgoing, self.volume(v) - outgoing))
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
        match variable {
            Variable::Together(u, v) => self.together_coefficient(u, v, edge),
            Variable::Kept(v) => self.kept_coefficient(v),
            Variable::Inserted(u, v) => match self.instance.problem {
                Problem::SplexEditing { s: 2.. } if edge.is_none() => self.instance.insertion_cost(u, v).into(),
                _ => 0,
            },
            Variable::Divided(..) | Variable::Column(_) => 0,
        }
    }

    #[inline]
    fn together_coefficient(&self, u: Vertex, v: Vertex, edge: Option<Weight>) -> Cost {
        let instance = self.instance;
        let weight = Cost::from(edge.unwrap_or(0));
        match instance.problem {
            Problem::ClusterEditing | Problem::SplexEditing { s: 1 } => match edge {
                Some(_) => -weight,
                None => instance.insertion_cost(u, v).into(),
            },
            Problem::SplexEditing { .. } | Problem::SeededSubgraph { .. } | Problem::BoundedSize { .. } => -weight,
            Problem::HighlyConnectedDeletion { .. } => {
                // An edge in no triangle is in no highly connected set, so the floor may count it.
                let is_in_triangle = self.edges_in_triangles.as_ref().is_some_and(|edges| edges.adjacent(u, v));
                if is_in_triangle { -weight } else { 0 }
            }
            // The volumes of both ends count the edge, which is not in the boundary.
            Problem::IsolatedSubgraph { .. } => -2 * weight,
            Problem::Modularity { resolution } => {
                let expected = match self.strengths(u).zip(self.strengths(v)) {
                    Some(((out_u, in_u), (out_v, in_v))) => out_u * in_v + out_v * in_u,
                    None => self.volume(u) * self.volume(v),
                };
                Cost::from(resolution.numerator) * expected - self.modularity_reward(resolution) * weight
            }
            Problem::Cpm { resolution } => {
                let negative_weight = instance.priced_non_edges.as_ref().and_then(|priced| priced.weight(u, v));
                let signed_weight = weight - Cost::from(negative_weight.unwrap_or(0));
                let orders = if instance.is_directed() { 2 } else { 1 };
                let pair_cost = orders * Cost::from(resolution.numerator) * Cost::from(instance.unit());
                pair_cost - Cost::from(resolution.denominator) * signed_weight
            }
            Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion | Problem::LocalPartition { .. } => 0,
        }
    }

    fn kept_coefficient(&self, v: Vertex) -> Cost {
        match self.instance.problem {
            Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion => -1,
            Problem::IsolatedSubgraph { .. } => self.volume(v) + Cost::from(self.instance.graph.vertex_weight(v)),
            _ => 0,
        }
    }

    /// What a unit of weight inside a cluster takes off the cost.
    #[inline]
    fn modularity_reward(&self, resolution: Resolution) -> Cost {
        let ends = if self.instance.is_directed() { 1 } else { 2 };
        ends * Cost::from(resolution.denominator) * self.total_weight
    }

    /// The cost of modularity when every vertex is alone, before its loops are rewarded.
    fn expected_alone(&self, resolution: Resolution) -> Cost {
        let vertices = self.instance.graph.vertices();
        let expected = if self.instance.is_directed() {
            vertices.filter_map(|v| self.strengths(v)).map(|(out, into)| out * into).sum()
        } else {
            vertices.map(|v| self.volume(v).pow(2)).sum::<Cost>() / 2
        };
        Cost::from(resolution.numerator) * expected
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
        // Only edges and vertices can have negative coefficients.
        let mut edges_twice = 0;
        let mut vertices = 0;
        for v in self.instance.graph.vertices() {
            for (_, coefficient) in self.edge_coefficients(v) {
                edges_twice += coefficient.min(0);
            }
            vertices += self.kept_coefficient(v).min(0);
        }
        self.constant() + edges_twice / 2 + vertices
    }

    /// The cost if every variable were 0.
    fn constant(&self) -> Cost {
        let graph = &self.instance.graph;
        let loop_weight: Cost = loops(self.instance).map(|(_, _, weight)| Cost::from(weight)).sum();
        match self.instance.problem {
            Problem::ClusterEditing
            | Problem::SplexEditing { .. }
            | Problem::HighlyConnectedDeletion { .. }
            | Problem::SeededSubgraph { .. }
            | Problem::BoundedSize { .. } => graph.total_weight().into(),
            Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion => graph.vertex_count() as Cost,
            Problem::Modularity { resolution } => {
                self.expected_alone(resolution) - self.modularity_reward(resolution) * loop_weight
            }
            Problem::Cpm { resolution } => -Cost::from(resolution.denominator) * loop_weight,
            Problem::IsolatedSubgraph { .. } | Problem::LocalPartition { .. } => 0,
        }
    }
}

/// For each vertex, the weight of the arcs out of it.
fn outgoing_weights(instance: &Instance) -> Vec<Cost> {
    let mut outgoing = vec![0; instance.graph.vertex_count()];
    for (u, _, weight) in instance.links() {
        outgoing[u as usize] += Cost::from(weight);
    }
    outgoing
}

fn loops(instance: &Instance) -> impl Iterator<Item = Link> + '_ {
    // Only a network has any, so other graphs need not be read.
    let links = instance.network.is_some().then(|| instance.links());
    links.into_iter().flatten().filter(|(u, v, _)| u == v)
}
