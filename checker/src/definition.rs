//! What each problem asks of a solution, and what a solution costs.

use crate::{Cost, Instance, Limit, Measure, Problem, Vertex, Weight, decimal};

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

const UNLISTED: usize = usize::MAX;

/// One cluster of a solution, with the counts that the definitions speak of.
struct Cluster<'a> {
    members: &'a [Vertex],
    /// Each member's number of neighbours inside.
    degrees: Vec<usize>,
    inner_weight: Weight,
    boundary: Weight,
    vertex_weight: Weight,
}

impl Cluster<'_> {
    /// A member with the fewest neighbours inside, and their number.
    fn loosest(&self) -> (Vertex, usize) {
        let members = self.members.iter().copied().zip(self.degrees.iter().copied());
        members.min_by_key(|&(_, degree)| degree).unwrap_or_default()
    }

    fn measure(&self, measure: Measure) -> usize {
        let size = self.members.len();
        match measure {
            Measure::Size => size,
            Measure::Nonedge => (size * (size - 1) - self.degrees.iter().sum::<usize>()) / 2,
            Measure::Nondeg => size - 1 - self.loosest().1,
        }
    }
}

impl Instance {
    /// The cost of a solution, or why it is not one.
    pub fn cost(&self, solution: &Solution) -> Result<Cost, String> {
        let labels = self.labels(solution)?;
        let clusters: Vec<_> = solution.clusters.iter().map(|members| self.cluster(members, &labels)).collect();
        clusters.iter().try_for_each(|cluster| self.permit(cluster, &labels))?;
        let left_out_cost = self.left_out_cost(solution, &labels)?;
        let sum = |of: &dyn Fn(&Cluster) -> Cost| clusters.iter().map(of).sum::<Cost>();
        let total = Cost::from(self.graph.total_weight());
        let inner = sum(&|cluster| cluster.inner_weight.into());
        Ok(match self.problem {
            Problem::ClusterEditing | Problem::SplexEditing { .. } => {
                total - inner + sum(&|cluster| self.completion_cost(cluster, &labels)) + left_out_cost
            }
            Problem::ClusterVertexDeletion | Problem::CoClusterVertexDeletion => {
                labels.iter().filter(|&&label| label == UNLISTED).count() as Cost
            }
            Problem::HighlyConnectedDeletion { max_clusters: Some(most) } if clusters.len() > most => {
                return Err(format!("there are {} clusters, and at most {most} are allowed", clusters.len()));
            }
            Problem::HighlyConnectedDeletion { .. } | Problem::SeededSubgraph { .. } | Problem::BoundedSize { .. } => {
                total - inner
            }
            Problem::IsolatedSubgraph { .. } => sum(&|cluster| (cluster.boundary + cluster.vertex_weight).into()),
            Problem::LocalPartition { measure, limit, .. } => {
                let free_side = |cluster: &Cluster| match limit {
                    Limit::Measure(_) => cluster.boundary.into(),
                    Limit::Boundary(_) => cluster.measure(measure) as Cost,
                };
                clusters.iter().map(free_side).max().unwrap_or(0)
            }
            Problem::Modularity { resolution } => self.modularity_cost(resolution, &labels),
            Problem::Cpm { resolution } => {
                self.cpm_cost(resolution, solution, &labels).ok_or("the cost is too large for exact arithmetic")?
            }
        })
    }

    /// Each vertex's cluster, after checking that the clusters have the shape that the problem asks for.
    fn labels(&self, solution: &Solution) -> Result<Vec<usize>, String> {
        let mut labels = vec![UNLISTED; self.graph.vertex_count()];
        for (label, members) in solution.clusters.iter().enumerate() {
            if members.is_empty() {
                return Err("a cluster is empty".into());
            }
            for &v in members {
                let slot = labels.get_mut(v as usize).ok_or_else(|| format!("there is no vertex number {v}"))?;
                if std::mem::replace(slot, label) != UNLISTED {
                    return Err(format!("{} is listed twice", self.printable_name(v)));
                }
            }
        }
        let unlisted = |v: &Vertex| labels[*v as usize] == UNLISTED;
        if self.problem.is_one_cluster() {
            if solution.clusters.len() != 1 {
                return Err(format!("a solution is one cluster, not {}", solution.clusters.len()));
            } else if let Some(v) = self.problem.marked_vertices().iter().copied().find(unlisted) {
                return Err(format!("{} must be in the cluster", self.printable_name(v)));
            }
        } else if let Some(v) = self.graph.vertices().find(unlisted).filter(|_| !self.problem.deletes_vertices()) {
            return Err(format!("{} is in no cluster", self.printable_name(v)));
        }
        if let Problem::BoundedSize { terminals, .. } = &self.problem {
            let mut held = vec![None; solution.clusters.len()];
            for &b in terminals {
                if let Some(a) = held[labels[b as usize]].replace(b) {
                    return Err(format!(
                        "the terminals {} and {} share a cluster",
                        self.printable_name(a),
                        self.printable_name(b)
                    ));
                }
            }
        } else if self.problem == Problem::CoClusterVertexDeletion {
            let kept = solution.clusters.iter().map(Vec::len).sum::<usize>();
            for v in self.graph.vertices().filter(|v| !unlisted(v)) {
                let apart = |u: &Vertex| !unlisted(u) && labels[*u as usize] != labels[v as usize];
                let joined = self.graph.neighbours(v).iter().filter(|u| apart(u)).count();
                if joined + solution.clusters[labels[v as usize]].len() < kept {
                    let u = self.graph.vertices().find(|u| apart(u) && !self.graph.adjacent(*u, v)).unwrap_or(v);
                    return Err(format!(
                        "{} and {} are in different parts but not adjacent",
                        self.printable_name(v),
                        self.printable_name(u)
                    ));
                }
            }
        }
        Ok(labels)
    }

