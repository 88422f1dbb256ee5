//! A solution seen vertex by vertex: who is where, what is edited, and who moves between two.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use clustercert_checker::{Instance, Solution, Vertex};
use rustc_hash::FxHashSet;

pub struct Clustering<'a> {
    instance: &'a Instance,
    /// The largest first.
    pub clusters: Vec<&'a [Vertex]>,
    /// Each vertex's place in `clusters`. None if it is deleted, or outside the one cluster.
    labels: Vec<Option<usize>>,
    left_out: FxHashSet<(Vertex, Vertex)>,
}

/// What a solution does with a pair of vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    /// An edge between clusters that is no edit.
    Between,
    Kept,
    Deleted,
    Inserted,
}

impl<'a> Clustering<'a> {
    pub fn new(instance: &'a Instance, solution: &'a Solution) -> Self {
        let mut clusters: Vec<_> = solution.clusters.iter().map(Vec::as_slice).collect();
        clusters.sort_by_cached_key(|members| (Reverse(members.len()), members.iter().min().copied()));
        let mut labels = vec![None; instance.graph.vertex_count()];
        for (label, &members) in clusters.iter().enumerate() {
            for &v in members {
                labels[v as usize] = Some(label);
            }
        }
        let left_out = solution.left_out.iter().map(|&(u, v)| (u.min(v), u.max(v))).collect();
        Self { instance, clusters, labels, left_out }
    }

    pub fn label(&self, v: Vertex) -> Option<usize> {
        self.labels[v as usize]
    }

    fn joins(&self, u: Vertex, v: Vertex) -> bool {
        self.label(u).is_some()
            && self.label(u) == self.label(v)
            && !self.left_out.contains(&(u.min(v), u.max(v)))
    }

    /// None if the pair is an edge neither before nor after.
    pub fn fate(&self, u: Vertex, v: Vertex) -> Option<Fate> {
        use clustercert_checker::Problem::*;
        let problem = &self.instance.problem;
        let joined = self.joins(u, v);
        if !self.instance.graph.adjacent(u, v) {
            return (joined && problem.is_editing()).then_some(Fate::Inserted);
        }
        Some(match problem {
            _ if joined => Fate::Kept,
            ClusterEditing | SplexEditing { .. } | HighlyConnectedDeletion { .. } | SeededSubgraph { .. } => {
                Fate::Deleted
            }
            IsolatedSubgraph { .. } if self.label(u) != self.label(v) => Fate::Deleted,
            CoClusterVertexDeletion if self.label(u).and(self.label(v)).is_some() => Fate::Kept,
            _ => Fate::Between,
        })
    }

    /// Editing only: the numbers of inserted and of deleted edges, without listing a cluster's pairs.
    pub fn edit_counts(&self) -> (usize, usize) {
        let graph = &self.instance.graph;
        let kept = graph.edges().filter(|&(u, v, _)| self.joins(u, v)).count();
        let pairs: usize = self.clusters.iter().map(|members| members.len() * (members.len() - 1) / 2).sum();
        (pairs - self.left_out.len() - kept, graph.edge_count() - kept)
    }
}

/// How one clustering turns into another.
pub struct Moves {
    /// For each given cluster, the best cluster that continues it.
    pub successors: Vec<Option<usize>>,
    /// In increasing order.
    pub vertices: Vec<Vertex>,
}

impl Moves {
    /// Pairs clusters off greedily, by the vertices they share. Any other vertex moves.
    pub fn between(given: &Clustering, best: &Clustering) -> Self {
        let mut shared = BTreeMap::<_, usize>::new();
        for v in given.instance.graph.vertices() {
            if let Some(labels) = given.label(v).zip(best.label(v)) {
                *shared.entry(labels).or_default() += 1;
            }
        }
        let mut shared: Vec<_> = shared.into_iter().collect();
        shared.sort_by_key(|&(_, count)| Reverse(count));
        let (mut successors, mut taken) =
            (vec![None; given.clusters.len()], vec![false; best.clusters.len()]);
        for ((from, to), _) in shared {
            if successors[from].is_none() && !std::mem::replace(&mut taken[to], true) {
                successors[from] = Some(to);
            }
        }
        let moves = |&v: &Vertex| match (given.label(v), best.label(v)) {
            (Some(from), Some(to)) => successors[from] != Some(to),
            (from, to) => from != to,
        };
        let vertices = given.instance.graph.vertices().filter(moves).collect();
        Self { successors, vertices }
    }
}

#[cfg(test)]
mod tests {
    use clustercert_checker::{Graph, Problem};

    use super::*;

    fn path(problem: Problem) -> Instance {
        Instance::new(problem, Graph::unweighted(6, (0..5).map(|v| (v, v + 1))).unwrap())
    }

    #[test]
    fn the_edits_add_up_to_the_cost() {
        let instance = path(Problem::SplexEditing { s: 2 });
        let solution =
            Solution { clusters: vec![vec![0, 1, 2, 3], vec![4, 5]], left_out: vec![(3, 0), (1, 2)] };
        assert_eq!(Clustering::new(&instance, &solution).edit_counts(), (2, 2));
        assert_eq!(instance.cost(&solution), Ok(4));
    }

    #[test]
    fn renumbering_the_clusters_moves_nobody() {
        let instance = path(Problem::ClusterEditing);
        let moved = |given: Vec<Vec<Vertex>>| {
            let (given, best) = (given.into(), vec![vec![0, 1, 2], vec![3, 4, 5]].into());
            Moves::between(&Clustering::new(&instance, &given), &Clustering::new(&instance, &best)).vertices
        };
        assert!(moved(vec![vec![5, 4, 3], vec![0, 1, 2]]).is_empty());
        assert_eq!(moved(vec![vec![2, 3, 4, 5], vec![0, 1]]), [2]);
        assert_eq!(moved(vec![vec![0, 1, 2], vec![3], vec![4, 5]]), [3]);
    }
}
