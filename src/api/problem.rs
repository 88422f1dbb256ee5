use super::{Error, Graph};
use crate::kind::Kind;
use crate::request::{NameList, Posed, ProblemOptions, Question, Repeats};

/// A problem with its options, which are those of the command line.
///
/// A number that may have decimals is anything that prints as one, such as `2`, `0.5` or `"0.25"`,
/// and counts exactly as it prints. An option that the problem lacks is an error when it is solved.
#[derive(Clone, Debug)]
#[must_use]
pub struct Problem {
    pub(super) kind: Kind,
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

fn list(names: impl IntoIterator<Item = impl ToString>) -> Option<NameList> {
    Some(NameList::of(names)).filter(|list| !list.names.is_empty())
}

impl Problem {
    fn of(kind: Kind) -> Self {
        Self { kind, options: ProblemOptions::default() }
    }

    fn with(mut self, set: impl FnOnce(&mut ProblemOptions)) -> Self {
        set(&mut self.options);
        self
    }

    pub(super) fn pose(&self, graph: &Graph) -> Result<Posed, Error> {
        self.question()?.pose(&graph.given).map_err(Error::input)
    }

    pub(super) fn question(&self) -> Result<Question, Error> {
        Question::new(self.kind, &self.options).map_err(Error::input)
    }

    /// The fewest edits that leave disjoint cliques.
    pub fn cluster_editing() -> Self {
        Self::of(Kind::ClusterEditing)
    }

    /// The fewest edits after which each vertex misses at most `s` - 1 others of its component.
    pub fn splex_editing(s: usize) -> Self {
        Self::of(Kind::SplexEditing).with(|options| options.s = Some(s))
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
        Self::of(Kind::ClusterVertexDeletion)
    }

    /// The fewest vertices whose removal leaves a complete multipartite graph.
    pub fn co_cluster_vertex_deletion() -> Self {
        Self::of(Kind::CoClusterVertexDeletion)
    }

    /// The partition into highly connected sets, at most `max_clusters`, that cuts the fewest edges.
    pub fn highly_connected_deletion(max_clusters: Option<usize>) -> Self {
        Self::of(Kind::HighlyConnectedDeletion).with(|options| options.max_clusters = max_clusters)
    }

    /// The highly connected set of `size` vertices with the smallest boundary.
    pub fn isolated_subgraph(size: usize) -> Self {
        Self::of(Kind::IsolatedSubgraph).with(|options| options.size = Some(size))
    }

    /// The highly connected set of the `seeds` and `extra` more vertices with the most edges.
    pub fn seeded_subgraph(seeds: impl IntoIterator<Item = impl ToString>, extra: usize) -> Self {
        Self::of(Kind::SeededSubgraph)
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
            Measure::Size => clustercert_checker::Measure::Size,
            Measure::Nonedge => clustercert_checker::Measure::Nonedge,
            Measure::Nondeg => clustercert_checker::Measure::Nondeg,
        };
        Self::of(Kind::LocalPartition).with(|options| options.measure = Some(measure))
    }

    /// The lightest cut into clusters whose vertex weight and boundary sum to at most `budget`.
    pub fn bounded_size(budget: impl ToString) -> Self {
        Self::of(Kind::BoundedSize).with(|options| options.budget = Some(budget.to_string()))
    }

    /// The partition of highest modularity.
    pub fn modularity() -> Self {
        Self::of(Kind::Modularity)
    }

    /// The partition of highest quality in the constant Potts model.
    pub fn cpm(resolution: impl ToString) -> Self {
        Self::of(Kind::Cpm).resolution(resolution)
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

    /// Modularity and CPM: counts the graph's loops.
    pub fn loops(self) -> Self {
        self.with(|options| options.loops = true)
    }

    /// Modularity and CPM: takes each edge as an arc, from the end that was given first. An edge that
    /// is declared undirected is two arcs.
    pub fn directed(self) -> Self {
        self.with(|options| options.directed = true)
    }

    /// Modularity and CPM: uses all that the graph has, as networkx does: weights, loops, the sum of
    /// parallel edges, and directions if any are declared.
    ///
    /// ```
    /// use clustercert::{Graph, Options, Problem, solve};
    ///
    /// let graph = Graph::from_edges([("a", "a"), ("a", "b"), ("b", "c"), ("c", "b")])?;
    /// let simple = solve(&Problem::modularity(), &graph, &Options::default())?;
    /// assert_eq!((simple.quality(), simple.ignored()), (Some(0.0), vec!["loops", "repeats"]));
    /// let whole = solve(&Problem::modularity().as_given(), &graph, &Options::default())?;
    /// assert_eq!((whole.quality(), whole.ignored()), (Some(0.21875), vec![]));
    /// # Ok::<(), clustercert::Error>(())
    /// ```
    pub fn as_given(self) -> Self {
        self.with(|options| options.as_given = true)
    }

    /// Says how to merge an edge that is listed more than once.
    pub fn repeats(self, rule: Repeats) -> Self {
        self.with(|options| options.repeats = Some(rule))
    }

    /// Rounds the weights. Otherwise they are rounded only if they do not fit exact arithmetic.
    pub fn decimals(self, decimals: i16) -> Self {
        self.with(|options| options.decimals = Some(decimals))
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
