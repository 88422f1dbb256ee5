//! An instance in a form that can be edited.

use clustercert_checker::{Graph, Instance, Problem, Vertex, Weight};

pub type Edge = (Vertex, Vertex, Weight);

#[derive(Clone, PartialEq, Eq)]
pub struct Draft {
    pub problem: Problem,
    pub vertex_weights: Vec<Weight>,
    /// For modularity and CPM they may be arcs and loops.
    pub edges: Vec<Edge>,
    pub directed: bool,
    pub priced_non_edges: Vec<Edge>,
    pub decimals: u32,
    pub magnitude: i32,
    pub missing_cost: Weight,
}

impl Draft {
    pub fn of(instance: &Instance) -> Self {
        let graph = &instance.graph;
        let priced = instance.priced_non_edges.iter().filter(|_| instance.problem.is_editing());
        Self {
            problem: instance.problem.clone(),
            vertex_weights: graph.vertices().map(|v| graph.vertex_weight(v)).collect(),
            edges: instance.links().collect(),
            directed: instance.is_directed(),
            priced_non_edges: priced.flat_map(Graph::edges).collect(),
            decimals: instance.decimals,
            magnitude: instance.magnitude,
            missing_cost: instance.missing_cost,
        }
    }

    /// With vertices named 1, 2, ..., unless the edits left no valid instance.
    pub fn finish(self) -> Option<Instance> {
        let n = self.vertex_weights.len();
        let mut instance = if self.problem.has_quality() {
            let bare = Instance::new(self.problem, Graph::new(self.vertex_weights, Vec::new()).ok()?);
            bare.with_links(self.directed, self.edges).ok()?
        } else {
            Instance::new(self.problem, Graph::new(self.vertex_weights, self.edges).ok()?)
        };
        if !self.priced_non_edges.is_empty() {
            instance.priced_non_edges = Some(Graph::new(vec![0; n], self.priced_non_edges).ok()?);
        }
        instance.decimals = self.decimals;
        instance.magnitude = self.magnitude;
        instance.missing_cost = self.missing_cost;
        instance.validate().is_ok().then_some(instance)
    }

    /// Vertex i of the result is `kept[i]`. Options forget the vertices that are not kept.
    pub fn restricted(&self, kept: &[Vertex]) -> Self {
        let mut places = vec![None; self.vertex_weights.len()];
        for (place, &v) in (0..).zip(kept) {
            places[v as usize] = Some(place);
        }
        let place = |v: Vertex| places[v as usize];
        let moved =
            |edges: &[Edge]| edges.iter().filter_map(|&(u, v, w)| Some((place(u)?, place(v)?, w))).collect();
        let mut problem = self.problem.clone();
        match &mut problem {
            Problem::SeededSubgraph { seeds: marked, .. }
            | Problem::BoundedSize { terminals: marked, .. } => {
                *marked = marked.iter().copied().filter_map(place).collect();
            }
            Problem::LocalPartition { vertex, .. } => *vertex = vertex.and_then(place),
            _ => {}
        }
        Self {
            problem,
            vertex_weights: kept.iter().map(|&v| self.vertex_weights[v as usize]).collect(),
            edges: moved(&self.edges),
            priced_non_edges: moved(&self.priced_non_edges),
            ..*self
        }
    }

    /// Adds the graph of `other` as further components.
    pub fn append(&mut self, other: &Self) {
        let offset = self.vertex_weights.len() as Vertex;
        let shifted = |&(u, v, weight): &Edge| (u + offset, v + offset, weight);
        self.vertex_weights.extend(&other.vertex_weights);
        self.edges.extend(other.edges.iter().map(shifted));
        self.priced_non_edges.extend(other.priced_non_edges.iter().map(shifted));
    }
}
