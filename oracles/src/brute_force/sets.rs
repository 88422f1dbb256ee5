//! Sets of vertices as bit masks, and the quantities that the definitions speak of.

use clustercert_checker::{Cost, Instance, Measure, Vertex, Weight};

pub type Set = u32;

pub fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}

pub struct SmallGraph {
    pub all: Set,
    /// The seeds, the terminals, or the vertex to find a cluster around.
    pub marked: Set,
    pub neighbours: Vec<Set>,
    weights: Vec<Vec<Weight>>,
    vertex_weights: Vec<Weight>,
    /// Edges, arcs and loops, as modularity and CPM see them.
    links: Vec<(Vertex, Vertex, Weight)>,
}

/// The weight of the links that start in a set, that end in it, and that do both.
#[derive(Default)]
pub struct LinkWeights {
    pub outgoing: Cost,
    pub incoming: Cost,
    pub inner: Cost,
}

impl SmallGraph {
    pub fn new(instance: &Instance) -> Self {
        let graph = &instance.graph;
        let set = |vertices: &[Vertex]| vertices.iter().fold(0, |set, v| set | 1 << v);
        let row = |u| graph.vertices().map(|v| graph.weight(u, v).unwrap_or(0)).collect();
        Self {
            all: (1 << graph.vertex_count()) - 1,
            marked: set(instance.problem.marked_vertices()),
            neighbours: graph.vertices().map(|v| set(graph.neighbours(v))).collect(),
            weights: graph.vertices().map(row).collect(),
            vertex_weights: graph.vertices().map(|v| graph.vertex_weight(v)).collect(),
            links: instance.links().collect(),
        }
    }

    fn weight_between(&self, from: Set, to: Set) -> Cost {
        let at = |u: usize| members(to & self.neighbours[u]).map(|v| self.weights[u][v]).sum::<Weight>();
        members(from).map(at).sum::<Weight>().into()
    }

    pub fn boundary(&self, set: Set) -> Cost {
        self.weight_between(set, self.all ^ set)
    }

    pub fn inner_weight(&self, set: Set) -> Cost {
        self.weight_between(set, set) / 2
    }

    pub fn link_weights(&self, set: Set) -> LinkWeights {
        let mut sums = LinkWeights::default();
        for &(from, to, weight) in &self.links {
            let (starts, ends) = (set >> from & 1 == 1, set >> to & 1 == 1);
            if starts {
                sums.outgoing += Cost::from(weight);
            }
            if ends {
                sums.incoming += Cost::from(weight);
            }
            if starts && ends {
                sums.inner += Cost::from(weight);
            }
        }
        sums
    }

    pub fn vertex_weight(&self, set: Set) -> Cost {
        members(set).map(|v| Cost::from(self.vertex_weights[v])).sum()
    }

    pub fn is_highly_connected(&self, set: Set) -> bool {
        let size = set.count_ones();
        size == 1 || size > 1 && members(set).all(|v| 2 * (set & self.neighbours[v]).count_ones() > size)
    }

    pub fn measure(&self, measure: Measure, set: Set) -> usize {
        let missed = members(set).map(|v| (set & !self.neighbours[v]).count_ones() as usize - 1);
        match measure {
            Measure::Size => set.count_ones() as usize,
            Measure::Nonedge => missed.sum::<usize>() / 2,
            Measure::Nondeg => missed.max().unwrap_or(0),
        }
    }
}
