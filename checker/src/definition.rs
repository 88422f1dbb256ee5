//! What each problem asks of a solution, and what a solution costs.

use std::collections::{HashMap, HashSet};

use crate::{Cost, Graph, Instance, Limit, Measure, Problem, Vertex, Weight, decimal};

/// One shape for every problem.
///
/// A partition lists every vertex. Vertex deletion lists what is kept: the cliques or, for the
/// co-cluster problem, the independent parts. A one-cluster problem lists exactly one cluster.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solution {
    pub clusters: Vec<Vec<Vertex>>,
    /// s-plex editing only: the pairs inside a cluster that are not edges after the edits.
    pub left_out: Vec<(Vertex, Vertex)>,
}

impl From<Vec<Vec<Vertex>>> for Solution {
    fn from(clusters: Vec<Vec<Vertex>>) -> Self {
        Self { clusters, left_out: Vec::new() }
    }
}

/// For each vertex, the number of its cluster, if it is in one.
struct ClusterLabels(Vec<Option<u32>>);

impl ClusterLabels {
    #[inline]
    fn of(&self, v: Vertex) -> Option<u32> {
        self.0[v as usize]
    }

    #[inline]
    fn together(&self, u: Vertex, v: Vertex) -> bool {
        self.of(u).is_some() && self.of(u) == self.of(v)
    }

    fn in_different_clusters(&self, u: Vertex, v: Vertex) -> bool {
        self.of(u).is_some() && self.of(v).is_some() && self.of(u) != self.of(v)
    }
}

/// One cluster of a solution, with the counts that the definitions speak of.
struct CountedCluster<'a> {
    /// Not empty.
    members: &'a [Vertex],
    /// The first member with the fewest neighbours inside, and their number.
    loosest_member: Vertex,
    least_degree: usize,
    inner_edges: usize,
    inner_weight: Weight,
    boundary: Weight,
    vertex_weight: Weight,
}

impl<'a> CountedCluster<'a> {
    fn new(graph: &Graph, members: &'a [Vertex], labels: &ClusterLabels) -> Self {
        let mut cluster = Self {
            members,
            loosest_member: members[0],
            least_degree: members.len() - 1,
            inner_edges: 0,
            inner_weight: 0,
            boundary: 0,
            vertex_weight: 0,
        };
        for &v in members {
            cluster.vertex_weight += graph.vertex_weight(v);
            let mut degree = 0;
            for (u, weight) in graph.incident(v) {
                if !labels.together(u, v) {
                    cluster.boundary += weight;
                    continue;
                }
                degree += 1;
                if u < v {
                    cluster.inner_edges += 1;
                    cluster.inner_weight += weight;
                }
            }
            if degree < cluster.least_degree {
                cluster.least_degree = degree;
                cluster.loosest_member = v;
            }
        }
        cluster
    }

    fn measure(&self, measure: Measure) -> Cost {
        let size = self.members.len() as Cost;
        match measure {
            Measure::Size => size,
            Measure::Nonedge => size * (size - 1) / 2 - self.inner_edges as Cost,
            Measure::Nondeg => size - 1 - self.least_degree as Cost,
        }
    }

    fn load(&self) -> Cost {
        Cost::from(self.vertex_weight + self.boundary)
    }
}

impl Instance {
    /// The cost of a solution, or why it is not one.
    pub fn cost(&self, solution: &Solution) -> Result<Cost, String> {
        let labels = self.label_vertices(solution)?;
        self.require_shape(solution, &labels)?;
        let mut clusters = Vec::with_capacity(solution.clusters.len());
        for members in &solution.clusters {
            let cluster = CountedCluster::new(&self.graph, members, &labels);
            self.require_allowed(&cluster, &labels)?;
            clusters.push(cluster);
        }
        let left_out_cost = self.left_out_cost(solution, &labels)?;
        if let Problem::HighlyConnectedDeletion { max_clusters: Some(most) } = self.problem
            && clusters.len() > most
        {
            return Err(format!("there are {} clusters, and at most {most} are allowed", clusters.len()));
        }

        let inner_weight: Weight = clusters.iter().map(|cluster| cluster.inner_weight).sum();
        let deleted_weight = Cost::from(self.graph.total_weight() - inner_weight);
        Ok(match self.problem {
            Problem::ClusterEditing | Problem::SplexEditing { .. } => {
                let completion_cost: Cost = clusters.iter().map(|cluster| self.completion_cost(cluster, &labels)).sum();
                deleted_weight + completion_cost + left_out_cost
            }
            Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion => {
                self.graph.vertices().filter(|&v| labels.of(v).is_none()).count() as Cost
            }
            Problem::HighlyConnectedDeletion { .. } | Problem::SeededSubgraph { .. } | Problem::BoundedSize { .. } => {
                deleted_weight
            }
            Problem::IsolatedSubgraph { .. } => clusters.iter().map(CountedCluster::load).sum(),
            Problem::LocalPartition { limit: Limit::Measure(_), .. } => {
                clusters.iter().map(|cluster| Cost::from(cluster.boundary)).max().unwrap_or(0)
            }
            Problem::LocalPartition { limit: Limit::Boundary(_), measure, .. } => {
                clusters.iter().map(|cluster| cluster.measure(measure)).max().unwrap_or(0)
            }
            Problem::Modularity { resolution } => {
                self.modularity_cost(resolution, &solution.clusters, self.inner_link_weight(&labels))
            }
            Problem::Cpm { resolution } => self
                .cpm_cost(resolution, &solution.clusters, self.inner_link_weight(&labels))
                .ok_or("the cost is too large for exact arithmetic")?,
        })
    }

