//! One cluster: puts the vertices in a promising order, and tries its prefixes.

use clustercert_checker::{Instance, Vertex};

use crate::meaning::{Meaning, wanted_size};
use crate::progress::Progress;
use crate::query::{Query, Unknown};

/// Grows a cluster from the marked vertices or, if there are none, from each vertex.
pub fn grow(query: &Query, progress: &mut Progress) -> Result<(), Unknown> {
    let instance = query.instance;
    let marked = instance.problem.marked_vertices();
    if !marked.is_empty() {
        return offer_prefixes(query, &growth_order(instance, marked), progress);
    }
    for v in instance.graph.vertices() {
        query.go_on()?;
        offer_prefixes(query, &growth_order(instance, &[v]), progress)?;
    }
    Ok(())
}

pub fn round(query: &Query, point: &[(Meaning, f64)], progress: &mut Progress) -> Result<(), Unknown> {
    let mut members = Vec::new();
    for &(meaning, value) in point {
        match meaning {
            Meaning::Member(v) if value > 0.0 => members.push((v, value)),
            _ => {}
        }
    }
    members.sort_by(|a, b| b.1.total_cmp(&a.1));
    let order: Vec<_> = members.into_iter().map(|(v, _)| v).collect();
    offer_prefixes(query, &order, progress)
}

/// Adds the vertex with the most weight into the cluster next and, among equals, the lightest.
fn growth_order(instance: &Instance, start: &[Vertex]) -> Vec<Vertex> {
    let graph = &instance.graph;
    let size = wanted_size(&instance.problem).unwrap_or(usize::MAX).min(graph.vertex_count());
    let mut outside: Vec<_> = graph.vertices().collect();
    outside.sort_by_cached_key(|&v| -graph.weighted_degree(v));
    let mut pull = vec![0; graph.vertex_count()];
    let mut order = Vec::new();
    while order.len() < size {
        let closest = outside.iter().max_by_key(|&&v| pull[v as usize]);
        let Some(&v) = start.get(order.len()).or(closest) else { break };
        outside.retain(|&u| u != v);
        order.push(v);
        for (u, weight) in graph.incident(v) {
            pull[u as usize] += weight;
        }
    }
    order
}

fn offer_prefixes(query: &Query, order: &[Vertex], progress: &mut Progress) -> Result<(), Unknown> {
    let wanted = wanted_size(&query.instance.problem);
    for size in (1..=order.len()).filter(|&size| wanted.is_none_or(|wanted| size == wanted)) {
        query.go_on()?;
        let mut members = order[..size].to_vec();
        members.sort_unstable();
        progress.offer(vec![members].into())?;
    }
    Ok(())
}
