use super::{Error, Graph};
use crate::io::{self, Posed, ProblemOptions};

/// A problem with its options, which are those of the command line.
///
/// A number that may have decimals is anything that prints as one, such as `2`, `0.5` or `"0.25"`,
/// and counts exactly as it prints. An option that the problem lacks is an error when it is solved.
#[derive(Clone, Debug)]
#[must_use]
pub struct Problem {
    pub(super) name: &'static str,
    pub(super) options: ProblemOptions,
}

/// What [`Problem::local_partition`] counts inside a cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The vertices.
    Size,
    /// The missing edges.
    Nonedge,
    /// The most non-neighbours that one member has.
    Nondeg,
}

/// Quoted, so that a name may hold anything.
fn list(names: impl IntoIterator<Item = impl ToString>) -> Option<String> {
    let quoted: Vec<_> =
        names.into_iter().map(|name| format!("\"{}\"", name.to_string().replace('"', "\"\""))).collect();
    (!quoted.is_empty()).then(|| quoted.join(","))
}

impl Problem {
    fn named(name: &'static str) -> Self {
        Self { name, options: ProblemOptions::default() }
    }

    fn with(mut self, set: impl FnOnce(&mut ProblemOptions)) -> Self {
        set(&mut self.options);
        self
    }

    pub(super) fn pose(&self, graph: &Graph) -> Result<Posed, Error> {
        io::pose(self.name, &self.options, &graph.0).map_err(Error::input)
    }

    /// The fewest edits that leave disjoint cliques.
    pub fn cluster_editing() -> Self {
        Self::named("cluster-editing")
    }

    /// The fewest edits after which each vertex misses at most `s` - 1 others of its component.
    pub fn splex_editing(s: usize) -> Self {
        Self::named("splex-editing").with(|options| options.s = Some(s))
    }

    /// The fewest vertices whose removal leaves disjoint cliques.
    ///
    /// ```
    /// use clustercert::{Graph, Options, Problem, solve};
    ///
    /// let bow_tie = Graph::from_edges([(1, 2), (1, 3), (2, 3), (3, 4), (3, 5), (4, 5)])?;
    /// let answer = solve(&Problem::cluster_vertex_deletion(), &bow_tie, &Options::default())?;
    /// assert_eq!(answer.deleted_vertices().unwrap(), ["3"]);
    /// # Ok::<(), clustercert::Error>(())
    /// ```
    pub fn cluster_vertex_deletion() -> Self {
        Self::named("cluster-vertex-deletion")
    }

    /// The fewest vertices whose removal leaves a complete multipartite graph.
    pub fn co_cluster_vertex_deletion() -> Self {
        Self::named("co-cluster-vertex-deletion")
    }

    /// The partition into highly connected sets, at most `max_clusters`, that cuts the fewest edges.
    pub fn highly_connected_deletion(max_clusters: Option<usize>) -> Self {
        Self::named("highly-connected-deletion").with(|options| options.max_clusters = max_clusters)
    }

    /// The highly connected set of `size` vertices with the smallest boundary.
    pub fn isolated_subgraph(size: usize) -> Self {
        Self::named("isolated-subgraph").with(|options| options.size = Some(size))
    }

    /// The highly connected set of the `seeds` and `extra` more vertices with the most edges.
    pub fn seeded_subgraph(seeds: impl IntoIterator<Item = impl ToString>, extra: usize) -> Self {
        Self::named("seeded-subgraph")
            .with(|options| (options.seeds, options.extra) = (list(seeds), Some(extra)))
    }

    /// A partition within [`Problem::p`], [`Problem::q`] or both. The side left open is minimised.
    ///
    /// ```
    /// use clustercert::{Graph, Measure, Options, Problem, solve};
    ///
    /// let graph = Graph::from_edges([("a", "b"), ("b", "c"), ("c", "d")])?;
    /// let problem = Problem::local_partition(Measure::Size).p(2).around("b");
    /// let answer = solve(&problem, &graph, &Options::default().method("boundary-enumeration"))?;
    /// assert_eq!(answer.clusters().unwrap(), [["a", "b"]]);
    /// # Ok::<(), clustercert::Error>(())
    /// ```
    pub fn local_partition(measure: Measure) -> Self {
        let measure = match measure {
            Measure::Size => "size",
            Measure::Nonedge => "nonedge",
            Measure::Nondeg => "nondeg",
        };
        Self::named("local-partition").with(|options| options.measure = Some(measure.into()))
    }

    /// The lightest cut into clusters whose vertex weight and boundary sum to at most `budget`.
    pub fn bounded_size(budget: impl ToString) -> Self {
        Self::named("bounded-size").with(|options| options.budget = Some(budget.to_string()))
    }

    /// The partition of highest modularity.
    pub fn modularity() -> Self {
        Self::named("modularity")
    }

    /// The partition of highest quality in the constant Potts model.
    pub fn cpm(resolution: impl ToString) -> Self {
        Self::named("cpm").resolution(resolution)
    }

    /// Modularity: a larger resolution gives smaller clusters. The default is 1.
    pub fn resolution(self, resolution: impl ToString) -> Self {
        self.with(|options| options.resolution = Some(resolution.to_string()))
    }

    /// Local partition: the largest measure of a cluster.
    pub fn p(self, p: usize) -> Self {
        self.with(|options| options.p = Some(p))
    }

    /// Local partition: the largest boundary of a cluster.
    pub fn q(self, q: impl ToString) -> Self {
        self.with(|options| options.q = Some(q.to_string()))
    }

    /// Local partition: asks for one cluster, which holds this vertex.
    pub fn around(self, vertex: impl ToString) -> Self {
        self.with(|options| options.vertex = Some(vertex.to_string()))
    }

    /// Bounded size: no two of these vertices may share a cluster.
    pub fn terminals(self, terminals: impl IntoIterator<Item = impl ToString>) -> Self {
        self.with(|options| options.terminals = list(terminals))
    }

    /// Uses the graph's weights.
    pub fn weighted(self) -> Self {
        self.with(|options| options.weighted = true)
    }

    /// Keeps the edges of at least this weight or, in weighted editing, subtracts it from each.
    pub fn threshold(self, threshold: impl ToString) -> Self {
        self.with(|options| options.threshold = Some(threshold.to_string()))
    }

    /// Weighted editing: the cost of inserting a pair that has no weight. The default is 1.
    pub fn missing_cost(self, cost: impl ToString) -> Self {
        self.with(|options| options.missing_cost = Some(cost.to_string()))
    }
}