    /// Refuses clusters that are empty or overlap.
    fn label_vertices(&self, solution: &Solution) -> Result<ClusterLabels, String> {
        let mut labels = vec![None; self.graph.vertex_count()];
        for (number, members) in (0..).zip(&solution.clusters) {
            if members.is_empty() {
                return Err("a cluster is empty".into());
            }
            for &v in members {
                let label = labels.get_mut(v as usize).ok_or_else(|| format!("there is no vertex number {v}"))?;
                if label.is_some() {
                    return Err(format!("{} is listed twice", self.printable_name(v)));
                }
                *label = Some(number);
            }
        }
        Ok(ClusterLabels(labels))
    }

    /// What the problem asks of the clusters together.
    fn require_shape(&self, solution: &Solution, labels: &ClusterLabels) -> Result<(), String> {
        let is_unlisted = |&v: &Vertex| labels.of(v).is_none();
        if self.problem.is_partition()
            && let Some(v) = self.graph.vertices().find(is_unlisted)
        {
            return Err(format!("{} is in no cluster", self.printable_name(v)));
        }
        if self.problem.is_one_cluster() {
            if solution.clusters.len() != 1 {
                return Err(format!("a solution is one cluster, not {}", solution.clusters.len()));
            }
            if let Some(v) = self.problem.marked_vertices().iter().copied().find(is_unlisted) {
                return Err(format!("{} must be in the cluster", self.printable_name(v)));
            }
        }
        match &self.problem {
            Problem::BoundedSize { terminals, .. } => self.require_apart(terminals, labels),
            Problem::CoClusterVertexDeletion => self.require_joined_parts(solution, labels),
            _ => Ok(()),
        }
    }

    fn require_apart(&self, terminals: &[Vertex], labels: &ClusterLabels) -> Result<(), String> {
        let mut terminal_of_cluster = HashMap::new();
        for &terminal in terminals {
            if let Some(other) = terminal_of_cluster.insert(labels.of(terminal), terminal) {
                return Err(format!("the terminals {} share a cluster", self.both_names(other, terminal)));
            }
        }
        Ok(())
    }

    /// Each kept vertex is adjacent to all those in other parts.
    fn require_joined_parts(&self, solution: &Solution, labels: &ClusterLabels) -> Result<(), String> {
        let kept: usize = solution.clusters.iter().map(Vec::len).sum();
        for v in self.graph.vertices() {
            let Some(part) = labels.of(v) else { continue };
            let in_other_parts = kept - solution.clusters[part as usize].len();
            let joined = self.graph.neighbours(v).iter().filter(|&&u| labels.in_different_clusters(u, v)).count();
            if joined < in_other_parts {
                let is_missed = |&u: &Vertex| labels.in_different_clusters(u, v) && !self.graph.adjacent(u, v);
                let missed = self.graph.vertices().find(is_missed).unwrap_or(v);
                return Err(format!("{} are in different parts but not adjacent", self.both_names(v, missed)));
            }
        }
        Ok(())
    }

    /// What the problem asks of each cluster.
    fn require_allowed(&self, cluster: &CountedCluster, labels: &ClusterLabels) -> Result<(), String> {
        let size = cluster.members.len();
        match self.problem {
            Problem::ClusterEditing
            | Problem::SplexEditing { .. }
            | Problem::Modularity { .. }
            | Problem::Cpm { .. } => Ok(()),
            Problem::ClusterVertexDeletion => {
                self.require_degree(cluster, size - 1)?;
                self.require_no_edge(cluster, |u, v| labels.in_different_clusters(u, v), "but in different cliques")
            }
            Problem::CoClusterVertexDeletion => {
                self.require_no_edge(cluster, |u, v| labels.together(u, v), "but in the same part")
            }
            Problem::HighlyConnectedDeletion { .. } => self.require_highly_connected(cluster, size),
            Problem::IsolatedSubgraph { size: wanted } => self.require_highly_connected(cluster, wanted),
            Problem::SeededSubgraph { ref seeds, extra } => {
                self.require_highly_connected(cluster, seeds.len().saturating_add(extra))
            }
            Problem::LocalPartition { measure, limit: Limit::Measure(p), .. } => {
                self.require_at_most(cluster, "measure", cluster.measure(measure), p as Cost, 0)
            }
            Problem::LocalPartition { limit: Limit::Boundary(q), .. } => {
                self.require_at_most(cluster, "boundary", cluster.boundary.into(), q.into(), self.decimals)
            }
            Problem::BoundedSize { budget, .. } => {
                self.require_at_most(cluster, "load", cluster.load(), budget.into(), self.decimals)
            }
        }
    }

