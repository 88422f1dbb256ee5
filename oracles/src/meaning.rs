//! What the variables of an encoding say about a solution, and the way back from their values.

use clustercert_checker::{Instance, Problem, Solution, Vertex};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The two share a cluster. The smaller comes first.
    Together(Vertex, Vertex),
    /// The first is the lowest vertex in the cluster of the second.
    Leads(Vertex, Vertex),
    /// If the two share a cluster, their edge is not inserted.
    LeftOut(Vertex, Vertex),
    Deleted(Vertex),
    /// The vertex is in the one cluster.
    Member(Vertex),
}

/// The solution in which just these statements are true. The checker has yet to judge it.
pub fn decode(instance: &Instance, statements: impl Iterator<Item = Meaning>) -> Solution {
    let (graph, problem) = (&instance.graph, &instance.problem);
    let mut leaders: Vec<_> = graph.vertices().map(|v| (!problem.is_one_cluster()).then_some(v)).collect();
    let mut left_out = Vec::new();
    for statement in statements {
        match statement {
            Meaning::Together(u, v) | Meaning::Leads(u, v) => {
                leaders[v as usize] = leaders[v as usize].min(Some(u));
            }
            Meaning::LeftOut(u, v) => left_out.push((u, v)),
            Meaning::Deleted(v) => leaders[v as usize] = None,
            Meaning::Member(v) => leaders[v as usize] = Some(0),
        }
    }
    if problem.deletes_vertices() {
        let kept: Vec<_> = graph.vertices().filter(|&v| leaders[v as usize].is_some()).collect();
        for &v in &kept {
            leaders[v as usize] = kept.iter().copied().find(|&u| u == v || belong_together(instance, u, v));
        }
    }
    left_out.retain(|&(u, v)| leaders[u as usize] == leaders[v as usize]);
    let mut clusters = vec![Vec::new(); leaders.len()];
    for (v, leader) in graph.vertices().zip(leaders) {
        if let Some(leader) = leader {
            clusters[leader as usize].push(v);
        }
    }
    clusters.retain(|cluster| !cluster.is_empty());
    Solution { clusters, left_out }
}

/// For vertex deletion: whether two different vertices, if both are kept, are in one clique or part.
pub fn belong_together(instance: &Instance, u: Vertex, v: Vertex) -> bool {
    instance.graph.adjacent(u, v) != (instance.problem == Problem::CoClusterVertexDeletion)
}

pub fn asks_for_partition(problem: &Problem) -> bool {
    !problem.is_one_cluster() && !problem.deletes_vertices()
}

/// The size that a problem asks of its one cluster, if it does.
pub fn wanted_size(problem: &Problem) -> Option<usize> {
    match problem {
        Problem::IsolatedSubgraph { size } => Some(*size),
        Problem::SeededSubgraph { seeds, extra } => Some(seeds.len().saturating_add(*extra)),
        _ => None,
    }
}