    fn cluster<'a>(&self, members: &'a [Vertex], labels: &[usize]) -> Cluster<'a> {
        let mut cluster =
            Cluster { members, degrees: vec![0; members.len()], inner_weight: 0, boundary: 0, vertex_weight: 0 };
        for (degree, &v) in cluster.degrees.iter_mut().zip(members) {
            cluster.vertex_weight += self.graph.vertex_weight(v);
            for (u, weight) in self.graph.incident(v) {
                if labels[u as usize] == labels[v as usize] {
                    *degree += 1;
                    cluster.inner_weight += if u < v { weight } else { 0 };
                } else {
                    cluster.boundary += weight;
                }
            }
        }
        cluster
    }

    /// Whether the problem allows this cluster.
    fn permit(&self, cluster: &Cluster, labels: &[usize]) -> Result<(), String> {
        let (size, (loosest, degree)) = (cluster.members.len(), cluster.loosest());
        let whose = || format!("the cluster of {}", self.printable_name(cluster.members[0]));
        let at_most = |what: &str, value: Cost, most: Cost, decimals: u32| match value <= most {
            true => Ok(()),
            false => Err(format!(
                "{} has {what} {}, and the limit is {}",
                whose(),
                decimal(value, decimals),
                decimal(most, decimals)
            )),
        };
        let needs_neighbours = |least: usize| match degree >= least {
            true => Ok(()),
            false => Err(format!(
                "{} has {degree} neighbours in a cluster of {size}, and needs {least}",
                self.printable_name(loosest)
            )),
        };
        let highly_connected = |wanted: usize| match size == wanted {
            true => needs_neighbours(if size == 1 { 0 } else { size / 2 + 1 }),
            false => Err(format!("the cluster has {size} vertices, and must have {wanted}")),
        };
        let no_edge = |forbidden: &dyn Fn(usize, usize) -> bool, because: &str| {
            for &v in cluster.members {
                if let Some(&u) =
                    self.graph.neighbours(v).iter().find(|&&u| forbidden(labels[u as usize], labels[v as usize]))
                {
                    return Err(format!(
                        "{} and {} are adjacent {because}",
                        self.printable_name(v),
                        self.printable_name(u)
                    ));
                }
            }
            Ok(())
        };
        match &self.problem {
            Problem::ClusterEditing
            | Problem::SplexEditing { .. }
            | Problem::Modularity { .. }
            | Problem::Cpm { .. } => Ok(()),
            Problem::ClusterVertexDeletion => {
                needs_neighbours(size - 1)?;
                no_edge(&|theirs, ours| theirs != ours && theirs != UNLISTED, "but in different cliques")
            }
            Problem::CoClusterVertexDeletion => no_edge(&|theirs, ours| theirs == ours, "but in the same part"),
            Problem::HighlyConnectedDeletion { .. } => highly_connected(size),
            Problem::IsolatedSubgraph { size } => highly_connected(*size),
            Problem::SeededSubgraph { seeds, extra } => highly_connected(seeds.len().saturating_add(*extra)),
            Problem::LocalPartition { measure, limit: Limit::Measure(p), .. } => {
                at_most("measure", cluster.measure(*measure) as Cost, *p as Cost, 0)
            }
            Problem::LocalPartition { limit: Limit::Boundary(q), .. } => {
                at_most("boundary", cluster.boundary.into(), (*q).into(), self.decimals)
            }
            Problem::BoundedSize { budget, .. } => {
                at_most("load", (cluster.vertex_weight + cluster.boundary).into(), (*budget).into(), self.decimals)
            }
        }
    }

    /// The cost of inserting every non-edge of a cluster.
    fn completion_cost(&self, cluster: &Cluster, labels: &[usize]) -> Cost {
        let mut cost = cluster.measure(Measure::Nonedge) as Cost * Cost::from(self.missing_cost);
        if let Some(priced) = &self.priced_non_edges {
            for &v in cluster.members {
                let inside = priced.incident(v).filter(|&(u, _)| u < v && labels[u as usize] == labels[v as usize]);
                cost += inside.map(|(_, own)| Cost::from(own - self.missing_cost)).sum::<Cost>();
            }
        }
        cost
    }

    /// What leaving pairs out adds to the cost of making every cluster a clique.
    fn left_out_cost(&self, solution: &Solution, labels: &[usize]) -> Result<Cost, String> {
        let allowed = if let Problem::SplexEditing { s } = self.problem { s - 1 } else { 0 };
        let mut seen = std::collections::HashSet::new();
        let (mut missed, mut cost) = (vec![0; labels.len()], 0);
        for &(u, v) in &solution.left_out {
            let together = labels.get(u as usize).is_some_and(|label| Some(label) == labels.get(v as usize));
            if u == v || !together || !seen.insert((u.min(v), u.max(v))) {
                return Err(format!("the left-out pair {u} {v} is repeated, or not inside a cluster"));
            }
            for end in [u, v] {
                missed[end as usize] += 1;
                if missed[end as usize] > allowed {
                    return Err(format!(
                        "{} misses more than {allowed} others in its cluster",
                        self.printable_name(end)
                    ));
                }
            }
            cost += Cost::from(self.graph.weight(u, v).unwrap_or_else(|| -self.insertion_cost(u, v)));
        }
        Ok(cost)
    }
}
