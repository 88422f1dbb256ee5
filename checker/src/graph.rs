//! A simple undirected graph with non-negative integer weights, as sorted adjacency arrays.

/// Vertices count from 0.
pub type Vertex = u32;
pub type Weight = i64;

/// A certificate has at most this many vertices, and as many items in any list but those of pairs.
pub const MOST_VERTICES: usize = 1 << 28;

/// The edge weights of a graph sum to at most this, and so do its vertex weights. Sums of a few
/// such totals therefore cannot overflow a `Weight`.
pub const MOST_TOTAL_WEIGHT: i128 = 1 << 60;
pub const TOO_HEAVY: &str = "the weights are too large or too precise for exact arithmetic: round them";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    /// The neighbours of v are at the positions from `starts[v]` up to `starts[v + 1]`.
    starts: Vec<usize>,
    neighbours: Vec<Vertex>,
    weights: EdgeWeights,
    vertex_weights: Vec<Weight>,
    total_weight: Weight,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum EdgeWeights {
    /// Saves two thirds of an unweighted graph's memory.
    AllEqual(Weight),
    /// Beside `neighbours`.
    ByPosition(Vec<Weight>),
}

impl Graph {
    /// One vertex per vertex weight. Refuses loops, repeated edges and negative or huge weights.
    pub fn new(vertex_weights: Vec<Weight>, mut edges: Vec<(Vertex, Vertex, Weight)>) -> Result<Self, String> {
        let vertex_count = vertex_weights.len();
        checked_total(vertex_weights.iter().copied())?;
        let total_weight = checked_total(edges.iter().map(|&(_, _, weight)| weight))?;
        for (u, v, _) in &mut edges {
            if u > v {
                std::mem::swap(u, v);
            }
            if u == v || *v as usize >= vertex_count {
                return Err(format!("{u} {v} is not a pair of different vertices"));
            }
        }
        edges.sort_unstable();
        require_distinct_pairs(&edges)?;

        let mut starts = vec![0; vertex_count + 1];
        for &(u, v, _) in &edges {
            starts[u as usize + 1] += 1;
            starts[v as usize + 1] += 1;
        }
        for v in 0..vertex_count {
            starts[v + 1] += starts[v];
        }

        let first_weight = edges.first().map_or(0, |&(_, _, weight)| weight);
        let mut weights = if edges.iter().all(|&(_, _, weight)| weight == first_weight) {
            EdgeWeights::AllEqual(first_weight)
        } else {
            EdgeWeights::ByPosition(vec![0; 2 * edges.len()])
        };
        // The edges are sorted, so each vertex gets its neighbours in increasing order.
        let mut neighbours = vec![0; 2 * edges.len()];
        let mut next_position = starts.clone();
        for (u, v, weight) in edges {
            for (from, to) in [(u, v), (v, u)] {
                let position = next_position[from as usize];
                next_position[from as usize] += 1;
                neighbours[position] = to;
                if let EdgeWeights::ByPosition(weights) = &mut weights {
                    weights[position] = weight;
                }
            }
        }
        Ok(Self { starts, neighbours, weights, vertex_weights, total_weight })
    }

    /// Every edge weighs 1 and every vertex 0.
    pub fn unweighted(n: usize, edges: impl IntoIterator<Item = (Vertex, Vertex)>) -> Result<Self, String> {
        Self::new(vec![0; n], edges.into_iter().map(|(u, v)| (u, v, 1)).collect())
    }

    pub fn vertex_count(&self) -> usize {
        self.vertex_weights.len()
    }

    pub fn edge_count(&self) -> usize {
        self.neighbours.len() / 2
    }

    pub fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.vertex_count() as Vertex
    }

    /// In increasing order.
    #[inline]
    pub fn neighbours(&self, v: Vertex) -> &[Vertex] {
        &self.neighbours[self.starts[v as usize]..self.starts[v as usize + 1]]
    }

    /// Each neighbour, in increasing order, with the weight of the edge to it.
    #[inline]
    pub fn incident(&self, v: Vertex) -> impl Iterator<Item = (Vertex, Weight)> + Clone + '_ {
        let positions = self.starts[v as usize]..;
        self.neighbours(v).iter().zip(positions).map(|(&u, position)| (u, self.weight_at(position)))
    }

    #[inline]
    fn weight_at(&self, position: usize) -> Weight {
        match &self.weights {
            EdgeWeights::AllEqual(weight) => *weight,
            EdgeWeights::ByPosition(weights) => weights[position],
        }
    }

    /// Each edge once, smaller end first, in increasing order.
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex, Weight)> + Clone + '_ {
        self.vertices().flat_map(|u| {
            let to_later = self.incident(u).filter(move |&(v, _)| u < v);
            to_later.map(move |(v, weight)| (u, v, weight))
        })
    }

    #[inline]
    pub fn degree(&self, v: Vertex) -> usize {
        self.neighbours(v).len()
    }

    pub fn weighted_degree(&self, v: Vertex) -> Weight {
        self.incident(v).map(|(_, weight)| weight).sum()
    }

    #[inline]
    pub fn weight(&self, u: Vertex, v: Vertex) -> Option<Weight> {
        let position = self.neighbours(u).binary_search(&v).ok()?;
        Some(self.weight_at(self.starts[u as usize] + position))
    }

    #[inline]
    pub fn adjacent(&self, u: Vertex, v: Vertex) -> bool {
        self.neighbours(u).binary_search(&v).is_ok()
    }

    /// The two vertices, the one with fewer neighbours first.
    #[inline]
    pub(crate) fn by_degree(&self, u: Vertex, v: Vertex) -> (Vertex, Vertex) {
        if self.degree(u) < self.degree(v) { (u, v) } else { (v, u) }
    }

    /// In increasing order, and in the time of the lower degree.
    pub fn common_neighbours(&self, u: Vertex, v: Vertex) -> impl Iterator<Item = Vertex> + '_ {
        let (low, high) = self.by_degree(u, v);
        self.neighbours(low).iter().copied().filter(move |&w| self.adjacent(high, w))
    }

    /// The graph of the edges that lie in a triangle, without weights.
    pub fn edges_in_triangles(&self) -> Self {
        let pairs = self.edges().map(|(u, v, _)| (u, v));
        let in_triangles = pairs.filter(|&(u, v)| self.common_neighbours(u, v).next().is_some());
        Self::unweighted(self.vertex_count(), in_triangles).expect("some edges of a graph are a graph")
    }

    #[inline]
    pub fn vertex_weight(&self, v: Vertex) -> Weight {
        self.vertex_weights[v as usize]
    }

    /// The sum of the edge weights.
    pub fn total_weight(&self) -> Weight {
        self.total_weight
    }
}

/// `edges` are sorted.
pub fn require_distinct_pairs(edges: &[(Vertex, Vertex, Weight)]) -> Result<(), String> {
    for (&(u, v, _), &(next_u, next_v, _)) in edges.iter().zip(edges.iter().skip(1)) {
        if u == next_u && v == next_v {
            return Err(format!("the pair {u} {v} is listed twice"));
        }
    }
    Ok(())
}

fn checked_total(weights: impl Iterator<Item = Weight>) -> Result<Weight, String> {
    let mut total = 0;
    for weight in weights {
        if weight < 0 {
            return Err("a weight is negative".into());
        }
        total += i128::from(weight);
        if total > MOST_TOTAL_WEIGHT {
            return Err(TOO_HEAVY.into());
        }
    }
    Ok(total as Weight)
}
