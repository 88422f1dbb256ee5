//! The cost of a partition as a constant plus a term for each pair, for the problems where it is one.
//!
//! Modularity and CPM are sums over clusters of products of two vertices' values and of the weights of
//! links. Multiplied out, the terms that name one vertex twice, loops among them, are the constant.

use clustercert_checker::{Cost, Instance, Problem, Resolution, Vertex};

/// Each pair once, the smaller vertex first.
pub fn pairs(instance: &Instance) -> impl Iterator<Item = (Vertex, Vertex)> + use<> {
    instance.graph.vertices().flat_map(|v| (0..v).map(move |u| (u, v)))
}

pub struct PairCosts {
    /// The cost of leaving every vertex alone.
    pub apart: Cost,
    /// Row v holds the pairs of v with each smaller vertex.
    together: Vec<Vec<Cost>>,
}

impl PairCosts {
    /// Takes memory for every pair, so the caller has limited the vertices.
    pub fn new(instance: &Instance) -> Self {
        match instance.problem {
            Problem::Modularity { resolution } => Self::modularity(instance, resolution),
            Problem::Cpm { resolution } => Self::cpm(instance, resolution),
            _ => Self::edits(instance),
        }
    }

    /// What it adds to put u and v together. In editing, their edge is then kept or inserted.
    pub fn together(&self, u: Vertex, v: Vertex) -> Cost {
        self.together[u.max(v) as usize][u.min(v) as usize]
    }

    /// For each vertex, the others with which it forms a pair of negative cost.
    pub fn attracted(&self) -> Vec<Vec<Vertex>> {
        let vertices = 0..self.together.len() as Vertex;
        let list = |u| vertices.clone().filter(|&v| v != u && self.together(u, v) < 0).collect();
        vertices.clone().map(list).collect()
    }

    fn tabulate(instance: &Instance, apart: Cost, cost: impl Fn(Vertex, Vertex) -> Cost) -> Self {
        let row = |v| (0..v).map(|u| cost(u, v)).collect();
        Self { apart, together: instance.graph.vertices().map(row).collect() }
    }

    fn edits(instance: &Instance) -> Self {
        let graph = &instance.graph;
        Self::tabulate(instance, graph.total_weight().into(), |u, v| match graph.weight(u, v) {
            Some(weight) => -Cost::from(weight),
            None if instance.problem.is_editing() => instance.insertion_cost(u, v).into(),
            None => 0,
        })
    }

    /// At resolution A/B and total weight m, a cluster with inner weight e costs `A·out·in - B·m·e` if
    /// the links are arcs, and `A·degree²/2 - 2·B·m·e` if they are edges.
    fn modularity(instance: &Instance, resolution: Resolution) -> Self {
        let n = instance.graph.vertex_count();
        let mut outgoing = vec![0; n];
        let mut incoming = vec![0; n];
        for (u, v, weight) in instance.links() {
            outgoing[u as usize] += Cost::from(weight);
            incoming[v as usize] += Cost::from(weight);
        }
        let total: Cost = outgoing.iter().sum();
        let product = |u: Vertex, v: Vertex| {
            let (u, v) = (u as usize, v as usize);
            if instance.is_directed() {
                outgoing[u] * incoming[v] + outgoing[v] * incoming[u]
            } else {
                (outgoing[u] + incoming[u]) * (outgoing[v] + incoming[v])
            }
        };
        let numerator = Cost::from(resolution.numerator);
        // This sum is even: for edges it has the parity of the degrees' sum, which is 2m.
        let own_products: Cost = instance.graph.vertices().map(|v| product(v, v)).sum();
        let apart = numerator * (own_products / 2);
        let mut costs = Self::tabulate(instance, apart, |u, v| numerator * product(u, v));
        let ends = if instance.is_directed() { 1 } else { 2 };
        costs.reward_links(instance, ends * total * Cost::from(resolution.denominator));
        costs
    }

    /// A cluster costs A for each pair, ordered if the links are arcs, less B times its inner weight.
    fn cpm(instance: &Instance, resolution: Resolution) -> Self {
        let orders = if instance.is_directed() { 2 } else { 1 };
        let penalty = orders * Cost::from(resolution.numerator) * Cost::from(instance.unit());
        let mut costs = Self::tabulate(instance, 0, |_, _| penalty);
        costs.reward_links(instance, resolution.denominator.into());
        costs
    }

    /// Takes `rate` times its weight off the cost for each link inside a cluster, as a loop always is.
    fn reward_links(&mut self, instance: &Instance, rate: Cost) {
        for (u, v, weight) in instance.links() {
            let reward = rate * Cost::from(weight);
            if u == v {
                self.apart -= reward;
            } else {
                self.together[u.max(v) as usize][u.min(v) as usize] -= reward;
            }
        }
    }
}

/// The greatest common divisor, or 1 if every number is 0.
pub fn common_divisor(numbers: impl Iterator<Item = Cost>) -> Cost {
    let euclid = |mut a: Cost, mut b: Cost| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    numbers.map(Cost::abs).fold(0, euclid).max(1)
}