    fn require_highly_connected(&self, cluster: &CountedCluster, wanted_size: usize) -> Result<(), String> {
        let size = cluster.members.len();
        if size != wanted_size {
            return Err(format!("the cluster has {size} vertices, and must have {wanted_size}"));
        }
        self.require_degree(cluster, if size == 1 { 0 } else { size / 2 + 1 })
    }

    fn require_degree(&self, cluster: &CountedCluster, least: usize) -> Result<(), String> {
        if cluster.least_degree >= least {
            return Ok(());
        }
        Err(format!(
            "{} has {} neighbours in a cluster of {}, and needs {least}",
            self.printable_name(cluster.loosest_member),
            cluster.least_degree,
            cluster.members.len(),
        ))
    }

    fn require_no_edge(
        &self,
        cluster: &CountedCluster,
        is_forbidden: impl Fn(Vertex, Vertex) -> bool,
        why: &str,
    ) -> Result<(), String> {
        for &v in cluster.members {
            if let Some(&u) = self.graph.neighbours(v).iter().find(|&&u| is_forbidden(u, v)) {
                return Err(format!("{} are adjacent {why}", self.both_names(v, u)));
            }
        }
        Ok(())
    }

    /// `value` and `most` count units of 10^-decimals.
    fn require_at_most(
        &self,
        cluster: &CountedCluster,
        what: &str,
        value: Cost,
        most: Cost,
        decimals: u32,
    ) -> Result<(), String> {
        if value <= most {
            return Ok(());
        }
        Err(format!(
            "the cluster of {} has {what} {}, and the limit is {}",
            self.printable_name(cluster.members[0]),
            decimal(value, decimals),
            decimal(most, decimals),
        ))
    }

    fn both_names(&self, u: Vertex, v: Vertex) -> String {
        format!("{} and {}", self.printable_name(u), self.printable_name(v))
    }

    /// The weight of the links inside clusters, loops included.
    fn inner_link_weight(&self, labels: &ClusterLabels) -> Cost {
        let inside = self.links().filter(|&(u, v, _)| labels.together(u, v));
        inside.map(|(_, _, weight)| Cost::from(weight)).sum()
    }

    /// The cost of inserting every non-edge of a cluster.
    fn completion_cost(&self, cluster: &CountedCluster, labels: &ClusterLabels) -> Cost {
        let mut cost = cluster.measure(Measure::Nonedge) * Cost::from(self.missing_cost);
        if let Some(priced) = &self.priced_non_edges {
            for &v in cluster.members {
                for (u, own_cost) in priced.incident(v) {
                    if u < v && labels.together(u, v) {
                        cost += Cost::from(own_cost - self.missing_cost);
                    }
                }
            }
        }
        cost
    }

    /// What leaving pairs out adds to the cost of making every cluster a clique.
    fn left_out_cost(&self, solution: &Solution, labels: &ClusterLabels) -> Result<Cost, String> {
        let most_missed = if let Problem::SplexEditing { s } = self.problem { s - 1 } else { 0 };
        let vertex_count = self.graph.vertex_count();
        let mut seen = HashSet::new();
        let mut missed = vec![0; vertex_count];
        let mut cost = 0;
        for &(u, v) in &solution.left_out {
            let is_pair = u != v && (u.max(v) as usize) < vertex_count;
            let is_new = seen.insert((u.min(v), u.max(v)));
            if !is_pair || !is_new || labels.of(u) != labels.of(v) {
                return Err(format!("the left-out pair {u} {v} is repeated, or not inside a cluster"));
            }
            for end in [u, v] {
                missed[end as usize] += 1;
                if missed[end as usize] > most_missed {
                    let name = self.printable_name(end);
                    return Err(format!("{name} misses more than {most_missed} others in its cluster"));
                }
            }
            match self.graph.weight(u, v) {
                Some(deleted) => cost += Cost::from(deleted),
                None => cost -= Cost::from(self.insertion_cost(u, v)),
            }
        }
        Ok(cost)
    }
}
