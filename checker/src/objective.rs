//! The cost as a linear function of the variables.
//!
//! It is written `floor + Σ |c_j|·(x_j if c_j > 0, else 1 - x_j)`. No term of that sum is
//! negative, and the terms whose vertices all lie in a set are that set's *excess*.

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
        let outgoing = instance.is_directed().then(|| {
            let mut outgoing = vec![0; graph.vertex_count()];
            for (u, _, weight) in instance.links() {
                outgoing[u as usize] += Cost::from(weight);
            }
            outgoing
        });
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
        let (instance, graph, weight) = (self.instance, &self.instance.graph, Cost::from(edge.unwrap_or(0)));
        match (&instance.problem, variable) {
            (Problem::ClusterEditing | Problem::SplexEditing { s: 1 }, Variable::Together(u, v)) => {
                edge.map_or_else(|| instance.insertion_cost(u, v), |weight| -weight).into()
            }
            (Problem::SplexEditing { s: 2.. }, Variable::Inserted(u, v)) if edge.is_none() => {
                instance.insertion_cost(u, v).into()
            }
            // An edge in no triangle is in no highly connected set, so the floor may count it.
            (Problem::HighlyConnectedDeletion { .. }, Variable::Together(u, v))
                if self.edges_in_triangles.as_ref().is_some_and(|edges| !edges.adjacent(u, v)) =>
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
            (Problem::IsolatedSubgraph { .. }, Variable::Kept(v)) => {
                self.volume(v) + Cost::from(graph.vertex_weight(v))
            }
            (Problem::IsolatedSubgraph { .. }, Variable::Together(..)) => -2 * weight,
            (&Problem::Modularity { resolution }, Variable::Together(u, v)) => {
                let expected = match self.strengths(u).zip(self.strengths(v)) {
                    Some(((out_u, in_u), (out_v, in_v))) => out_u * in_v + out_v * in_u,
                    None => self.volume(u) * self.volume(v),
                };
                Cost::from(resolution.numerator) * expected - self.modularity_reward(resolution) * weight
            }
            (Problem::Cpm { resolution }, Variable::Together(u, v)) => {
                let repulsion = instance.priced_non_edges.as_ref().and_then(|priced| priced.weight(u, v));
                let orders = if instance.is_directed() { 2 } else { 1 };
                orders * Cost::from(resolution.numerator) * Cost::from(instance.unit())
                    - Cost::from(resolution.denominator) * (weight - Cost::from(repulsion.unwrap_or(0)))
            }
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
        let expected = match self.instance.is_directed() {
            true => vertices.filter_map(|v| self.strengths(v)).map(|(out, into)| out * into).sum(),
            false => vertices.map(|v| self.volume(v).pow(2)).sum::<Cost>() / 2,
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
        let graph = &self.instance.graph;
        let loop_weight: Cost = loops(self.instance).map(|(_, _, weight)| Cost::from(weight)).sum();
        let constant = match self.instance.problem {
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
        };
        let edges_twice = graph.vertices().flat_map(|v| self.edge_coefficients(v)).map(|(_, cost)| cost.min(0));
        let vertices = graph.vertices().map(|v| self.coefficient(Variable::Kept(v)).min(0));
        // No other variable has a negative coefficient.
        constant + edges_twice.sum::<Cost>() / 2 + vertices.sum::<Cost>()
    }
}

fn loops(instance: &Instance) -> impl Iterator<Item = Link> + '_ {
    let links = instance.network.as_ref().map(|_| instance.links());
    links.into_iter().flatten().filter(|(u, v, _)| u == v)
}
