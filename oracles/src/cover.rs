//! `local-partition` as one small search for each vertex.
//!
//! In a partition each vertex lies in a cluster that keeps both limits. So the best cluster around any
//! one vertex is a lower bound. The largest of these bounds is met, as Lokshtanov and Marx show in
//! "Clustering with local restrictions": overlapping clusters can be made disjoint, because no measure
//! grows when a cluster shrinks, and the boundaries of A - B and B - A add up to at most those of A and
//! B. The answer does not rest on that: the checker costs the partition.

use std::cmp::Reverse;

use clustercert_checker::{Graph, Instance, Problem, Vertex, Weight};

use crate::progress::Progress;
use crate::query::{Query, Unknown};

/// Runs `search` on the instance or, if it asks for a local partition, on the cluster of each vertex.
pub fn search_by_clusters(
    query: &Query,
    progress: &mut Progress,
    search: impl Fn(&Query, &mut Progress) -> Result<(), Unknown>,
) -> Result<(), Unknown> {
    // Only a quality has a negative cost. A relaxation may not know that, nor an early stop reach one.
    if !query.instance.problem.has_quality() {
        progress.raise(0);
    }
    let Problem::LocalPartition { measure, limit, vertex: None } = query.instance.problem else {
        return search(query, progress);
    };
    query.go_on()?;
    let graph = &query.instance.graph;
    progress.offer(graph.vertices().map(|v| vec![v]).collect::<Vec<_>>().into())?;
    progress.offer(vec![graph.vertices().collect()].into())?;

    // Heavy vertices tend to set the bound, and the others then need only keep it.
    let mut order: Vec<_> = graph.vertices().collect();
    order.sort_by_key(|&v| Reverse(graph.weighted_degree(v)));
    let mut clusters: Vec<Vec<Vertex>> = Vec::new();
    let mut around: Instance = query.instance.clone();
    for v in order {
        if progress.is_settled() {
            return Ok(());
        }
        if clusters.iter().any(|cluster| cluster.contains(&v)) {
            continue;
        }
        around.problem = Problem::LocalPartition { measure, limit, vertex: Some(v) };
        let mut part = progress.of_relaxation(&around);
        let finished = search(&Query { instance: &around, ..*query }, &mut part);
        progress.raise(part.lower_bound().unwrap_or(0));
        finished?;
        match part.best() {
            Some(solution) => add_uncrossed(graph, &mut clusters, solution.clusters.concat()),
            None => return Ok(()),
        }
    }
    progress.accept(clusters.into())?;
    Ok(())
}

/// Adds a cluster to disjoint ones, and takes each overlap from a side whose boundary does not grow.
fn add_uncrossed(graph: &Graph, clusters: &mut Vec<Vec<Vertex>>, mut new: Vec<Vertex>) {
    for old in clusters.iter_mut() {
        let rest: Vec<_> = new.iter().copied().filter(|v| !old.contains(v)).collect();
        if rest.len() == new.len() || boundary(graph, &rest) <= boundary(graph, &new) {
            new = rest;
        } else {
            old.retain(|v| !new.contains(v));
        }
    }
    clusters.push(new);
    clusters.retain(|cluster| !cluster.is_empty());
}

fn boundary(graph: &Graph, cluster: &[Vertex]) -> Weight {
    let edges = cluster.iter().flat_map(|&v| graph.incident(v));
    edges.filter(|(u, _)| !cluster.contains(u)).map(|(_, weight)| weight).sum()
}
