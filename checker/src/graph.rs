//! A simple undirected graph with non-negative integer weights, as sorted adjacency arrays.

/// Vertices count from 0.
pub type Vertex = u32;
pub type Weight = i64;

/// The edge weights of a graph sum to at most this, and so do its vertex weights. Sums of a few
/// such totals therefore cannot overflow a `Weight`.
pub const MOST_TOTAL_WEIGHT: i128 = 1 << 60;
pub const TOO_HEAVY: &str = "the weights are too large or too precise for exact arithmetic: round them";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    starts: Vec<usize>,
    neighbours: Vec<Vertex>,
    /// Beside `neighbours`, or just one if all edges weigh the same.
    weights: Vec<Weight>,
    vertex_weights: Vec<Weight>,
    total_weight: Weight,
}

impl Graph {
    /// One vertex per vertex weight. Refuses loops, repeated edges and negative or huge weights.
    pub fn new(vertex_weights: Vec<Weight>, mut edges: Vec<(Vertex, Vertex, Weight)>) -> Result<Self, String> {
        let n = vertex_weights.len();
        checked_total(vertex_weights.iter().copied())?;
        let total_weight = checked_total(edges.iter().map(|edge| edge.2))?;
        let mut starts = vec![0; n + 1];
        for (u, v, _) in &mut edges {
            (*u, *v) = (*u.min(v), *u.max(v));
            if u == v || *v as usize >= n {
                return Err(format!("{u} {v} is not a pair of different vertices"));
            }
            starts[*u as usize + 1] += 1;
            starts[*v as usize + 1] += 1;
        }
        edges.sort_unstable();
        if let Some(twice) = edges.windows(2).find(|w| (w[0].0, w[0].1) == (w[1].0, w[1].1)) {
            return Err(format!("the pair {} {} is listed twice", twice[0].0, twice[0].1));
        }
        for v in 0..n {
            starts[v + 1] += starts[v];
        }
        let last = if edges.windows(2).all(|w| w[0].2 == w[1].2) { 0 } else { starts[n] - 1 };
        let (mut neighbours, mut weights, mut next) = (vec![0; starts[n]], vec![0; last + 1], starts.clone());
        for (u, v, weight) in edges {
            for (from, to) in [(u as usize, v), (v as usize, u)] {
                (neighbours[next[from]], weights[next[from].min(last)]) = (to, weight);
                next[from] += 1;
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
        self.neighbours(v).iter().zip(self.starts[v as usize]..).map(|(&u, position)| (u, self.weight_at(position)))
    }

    #[inline]
    fn weight_at(&self, position: usize) -> Weight {
        self.weights[position.min(self.weights.len() - 1)]
    }

    /// Each edge once, smaller end first, in increasing order.
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex, Weight)> + Clone + '_ {
        self.vertices().flat_map(|u| self.incident(u).filter(move |&(v, _)| u < v).map(move |(v, w)| (u, v, w)))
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

    pub fn common_neighbours(&self, u: Vertex, v: Vertex) -> impl Iterator<Item = Vertex> + '_ {
        let (few, many) = if self.degree(u) < self.degree(v) { (u, v) } else { (v, u) };
        self.neighbours(few).iter().copied().filter(move |&w| self.adjacent(many, w))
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

fn checked_total(weights: impl Iterator<Item = Weight>) -> Result<Weight, String> {
    let mut total = 0;
    for weight in weights {
        total += i128::from(weight);
        if weight < 0 {
            return Err("a weight is negative".into());
        } else if total > MOST_TOTAL_WEIGHT {
            return Err(TOO_HEAVY.into());
        }
    }
    Ok(total as Weight)
}
